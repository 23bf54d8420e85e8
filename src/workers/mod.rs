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

pub(crate) use count::default_threads;
use pool::Ticket;
#[cfg(all(feature = "capi", unix))]
pub(crate) use pool::{Halted, close, halt};
#[cfg(feature = "capi")]
pub(crate) use {count::set_default_threads, system::Host};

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

    /// Whether some thread is running the job, or has done so.
    pub(crate) fn has_begun(&self) -> bool {
        self.ticket.as_ref().is_some_and(Ticket::has_begun)
    }

    /// The job, which has not run unless it had begun.
    pub(crate) fn withdraw(mut self) -> Option<Boxed<J>> {
        self.kept.take().or_else(|| self.redeem(false))
    }

    /// Drops the job, and if it goes on running for long, leaves that to its worker.
    pub(crate) fn abandon(self) {
        self.ticket.into_iter().for_each(Ticket::abandon);
    }

    fn redeem(self, wanted: bool) -> Option<Boxed<J>> {
        let job: Box<dyn Any> = self.ticket?.into_job(wanted)?;
        job.downcast().ok().map(Boxed::from_box)
    }

    /// The job, once it has run. This thread runs it if nobody has begun to, and otherwise helps
    /// with the crew's other jobs meanwhile. None if it panicked, or was lost in a `fork`.
    pub(crate) fn try_finish(mut self) -> Option<Boxed<J>> {
        if let Some(mut job) = self.kept.take() {
            job.run();
            return Some(job);
        }
        self.redeem(true)
    }

    /// [`Task::try_finish`], which makes a job's panic the caller's.
    pub(crate) fn finish(self) -> Boxed<J> {
        self.try_finish().expect("a worker did not finish its job")
    }
}

/// A value that several jobs read. Unlike an `Arc`, it is made without aborting.
pub(crate) struct Shared<T>(triomphe::Arc<T>);

impl<T> Shared<T> {
    pub(crate) fn new(value: T) -> Result<Self, OutOfMemory> {
        triomphe::Arc::try_new(value).map(Self).map_err(|_| OutOfMemory { bytes: size_of::<T>() })
    }

    /// The value, unless it has other owners.
    #[cfg(feature = "jxr")]
    pub(crate) fn get_mut(&mut self) -> Option<&mut T> {
        triomphe::Arc::get_mut(&mut self.0)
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

/// Takes over memory that another thread has written and will write again, before reading it.
///
/// It rewrites one value in each cache line. Between two chiplets of an EPYC, writing a line that
/// the other side had only read took 29 ns, and one that it had written took 7.
pub(crate) fn take_over<T: Copy>(values: &mut [T]) {
    let step = (64 / size_of::<T>()).max(1);
    for value in values.iter_mut().step_by(step) {
        *value = std::hint::black_box(*value);
    }
}

/// The fuzzers and the unit tests divide even small inputs, and into tiny jobs.
pub(crate) const IS_TRIAL: bool = cfg!(any(fuzzing, test));

/// Whether `work` repays the cost of dividing it.
pub(crate) fn is_worthwhile(work: usize, least: usize) -> bool {
    IS_TRIAL || work >= least
}

/// The size of a job: `usual`, or in a trial `tiny`.
pub(crate) const fn job_size(usual: usize, tiny: usize) -> usize {
    if IS_TRIAL { tiny } else { usual }
}

#[cfg(test)]
mod tests;
