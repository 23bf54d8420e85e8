//! Jobs that end in the order that they began.

use std::collections::VecDeque;

use crate::buffer::Boxed;
use crate::workers::{Crew, Job, Task};

/// The caller's own share keeps more threads than this from being of use.
const MOST_THREADS: usize = 12;

pub(in crate::jpeg::encode) struct Queue<J> {
    crew: Crew,
    /// The most jobs that exist at once, which bounds the memory.
    depth: usize,
    started: VecDeque<Task<J>>,
    /// Those whose results have been taken. Their buffers serve again.
    idle: Vec<Boxed<J>>,
}

impl<J: Job> Queue<J> {
    /// None if the caller must work alone.
    pub(in crate::jpeg::encode) fn new(threads: u32) -> Option<Self> {
        let crew = Crew::new(threads)?;
        let depth = 2 * crew.threads().min(MOST_THREADS) + 1;
        let (mut started, mut idle) = (VecDeque::new(), Vec::new());
        started.try_reserve_exact(depth).ok()?;
        idle.try_reserve_exact(depth).ok()?;
        Some(Self { crew, depth, started, idle })
    }

    pub(in crate::jpeg::encode) fn is_full(&self) -> bool {
        self.started.len() >= self.depth
    }

    /// It must not be full.
    pub(in crate::jpeg::encode) fn start(&mut self, job: Boxed<J>) {
        self.started.push_back(self.crew.start(job));
    }

    /// Whether the oldest job has run, or must before another can start.
    pub(in crate::jpeg::encode) fn is_due(&self) -> bool {
        self.is_full() || self.started.front().is_some_and(Task::is_done)
    }

    /// The oldest job, once it has run. It then counts as idle.
    pub(in crate::jpeg::encode) fn finish_oldest(&mut self) -> Option<&mut J> {
        let job = self.started.pop_front()?.finish();
        self.idle.push(job);
        self.idle.last_mut().map(|job| &mut **job)
    }

    pub(in crate::jpeg::encode) fn take_idle(&mut self) -> Option<Boxed<J>> {
        self.idle.pop()
    }
}
