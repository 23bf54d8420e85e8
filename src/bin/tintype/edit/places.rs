//! Where each input's result goes.

use std::collections::HashSet;
use std::ffi::{OsStr, OsString};
use std::fs;
use std::path::{Path, PathBuf};

use super::options::Options;
use crate::failure::{Failure, Result};
use crate::formats::Format;
use crate::job::Job;

pub struct Task<'a> {
    pub input: &'a Path,
    pub output: PathBuf,
}

pub fn tasks<'a>(options: &'a Options, job: &Job) -> Result<Vec<Task<'a>>> {
    let inputs = options.inputs.iter().map(PathBuf::as_path);
    if let Some(output) = &options.output {
        if options.inputs.len() > 1 {
            return Err(Failure::usage("-o takes one input; use --out-dir or --in-place for more"));
        } else if Format::from_extension(output).is_ok_and(|format| format != Format::Jpeg) {
            return Err(Failure::usage("edit writes JPEG; `tintype convert` writes other formats"));
        }
        return Ok(inputs.map(|input| Task { input, output: output.clone() }).collect());
    } else if inputs.clone().any(|input| input.as_os_str() == "-") {
        return Err(Failure::usage("standard input has no name, so it needs -o"));
    }
    let mut seen = HashSet::new();
    match &options.out_dir {
        Some(folder) => {
            fs::create_dir_all(folder).map_err(|cause| Failure::from(cause).in_file(folder))?;
            let once = inputs.filter(|input| seen.insert((real(input), input.file_name())));
            Ok(in_folder(&once.collect::<Vec<_>>(), folder, job))
        }
        // A file that is named twice, or through a link too, must not be turned twice.
        None => {
            let once = inputs.filter(|input| seen.insert((real(input), None)));
            Ok(once.map(|input| Task { input, output: input.into() }).collect())
        }
    }
}

fn real(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.into())
}

/// Names that differ only in case are one name on a memory card, and on most desktops.
fn key(name: &OsStr) -> String {
    name.to_string_lossy().to_lowercase()
}

/// Each input keeps its name, unless an earlier one has it or another input lies there.
fn in_folder<'a>(inputs: &[&'a Path], folder: &Path, job: &Job) -> Vec<Task<'a>> {
    let name_of = |input: &'a Path| input.file_name().unwrap_or(OsStr::new("picture.jpg"));
    let originals: HashSet<_> = inputs.iter().map(|input| real(input)).collect();
    let wanted: HashSet<_> = inputs.iter().map(|input| key(name_of(input))).collect();
    let mut taken = HashSet::new();
    let task = |&input: &&'a Path| {
        let own = name_of(input);
        let numbered = (2_u64..).map(|number| {
            let mut name = OsString::from(input.file_stem().unwrap_or(own));
            name.push(format!("-{number}"));
            input.extension().into_iter().for_each(|it| name.extend([OsStr::new("."), it]));
            name
        });
        let mut names =
            std::iter::once(own.into()).chain(numbered.filter(|it| !wanted.contains(&key(it))));
        let is_free = |name: &OsString| {
            let place = real(&folder.join(name));
            (place == real(input) || !originals.contains(&place)) && taken.insert(key(name))
        };
        let output = folder.join(names.find(is_free).unwrap_or_default());
        if output.file_name() != Some(own) {
            let (input, output) = (input.display(), output.display());
            job.warn(format_args!(
                "{input}: another input has the same name, so it becomes {output}"
            ));
        }
        Task { input, output }
    };
    inputs.iter().map(task).collect()
}
