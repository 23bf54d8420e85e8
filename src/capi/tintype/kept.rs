//! Bytes that a getter makes on demand.

use super::failure::Result;

/// They are made once, so that asking again leaves what C already holds where it is. The call that
/// outdates them puts a new, empty `Kept` in this one's place.
#[derive(Default)]
pub(super) struct Kept(Option<Vec<u8>>);

impl Kept {
    pub(super) fn get_or_make(&mut self, make: impl FnOnce() -> Result<Vec<u8>>) -> Result<&[u8]> {
        match &mut self.0 {
            Some(bytes) => Ok(bytes),
            none => Ok(none.insert(make()?)),
        }
    }

    /// Whether `bytes` are part of these.
    #[cfg(feature = "jxr")]
    pub(super) fn holds(&self, bytes: &[u8]) -> bool {
        self.0.as_ref().is_some_and(|own| own.as_ptr_range().contains(&bytes.as_ptr()))
    }
}
