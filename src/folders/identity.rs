//! Tells whether a file is the one that it was, without reading it.

use std::fs::Metadata;
use std::path::Path;
use std::time::SystemTime;

/// What changes whenever a file is written to or replaced.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct FileIdentity {
    pub length: u64,
    /// On Unix, no program can set this time back, as `cp -p` does with the time of modification.
    pub changed_at: SystemTime,
    modified_at: SystemTime,
    inode: u64,
}

impl FileIdentity {
    pub fn of(path: &Path) -> Option<Self> {
        let metadata = path.metadata().ok()?;
        let modified_at = metadata.modified().ok()?;
        let (inode, changed_at) = inode_and_its_time(&metadata).unwrap_or((0, modified_at));
        Some(Self { length: metadata.len(), changed_at, modified_at, inode })
    }
}

#[cfg(all(unix, not(mapglass_portable)))]
fn inode_and_its_time(metadata: &Metadata) -> Option<(u64, SystemTime)> {
    use std::os::unix::fs::MetadataExt;
    use std::time::{Duration, UNIX_EPOCH};

    let seconds = metadata.ctime().try_into().ok()?;
    let since_epoch = Duration::new(seconds, metadata.ctime_nsec().try_into().ok()?);
    Some((metadata.ino(), UNIX_EPOCH.checked_add(since_epoch)?))
}

#[cfg(any(not(unix), mapglass_portable))]
fn inode_and_its_time(_: &Metadata) -> Option<(u64, SystemTime)> {
    None
}
