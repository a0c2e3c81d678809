//! The one way in which a file is saved. The new content goes into a [`Draft`], which takes the
//! target's place only when it is complete. An interruption, a full disk or another mapglass
//! process therefore never meets half a file.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::temporary::{Access, TemporaryName, stop_if_ending};
use super::unnamed;

/// How many symbolic links are followed. There must be a limit because links can form a cycle.
const MAX_LINKS: usize = 40;

/// An exclusive lock on a file. No other mapglass process changes the file until this is dropped.
pub(crate) struct LockedFile {
    target: PathBuf,
    _lock: File,
}

#[derive(Debug, thiserror::Error)]
#[error("the file is read-only")]
struct ReadOnly;

#[derive(Debug, thiserror::Error)]
#[error("it is a folder or a device, and not a file")]
struct NotAFile;

impl LockedFile {
    /// Waits for the lock. Symbolic links are followed, and the file need not exist yet.
    pub fn new(path: &Path) -> io::Result<Self> {
        let target = follow_links(path);
        fs::create_dir_all(folder_of(&target))?;
        // The lock is taken on a separate file, because each save replaces the target file.
        let lock = File::create(target.with_added_extension("lock"))?;
        lock.lock()?;
        Ok(Self { target, _lock: lock })
    }

    /// Atomically replaces the file's content with `text`, keeping the file's permissions.
    pub fn replace(&self, text: &str) -> io::Result<()> {
        if fs::metadata(&self.target).is_ok_and(|old| old.permissions().readonly()) {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, ReadOnly));
        }
        let mut draft = Draft::private(&self.target)?;
        draft.file.write_all(text.as_bytes())?;
        draft.finish()
    }
}

/// A file that is still being written. The target is untouched until [`Draft::finish`], and a draft
/// that is dropped leaves nothing behind.
pub(crate) struct Draft {
    /// The file to write to, in the same folder as the target.
    pub file: File,
    /// `None` if the system lets the file go without a name.
    name: Option<TemporaryName>,
    target: PathBuf,
    may_replace: bool,
}

impl Draft {
    /// If `path` exists, the draft gets its permissions. If it is a symbolic link, the link is kept
    /// and the file that it points at is replaced.
    pub fn new(path: &Path) -> io::Result<Self> {
        Self::with_access(path, Access::Usual)
    }

    /// Like [`Self::new`], but only the user may read a file that did not exist before.
    pub fn private(path: &Path) -> io::Result<Self> {
        Self::with_access(path, Access::Owner)
    }

    /// A draft of a file that the user has named in the explorer. Unless it `may_replace` a file,
    /// the error is `AlreadyExists` if there is one now, or by the time that the draft is finished.
    pub fn asked_for(path: &Path, may_replace: bool) -> io::Result<Self> {
        if !may_replace && path.symlink_metadata().is_ok() {
            return Err(io::ErrorKind::AlreadyExists.into());
        }
        match fs::metadata(path) {
            Ok(old) if !old.is_file() => Err(io::Error::other(NotAFile)),
            Ok(old) if old.permissions().readonly() => {
                Err(io::Error::new(io::ErrorKind::PermissionDenied, ReadOnly))
            }
            _ => Ok(Self { may_replace, ..Self::new(path)? }),
        }
    }

    fn with_access(path: &Path, access: Access) -> io::Result<Self> {
        let target = follow_links(path);
        let draft = match unnamed::create(folder_of(&target), access) {
            Some(file) => Self { file, name: None, target, may_replace: true },
            None => Self::named(target, access)?,
        };
        if let Ok(existing) = fs::metadata(&draft.target) {
            draft.file.set_permissions(existing.permissions())?;
        }
        Ok(draft)
    }

    fn named(target: PathBuf, access: Access) -> io::Result<Self> {
        let (file, name) = TemporaryName::create(folder_of(&target), access)?;
        Ok(Self { file, name: Some(name), target, may_replace: true })
    }

    /// Puts the written file in the target's place, so that it survives a power cut. Some disks
    /// report only now that they are full.
    pub fn finish(self) -> io::Result<()> {
        self.file.sync_all()?;
        let folder = folder_of(&self.target).to_owned();
        self.finish_without_syncing()?;
        // Not every system can open a folder, so a failure is ignored.
        let _ = File::open(folder).and_then(|folder| folder.sync_all());
        Ok(())
    }

    /// Like [`Self::finish`], but does not wait for the disk. This suits what can be fetched again.
    pub fn finish_without_syncing(self) -> io::Result<()> {
        if let Some(name) = self.name {
            let rename =
                if self.may_replace { TemporaryName::rename } else { TemporaryName::rename_to_new };
            return rename(name, &self.target);
        }
        stop_if_ending();
        match unnamed::link(&self.file, &self.target) {
            // Only a rename can replace a file in one step, and that needs a name to start from.
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists && self.may_replace => {
                let link = |name: &Path| unnamed::link(&self.file, name);
                let ((), name) = TemporaryName::make(folder_of(&self.target), link)?;
                name.rename(&self.target)
            }
            outcome => outcome,
        }
    }
}

fn follow_links(path: &Path) -> PathBuf {
    let mut target = path.to_owned();
    for _ in 0..MAX_LINKS {
        let Ok(next) = fs::read_link(&target) else { break };
        target = folder_of(&target).join(next);
    }
    target
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_draft_with_or_without_a_name_leaves_only_a_whole_target() {
        let named = |path: &Path| Draft::named(path.into(), Access::Usual);
        for start in [Draft::new, Draft::private, named] {
            let folder = tempfile::tempdir().unwrap();
            let target = folder.path().join("out");
            let draft_of = |text: &str| {
                let mut draft = start(&target).unwrap();
                draft.file.write_all(text.as_bytes()).unwrap();
                draft
            };
            draft_of("first").finish().unwrap();
            drop(draft_of("dropped"));
            assert_eq!(fs::read_to_string(&target).unwrap(), "first");
            draft_of("second").finish().unwrap();
            assert_eq!(fs::read_to_string(&target).unwrap(), "second");

            // A folder cannot be replaced by a file.
            let blocked = draft_of("blocked");
            fs::remove_file(&target).unwrap();
            fs::create_dir(&target).unwrap();
            assert!(blocked.finish().is_err());
            assert_eq!(folder.path().read_dir().unwrap().count(), 1);
        }
    }

    #[test]
    fn a_file_that_appears_while_a_draft_is_written_is_not_replaced() {
        let unnamed = |path: &Path| Draft::asked_for(path, false).unwrap();
        let named = |path: &Path| Draft {
            may_replace: false,
            ..Draft::named(path.into(), Access::Usual).unwrap()
        };
        for start in [unnamed, named] {
            let folder = tempfile::tempdir().unwrap();
            let target = folder.path().join("out");
            let draft = start(&target);
            fs::write(&target, "theirs").unwrap();
            assert_eq!(draft.finish().unwrap_err().kind(), io::ErrorKind::AlreadyExists);
            assert_eq!(fs::read_to_string(&target).unwrap(), "theirs");
            assert_eq!(folder.path().read_dir().unwrap().count(), 1);

            start(&folder.path().join("free")).finish().unwrap();
            assert_eq!(folder.path().read_dir().unwrap().count(), 2);
        }
    }

    #[cfg(unix)]
    #[test]
    fn a_private_file_is_private_and_an_old_file_keeps_its_permissions() {
        use std::os::unix::fs::PermissionsExt;
        let folder = tempfile::tempdir().unwrap();
        let target = folder.path().join("out");
        let mode = || fs::metadata(&target).unwrap().permissions().mode() & 0o777;
        Draft::private(&target).unwrap().finish().unwrap();
        assert_eq!(mode(), 0o600);
        fs::set_permissions(&target, fs::Permissions::from_mode(0o640)).unwrap();
        Draft::new(&target).unwrap().finish().unwrap();
        assert_eq!(mode(), 0o640);
    }
}
