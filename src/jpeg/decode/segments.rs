//! The segments that decoding depends on (T.81 B.2). Faults are found in libjpeg's order.

use super::conduct::Conduct;
use super::flow::{Notice, Notices, Step};
use super::header::Header;
use super::item::Item;
use crate::dsp::ZIGZAG;
use crate::jpeg::frame::{Component, Frame};
use crate::jpeg::marker::{DHT, DQT, DRI, SOF2, SOF3, SOF9, SOS};
use crate::jpeg::script::{Band, MAX_SCAN_COMPONENTS};
use crate::jpeg::tables::{HuffmanSpec, Tables};
use crate::jpeg::{Error, Process};

fn word(bytes: &[u8], at: usize) -> u16 {
    u16::from_be_bytes([bytes[at], bytes[at + 1]])
}

fn expect_length(marker: u8, length: u16, right: bool) -> Result<(), Error> {
    if right { Ok(()) } else { Err(Error::SegmentLength { marker, length: length.into() }) }
}

/// Whether a segment of that length is right for fields that take `needed` bytes.
fn holds(length: u16, needed: usize, conduct: Conduct) -> bool {
    usize::from(length) == needed || conduct.skips_padding && usize::from(length) > needed
}

pub(super) fn frame_header(
    marker: u8,
    item: &mut Item,
    input: &mut &[u8],
    frame: &mut Frame,
    conduct: Conduct,
    notices: &mut Notices,
) -> Step {
    let fixed: [u8; 8] = item.array(input)?;
    let (length, count) = (word(&fixed, 0), usize::from(fixed[7]));
    if item.announce() {
        let process = match marker & !8 {
            SOF2 => Process::Progressive,
            SOF3 => Process::Lossless,
            _ => Process::Sequential,
        };
        let (height, width) = (word(&fixed, 3).into(), word(&fixed, 5).into());
        let arithmetic = marker >= SOF9;
        *frame = Frame {
            process,
            arithmetic,
            precision: fixed[2],
            width,
            height,
            component_count: count,
            ..Frame::default()
        };
        notices.push(Notice::FrameSize { marker });
        notices.flush()?;
    }
    if frame.width == 0 || frame.height == 0 && conduct.needs_height || count == 0 {
        return Err(Error::EmptyImage {
            width: frame.width,
            height: frame.height,
            components: count,
        }
        .into());
    }
    expect_length(marker, length, holds(length, 8 + 3 * count, conduct))?;
    let fields = item.need(input, 8 + 3 * count)?[8..].as_chunks().0;
    for (component, &[id, sampling, quant_table]) in frame.slots.iter_mut().zip(fields) {
        *component = Component {
            id,
            across: sampling >> 4,
            down: sampling & 15,
            quant_table,
            ..Component::default()
        };
    }
    item.pad_to(input, length.into())?;
    notices.push(Notice::FrameComponents);
    Ok(())
}

pub(super) fn scan_header(
    item: &mut Item,
    input: &mut &[u8],
    header: &mut Header,
    conduct: Conduct,
    notices: &mut Notices,
) -> Step {
    let fixed: [u8; 3] = item.array(input)?;
    let (length, count) = (word(&fixed, 0), usize::from(fixed[2]));
    if item.announce() {
        notices.push(Notice::ScanStart { components: fixed[2] });
        header.scan.component_count = 0;
    }
    expect_length(
        SOS,
        length,
        holds(length, 6 + 2 * count, conduct) && (1..=MAX_SCAN_COMPONENTS).contains(&count),
    )?;
    let (frame, scan) = (&mut header.frame, &mut header.scan);
    for place in scan.component_count.into()..count {
        let [id, tables] = word(item.need(input, 5 + 2 * place)?, 3 + 2 * place).to_be_bytes();
        // Some writers give every component the same identifier, so the search starts at `place`.
        let found = (place..frame.components().len()).find(|&index| frame.slots[index].id == id);
        let index = found
            .filter(|index| scan.members().all(|other| other != *index))
            .ok_or(Error::ComponentId(id))?;
        (frame.slots[index].dc_table, frame.slots[index].ac_table) = (tables >> 4, tables & 15);
        scan.components[place] = index as u8;
        scan.component_count += 1;
        notices.push(Notice::ScanComponent { index: index as u8 });
    }
    let last = &item.need(input, 6 + 2 * count)?[3 + 2 * count..];
    scan.band = Band::new(last[0], last[1], last[2] >> 4, last[2] & 15);
    item.pad_to(input, length.into())?;
    notices.push(Notice::ScanHeader);
    Ok(())
}

pub(super) fn restart_interval(item: &mut Item, input: &mut &[u8], conduct: Conduct) -> Step<u16> {
    let length = word(item.need(input, 2)?, 0);
    expect_length(DRI, length, holds(length, 4, conduct))?;
    let interval = word(item.need(input, 4)?, 2);
    item.pad_to(input, length.into()).map(|()| interval)
}

/// A DQT, DHT or DAC segment.
pub(super) fn tables(
    marker: u8,
    item: &mut Item,
    input: &mut &[u8],
    tables: &mut Tables,
    conduct: Conduct,
    notices: &mut Notices,
) -> Step {
    if item.remaining.is_none() {
        item.segment_length = u16::from_be_bytes(item.array(input)?);
        item.remaining = Some(item.segment_length.into());
        item.next();
    }
    let too_short_for_a_table = if marker == DHT { 16 } else { 0 };
    while let Some(remaining @ 1..) = item.remaining {
        let follows_a_table = remaining + 2 < item.segment_length.into();
        if conduct.skips_padding
            && follows_a_table
            && !has_table(marker, item, input, remaining as usize)?
        {
            return item.pad_to(input, remaining as usize);
        } else if remaining <= too_short_for_a_table {
            break;
        }
        notices.flush()?;
        match marker {
            DQT => quant_table(item, input, tables, notices)?,
            DHT => huffman_table(item, input, remaining as usize - 17, tables, notices)?,
            _ => conditioning(item, input, tables, notices)?,
        }
        item.next();
    }
    Ok(expect_length(marker, item.segment_length, item.remaining == Some(0))?)
}

/// Whether the next `room` bytes of a segment start with a table, and so are not padding.
fn has_table(marker: u8, item: &mut Item, input: &mut &[u8], room: usize) -> Step<bool> {
    let [selector] = item.array(input)?;
    // The bytes that tell the table's length. Zeros there are no table.
    let head = match marker {
        DQT if selector < 16 => 65,
        DQT => 129,
        DHT => 17,
        _ => return Ok(room >= 2 && selector < 32),
    };
    if selector & !0x13 != 0 || head > room {
        return Ok(false);
    }
    let sum: usize = item.need(input, head)?[1..].iter().map(|&byte| usize::from(byte)).sum();
    Ok(sum > 0 && (marker == DQT || head + sum <= room))
}

fn quant_table(
    item: &mut Item,
    input: &mut &[u8],
    tables: &mut Tables,
    notices: &mut Notices,
) -> Step {
    let [selector] = item.array(input)?;
    if item.announce() {
        notices.push(Notice::QuantStart(selector));
    }
    let (number, wide) = (selector & 15, selector >> 4 != 0);
    let slot = tables.quant.get_mut(usize::from(number)).ok_or(Error::QuantTableNumber(number))?;
    let steps = &item.need(input, if wide { 129 } else { 65 })?[1..];
    let table = slot.insert([0; 64]);
    if wide {
        ZIGZAG
            .iter()
            .zip(steps.as_chunks().0)
            .for_each(|(&index, &step)| table[usize::from(index)] = u16::from_be_bytes(step));
    } else {
        ZIGZAG
            .iter()
            .zip(steps)
            .for_each(|(&index, &step)| table[usize::from(index)] = step.into());
    }
    notices.push(Notice::QuantTable(number));
    Ok(())
}

fn huffman_table(
    item: &mut Item,
    input: &mut &[u8],
    room: usize,
    tables: &mut Tables,
    notices: &mut Notices,
) -> Step {
    let [selector, counts @ ..] = item.array::<17>(input)?;
    if item.announce() {
        notices.push(Notice::HuffmanStart { selector, counts });
    }
    let mut total = 0;
    for (length, count) in (1..).zip(counts) {
        total += usize::from(count);
        if total > room.min(256) {
            return Err(Error::HuffmanCounts(length).into());
        }
    }
    let symbols = &item.need(input, 17 + total)?[17..];
    let (class, number) = (selector >> 4 & 1, selector & !0x10);
    let slot = tables.huffman[usize::from(class)].get_mut(usize::from(number));
    *slot.ok_or(Error::HuffmanTableNumber(number))? =
        Some(HuffmanSpec::from_parts(counts, symbols));
    notices.push(Notice::HuffmanTable { class, number });
    Ok(())
}

fn conditioning(
    item: &mut Item,
    input: &mut &[u8],
    tables: &mut Tables,
    notices: &mut Notices,
) -> Step {
    let [selector, value] = item.array(input)?;
    notices.push(Notice::Conditioning { selector, value });
    let (number, conditioning) = (usize::from(selector & 15), &mut tables.conditioning);
    match selector >> 4 {
        0 if value & 15 > value >> 4 => return Err(Error::ConditioningValue(value).into()),
        0 => (conditioning.lower[number], conditioning.upper[number]) = (value & 15, value >> 4),
        1 => conditioning.split[number] = value,
        _ => return Err(Error::ConditioningNumber(selector).into()),
    }
    Ok(())
}
