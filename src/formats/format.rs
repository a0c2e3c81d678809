//! The interface that every file format implements: the [`Format`] description, the options that a
//! format receives and the datasets that it returns.

use std::ops::RangeInclusive;
use std::sync::{Arc, Mutex};

use super::error::{ContentError, OpenError, ReadError};
use super::index::{cached_source, indexing_builder};
use super::input::{Input, Probe};
use super::operands::Operands;
use super::progress::{ArrivalHook, ProgressHook};
use super::system::CrsOptions;
use super::variable::VariableInfo;
use crate::coords::{Bounds, System};
use crate::features::source::SharedSource;
use crate::features::{Builder, Collected, DateOrder, Envelope, FeatureSet};
use crate::raster::{Expression, GeoRaster, SliceChoice};
use crate::tiles::{Catalog, Source, TileFile};

/// A file format: how to recognise it and how to open it. `registry.rs` lists all of them.
pub(super) struct Format {
    /// A one-word identifier in lower case, such as `geojson`.
    pub name: &'static str,
    /// The name for messages, worded to follow "it is", such as "GeoJSON" or "a zip archive".
    pub title: &'static str,
    /// The usual file extensions. A command-line argument with one of these is treated as a file
    /// name even if no such file exists, unless it may name a tile source.
    pub extensions: &'static [&'static str],
    /// Whether the input is in this format, judging by its name and first bytes.
    pub recognises: fn(&Probe) -> bool,
    pub opener: Opener,
}

pub(super) type OpenTiles = fn(Input) -> Result<TileFile, ReadError>;
pub(super) type ListMembers = fn(Input) -> Result<Vec<Input>, ReadError>;

/// The function that opens a format. Its errors give only the cause; the caller adds the file name.
#[derive(Clone, Copy)]
pub(super) enum Opener {
    /// Reads the input as features or tiles.
    Datasets(fn(Input, &OpenOptions) -> Result<Vec<Dataset>, ReadError>),
    /// Reads a format that allows only degrees on WGS84, so that no flag can change its CRS.
    Wgs84(fn(Input, &OpenOptions) -> Result<Vec<Dataset>, ReadError>),
    /// Hands a set of ready-made tiles to the code that loads them.
    Tiles(OpenTiles),
    /// Lists the files in an archive, of which only some are data.
    Archive(ListMembers),
    /// Unpacks a container. The format of each member is then detected separately.
    Members(ListMembers),
    /// Converts each sheet of a spreadsheet to CSV.
    Tables(ListMembers),
}

/// The user's settings that affect how a file is opened.
#[derive(Clone, Default)]
pub(crate) struct OpenOptions {
    pub table: TableOptions,
    pub part: Part,
    /// The stored number that marks a missing value in a raster, whatever the file states.
    pub no_data: Option<f64>,
    pub calculation: Option<Calculation>,
    /// Opens tile sources and downloads remote files.
    pub catalog: Catalog,
    pub progress: Option<ProgressHook>,
    /// Whether a large layer may be given as a `Data::Source`. Otherwise it is read whole.
    pub accepts_sources: bool,
    pub on_arrival: Option<ArrivalHook>,
    /// Whether many views will follow, so that a source without an index is worth giving one.
    pub is_explored: bool,
    /// Whether pixels will be read rather than drawn, so that tiles open as a raster where they can.
    pub wants_values: bool,
    /// The input, if it is a dataset of grids that is open already. It is then not read again.
    pub known_grids: Option<Arc<dyn Variables>>,
}

/// The band arithmetic of `--expr`, and the files of the command line, which it may name.
#[derive(Clone)]
pub(crate) struct Calculation {
    pub expression: Expression,
    pub files: Arc<[String]>,
    /// If there are any, the expression names these in place of `files`.
    pub operands: Operands,
    /// Whether the expression has fitted a raster so far, or else why not.
    pub outcome: Arc<Mutex<Option<Result<(), OpenError>>>>,
}

/// Which part of a file to open.
#[derive(Clone, Default)]
pub(crate) struct Part {
    /// The name of the only layer to open (`--layer`).
    pub layer: Option<String>,
    /// Only features that overlap this box are kept (`--bbox`).
    pub bounds: Option<Bounds>,
    /// Whether several files are being opened. `layer` may then be meant for another of them, so a
    /// file with a single layer opens even if the name does not match.
    pub has_other_inputs: bool,
    /// Whether an option such as `--where` needs features, so that vector tiles open as those.
    pub needs_features: bool,
    /// The steps of a variable's further dimensions (`--time` and `--slice`).
    pub steps: SliceChoice,
    /// The pair of variables to draw as arrows too, or `auto` (`--arrows`).
    pub arrows: Option<String>,
}

impl Part {
    /// Whether `--layer` names this layer. A layer may be named after its file, so the name also
    /// matches without the folder and the extension.
    pub fn is_layer(&self, path: &str) -> bool {
        let Some(wanted) = &self.layer else { return false };
        let name = path.rsplit('/').next().unwrap_or_default();
        let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
        [path, name, stem].iter().any(|name| name.to_lowercase() == wanted.to_lowercase())
    }
}

/// How to find and interpret the coordinates in a table that does not make that clear itself.
#[derive(Clone, Default)]
pub(crate) struct TableOptions {
    /// The latitude column, as a name or a number counted from 1. If `lon_column` is the same
    /// column, each of its cells holds a whole position.
    pub lat_column: Option<String>,
    pub lon_column: Option<String>,
    /// The columns that together hold the name of a place. If there are any, no position is read.
    pub place_columns: Vec<String>,
    pub crs: CrsOptions,
    /// The CRS in the table's `.prj` file, which takes the place of `--from`.
    pub stated_system: Option<Arc<System>>,
    /// The order of dates that do not show theirs. It applies to the fields of any format.
    pub date_order: Option<DateOrder>,
    /// Set only by `mapglass convert`, which reads a single table, so that `--from` cannot be meant
    /// for another file. The viewer leaves it unset even if it opens just one file.
    pub is_only_input: bool,
    /// Whether the file is being checked, whatever its format. Each geometry is then validated in
    /// the file's own coordinates, which an index in the cache does not hold.
    pub validates: bool,
}

/// The result of opening one input.
pub(crate) struct Opened {
    /// The name of the data's format. For a zipped GPX file this is `gpx`, not `zip`.
    pub format: &'static str,
    /// Notes for the user about the input as a whole. Each dataset has its own notes as well.
    pub notes: Vec<String>,
    /// The layers that were found. There is always at least one.
    pub datasets: Vec<Dataset>,
}

/// The content of one layer.
pub(crate) struct Dataset {
    pub name: String,
    pub data: Data,
    /// Notes about a source of tiles or features. A `FeatureSet` keeps its notes itself.
    pub notes: Vec<String>,
    pub look: StatedLook,
    /// Set if the features are one layer of a set of vector tiles.
    pub tile_layer: Option<TileLayer>,
    /// Set if this is made of the variables of a dataset of grids.
    pub grids: Option<Arc<dyn Variables>>,
}

/// The variables of an open dataset of grids, of which a layer shows only one.
pub(crate) trait Variables: Send + Sync {
    /// The name of the files' format.
    fn format(&self) -> &'static str;

    fn list(&self) -> &[VariableInfo];

    fn has(&self, name: &str) -> bool;

    /// The name of each pair that is a wind or a current, such as `u10,v10`.
    fn vector_names(&self) -> Vec<String>;

    /// The pair that goes best with a variable.
    fn vector_for(&self, name: &str) -> Option<String>;

    /// Reads a variable's coordinates, and returns its first plane.
    fn raster_of(
        &self,
        name: &str,
        options: &OpenOptions,
        notes: &mut Vec<String>,
    ) -> Result<GeoRaster, ReadError>;

    /// The layers that `--layer` and `--arrows` ask for. A name such as `u,v` stands for arrows.
    fn datasets(self: Arc<Self>, options: &OpenOptions) -> Result<Vec<Dataset>, ReadError>;
}

/// The tiles that a dataset's features come from.
#[derive(Clone)]
pub(crate) struct TileLayer {
    pub source: Source,
    /// The layer's name in the tiles.
    pub name: String,
    pub levels: RangeInclusive<u8>,
}

/// How the file wants a layer to be shown at first.
#[derive(Clone, Copy)]
pub(crate) struct StatedLook {
    /// From 0 to 1.
    pub opacity: f32,
    pub is_visible: bool,
}

impl Default for StatedLook {
    fn default() -> Self {
        Self { opacity: 1.0, is_visible: true }
    }
}

#[expect(clippy::large_enum_variant, reason = "a file has few datasets, and each is moved once")]
pub(crate) enum Data {
    Features(FeatureSet),
    /// Features that are too many to read at once.
    Source(SharedSource),
    Tiles(Source),
}

/// Why an input that could be read gives no layer.
#[derive(Debug, thiserror::Error)]
enum NoData {
    /// Every feature had a problem, and this is the report of the first.
    #[error("nothing to draw: {first}")]
    AllSkipped { first: String },
    #[error("nothing to draw: it holds no points, lines or areas{}", appended(.notes))]
    NoGeometry { notes: Vec<String> },
    #[error("it is empty")]
    Empty,
}

impl ContentError for NoData {}

fn appended(notes: &[String]) -> String {
    notes.iter().flat_map(|note| ["; ", note]).collect()
}

impl Data {
    /// The warning if all of the data lies far from the area that its CRS is meant for.
    pub(super) fn misfit(&self) -> Option<String> {
        match self {
            Self::Features(set) => {
                set.provenance.crs.as_ref()?.misfit(set.shown().reported_bounds()?)
            }
            Self::Source(source) => {
                let description = source.describe();
                description.provenance.crs?.misfit(description.extent?)
            }
            Self::Tiles(source) => {
                let raster = &source.raster.as_ref()?.raster;
                raster.system().misfit(raster.bounds())
            }
        }
    }

    /// The bounds in the file's own coordinates. A set of tiles has none.
    pub(super) fn native_bounds(&self) -> Option<Envelope> {
        match self {
            Self::Features(set) => set.native_bounds(),
            Self::Source(source) => source.describe().native_extent,
            Self::Tiles(source) => {
                Some(source.raster.as_ref()?.raster.footprint.extent.to_untyped())
            }
        }
    }
}

impl Dataset {
    fn new(name: String, data: Data) -> Self {
        Self {
            name,
            data,
            notes: Vec::new(),
            look: StatedLook::default(),
            tile_layer: None,
            grids: None,
        }
    }

    /// Adds a note where the user will see it, unless it is there already.
    pub(super) fn note(&mut self, note: String) {
        let notes = match &mut self.data {
            Data::Features(set) => &mut set.provenance.notes,
            Data::Source(_) | Data::Tiles(_) => &mut self.notes,
        };
        if !notes.contains(&note) {
            notes.push(note);
        }
    }

    /// Finishes `builder`. If it holds no features, the error explains why.
    pub(super) fn from_features(name: &str, builder: Builder) -> Result<Self, ReadError> {
        match builder.collect(name)? {
            Collected::Whole(set) => Self::from_set(set),
            Collected::Indexed(source) => Ok(Self::by_view(source)),
        }
    }

    pub(super) fn by_view(source: SharedSource) -> Self {
        let name = source.describe().provenance.name;
        Self::new(name, Data::Source(source))
    }

    pub(super) fn from_set(set: FeatureSet) -> Result<Self, ReadError> {
        // A check wants to list the faults even if no record is without one.
        let is_checked = set.provenance.findings.is_validated;
        match (set.len(), set.provenance.problems.first()) {
            (0, Some(first)) if !is_checked => {
                Err(NoData::AllSkipped { first: first.clone() }.into())
            }
            (0, None) => Err(NoData::NoGeometry { notes: set.provenance.notes.clone() }.into()),
            _ => Ok(Self::new(set.provenance.name.clone(), Data::Features(set))),
        }
    }

    /// Returns the datasets that opened, or the first error if none did. The failures become notes
    /// on the first dataset.
    pub(super) fn keep_successful(
        outcomes: Vec<Result<Self, ReadError>>,
    ) -> Result<Vec<Self>, ReadError> {
        let mut datasets = Vec::new();
        let mut failures = Vec::new();
        for outcome in outcomes {
            match outcome {
                Ok(dataset) => datasets.push(dataset),
                Err(cause) => failures.push(cause),
            }
        }
        let Some(first) = datasets.first_mut() else {
            return Err(failures.into_iter().next().unwrap_or(NoData::Empty.into()));
        };
        for cause in failures {
            first.note(format!("left out a layer: {cause}"));
        }
        Ok(datasets)
    }

    pub(super) fn from_tiles(source: Source) -> Self {
        Self::new(source.name().into(), Data::Tiles(source))
    }
}

/// Opens a format that holds a single layer of features. `read` adds the features to the builder,
/// unless they are in the cache already.
pub(super) fn read_feature_set(
    input: Input,
    read: impl FnOnce(Input, &mut Builder) -> Result<(), ReadError>,
) -> Result<Vec<Dataset>, ReadError> {
    if let Some(dataset) = cached_dataset(&input) {
        return Ok(vec![dataset]);
    }
    let name = input.name().to_owned();
    let mut builder = builder_for(&input, &name);
    read(input, &mut builder)?;
    Ok(vec![Dataset::from_features(&name, builder)?])
}

/// The input's only layer, if an earlier run has indexed it.
pub(super) fn cached_dataset(input: &Input) -> Option<Dataset> {
    let options = input.index_options.clone()?.depending_on(input.name());
    cached_source(&options).map(Dataset::by_view)
}

/// A builder for a layer of the input. It holds any number of features, if sources are accepted.
pub(super) fn builder_for(input: &Input, name: &str) -> Builder {
    let Some(options) = input.index_options.clone() else { return Builder::default() };
    indexing_builder(name, options.depending_on(name), input.incidents().failures.clone())
}
