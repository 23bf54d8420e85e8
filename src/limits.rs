//! Bounds on what a file may demand.

#![forbid(unsafe_code)]

/// The most that one image may cost. The defaults are far above real pictures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Width times height; 2^30 by default.
    pub max_pixels: u64,
    /// Bytes of working memory, with any image that the library allocates; 4 GiB by default.
    pub max_memory: u64,
    /// Scans in a JPEG image; 1,000 by default.
    pub max_scans: u32,
    /// Bytes of metadata that are kept; 64 MiB by default.
    pub max_metadata: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self { max_pixels: 1 << 30, max_memory: 1 << 32, max_scans: 1000, max_metadata: 1 << 26 }
    }
}
