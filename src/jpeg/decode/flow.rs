//! How the decoder, which calls nobody, tells its caller what it needs and what it has seen.

use crate::buffer::OutOfMemory;
use crate::jpeg::{Error, Warning};

/// Why a call returned early. After any but the last, the caller acts and repeats the call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    /// Every byte given has been consumed.
    NeedInput,
    /// Notices wait to be taken.
    Notices,
    /// Pass over this many bytes.
    Skip(usize),
    /// Read the segment of this marker, then clear the unread marker.
    Segment(u8),
    /// This restart marker is missing. Recover, then call `resume_after_resync`.
    /// The next `alike` will be missing in the same way, and may be dealt with at the same time.
    Resync {
        expected: u8,
        alike: u16,
    },
    /// The frame leaves its height to a DNL segment after the first scan. Set it.
    Height,
    Failed(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

impl From<OutOfMemory> for Halt {
    fn from(failure: OutOfMemory) -> Self {
        Self::Failed(failure.into())
    }
}

pub(crate) type Step<T = ()> = Result<T, Halt>;

/// Something that the decoder has read. Where it changed the header, the values are there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
// A wide tag aligns the fields, so that a notice is copied in whole words.
#[repr(u32)]
pub(crate) enum Notice {
    Warning(Warning),
    /// A segment waits in the decoder to be taken.
    Saved,
    ImageStart,
    ImageEnd,
    /// The size in a frame header, which may yet prove faulty.
    FrameSize {
        marker: u8,
    },
    FrameComponents,
    ScanStart {
        components: u8,
    },
    ScanComponent {
        index: u8,
    },
    /// A whole scan header. The scan starts at the next call, with the tables as they then stand.
    ScanHeader,
    /// The scan has started: its quantisation tables and its progression are settled.
    ScanData,
    /// The first byte of a quantisation table, and then the whole table.
    QuantStart(u8),
    QuantTable(u8),
    /// The counts of a Huffman table, and then the whole table.
    HuffmanStart {
        selector: u8,
        counts: [u8; 16],
    },
    HuffmanTable {
        class: u8,
        number: u8,
    },
    Conditioning {
        selector: u8,
        value: u8,
    },
    RestartInterval,
    Jfif {
        length: u16,
        thumbnail: [u8; 2],
    },
    JfifExtension {
        length: u16,
        code: u8,
    },
    Adobe {
        version: u16,
        flags: [u16; 2],
        transform: u8,
    },
    /// An APP0 or APP14 segment of another kind.
    Foreign {
        marker: u8,
        length: u16,
    },
    /// Any other segment. A faulty length field makes `length` negative.
    Other {
        marker: u8,
        length: i32,
    },
    /// A marker that has no segment, and no business here.
    Stray(u8),
    Restart(u8),
    /// How the search for a restart marker dealt with `marker`, by libjpeg's numbers.
    Recovery {
        marker: u8,
        action: u8,
    },
}

/// The Rust interface keeps this many warnings, and after them only the first of each other kind,
/// so that harmless ones cannot hide damage.
pub(crate) const MOST_WARNINGS: usize = 100;

/// Notices in the order they arose.
pub(crate) struct Notices {
    items: [Notice; Self::CAPACITY],
    taken: usize,
    len: usize,
    /// Whether to keep more than warnings and saved segments.
    verbose: bool,
}

impl Notices {
    /// Work stops at this many, and no step adds more than one for each coefficient of a block.
    const CROWD: usize = 16;
    const CAPACITY: usize = Self::CROWD + 72;

    #[inline(always)]
    pub(super) fn new(verbose: bool) -> Self {
        Self { items: [Notice::Saved; Self::CAPACITY], taken: 0, len: 0, verbose }
    }

    pub(super) fn push(&mut self, notice: Notice) {
        if self.len < Self::CAPACITY
            && (self.verbose || matches!(notice, Notice::Warning(_) | Notice::Saved))
        {
            self.items[self.len] = notice;
            self.len += 1;
        }
    }

    pub(super) fn warn(&mut self, warning: Warning) {
        self.push(Notice::Warning(warning));
    }

    pub(super) fn take(&mut self) -> Option<Notice> {
        let notice = *self.items[..self.len].get(self.taken)?;
        self.taken += 1;
        if self.taken == self.len {
            self.clear();
        }
        Some(notice)
    }

    pub(super) fn clear(&mut self) {
        (self.taken, self.len) = (0, 0);
    }

    /// Halts if any notice waits.
    pub(super) fn flush(&self) -> Step {
        if self.len == 0 { Ok(()) } else { Err(Halt::Notices) }
    }

    /// Halts if many wait.
    pub(super) fn make_room(&self) -> Step {
        if self.len < Self::CROWD { Ok(()) } else { Err(Halt::Notices) }
    }
}
