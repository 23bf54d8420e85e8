//! Deciding which stretches the workers get, and when.
//!
//! Where the workers cannot keep up, gaps are left between their stretches for the caller's
//! thread. Where they have time to spare, they also transform the blocks. That needs true DC
//! values, which are passed along from each stretch to the next.

use std::collections::VecDeque;
use std::mem;
use std::ops::Range;

use super::code::Code;
use super::errand::{Errand, Transforms};
use super::frontier::{Frontier, Sight};
use super::stretch::Anchor;
use crate::buffer::{self, Boxed};
use crate::jpeg::Error;
use crate::jpeg::decode::entropy::window::Window;
use crate::jpeg::decode::header::Header;
use crate::workers::{self, Crew, Shared, Task, job_size};

pub(super) const STRETCH_BYTES: [usize; 2] = [job_size(256, 16), 24 << 10];
/// More cannot be kept busy by one caller.
const MOST_WORKERS: usize = 12;
/// The errands that lie idle after use. Writing a cache line is slow while another core still has a
/// copy of it, and by the time that they are used again the caller's has none.
const RESTING: usize = job_size(5, 1);

pub(super) enum Stage {
    Out(Task<Errand>),
    Back(Boxed<Errand>),
    Lost,
}

impl Stage {
    pub(super) fn bring_back(&mut self, how: fn(Task<Errand>) -> Option<Boxed<Errand>>) {
        if let Self::Out(task) = mem::replace(self, Self::Lost) {
            *self = how(task).map_or(Self::Lost, Self::Back);
        }
    }
}

/// A stretch that lies ahead of the serial decoder, or around it.
pub(super) struct Entry {
    /// In bytes of the scan's data.
    pub(super) span: Range<u64>,
    pub(super) stage: Stage,
    pub(super) anchor: Option<Anchor>,
    /// Its anchor has been passed on, as far as it can be.
    is_linked: bool,
    has_had_order: bool,
}

pub(super) struct Party {
    crew: Crew,
    code: Shared<Code>,
    pub(super) workers: usize,
    pub(super) queue: VecDeque<Entry>,
    /// Tasks that the serial decoder has overtaken, and errands that are free.
    late: Vec<Task<Errand>>,
    free: VecDeque<Boxed<Errand>>,
    /// How many more errands may be made. The three lists have room for them all.
    allowance: usize,
    /// The MCUs that a stretch should have, and the bytes that this probably takes.
    mcus: usize,
    size: usize,
}

impl Party {
    pub(super) fn new(
        crew: Crew,
        header: &Header,
        sight: Sight,
        mcus: usize,
    ) -> Result<Self, Error> {
        let workers = (crew.threads() - 1).min(MOST_WORKERS);
        let allowance = 3 * workers + 4 + RESTING;
        let code = Shared::new(Code::new(sight.tier, header, 2 * mcus)?)?;
        // An everyday picture has some six bytes in a block.
        let size = 6 * mcus * code.order.slots().len();
        let (mut queue, mut late, mut free) = (Vec::new(), Vec::new(), Vec::new());
        buffer::reserve(&mut queue, allowance)?;
        buffer::reserve(&mut late, allowance)?;
        buffer::reserve(&mut free, allowance)?;
        Ok(Self {
            crew,
            code,
            workers,
            queue: queue.into(),
            late,
            free: free.into(),
            allowance,
            mcus,
            size,
        })
    }

    /// Takes back what the workers have done, and sees that each will find another job.
    pub(super) fn manage(
        &mut self,
        frontier: &mut Frontier,
        window: &Window,
        sight: Sight,
        transforms: Option<&Shared<Transforms>>,
    ) {
        let (mut out, most) = (self.collect(), 2 * self.workers);
        while out < most && self.send(frontier, window, sight, out).is_some() {
            out += 1;
        }
        self.pass_anchors(transforms, most.saturating_sub(out));
    }

    /// Counts the tasks that are still out.
    fn collect(&mut self) -> usize {
        let done = self.late.extract_if(.., |task| task.is_done());
        self.free.extend(done.filter_map(Task::try_finish));
        let mut out = self.late.len();
        for entry in &mut self.queue {
            let Stage::Out(task) = &entry.stage else { continue };
            // A trial must not depend on whether workers come in time.
            if !(task.is_done() || workers::IS_TRIAL) {
                out += 1;
                continue;
            }
            entry.stage.bring_back(Task::try_finish);
            if let Stage::Back(errand) = &entry.stage {
                let [bytes, mcus] = errand.stretch.progress();
                let size = (bytes * self.mcus / mcus.max(1) + self.size) / 2;
                self.size = size.clamp(STRETCH_BYTES[0], STRETCH_BYTES[1]);
            }
        }
        out
    }

    /// The bytes to leave to the caller's thread before the next stretch, so that this is ready in
    /// time although `out` jobs come first. Taking a stretch over costs about 2/5 of decoding it.
    fn gap(&self, window: &Window, frontier: &Frontier, out: usize) -> usize {
        let place = window.place() / 8;
        let ahead = |entry: &Entry| entry.span.end.saturating_sub(entry.span.start.max(place));
        let scouted: u64 = self.queue.iter().map(ahead).sum();
        let busy_for = frontier.offset.saturating_sub(place).saturating_sub(scouted * 3 / 5);
        let needed = (self.workers + out) * self.size * 3 / (4 * self.workers);
        (needed as u64).saturating_sub(busy_for) as usize
    }

    /// Offers the workers one more stretch, if there are the data and the room.
    fn send(
        &mut self,
        frontier: &mut Frontier,
        window: &Window,
        sight: Sight,
        out: usize,
    ) -> Option<()> {
        if self.free.len() <= RESTING && self.allowance == 0 {
            return None;
        }
        let (size, gap) = (self.size, self.gap(window, frontier, out));
        if frontier.room(window, sight) < gap + size / 2 {
            return None;
        }
        let rested = if self.free.len() > RESTING { self.free.pop_front() } else { None };
        let mut errand = rested.or_else(|| {
            self.allowance -= 1;
            let errand = Errand::new(&self.code).ok()?;
            Boxed::new(|| errand).ok()
        })?;
        // It has some of the next one's data too, in which to meet that.
        let overlap = size / 16 + 128;
        errand.stretch.make_room(gap.max(size + overlap)).ok()?;
        let piece = &mut errand.stretch.piece;
        piece.clear();
        frontier.take(window, sight, gap, piece);
        piece.clear();
        let start = frontier.offset;
        frontier.take(window, sight, size, piece);
        let span = start..frontier.offset;
        { *frontier }.take(window, sight, overlap, piece);
        if span.is_empty() {
            self.free.push_back(errand);
            return None;
        }
        errand.begin(&span);
        let stage = Stage::Out(self.crew.start(errand));
        self.queue.push_back(Entry {
            span,
            stage,
            anchor: None,
            is_linked: false,
            has_had_order: false,
        });
        Some(())
    }

    /// Links each stretch to the next, and has up to `idle` of them transformed.
    fn pass_anchors(&mut self, transforms: Option<&Shared<Transforms>>, mut idle: usize) {
        let mut entries = self.queue.iter_mut().enumerate().peekable();
        while let (Some((index, entry)), Some((_, next))) = (entries.next(), entries.peek_mut()) {
            let (Some(anchor), Stage::Back(errand)) = (entry.anchor, &mut entry.stage) else {
                continue;
            };
            if !entry.is_linked && entry.span.end == next.span.start {
                let Stage::Back(following) = &next.stage else { continue };
                (next.anchor, entry.is_linked) =
                    (errand.stretch.link(anchor, &following.stretch), true);
            }
            // The first is in use, and the second soon will be.
            if let Some(transforms) = transforms.filter(|_| index > 1 && idle > 0)
                && !mem::replace(&mut entry.has_had_order, true)
                && errand.order(anchor, transforms).is_ok()
                && let Stage::Back(errand) = mem::replace(&mut entry.stage, Stage::Lost)
            {
                (entry.stage, idle) = (Stage::Out(self.crew.start(errand)), idle - 1);
            }
        }
    }

    /// Drops the first stretch of the queue, if there is one.
    pub(super) fn retire(&mut self) -> bool {
        let Some(entry) = self.queue.pop_front() else { return false };
        match entry.stage {
            Stage::Back(errand) => self.free.push_back(errand),
            Stage::Out(task) if task.has_begun() => self.late.push(task),
            Stage::Out(task) => self.free.extend(task.withdraw()),
            Stage::Lost => {}
        }
        true
    }
}

impl Drop for Party {
    fn drop(&mut self) {
        while self.retire() {}
        self.late.drain(..).for_each(Task::abandon);
    }
}
