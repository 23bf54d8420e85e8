//! Why a call fails, in the words that TurboJPEG's clients know.

use std::cell::Cell;
use std::ffi::{c_char, c_int};
use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::capi::libjpeg::message::Message;
use crate::capi::system;
use crate::jpeg::{Error, Warning};

pub(super) type Result<T = (), E = Failure> = std::result::Result<T, E>;

#[derive(Clone, Copy)]
pub(super) enum Failure {
    /// Its text follows the function's name.
    Said(&'static str),
    /// The same, with a number in place of each `{}`.
    Counted(&'static str, [c_int; 2]),
    /// The same, with the text of an `errno` on the next line.
    System(&'static str, c_int),
    /// A parameter's name, and what is wrong with setting it.
    Parameter(&'static str, &'static str),
    /// Its text stands alone, as the codec's do.
    Bare(&'static str),
    /// An image file has more pixels than this.
    Pixels(u64),
    Codec(Error),
    Warning(Warning),
}

pub(super) const INVALID: Failure = Failure::Said("Invalid argument");
pub(super) const NO_MEMORY: Failure = Failure::Said("Memory allocation failure");
pub(super) const TOO_LARGE: Failure = Failure::Said("Image is too large");
pub(super) const NO_HEADER: Failure = Failure::Said("JPEG header has not yet been read");
pub(super) const INVALID_REGION: Failure = Failure::Said("Invalid cropping region");
pub(super) const UNKNOWN_SUBSAMPLING: Failure =
    Failure::Said("Could not determine subsampling level of JPEG image");

/// Fails with [`INVALID`] unless the arguments are `valid`.
pub(super) fn require(valid: bool) -> Result {
    if valid { Ok(()) } else { Err(INVALID) }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Stopped(warning) => Self::Warning(warning),
            Error::PixelLimit { .. } => TOO_LARGE,
            Error::PartBlocks { .. } => Self::Said("Transform is not perfect"),
            Error::Crop { .. } => Self::Bare("Invalid crop request"),
            Error::NoLuminance(_) => Self::Bare("Unsupported color conversion request"),
            Error::SampleSize(precision) => Self::Codec(Error::Precision(precision)),
            _ => Self::Codec(error),
        }
    }
}

/// A C string, in as much room as libjpeg gives a message.
#[derive(Clone, Copy)]
pub(super) struct Text([u8; 200]);

impl Text {
    pub(super) const NO_ERROR: Self = {
        let mut text = [0; _];
        text.split_at_mut(8).0.copy_from_slice(b"No error");
        Self(text)
    };

    pub(super) fn as_ptr(&mut self) -> *mut c_char {
        self.0.as_mut_ptr().cast()
    }
}

thread_local! {
    /// The interface demands it. It has no destructor, so the library can be unloaded.
    static LATEST: Cell<Text> = const { Cell::new(Text::NO_ERROR) };
}

/// The text of the calling thread's latest failure.
pub(super) fn latest_text() -> *mut c_char {
    LATEST.with(|text| text.as_ptr().cast())
}

impl Failure {
    /// Makes it the calling thread's latest, as a failure of `function`.
    #[cold]
    pub(super) fn publish(self, function: &str) -> Text {
        let mut text = Text([0; _]);
        let [room @ .., _] = &mut text.0;
        let mut room = &mut room[..];
        // A text that does not fit is cut short.
        _ = match self {
            Self::Said(what) => write!(room, "{function}(): {what}"),
            Self::Counted(what, [first, second]) => {
                let mut parts = what.split("{}");
                let [start, middle, end] = [(); 3].map(|()| parts.next().unwrap_or_default());
                write!(room, "{function}(): {start}{first}{middle}{second}{end}")
            }
            Self::System(what, code) => writeln!(room, "{function}(): {what}")
                .and_then(|()| system::write_error_text(code, &mut room)),
            Self::Parameter(name, what) => write!(room, "{function}(): TJPARAM_{name} {what}"),
            Self::Pixels(limit) => {
                write!(room, "Maximum supported image dimension is {limit} pixels")
            }
            Self::Bare(what) => write!(room, "{what}"),
            Self::Codec(Error::ScanLimit(limit)) => {
                write!(room, "Progressive JPEG image has more than {limit} scans")
            }
            Self::Codec(error @ (Error::Stride { .. } | Error::Setting { .. })) => {
                write!(room, "{function}(): {error}")
            }
            Self::Codec(error) => {
                Message::from(error).format(room);
                Ok(())
            }
            Self::Warning(warning) => {
                Message::from(warning).format(room);
                Ok(())
            }
        };
        LATEST.set(text);
        text
    }
}

/// Runs `work`, and takes a panic for a failure.
pub(super) fn caught<R>(work: impl FnOnce() -> Result<R>) -> Result<R> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or(Err(Failure::Said("Internal error")))
}

/// The body of a `function` that has no handle. It gives `failed` on failure.
pub(super) fn alone<R>(function: &str, failed: R, work: impl FnOnce() -> Result<R>) -> R {
    caught(work).unwrap_or_else(|failure| {
        failure.publish(function);
        failed
    })
}
