//! Which clauses of T.871 a file breaks.

use super::contents::Fields;
use super::error::{Error, Violation, violation};
use super::segments::{JFIF, JFXX, Segment};
use super::stream::{self, after_soi};
use super::thumbnail::{Form, Thumbnail};
use crate::buffer;
use crate::jpeg::marker::APP0;

/// A file with more faults than this has nothing more to tell.
const MAX_VIOLATIONS: usize = 32;

/// The faults in a file's marker segments, or nothing if they conform. The coded data is not
/// decoded.
///
/// # Panics
/// If there is no memory for the list. [`try_check`] returns that as an error.
pub fn check(file: &[u8]) -> Vec<Violation> {
    try_check(file).expect("no memory for the list of violations")
}

/// The same as [`check`], but a lack of memory is [`Error::OutOfMemory`].
///
/// ```
/// use tintype::jpeg::{self, PixelFormat, jfif};
///
/// let file = jpeg::encode(&[0; 64], 8, 8, PixelFormat::Gray, 75)?;
/// assert!(jfif::try_check(&file)?.is_empty());
/// assert_eq!(jfif::try_check(&file[..file.len() - 2])?[0].clause, "6.1");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn try_check(file: &[u8]) -> Result<Vec<Violation>, Error> {
    let mut findings = Findings(Ok(Vec::new()));
    findings.check_labels(file);
    let mut report = |clause, fault: std::fmt::Arguments| findings.add(|| violation(clause, fault));
    stream::check_syntax(file, &mut report);
    stream::check_colors(file, &mut report);
    findings.0
}

struct Findings(Result<Vec<Violation>, Error>);

impl Findings {
    /// `find` runs only while the list has room, so that a file cannot buy time with its faults.
    fn add(&mut self, find: impl FnOnce() -> Error) {
        let Ok(list) = &mut self.0 else { return };
        if list.len() == MAX_VIOLATIONS {
            return;
        }
        let outcome = match find() {
            Error::Violation(violation) if list.contains(&violation) => Ok(()),
            Error::Violation(violation) => buffer::push(list, violation).map_err(Error::from),
            other => Err(other),
        };
        outcome.unwrap_or_else(|failure| self.0 = Err(failure));
    }

    fn note(&mut self, clause: &'static str, fault: std::fmt::Arguments) {
        self.add(|| violation(clause, fault));
    }

    fn take(&mut self, outcome: Result<(), Error>) {
        outcome.unwrap_or_else(|fault| self.add(|| fault));
    }

    /// The APP0 segments and their order.
    fn check_labels(&mut self, file: &[u8]) {
        let (mut has_jfif, mut version, mut previous) = (false, None, None::<Segment>);
        for segment in after_soi(file) {
            let (offset, before) = (segment.offset, previous.replace(segment));
            if let Some(body) = segment.app0(JFIF) {
                if std::mem::replace(&mut has_jfif, true) {
                    self.note(
                        "6.3",
                        format_args!("there is a second JFIF segment, at byte {offset}"),
                    );
                } else if before.is_some() {
                    self.note(
                        "6.3",
                        format_args!("the JFIF segment is at byte {offset}, not right after SOI"),
                    );
                }
                version = self.check_fields(body);
            } else if let Some(body) = segment.app0(JFXX) {
                if !before.is_some_and(|it| it.is_jfif()) {
                    let fault = "does not immediately follow the JFIF segment";
                    self.note("6.4", format_args!("the JFXX segment at byte {offset} {fault}"));
                }
                if let Some([1, minor @ ..2]) = version {
                    self.note(
                        "6.4",
                        format_args!("JFXX segments need version 1.02, not 1.0{minor}"),
                    );
                }
                self.take(Thumbnail::check_extension(body));
            } else if segment.marker == APP0 && !segment.payload.contains(&0) {
                let fault = "does not start with a zero-terminated name";
                self.note("6.5", format_args!("the APP0 segment at byte {offset} {fault}"));
            }
        }
        if !has_jfif {
            self.note("6.3", format_args!("there is no JFIF APP0 segment"));
        }
    }

    /// Gives the version.
    fn check_fields(&mut self, body: &[u8]) -> Option<[u8; 2]> {
        let Some(fields) = Fields::parse(body) else {
            let length = 2 + JFIF.len() + body.len();
            self.note("10.1", format_args!("the JFIF segment's length is {length}, below 16"));
            return None;
        };
        fields.check(&mut |clause, fault| self.note(clause, fault));
        self.take(Form::Rgb.check_length(fields.thumbnail_size, fields.thumbnail.len()));
        Some(fields.version)
    }
}
