//! Writing marker segments (T.81 Annex B), in libjpeg's order and grouping.

use super::plan::Plan;
use super::sink::Sink;
use crate::dsp::ZIGZAG;
use crate::jpeg::frame::{JfifFields, MAX_COMPONENTS};
use crate::jpeg::marker::*;
use crate::jpeg::script::ScanSpec;
use crate::jpeg::tables::{AC, DC, Tables};
use crate::jpeg::{ColorSpace, Error, Process};

/// The tables that the reader already has, and that are therefore left out.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sent {
    pub(crate) quant: [bool; 4],
    /// By class, then by number.
    pub(crate) huffman: [[bool; 4]; 2],
}

#[derive(Default)]
pub(crate) struct HeaderWriter {
    pub(crate) sent: Sent,
    /// The frame would have been baseline, but for a quantisation step above 255.
    pub(crate) too_coarse_for_baseline: bool,
    restart_interval: u32,
}

pub(crate) fn jfif(out: &mut Sink, fields: JfifFields) {
    let [across, down] = fields.density.map(u16::to_be_bytes);
    out.segment(APP0, &[b"JFIF\0", &fields.version, &[fields.unit], &across, &down, &[0, 0]]);
}

/// Adobe's segment as libjpeg writes it.
pub(crate) fn adobe(out: &mut Sink, space: ColorSpace) {
    adobe_with_flags(out, space, 0);
}

/// Adobe's segment, with the flags that a decoder may ignore (Technical Note 5116, section 18).
/// The note has version 101, but some decoders refuse any but 100.
pub(crate) fn adobe_with_flags(out: &mut Sink, space: ColorSpace, flags: u16) {
    let transform = match space {
        ColorSpace::YCbCr => 1,
        ColorSpace::Ycck => 2,
        _ => 0,
    };
    let words = [100, flags, 0].map(u16::to_be_bytes);
    out.segment(APP14, &[b"Adobe", words.as_flattened(), &[transform]]);
}

impl HeaderWriter {
    /// True if the table needs 16 bits a step.
    fn quant_table(&mut self, out: &mut Sink, tables: &Tables, number: u8) -> Result<bool, Error> {
        let table = tables.quant(number)?;
        let wide = table.iter().fold(0, |bits, &step| bits | step) > 255;
        if !std::mem::replace(&mut self.sent.quant[usize::from(number)], true) {
            let steps = ZIGZAG.map(|index| table[usize::from(index)]);
            match wide {
                true => out
                    .segment(DQT, &[&[0x10 | number], steps.map(u16::to_be_bytes).as_flattened()]),
                false => out.segment(DQT, &[&[number], &steps.map(|step| step as u8)]),
            }
        }
        Ok(wide)
    }

    fn huffman_table(
        &mut self,
        out: &mut Sink,
        tables: &Tables,
        class: usize,
        number: u8,
    ) -> Result<(), Error> {
        let table = tables.huffman(class, number)?;
        if !std::mem::replace(&mut self.sent.huffman[class][usize::from(number)], true) {
            out.segment(DHT, &[&[(class as u8) << 4 | number], &table.counts, table.used()]);
        }
        Ok(())
    }

    /// A stream of the tables alone (B.5).
    #[cfg(feature = "capi")]
    pub(crate) fn tables_only(
        &mut self,
        out: &mut Sink,
        tables: &Tables,
        with_huffman: bool,
    ) -> Result<(), Error> {
        out.marker(SOI);
        for number in (0..4).filter(|&number| tables.quant(number).is_ok()) {
            self.quant_table(out, tables, number)?;
        }
        for (class, number) in (0..4).flat_map(|number| [(DC, number), (AC, number)]) {
            if with_huffman && tables.huffman(class, number).is_ok() {
                self.huffman_table(out, tables, class, number)?;
            }
        }
        out.marker(EOI);
        Ok(out.status()?)
    }

    pub(super) fn frame(&mut self, out: &mut Sink, plan: &Plan) -> Result<(), Error> {
        let frame = &plan.frame;
        let mut wide_steps = false;
        let mut fields = [[0; 3]; MAX_COMPONENTS];
        for (fields, component) in fields.iter_mut().zip(frame.components()) {
            if !frame.is_lossless() {
                wide_steps |= self.quant_table(out, &plan.tables, component.quant_table)?;
            }
            *fields = [component.id, component.across << 4 | component.down, component.quant_table];
        }
        let few_tables = frame
            .components()
            .iter()
            .all(|component| component.dc_table.max(component.ac_table) <= 1);
        let marker = match frame.process {
            Process::Sequential if frame.precision == 8 && few_tables && !frame.arithmetic => {
                self.too_coarse_for_baseline = wide_steps;
                if wide_steps || frame.large_mcus { SOF1 } else { SOF0 }
            }
            Process::Sequential => SOF1,
            Process::Progressive => SOF2,
            Process::Lossless => SOF3,
        };
        let [height, width] = [frame.height, frame.width].map(|side| (side as u16).to_be_bytes());
        let fields = &fields[..frame.component_count];
        let parts: [&[u8]; 5] =
            [&[frame.precision], &height, &width, &[fields.len() as u8], fields.as_flattened()];
        out.segment(if frame.arithmetic { marker + (SOF9 - SOF1) } else { marker }, &parts);
        Ok(())
    }

    pub(super) fn scan(
        &mut self,
        out: &mut Sink,
        plan: &Plan,
        scan: &ScanSpec,
        restart_interval: u32,
    ) -> Result<(), Error> {
        if plan.frame.arithmetic {
            conditioning(out, plan, scan);
        } else {
            for (class, number) in plan.tables_of(scan) {
                self.huffman_table(out, &plan.tables, class, number)?;
            }
        }
        if std::mem::replace(&mut self.restart_interval, restart_interval) != restart_interval {
            out.segment(DRI, &[&(restart_interval as u16).to_be_bytes()]);
        }
        let (band, uses) =
            (scan.band, |class| [scan.band.has_dc_differences(), scan.band.has_ac()][class]);
        let fields = scan.components.map(|index| {
            let component = plan.frame.slots[usize::from(index) % MAX_COMPONENTS];
            [
                component.id,
                (component.dc_table * u8::from(uses(DC))) << 4
                    | (component.ac_table * u8::from(uses(AC))),
            ]
        });
        let parameters = [band.start, band.end, band.high_bit << 4 | band.low_bit];
        out.segment(
            SOS,
            &[
                &[scan.component_count],
                fields[..scan.component_count.into()].as_flattened(),
                &parameters,
            ],
        );
        Ok(())
    }
}

fn conditioning(out: &mut Sink, plan: &Plan, scan: &ScanSpec) {
    let values = &plan.tables.conditioning;
    let used = |table: &(usize, u8)| plan.tables_of(scan).any(|used| used == *table);
    let (mut entries, mut count) = ([[0; 2]; 8], 0);
    for (class, number) in (0..16).flat_map(|number| [(DC, number), (AC, number)]).filter(used) {
        let index = usize::from(number);
        let value = if class == AC {
            values.split[index]
        } else {
            values.lower[index].wrapping_add(values.upper[index] << 4)
        };
        entries[count] = [(class as u8) << 4 | number, value];
        count += 1;
    }
    if count > 0 {
        out.segment(DAC, &[entries[..count].as_flattened()]);
    }
}
