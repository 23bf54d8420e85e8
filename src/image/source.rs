//! What both decoders hold: the file, and the limits.

use std::io::Read;

use image::error::LimitErrorKind;
use image::{ImageResult, LimitSupport};

use super::failure::over_limit;
use super::samples::allocate;
use crate::Limits;

pub(super) struct Source {
    pub(super) file: Vec<u8>,
    pub(super) limits: Limits,
}

impl Source {
    pub(super) fn read(mut reader: impl Read) -> ImageResult<Self> {
        let mut file = Vec::new();
        reader.read_to_end(&mut file)?;
        Ok(Self { file, limits: Limits::default() })
    }

    /// Takes `image`'s limits for a picture of this size. They have none on scans, so ours stays.
    pub(super) fn set_limits(
        &mut self,
        limits: &image::Limits,
        (width, height): (u32, u32),
    ) -> ImageResult<()> {
        limits.check_support(&LimitSupport::default())?;
        limits.check_dimensions(width, height)?;
        let (memory, usual) = (limits.max_alloc.unwrap_or(u64::MAX), Limits::default());
        self.limits.max_memory = memory;
        self.limits.max_metadata = usual.max_metadata.min(memory);
        // A caller that allows so much memory means to fill it.
        self.limits.max_pixels = usual.max_pixels.max(memory);
        Ok(())
    }

    /// A copy of some metadata, if the limit allows it.
    pub(super) fn copy(&self, bytes: Option<&[u8]>) -> ImageResult<Option<Vec<u8>>> {
        let Some(bytes) = bytes else { return Ok(None) };
        if bytes.len() as u64 > self.limits.max_metadata {
            return Err(over_limit(LimitErrorKind::InsufficientMemory));
        }
        let mut copy = allocate(bytes.len(), 1)?;
        copy.copy_from_slice(bytes);
        Ok(Some(copy))
    }
}
