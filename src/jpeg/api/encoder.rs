//! Encoding whole pictures, one after another, in the same memory.

use std::mem::take;

use bytemuck::cast_slice_mut;

use super::planes::{Checked, copy_line};
use super::{EncodeOptions, Pixels, Planes, Subsampling};
use crate::buffer::Spares;
use crate::dsp::Sample;
use crate::jpeg::encode::{self, Input, Plan, Sink};
use crate::jpeg::{ColorSpace, Error, PixelFormat, Process};

/// Encodes pictures from the caller's memory. It keeps its buffers, so a picture like the one
/// before allocates nothing.
///
/// ```
/// use tintype::jpeg::{Encoder, PixelFormat, Pixels, Subsampling};
///
/// let mut encoder = Encoder::default();
/// encoder.options.quality = 90;
/// encoder.options.set_subsampling(Subsampling::Yuv444);
/// for shade in [0, 100, 200] {
///     let screen = vec![shade; 320 * 200 * 4];
///     let file = encoder.encode(&Pixels::new(&screen, 320, 200, PixelFormat::Bgra))?;
///     assert!(file.ends_with(&[0xFF, 0xD9]));
/// }
/// # Ok::<(), tintype::jpeg::Error>(())
/// ```
#[derive(Default)]
pub struct Encoder {
    /// They may change between pictures.
    pub options: EncodeOptions,
    file: Sink,
    spares: Option<Spares>,
}

impl Encoder {
    /// It allocates nothing until it is used.
    pub fn new(options: EncodeOptions) -> Self {
        Self { options, file: Sink::default(), spares: None }
    }

    /// Encodes `pixels`, and lends the file until the next call. They must be
    /// [wide](Pixels::wide) if the precision is above 8 bits.
    pub fn encode(&mut self, pixels: &Pixels<impl AsRef<[u8]>>) -> Result<&[u8], Error> {
        self.encode_pixels(pixels.borrow())
    }

    fn encode_pixels(&mut self, Pixels { bytes, shape }: Pixels<&[u8]>) -> Result<&[u8], Error> {
        let spares = self.spares.get_or_insert_with(Spares::keeping);
        let (plan, input) =
            self.options.plan_with(shape.width, shape.height, shape.format, spares)?;
        shape.expect_precision(self.options.precision)?;
        let rows = shape.rows(bytes.len(), input.channels)?;
        self.run(plan, Input::Pixels(input), input.space, |encoder| {
            (0..rows.count).try_for_each(|y| encoder.write_bytes(&bytes[rows.at(y)]))
        })
    }

    /// Encodes `planes` as they are, with their own subsampling, and lends the file until the next
    /// call. [`Planes`] has an example.
    pub fn encode_planes(&mut self, planes: &Planes<impl AsRef<[u8]>>) -> Result<&[u8], Error> {
        let checked = planes.checked(self.options.precision)?;
        self.encode_checked(planes.width, planes.height, planes.subsampling, &checked)
    }

    fn encode_checked(
        &mut self,
        width: u32,
        height: u32,
        subsampling: Subsampling,
        planes: &Checked<&[u8]>,
    ) -> Result<&[u8], Error> {
        if self.options.process == Process::Lossless {
            return Err(Error::LosslessPlanes);
        }
        let components = subsampling.plane_count();
        let format = if components == 1 { PixelFormat::Gray } else { PixelFormat::Rgb };
        let spares = self.spares.get_or_insert_with(Spares::keeping);
        let (mut plan, input) = self.options.plan_with(width, height, format, spares)?;
        if input.channels > components {
            return Err(Error::ColorSpaceComponents { space: input.space, components });
        }
        let luma = if input.channels > 1 || self.options.subsample_all {
            subsampling.factors()
        } else {
            [1, 1]
        };
        for (component, factors) in plan.frame.slots.iter_mut().zip([luma, [1, 1], [1, 1]]) {
            [component.across, component.down] = factors;
        }
        let write = if plan.frame.precision > 8 { write_planes::<u16> } else { write_planes::<u8> };
        self.run(plan, Input::Planes, input.space, |encoder| write(encoder, planes))
    }

    fn run(
        &mut self,
        plan: Plan,
        input: Input,
        space: ColorSpace,
        write: impl FnOnce(&mut encode::Encoder) -> Result<(), Error>,
    ) -> Result<&[u8], Error> {
        let spares = self.spares.take().unwrap_or_default();
        let mut encoder = self.options.encoder(plan, input, spares)?;
        super::check_memory(&self.options.limits, encoder.held_bytes())?;
        encoder.out = take(&mut self.file);
        encoder.out.consume(encoder.out.pending().len());
        self.options.start_file(&mut encoder.out, space)?;
        write(&mut encoder)?;
        encoder.finish()?;
        let (file, spares) = encoder.dismantle();
        (self.file, self.spares) = (file, Some(spares));
        Ok(self.file.pending())
    }

    /// Frees the buffers that it has kept, and the latest file.
    pub fn free_buffers(&mut self) {
        (self.file, self.spares) = Default::default();
    }
}

/// Fills the blocks at the right and bottom edges with the nearest sample.
fn write_planes<T: Sample>(
    encoder: &mut encode::Encoder,
    planes: &Checked<&[u8]>,
) -> Result<(), Error> {
    let layout = encoder.layout;
    while let Some(row) = encoder.wanted_row() {
        for (component, (region, (bytes, rows))) in layout.regions().iter().zip(planes).enumerate()
        {
            let lines = 8 * region.down;
            for line in 0..lines {
                let Some(samples) = encoder.plane_line::<T>(component, line) else { break };
                let from = &bytes[rows.at(row * lines + line)];
                copy_line(from, cast_slice_mut(samples), size_of::<T>());
            }
        }
        encoder.take_planes::<T>()?;
    }
    Ok(())
}
