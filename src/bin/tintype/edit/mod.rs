//! `tintype edit`.

mod options;
mod places;

use std::num::NonZero;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use tintype::jpeg::Error;
use tintype::jpeg::photo::{Attachment, Edited, Note, Photo};

pub use self::options::Options;
use self::places::Task;
use crate::failure::{Failure, Result, bail};
use crate::files::{self, Output};
use crate::formats::jpeg;
use crate::job::Job;

pub fn run(options: &Options, job: &Job) -> Result<()> {
    let tasks = places::tasks(options, job)?;
    if let [task] = &tasks[..] {
        job.begin("Editing", 0);
        return edit(task, options, job.limits.max_threads, job);
    }
    job.begin("Editing", tasks.len());
    let (next, failures) = (AtomicUsize::new(0), AtomicUsize::new(0));
    let work = || {
        while let Some(task) = tasks.get(next.fetch_add(1, Ordering::Relaxed)) {
            let outcome = catch_unwind(AssertUnwindSafe(|| edit(task, options, 1, job)));
            let lost = |_| Err(Failure::File("it is left as it was".into()).in_file(task.input));
            if let Err(failure) = outcome.unwrap_or_else(lost) {
                job.tell(failure.cause());
                failures.fetch_add(1, Ordering::Relaxed);
            }
            job.advance(1);
        }
    };
    let threads = match job.limits.max_threads {
        0 => thread::available_parallelism().map_or(1, NonZero::get),
        most => most as usize,
    };
    thread::scope(|scope| {
        // A thread that cannot start leaves its share to the others.
        (1..threads.min(tasks.len()))
            .for_each(|_| _ = thread::Builder::new().spawn_scoped(scope, work));
        work();
    });
    match failures.into_inner() {
        0 => Ok(()),
        count => bail!("{count} of {} files could not be edited", tasks.len()),
    }
}

fn edit(Task { input, output }: &Task, options: &Options, threads: u32, job: &Job) -> Result<()> {
    let place = Output::new(output, options.force || options.in_place)?;
    let (file, mut limits) = (files::read(input, job)?, job.limits);
    limits.max_threads = threads;
    let Edited { file: new, notes, .. } = Photo::read(&file, &limits)
        .and_then(|photo| photo.edit(&options.edits()))
        .map_err(|error| explain(error).in_file(input))?;
    if !(options.in_place && new == file) {
        place.write(&new)?;
    }
    for note in notes {
        let advice = match note {
            Note::TurnedByOrientation { side, mcu } => how_to_trim(side, mcu),
            Note::Kept(Attachment::Video) | Note::Unmoved(Attachment::Video) => {
                "; --strip video removes it".into()
            }
            _ => String::new(),
        };
        job.warn(format_args!("{}: {note}{advice}", input.display()));
    }
    Ok(())
}

fn how_to_trim(side: u32, mcu: u32) -> String {
    match side > mcu {
        true => format!("; --trim turns the pixels, and cuts off {} at the edge", side % mcu),
        false => "; the picture is too small for --trim".into(),
    }
}

fn explain(error: Error) -> Failure {
    Failure::File(match error {
        Error::PartBlocks { side, mcu } => format!(
            "a side of {side} pixels is no multiple of {mcu}, so the blocks at its edge cannot turn{}",
            how_to_trim(side, mcu)
        ),
        Error::Stopped(damage) => format!("{damage}; --salvage edits what there is"),
        other => return jpeg::failure(other),
    })
}
