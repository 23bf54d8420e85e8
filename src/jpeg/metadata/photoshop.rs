//! Photoshop's image resources, which is where JPEG keeps IPTC's captions and keywords.

use super::segment::{Kind, Metadata};
use crate::buffer;
use crate::jpeg::Error;

pub(crate) const KIND: Kind = Kind(0xED, b"Photoshop 3.0\0");
const SIGNATURE: &[u8] = b"8BIM";
const IPTC: u16 = 0x0404;
/// Every IPTC record starts with this.
const RECORD_MARKER: u8 = 0x1C;

/// Photoshop's image resources, such as IPTC's records and clipping paths, kept as their bytes.
///
/// ```
/// use tintype::jpeg::metadata::Photoshop;
///
/// let caption = b"\x1C\x02\x78\0\x04Dawn";
/// let resources = Photoshop::new(caption)?;
/// assert!(resources.as_bytes().starts_with(b"8BIM"));
/// assert_eq!(resources.iptc(), Some(&caption[..]));
/// # Ok::<(), tintype::jpeg::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Photoshop(pub(super) Vec<u8>);

/// One resource: what stands before its length, and its data.
struct Resource<'a> {
    id: u16,
    head: &'a [u8],
    data: &'a [u8],
}

impl<'a> Resource<'a> {
    /// Takes the first of `rest`. Its name and its data are each padded to an even length.
    fn take(rest: &mut &'a [u8]) -> Option<Self> {
        let &[_, _, _, _, high, low, name_bytes] = rest.first_chunk()?;
        let (head, after) = rest.split_at_checked(6 + (usize::from(name_bytes) + 2) / 2 * 2)?;
        let (&length, after) = after.split_first_chunk()?;
        let (data, after) = after.split_at_checked(u32::from_be_bytes(length) as usize)?;
        *rest = after.get(data.len() % 2..).unwrap_or_default();
        Some(Self { id: u16::from_be_bytes([high, low]), head, data })
    }
}

fn append(out: &mut Vec<u8>, head: &[u8], data: &[u8]) -> Result<(), Error> {
    let (bytes, most) = (data.len(), u32::MAX as usize);
    let length = u32::try_from(bytes).or(Err(Error::MetadataSize { name: "IPTC", bytes, most }))?;
    let parts = [head, &length.to_be_bytes(), data, &[0][..bytes % 2]];
    Ok(parts.into_iter().try_for_each(|part| buffer::extend(out, part))?)
}

impl Photoshop {
    /// Takes resources, with or without the name that JPEG puts before them, or bare IPTC records.
    pub fn new(bytes: &[u8]) -> Result<Self, Error> {
        if bytes.first() != Some(&RECORD_MARKER) {
            return Ok(Self(buffer::copy(bytes.strip_prefix(KIND.1).unwrap_or(bytes))?));
        }
        let mut resources = Self(Vec::new());
        resources.set_iptc(bytes)?;
        Ok(resources)
    }

    /// The resources, as TIFF's field 34377 holds them.
    pub fn as_bytes(&self) -> &[u8] {
        &self.0
    }

    /// IPTC's records, as TIFF's field 33723 holds them.
    pub fn iptc(&self) -> Option<&[u8]> {
        let mut rest = &self.0[..];
        std::iter::from_fn(|| Resource::take(&mut rest)).find(|it| it.id == IPTC).map(|it| it.data)
    }

    /// Puts these records in the place of any that there are.
    pub fn set_iptc(&mut self, records: &[u8]) -> Result<(), Error> {
        let mut new = Vec::new();
        append(
            &mut new,
            &buffer::concat([SIGNATURE, &IPTC.to_be_bytes(), &[0; 2]].into_iter())?,
            records,
        )?;
        self.rewrite(|id, _| Ok(id != IPTC))?;
        buffer::extend(&mut new, &self.0)?;
        self.0 = new;
        Ok(())
    }

    /// Lets `keep` change each resource's data, and say whether it stays.
    pub(crate) fn rewrite(
        &mut self,
        mut keep: impl FnMut(u16, &mut Vec<u8>) -> Result<bool, Error>,
    ) -> Result<(), Error> {
        let (mut rest, mut out) = (&self.0[..], Vec::new());
        while let Some(Resource { id, head, data }) = Resource::take(&mut rest) {
            let mut data = buffer::copy(data)?;
            if keep(id, &mut data)? {
                append(&mut out, head, &data)?;
            }
        }
        buffer::extend(&mut out, rest)?;
        self.0 = out;
        Ok(())
    }
}

/// Resources run on from one segment into the next.
pub(crate) fn join<'a>(
    bodies: impl Iterator<Item = &'a [u8]> + Clone,
) -> Result<Option<Photoshop>, Error> {
    Ok(Some(Photoshop(buffer::concat(bodies)?)).filter(|it| !it.0.is_empty()))
}

pub(crate) fn split(resources: &Photoshop, segments: &mut Vec<Metadata>) -> Result<(), Error> {
    resources.0.chunks(KIND.room()).try_for_each(|part| KIND.append(&[part], segments))
}
