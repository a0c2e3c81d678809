//! Changing a file that other instances may be changing too, so that it is whole at all times.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

/// Symbolic links may form a circle.
const MAX_LINKS: usize = 40;

/// A file that no other instance changes while this lasts.
pub(crate) struct Locked {
    target: PathBuf,
    _lock: File,
}

impl Locked {
    /// Follows symbolic links. The file need not exist yet.
    pub fn new(path: &Path) -> io::Result<Self> {
        let mut target = path.to_owned();
        for _ in 0..MAX_LINKS {
            let Ok(next) = fs::read_link(&target) else { break };
            target = folder_of(&target).join(next);
        }
        fs::create_dir_all(folder_of(&target))?;
        // On a file of its own, as each change replaces the other.
        let lock = File::create(target.with_added_extension("lock"))?;
        lock.lock()?;
        Ok(Self { target, _lock: lock })
    }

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
        // Makes the rename last through a power cut, on systems that can open a folder.
        let _ = File::open(folder_of(target)).and_then(|folder| folder.sync_all());
        Ok(())
    }
}

/// A file that appears whole or not at all.
pub(crate) struct Draft {
    pub file: NamedTempFile,
    target: PathBuf,
}

impl Draft {
    pub fn new(path: &Path) -> io::Result<Self> {
        // A link keeps pointing at the result.
        let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        // Made as any new file is, where a temporary one would be private.
        let create = |path: &Path| File::create_new(path);
        let file =
            tempfile::Builder::new().prefix(".mapglass-").make_in(folder_of(&target), create)?;
        if let Ok(existing) = fs::metadata(&target) {
            file.as_file().set_permissions(existing.permissions())?;
        }
        Ok(Self { file, target })
    }

    /// In place of any file that is there.
    pub fn finish(self) -> io::Result<()> {
        self.file.as_file().sync_all()?;
        self.file.persist(self.target)?;
        Ok(())
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
