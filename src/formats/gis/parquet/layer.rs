//! A Parquet file as a layer: which columns place each row, and which become its fields.

use std::sync::Arc;

use parquet::file::metadata::RowGroupMetaData;

use super::boxes::{self, Boxes};
use super::columns::Attribute;
use super::covering;
use super::file::ParquetFile;
use super::index::{GroupIndex, Whereabouts};
use super::metadata::GeometryColumn;
use super::plain::PlainPositions;
use crate::features::source::Description;
use crate::features::{Envelope, FieldType, Provenance, Schema};
use crate::formats::gis::source::{LayerHeader, schema_of};
use crate::text::clean;

/// Overture keeps the name of a feature in this field.
const OVERTURE_NAME: &str = "names.primary";

/// What gives each row its geometry.
pub(super) enum Positions {
    Geometry(GeometryColumn),
    Plain(PlainPositions),
}

pub(super) struct Layer {
    pub file: Arc<ParquetFile>,
    pub positions: Positions,
    /// One for each field.
    pub attributes: Vec<Attribute>,
    pub index: GroupIndex,
}

impl Positions {
    /// The stored columns that a geometry is made from.
    pub fn columns(&self) -> &[usize] {
        match self {
            Self::Geometry(column) => &column.stored.columns,
            Self::Plain(plain) => &plain.columns,
        }
    }

    /// The columns whose statistics say where row groups and pages lie.
    pub fn boxes(&self) -> Option<Boxes> {
        match self {
            Self::Geometry(column) => column.covering.or(column.coordinates),
            Self::Plain(plain) => plain.axes.map(|[x, y]| Boxes::of_points(x, y)),
        }
    }

    /// All that a geometry with this stated box may reach.
    pub fn reach_of(&self, stated: Envelope) -> Envelope {
        match self {
            Self::Geometry(column) if column.has_bent_edges() => {
                boxes::with_great_circles(covering::with_rounding(stated))
            }
            _ => covering::with_rounding(stated),
        }
    }

    fn whereabouts_of(&self, group: &RowGroupMetaData) -> Whereabouts {
        let mut chunks = self.columns().iter().map(|&column| group.column(column));
        let envelope = self.boxes().and_then(|boxes| boxes.of_group(group));
        match envelope.or_else(|| chunks.clone().find_map(boxes::in_geo_statistics)) {
            _ if group.num_rows() == 0 => Whereabouts::Nowhere,
            Some(envelope) => Whereabouts::Within(envelope),
            None if chunks.all(boxes::is_blank) => Whereabouts::Nowhere,
            None => Whereabouts::Unknown,
        }
    }
}

impl Layer {
    pub fn new(file: Arc<ParquetFile>, positions: Positions) -> Self {
        let mut attributes = Attribute::all_of(file.metadata().schema());
        if let Positions::Geometry(column) = &positions {
            attributes.retain(|attribute| !column.hidden.contains(&attribute.columns().start));
        }
        let groups = file.groups().iter();
        let groups = groups.map(|group| (positions.whereabouts_of(group), group.num_rows() as u64));
        let index = GroupIndex { groups: groups.collect() };
        Self { file, positions, attributes, index }
    }

    pub fn header(&self, name: String) -> LayerHeader {
        let mut provenance = Provenance { name, ..Provenance::default() };
        let mut native_extent = self.index.extent();
        let crs = match &self.positions {
            Positions::Geometry(column) => {
                provenance.notes.clone_from(&column.notes);
                provenance.unread_columns.clone_from(&column.other_names);
                // Statistics cannot be out of date, but they know nothing of the date line.
                if native_extent.is_none() || column.crosses_date_line {
                    native_extent = column.envelope;
                }
                column.crs.clone()
            }
            Positions::Plain(plain) => plain.describe(&mut provenance),
        };
        for attribute in self.attributes.iter().filter(|attribute| attribute.has_variant()) {
            provenance.unread_columns.push(attribute.name.clone());
            provenance.note(clean(&format!(
                "the values of the type VARIANT in \"{:.40}\" are not read; save them as JSON",
                attribute.name
            )));
        }
        let description = Description {
            schema: self.schema(),
            provenance,
            count: self.file.row_count(),
            native_extent,
            has_index: self.index.is_selective(),
            is_remote: self.file.is_remote(),
            is_thinning_slow: true,
            ..Description::default()
        };
        LayerHeader { crs, description }
    }

    fn schema(&self) -> Schema {
        let attributes = || self.attributes.iter();
        let id_field = attributes().position(|attribute| {
            attribute.name.eq_ignore_ascii_case("id") && attribute.can_be_id()
        });
        // Only a true text is a name by default: a list, a time of day or a position is not.
        let as_candidate = |attribute: &Attribute| {
            let is_position = self.positions.columns().contains(&attribute.columns().start);
            let is_name = attribute.is_text() && !is_position;
            (attribute.name.clone(), if is_name { FieldType::Text } else { FieldType::Number })
        };
        let candidates: Vec<_> = attributes().map(as_candidate).collect();
        let name_field = attributes()
            .position(|attribute| attribute.name == OVERTURE_NAME)
            .or(schema_of(&candidates, id_field).name_field);
        let column =
            |attribute: &Attribute| (attribute.written_name.clone(), attribute.field_type());
        Schema { name_field, ..schema_of(&attributes().map(column).collect::<Vec<_>>(), id_field) }
    }
}
