//! Finding markers in the input, and recovering when a restart marker is wrong.

use super::conduct::Conduct;
use super::flow::{Halt, MOST_WARNINGS, Notice, Notices, Step};
use super::preview::Preview;
use crate::buffer::Spares;
use crate::jpeg::Warning;
use crate::jpeg::marker::{RST0, RST7, SOF0};

/// What the marker parser and the entropy decoders share.
pub(crate) struct Stream {
    /// A marker that has been read but not acted on, or 0.
    pub(crate) unread_marker: u8,
    pub(crate) conduct: Conduct,
    /// Set as a scan ends: how far its last byte is from the end of that call's input.
    pub(crate) after_scan: Option<usize>,
    pub(super) notices: Notices,
    /// The last byte consumed was 0xFF, and the next one says what it meant.
    pub(super) after_ff: bool,
    stray_bytes: u32,
    /// How many stray bytes pass without a warning.
    tolerated: u32,
    next_restart: u8,
    recovery: Recovery,
    /// The warnings about wrong restart markers that this stream has given itself.
    wrong_restarts: usize,
    pub(crate) spares: Spares,
    pub(crate) preview: Preview,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Recovery {
    None,
    Searching,
    #[cfg(feature = "capi")]
    Done {
        passed: u16,
    },
}

impl Stream {
    #[inline(always)]
    pub(super) fn new(conduct: Conduct) -> Self {
        Self {
            unread_marker: 0,
            conduct,
            after_scan: None,
            notices: Notices::new(conduct.reports_everything),
            after_ff: false,
            stray_bytes: 0,
            tolerated: 0,
            next_restart: 0,
            recovery: Recovery::None,
            wrong_restarts: 0,
            spares: Spares::default(),
            preview: Preview::default(),
        }
    }

    pub(super) fn reset(&mut self) {
        self.notices.clear();
        (self.wrong_restarts, self.preview) = Default::default();
        (self.unread_marker, self.after_ff, self.stray_bytes, self.tolerated) = (0, false, 0, 0);
    }

    pub(super) fn start_scan(&mut self) {
        (self.next_restart, self.recovery) = (0, Recovery::None);
    }

    /// Counts entropy-coded bytes that no MCU used.
    pub(super) fn note_unused(&mut self, bytes: usize, tolerated: u32) {
        self.stray_bytes = self.stray_bytes.saturating_add(bytes as u32);
        self.tolerated = tolerated;
    }

    /// The unread marker, or else the next one in the input.
    pub(super) fn marker(&mut self, input: &mut &[u8]) -> Step<u8> {
        while self.unread_marker == 0 {
            let byte = *input.split_off_first().ok_or(Halt::NeedInput)?;
            match (std::mem::replace(&mut self.after_ff, byte == 0xFF), byte) {
                (_, 0xFF) => {}
                (true, 1..) => self.unread_marker = byte,
                // libjpeg counts a stuffed byte twice, but its read-ahead takes it as one.
                (stuffed, _) => {
                    let twice = stuffed && self.conduct.warns_by_read_ahead && self.tolerated == 0;
                    self.stray_bytes = self.stray_bytes.saturating_add(1 + u32::from(twice));
                }
            }
        }
        let (count, marker) = (std::mem::take(&mut self.stray_bytes), self.unread_marker);
        if count > std::mem::take(&mut self.tolerated) {
            self.notices.warn(Warning::StrayBytes { count, marker });
        }
        Ok(marker)
    }

    /// Reads the restart marker that is due. If the next marker belongs further on it stays unread.
    ///
    /// If the scan has ended without it, the next `idle` markers are missing too, and their intervals
    /// need no work. This returns how many of those it has passed: all, if nobody would hear of each.
    pub(super) fn read_restart(&mut self, input: &mut &[u8], idle: u16) -> Step<u16> {
        let expected = self.next_restart;
        let mut passed = match self.recovery {
            #[cfg(feature = "capi")]
            Recovery::Done { passed } => passed,
            _ => 0,
        };
        if self.recovery == Recovery::None {
            let marker = self.marker(input)?;
            let alike = if matches!(marker, ..SOF0 | RST0..=RST7) { 0 } else { idle };
            if marker == RST0 + expected {
                self.notices.push(Notice::Restart(expected));
                self.unread_marker = 0;
            } else if self.conduct.caller_resynchronizes {
                return Err(Halt::Resync { expected, alike });
            } else if alike > 0 && self.wrong_restarts >= MOST_WARNINGS {
                passed = alike;
            } else {
                self.notices.warn(Warning::WrongRestart { marker, expected });
                self.wrong_restarts = self.wrong_restarts.saturating_add(1);
                self.recovery = Recovery::Searching;
            }
        }
        if self.recovery == Recovery::Searching {
            self.resync(input, expected)?;
        }
        (self.next_restart, self.recovery) =
            ((expected + 1 + (passed % 8) as u8) % 8, Recovery::None);
        Ok(passed)
    }

    /// Decides where decoding goes on when the unread marker is not restart marker `expected`.
    pub(crate) fn resync(&mut self, input: &mut &[u8], expected: u8) -> Step {
        const TAKE_AS_EXPECTED: u8 = 1;
        const LOOK_FURTHER: u8 = 2;
        const LEAVE_FOR_LATER: u8 = 3;
        loop {
            self.notices.make_room()?;
            let marker = self.marker(input)?;
            let action = match marker {
                ..SOF0 => LOOK_FURTHER,
                // Up to two intervals may have been lost or repeated. More looks like a damaged number.
                RST0..=RST7 => match marker.wrapping_sub(expected) % 8 {
                    1 | 2 => LEAVE_FOR_LATER,
                    6 | 7 => LOOK_FURTHER,
                    _ => TAKE_AS_EXPECTED,
                },
                _ => LEAVE_FOR_LATER,
            };
            self.notices.push(Notice::Recovery { marker, action });
            if action != LEAVE_FOR_LATER {
                self.unread_marker = 0;
            }
            if action != LOOK_FURTHER {
                return Ok(());
            }
        }
    }

    /// Says that the caller has dealt with [`Halt::Resync`], and with `passed` of the markers alike.
    #[cfg(feature = "capi")]
    pub(crate) fn resume_after_resync(&mut self, passed: u16) {
        self.recovery = Recovery::Done { passed };
    }

    pub(crate) fn take_notice(&mut self) -> Option<Notice> {
        self.notices.take()
    }
}
