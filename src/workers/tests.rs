use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, ThreadId};

use super::*;

/// Says on which thread it has begun, and then ends as it is told to: well, or by a panic.
struct Puppet {
    begun: Sender<ThreadId>,
    panics: Receiver<bool>,
    has_run: bool,
}

impl Job for Puppet {
    fn run(&mut self) {
        self.begun.send(thread::current().id()).unwrap();
        assert!(!self.panics.recv().unwrap());
        self.has_run = true;
    }
}

fn puppet(crew: Crew) -> (Task<Puppet>, Receiver<ThreadId>, Sender<bool>) {
    let ((begun, on_thread), (order, panics)) = (mpsc::channel(), mpsc::channel());
    (crew.start(Boxed::new(|| Puppet { begun, panics, has_run: false }).unwrap()), on_thread, order)
}

#[test]
fn one_thread_is_no_crew() {
    assert!(Crew::new(1).is_none());
    assert_eq!(Crew::new(1000).unwrap().threads(), 64);
}

fn a_panic_loses_only_its_job() {
    let crew = Crew::new(2).unwrap();
    for panics in [true, false] {
        let (task, on_thread, order) = puppet(crew);
        assert_ne!(on_thread.recv().unwrap(), thread::current().id());
        order.send(panics).unwrap();
        assert_eq!(task.try_finish().map(|job| job.has_run), (!panics).then_some(true));
    }
}

fn the_caller_runs_or_cancels_what_no_worker_may_take() {
    let crew = Crew::new(2).unwrap();
    let (first, first_thread, first_order) = puppet(crew);
    first_thread.recv().unwrap();
    let (cancelled, cancelled_thread, _order) = puppet(crew);
    let (last, last_thread, last_order) = puppet(crew);
    drop(cancelled);
    assert!(cancelled_thread.recv().is_err());
    last_order.send(false).unwrap();
    assert!(!last.has_begun() && last.finish().has_run);
    assert_eq!(last_thread.recv().unwrap(), thread::current().id());
    first_order.send(false).unwrap();
    assert!(first.finish().has_run);
}

fn more_jobs_than_places_all_run_once() {
    struct Count(u32);
    impl Job for Count {
        fn run(&mut self) {
            self.0 += 1;
        }
    }
    let crew = Crew::new(7).unwrap();
    let tasks: Vec<_> = (0..2000).map(|n| crew.start(Boxed::new(|| Count(n)).unwrap())).collect();
    drop(pool::halt());
    assert!(tasks.into_iter().map(|task| task.finish().0).eq(1..=2000));
}

/// One after the other, for they share the board, and the last fills it.
#[test]
fn jobs_run_whatever_happens() {
    a_panic_loses_only_its_job();
    the_caller_runs_or_cancels_what_no_worker_may_take();
    more_jobs_than_places_all_run_once();
}
