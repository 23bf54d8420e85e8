//! `tintype run`: starts a program on Tintype's libjpeg and TurboJPEG, or says why it would not
//! use them.

use std::ffi::{OsStr, OsString};
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::arguments::Run;
use crate::failure::{Failure, Result, bail};
use crate::job::Job;

/// The versions of `libjpeg.so` that Tintype can be built as.
const VERSIONS: [&str; 2] = ["62", "8"];
const TURBOJPEG: &str = "libturbojpeg.so.0";
/// One of libjpeg's messages, backwards so that this tool does not hold it too.
const MESSAGE_REVERSED: &str = "noitinifed elbat namffuH sugoB";

pub fn run(arguments: &Run, threads: Option<u32>, job: &Job) -> Result<()> {
    let folder = library_folder(arguments.libdir.as_deref())?;
    let program = locate(&arguments.program)?;
    let mut environment = vec![prepended("LD_LIBRARY_PATH", &folder)];
    let preloads = check(&program, &folder, &environment).map_err(|it| it.in_file(&program))?;
    let obstacle = if preloads.is_empty() {
        None
    } else if folder.as_os_str().as_encoded_bytes().contains(&b' ') {
        Some(format!("LD_PRELOAD cannot name \"{}\", which has a space", folder.display()))
    } else {
        // A library that is loaded already outranks any path that a launcher or a run path gives.
        let paths: Vec<_> = preloads.iter().map(|it| folder.join(it).into_os_string()).collect();
        environment.push(prepended("LD_PRELOAD", paths.join(":".as_ref())));
        drops_preload(&program, &arguments.arguments)
            .then(|| format!("{} resets its environment or LD_PRELOAD", program.display()))
    };
    if let Some(obstacle) = obstacle {
        job.warn(format_args!(
            "{obstacle}, so a program cannot be switched if it has a run path or its launcher \
             changes LD_LIBRARY_PATH"
        ));
    }
    environment.extend(threads.map(|count| ("TINTYPE_THREADS", count.to_string().into())));
    let error = Command::new(&program)
        .arg0(&arguments.program)
        .args(&arguments.arguments)
        .envs(environment)
        .exec();
    Err(Failure::from(error).in_file(&program))
}

/// A `libjpeg.so` counts as ours only beside the `libtintype.so` of its version.
fn has_version(folder: &Path, version: &str) -> bool {
    ["libjpeg", "libtintype"]
        .iter()
        .all(|name| folder.join(format!("{name}.so.{version}")).exists())
}

fn library_folder(given: Option<&Path>) -> Result<PathBuf> {
    let tool = std::env::current_exe()?;
    let prefix = tool.ancestors().nth(2).unwrap_or(&tool);
    let recorded = fs::read_to_string(prefix.join("share/tintype/libdir")).ok();
    let candidates = match given {
        Some(folder) => vec![folder.to_owned()],
        None => [prefix.join("lib")]
            .into_iter()
            .chain(recorded.map(|line| line.trim_end().into()))
            .chain(["/opt/tintype/lib".into()])
            .collect(),
    };
    match candidates
        .iter()
        .find(|folder| VERSIONS.iter().any(|version| has_version(folder, version)))
    {
        Some(folder) => Ok(folder.canonicalize()?),
        None => bail!(
            "Tintype's libraries are not in {}: run `make install`, or give --libdir",
            candidates[0].display()
        ),
    }
}

fn locate(program: &OsStr) -> Result<PathBuf> {
    let runnable = |path: &PathBuf| {
        fs::metadata(path)
            .is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0)
    };
    let found = if program.as_encoded_bytes().contains(&b'/') {
        Some(program.into()).filter(runnable)
    } else {
        let search_path = std::env::var_os("PATH").unwrap_or_default();
        std::env::split_paths(&search_path)
            .map(|folder| Path::new(".").join(folder).join(program))
            .find(runnable)
    };
    found.ok_or_else(|| Failure::File(format!("{}: no such program", program.display())))
}

type Variable = (&'static str, OsString);

fn prepended(name: &'static str, first: impl AsRef<OsStr>) -> Variable {
    let mut value = first.as_ref().to_owned();
    if let Some(old) = std::env::var_os(name).filter(|old| !old.is_empty()) {
        value.extend([":".as_ref(), old.as_os_str()]);
    }
    (name, value)
}

/// Whether a script, or the command line, shows that the program's children lose LD_PRELOAD.
fn drops_preload(program: &Path, arguments: &[OsString]) -> bool {
    let script = fs::read(program).ok().filter(|it| it.starts_with(b"#!")).unwrap_or_default();
    let mut command = program.file_name().unwrap_or_default().to_owned();
    arguments.iter().for_each(|argument| command.extend([" ".as_ref(), argument.as_os_str()]));
    let (script, command) = (String::from_utf8_lossy(&script), command.to_string_lossy());
    let mut lines = script.lines().chain(command.lines());
    lines.any(|line| {
        let words = line.split([' ', '\t', ';', '"', '\'']).filter(|word| !word.is_empty());
        let words: Vec<_> = words.take_while(|word| !word.starts_with('#')).collect();
        let clears = words.windows(2).any(|pair| {
            pair[0].rsplit('/').next() == Some("env")
                && matches!(pair[1], "-" | "-i" | "--ignore-environment")
        });
        let keeps = line.contains("$LD_PRELOAD") || line.contains("${LD_PRELOAD");
        let unsets =
            words.contains(&"LD_PRELOAD") && words.iter().any(|it| ["unset", "-u"].contains(it));
        clears || unsets || !keeps && words.iter().any(|word| word.starts_with("LD_PRELOAD="))
    })
}

/// Refuses a program that is sure not to use the libraries in `folder`. Names those to preload.
///
/// One that shows no libjpeg at all gets them all, for it may load a plug-in or start another
/// program.
fn check(program: &Path, folder: &Path, environment: &[Variable]) -> Result<Vec<String>> {
    const SET_ID: u32 = 0o6000;
    if fs::metadata(program)?.permissions().mode() & SET_ID != 0 {
        bail!(
            "it runs with other rights than yours, so the system will not let it load another libjpeg"
        );
    }
    let mut installed: Vec<_> = VERSIONS.map(|version| format!("libjpeg.so.{version}")).into();
    installed.push(TURBOJPEG.into());
    installed.retain(|name| check_library(name, folder).is_ok());
    let Some(contents) = fs::read(program).ok().filter(|contents| contents.starts_with(b"\x7FELF"))
    else {
        return Ok(installed);
    };
    let Ok(listing) = Command::new("ldd").arg(program).envs(environment.iter().cloned()).output()
    else {
        return Ok(installed);
    };
    let listing = String::from_utf8_lossy(&listing.stdout);
    let libraries = || listing.lines().filter_map(|line| line.trim().split_once(" => "));
    let is_jpeg = |name: &str| {
        ["libjpeg.so", "libjpeg-", "libturbojpeg"].iter().any(|start| name.starts_with(start))
    };
    let (mut needed, mut is_pinned) = (Vec::new(), false);
    for (name, place) in libraries().filter(|(name, _)| is_jpeg(name)) {
        check_library(name, folder)?;
        needed.push(name.to_owned());
        is_pinned |= !place.starts_with(&*folder.join(name).to_string_lossy());
    }
    if needed.is_empty() {
        let message: Vec<u8> = MESSAGE_REVERSED.bytes().rev().collect();
        if contents.windows(message.len()).any(|window| window == message) {
            bail!("libjpeg is linked into it statically; link it again with Tintype's libjpeg.a");
        }
        if libraries().next().is_none() {
            bail!("it is linked statically, and loads no libraries");
        }
    }
    // AddressSanitizer insists on being loaded first, and libtintype has libjpeg's functions itself.
    let minds = |name: &str| name.starts_with("libasan") || name.starts_with("libtintype");
    if !is_pinned && libraries().any(|(name, _)| minds(name)) {
        return Ok(Vec::new());
    }
    Ok(if needed.is_empty() { installed } else { needed })
}

/// Refuses a library that `folder` has no replacement for.
fn check_library(name: &str, folder: &Path) -> Result<()> {
    let place = folder.display();
    match name.strip_prefix("libjpeg.so.").filter(|version| VERSIONS.contains(version)) {
        Some(version) if has_version(folder, version) => Ok(()),
        Some(version) => {
            bail!(
                "it needs {name}, which is not installed in {place}: run `make ABI={version} install`"
            )
        }
        None if name != TURBOJPEG => bail!(
            "it needs {name}, and Tintype replaces only libjpeg.so.62, libjpeg.so.8 and {TURBOJPEG}"
        ),
        None if folder.join(name).exists() => Ok(()),
        None => bail!("it needs {name}, which is not installed in {place}: run `make install`"),
    }
}
