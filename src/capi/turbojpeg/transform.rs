//! Lossless transforms.

use std::ffi::{c_int, c_uchar};
use std::mem::take;
use std::slice;

use super::destination::Destination;
use super::enums::*;
use super::failure::*;
use super::instance::{Instance, call, enter};
use super::memory;
use super::parameters::profile_segments;
use super::settings::{Settings, mcu_size, named};
use super::sizes::jpeg_room;
use super::types::*;
use crate::jpeg::{
    Coefficients, Keep, Orientation, PartBlocks, Region, Subsampling, TransformOptions, Warning,
};

/// By their numbers in the header.
const TURNS: [Orientation; 8] = {
    use Orientation::*;
    [Upright, FlipHorizontal, FlipVertical, Transpose, Transverse, Rotate90, Rotate180, Rotate270]
};
const KEEPS: [Keep; 5] = [Keep::None, Keep::Comments, Keep::All, Keep::AllButIcc, Keep::Icc];

impl tjtransform {
    fn has(&self, option: c_int) -> bool {
        self.options & option != 0
    }

    fn swaps_sides(&self) -> bool {
        named(&TURNS, self.op).is_some_and(Orientation::swaps_sides)
    }

    /// What becomes of a file's subsampling.
    fn subsampling(&self, source: Option<Subsampling>) -> Option<Subsampling> {
        use Subsampling::*;
        Some(match source.filter(|_| !self.has(TJXOPT_GRAY)) {
            None => self.has(TJXOPT_GRAY).then_some(Gray)?,
            Some(same) if !self.swaps_sides() => same,
            Some(Yuv422) => Yuv440,
            Some(Yuv440) => Yuv422,
            Some(Yuv411) => Yuv441,
            Some(Yuv441) => Yuv411,
            Some(Yuv410) => Yuv2x4,
            Some(Yuv2x4) => Yuv410,
            Some(square) => square,
        })
    }

    /// Refuses a region that does not start at an MCU of the result.
    fn check_corner(&self, subsampling: Subsampling) -> Result {
        let mcu = mcu_size(subsampling);
        let text =
            "To crop this JPEG image, x must be a multiple of {}\nand y must be a multiple of {}.";
        if self.r.x % mcu[0] == 0 && self.r.y % mcu[1] == 0 {
            Ok(())
        } else {
            Err(Failure::Counted(text, mcu))
        }
    }

    /// Without the ICC profile to add.
    fn options(&self, settings: &Settings) -> Result<TransformOptions> {
        let turn = named(&TURNS, self.op).ok_or(Failure::Said("Invalid transform operation"))?;
        let mut options = TransformOptions { turn, ..TransformOptions::default() };
        if self.has(TJXOPT_CROP) {
            self.r.check_signs()?;
            let [x, y, width, height] =
                [self.r.x, self.r.y, self.r.w, self.r.h].map(|it| it as u32);
            (options.crop, options.extend) = (Some(Region { x, y, width, height }), true);
        }
        options.part_blocks = match (self.has(TJXOPT_PERFECT), self.has(TJXOPT_TRIM)) {
            (true, _) => PartBlocks::Refuse,
            (false, true) => PartBlocks::Trim,
            (false, false) => PartBlocks::Leave,
        };
        options.gray = self.has(TJXOPT_GRAY);
        options.progressive = self.has(TJXOPT_PROGRESSIVE) || settings.is_on(TJPARAM_PROGRESSIVE);
        options.optimize = self.has(TJXOPT_OPTIMIZE) || settings.is_on(TJPARAM_OPTIMIZE);
        options.arithmetic = self.has(TJXOPT_ARITHMETIC) || settings.is_on(TJPARAM_ARITHMETIC);
        options.restart_interval = settings[TJPARAM_RESTARTBLOCKS] as u16;
        options.restart_rows = settings[TJPARAM_RESTARTROWS] as u16;
        let keep =
            named(&KEEPS, settings[TJPARAM_SAVEMARKERS]).filter(|_| !self.has(TJXOPT_COPYNONE));
        options.keep = keep.unwrap_or(Keep::None);
        options.decoding = settings.decode_options();
        Ok(options)
    }

    /// The room for the result, without metadata, of a file of this size and subsampling.
    pub(super) fn room(&self, mut size: [c_int; 2], source: Option<Subsampling>) -> Result<usize> {
        size.rotate_left(self.swaps_sides().into());
        let subsampling = self.subsampling(source);
        if self.has(TJXOPT_CROP) {
            self.r.check_signs()?;
            self.check_corner(subsampling.ok_or(UNKNOWN_SUBSAMPLING)?)?;
            let outside = "The cropping region exceeds the destination image dimensions";
            let region = self.r.within(size).ok_or(Failure::Said(outside))?;
            size = [region.w, region.h];
        }
        jpeg_room(size, subsampling)
    }

    /// Has the client's filter see each row of blocks.
    ///
    /// # Safety
    /// The filter, if there is one, keeps to its rows and returns. `own` is the client's copy of
    /// this transform.
    unsafe fn filter(&self, own: *const Self, index: c_int, picture: &mut Coefficients) -> Result {
        let Some(filter) = self.customFilter else { return Ok(()) };
        for component in 0.. {
            let Some(info) = picture.components().nth(component) else { break };
            let [w, h] = [info.blocks_wide, info.blocks_high].map(|blocks| 8 * blocks as c_int);
            let mut spare = bytemuck::try_zeroed_vec(info.blocks_wide).or(Err(NO_MEMORY))?;
            // Clients count on the rows that fill the last row of MCUs too.
            for row in 0..info.blocks_high.next_multiple_of(info.sampling[1].into()) {
                let blocks = picture.row_mut(component, row).unwrap_or(&mut spare).as_mut_ptr();
                let (part, plane) = (
                    tjregion { x: 0, y: 8 * row as c_int, w, h: 8 },
                    tjregion { x: 0, y: 0, w, h },
                );
                // SAFETY: `blocks` has the `w` by 8 coefficients that `part` tells the filter of.
                if unsafe {
                    filter(blocks.cast(), part, plane, component as c_int, index, own.cast_mut())
                } == -1
                {
                    return Err(Failure::Said("Error in custom filter"));
                }
            }
        }
        Ok(())
    }
}

/// One result to be made.
struct Job {
    request: tjtransform,
    options: TransformOptions,
}

impl Instance {
    /// Finds every fault in `requests` that the header can show.
    fn plan(&mut self, file: &[u8], requests: &[tjtransform]) -> Result<Vec<Job>> {
        let mut jobs = Vec::new();
        jobs.try_reserve_exact(requests.len()).or(Err(NO_MEMORY))?;
        for &request in requests {
            jobs.push(Job { request, options: request.options(&self.settings)? });
        }
        let (header, settings) = (self.header(file, false)?, &self.settings);
        settings.check_pixels(&header)?;
        for Job { request, options } in &mut jobs {
            options.output_size(&header)?;
            if request.has(TJXOPT_CROP) {
                let unknown = "Could not determine subsampling level of destination image";
                let subsampling = request.subsampling(settings.subsampling_of(&header));
                request.check_corner(subsampling.ok_or(Failure::Said(unknown))?)?;
            }
            options.metadata = profile_segments(&self.profile)?;
        }
        Ok(jobs)
    }
}

/// Makes each job's file, and notes the first warning. No handle is held, so that a filter may use
/// its own.
///
/// # Safety
/// As for [`tjtransform::filter`], with `requests` as the client's array.
unsafe fn run(
    file: &[u8],
    jobs: &mut [Job],
    requests: *const tjtransform,
    warning: &mut Option<Warning>,
    mut deliver: impl FnMut(usize, &[u8]) -> Result,
) -> Result {
    if let [Job { request, options }] = jobs
        && request.customFilter.is_none()
        && !request.has(TJXOPT_NOOUTPUT)
    {
        let result = options.transform(file)?;
        *warning = result.warnings.first().copied();
        return deliver(0, &result.file);
    }
    let source = Coefficients::read(file, &jobs.first().ok_or(INVALID)?.options.decoding)?;
    *warning = source.warnings.first().copied();
    for (index, Job { request, options }) in jobs.iter_mut().enumerate() {
        let mut filtered = None;
        if request.customFilter.is_some() {
            let picture = filtered.insert(source.transformed(options)?);
            // SAFETY: the client's array has an entry for each job.
            unsafe { request.filter(requests.add(index), index as c_int, picture) }?;
            (options.turn, options.crop, options.gray) = Default::default();
        }
        if !request.has(TJXOPT_NOOUTPUT) {
            deliver(index, &filtered.as_ref().unwrap_or(&source).encode(options)?)?;
        }
    }
    Ok(())
}

/// After the header, the most bytes that the result of `transform` can take, with its ICC profile
/// but no other metadata. 0 on failure.
///
/// # Safety
/// The handle is live, and the pointer is valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tj3TransformBufSize(
    handle: tjhandle,
    transform: *const tjtransform,
) -> usize {
    // SAFETY: it is null or points at a transform.
    let transform = unsafe { transform.as_ref() };
    let work = |tj: &mut Instance| {
        tj.settings.expect(TJINIT_TRANSFORM)?;
        let transform = transform.ok_or(INVALID)?;
        let keeps = tj.settings.keeps_profiles() && !transform.has(TJXOPT_COPYNONE);
        let profile = if keeps { &tj.found_profile } else { &tj.profile };
        let size = [tj.settings[TJPARAM_JPEGWIDTH], tj.settings[TJPARAM_JPEGHEIGHT]];
        if size[0] < 0 {
            return Err(NO_HEADER);
        }
        transform
            .room(size, tj.settings.subsampling().ok())?
            .checked_add(profile.len())
            .ok_or(TOO_LARGE)
    };
    // SAFETY: the handle is live, and the work is the library's own.
    unsafe { enter(handle, "tj3TransformBufSize", work) }.unwrap_or(0)
}

/// Turns, flips or crops a file without loss. It makes `n` new files, one for each of `transforms`.
/// Each entry of `dstBufs` and `dstSizes` works as the buffer and the size of `tj3Compress8` do.
///
/// # Safety
/// The handle is live, and the pointers are valid. A filter returns, and does not destroy the handle.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tj3Transform(
    handle: tjhandle,
    jpegBuf: *const c_uchar,
    jpegSize: usize,
    n: c_int,
    dstBufs: *mut *mut c_uchar,
    dstSizes: *mut usize,
    transforms: *const tjtransform,
) -> c_int {
    const FUNCTION: &str = "tj3Transform";
    // SAFETY: the file is only read, and only during this call.
    let file = unsafe { memory::file(jpegBuf, jpegSize) };
    let plan = |tj: &mut Instance| {
        tj.settings.expect(TJINIT_TRANSFORM)?;
        require(n > 0 && !(dstBufs.is_null() || dstSizes.is_null() || transforms.is_null()))?;
        // SAFETY: the array is not null, so it has `n` entries. No filter runs while it is held.
        let jobs = tj.plan(file?, unsafe { slice::from_raw_parts(transforms, n as usize) })?;
        let fixed = tj.settings.is_on(TJPARAM_NOREALLOC);
        Ok((jobs, fixed, take(&mut tj.lent), tj.report.warning.take()))
    };
    // SAFETY: the handle is live, and planning calls no filter.
    let Some((mut jobs, fixed, mut lent, mut warning)) = (unsafe { enter(handle, FUNCTION, plan) })
    else {
        return -1;
    };
    let deliver = |index, file: &[u8]| {
        // SAFETY: both arrays have an entry for each job, and together those describe a buffer.
        let destination = unsafe { Destination::new(dstBufs.add(index), dstSizes.add(index)) };
        destination?.deliver(file, fixed, &mut lent)
    };
    // SAFETY: the jobs came from `transforms`, and no reference into the handle is alive.
    let outcome = caught(|| unsafe { run(file?, &mut jobs, transforms, &mut warning, deliver) });
    let close = |tj: &mut Instance| {
        (tj.lent, tj.report.warning) = (lent, warning);
        outcome
    };
    // SAFETY: no filter has destroyed the handle, and none is running.
    unsafe { call(handle, FUNCTION, close) }
}
