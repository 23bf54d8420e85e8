//! The output side of an image: from data units to rows of pixels.
//!
//! A row of MCUs is transformed into planes. Each row of pixels is then upsampled and converted
//! straight into the caller's memory, when it is asked for.

mod convert;
mod geometry;
mod plane;
#[cfg(feature = "capi")]
mod scanlines;
mod smoothing;
mod upsample;

use bytemuck::cast_slice_mut;

pub(crate) use convert::Packing;
use convert::{Converter, Dither};
pub(crate) use geometry::Geometry;
use plane::Plane;
use smoothing::Smoothing;
pub(crate) use upsample::Upsampling;
use upsample::{Upsampler, lines_to_smooth};

use super::flow::Step;
use super::image::{Image, Storage};
use super::stream::Stream;
use crate::buffer::{self, Aligned, Spares, recycle};
use crate::dsp::idct::InverseDct;
use crate::dsp::prefetch::Prefetcher;
use crate::dsp::{DctMethod, ROW_PADDING, Sample, Tier, color};
use crate::jpeg::frame::{Frame, MAX_COMPONENTS};
use crate::jpeg::layout::Layout;
use crate::jpeg::{ColorSpace, Error, PixelFormat, Process};

#[derive(Clone, Copy, Debug)]
pub(crate) struct OutputOptions {
    /// The scale, from 1 to 16.
    pub(crate) eighths: usize,
    pub(crate) space: ColorSpace,
    /// None for the components' own samples, without upsampling.
    pub(crate) format: Option<PixelFormat>,
    pub(crate) packing: Packing,
    pub(crate) upsampling: Upsampling,
}

/// All its generic methods must be called with the sample type that it was made with.
pub(crate) struct Output {
    pub(crate) geometry: Geometry,
    layout: Layout,
    options: OutputOptions,
    converter: Converter,
    pixel_size: usize,
    /// The components that the converter reads.
    planes: Vec<(Plane, Upsampler)>,
    /// A full-size line for each of them.
    scratch: Aligned<u8>,
    scratch_stride: usize,
    smoothing: Option<Smoothing>,
    dither: Dither,
    prefetcher: Prefetcher,
    opaque: i32,
    /// How many rows of pixels before the end of a row of MCUs the next one is needed.
    lookahead: usize,
    rows_loaded: usize,
    /// The planes have advanced, and the input has not yet filled them.
    loading: bool,
    /// The next row of pixels, and the first that the planes cannot give.
    y: usize,
    ready_end: usize,
    tier: Tier,
}

recycle!(Output: planes, scratch);
recycle!((Plane, Upsampler): 0);

impl Output {
    /// With `may_gain`, a subsampled component of a reduced picture is reduced less.
    #[inline]
    pub(crate) fn reusing<T: Sample>(
        frame: &Frame,
        mut options: OutputOptions,
        may_gain: bool,
        spares: &mut Spares,
    ) -> Result<Self, Error> {
        let layout = Layout::new(frame);
        let geometry = Geometry::with_gain(frame, &layout, options.eighths, may_gain);
        if geometry.unit_size == 1 && options.upsampling == Upsampling::Smooth {
            options.upsampling = Upsampling::Plain;
        }
        let mut upsamplers = [Upsampler::Repeat(1, 1); MAX_COMPONENTS];
        let mut converter = Converter::Interleave(frame.component_count);
        if let Some(format) = options.format {
            converter = Converter::choose(frame, options.space, format, options.packing)?;
            for (upsampler, component) in
                upsamplers.iter_mut().zip(&geometry.components[..converter.inputs()])
            {
                *upsampler = Upsampler::choose(options.upsampling, component, &layout)?;
            }
        }
        let looks_down = upsamplers.iter().any(|upsampler| upsampler.looks_down());
        let mut planes = spares.vector(converter.inputs())?;
        for (index, region) in layout.regions()[..converter.inputs()].iter().enumerate() {
            let (component, upsampler) = (geometry.components[index], upsamplers[index]);
            let kept =
                if looks_down { component.down + usize::from(upsampler.looks_down()) } else { 0 };
            planes.push((
                Plane::new::<T>(component, [region.units_wide, region.down], kept, spares)?,
                upsampler,
            ));
        }
        let scratch_stride = (geometry.width + ROW_PADDING).next_multiple_of(64);
        Ok(Self {
            geometry,
            layout,
            options,
            converter,
            pixel_size: converter.pixel_size::<T>(),
            scratch: spares.aligned(planes.len() * scratch_stride * size_of::<T>())?,
            scratch_stride,
            planes,
            smoothing: None,
            dither: Dither::default(),
            prefetcher: Prefetcher::default(),
            opaque: if frame.precision > 12 { 0xFFFF } else { T::DCT_MAX },
            lookahead: if looks_down { layout.down } else { 0 },
            rows_loaded: 0,
            loading: false,
            y: 0,
            ready_end: 0,
            tier: Tier::active(),
        })
    }

    /// Starts at the top of the picture, with what the image has after so many `scans`.
    pub(super) fn start_pass<T: Sample>(
        &mut self,
        (frame, image, scans): (&Frame, Option<&Image>, u32),
        method: DctMethod,
        smooth_blocks: bool,
    ) {
        (self.rows_loaded, self.loading, self.y, self.ready_end) = (0, false, 0, 0);
        let Some(image) = image else { return };
        let gain = if !T::NARROW && frame.precision == 8 { 16 } else { 1 };
        for ((plane, _), steps) in self.planes.iter_mut().zip(&image.quant) {
            plane.rewind();
            // A component that has had no scan is mid-grey.
            let steps = steps.as_ref().unwrap_or(&[0; 64]);
            plane.transform =
                Some(InverseDct::new::<T>(plane.geometry.unit_size, method, steps, gain));
        }
        let wanted = smooth_blocks && frame.process == Process::Progressive;
        self.smoothing = if wanted { Smoothing::new(image, scans) } else { None };
    }

    /// Narrows the picture to `width` pixels from `left`, or from the start of the MCU there, which
    /// it returns. The crop's edges are then upsampled as a picture's are.
    pub(crate) fn crop(&mut self, left: usize, width: usize) -> usize {
        let layout = &self.layout;
        let alone = layout.regions().len() == 1;
        let mcu_width = self.geometry.unit_size * if alone { 1 } else { layout.across };
        let (start, end) = (left - left % mcu_width, left + width);
        self.geometry.width = end - start;
        for component in &mut self.geometry.components {
            component.width = ((end - start) * component.across).div_ceil(layout.across);
        }
        let too_narrow = |(plane, _): &(Plane, _), width| width < 2 && plane.geometry.width >= 2;
        let choose_again = self
            .planes
            .iter()
            .zip(&self.geometry.components)
            .any(|(plane, new)| too_narrow(plane, new.width));
        for (((plane, upsampler), region), component) in
            self.planes.iter_mut().zip(layout.regions()).zip(&self.geometry.components)
        {
            let units = if alone { 1 } else { region.across };
            plane.columns =
                start / mcu_width * units..(end * units).div_ceil(mcu_width).min(region.units_wide);
            plane.geometry.width = component.width;
            if choose_again && self.options.format.is_some() {
                *upsampler = Upsampler::choose(self.options.upsampling, component, layout)
                    .unwrap_or(*upsampler);
            }
        }
        start
    }

    /// The samples in a pixel.
    #[inline]
    pub(crate) fn pixel_size(&self) -> usize {
        self.pixel_size
    }

    pub(crate) fn rows_loaded(&self) -> usize {
        self.rows_loaded
    }

    pub(super) fn smooths(&self) -> bool {
        self.smoothing.is_some()
    }

    pub(crate) fn is_done(&self) -> bool {
        self.y >= self.geometry.height
    }

    /// How many rows of pixels can be had without more input.
    #[inline]
    pub(crate) fn rows_ready(&self) -> usize {
        self.ready_end.saturating_sub(self.y)
    }

    /// The rows of pixels in a row of MCUs.
    pub(crate) fn row_height(&self) -> usize {
        self.layout.down * self.geometry.unit_size
    }

    /// Passes over rows of pixels. Rows of MCUs that no later one needs are not transformed.
    pub(crate) fn skip(&mut self, rows: usize) {
        self.y = self.geometry.height.min(self.y + rows);
    }

    pub(super) fn load_row<T: Sample>(
        &mut self,
        image: &mut Image,
        stream: &mut Stream,
        input: &mut &[u8],
    ) -> Step {
        let (row, tier) = (self.rows_loaded, self.tier);
        if row == self.layout.rows {
            return Ok(());
        }
        let end = (row + 1) * self.row_height();
        let wanted = self.y < end + self.lookahead;
        if !std::mem::replace(&mut self.loading, true) {
            self.planes.iter_mut().for_each(|(plane, _)| plane.advance::<T>());
            self.prefetcher.find_pages();
        }
        if image.whole().is_none() {
            image.window.prefetcher = self.prefetcher;
            let scouts = image.scouts();
            // With scouts there is little decoding here, beside which the next rows could be fetched.
            let mut prefetcher =
                if scouts.is_some() { self.prefetcher } else { Prefetcher::default() };
            if let Some(scouts) = scouts.filter(|_| row == 0 && T::NARROW) {
                scouts.accept(|| self.transforms());
            }
            image.read_row(stream, input, |run| {
                if let Some((plane, _)) = self.planes.get_mut(run.component).filter(|_| wanted) {
                    prefetcher.advance(run.samples.map_or(run.blocks.len(), |it| it.blocks));
                    match run.samples {
                        Some(samples) => plane.put_transformed(run.line, run.column, samples),
                        None => plane.put_blocks::<T>(tier, run.line, run.column, run.blocks),
                    }
                }
            })?;
        }
        if wanted {
            self.load_stored::<T>(image);
        }
        for (plane, _) in self.planes.iter_mut().filter(|(_, upsampler)| upsampler.looks_sideways())
        {
            plane.extend_edges::<T>();
        }
        (self.rows_loaded, self.loading) = (row + 1, false);
        self.ready_end =
            if row + 1 == self.layout.rows { self.geometry.height } else { end - self.lookahead };
        Ok(())
    }

    /// The planes' transforms, if scouts can use them.
    fn transforms(&self) -> Option<Vec<InverseDct>> {
        let mut transforms = Vec::new();
        for (plane, _) in &self.planes {
            let transform = plane.transform.clone().filter(|it| it.size() <= 8)?;
            buffer::push(&mut transforms, transform).ok()?;
        }
        Some(transforms)
    }

    fn load_stored<T: Sample>(&mut self, image: &mut Image) {
        let (row, tier, layout) = (self.rows_loaded, self.tier, &self.layout);
        let (store, stored_row) = match &mut image.storage {
            Storage::Strip(_) => return,
            Storage::Row(store) => (store, 0),
            Storage::Whole(store) => (store, row),
        };
        store.reach(stored_row + 3);
        for (component, ((plane, _), region)) in
            self.planes.iter_mut().zip(layout.regions()).enumerate()
        {
            for line in 0..region.lines_in(row) {
                if layout.unit_side == 1 {
                    plane.put_samples::<T>(line, &store.row(stored_row)[region.line(line)]);
                } else if let (Some(smoothing), Some(steps)) =
                    (&self.smoothing, &image.quant[component])
                {
                    let known = smoothing.known(component, row <= image.last_fed_row);
                    let (lines, columns) = (
                        smoothing::neighbours(store, layout, component, row, line),
                        plane.columns.clone(),
                    );
                    for column in columns.clone() {
                        plane.put_blocks::<T>(
                            tier,
                            line,
                            column,
                            &[smoothing::smooth(&lines, &columns, column, known, steps)],
                        );
                    }
                } else {
                    plane.put_blocks::<T>(
                        tier,
                        line,
                        0,
                        store.blocks(layout, component, row * region.down + line),
                    );
                }
            }
        }
    }

    /// Writes the next row of pixels, which must be ready. A short `row` takes its left part.
    pub(crate) fn write_row<T: Sample>(&mut self, row: &mut [T]) {
        let (width, pixel_size) = (self.geometry.width, self.pixel_size());
        let len = if row.len() < width * pixel_size {
            row.len() - row.len() % pixel_size
        } else {
            width * pixel_size
        };
        self.prefetcher.observe(&row[..len], self.row_height());
        let (y, row) = (self.y, &mut row[..len]);
        self.y += 1;
        // The commonest picture of all has a kernel of its own.
        if let (
            Converter::RgbFromYCbCr(order),
            [
                (luma, Upsampler::Repeat(1, 1)),
                (cb, Upsampler::SmoothBoth),
                (cr, Upsampler::SmoothBoth),
            ],
        ) = (self.converter, &self.planes[..])
            && T::NARROW
            && color::merge_halved(
                self.tier,
                luma.line(y),
                lines_to_smooth(cb, y),
                lines_to_smooth(cr, y),
                order,
                cast_slice_mut(row),
            )
        {
            return;
        }
        self.upsample_and_convert(y, row);
    }

    #[inline(never)]
    fn upsample_and_convert<T: Sample>(&mut self, y: usize, row: &mut [T]) {
        let mut lines: [&[T]; MAX_COMPONENTS] = [&[]; _];
        let mut scratch: &mut [T] = cast_slice_mut(&mut self.scratch);
        for (line, (plane, upsampler)) in lines.iter_mut().zip(&self.planes) {
            let own = scratch.split_off_mut(..self.scratch_stride).unwrap_or_default();
            *line = upsampler.line(self.tier, plane, y, self.geometry.width, own);
        }
        self.converter.run(
            self.tier,
            &lines[..self.planes.len()],
            T::wrap(self.opaque),
            &mut self.dither,
            row,
        );
    }

    /// Line `line` of a component in the row of MCUs last loaded: the samples of its whole blocks.
    /// None below the picture.
    pub(crate) fn raw_line<T: Sample>(&self, component: usize, line: usize) -> Option<&[T]> {
        let ((plane, _), region) = (self.planes.get(component)?, &self.layout.regions()[component]);
        let (row, size) = (self.rows_loaded.checked_sub(1)?, plane.geometry.unit_size);
        (line < region.lines_in(row) * size)
            .then(|| &plane.line(row * region.down * size + line)[..plane.columns.len() * size])
    }
}
