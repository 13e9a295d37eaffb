//! Files that appear under their names only when they are whole.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process::{ChildStderr, ChildStdin, Command, ExitStatus};
use std::sync::atomic::{AtomicU64, Ordering};

use super::sink::Sink;
use super::unfinished::{self, Unfinished};
use crate::{Error, Result};

/// Writes under a temporary name and renames, so that a failure leaves the old file whole. Makes missing folders.
pub(crate) fn write_file(path: &Path, bytes: &[u8]) -> Result<()> {
    // A pipe or a device, such as /dev/stdout, must be written to and not replaced.
    if fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir()) {
        return fs::write(path, bytes).map_err(|error| explain(path, &error));
    }
    Draft::holding(path, bytes)?.publish()
}

/// A hidden file beside its destination, open for writing.
pub(crate) struct Draft {
    sink: Sink,
    paths: ClosedDraft,
}

/// A draft that has been written and waits for its name. Dropping it removes the file.
pub(crate) struct ClosedDraft {
    /// The path as the user gave it, for messages.
    name: PathBuf,
    /// The file to replace. Links are followed to it, so that they stay links.
    destination: PathBuf,
    temporary: PathBuf,
}

/// The pipes of a program that writes a draft.
pub(super) struct Pipes {
    pub stdin: Option<ChildStdin>,
    pub stderr: Option<ChildStderr>,
}

impl Draft {
    pub fn new(path: &Path) -> Result<Self> {
        Self::create(path).map_err(|error| explain(path, &error))
    }

    pub fn holding(path: &Path, bytes: &[u8]) -> Result<ClosedDraft> {
        let draft = Self::new(path)?;
        draft.sink().write_all(bytes).map_err(|error| draft.explain(&error))?;
        draft.close()
    }

    fn create(path: &Path) -> io::Result<Self> {
        let destination = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let old = fs::metadata(&destination).ok();
        if let Some(old) = &old {
            check_replaceable(old)?;
        }

        let folder = destination.parent().unwrap_or(Path::new(""));
        fs::create_dir_all(folder)?;
        let (file, temporary) = create_temporary(folder)?;
        if let Some(old) = old {
            // Some file systems have no permissions to keep.
            let _ = file.set_permissions(old.permissions());
        }
        Ok(Self { sink: Sink::new(file), paths: ClosedDraft { name: path.to_owned(), destination, temporary } })
    }

    /// Closing the draft fails if any write to this has.
    pub fn sink(&self) -> Sink {
        self.sink.clone()
    }

    pub fn temporary(&self) -> &Path {
        &self.paths.temporary
    }

    /// Starts a program that writes the draft, and that ends with it.
    pub(super) fn start_writer(&self, command: &mut Command) -> io::Result<Pipes> {
        let mut all = unfinished::lock();
        let own = self.find_in(&mut all)?;
        let writer = own.writer.insert(command.spawn()?);
        Ok(Pipes { stdin: writer.stdin.take(), stderr: writer.stderr.take() })
    }

    /// Waits for that program, which must have closed its pipes.
    pub(super) fn wait_for_writer(&self) -> io::Result<ExitStatus> {
        let mut all = unfinished::lock();
        let own = self.find_in(&mut all)?;
        own.writer.as_mut().ok_or(ErrorKind::NotFound)?.wait()
    }

    fn find_in<'a>(&self, all: &'a mut [Unfinished]) -> io::Result<&'a mut Unfinished> {
        let own = all.iter_mut().find(|each| each.temporary == self.temporary());
        own.ok_or(ErrorKind::NotFound.into())
    }

    pub fn close(self) -> Result<ClosedDraft> {
        self.sink.sync().map_err(|error| self.explain(&error))?;
        Ok(self.paths)
    }

    pub fn explain(&self, error: &io::Error) -> Error {
        // An encoder may have hidden the disk's failure behind an error of its own.
        let disk_failure = self.sink.check().err();
        explain(&self.paths.name, disk_failure.as_ref().unwrap_or(error))
    }
}

impl ClosedDraft {
    /// Gives the file its name.
    pub fn publish(self) -> Result<()> {
        fs::rename(&self.temporary, &self.destination).map_err(|error| explain(&self.name, &error))
    }
}

impl Drop for ClosedDraft {
    fn drop(&mut self) {
        unfinished::lock().retain(|each| each.temporary != self.temporary);
    }
}

fn check_replaceable(old: &fs::Metadata) -> io::Result<()> {
    if old.is_dir() {
        return Err(ErrorKind::IsADirectory.into());
    }
    if !old.is_file() {
        return Err(io::Error::other("it is a pipe or a device; name a file"));
    }
    if old.permissions().readonly() {
        return Err(ErrorKind::PermissionDenied.into());
    }
    Ok(())
}

fn create_temporary(folder: &Path) -> io::Result<(File, PathBuf)> {
    static COUNT: AtomicU64 = AtomicU64::new(0);

    // Held throughout, so that an interrupt cannot come between making the file and listing it.
    let mut all = unfinished::lock();
    loop {
        let count = COUNT.fetch_add(1, Ordering::Relaxed);
        let temporary = folder.join(format!(".acetate-{}-{count}.part", std::process::id()));
        match File::create_new(&temporary) {
            Ok(file) => {
                all.push(Unfinished { temporary: temporary.clone(), writer: None });
                return Ok((file, temporary));
            }
            // Machines that share a folder have process numbers in common.
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
            Err(error) => return Err(error),
        }
    }
}

fn explain(path: &Path, error: &io::Error) -> Error {
    let cause = match error.kind() {
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded => "the disk is full; free some space or write elsewhere",
        ErrorKind::FileTooLarge => "it is past the limit on a file's size; raise that or write elsewhere",
        ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => {
            "it or its folder is read-only; allow writing or write elsewhere"
        }
        ErrorKind::IsADirectory => "it is a folder; name a file in it",
        ErrorKind::NotADirectory | ErrorKind::AlreadyExists => "a file stands where its folder should; choose another",
        _ => &error.to_string(),
    };
    Error::output(format!("cannot write {}: {cause}", path.display()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_draft_replaces_the_old_file_only_when_published() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("new/folders").join("n".repeat(255));
        let count = || fs::read_dir(path.parent().unwrap()).unwrap().count();
        write_file(&path, b"old").unwrap();
        let draft = Draft::holding(&path, b"new").unwrap();
        assert_eq!((fs::read(&path).unwrap(), count()), (b"old".to_vec(), 2));
        drop(draft);
        assert_eq!((fs::read(&path).unwrap(), count()), (b"old".to_vec(), 1));
        write_file(&path, b"new").unwrap();
        assert_eq!((fs::read(&path).unwrap(), count()), (b"new".to_vec(), 1));
        assert!(write_file(folder.path(), b"").unwrap_err().to_string().contains("it is a folder"));
        assert!(write_file(&path.join("below"), b"").unwrap_err().to_string().contains("a file stands where"));
    }

    #[test]
    #[cfg(unix)]
    fn links_and_permissions_survive() {
        use std::os::unix::fs::{PermissionsExt, symlink};
        let folder = tempfile::tempdir().unwrap();
        let [real, link] = ["real", "link"].map(|name| folder.path().join(name));
        fs::write(&real, "old").unwrap();
        fs::set_permissions(&real, fs::Permissions::from_mode(0o600)).unwrap();
        symlink("real", &link).unwrap();
        write_file(&link, b"new").unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read(&real).unwrap(), b"new");
        assert_eq!(fs::metadata(&real).unwrap().permissions().mode() & 0o777, 0o600);
    }
}
