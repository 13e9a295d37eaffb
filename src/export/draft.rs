//! Files that appear under their names only when they are whole.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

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
    file: File,
    hidden: Hidden,
}

/// A draft's place on the disk. Dropping it removes the file.
pub(crate) struct Hidden {
    /// As the user gave it.
    name: PathBuf,
    /// With links followed, so that they stay links.
    destination: PathBuf,
    temporary: PathBuf,
}

/// What an interrupt must clear away.
struct Unfinished {
    temporary: PathBuf,
    /// It would make the file again if it outlived us.
    writer: Option<Child>,
}

fn unfinished() -> MutexGuard<'static, Vec<Unfinished>> {
    static ALL: Mutex<Vec<Unfinished>> = Mutex::new(Vec::new());
    ALL.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Drop for Unfinished {
    fn drop(&mut self) {
        if let Some(writer) = &mut self.writer {
            let _ = writer.kill();
            let _ = writer.wait();
        }
        let _ = fs::remove_file(&self.temporary);
    }
}

/// For a process that is about to end: removes every draft, and blocks any thread that goes on to touch one.
pub(crate) fn discard_drafts() {
    let mut all = unfinished();
    all.clear();
    std::mem::forget(all);
}

impl Draft {
    pub fn new(path: &Path) -> Result<Self> {
        Self::create(path).map_err(|error| explain(path, &error))
    }

    pub fn holding(path: &Path, bytes: &[u8]) -> Result<Hidden> {
        let draft = Self::new(path)?;
        draft.file().write_all(bytes).map_err(|error| draft.explain(&error))?;
        draft.close()
    }

    fn create(path: &Path) -> io::Result<Self> {
        static COUNT: AtomicU64 = AtomicU64::new(0);
        let destination = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let old = fs::metadata(&destination).ok();
        match &old {
            Some(old) if old.is_dir() => return Err(ErrorKind::IsADirectory.into()),
            Some(old) if !old.is_file() => return Err(io::Error::other("it is a pipe or a device; name a file")),
            Some(old) if old.permissions().readonly() => return Err(ErrorKind::PermissionDenied.into()),
            _ => {}
        }
        let folder = destination.parent().unwrap_or(Path::new("")).to_owned();
        fs::create_dir_all(&folder)?;
        let mut all = unfinished();
        loop {
            let count = COUNT.fetch_add(1, Ordering::Relaxed);
            let temporary = folder.join(format!(".acetate-{}-{count}.part", std::process::id()));
            let file = match File::create_new(&temporary) {
                // Machines that share a folder have process numbers in common.
                Err(error) if error.kind() == ErrorKind::AlreadyExists => continue,
                file => file?,
            };
            if let Some(old) = old {
                // Some file systems have no permissions to keep.
                let _ = file.set_permissions(old.permissions());
            }
            all.push(Unfinished { temporary: temporary.clone(), writer: None });
            return Ok(Self { file, hidden: Hidden { name: path.to_owned(), destination, temporary } });
        }
    }

    pub fn file(&self) -> &File {
        &self.file
    }

    pub fn temporary(&self) -> &Path {
        &self.hidden.temporary
    }

    /// Starts a program that writes the draft, and that ends with it. `take_pipes` sees the process once.
    pub fn start_writer<T>(&self, command: &mut Command, take_pipes: impl FnOnce(&mut Child) -> T) -> io::Result<T> {
        let mut all = unfinished();
        let own = all.iter_mut().find(|each| each.temporary == self.temporary()).ok_or(ErrorKind::NotFound)?;
        Ok(take_pipes(own.writer.insert(command.spawn()?)))
    }

    /// Waits for that program, which must have closed its pipes.
    pub fn wait_for_writer(&self) -> io::Result<ExitStatus> {
        let mut all = unfinished();
        let own = all.iter_mut().find(|each| each.temporary == self.temporary());
        own.and_then(|own| own.writer.as_mut()).ok_or(ErrorKind::NotFound)?.wait()
    }

    pub fn close(self) -> Result<Hidden> {
        // Network file systems report a full disk only now.
        match self.file.sync_data() {
            Err(error) if !matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::InvalidInput) => {
                Err(self.explain(&error))
            }
            _ => Ok(self.hidden),
        }
    }

    pub fn explain(&self, error: &io::Error) -> Error {
        explain(&self.hidden.name, error)
    }
}

impl Hidden {
    /// Gives the file its name.
    pub fn publish(self) -> Result<()> {
        fs::rename(&self.temporary, &self.destination).map_err(|error| explain(&self.name, &error))
    }
}

impl Drop for Hidden {
    fn drop(&mut self) {
        unfinished().retain(|each| each.temporary != self.temporary);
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
