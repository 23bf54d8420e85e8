//! Workers that decode the AC scans of a progressive image before the serial decoder gets to them.
//!
//! Each component's scans form a relay, and the relays run side by side. The caller's thread still
//! reads every header, and decodes the DC scans. It takes a worker's result only for a whole scan
//! without fault, from the very same header and bytes. Otherwise that relay ends, and the serial
//! decoder goes on from blocks that are just as it would have left them.

mod leg;

use std::collections::VecDeque;

use bytemuck::cast_slice_mut;

use leg::Leg;

use super::source::Source;
use super::window::within_page;
use crate::buffer::{self, Boxed};
use crate::jpeg::Process;
use crate::jpeg::decode::conduct::Conduct;
use crate::jpeg::decode::header::Header;
use crate::jpeg::decode::markers::{Landmark, MarkerReader};
use crate::jpeg::decode::store::Row;
use crate::jpeg::decode::stream::Stream;
use crate::jpeg::layout::{Layout, ScanOrder};
use crate::workers::{self, Crew, Task};

/// Less than this does not repay waking a worker.
const LEAST_BLOCKS: usize = 8192;
const LEAST_BYTES: usize = 16 << 10;
/// The scans that are looked at. An ordinary file has a dozen.
const MOST_SCANS: usize = 40;
/// The finished scans of a relay that may wait to be applied.
const MOST_WAITING: usize = 2;
/// With them, the image needs at most so many times the memory of its blocks.
const GROWTH: u64 = 5;

/// The AC scans of one component that are still to come, in this order.
#[derive(Default)]
struct Relay {
    done: VecDeque<Boxed<Leg>>,
    running: Option<Task<Leg>>,
    planned: VecDeque<Boxed<Leg>>,
    /// See [`Leg::history`]. It is here while no scan is running.
    history: Vec<u64>,
}

impl Relay {
    /// Takes the running scan back if it is done, or with `must_wait` in any case. Starts the next.
    fn advance(&mut self, crew: Crew, must_wait: bool) {
        if let Some(task) = self.running.take_if(|task| must_wait || task.is_done()) {
            match task.try_finish().filter(|leg| leg.is_clean) {
                Some(mut leg) => {
                    self.history = std::mem::take(&mut leg.history);
                    self.done.push_back(leg);
                }
                None => self.planned.clear(),
            }
        }
        if self.running.is_none()
            && self.done.len() < MOST_WAITING
            && let Some(mut leg) = self.planned.pop_front()
        {
            leg.history = std::mem::take(&mut self.history);
            self.running = Some(crew.start(leg));
        }
    }
}

impl Drop for Relay {
    fn drop(&mut self) {
        self.running.take().into_iter().for_each(Task::abandon);
    }
}

pub(in crate::jpeg::decode) struct Forerunners {
    threads: u32,
    crew: Option<Crew>,
    /// By component.
    relays: Vec<Relay>,
    /// That of the current scan, and whether its blocks are as the relay takes them to be.
    header: Header,
    is_foreseeable: bool,
    has_begun: bool,
    has_planned: bool,
    current: Option<Boxed<Leg>>,
}

impl Forerunners {
    /// None if they cannot help with the image whose first scan `header` begins.
    pub(in crate::jpeg::decode) fn new(
        header: &Header,
        layout: &Layout,
        threads: u32,
        memory_limit: u64,
    ) -> Option<Boxed<Self>> {
        let (frame, blocks) = (&header.frame, layout.row_units.saturating_mul(layout.rows));
        let suits = threads != 1
            && frame.process == Process::Progressive
            && !frame.arithmetic
            && !header.scan.band.has_ac()
            && workers::is_worthwhile(blocks, LEAST_BLOCKS)
            && blocks as u64 * 128 * GROWTH <= memory_limit;
        let make = || Self {
            threads,
            crew: None,
            relays: Vec::new(),
            header: header.clone(),
            is_foreseeable: false,
            has_begun: false,
            has_planned: false,
            current: None,
        };
        suits.then(|| Boxed::new(make).ok())?
    }

    /// `is_foreseeable` says that only the scans have changed the blocks, and that a first scan
    /// finds its band blank.
    pub(in crate::jpeg::decode) fn start_scan(&mut self, header: &Header, is_foreseeable: bool) {
        self.header.clone_from(header);
        (self.is_foreseeable, self.has_begun, self.current) = (is_foreseeable, false, None);
    }

    /// Finds the scans that lie wholly in the input, which is at the first one's data.
    fn plan(&mut self, source: &Source, layout: &Layout) -> Option<()> {
        let (mut header, mut input) = (self.header.clone(), *source.input);
        let (mut markers, mut stream) = (MarkerReader::in_frame(), Stream::new(Conduct::default()));
        let (mut relays, mut bytes) = (Vec::<Relay>::new(), 0);
        workers::is_worthwhile(input.len(), LEAST_BYTES).then_some(())?;
        buffer::reserve(&mut relays, layout.regions().len()).ok()?;
        relays.resize_with(layout.regions().len(), Relay::default);
        for _ in 0..MOST_SCANS {
            let (scan, has_restarts) = (header.scan, header.restart_interval != 0);
            let is_plain = !has_restarts && scan.band.is_progressive(scan.component_count.into());
            let Some(data) = is_plain.then(|| leg::take_data(source.tier, &mut input)).flatten()
            else {
                break;
            };
            stream.unread_marker = *data.last()?;
            if scan.band.has_ac() {
                bytes += data.len();
                let planned = &mut relays[usize::from(scan.components[0])].planned;
                planned.try_reserve(1).ok()?;
                planned.push_back(Boxed::new(|| Leg::new(source.tier, &header, data)).ok()?);
            }
            if markers.read(&mut stream, &mut header, &mut input) != Ok(Landmark::Scan) {
                break;
            }
        }
        // A picture that is nearly all runs must not cost memory in proportion to its size.
        let least = LEAST_BYTES.max(layout.row_units * layout.rows / 4);
        workers::is_worthwhile(bytes, least).then_some(())?;
        for (relay, region) in relays.iter_mut().zip(layout.regions()) {
            relay.history = buffer::zeroed(region.units_wide * region.units_high).ok()?;
            relay.done.try_reserve(MOST_WAITING).ok()?;
        }
        (self.crew, self.relays) = (Some(Crew::new(self.threads)?), relays);
        Some(())
    }

    /// The result for the scan that begins, if there is one. Then it consumes the scan's data.
    fn claim(&mut self, crew: Crew, source: &mut Source) -> Option<Boxed<Leg>> {
        let relay = self.relays.get_mut(usize::from(self.header.scan.components[0]))?;
        relay.advance(crew, self.is_foreseeable && relay.done.is_empty());
        let leg = relay.done.pop_front().filter(|leg| {
            // The comparison goes by pages, for an input may be shorter than it is said to be.
            let (mut own, mut input) = (&leg.bytes[..], *source.input);
            while let part @ [_, ..] = within_page(&input[..input.len().min(own.len())])
                && let Some(rest) = own.strip_prefix(part)
            {
                (own, input) = (rest, &input[part.len()..]);
            }
            own.is_empty() && self.is_foreseeable && leg.is_scan_of(&self.header)
        });
        let Some(leg) = leg.filter(|_| source.stream.unread_marker == 0) else {
            *relay = Relay::default();
            return None;
        };
        *source.input = &source.input[leg.bytes.len()..];
        source.stream.unread_marker = *leg.bytes.last()?;
        Some(leg)
    }

    /// Keeps the workers busy. True if it has also done the current scan's share of row `row`.
    pub(in crate::jpeg::decode) fn read_row(
        &mut self,
        source: &mut Source,
        (layout, order): (&Layout, &ScanOrder),
        row: usize,
        stored: Row,
    ) -> bool {
        if !std::mem::replace(&mut self.has_planned, true) {
            self.plan(source, layout);
        }
        let Some(crew) = self.crew else { return false };
        if !std::mem::replace(&mut self.has_begun, true) && self.header.scan.band.has_ac() {
            self.current = self.claim(crew, source);
        }
        self.relays.iter_mut().for_each(|relay| relay.advance(crew, false));
        let (Some(leg), Row { values, mut zeros, .. }) = (&mut self.current, stored) else {
            return false;
        };
        for line in 0..order.lines_in(row) {
            let first = order.slots_at(line)[0].index(0);
            leg.apply(&mut cast_slice_mut(values)[first..][..order.mcus_across]);
            if zeros.is_kept() {
                (first..first + order.mcus_across).for_each(|block| zeros.forget(block));
            }
        }
        true
    }
}
