//! Atomic saving: the new content goes into a temporary file, which is then renamed over the
//! target. A crash or another mapglass process therefore never sees half a file.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

/// How many symbolic links are followed. There must be a limit because links can form a cycle.
const MAX_LINKS: usize = 40;

/// An exclusive lock on a file. No other mapglass process changes the file until this is dropped.
pub(crate) struct LockedFile {
    target: PathBuf,
    _lock: File,
}

impl LockedFile {
    /// Waits for the lock. Symbolic links are followed, and the file need not exist yet.
    pub fn new(path: &Path) -> io::Result<Self> {
        let mut target = path.to_owned();
        for _ in 0..MAX_LINKS {
            let Ok(next) = fs::read_link(&target) else { break };
            target = folder_of(&target).join(next);
        }
        fs::create_dir_all(folder_of(&target))?;
        // The lock is taken on a separate file, because each save replaces the target file.
        let lock = File::create(target.with_added_extension("lock"))?;
        lock.lock()?;
        Ok(Self { target, _lock: lock })
    }

    /// Atomically replaces the file's content with `text`, keeping the file's permissions.
    pub fn replace(&self, text: &str) -> io::Result<()> {
        let target = &self.target;
        let mut file = NamedTempFile::new_in(folder_of(target))?;
        file.write_all(text.as_bytes())?;
        if let Ok(old) = fs::metadata(target) {
            if old.permissions().readonly() {
                return Err(io::Error::other("the file is read-only"));
            }
            file.as_file().set_permissions(old.permissions())?;
        }
        file.as_file().sync_all()?;
        file.persist(target)?;
        // Syncing the folder makes the rename survive a power cut. Not every system can open a
        // folder, so a failure is ignored.
        let _ = File::open(folder_of(target)).and_then(|folder| folder.sync_all());
        Ok(())
    }
}

/// An output file that is still being written. The target is untouched until [`Draft::finish`].
pub(crate) struct Draft {
    /// The temporary file to write to, in the same folder as the target.
    pub file: NamedTempFile,
    target: PathBuf,
}

impl Draft {
    pub fn new(path: &Path) -> io::Result<Self> {
        // Resolve symbolic links, so that a link is kept and points at the new file.
        let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        // Use the permissions of an ordinary new file. By default only the owner can read a
        // temporary file.
        let create = |path: &Path| File::create_new(path);
        let file =
            tempfile::Builder::new().prefix(".mapglass-").make_in(folder_of(&target), create)?;
        if let Ok(existing) = fs::metadata(&target) {
            file.as_file().set_permissions(existing.permissions())?;
        }
        Ok(Self { file, target })
    }

    /// Moves the written file to its target, replacing any file that is there.
    pub fn finish(self) -> io::Result<()> {
        self.file.as_file().sync_all()?;
        self.file.persist(self.target)?;
        Ok(())
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
