//! Compiling and starting programs for the target, which may be another machine's.

// Not every user compiles.
#![allow(dead_code)]

use std::env;
use std::ffi::OsStr;
use std::process::Command;

/// The command in a variable, which may have arguments.
fn command_in(variable: &str) -> Option<Command> {
    let line = env::var(variable).ok()?;
    let mut words = line.split_whitespace();
    let mut command = Command::new(words.next()?);
    command.args(words);
    Some(command)
}

/// The compiler that `variable` names, or else the `usual` one.
pub fn compiler(variable: &str, usual: &str) -> Command {
    command_in(variable).unwrap_or_else(|| Command::new(usual))
}

/// Whether the target's programs run under the emulator in `RUN`.
pub fn is_emulated() -> bool {
    command_in("RUN").is_some()
}

/// How many of its `cases` a random test takes: under an emulator a tenth, or it would last an hour.
pub fn affordable(cases: u32) -> u32 {
    if is_emulated() { cases / 10 } else { cases }
}

/// Starts a program built for the target, through the emulator in `RUN` if there is one. Wine
/// starts a Windows program's children by itself.
pub fn built(program: impl AsRef<OsStr>) -> Command {
    match command_in("RUN").filter(|_| !cfg!(windows)) {
        Some(mut emulator) => {
            emulator.arg(program);
            emulator
        }
        None => Command::new(program),
    }
}
