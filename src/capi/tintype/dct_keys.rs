//! From a key and a number to a field of a filter's parameters.

use std::ffi::c_int;

use super::enums::*;
use super::failure::{Failure, Result};
use crate::dct_filter::{DecodeParameters, EncodeParameters, Upsampling};

fn whole(key: &'static str, value: f64, most: u32, rule: &'static str) -> Result<u32> {
    let fits = value.fract() == 0.0 && (0.0..=most.into()).contains(&value);
    if fits { Ok(value as u32) } else { Err(Failure::Number(key, value, rule)) }
}

/// The filter checks the range, when it has every key.
fn count(key: &'static str, value: f64) -> Result<u32> {
    whole(key, value, u32::MAX, "it must be a whole number, and not negative")
}

/// HSamples or VSamples. A colour that `given` does not reach gets 1.
pub(super) fn factors(key: &'static str, given: &[c_int]) -> Result<[u32; 4]> {
    let mut factors = [1; 4];
    for (factor, &value) in factors.iter_mut().zip(given) {
        *factor = count(key, value.into())?;
    }
    Ok(factors)
}

fn flag(key: &'static str, value: f64) -> Result<bool> {
    Ok(whole(key, value, 1, "it must be 0 or 1")? == 1)
}

fn color_transform(value: f64) -> Result<Option<bool>> {
    (value != -1.0).then(|| flag("ColorTransform", value)).transpose()
}

pub(super) fn set_for_encoding(
    to: &mut EncodeParameters,
    key: tintype_dct_key,
    value: f64,
) -> Result<()> {
    match key {
        TINTYPE_DCT_COLUMNS => to.columns = count("Columns", value)?,
        TINTYPE_DCT_ROWS => to.rows = count("Rows", value)?,
        TINTYPE_DCT_COLORS => to.colors = count("Colors", value)?,
        TINTYPE_DCT_QFACTOR => to.q_factor = value,
        TINTYPE_DCT_COLOR_TRANSFORM => to.color_transform = color_transform(value)?,
        TINTYPE_DCT_BLEND => {
            to.blend = whole("Blend", value, 65535, "it must be from 0 to 65535")? > 0
        }
        TINTYPE_DCT_RESYNC => to.resync = count("Resync", value)?,
        TINTYPE_DCT_NO_MARKER => to.no_marker = flag("NoMarker", value)?,
        TINTYPE_DCT_PICKY => to.picky = flag("Picky", value)?,
        TINTYPE_DCT_RELAX => to.relax = flag("Relax", value)?,
        TINTYPE_DCT_PRESET => to.apply_preset(count("the preset", value)?)?,
        TINTYPE_DCT_PROGRESSIVE => to.progressive = flag("Progressive", value)?,
        TINTYPE_DCT_OPTIMIZE => to.optimize = flag("Optimize", value)?,
        _ => return Err(Failure::Argument("key", key.into(), "DCTEncode has no such key")),
    }
    Ok(())
}

pub(super) fn set_for_decoding(
    to: &mut DecodeParameters,
    key: tintype_dct_key,
    value: f64,
) -> Result<()> {
    match key {
        TINTYPE_DCT_ROWS => to.rows = Some(count("Rows", value)?).filter(|&rows| rows > 0),
        TINTYPE_DCT_COLOR_TRANSFORM => to.color_transform = color_transform(value)?,
        TINTYPE_DCT_PICKY => to.picky = flag("Picky", value)?,
        TINTYPE_DCT_RELAX => to.relax = flag("Relax", value)?,
        TINTYPE_DCT_SALVAGE => to.salvage = flag("Salvage", value)?,
        TINTYPE_DCT_SMOOTH => {
            to.upsampling =
                if flag("Smooth", value)? { Upsampling::Smooth } else { Upsampling::Adobe };
        }
        _ => return Err(Failure::Argument("key", key.into(), "DCTDecode has no such key")),
    }
    Ok(())
}
