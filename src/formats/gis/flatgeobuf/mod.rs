//! Reads FlatGeobuf. A file consists of a signature, a header, an optional spatial index and the
//! features. The header and each feature are FlatBuffers, each preceded by its length.

mod geometry;
mod header;
mod properties;
mod table;
mod tree;

use self::header::Header;
use self::properties::Properties;
use self::table::Table;
use self::tree::{Leaf, Search, Tree};
use super::error::{Damage, RecordError};
use super::pieces::{Pieces, RecordFile};
use super::source::{
    Collector, GisSource, LayerHeader, Node, Records, Stop, Windows, cut_short_note,
};
use crate::features::Provenance;
use crate::features::source::Description;
use crate::formats::error::ReadError;
use crate::formats::format::{Dataset, Format, OpenOptions, Opener};
use crate::formats::input::Input;
use crate::formats::limits::Budget;
use crate::formats::tracer::Tracer;
use crate::io::Access;
use crate::text::clean;

pub(in crate::formats) const FORMAT: Format = Format {
    name: "flatgeobuf",
    title: "FlatGeobuf",
    extensions: &["fgb"],
    recognises: |probe| probe.bytes.starts_with(b"fgb\x03"),
    opener: Opener::Datasets(open),
};

const MAGIC_BYTES: u64 = 8;
const LENGTH_BYTES: u64 = 4;
/// What a cell without a value counts for in the limit on decoded bytes.
const EMPTY_CELL_BYTES: usize = 2;

// The fields of a feature.
const GEOMETRY: usize = 0;
const PROPERTIES: usize = 1;
const OWN_COLUMNS: usize = 2;

struct FlatGeobuf {
    file: RecordFile,
    header: Header,
    tree: Option<Tree>,
    features_start: u64,
    /// How many features the file should have, without any that are known to be cut off.
    expected_count: u64,
}

fn open(input: Input, options: &OpenOptions) -> Result<Vec<Dataset>, ReadError> {
    let mut provenance = Provenance { name: clean(input.name()), ..Provenance::default() };
    let file = RecordFile::new(input.into_bytes(Access::Scan)?);
    let file_bytes = file.length();
    let mut pieces = file.scan();
    let (table, header_end) =
        table_at(&mut pieces, MAGIC_BYTES).map_err(|error| error.or_fault(Damage::Header))?;
    let header = Header::read(table)?;
    let tree = Tree::new(header.feature_count, header.fan_out, header_end);
    let features_start = tree.as_ref().map_or(header_end, |tree| tree.end);
    let tree = tree.filter(|tree| tree.end < file_bytes);
    let mut expected_count = header.feature_count;
    let mut envelope = header.envelope;
    if let Some(tree) = &tree {
        envelope = envelope.or(tree.envelope(&mut pieces)?);
        expected_count = tree.rows_within(&mut file.lookups(), file_bytes)?;
        provenance.notes.extend(cut_short_note("the file", expected_count, header.feature_count));
        provenance.is_cut_short = expected_count < header.feature_count;
    }
    let count = match expected_count {
        0 => file.estimate_count(features_start, |file, offset| Ok(table_at(file, offset)?.1))?,
        stated => stated.min(file_bytes / LENGTH_BYTES),
    };
    let description = Description {
        schema: header.schema.clone(),
        provenance,
        count,
        native_extent: envelope,
        has_index: tree.is_some(),
        is_remote: file.is_remote(),
        is_thinning_slow: file.is_remote() || tree.is_none(),
        ..Description::default()
    };
    let layer = LayerHeader { crs: header.crs.clone(), description };
    let records = FlatGeobuf { file, header, tree, features_start, expected_count };
    Ok(vec![GisSource::open(layer, records, options)?.into_dataset(file_bytes, options)?])
}

/// Reads the length-prefixed FlatBuffer at an offset, and returns it with the offset of its end.
fn table_at<'a>(file: &'a mut Pieces, offset: u64) -> Result<(Table<'a>, u64), RecordError> {
    let length = u32::from_le_bytes(file.array(offset)?);
    let bytes = file.get(offset + LENGTH_BYTES, length as usize)?;
    Ok((Table::root(bytes).ok_or(Damage::NoLength)?, offset + LENGTH_BYTES + u64::from(length)))
}

impl Records for FlatGeobuf {
    fn read(&self, collector: &mut Collector) -> Result<(), Stop> {
        let mut decoder = Decoder {
            header: &self.header,
            properties: Properties::new(&self.header.column_types, &collector.wanted_fields()),
            budget: Budget::for_file(self.file.length()),
        };
        match &self.tree {
            Some(tree) if !collector.wants_all_rows() => self.search(tree, collector, &mut decoder),
            _ => self.read_in_order(collector, &mut decoder),
        }
    }

    fn nodes(&self, windows: &Windows, limit: usize) -> Result<Option<Vec<Node>>, ReadError> {
        let nodes = |tree: &Tree| tree.nodes(&mut self.file.lookups(), windows, limit);
        Ok(self.tree.as_ref().map(nodes).transpose()?)
    }
}

impl FlatGeobuf {
    fn read_in_order(&self, collector: &mut Collector, decoder: &mut Decoder) -> Result<(), Stop> {
        let mut file = self.file.scan();
        let mut offset = self.features_start;
        let file_bytes = self.file.length();
        for row in 0..collector.rows(u64::MAX).end {
            // The end of the file is an error only if the header promises more features.
            if offset >= file_bytes && row >= self.expected_count {
                break;
            }
            let feature;
            (feature, offset) = match table_at(&mut file, offset) {
                Ok(found) => found,
                Err(cause) => {
                    collector.report_fatal_error(row, cause.into_damage()?);
                    break;
                }
            };
            if collector.query().picks(row, false) {
                decoder.add(collector, row, feature)?;
            } else {
                collector.pass_over(1)?;
            }
        }
        Ok(())
    }

    fn search(
        &self,
        tree: &Tree,
        collector: &mut Collector,
        decoder: &mut Decoder,
    ) -> Result<(), Stop> {
        let mut file = self.file.lookups();
        let mut bytes_left = self.file.length();
        let mut take = |collector: &mut Collector, leaves: &[Leaf]| {
            file.plan(leaves.iter().map(|leaf| leaf.bytes.clone()));
            for Leaf { row, bytes } in leaves {
                match table_at(&mut file, bytes.start) {
                    Ok((feature, end)) => {
                        // Only leaves that lead to the same bytes can use up the file's size.
                        bytes_left =
                            bytes_left.checked_sub(end - bytes.start).ok_or(Damage::Index)?;
                        decoder.add(collector, *row, feature)?;
                    }
                    Err(cause) => collector.report(*row, cause.into_damage()?),
                }
            }
            Ok(())
        };
        let search = Search {
            tree,
            file: self.file.lookups(),
            rows: collector.rows(self.expected_count),
            has_only_points: self.header.geometry_type == geometry::POINT,
            take: &mut take,
        };
        search.run(collector)
    }
}

/// Decodes the features of one query.
struct Decoder<'a> {
    header: &'a Header,
    properties: Properties,
    budget: Budget,
}

impl Decoder<'_> {
    fn add(&mut self, collector: &mut Collector, row: u64, feature: Table) -> Result<(), Stop> {
        // A feature takes memory for every column, even if it has a value for none.
        self.budget.spend_on_row(self.header.column_types.len() * EMPTY_CELL_BYTES)?;
        let mut values = feature.vector(PROPERTIES, 1).unwrap_or_default();
        if feature.vector(OWN_COLUMNS, 4).is_some_and(|columns| !columns.is_empty()) {
            collector.note("attributes that a feature declares for itself are not read".into());
            values = &[];
        }
        if !self.properties.locate(values) {
            collector.note("some features have damaged attributes, which are left empty".into());
        }
        let trace = |tracer: &mut Tracer| {
            let Some(geometry) = feature.table(GEOMETRY) else { return Ok(()) };
            geometry::trace(geometry, self.header.geometry_type, tracer)
        };
        collector.add(row, trace, self.properties.cells(values))
    }
}
