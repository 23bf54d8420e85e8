//! The client's pictures: from pointers, sizes and pitches to [`Pixels`] and [`Planes`].

use std::ffi::c_int;
use std::slice;

use super::failure::{Failure, INVALID, NO_MEMORY, Result, TOO_LARGE, require};
use super::settings::pixel_format;
use super::sizes::{padded_row, plane_size};
use crate::jpeg::{Error, PixelFormat, Pixels, Planes, Subsampling};

/// The longest side of a JPEG image.
const MOST_SIDE: u32 = 65500;

/// A file in the client's memory.
///
/// # Safety
/// `start` is valid for `len` bytes, which do not change during the call.
pub(super) unsafe fn file<'a>(start: *const u8, len: usize) -> Result<&'a [u8]> {
    require(!start.is_null() && (1..=isize::MAX as usize).contains(&len))?;
    // SAFETY: it is not null, and a slice can be so long.
    Ok(unsafe { slice::from_raw_parts(start, len) })
}

/// A width and a height that the client gave.
pub(super) fn size(width: c_int, height: c_int) -> Result<(u32, u32)> {
    require(width > 0 && height > 0)?;
    Ok((width as u32, height as u32))
}

/// Refuses what no JPEG image can be, before any memory is taken to hold it.
pub(super) fn check_sides((width, height): (u32, u32)) -> Result {
    if width.max(height) > MOST_SIDE {
        Err(Error::TooLarge { width, height }.into())
    } else {
        Ok(())
    }
}

/// A pixel buffer whose size may not be known yet.
#[derive(Clone, Copy)]
pub(super) struct Buffer {
    start: *mut u8,
    /// In samples; 0 for rows without padding.
    pitch: usize,
    pub(super) format: PixelFormat,
    sample_bytes: usize,
}

impl Buffer {
    /// # Safety
    /// For the rest of the call, `start` is valid for the picture that the buffer is
    /// [sized](Buffer::sized) for. It is writable if the call writes pixels.
    pub(super) unsafe fn new<S>(start: *const S, pitch: c_int, format: c_int) -> Result<Self> {
        require(!start.is_null())?;
        let (pitch, format) = (usize::try_from(pitch).or(Err(INVALID))?, pixel_format(format)?);
        Ok(Self { start: start.cast_mut().cast(), pitch, format, sample_bytes: size_of::<S>() })
    }

    pub(super) fn sized(self, size: (u32, u32), bottom_up: bool) -> Result<Area> {
        let bytes = |samples: usize| samples.checked_mul(self.sample_bytes).ok_or(TOO_LARGE);
        let samples = (size.0 as usize).checked_mul(self.format.samples().unwrap_or(0));
        let row = bytes(samples.ok_or(TOO_LARGE)?)?;
        let stride = if self.pitch == 0 { row } else { bytes(self.pitch)? };
        if stride < row {
            return Err(Error::Stride { stride, row }.into());
        }
        let len = stride.checked_mul(size.1 as usize - 1).and_then(|len| len.checked_add(row));
        let len = len.filter(|&len| len <= isize::MAX as usize).ok_or(TOO_LARGE)?;
        Ok(Area { buffer: self, size, row, stride, len, bottom_up })
    }
}

/// A pixel buffer, and the `len` bytes from its start to the end of its last row.
#[derive(Clone, Copy)]
pub(super) struct Area {
    buffer: Buffer,
    size: (u32, u32),
    row: usize,
    stride: usize,
    len: usize,
    bottom_up: bool,
}

impl Area {
    fn describe<B>(&self, bytes: B) -> Pixels<B> {
        let pixels = Pixels::new(bytes, self.size.0, self.size.1, self.buffer.format);
        let pixels = if self.bottom_up { pixels.bottom_up() } else { pixels };
        if self.buffer.sample_bytes > 1 { pixels.wide() } else { pixels }.with_stride(self.stride)
    }

    pub(super) fn pixels(&self) -> Pixels<&[u8]> {
        // SAFETY: a `Buffer` is valid for its picture, whose extent `sized` has found and bounded.
        self.describe(unsafe { slice::from_raw_parts(self.buffer.start, self.len) })
    }

    pub(super) fn pixels_mut(&mut self) -> Pixels<&mut [u8]> {
        // SAFETY: as in `pixels`. Only calls that write pixels come here, each with one `Area` for
        // these bytes.
        self.describe(unsafe { slice::from_raw_parts_mut(self.buffer.start, self.len) })
    }

    /// The bytes of each row, in the order of memory.
    pub(super) fn rows(&self) -> impl Iterator<Item = &[u8]> {
        self.pixels().into_inner().chunks(self.stride).map(|row| &row[..self.row])
    }

    fn overlaps(&self, other: &Self) -> bool {
        let (start, others) = (self.buffer.start.addr(), other.buffer.start.addr());
        start.wrapping_sub(others) < other.len || others.wrapping_sub(start) < self.len
    }
}

/// YUV planes whose size and subsampling may not be known yet.
#[derive(Clone, Copy)]
pub(super) enum Yuv {
    /// One after the other, with rows padded to a multiple of `align`.
    Packed { start: *mut u8, align: usize },
    /// An array of planes, and one of strides that may be null.
    Separate { starts: *const *mut u8, strides: *const c_int },
}

impl Yuv {
    /// # Safety
    /// As for [`Buffer::new`].
    pub(super) unsafe fn packed(start: *const u8, align: c_int) -> Result<Self> {
        require(!start.is_null() && align > 0 && align.count_ones() == 1)?;
        Ok(Self::Packed { start: start.cast_mut(), align: align as usize })
    }

    /// # Safety
    /// The arrays are valid for the planes that the subsampling has, and each plane is valid as for
    /// [`Buffer::new`].
    pub(super) unsafe fn separate(starts: *const *const u8, strides: *const c_int) -> Result<Self> {
        // SAFETY: every subsampling has a first plane.
        require(unsafe { starts.as_ref() }.is_some_and(|first| !first.is_null()))?;
        Ok(Self::Separate { starts: starts.cast(), strides })
    }

    pub(super) fn is_packed(self) -> bool {
        matches!(self, Self::Packed { .. })
    }

    pub(super) fn sized(self, size: (u32, u32), subsampling: Subsampling) -> Result<Areas> {
        let (mut areas, mut offset) = ([None; 3], 0_usize);
        for (index, area) in areas[..subsampling.plane_count()].iter_mut().enumerate() {
            let (width, height) = plane_size(index, size, subsampling);
            let (start, stride) = match self {
                Self::Packed { start, align } => {
                    let stride = padded_row(width, align);
                    let len =
                        stride.checked_mul(height.into()).filter(|&len| len <= c_int::MAX as u64);
                    let len = len.ok_or(Failure::Said("Image or row alignment is too large"))?;
                    let start = start.wrapping_add(offset);
                    offset = offset.wrapping_add(len as usize);
                    (start, stride as c_int)
                }
                // SAFETY: `separate` vouches for an entry for each of the subsampling's planes.
                Self::Separate { starts, strides } => unsafe {
                    (*starts.add(index), if strides.is_null() { 0 } else { *strides.add(index) })
                },
            };
            require(!start.is_null())?;
            let (pitch, format) = (stride.unsigned_abs() as usize, PixelFormat::Gray);
            let buffer = Buffer { start, pitch, format, sample_bytes: 1 };
            let plane = area.insert(buffer.sized((width, height), stride < 0)?);
            // With a negative stride, the pointer is to the top row, which is last in memory.
            if stride < 0 {
                plane.buffer.start = start.wrapping_sub(plane.len - plane.row);
            }
        }
        Ok(Areas { size, subsampling, areas })
    }
}

/// The planes of a picture.
#[derive(Clone, Copy)]
pub(super) struct Areas {
    size: (u32, u32),
    subsampling: Subsampling,
    areas: [Option<Area>; 3],
}

fn assemble<B>(
    (width, height): (u32, u32),
    subsampling: Subsampling,
    planes: [Option<Pixels<B>>; 3],
) -> Result<Planes<B>> {
    match planes {
        [Some(y), Some(cb), Some(cr)] => Ok(Planes::new(width, height, subsampling, [y, cb, cr])),
        [y, ..] => y.map(Planes::gray).ok_or(INVALID),
    }
}

impl Areas {
    pub(super) fn planes(&self) -> Result<Planes<&[u8]>> {
        let planes = self.areas.each_ref().map(|area| area.as_ref().map(Area::pixels));
        assemble(self.size, self.subsampling, planes)
    }

    /// Has `write` fill the planes.
    pub(super) fn fill(
        mut self,
        write: impl FnOnce(&mut Planes<&mut [u8]>) -> Result<(), Error>,
    ) -> Result {
        if let [Some(y), Some(cb), Some(cr)] = &self.areas
            && (y.overlaps(cb) || y.overlaps(cr) || cb.overlaps(cr))
        {
            return self.fill_interleaved(write);
        }
        let planes = self.areas.each_mut().map(|area| area.as_mut().map(Area::pixels_mut));
        Ok(write(&mut assemble(self.size, self.subsampling, planes)?)?)
    }

    /// Some video formats put the rows of one plane between those of another. No two slices may do
    /// that, so such planes are filled elsewhere and copied.
    #[cold]
    fn fill_interleaved(
        self,
        write: impl FnOnce(&mut Planes<&mut [u8]>) -> Result<(), Error>,
    ) -> Result {
        let (mut copies, mut own) = ([const { Vec::new() }; 3], self);
        for (copy, area) in copies.iter_mut().zip(own.areas.iter_mut().flatten()) {
            (area.stride, area.len) = (area.row, area.row * area.size.1 as usize);
            copy.try_reserve_exact(area.len).or(Err(NO_MEMORY))?;
            copy.resize(area.len, 0);
        }
        let mut buffers = copies.iter_mut();
        let planes = own.areas.map(|area| Some(area?.describe(&mut buffers.next()?[..])));
        write(&mut assemble(self.size, self.subsampling, planes)?)?;
        for (copy, area) in copies.iter().zip(self.areas.iter().flatten()) {
            for (y, row) in copy.chunks_exact(area.row).enumerate() {
                // SAFETY: row `y` lies inside the area, and `copy` is the library's own.
                unsafe {
                    area.buffer.start.add(y * area.stride).copy_from(row.as_ptr(), row.len())
                };
            }
        }
        Ok(())
    }
}
