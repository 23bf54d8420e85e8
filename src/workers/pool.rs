//! The process's workers, and the board on which jobs wait for them.
//!
//! Programs make an object for each image, and an image may take less time than starting a thread
//! and waiting for its end. So workers outlive images: they spin briefly, then sleep, then leave.
//! The board is static, so that nothing here allocates.

use std::any::Any;
use std::mem::ManuallyDrop;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU8, AtomicU32};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError, TryLockError};
use std::time::{Duration, Instant};
use std::{hint, mem, process, thread};

use super::system::Thread;

pub(super) const MOST_WORKERS: usize = 63;
const PLACES: usize = 512;

/// Waking a sleeper takes about as long as a short job, so both sides first spin for a while.
const WORKER_SPIN: Duration = Duration::from_micros(200);
const CALLER_SPIN: Duration = Duration::from_micros(100);
const CALLER_YIELDING: Duration = Duration::from_millis(1);
/// How long a worker sleeps before it leaves, and how long a refused thread is not asked for again.
const PATIENCE: Duration = Duration::from_secs(1);

pub(super) trait Work: Any + Send {
    fn run(&mut self);
}

/// Whose a job is, and how many workers its owner may keep busy.
#[derive(Clone, Copy)]
pub(super) struct Claim {
    owner: u64,
    pub(super) workers: usize,
}

enum Stage {
    Vacant,
    Waiting(Box<dyn Work>),
    Running {
        on_worker: bool,
    },
    /// None if the job was lost.
    Done(Option<Box<dyn Work>>),
}

struct Place {
    stage: Stage,
    claim: Claim,
    /// When it was offered.
    turn: u64,
    /// Nobody will come for the job.
    is_abandoned: bool,
}

impl Place {
    const fn new(stage: Stage, claim: Claim, turn: u64) -> Self {
        Self { stage, claim, turn, is_abandoned: false }
    }
}

struct Board {
    places: [Place; PLACES],
    /// All places from here on are vacant.
    used: usize,
    /// Counts claims and offers.
    clock: u64,
    /// The threads that have been started and not joined.
    threads: [Option<Thread>; MOST_WORKERS],
    /// Of those, the ones that have not left. Some of them have no job, and spin or sleep.
    alive: usize,
    spinning: usize,
    sleeping: usize,
    /// Other threads that sleep until a job is done or a worker has left.
    watching: usize,
    /// While this is not 0, workers leave and none is started.
    dismissals: usize,
    refused_at: Option<Instant>,
}

static BOARD: Mutex<Board> = Mutex::new(Board {
    places: [const { Place::new(Stage::Vacant, Claim { owner: 0, workers: 0 }, 0) }; _],
    used: 0,
    clock: 0,
    threads: [const { None }; _],
    alive: 0,
    spinning: 0,
    sleeping: 0,
    watching: 0,
    dismissals: 0,
    refused_at: None,
});
static FOR_WORKERS: Condvar = Condvar::new();
static FOR_WATCHERS: Condvar = Condvar::new();

const NOT_BEGUN: u8 = 0;
const BEGUN: u8 = 1;
const DONE: u8 = 2;

// Threads spin on these two, which are only hints: the board's lock orders all that matters.
static PROGRESS: [AtomicU8; PLACES] = [const { AtomicU8::new(NOT_BEGUN) }; _];
static NEWS: AtomicU32 = AtomicU32::new(0);

/// The process whose threads the board tells of. 0 before its first use.
static PROCESS: AtomicU32 = AtomicU32::new(0);

type Guard = MutexGuard<'static, Board>;

fn lock() -> Guard {
    BOARD.lock().unwrap_or_else(PoisonError::into_inner)
}

fn try_lock() -> Option<Guard> {
    match BOARD.try_lock() {
        Ok(board) => Some(board),
        Err(TryLockError::Poisoned(poisoned)) => Some(poisoned.into_inner()),
        Err(TryLockError::WouldBlock) => None,
    }
}

/// The board, for a thread that may be in a forked child. None if the fork left it locked.
fn enter() -> Option<Guard> {
    let process = process::id();
    let known = PROCESS.compare_exchange(0, process, Relaxed, Relaxed).err().unwrap_or(process);
    if known == process {
        return Some(lock());
    }
    let mut board = try_lock()?;
    if PROCESS.swap(process, Relaxed) != process {
        board.forget_parent();
    }
    Some(board)
}

/// Spins for up to `time`, until `has_happened`.
fn spin(time: Duration, pause: fn(), has_happened: impl Fn() -> bool) -> bool {
    let start = Instant::now();
    while !has_happened() {
        if start.elapsed() > time {
            return false;
        }
        pause();
    }
    true
}

fn watch(mut board: Guard, time: Duration) -> Guard {
    board.watching += 1;
    board = FOR_WATCHERS.wait_timeout(board, time).unwrap_or_else(PoisonError::into_inner).0;
    board.watching -= 1;
    board
}

impl Board {
    /// A child has none of its parent's other threads, nor what they were working on.
    fn forget_parent(&mut self) {
        self.threads.iter_mut().for_each(|thread| mem::forget(thread.take()));
        (self.alive, self.spinning, self.sleeping, self.watching, self.dismissals) =
            (0, 0, 0, 0, 0);
        for index in 0..self.used {
            if matches!(self.places[index].stage, Stage::Running { .. }) {
                self.complete(index, None);
            }
        }
    }

    fn complete(&mut self, index: usize, job: Option<Box<dyn Work>>) {
        if self.places[index].is_abandoned {
            return drop(self.vacate(index));
        }
        self.places[index].stage = Stage::Done(job);
        PROGRESS[index].store(DONE, Relaxed);
        self.tell_watchers();
    }

    fn tell_watchers(&self) {
        if self.watching > 0 {
            FOR_WATCHERS.notify_all();
        }
    }

    fn waiting(&self) -> impl Iterator<Item = (usize, &Place)> {
        let places = self.places[..self.used].iter().enumerate();
        places.filter(|(_, place)| matches!(place.stage, Stage::Waiting(_)))
    }

    fn oldest(&self, suits: impl Fn(Claim) -> bool) -> Option<usize> {
        let suitable = self.waiting().filter(|(_, place)| suits(place.claim));
        suitable.min_by_key(|(_, place)| place.turn).map(|(index, _)| index)
    }

    /// Whether one more worker may work for `claim`.
    fn allows(&self, claim: Claim) -> bool {
        let is_at_work = |place: &&Place| {
            place.claim.owner == claim.owner
                && matches!(place.stage, Stage::Running { on_worker: true })
        };
        claim.workers >= self.alive
            || claim.workers > self.places[..self.used].iter().filter(is_at_work).count()
    }

    fn join_all(&mut self) {
        self.threads.iter_mut().filter_map(Option::take).for_each(Thread::join);
    }

    fn hire(&mut self) {
        if self.dismissals > 0 || self.refused_at.is_some_and(|time| time.elapsed() < PATIENCE) {
            return;
        }
        if self.alive == 0 {
            self.join_all();
        }
        let Some(seat) = self.threads.iter_mut().find(|seat| seat.is_none()) else { return };
        *seat = Thread::start(&(serve as fn()));
        match seat {
            Some(_) => self.alive += 1,
            None => self.refused_at = Some(Instant::now()),
        }
    }

    fn vacate(&mut self, index: usize) -> Stage {
        let stage = mem::replace(&mut self.places[index].stage, Stage::Vacant);
        PROGRESS[index].store(NOT_BEGUN, Relaxed);
        let is_used = |place: &Place| !matches!(place.stage, Stage::Vacant);
        self.used = self.places[..self.used].iter().rposition(is_used).map_or(0, |last| last + 1);
        stage
    }
}

/// Sees to it that `wanted` workers are looking for a job, as far as `claim` allows.
fn rouse(mut board: Guard, claim: Claim, wanted: usize) -> bool {
    NEWS.fetch_add(1, Relaxed);
    let busy = board.alive - board.spinning - board.sleeping;
    let lacks_one = board.spinning < wanted;
    let wakes = lacks_one && board.sleeping > 0 && (busy == 0 || board.allows(claim));
    if board.spinning + board.sleeping < wanted && board.alive < claim.workers {
        board.hire();
    }
    let has_workers = board.alive > 0;
    drop(board);
    if wakes {
        FOR_WORKERS.notify_one();
    }
    has_workers
}

/// Runs the job that waits at `index`, with the board unlocked meanwhile.
fn run(mut board: Guard, index: usize, on_worker: bool) -> Guard {
    let stage = mem::replace(&mut board.places[index].stage, Stage::Running { on_worker });
    PROGRESS[index].store(BEGUN, Relaxed);
    drop(board);
    let job = match stage {
        Stage::Waiting(mut job) => catch_unwind(AssertUnwindSafe(move || {
            job.run();
            job
        }))
        .ok(),
        _ => None,
    };
    let mut board = lock();
    board.complete(index, job);
    board
}

/// A worker's life. Workers leave together, so that the next one can join them all.
fn serve() {
    let mut board = lock();
    while board.dismissals == 0 {
        if let Some(index) = board.oldest(|claim| board.allows(claim)) {
            board = run(board, index, true);
            continue;
        }
        let (news, clock) = (NEWS.load(Relaxed), board.clock);
        board.spinning += 1;
        drop(board);
        // Yielding leaves the core to any thread that has real work.
        spin(WORKER_SPIN, thread::yield_now, || NEWS.load(Relaxed) != news);
        board = lock();
        board.spinning -= 1;
        if NEWS.load(Relaxed) == news {
            board.sleeping += 1;
            let woken = FOR_WORKERS.wait_timeout(board, PATIENCE);
            let (guard, sleep) = woken.unwrap_or_else(PoisonError::into_inner);
            board = guard;
            board.sleeping -= 1;
            if sleep.timed_out() && board.clock == clock {
                break;
            }
        }
    }
    board.alive -= 1;
    board.tell_watchers();
}

/// A claim on up to so many workers, if there is at least one.
pub(super) fn claim(workers: usize) -> Option<Claim> {
    let mut board = enter()?;
    board.clock += 1;
    let claim = Claim { owner: board.clock, workers };
    rouse(board, claim, 1).then_some(claim)
}

/// Puts `job` on the board, or gives it back.
pub(super) fn offer<W: Work>(claim: Claim, job: Box<W>) -> Result<Ticket, Box<W>> {
    let Some(mut board) = enter() else { return Err(job) };
    let Some(index) = board.places.iter().position(|place| matches!(place.stage, Stage::Vacant))
    else {
        return Err(job);
    };
    board.clock += 1;
    board.places[index] = Place::new(Stage::Waiting(job), claim, board.clock);
    board.used = board.used.max(index + 1);
    let wanted = board.waiting().count();
    rouse(board, claim, wanted);
    Ok(Ticket(index))
}

/// A place on the board. Dropping it frees that, and the job.
pub(super) struct Ticket(usize);

impl Ticket {
    pub(super) fn is_done(&self) -> bool {
        PROGRESS[self.0].load(Relaxed) == DONE
    }

    pub(super) fn has_begun(&self) -> bool {
        PROGRESS[self.0].load(Relaxed) != NOT_BEGUN
    }

    /// As [`Ticket::redeem`].
    pub(super) fn into_job(self, wanted: bool) -> Option<Box<dyn Work>> {
        match ManuallyDrop::new(self).redeem(wanted)? {
            Stage::Waiting(job) => Some(job),
            Stage::Done(job) => job,
            _ => None,
        }
    }

    /// Drops it, without waiting for a worker that has lost its core.
    pub(super) fn abandon(self) {
        if self.has_begun()
            && !spin(CALLER_SPIN, hint::spin_loop, || self.is_done())
            && let Some(mut board) = enter()
            && matches!(board.places[self.0].stage, Stage::Running { .. })
        {
            board.places[self.0].is_abandoned = true;
            mem::forget(self);
        }
    }

    /// Takes the job off the board as soon as nobody runs it. If it is `wanted`, it has run by then.
    fn redeem(&self, wanted: bool) -> Option<Stage> {
        let (mut board, mut has_spun) = (enter()?, false);
        loop {
            let Place { ref stage, claim, .. } = board.places[self.0];
            let next = match stage {
                Stage::Waiting(_) if wanted => Some(self.0),
                Stage::Running { .. } => board.oldest(|other| wanted && other.owner == claim.owner),
                _ => return Some(board.vacate(self.0)),
            };
            board = match next {
                Some(index) => run(board, index, false),
                None if mem::replace(&mut has_spun, true) => watch(board, PATIENCE),
                None => {
                    drop(board);
                    if !spin(CALLER_SPIN, hint::spin_loop, || self.is_done()) {
                        spin(CALLER_YIELDING, thread::yield_now, || self.is_done());
                    }
                    lock()
                }
            };
        }
    }
}

impl Drop for Ticket {
    fn drop(&mut self) {
        self.redeem(false);
    }
}

/// Has every worker finish its job and end, unless that takes until `deadline`.
#[cfg(any(all(feature = "capi", unix), test))]
fn dismiss(mut board: Guard, deadline: Option<Instant>) -> Guard {
    board.dismissals += 1;
    NEWS.fetch_add(1, Relaxed);
    FOR_WORKERS.notify_all();
    while board.alive > 0 {
        if deadline.is_some_and(|deadline| Instant::now() > deadline) {
            return board;
        }
        board = watch(board, PATIENCE);
    }
    board.join_all();
    board
}

/// While this exists there is no worker, and no thread is changing the board.
#[cfg(any(all(feature = "capi", unix), test))]
pub(crate) struct Halted(#[allow(dead_code, reason = "it holds the lock")] Guard);

/// Makes the process fit to fork. Jobs that wait stay on the board, and so in both processes.
#[cfg(any(all(feature = "capi", unix), test))]
pub(crate) fn halt() -> Option<Halted> {
    let mut board = dismiss(enter()?, None);
    board.dismissals -= 1;
    Some(Halted(board))
}

/// Ends the workers for good, before their code is unloaded or the process exits.
///
/// A signal handler may call `exit` while its thread holds the board's lock, or one of `malloc`'s
/// that a worker needs. So this gives up in the end.
#[cfg(all(feature = "capi", unix))]
pub(crate) fn close() {
    let deadline = Instant::now() + 5 * PATIENCE;
    while PROCESS.load(Relaxed) == process::id() && Instant::now() < deadline {
        match try_lock() {
            Some(board) => return drop(dismiss(board, Some(deadline))),
            None => thread::yield_now(),
        }
    }
}
