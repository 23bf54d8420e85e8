//! Threads that work beside the caller's, on request.
//!
//! A [`Job`] owns all that it touches, so a worker can reach nothing of the caller's. The caller
//! runs any job that it needs and no worker has begun, so nothing depends on a worker's existing.

#![forbid(unsafe_code)]

mod count;
mod pool;
mod system;

use std::any::Any;
use std::marker::PhantomData;
use std::ops::Deref;

pub(crate) use count::{default_threads, set_default_threads};
use pool::Ticket;
pub(crate) use pool::{Halted, close, halt};
pub(crate) use system::Host;

use crate::buffer::{Boxed, OutOfMemory};

/// Work that any thread may do. It never waits for another job.
pub(crate) trait Job: Any + Send {
    fn run(&mut self);
}

impl<J: Job> pool::Work for [J; 1] {
    fn run(&mut self) {
        self[0].run();
    }
}

/// One image's claim on the workers.
#[derive(Clone, Copy)]
pub(crate) struct Crew(pool::Claim);

impl Crew {
    /// Rouses a worker. None if `threads` means one, or if no worker can be had.
    pub(crate) fn new(threads: u32) -> Option<Self> {
        let workers = count::resolve(threads) - 1;
        if workers == 0 { None } else { pool::claim(workers).map(Self) }
    }

    /// With the caller's.
    pub(crate) fn threads(self) -> usize {
        self.0.workers + 1
    }

    /// Offers `job` to the workers, who take the oldest first.
    pub(crate) fn start<J: Job>(self, job: Boxed<J>) -> Task<J> {
        match pool::offer(self.0, job.into_box()) {
            Ok(ticket) => Task { ticket: Some(ticket), kept: None, kind: PhantomData },
            Err(job) => Task { ticket: None, kept: Some(Boxed::from_box(job)), kind: PhantomData },
        }
    }

    /// Runs the crew's oldest waiting job on this thread. False if there is none.
    pub(crate) fn help(self) -> bool {
        pool::help(self.0)
    }
}

/// A job that has been started. Dropping it cancels the job, or waits for it if it is running.
pub(crate) struct Task<J> {
    ticket: Option<Ticket>,
    /// The job, if the pool had no room for it.
    kept: Option<Boxed<J>>,
    kind: PhantomData<J>,
}

impl<J: Job> Task<J> {
    /// Whether [`Task::finish`] would return at once.
    pub(crate) fn is_done(&self) -> bool {
        self.ticket.as_ref().is_some_and(Ticket::is_done)
    }

    /// The job, once it has run. This thread runs it if nobody has begun to, and otherwise helps
    /// with the crew's other jobs meanwhile. None if it panicked, or was lost in a `fork`.
    pub(crate) fn try_finish(mut self) -> Option<Boxed<J>> {
        if let Some(mut job) = self.kept.take() {
            job.run();
            return Some(job);
        }
        let job: Box<dyn Any> = self.ticket.take()?.finish()?;
        job.downcast().ok().map(Boxed::from_box)
    }

    /// [`Task::try_finish`], which makes a job's panic the caller's.
    pub(crate) fn finish(self) -> Boxed<J> {
        self.try_finish().expect("a worker did not finish its job")
    }
}

/// A value that several jobs read. Unlike an `Arc`, it is made without aborting.
pub(crate) struct Shared<T>(triomphe::Arc<T>);

impl<T> Shared<T> {
    /// The room is found first, so that `make` does not run in vain.
    pub(crate) fn making(make: impl FnOnce() -> T) -> Result<Self, OutOfMemory>
    where
        T: Default,
    {
        let mut shared = Self::new(T::default())?;
        if let Some(room) = triomphe::Arc::get_mut(&mut shared.0) {
            *room = make();
        }
        Ok(shared)
    }

    pub(crate) fn new(value: T) -> Result<Self, OutOfMemory> {
        triomphe::Arc::try_new(value).map(Self).map_err(|_| OutOfMemory { bytes: size_of::<T>() })
    }
}

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> Deref for Shared<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        &self.0
    }
}

/// Whether `work` repays the cost of dividing it. The fuzzers divide even their small inputs.
pub(crate) fn is_worthwhile(work: usize, least: usize) -> bool {
    cfg!(fuzzing) || work >= least
}

/// The size of a job: `usual`, or for the fuzzers `tiny`.
pub(crate) const fn job_size(usual: usize, tiny: usize) -> usize {
    if cfg!(fuzzing) { tiny } else { usual }
}

#[cfg(test)]
mod tests;
