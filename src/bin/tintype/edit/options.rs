//! The options of `tintype edit`.

use std::num::NonZero;
use std::path::PathBuf;

use clap::{ArgGroup, Args, ValueEnum};
use tintype::Region;
use tintype::jpeg::Orientation;
use tintype::jpeg::photo::EditOptions;

#[derive(Args)]
#[command(group(ArgGroup::new("place").required(true).args(["output", "out_dir", "in_place"])))]
pub struct Options {
    /// JPEG files; - is standard input
    #[arg(value_name = "IN", required = true)]
    pub inputs: Vec<PathBuf>,
    /// Write the result to this file; for one input only
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// Write each result into this folder, under its own name
    #[arg(long, value_name = "DIR")]
    pub out_dir: Option<PathBuf>,
    /// Replace each input
    #[arg(long)]
    pub in_place: bool,
    /// Overwrite outputs that exist
    #[arg(short, long)]
    pub force: bool,
    /// First turn the pixels upright, as the camera's orientation tag says
    #[arg(long, help_heading = "Edits")]
    auto_orient: bool,
    /// Turn it clockwise
    #[arg(long, help_heading = "Edits", value_name = "90|180|270", value_parser = rotation, allow_negative_numbers = true)]
    rotate: Option<Orientation>,
    /// Mirror it, after turning
    #[arg(
        long,
        help_heading = "Edits",
        value_name = "horizontal|vertical",
        hide_possible_values = true
    )]
    flip: Option<Flip>,
    /// Keep this part of the turned picture
    #[arg(long, help_heading = "Edits", value_name = "WxH+X+Y", value_parser = region)]
    crop: Option<Region>,
    /// Allow a few pixels to be cut off an edge, where it cannot otherwise be turned without
    /// loss
    #[arg(long, help_heading = "Edits")]
    trim: bool,
    /// Make the file smaller, with Huffman tables made for the picture
    #[arg(long, help_heading = "Edits")]
    optimize: bool,
    /// Write a progressive file, which is usually smaller still
    #[arg(long, help_heading = "Edits")]
    progressive: bool,
    /// Remove where the picture was taken (gps), all metadata that does not affect its look (all),
    /// or a motion photo's video
    #[arg(
        long,
        help_heading = "Edits",
        value_name = "gps|all|video",
        value_delimiter = ',',
        hide_possible_values = true,
        ignore_case = true
    )]
    strip: Vec<Strip>,
    /// Edit what there is of a damaged picture
    #[arg(long, help_heading = "Edits")]
    salvage: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Flip {
    #[value(alias = "h")]
    Horizontal,
    #[value(alias = "v")]
    Vertical,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Strip {
    Gps,
    All,
    Video,
}

impl Options {
    pub fn edits(&self) -> EditOptions {
        let flip = match self.flip {
            Some(Flip::Horizontal) => Orientation::FlipHorizontal,
            Some(Flip::Vertical) => Orientation::FlipVertical,
            None => Orientation::Upright,
        };
        let mut edits = EditOptions::default();
        (edits.auto_orient, edits.turn) =
            (self.auto_orient, self.rotate.unwrap_or_default().then(flip));
        (edits.crop, edits.trim, edits.salvage) = (self.crop, self.trim, self.salvage);
        (edits.optimize, edits.progressive) = (self.optimize, self.progressive.then_some(true));
        [edits.strip_position, edits.strip_metadata, edits.strip_video] =
            [Strip::Gps, Strip::All, Strip::Video].map(|it| self.strip.contains(&it));
        edits
    }
}

fn rotation(text: &str) -> Result<Orientation, &'static str> {
    match text.parse::<i32>().map(|degrees| degrees.rem_euclid(360)) {
        Ok(0) => Ok(Orientation::Upright),
        Ok(90) => Ok(Orientation::Rotate90),
        Ok(180) => Ok(Orientation::Rotate180),
        Ok(270) => Ok(Orientation::Rotate270),
        _ => Err("only 90, 180 and 270 degrees can be turned without loss"),
    }
}

/// As in jpegtran, either the size or the corner may be left out.
fn region(text: &str) -> Result<Region, &'static str> {
    let parse = || {
        let (size, corner) = text.split_once('+').unwrap_or((text, "0+0"));
        let [width, height] = match size {
            "" if !text.is_empty() => [0, 0],
            _ => {
                let (width, height) = size.split_once(['x', 'X'])?;
                [
                    width.parse::<NonZero<u32>>().ok()?.get(),
                    height.parse::<NonZero<u32>>().ok()?.get(),
                ]
            }
        };
        let (x, y) = corner.split_once('+')?;
        Some(Region { x: x.parse().ok()?, y: y.parse().ok()?, width, height })
    };
    parse().ok_or("expected a size and a corner, such as 640x480+16+32")
}
