//! `Origin`: where a layer was opened from, so that it can be named in a command, reloaded when its
//! file changes, and read again for a check.

use std::ops::RangeInclusive;
use std::path::Path;
use std::sync::Arc;

use super::flags::Flags;
use crate::formats::{OpenOptions, Stamp, Variables, ends_with_newline, is_pattern_of_grids};
use crate::tiles::{Source, TileStore};

/// Where a layer came from, and what was assumed in opening it. The default is for a layer that was
/// built in code.
#[derive(Default)]
pub(crate) struct Origin {
    /// The path, URL or source name that opens the layer again. A URL has `***` in the place of each
    /// secret. `None` if the layer was not opened from one.
    pub spec: Option<String>,
    /// The options with which `spec` gives this layer, such as its name in the file and its CRS.
    pub flags: Flags,
    /// The names of all layers that `spec` gives if none is chosen, if there are several.
    pub siblings: Arc<[String]>,
    /// Whether the file itself hides or fades the layer.
    pub has_stated_look: bool,
    /// The layer's name among the sources of the MapLibre style that is the theme, if it is one.
    pub theme_source: Option<String>,
    /// Whether this only holds the place of a map file's layer that could not be opened. `flags` then
    /// has all that the map file says about it.
    pub is_missing: bool,
    /// The tiles that this layer's features are read from.
    pub(super) tiles: Option<FeatureTiles>,
    /// The dataset whose variable this layer shows.
    pub grids: Option<Arc<dyn Variables>>,
    /// Whether the layer's step has been chosen, by the user or to match the other layers.
    pub(super) is_on_clock: bool,
    pub is_gps: bool,
    /// The assumptions that were made in opening a raster or tiles, as notes for the user.
    pub(super) assumptions: Vec<String>,
    /// The local file that the layer was read from, used to reload the layer when it changes.
    pub file: Option<Arc<FileOrigin>>,
    pub(super) opening: Option<Arc<Opening>>,
    /// Why the last reload failed. While this is set, the layer shows the file's older content.
    pub reload_error: Option<String>,
}

impl Origin {
    pub(super) fn of_source(source: &Source) -> Self {
        let spec = source.spec().map(String::from);
        let file = spec.as_deref().and_then(|spec| FileOrigin::new(spec, &Default::default()));
        Self { spec, file, ..Self::default() }
    }

    /// Takes over how the finished layer is named, when it replaces one that showed a part of it.
    pub fn name_like(&mut self, finished: &Self) {
        self.spec.clone_from(&finished.spec);
        self.flags.clone_from(&finished.flags);
        self.siblings.clone_from(&finished.siblings);
    }

    /// Takes what a later reading of the same input has found.
    pub(super) fn renew(&mut self, later: Self) {
        self.assumptions = later.assumptions;
        self.file = later.file;
        self.grids = later.grids;
        let waker = self.tiles.as_ref().and_then(|tiles| tiles.store.waker());
        if let Some((tiles, waker)) = later.tiles.as_ref().zip(waker) {
            tiles.store.set_waker(waker);
        }
        self.tiles = later.tiles;
        self.opening = later.opening;
        self.reload_error = None;
    }
}

/// A set of vector tiles of which one layer is shown as features.
pub(super) struct FeatureTiles {
    pub source: Source,
    /// The levels at which the tiles have the layer.
    pub levels: RangeInclusive<u8>,
    /// This loads tiles only while the tile grid shows them.
    pub store: TileStore,
}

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
        if !path.is_file() && !path.is_dir() && (spec.contains("://") || !is_pattern_of_grids(spec))
        {
            return None;
        }
        let options =
            OpenOptions { progress: None, on_arrival: None, known_grids: None, ..options.clone() };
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
        let options =
            OpenOptions { progress: None, on_arrival: None, known_grids: None, ..options.clone() };
        (!is_pipe).then(|| Arc::new(Self { spec: spec.into(), options }))
    }
}
