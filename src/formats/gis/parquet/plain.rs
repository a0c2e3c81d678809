//! Places the rows of a Parquet file without geometry. The table reader finds the columns of positions
//! as it does in any other table, and reads those that are written as text. All other columns keep
//! their types.

use std::sync::{Arc, OnceLock};

use parquet::basic::Type as Physical;

use super::boxes::Axis;
use super::columns::{Attribute, Leaves};
use super::csv::{Csv, text_of};
use super::file::ParquetFile;
use crate::coords::LatLon;
use crate::features::{Cell, Geometry, Provenance, envelope_at};
use crate::formats::error::ReadError;
use crate::formats::format::TableOptions;
use crate::formats::gis::source::{Collector, Stop};
use crate::formats::system::{StatedCrs, wgs84};
use crate::formats::table::{Content, Layout, Stream};
use crate::formats::tracer::{Traced, Tracer, Xy};

pub(super) struct PlainPositions {
    layout: Layout,
    /// The indexes of the fields that the positions are read from.
    fields: Vec<usize>,
    /// The stored columns of those fields.
    pub columns: Vec<usize>,
    /// The x and the y, if they are plain numbers that need no interpreting.
    pub axes: Option<[Axis; 2]>,
    /// The note on the first position that was in doubt. It stands for all the others.
    doubt: OnceLock<String>,
}

/// What a row says of its place.
#[expect(clippy::large_enum_variant, reason = "it lives only until its row has been added")]
pub(super) enum Place {
    Numbers(Xy),
    Read(Content),
}

impl PlainPositions {
    pub fn find(file: &Arc<ParquetFile>, options: &TableOptions) -> Result<Self, ReadError> {
        let mut csv = Csv::new(file.clone());
        csv.skips_damage = true;
        let outcome = Stream::open(&mut csv, "", options).map(|(_, layout)| layout);
        let layout = match (outcome, csv.failure, csv.damage) {
            (_, Some(failure), _) => return Err(failure),
            // The damage is the real reason why no table was found.
            (Err(_), _, Some(lost)) => return Err(lost.cause.into()),
            (outcome, ..) => outcome?,
        };
        let attributes = Attribute::all_of(file.metadata().schema());
        let fields = layout.position_columns(attributes.len());
        let axis = |field: usize| {
            let attribute = attributes.get(field)?;
            let column = attribute.columns().start;
            let physical = file.columns()[column].physical_type();
            let is_long = matches!(physical, Physical::BYTE_ARRAY | Physical::FIXED_LEN_BYTE_ARRAY);
            if is_long { None } else { Some(Axis { column, divisor: attribute.divisor()? }) }
        };
        Ok(Self {
            columns: fields.iter().flat_map(|&field| attributes[field].columns()).collect(),
            fields,
            axes: layout.plain_columns().and_then(|[x, y]| Some([axis(x)?, axis(y)?])),
            layout,
            doubt: OnceLock::new(),
        })
    }

    /// Says how the positions were found, and returns their CRS.
    pub fn describe(&self, provenance: &mut Provenance) -> StatedCrs {
        self.layout.describe_in(provenance);
        let system = self.layout.first_row_system.clone();
        system.or_else(|| wgs84().ok()).map_or(StatedCrs::FormatDefault, StatedCrs::Read)
    }

    /// Reads the place of a loaded row.
    pub fn locate(&self, attributes: &[Attribute], leaves: &Leaves, index: usize) -> Place {
        let numbers =
            self.axes.and_then(|[x, y]| Some([x.value(leaves, index)?, y.value(leaves, index)?]));
        // The table reader has the words for whatever is wrong with a position.
        let is_ordinary = |&[x, y]: &Xy| match self.layout.first_row_system {
            Some(_) => x.is_finite() && y.is_finite(),
            None => x.abs() <= 180.0 && LatLon::new(y, x).is_ok(),
        };
        if let Some(point) = numbers.filter(is_ordinary) {
            return Place::Numbers(point);
        }
        let mut texts = vec![String::new(); attributes.len()];
        for &field in &self.fields {
            texts[field] = text_of(&attributes[field], leaves, index);
        }
        Place::Read(self.layout.read_texts(&texts))
    }

    pub fn add<'a>(
        &self,
        row: u64,
        place: Place,
        cells: impl Iterator<Item = Cell<'a>>,
        collector: &mut Collector,
    ) -> Result<(), Stop> {
        match place {
            Place::Numbers(point) => {
                let trace = |tracer: &mut Tracer| {
                    tracer.point(point);
                    Ok(())
                };
                collector.add(row, trace, cells)
            }
            Place::Read(Content::Point(position, doubt, point)) => {
                if let Some(doubt) = doubt {
                    collector.note(
                        self.doubt.get_or_init(|| format!("row {}: {doubt}", row + 1)).clone(),
                    );
                }
                let mut traced = Traced::default();
                traced.parts.push(Geometry::Point(position));
                if let Some(point) = point {
                    traced.extent = Some(envelope_at(point.xy));
                    traced.heights.extend(point.height);
                    traced.as_written = point.as_written;
                }
                collector.add_traced(row, traced, cells)
            }
            Place::Read(Content::Shape(traced)) => {
                // A shape's WKT is too long to keep or to show.
                let unless_shape =
                    |(field, cell)| if self.fields.contains(&field) { Cell::Null } else { cell };
                collector.add_traced(row, traced, cells.enumerate().map(unless_shape))
            }
            Place::Read(Content::Bad(cause)) => {
                collector.report(row, cause);
                collector.pass_over(1)
            }
            Place::Read(Content::Nothing | Content::Header | Content::Units) => {
                collector.add_traced(row, Traced::default(), cells)
            }
        }
    }
}
