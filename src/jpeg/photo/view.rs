//! Which part of a picture is kept, and which way up, in terms that fit a copy of any size.

use crate::jpeg::{Error, Header, Orientation};
use crate::{Region, buffer};

#[derive(Clone, Copy, PartialEq)]
pub(super) struct View {
    pub(super) turn: Orientation,
    /// For x and y of the turned picture: where the part starts and how long it is, from 0 to 1.
    window: [[f64; 2]; 2],
}

pub(super) fn size_of(header: &Header) -> [u32; 2] {
    [header.width, header.height]
}

pub(super) fn turned<T>([x, y]: [T; 2], turn: Orientation) -> [T; 2] {
    if turn.swaps_sides() { [y, x] } else { [x, y] }
}

/// The C library's rounding would need linking with it.
pub(super) fn nearest(value: f64) -> u32 {
    (value + 0.5) as u32
}

impl View {
    pub(super) const WHOLE: Self = Self { turn: Orientation::Upright, window: [[0.0, 1.0]; 2] };

    /// The `region` of a picture of `size`, once that is turned.
    pub(super) fn new(size: [u32; 2], turn: Orientation, region: Region) -> Self {
        let (sides, spans) =
            (turned(size, turn), [[region.x, region.width], [region.y, region.height]]);
        let window =
            [0, 1].map(|axis| spans[axis].map(|it| f64::from(it) / f64::from(sides[axis])));
        Self { turn, window }
    }

    /// The same part of a picture that must first be turned by `first` to lie as this one does.
    pub(super) fn after(self, first: Orientation) -> Self {
        Self { turn: first.then(self.turn), ..self }
    }

    pub(super) fn is_whole(self) -> bool {
        self.window == Self::WHOLE.window
    }

    /// The nearest whole pixels in a picture of `size`, and by how much their corner is off.
    pub(super) fn region(self, size: [u32; 2]) -> (Region, f64) {
        let [(x, width, x_error), (y, height, y_error)] = [0, 1].map(|axis| {
            let side = turned(size, self.turn)[axis];
            let [start, length] = self.window[axis].map(|it| it * f64::from(side));
            let length = nearest(length).max(1).min(side);
            let first = nearest(start).min(side - length);
            (first, length, (f64::from(first) - start).abs())
        });
        (Region { x, y, width, height }, x_error.max(y_error))
    }

    /// Where a pixel of a picture of `size` goes, if it is kept.
    pub(super) fn point(self, size: [u32; 2], point: [u32; 2]) -> Option<[u32; 2]> {
        let (Region { x, y, width, height }, _) = self.region(size);
        let [x, y] = [(0, x, width), (1, y, height)].map(|(axis, start, length)| {
            let [side, at] = [size, point].map(|it| turned(it, self.turn)[axis]);
            let at = if self.turn.flips()[axis] { side.checked_sub(at + 1)? } else { at };
            at.checked_sub(start).filter(|&it| it < length)
        });
        Some([x?, y?])
    }

    /// This view of `pixels`, at the `wanted` size. Each new pixel is the mean of what it covers.
    pub(super) fn draw(
        self,
        pixels: &[u8],
        size: [u32; 2],
        wanted: [u32; 2],
    ) -> Result<Vec<u8>, Error> {
        let [width, height] = size.map(|side| side as usize);
        let channels = pixels.len() / (width * height);
        let (sides, steps) =
            (turned(size, self.turn), turned([channels, channels * width], self.turn));
        // The samples under a new pixel along one axis, each with its share.
        let under = |axis: usize, at: u32| {
            let (side, [start, length]) = (f64::from(sides[axis]), self.window[axis]);
            let span = length * side / f64::from(wanted[axis]);
            let from = start * side + f64::from(at) * span;
            let from = if self.turn.flips()[axis] { side - from - span } else { from };
            (from as usize..((from + span) as usize + 1).min(sides[axis] as usize)).map(move |it| {
                let covered = (from + span).min(it as f64 + 1.0) - from.max(it as f64);
                (it * steps[axis], covered / span)
            })
        };
        let mut out = buffer::zeroed(wanted[0] as usize * wanted[1] as usize * channels)?;
        let places = (0..wanted[1]).flat_map(|y| (0..wanted[0]).map(move |x| (x, y)));
        for (pixel, (x, y)) in out.chunks_mut(channels).zip(places) {
            for (channel, sample) in pixel.iter_mut().enumerate() {
                let row = |start: usize| -> f64 {
                    under(0, x).map(|(at, share)| share * f64::from(pixels[start + at])).sum()
                };
                let mean = under(1, y).map(|(at, share)| share * row(at + channel)).sum();
                *sample = nearest(mean).min(255) as u8;
            }
        }
        Ok(out)
    }
}
