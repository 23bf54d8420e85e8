//! `tintype thumbnail`.

use tintype::jpeg::jfif::Form;

use crate::arguments::Thumbnail;
use crate::failure::{Result, bail};
use crate::files::{self, Output};
use crate::formats::{self, Format, jpeg};
use crate::job::Job;
use crate::picture::{Model, Picture, Samples};

pub fn run(options: &Thumbnail, job: &Job) -> Result<()> {
    let paths = &options.files;
    let format = Format::from_extension(&paths.output)?;
    let output = Output::new(&paths.output, paths.force)?;
    let file = files::read(&paths.input, job)?;
    output
        .write(&extract(&file, options.index, format, job).map_err(|it| it.in_file(&paths.input))?)
}

fn extract(file: &[u8], index: usize, format: Format, job: &Job) -> Result<Vec<u8>> {
    let embedded = jpeg::embedded(file, job)?;
    let thumbnails = jpeg::thumbnails(file, &embedded)?;
    let thumbnail = match thumbnails.get(index) {
        Some((_, thumbnail)) => thumbnail,
        None if thumbnails.is_empty() => bail!("the file has no thumbnail that can be read"),
        None => bail!("--index is {index}, but the thumbnails end at {}", thumbnails.len() - 1),
    };
    let [width, height] = thumbnail.size().map(u32::from);
    let picture = match thumbnail.to_rgb()? {
        Some(rgb) => Picture::new(width, height, Model::Rgb, Samples::Bytes(rgb)),
        None => jpeg::read(thumbnail.data(), &jpeg::Options::default(), job)?,
    };
    match (thumbnail.form(), format) {
        (Form::ExtensionJpeg, Format::Jpeg) => Ok(thumbnail.data().to_vec()),
        _ => format.write(picture, &formats::Options::default(), job),
    }
}
