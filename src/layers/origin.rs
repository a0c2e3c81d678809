//! Records the file that a layer was read from, so that the layer can be reloaded when the file
//! changes.

use std::path::Path;
use std::sync::Arc;

use crate::formats::{OpenOptions, Stamp, ends_with_newline};

/// A local file or folder, and the options that it was opened with.
pub(crate) struct FileOrigin {
    pub spec: String,
    /// The file's state just before it was read, so that a change during the read is noticed too.
    pub stamp: Stamp,
    pub(super) options: OpenOptions,
    /// Whether the file ended with a newline. If it no longer does, it may be half-written.
    pub(super) ends_with_newline: bool,
}

impl FileOrigin {
    /// Returns `None` unless `spec` is a local file or folder. A URL, a pipe or the name of a tile
    /// source cannot be reloaded.
    pub(crate) fn new(spec: &str, options: &OpenOptions) -> Option<Arc<Self>> {
        let path = Path::new(spec);
        if !path.is_file() && !path.is_dir() {
            return None;
        }
        let options = OpenOptions { progress: None, on_arrival: None, ..options.clone() };
        let stamp = Stamp::of(path);
        let ends_with_newline = ends_with_newline(path);
        Some(Arc::new(Self { spec: spec.into(), stamp, options, ends_with_newline }))
    }
}

/// How to open a file or a URL once more, for a check of its features.
pub(super) struct Opening {
    pub spec: String,
    pub options: OpenOptions,
}

impl Opening {
    /// Returns `None` for a pipe, which can be read only once.
    pub fn new(spec: &str, options: &OpenOptions) -> Option<Arc<Self>> {
        let path = Path::new(spec);
        let is_pipe = spec == "-" || path.exists() && !path.is_file() && !path.is_dir();
        let options = OpenOptions { progress: None, on_arrival: None, ..options.clone() };
        (!is_pipe).then(|| Arc::new(Self { spec: spec.into(), options }))
    }
}
