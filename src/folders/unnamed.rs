//! Files that get a name only once they are complete, which Linux offers as `O_TMPFILE`. However
//! the program ends before that, even by `kill -9`, nothing is left of them.

pub(super) use platform::{create, link};

#[cfg(all(target_os = "linux", not(mapglass_portable)))]
mod platform {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::{Path, PathBuf};

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    use crate::folders::temporary::Access;

    const OWNER_MODE: u32 = 0o600;
    /// The user's umask is taken away from this.
    const USUAL_MODE: u32 = 0o666;

    /// Returns `None` if such a file cannot be made or could not be named later, as on NFS or FAT,
    /// or where `/proc` is not mounted.
    pub fn create(folder: &Path, access: Access) -> Option<File> {
        let mode = if access == Access::Owner { OWNER_MODE } else { USUAL_MODE };
        let flags = OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC;
        let file = rustix::fs::open(folder, flags, Mode::from_raw_mode(mode)).ok()?.into();
        path_in_proc(&file).exists().then_some(file)
    }

    /// Gives the file a name, which must not exist yet.
    pub fn link(file: &File, name: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(CWD, path_in_proc(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }

    fn path_in_proc(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }
}

#[cfg(any(not(target_os = "linux"), mapglass_portable))]
mod platform {
    use std::fs::File;
    use std::io;
    use std::path::Path;

    use crate::folders::temporary::Access;

    pub fn create(_: &Path, _: Access) -> Option<File> {
        None
    }

    pub fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
