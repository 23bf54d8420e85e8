//! Why a command failed, and how the process says so.

use std::fmt::Display;
use std::path::Path;
use std::process::ExitCode;

pub type Result<T> = std::result::Result<T, Failure>;

#[derive(Debug)]
pub enum Failure {
    /// A file cannot be read, understood or written.
    File(String),
    /// The arguments ask for something impossible.
    Usage(String),
}

impl Failure {
    pub fn usage(cause: impl Display) -> Self {
        Self::Usage(cause.to_string())
    }

    /// Names the file that the failure concerns.
    pub fn in_file(self, path: &Path) -> Self {
        match self {
            Self::File(cause) => Self::File(format!("{}: {cause}", path.display())),
            usage => usage,
        }
    }

    pub fn cause(&self) -> &str {
        let (Self::File(cause) | Self::Usage(cause)) = self;
        cause
    }

    pub fn report(self) -> ExitCode {
        tell(self.cause());
        ExitCode::from(if matches!(self, Self::Usage(_)) { 2 } else { 1 })
    }
}

impl<E: std::error::Error + 'static> From<E> for Failure {
    fn from(cause: E) -> Self {
        match (&cause as &dyn std::error::Error).downcast_ref() {
            Some(tintype::picture::Error::MemoryLimit { .. }) => {
                Self::File(format!("{cause} (--max-memory)"))
            }
            _ => Self::File(cause.to_string()),
        }
    }
}

/// Writes a line to standard error, which may be closed.
pub fn tell(message: impl Display) {
    use std::io::Write;
    let _ = writeln!(std::io::stderr(), "tintype: {message}");
}

/// Returns a [`Failure::File`] with a formatted cause.
macro_rules! bail {
    ($($cause:tt)+) => {
        return Err($crate::failure::Failure::File(format!($($cause)+)))
    };
}
pub(crate) use bail;
