//! Jobs that end in the order that they began.

use std::collections::VecDeque;

use crate::buffer::Boxed;
use crate::workers::{Crew, Job, Task};

/// The caller's own share keeps more workers than this from being of use.
const MOST_WORKERS: usize = 11;

/// Who runs a job. A job keeps its side, so that its buffers stay in that side's caches.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::jpeg::encode) enum Side {
    Caller,
    Workers,
}

enum Started<J> {
    /// The caller has run it.
    Done(Boxed<J>),
    Away(Task<J>),
}

impl<J: Job> Started<J> {
    fn is_done(&self) -> bool {
        match self {
            Self::Done(_) => true,
            Self::Away(task) => task.is_done(),
        }
    }
}

pub(in crate::jpeg::encode) struct Queue<J> {
    crew: Crew,
    /// The jobs that keep the workers busy while the caller runs one. Twice as many may be started.
    supply: usize,
    started: VecDeque<Started<J>>,
    /// By side, those whose results have been taken. Their buffers serve again.
    idle: [Vec<Boxed<J>>; 2],
}

impl<J: Job> Queue<J> {
    /// None if the caller must work alone.
    pub(in crate::jpeg::encode) fn new(threads: u32) -> Option<Self> {
        let crew = Crew::new(threads)?;
        let supply = 2 * (crew.threads() - 1).min(MOST_WORKERS) + 1;
        let (mut started, mut idle) = (VecDeque::new(), [Vec::new(), Vec::new()]);
        started.try_reserve_exact(2 * supply).ok()?;
        idle.iter_mut().try_for_each(|idle| idle.try_reserve_exact(2 * supply)).ok()?;
        Some(Self { crew, supply, started, idle })
    }

    /// Whether the oldest job has run, or must before another can start.
    pub(in crate::jpeg::encode) fn is_due(&self) -> bool {
        self.is_full() || self.started.front().is_some_and(Started::is_done)
    }

    pub(in crate::jpeg::encode) fn is_full(&self) -> bool {
        self.started.len() >= 2 * self.supply
    }

    /// Who should run the next job.
    pub(in crate::jpeg::encode) fn next_side(&self) -> Side {
        let unfinished = self.started.iter().filter(|job| !job.is_done()).count();
        if unfinished < self.supply { Side::Workers } else { Side::Caller }
    }

    pub(in crate::jpeg::encode) fn take_idle(&mut self, side: Side) -> Option<Boxed<J>> {
        self.idle[side as usize].pop()
    }

    /// Gives `job` back at once if it is the caller's, who runs it. The queue must not be full.
    pub(in crate::jpeg::encode) fn start(
        &mut self,
        side: Side,
        mut job: Boxed<J>,
    ) -> Option<&mut J> {
        self.started.push_back(if side == Side::Workers {
            Started::Away(self.crew.start(job))
        } else {
            job.run();
            Started::Done(job)
        });
        match self.started.back_mut() {
            Some(Started::Done(job)) => Some(job),
            _ => None,
        }
    }

    /// The oldest job, once it has run. It then counts as idle.
    pub(in crate::jpeg::encode) fn finish_oldest(&mut self) -> Option<&mut J> {
        let (side, job) = match self.started.pop_front()? {
            Started::Done(job) => (Side::Caller, job),
            Started::Away(task) => (Side::Workers, task.finish()),
        };
        let idle = &mut self.idle[side as usize];
        idle.push(job);
        idle.last_mut().map(|job| &mut **job)
    }
}
