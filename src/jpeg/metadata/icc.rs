//! An ICC profile as numbered segments (ICC.1, Annex B).

use super::fault::Fault;
use super::segment::{Kind, Metadata};
use crate::buffer;
use crate::jpeg::Error;
use crate::jpeg::marker::APP2;

/// The name is followed by the part's number, from 1, and by the number of parts.
pub(crate) const KIND: Kind = Kind(APP2, b"ICC_PROFILE\0");
const PART_BYTES: usize = KIND.room() - 2;

/// The profile that `bodies` hold, in any order.
pub(super) fn join<'a>(
    bodies: impl Iterator<Item = &'a [u8]> + Clone,
    faults: &mut Vec<Fault>,
) -> Result<Option<Vec<u8>>, Error> {
    let parts = bodies.filter_map(<[u8]>::split_first_chunk);
    let Some((&[_, count], _)) = parts.clone().next() else { return Ok(None) };
    let (mut by_number, mut is_regular, mut conflicts) = ([None; 256], true, false);
    for (&[number, own_count], part) in parts.clone() {
        let slot = &mut by_number[usize::from(number)];
        is_regular &= slot.is_none() && own_count == count && (1..=count).contains(&number);
        conflicts |= *slot.get_or_insert(part) != part;
    }
    let numbered = &by_number[usize::from(by_number[0].is_none())..];
    let unbroken = numbered.iter().take_while(|part| part.is_some()).count();
    let has_gap = numbered[unbroken..].iter().any(Option::is_some);
    let mut profile = buffer::concat(numbered.iter().flatten().copied())?;

    // Where the numbers cannot be trusted, the length that the profile itself states decides.
    let is_whole = |profile: &[u8]| {
        profile
            .first_chunk()
            .is_some_and(|&size| u32::from_be_bytes(size) as usize == profile.len())
    };
    let mut is_complete = !has_gap && unbroken >= count.into() && !profile.is_empty();
    if conflicts && !is_whole(&profile) {
        let in_file_order = buffer::concat(parts.map(|(_, part)| part))?;
        if is_whole(&in_file_order) {
            (profile, conflicts) = (in_file_order, false);
        }
    }
    is_regular &= is_complete;
    is_complete |= is_whole(&profile);
    match (is_complete, conflicts) {
        (false, _) => buffer::push(faults, Fault::IccIncomplete)?,
        (true, true) => buffer::push(faults, Fault::SecondIcc)?,
        (true, false) if !is_regular => buffer::push(faults, Fault::IccNumbering)?,
        (true, false) => {}
    }
    Ok(is_complete.then_some(profile))
}

pub(super) fn split(profile: &[u8], segments: &mut Vec<Metadata>) -> Result<(), Error> {
    let parts = profile.chunks(PART_BYTES);
    let count = u8::try_from(parts.len()).map_err(|_| Error::MetadataSize {
        name: "an ICC profile",
        bytes: profile.len(),
        most: 255 * PART_BYTES,
    })?;
    let mut numbered = (1..=count).zip(parts);
    numbered.try_for_each(|(number, part)| KIND.append(&[&[number, count], part], segments))
}
