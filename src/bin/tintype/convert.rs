//! `tintype convert`.

use crate::arguments::Convert;
use crate::failure::Result;
use crate::files::{self, Output};
use crate::formats::{self, Format, jxr};
use crate::job::Job;
use crate::picture::{Model, Picture};

pub fn run(options: &Convert, job: &Job) -> Result<()> {
    let paths = &options.files;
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
    let direct = jxr::convert_directly(&file, format, options, job);
    if let Some(file) = direct.map_err(|it| it.in_file(&paths.input))? {
        return output.write(&file);
    }
    let mut picture = formats::read(file, options, job).map_err(|it| it.in_file(&paths.input))?;
    if options.srgb {
        convert_to_srgb(&mut picture, job)?;
    }
    job.begin("Encoding", 0);
    let file = format.write(picture, options, job).map_err(|it| it.in_file(&paths.output))?;
    job.begin("Writing", 0);
    output.write(&file)
}

fn convert_to_srgb(picture: &mut Picture, job: &Job) -> Result<()> {
    let Some(calibration) = picture.metadata.calibration.take() else {
        job.warn("--srgb does nothing: the input is not a TIFF with calibrated RGB");
        return Ok(());
    };
    picture.metadata.icc = None;
    let white = f64::from(calibration.max_code());
    picture.map_colors(Model::Rgb, job, |pixel, out| {
        let srgb = calibration.to_srgb([0, 1, 2].map(|c| f64::from(pixel[c]) * white));
        out.copy_from_slice(&srgb.map(|share| share as f32));
    })
}
