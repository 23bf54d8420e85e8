//! Planar YCbCr in the caller's memory.

use super::pixels::Rows;
use super::{Pixels, Subsampling};
use crate::jpeg::{Error, PixelFormat};

/// A picture as separate planes of Y, Cb and Cr, as video uses. The samples are JPEG's: full range,
/// with the BT.601 matrix. `B` is a buffer, as for [`Pixels`].
///
/// ```
/// use tintype::jpeg::{Decoder, Encoder, Planes, Subsampling::Yuv420};
///
/// let frame = vec![128; Yuv420.packed_len(64, 48)];
/// let mut encoder = Encoder::default();
/// let file = encoder.encode_planes(&Planes::packed(&frame, 64, 48, Yuv420)?)?;
///
/// let mut back = vec![0; frame.len()];
/// Decoder::default().decode_planes(file, &mut Planes::packed_mut(&mut back, 64, 48, Yuv420)?)?;
/// assert_eq!(back, frame);
/// # Ok::<(), tintype::jpeg::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Planes<B> {
    pub(super) width: u32,
    pub(super) height: u32,
    pub(super) subsampling: Subsampling,
    planes: [Option<Pixels<B>>; 3],
}

/// The buffers of planes that have been checked, and where their rows lie. Absent ones are empty.
pub(super) type Checked<B> = [(B, Rows); 3];

impl<B> Planes<B> {
    /// Y, Cb and Cr, each a grey picture with its own buffer, stride and direction.
    ///
    /// Their sizes are [`Subsampling::plane_size`]. Y may be larger, up to the next multiple of the
    /// [factors](Subsampling::factors), as TurboJPEG has it. Planes may be [wide](Pixels::wide),
    /// for 12 bits.
    ///
    /// ```
    /// use tintype::jpeg::{Encoder, PixelFormat::Gray, Pixels, Planes, Subsampling};
    ///
    /// let (y, cb, cr) = (vec![90; 128 * 48], vec![100; 64 * 48], vec![200; 64 * 48]);
    /// let planes = [(&y, 100, 128), (&cb, 50, 64), (&cr, 50, 64)]
    ///     .map(|(bytes, width, stride)| Pixels::new(bytes, width, 48, Gray).with_stride(stride));
    /// Encoder::default().encode_planes(&Planes::new(100, 48, Subsampling::Yuv422, planes))?;
    /// # Ok::<(), tintype::jpeg::Error>(())
    /// ```
    pub fn new(width: u32, height: u32, subsampling: Subsampling, planes: [Pixels<B>; 3]) -> Self {
        Self { width, height, subsampling, planes: planes.map(Some) }
    }

    /// Y alone.
    pub fn gray(plane: Pixels<B>) -> Self {
        let (width, height) = (plane.shape.width, plane.shape.height);
        Self { width, height, subsampling: Subsampling::Gray, planes: [Some(plane), None, None] }
    }

    /// Divides one buffer among the planes. `cut` takes so many bytes from its front.
    fn cut_from(
        (width, height, subsampling): (u32, u32, Subsampling),
        actual: usize,
        mut cut: impl FnMut(usize) -> Option<B>,
    ) -> Result<Self, Error> {
        let needed = subsampling.packed_len(width, height);
        if actual < needed {
            return Err(Error::BufferSize { actual, needed });
        }
        let planes = [0, 1, 2].map(|index| {
            let (width, height) = subsampling.plane_size(index, width, height);
            let bytes = cut(width as usize * height as usize)?;
            Some(Pixels::new(bytes, width, height, PixelFormat::Gray))
        });
        Ok(Self { width, height, subsampling, planes })
    }

    pub(super) fn is_wide(&self) -> bool {
        self.planes[0].as_ref().is_some_and(|plane| plane.shape.wide)
    }

    fn check<V: AsRef<[u8]> + Default>(
        (width, height, subsampling): (u32, u32, Subsampling),
        planes: [Option<Pixels<V>>; 3],
        precision: u8,
    ) -> Result<Checked<V>, Error> {
        let mut checked = Checked::default();
        let planes = planes.into_iter().flatten().take(subsampling.plane_count());
        for (index, Pixels { bytes, mut shape }) in planes.enumerate() {
            let (needed, [across, down]) =
                (subsampling.plane_size(index, width, height), subsampling.factors());
            let pads = |given: u32, side: u32, factor: u8| {
                given >= side && given.div_ceil(factor.into()) == side.div_ceil(factor.into())
            };
            if !(index == 0 && pads(shape.width, width, across) && pads(shape.height, height, down))
            {
                shape.expect_size(needed)?;
            }
            shape.expect_precision(precision)?;
            shape.format = PixelFormat::Gray;
            let rows = shape.rows(bytes.as_ref().len(), 1)?;
            checked[index] = (bytes, rows);
        }
        Ok(checked)
    }

    pub(super) fn checked(&self, precision: u8) -> Result<Checked<&[u8]>, Error>
    where
        B: AsRef<[u8]>,
    {
        let planes = self.planes.each_ref().map(|plane| plane.as_ref().map(Pixels::borrow));
        Self::check((self.width, self.height, self.subsampling), planes, precision)
    }

    pub(super) fn checked_mut(&mut self, precision: u8) -> Result<Checked<&mut [u8]>, Error>
    where
        B: AsMut<[u8]>,
    {
        let planes = self.planes.each_mut().map(|plane| plane.as_mut().map(Pixels::borrow_mut));
        Self::check((self.width, self.height, self.subsampling), planes, precision)
    }
}

impl<'a> Planes<&'a [u8]> {
    /// 8-bit planes one after the other, as in I420, in [`Subsampling::packed_len`] bytes.
    pub fn packed(
        mut bytes: &'a [u8],
        width: u32,
        height: u32,
        subsampling: Subsampling,
    ) -> Result<Self, Error> {
        Self::cut_from((width, height, subsampling), bytes.len(), |len| bytes.split_off(..len))
    }
}

impl<'a> Planes<&'a mut [u8]> {
    /// [`Planes::packed`], to write to.
    pub fn packed_mut(
        mut bytes: &'a mut [u8],
        width: u32,
        height: u32,
        subsampling: Subsampling,
    ) -> Result<Self, Error> {
        Self::cut_from((width, height, subsampling), bytes.len(), |len| bytes.split_off_mut(..len))
    }
}

/// Copies a line of samples of `size` bytes. Where `to` is the longer, the last sample fills it.
#[inline]
pub(super) fn copy_line(from: &[u8], to: &mut [u8], size: usize) {
    let (start, rest) = to.split_at_mut(from.len().min(to.len()));
    start.copy_from_slice(&from[..start.len()]);
    for (byte, last) in rest.iter_mut().zip(from[from.len() - size..].iter().cycle()) {
        *byte = *last;
    }
}
