//! From QuantTables, QFactor and HuffTables to the tables of a stream (sections 16 and 17).

use super::defaults::*;
use super::error::{Error, require};
use super::parameters::EncodeParameters;
use crate::dsp::ZIGZAG;
use crate::jpeg::frame::Component;
use crate::jpeg::tables::{AC, DC, HuffmanSpec, QuantTable, Tables};

/// Baseline JPEG has no more Huffman tables of each class; Relax does.
const MAX_BASELINE_TABLES: u8 = 2;

/// Fills in the table numbers of `components`. Equal tables share a number.
pub(super) fn assign(
    parameters: &EncodeParameters,
    components: &mut [Component],
) -> Result<Tables, Error> {
    let colors = components.len();
    for (key, given, needed) in [
        ("QuantTables", parameters.quant_tables.len(), colors),
        ("HuffTables", parameters.huff_tables.len(), 2 * colors),
    ] {
        let rule = format_args!("{colors} colours need {needed}");
        require(given == 0 || given >= needed, key, format_args!("{given} tables long"), rule)?;
    }

    let mut tables = Tables::default();
    for (color, component) in components.iter_mut().enumerate() {
        component.quant_table = share(&mut tables.quant, quant_table(parameters, color)?);
        [component.dc_table, component.ac_table] = [
            share(&mut tables.huffman[DC], huffman_table(parameters, color, DC)?),
            share(&mut tables.huffman[AC], huffman_table(parameters, color, AC)?),
        ];
    }
    for (class, name) in tables.huffman.iter().zip(["DC", "AC"]) {
        let count = class.iter().flatten().count();
        let allowed = parameters.relax || count <= MAX_BASELINE_TABLES.into();
        let value = format_args!("{count} different {name} tables");
        require(allowed, "HuffTables", value, "more than 2 need Relax")?;
    }
    Ok(tables)
}

/// The number of the slot that holds `table`, or of the first free one, which then does.
fn share<T: PartialEq>(slots: &mut [Option<T>; 4], table: T) -> u8 {
    let number =
        slots.iter().take_while(|slot| slot.as_ref().is_some_and(|it| *it != table)).count();
    slots[number] = Some(table);
    number as u8
}

fn is_downsampled(parameters: &EncodeParameters, color: usize) -> bool {
    let own = [parameters.h_samples[color], parameters.v_samples[color]];
    parameters.sampling().any(|other| own[0] < other[0].into() || own[1] < other[1].into())
}

fn is_chrominance(parameters: &EncodeParameters, color: usize) -> bool {
    match parameters.is_transformed() {
        true => matches!(color, 1 | 2),
        false => is_downsampled(parameters, color),
    }
}

fn quant_table(parameters: &EncodeParameters, color: usize) -> Result<QuantTable, Error> {
    let downsampling = (0..parameters.colors as usize).any(|it| is_downsampled(parameters, it));
    let default = match (is_chrominance(parameters, color), downsampling) {
        (false, _) => LUMINANCE,
        (true, false) => CHROMINANCE,
        (true, true) => DOWNSAMPLED_CHROMINANCE,
    };
    let entries = parameters.quant_tables.get(color).copied().unwrap_or(default.map(f64::from));
    let mut table = [0; 64];
    for (index, (entry, place)) in entries.into_iter().zip(ZIGZAG).enumerate() {
        let value = format_args!("{entry} at entry {index} of table {color}");
        require(entry.is_finite() && entry >= 0.0, "QuantTables", value, "it must be 0 or more")?;
        table[usize::from(place)] = (entry * parameters.q_factor).round().clamp(1.0, 255.0) as u16;
    }
    Ok(table)
}

fn huffman_table(
    parameters: &EncodeParameters,
    color: usize,
    class: usize,
) -> Result<HuffmanSpec, Error> {
    let defaults = if parameters.q_factor < 0.25 { FINE_CODES } else { COARSE_CODES };
    let default = defaults[usize::from(is_chrominance(parameters, color))][class];
    let index = 2 * color + class;
    let bytes = parameters.huff_tables.get(index).map_or(default, Vec::as_slice);
    let check = |holds, value: std::fmt::Arguments, rule: std::fmt::Arguments| {
        require(holds, "HuffTables", format_args!("{value} in table {index}"), rule)
    };

    let (counts, symbols) = bytes.split_first_chunk().unwrap_or((&[0; 16], &[]));
    let (found, most) = (symbols.len(), if class == DC { 12 } else { 162 });
    let counted: usize = counts.iter().map(|&count| usize::from(count)).sum();
    let size = bytes.len();
    let length = format_args!("{size} bytes long");
    check(
        (1..=most).contains(&found),
        length,
        format_args!("it needs 16 counts and 1 to {most} symbols"),
    )?;
    check(
        found == counted,
        length,
        format_args!("its counts add up to {counted} symbols, not {found}"),
    )?;
    for (place, &symbol) in symbols.iter().enumerate() {
        let value = format_args!("{symbol:#04x}");
        let (exists, rule) = match class {
            DC => (symbol <= 11, "a DC symbol must be from 0 to 11"),
            _ => (
                matches!(symbol, 0 | 0xF0) || (1..=10).contains(&(symbol & 15)),
                "an AC symbol must be 0x00 or 0xf0, or end in 1 to 10",
            ),
        };
        check(exists, value, format_args!("{rule}"))?;
        check(!symbols[..place].contains(&symbol), value, format_args!("it may stand only once"))?;
    }
    let table = HuffmanSpec::from_parts(*counts, symbols);
    let rule = format_args!("those counts are more codes than there is room for");
    check(table.check(u8::MAX).is_ok(), format_args!("{counts:?}"), rule)?;
    Ok(table)
}
