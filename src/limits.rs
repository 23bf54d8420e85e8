//! Bounds on what a file may demand.

#![forbid(unsafe_code)]

/// The most bytes that one allocation can have: just under 2 GiB on a 32-bit processor.
pub(crate) const ADDRESS_SPACE: u64 = isize::MAX as u64;

/// The bound that so many `bytes` exceed, if any: the caller's `limit`, or else the address space.
/// Whatever passes can be counted in a `usize`.
pub(crate) fn exceeded(bytes: u64, limit: u64) -> Option<u64> {
    [limit, ADDRESS_SPACE].into_iter().find(|&bound| bytes > bound)
}

/// The most that one image may cost. The defaults are far above real pictures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Width times height; 2^30 by default.
    pub max_pixels: u64,
    /// Bytes of working memory, with any image that the library allocates; 4 GiB by default.
    /// On a 32-bit processor, whatever needs 2 GiB or more is refused in any case.
    pub max_memory: u64,
    /// Scans in a JPEG image; 1,000 by default.
    pub max_scans: u32,
    /// Bytes of metadata that are kept; 64 MiB by default.
    pub max_metadata: u64,
    /// Threads that work on the image, with the caller's; 0 for one on each core. Results do not
    /// depend on it. By default it is what `TINTYPE_THREADS` says, or else 1, which starts none.
    ///
    /// ```
    /// use tintype::jpeg::{self, DecodeOptions, PixelFormat};
    ///
    /// # let file = jpeg::encode(&[0; 64 * 48], 64, 48, PixelFormat::Gray, 75)?;
    /// let mut options = DecodeOptions::default();
    /// options.limits.max_threads = 4;
    /// assert_eq!(options.decode(&file)?.pixels, jpeg::decode(&file)?.pixels);
    /// # Ok::<(), jpeg::Error>(())
    /// ```
    pub max_threads: u32,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            max_pixels: 1 << 30,
            max_memory: 1 << 32,
            max_scans: 1000,
            max_metadata: 1 << 26,
            max_threads: crate::workers::default_threads(),
        }
    }
}
