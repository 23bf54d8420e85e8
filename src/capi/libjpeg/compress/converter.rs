//! A program's own colour conversion.
//!
//! libjpeg calls its private `jinit_color_converter` through the dynamic linker, so a program can
//! put its own in that place. HPLIP's hpcups does, for printers that take other components than YCbCr.

use std::ptr::NonNull;

use super::state::View;
use crate::capi::libjpeg::abi::*;
use crate::capi::libjpeg::callback::call;
use crate::capi::libjpeg::message::{Message, Shortage};
use crate::capi::libjpeg::object::{Compressor, Outcome};
use crate::capi::libjpeg::rows::Rows;

/// What the process defines under two of libjpeg's private names.
#[repr(C)]
#[derive(Clone, Copy, Default)]
struct Definitions {
    jinit_color_converter: Option<unsafe extern "C-unwind" fn(j_compress_ptr)>,
    jinit_downsampler: Option<unsafe extern "C-unwind" fn(j_compress_ptr)>,
}

/// Weak references, which Rust can write only in assembly. They also make the linker export the
/// program's function, as `dlsym` would not.
#[cfg(all(
    target_os = "linux",
    any(
        target_arch = "x86",
        target_arch = "x86_64",
        target_arch = "arm",
        target_arch = "aarch64",
        target_arch = "powerpc",
        target_arch = "powerpc64",
        target_arch = "riscv64",
        target_arch = "s390x"
    )
))]
mod linked {
    std::arch::global_asm!(
        ".weak jinit_color_converter, jinit_downsampler, tintype_definitions",
        ".hidden tintype_definitions",
        ".pushsection .data.rel.ro.tintype_definitions, \"aw\"",
        ".balign 8",
        "tintype_definitions: .dc.a jinit_color_converter, jinit_downsampler",
        ".popsection",
    );

    unsafe extern "C" {
        #[allow(improper_ctypes, reason = "Rust 1.89 minds opaque structs behind its pointers")]
        safe static tintype_definitions: super::Definitions;
    }

    pub(super) fn definitions() -> super::Definitions {
        tintype_definitions
    }
}

#[cfg(not(all(
    target_os = "linux",
    any(
        target_arch = "x86",
        target_arch = "x86_64",
        target_arch = "arm",
        target_arch = "aarch64",
        target_arch = "powerpc",
        target_arch = "powerpc64",
        target_arch = "riscv64",
        target_arch = "s390x"
    )
)))]
mod linked {
    pub(super) fn definitions() -> super::Definitions {
        super::Definitions::default()
    }
}

/// Whether the program has a converter. If both names are defined, they are another libjpeg's.
pub(super) fn is_defined() -> bool {
    let found = linked::definitions();
    found.jinit_color_converter.is_some() && found.jinit_downsampler.is_none()
}

/// Converters with vector code may write this far past the end of a row.
const SLACK: usize = 64;

impl Compressor {
    fn converter(&mut self) -> Option<&jpeg_color_converter> {
        // SAFETY: the field is null or valid, and `self` stays borrowed while the converter is.
        unsafe { self.fields()?.cconvert.as_ref() }
    }

    /// Has the program set its converter up, for an encoder that takes its components as they are.
    pub(super) fn start_converter(&mut self) -> Outcome<()> {
        self.attempt(|view| view.make_converted_rows())?;
        call!(self, Some(linked::definitions()), jinit_color_converter()).unwrap_or(Ok(()))?;
        call!(self, self.converter(), start_pass()).unwrap_or(Ok(()))
    }

    /// Has the program convert row `index`, unless the encoder has that row already.
    pub(super) fn convert_row<T>(&mut self, rows: &Rows<T>, index: usize) -> Outcome<()> {
        let pointers = self.attempt(|view| {
            let Some(planes) = view.own.converted.filter(|_| view.own.held_back == 0) else {
                return Ok(None);
            };
            // The converter goes by these fields, and our rows were sized by them.
            let frame = &view.own.encoder.plan.frame;
            let size = (view.info.image_width, view.info.num_components as usize);
            Message::BUFFER.unless(size == (frame.width, frame.component_count))?;
            Ok(Some((rows.start(index, 0)?.as_ptr().cast::<JSAMPLE>(), planes.as_ptr())))
        })?;
        let Some((mut row, planes)) = pointers else { return Ok(()) };
        let called = call!(self, self.converter(), color_convert(&raw mut row, planes, 0, 1));
        self.needed(called)
    }
}

impl View<'_> {
    fn make_converted_rows(&mut self) -> Result<(), Message> {
        let frame = &self.own.encoder.plan.frame;
        let (stride, count) = (frame.width as usize + SLACK, frame.component_count);
        let samples = self.private.pool(JPOOL_IMAGE)?.allocate_zeroed(stride * count);
        let rows = self.private.row_table(
            JPOOL_IMAGE,
            samples.ok_or(Shortage::Large)?,
            stride,
            count as _,
        )?;
        let planes =
            self.private.keep(JPOOL_IMAGE, count, |index| rows.as_ptr().wrapping_add(index))?;
        (self.own.converted, self.info.cconvert) = (Some(planes), std::ptr::null_mut());
        Ok(())
    }

    /// Gives the encoder the row that the program has converted into `planes`.
    pub(super) fn write_converted_row(
        &mut self,
        planes: NonNull<JSAMPARRAY>,
    ) -> Result<(), Message> {
        let frame = &self.own.encoder.plan.frame;
        let (width, count) = (frame.width as usize, frame.component_count);
        // SAFETY: the first plane is the table of all the rows, which `make_converted_rows` made this
        // wide. The job goes before the image pool.
        let rows = unsafe { Rows::new(planes.read(), count, width) };
        let mut pixels = crate::buffer::zeroed::<u8>(width * count)?;
        for component in 0..count {
            let samples = pixels.iter_mut().skip(component).step_by(count);
            samples.zip(rows.get(component, width)?).for_each(|(to, from)| *to = *from);
        }
        Ok(self.own.encoder.write_row(&pixels)?)
    }
}
