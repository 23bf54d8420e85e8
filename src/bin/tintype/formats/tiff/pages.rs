//! Choosing among the images of a file.

use super::directory::{Container, Directory};
use super::tags::{NEW_SUBFILE_TYPE, PHOTOSHOP_LAYERS};
use crate::failure::{Failure, Result, bail};
use crate::job::Job;

/// The bits of NewSubfileType that mark a smaller copy of another image, or its mask.
const NOT_A_PAGE: u64 = 0b101;

/// Page `wanted`, counted from 1; or else the first, with a notice of any others.
pub fn select<'a>(file: Container<'a>, wanted: Option<u32>, job: &Job) -> Result<Directory<'a>> {
    let Some(first) = file.first_directory() else {
        bail!("the file is cut short: its TIFF directory is missing");
    };
    let is_page = |it: &Directory| it.integer(NEW_SUBFILE_TYPE).unwrap_or(0) & NOT_A_PAGE == 0;
    let pages = || file.directories().filter(is_page);
    let (count, index) = (pages().count(), wanted.map_or(0, |page| page as usize - 1));
    if index >= count.max(1) {
        let (page, last) = (index + 1, count.max(1));
        return Err(Failure::usage(format_args!("--page is {page}, but the pages end at {last}")));
    } else if count == 0 {
        job.warn("only a reduced preview is read, as from a camera's raw file");
    } else if count > 1 && wanted.is_none() {
        job.warn(format_args!("only the first of {count} pages is read; --page picks another"));
    }
    let page = pages().nth(index).unwrap_or(first);
    if page.has(PHOTOSHOP_LAYERS) {
        job.warn("Photoshop's layers are left out: only the merged picture is read");
    }
    Ok(page)
}
