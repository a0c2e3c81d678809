//! Decodes the columns of a row group as typed cells.
//!
//! The file stores one column for each leaf of its schema. Each member of a struct becomes an
//! [`Attribute`] with a name such as `names.primary`. A list or a map is one attribute, whose values
//! are written as JSON.

mod decimal;
mod json;
mod leaf;
mod scalar;
mod temporal;
mod tree;

use std::ops::Range;

use parquet::schema::types::Type;

pub(super) use self::leaf::{Entries, Leaf};
use self::scalar::Meaning;
pub(super) use self::scalar::Stored;
use self::tree::{Node, Shape};
use super::error::GroupFault;
use super::pages::GroupPages;
use crate::features::{Cell, FieldType};
use crate::guard::guarded;
use crate::text::clean;

/// Rows are decoded in slices of at most this many rows, and of about this many values.
const MAX_SLICE_ROWS: u64 = 4096;
const MAX_SLICE_VALUES: u64 = 1 << 17;

pub(super) struct Attribute {
    pub name: String,
    /// The name before it was made safe to show.
    pub written_name: String,
    node: Node,
}

/// The decoders of one row group. Each holds the rows that it has loaded last.
pub(super) struct Leaves {
    pub pages: GroupPages,
    decoders: Vec<Option<Leaf>>,
}

impl Attribute {
    pub fn all_of(schema: &Type) -> Vec<Self> {
        let mut attributes = Vec::new();
        for (name, node) in tree::fields_of(schema) {
            flatten(name, node, &mut attributes);
        }
        attributes
    }

    /// The stored columns that hold the values.
    pub fn columns(&self) -> Range<usize> {
        self.node.leaves.clone()
    }

    pub fn field_type(&self) -> FieldType {
        self.meaning().map_or(FieldType::Text, Meaning::field_type)
    }

    /// Whether the values are texts as such, and not a way to show something else.
    pub fn is_text(&self) -> bool {
        self.meaning() == Some(Meaning::Text)
    }

    /// Whether the values can identify features.
    pub fn can_be_id(&self) -> bool {
        use Meaning::*;
        matches!(
            self.meaning(),
            Some(Integer | Unsigned | Decimal { scale: 0 } | Text | Uuid | Bytes)
        )
    }

    /// What a stored number must be divided by, if the values are plain numbers or decimals.
    pub fn divisor(&self) -> Option<f64> {
        match self.meaning()? {
            Meaning::Integer | Meaning::Float => Some(1.0),
            Meaning::Decimal { scale } => Some(10_f64.powi(scale)),
            _ => None,
        }
    }

    /// Whether any of the values are of the type VARIANT, which is read as null.
    pub fn has_variant(&self) -> bool {
        self.node.has_variant()
    }

    /// The value in a loaded row. `text` is a buffer for values that have to be written out.
    pub fn cell<'a>(&self, leaves: &'a Leaves, index: usize, text: &'a mut String) -> Cell<'a> {
        let cell = match self.node.shape {
            Shape::Scalar(meaning) => {
                leaves.value(self.node.leaves.start, index).map(|stored| meaning.cell(stored, text))
            }
            Shape::Variant => None,
            Shape::Struct(_) | Shape::Repeated { .. } => {
                let entries = self.columns().map(|column| Some(leaves.get(column)?.entries(index)));
                let written = entries
                    .collect::<Option<_>>()
                    .and_then(|entries| json::write(&self.node, entries, text));
                written.map(|()| Cell::Json(text))
            }
        };
        cell.unwrap_or_default()
    }

    fn meaning(&self) -> Option<Meaning> {
        if let Shape::Scalar(meaning) = self.node.shape { Some(meaning) } else { None }
    }
}

fn flatten(name: String, node: Node, attributes: &mut Vec<Attribute>) {
    let Shape::Struct(members) = node.shape else {
        return attributes.push(Attribute { name: clean(&name), written_name: name, node });
    };
    for (member_name, member) in members {
        flatten(format!("{name}.{member_name}"), member, attributes);
    }
}

impl Leaves {
    pub fn new(pages: GroupPages) -> Self {
        let decoders = pages.metadata().columns().iter().map(|_| None).collect();
        Self { pages, decoders }
    }

    /// How many rows of these columns may be loaded at a time.
    pub fn slice_rows(&self, columns: &[usize]) -> u64 {
        let values_per_row = |&column: &usize| {
            let values = self.pages.metadata().column(column).num_values().unsigned_abs();
            (values / self.pages.row_count().max(1)).max(1)
        };
        let values = columns.iter().map(values_per_row).fold(1, u64::saturating_add);
        (MAX_SLICE_VALUES / values).clamp(1, MAX_SLICE_ROWS)
    }

    /// Decodes these runs of rows, which must be in order. The loaded rows are then counted from 0.
    /// The `parquet` crate may panic on damaged data, and that is reported as damage too.
    pub fn load(&mut self, columns: &[usize], runs: &[Range<u64>]) -> Result<(), GroupFault> {
        let first_row = runs.first().map_or(0, |run| run.start);
        for &column in columns {
            let mut leaf = match self.decoders[column].take() {
                Some(leaf) if !leaf.has_passed(first_row) => leaf,
                _ => {
                    let description = self.pages.metadata().column(column).column_descr_ptr();
                    Leaf::new(description, self.pages.reader(column)?)
                }
            };
            guarded(|| leaf.load(runs)).unwrap_or(Err(GroupFault::Rows))?;
            self.decoders[column] = Some(leaf);
        }
        Ok(())
    }

    /// Returns `None` if the column has not been loaded.
    pub fn get(&self, column: usize) -> Option<&Leaf> {
        self.decoders[column].as_ref()
    }

    /// The value of a loaded row, in a column that lies in no list.
    pub fn value(&self, column: usize, index: usize) -> Option<Stored<'_>> {
        self.get(column)?.value(index)
    }
}
