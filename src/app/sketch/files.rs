//! Reads a drawing from GeoJSON, and writes it as GeoJSON. All of this is done on other threads.

use std::path::Path;
use std::sync::Arc;
use std::{fmt, io};

use super::history::{Content, Shapes};
use super::vertices::vertices_of;
use crate::features::source::Columns;
use crate::features::{Detail, FeatureSet, Loss};
use crate::folders::Draft;
use crate::formats::write::{self, OutputFormat, Report, Rings, Rows, TakeRow};
use crate::formats::{self, Data, OpenError, OpenOptions, Stamp};
use crate::layers::{FileOrigin, LayerId, Stack};
use crate::text::number::grouped;

/// The whole drawing is shown anew and kept on disk after each edit, which must stay quick.
pub(super) const MAX_VERTICES: usize = 50_000;

/// The members of a file's collection besides its features, each as its name and its value in JSON.
pub(super) type Members = Vec<(String, String)>;

/// The file that a drawing belongs to, as it was when the drawing was last read from it or saved.
#[derive(Clone)]
pub(crate) struct SavedFile {
    pub(super) spec: String,
    /// `None` if it is not known what the file held then.
    pub(super) origin: Option<Arc<FileOrigin>>,
}

impl SavedFile {
    pub(super) fn at(spec: String) -> Self {
        Self { origin: FileOrigin::new(&spec, &OpenOptions::default()), spec }
    }

    pub(super) fn name(&self) -> String {
        Path::new(&self.spec).file_name().unwrap_or_default().to_string_lossy().into()
    }

    /// The layer that has been opened from this file, if there is one.
    pub(super) fn layer_in(&self, stack: &Stack) -> Option<LayerId> {
        let own = Path::new(&self.spec).canonicalize().ok()?;
        let is_own = |origin: &Arc<FileOrigin>| {
            Path::new(&origin.spec).canonicalize().is_ok_and(|path| path == own)
        };
        let mut layers = stack.iter();
        layers.find(|(_, layer)| layer.origin.file.as_ref().is_some_and(is_own)).map(|(id, _)| id)
    }

    /// Whether no other program has written to the file since.
    pub(super) fn is_unchanged(&self) -> bool {
        self.origin.as_ref().is_some_and(|origin| origin.stamp == Stamp::of(Path::new(&self.spec)))
    }
}

impl fmt::Debug for SavedFile {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.spec.fmt(formatter)
    }
}

/// A drawing as it has been read.
#[derive(Clone, Debug, Default)]
pub(crate) struct Loaded {
    pub(super) content: Content,
    pub(super) members: Members,
    pub(super) file: Option<SavedFile>,
    /// The shapes that the file holds, or none for a new drawing. It is `None` if they are unknown.
    pub(super) saved: Option<Shapes>,
}

/// Why editing a file would lose some of it.
#[derive(Debug, thiserror::Error)]
pub(super) enum NotEditable {
    #[error(transparent)]
    Unopened(#[from] OpenError),
    #[error("it is not a GeoJSON collection in degrees.\nPress v and S to save it as one")]
    OtherFormat,
    #[error("some of it cannot be read, and would be lost")]
    Damaged,
    #[error("it has over {} vertices", grouped(MAX_VERTICES as f64))]
    TooLarge,
}

/// Reads all of a file, whatever part of it is on the map.
pub(super) fn open(spec: String) -> Result<Loaded, NotEditable> {
    let file = SavedFile::at(spec);
    let (shapes, members) = read(&file.spec)?;
    let vertices = shapes.iter().flat_map(|shape| vertices_of(shape));
    if vertices.count() > MAX_VERTICES {
        return Err(NotEditable::TooLarge);
    }
    let content = Content { shapes: shapes.clone(), unfinished: None };
    Ok(Loaded { content, members, file: Some(file), saved: Some(shapes) })
}

pub(super) fn read(spec: &str) -> Result<(Shapes, Members), NotEditable> {
    let mut options = OpenOptions::default();
    // Only a file that is being checked opens if none of its features has a position.
    options.table.validates = true;
    let dataset = formats::open(spec, &options)?.datasets.pop();
    let Some(Data::Features(set)) = dataset.map(|dataset| dataset.data) else {
        return Err(NotEditable::OtherFormat);
    };
    let (Some(members), None) = (&set.provenance.members, &set.provenance.crs) else {
        return Err(NotEditable::OtherFormat);
    };
    let mut rows = Vec::new();
    for set in [&set, &set.unplaced()] {
        rows.extend(
            (0..set.len()).map(|index| (set.row_of(index), set.feature(index).into_owned())),
        );
    }
    let is_damaged =
        rows.iter().any(|(_, shape)| shape.as_written.has(&Detail::Loss(Loss::Unreadable)));
    if is_damaged || set.provenance.unread_count > 0 {
        return Err(NotEditable::Damaged);
    }
    rows.sort_by_key(|(row, _)| *row);
    let shapes = rows.into_iter().map(|(_, shape)| Arc::new(shape)).collect();
    Ok((Arc::new(shapes), members.to_vec()))
}

pub(super) fn write(
    shapes: &Shapes,
    members: Members,
    draft: Draft,
    path: &Path,
) -> io::Result<Report> {
    let mut model = FeatureSet::default();
    model.provenance.members = Some(Arc::new(members));
    write::save(
        &ShapeRows { shapes, model },
        OutputFormat::GeoJson(Rings::Anticlockwise),
        draft,
        path,
    )
}

struct ShapeRows<'a> {
    shapes: &'a Shapes,
    model: FeatureSet,
}

impl Rows for ShapeRows<'_> {
    fn model(&self) -> &FeatureSet {
        &self.model
    }

    fn for_each(&self, _: Columns, take: TakeRow) -> io::Result<usize> {
        self.shapes.iter().try_for_each(|shape| take(shape))?;
        Ok(0)
    }
}
