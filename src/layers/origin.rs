//! The file that a layer was read from.

use std::path::Path;
use std::sync::Arc;

use crate::formats::{OpenOptions, Stamp, ends_a_line};

/// A file on this machine, and how it was read.
pub(crate) struct FileOrigin {
    pub spec: String,
    /// From before the reading.
    pub stamp: Stamp,
    pub(super) options: OpenOptions,
    pub(super) ends_a_line: bool,
}

impl FileOrigin {
    /// `None` for a URL, a pipe or a source's name.
    pub(crate) fn of(spec: &str, options: &OpenOptions) -> Option<Arc<Self>> {
        let path = Some(Path::new(spec)).filter(|path| path.is_file() || path.is_dir())?;
        let options = OpenOptions { progress: None, ..options.clone() };
        let stamp = Stamp::of(path);
        let ends_a_line = ends_a_line(path);
        Some(Arc::new(Self { spec: spec.into(), stamp, options, ends_a_line }))
    }
}
