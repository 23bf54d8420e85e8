//! The command-line tool.

#![forbid(unsafe_code)]

mod arguments;
mod color;
mod colorimetry;
mod convert;
mod edit;
mod failure;
mod files;
mod formats;
mod info;
mod job;
mod manual;
mod metadata;
mod picture;
#[cfg(unix)]
mod run;
mod size;
mod text;
mod thumbnail;

use std::process::ExitCode;

use clap::Parser;

use arguments::{Arguments, Command};
use failure::{Failure, Result, tell};
use job::Job;

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    // The crates that read other formats may panic on a bad file, which is still just a bad file.
    std::panic::set_hook(Box::new(|panic| tell(format_args!("internal error: {panic}"))));
    match std::panic::catch_unwind(|| run(&arguments)) {
        Ok(outcome) => outcome.map_or_else(Failure::report, |()| ExitCode::SUCCESS),
        Err(_) => ExitCode::FAILURE,
    }
}

fn run(arguments: &Arguments) -> Result<()> {
    let job = Job::new(arguments.limits.resolve());
    match &arguments.command {
        Command::Convert(convert) => convert::run(convert, &job),
        Command::Edit(edit) => edit::run(edit, &job),
        Command::Info(info) => info::run(info, &job),
        Command::Thumbnail(thumbnail) => thumbnail::run(thumbnail, &job),
        #[cfg(unix)]
        Command::Run(program) => run::run(program, arguments.limits.threads, &job),
        Command::Completions { shell } => manual::print_completions(*shell),
        Command::ManPages { folder } => manual::write_pages(folder),
    }
}
