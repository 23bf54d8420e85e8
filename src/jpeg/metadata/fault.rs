//! What can be wrong with a file's metadata.

/// Damage or oddness in a file's metadata. None of it keeps the rest from being read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what it means")]
pub enum Fault {
    #[error("the parts of the ICC profile are repeated or wrongly numbered, but it is whole")]
    IccNumbering,
    #[error("the ICC profile is ignored: some of its parts are missing")]
    IccIncomplete,
    #[error("a second ICC profile is ignored")]
    SecondIcc,
    #[error("a second block of Exif is ignored")]
    SecondExif,
    #[error("a second XMP packet is ignored")]
    SecondXmp,
    #[error("the extended XMP is ignored: some of its parts are missing")]
    XmpIncomplete,
    #[error("extended XMP that the file's XMP packet does not name is ignored")]
    XmpUnnamed,
    #[error("the extended XMP does not have the MD5 digest by which it is named")]
    XmpDigest,
}

impl Fault {
    /// Whether something that the file holds was left out.
    pub fn loses_data(self) -> bool {
        !matches!(self, Self::IccNumbering | Self::XmpDigest)
    }
}
