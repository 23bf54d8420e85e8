//! `tintype convert`.

use crate::arguments::Convert;
use crate::failure::Result;
use crate::files::{self, Output};
use crate::formats::{self, Format};
use crate::job::Job;

pub fn run(options: &Convert, job: &Job) -> Result<()> {
    let (paths, options) = (&options.files, &options.formats);
    let format = Format::from_extension(&paths.output)?;
    if format != Format::Jpeg {
        options.jpeg.check_unused()?;
    }
    let output = Output::new(&paths.output, paths.force)?;

    if options.quality.is_some()
        && matches!(format, Format::Png | Format::Tiff | Format::Pnm(_) | Format::Pam | Format::Raw)
    {
        job.warn("--quality does nothing: the output's format is lossless");
    }
    job.begin("Reading", 0);
    let file = files::read(&paths.input, job)?;
    let file = formats::convert(file, [&paths.input, &paths.output], format, options, job)?;
    job.begin("Writing", 0);
    output.write(&file)
}
