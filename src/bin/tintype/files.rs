//! Reading a whole input, and writing an output whole or not at all.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use crate::failure::{Failure, Result, bail};
use crate::job::Job;

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// The bytes of a file, or of standard input for `-`.
pub fn read(path: &Path, job: &Job) -> Result<Vec<u8>> {
    let read = || -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        let source: Box<dyn Read> = if path == Path::new("-") {
            Box::new(io::stdin())
        } else {
            let file = File::open(path)?;
            let size = file.metadata()?.len();
            bytes.try_reserve_exact(job.check_memory(size)?)?;
            Box::new(file)
        };
        source.take(job.limits.max_memory.saturating_add(1)).read_to_end(&mut bytes)?;
        job.check_memory(bytes.len() as u64)?;
        Ok(bytes)
    };
    read().map_err(|failure| failure.in_file(path))
}

/// A place to write to.
pub struct Output<'a> {
    path: &'a Path,
    force: bool,
}

impl<'a> Output<'a> {
    /// Refuses an existing file now, before any work is spent on it.
    pub fn new(path: &'a Path, force: bool) -> Result<Self> {
        if !force && path.symlink_metadata().is_ok() {
            bail!("{} exists; use --force to overwrite it", path.display());
        }
        Ok(Self { path, force })
    }

    pub fn write(&self, bytes: &[u8]) -> Result<()> {
        self.replace(bytes).map_err(|cause| Failure::from(cause).in_file(self.path))
    }

    fn replace(&self, bytes: &[u8]) -> io::Result<()> {
        // A link stays a link, and a pipe or a device is not renamed over.
        let target = follow_links(self.path)?;
        let existing = fs::metadata(&target).ok().filter(|_| self.force);
        if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
            return fs::write(&target, bytes);
        }
        let folder = target.parent().filter(|parent| parent != &Path::new(""));
        // No one else may read it before it has the old file's permissions.
        let mode = if existing.is_some() { 0o600 } else { 0o666 };
        let draft = tempfile::Builder::new()
            .prefix(".tintype-")
            .make_in(folder.unwrap_or(Path::new(".")), |path| create_whole(path, bytes, mode))?;
        if let Some(existing) = existing {
            inherit_rights(draft.as_file(), &target, &existing)?;
            // The old contents must not go before the new ones are on the disk.
            draft.as_file().sync_all()?;
        }
        if self.force { draft.persist(&target) } else { draft.persist_noclobber(&target) }?;
        Ok(())
    }
}

/// Where `path` leads, even if nothing is there yet.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    // A link into /proc names a pipe by what is no path.
    if fs::metadata(path).is_ok_and(|it| !it.is_file()) {
        return Ok(path.into());
    }
    let mut path = PathBuf::from(path);
    for _ in 0..MOST_LINKS {
        let Ok(target) = fs::read_link(&path) else { return Ok(path) };
        path = path.parent().unwrap_or(&path).join(target);
    }
    Err(io::Error::other("it is a link that leads round in a circle"))
}

/// Gives `new` the permissions of the file at `path`, and where that is allowed also its owner
/// and its extended attributes, among which is the access list.
#[cfg_attr(not(target_os = "linux"), expect(unused_variables))]
fn inherit_rights(new: &File, path: &Path, old: &fs::Metadata) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        _ = fchown(new, Some(old.uid()), Some(old.gid()))
            .or_else(|_| fchown(new, None, Some(old.gid())));
    }
    #[cfg(target_os = "linux")]
    {
        use rustix::fs::{XattrFlags, fsetxattr, getxattr, listxattr};
        let (mut names, mut value) = (vec![0_u8; 1 << 16], vec![0_u8; 1 << 16]);
        let length = listxattr(path, &mut names[..]).unwrap_or(0);
        for name in names[..length].split(|&byte| byte == 0) {
            if let Ok(length) = getxattr(path, name, &mut value[..]) {
                _ = fsetxattr(new, name, &value[..length], XattrFlags::empty());
            }
        }
    }
    new.set_permissions(old.permissions())
}

/// Creates a file that holds `bytes`, or none.
#[cfg_attr(not(unix), expect(unused_variables))]
fn create_whole(path: &Path, bytes: &[u8], mode: u32) -> io::Result<File> {
    #[cfg(target_os = "linux")]
    if let Some(file) = create_nameless(path, bytes, mode)? {
        return Ok(file);
    }
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, mode);
    let mut file = options.write(true).create_new(true).open(path)?;
    file.write_all(bytes).inspect_err(|_| _ = fs::remove_file(path))?;
    Ok(file)
}

/// Names the file only once it is written, so that even a killed process leaves no part of it.
/// `None` where the file system cannot do that.
#[cfg(target_os = "linux")]
fn create_nameless(path: &Path, bytes: &[u8], mode: u32) -> io::Result<Option<File>> {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags, linkat, open};

    let folder = path.parent().unwrap_or(path);
    let opened = open(folder, OFlags::TMPFILE | OFlags::WRONLY, Mode::from_raw_mode(mode));
    let Ok(mut file) = opened.map(File::from) else { return Ok(None) };
    file.write_all(bytes)?;
    let nameless = format!("/proc/self/fd/{}", file.as_raw_fd());
    Ok(linkat(CWD, nameless, CWD, path, AtFlags::SYMLINK_FOLLOW).ok().map(|()| file))
}

/// A vector that reports a lack of memory as an error.
pub struct Growing<'a>(pub &'a mut Vec<u8>);

impl Write for Growing<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.try_reserve(bytes.len())?;
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
