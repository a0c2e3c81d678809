//! Makes a `FeatureSource` of one layer of a GIS file.
//!
//! A format describes the layer in a [`LayerHeader`], and implements [`Records`], which passes rows
//! to a [`Collector`]. The rest is the same for all formats: choosing the CRS, converting a query's
//! box to [`Windows`] in the file's coordinates, and handing over batches.

mod collector;
mod findings;
mod lookup;
mod placement;
mod sample;
mod windows;

use std::sync::Arc;

use self::collector::Layer;
pub(super) use self::collector::{Collector, Membership, Stop};
pub(super) use self::lookup::{Found, Pass, RowIndex, RowReader, look_up};
use self::placement::Placement;
use self::sample::Sample;
pub(super) use self::windows::Windows;
use crate::coords::Bounds;
use crate::features::source::{Cluster, Description, FeatureSource, Query, ScanError, TakeBatch};
use crate::features::{Envelope, Field, FieldType, Id, Schema, enclosing};
use crate::formats::error::ReadError;
use crate::formats::format::{Data, Dataset, OpenOptions};
use crate::formats::system::{ResolvedSystem, StatedCrs, SystemError};
use crate::formats::table;
use crate::formats::tracer::{Edges, Xy};
use crate::io::sqlite;
use crate::text::number::grouped;

/// An index is of use if a view of one place reads no more rows than this, or than one part in
/// `MIN_GAIN` of all rows.
const FEW_ROWS: u64 = 250_000;
const MIN_GAIN: u64 = 4;

/// What a file says of a layer before any row is read.
pub(super) struct LayerHeader {
    pub crs: StatedCrs,
    /// Its extent in degrees and its CRS are filled in when the layer is opened.
    pub description: Description,
}

/// A node of a file's spatial index, in the file's coordinates.
#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub envelope: Envelope,
    /// The number of rows below the node.
    pub count: u64,
}

/// The rows of one layer, as its format stores them.
pub(super) trait Records: Send + Sync + 'static {
    /// Passes the rows that the collector's query picks to the collector. Rows outside its windows
    /// may be passed too, but should not be read if an index can rule them out.
    fn read(&self, collector: &mut Collector) -> Result<(), Stop>;

    /// About `limit` nodes or fewer, which hold all the rows in `windows`. Returns `None` if the file
    /// has no index.
    fn nodes(&self, windows: &Windows, limit: usize) -> Result<Option<Vec<Node>>, ReadError>;

    /// How the file says that its vertices are joined.
    fn edges(&self) -> Edges {
        Edges::Planar
    }

    /// Whether the layer's extent has been measured from all its geometries, and not merely stated.
    fn has_measured_extent(&self) -> bool {
        false
    }

    /// The number by which messages name a row.
    fn number_of(&self, row: u64) -> i64 {
        (row as i64).saturating_add(1)
    }

    /// The id of a row, if the layer has ids that are in none of its fields.
    fn id_of(&self, _row: u64) -> Option<Id> {
        None
    }

    /// The number of the row that has this id if any has, where the format can tell without a search.
    fn row_with_id(&self, _id: &Id) -> Option<u64> {
        None
    }
}

pub(super) struct GisSource {
    records: Box<dyn Records>,
    description: Description,
    placement: Placement,
    /// Why the layer is of no use, if a sample has found nothing to draw in it.
    emptiness: Option<ReadError>,
}

/// A file of one layer that has been opened, and may yet be joined with others in its folder.
pub(super) struct OpenFile {
    pub source: GisSource,
    /// The size of the file with its sidecars.
    pub bytes: u64,
    /// Whether the number of rows is known, and not estimated.
    pub has_exact_count: bool,
    pub shape_type: ShapeType,
}

/// The kind of geometry that a file is limited to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum ShapeType {
    Points,
    Lines,
    Areas,
    Any,
}

impl OpenFile {
    pub fn into_dataset(self, options: &OpenOptions) -> Result<Dataset, ReadError> {
        self.source.into_dataset(self.bytes, options)
    }
}

/// Whether an index rules out most of `all_rows`, given how many it leaves at some places.
pub(super) fn is_selective(mut counts: Vec<u64>, all_rows: u64) -> bool {
    counts.sort_unstable();
    let median = counts.get(counts.len() / 2).copied().unwrap_or(0);
    median <= FEW_ROWS.max(all_rows / MIN_GAIN)
}

/// Makes an envelope from the first two points, which are its minimum and maximum corners.
pub(super) fn envelope_of(corners: &[Xy]) -> Option<Envelope> {
    let &[min, max, ..] = corners else { return None };
    Some(Envelope::new(min.into(), max.into()))
}

/// Joins neighbours in a list of nodes, so that there are no more than `limit`.
pub(super) fn merged(nodes: Vec<Node>, limit: usize) -> Vec<Node> {
    let join = |one: Node, other: Node| Node {
        envelope: enclosing(Some(one.envelope), other.envelope),
        count: one.count + other.count,
    };
    let groups = nodes.chunks(nodes.len().div_ceil(limit.max(1)).max(1));
    groups.filter_map(|group| group.iter().copied().reduce(join)).collect()
}

/// The note to give if `file`, such as "its .shp file", holds fewer features than it should.
pub(super) fn cut_short_note(file: &str, present: u64, expected: u64) -> Option<String> {
    let missing = expected.saturating_sub(present);
    let verb = if missing == 1 { "is" } else { "are" };
    (missing > 0).then(|| {
        format!(
            "{file} is cut short: {} of {} features {verb} missing",
            grouped(missing as f64),
            grouped(expected as f64)
        )
    })
}

/// Makes a schema of a layer's columns, and chooses the one that names the features. A column
/// without a name is given one.
pub(super) fn schema_of(columns: &[(String, FieldType)], id_field: Option<usize>) -> Schema {
    let field = |(index, (name, field_type)): (usize, &(String, FieldType))| {
        if name.trim().is_empty() {
            Field::new(&format!("column {}", index + 1), *field_type)
        } else {
            Field::new(name, *field_type)
        }
    };
    let mut names: Vec<_> = columns.iter().map(|(name, _)| name.clone()).collect();
    // A key is often called "id", but any text makes a better label than a serial number.
    if let Some(index) = id_field
        && columns[index].1 == FieldType::Number
    {
        names[index].clear();
    }
    let first_text = || columns.iter().position(|(_, field_type)| *field_type == FieldType::Text);
    Schema {
        fields: columns.iter().enumerate().map(field).collect(),
        name_field: table::name_column(&names).or_else(first_text),
        id_field,
    }
}

impl GisSource {
    /// Settles the layer's CRS, and refuses the layer if a sample of its rows does not fit that.
    pub fn open(
        header: LayerHeader,
        records: impl Records,
        options: &OpenOptions,
    ) -> Result<Self, ReadError> {
        let LayerHeader { crs, mut description } = header;
        let envelope = description.native_extent.filter(is_valid);
        description.native_extent = envelope;
        let flags = &options.table.crs;
        let ResolvedSystem { system, assumption, is_settled } = flags.resolve(&crs, envelope)?;
        let mut placement = Placement::new(system, envelope, &options.table);
        let mut sample = Sample::take(&records, &description, &placement)?;
        // Without an envelope, only the first geometry shows whether the file needs `--from`.
        if !is_settled
            && envelope.is_none()
            && sample.starts_beyond_degrees()
            && let Some(system) = flags.system()?
        {
            placement = Placement::new(Some(system), None, &options.table);
            sample = Sample::take(&records, &description, &placement)?;
        }
        if is_settled {
            sample.check_strays(&placement)?;
        } else if sample.has_only_numbers_beyond_degrees() {
            return Err(SystemError::NotDegrees.into());
        }
        description.provenance.notes.splice(..0, assumption);
        description.provenance.crs.clone_from(&placement.system);
        description.extent = placement.extent;
        let emptiness = sample.emptiness(&description);
        Ok(Self { records: Box::new(records), description, placement, emptiness })
    }

    pub fn add_notes(&mut self, notes: Vec<String>) {
        self.description.provenance.notes.extend(notes);
    }

    /// A box that all features lie in, if one is known. A spherical edge may leave the stated one.
    pub fn reach(&self) -> Option<Bounds> {
        if self.records.edges() == Edges::Planar { self.description.extent } else { None }
    }

    /// Like `FeatureSource::scan`, but the batches can be those of a layer of several files.
    pub fn scan_as(
        &self,
        membership: Option<&Membership>,
        query: &Query,
        take: TakeBatch,
    ) -> Result<(), ScanError> {
        // The caller may take any time over a batch, which is not the fault of a GeoPackage's views.
        let mut take = |batch| sqlite::off_the_clock(|| take(batch));
        let layer = Layer {
            records: &*self.records,
            description: &self.description,
            placement: &self.placement,
            membership,
        };
        Collector::new(layer, query, &mut take).run()?;
        Ok(())
    }

    /// Reads the layer whole if it is small. `file_bytes` is the size of the files that hold it.
    pub fn into_dataset(
        mut self,
        file_bytes: u64,
        options: &OpenOptions,
    ) -> Result<Dataset, ReadError> {
        let emptiness = self.emptiness.take();
        let dataset = Dataset::from_source(Arc::new(self), file_bytes, options)?;
        match (&dataset.data, emptiness) {
            (Data::Source(_), Some(cause)) => Err(cause),
            _ => Ok(dataset),
        }
    }
}

/// Writers store NaN, infinities or an inverted box when they do not know the extent.
fn is_valid(envelope: &Envelope) -> bool {
    let size = envelope.size();
    size.is_finite() && size.width >= 0.0 && size.height >= 0.0
}

impl FeatureSource for GisSource {
    fn describe(&self) -> Description {
        self.description.clone()
    }

    fn clusters(&self, bounds: Option<Bounds>, limit: usize) -> Result<Vec<Cluster>, ScanError> {
        let Description { count, extent, .. } = self.description;
        let Some(nodes) = self.records.nodes(&self.placement.windows(bounds), limit)? else {
            return Ok(vec![Cluster { bounds: extent.unwrap_or(placement::WORLD), count }]);
        };
        let cluster = |Node { envelope, count }| {
            Some(Cluster { bounds: self.placement.bounds_of(envelope)?, count })
        };
        Ok(nodes.into_iter().filter_map(cluster).collect())
    }

    fn row_with_id(&self, id: &Id) -> Option<u64> {
        self.records.row_with_id(id)
    }

    fn scan(&self, query: &Query, take: TakeBatch) -> Result<(), ScanError> {
        self.scan_as(None, query, take)
    }
}
