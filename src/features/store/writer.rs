//! `Writer` packs features, and the rows of a table, into batches.

use std::collections::HashMap;
use std::mem::take;
use std::sync::Arc;

use super::batch::{Batch, Contents};
use super::batches::{Batches, Packed};
use super::keys::{Key, Keys};
use super::record;
use crate::coords::Bounds;
use crate::features::as_written::AsWritten;
use crate::features::cell::Cell;
use crate::features::feature::Feature;
use crate::features::fields::{Field, Fields, ValueCounts};
use crate::features::geometry::Geometry;
use crate::features::id::Id;
use crate::features::schema::Schema;
use crate::features::text_table::{Header, Inference};
use crate::features::value::FieldType;
use crate::text::clean;

/// A feature's geometry, with the heights of its positions if it has any.
#[derive(Clone, Copy)]
pub(in crate::features) struct Location<'a> {
    pub parts: &'a [Geometry],
    pub heights: &'a [f64],
    pub as_written: &'a AsWritten,
}

#[derive(Default)]
pub(in crate::features) struct Writer {
    full: Vec<Arc<Batch>>,
    /// The size of the full batches.
    full_bytes: usize,
    current: Contents,
    len: usize,
    keys: Keys,
    /// For each column of the table, its type if the file declares one.
    declared_types: Vec<Option<FieldType>>,
    /// The numbers of the keys that are not the table's.
    numbers_by_name: HashMap<Arc<str>, usize>,
    /// For each of those keys, by number, how many values it has.
    value_counts: Vec<ValueCounts>,
    /// The numbers of the last feature's keys. The next feature probably has the same.
    last_numbers: Vec<usize>,
}

impl Writer {
    /// A writer that can copy the records that were written for these keys.
    pub(super) fn with_keys(keys: Keys) -> Self {
        let numbered = keys.list.iter().map(|key| key.name.clone()).zip(0..);
        let numbers_by_name = numbered.filter(|(_, number)| !keys.table.contains(number)).collect();
        Self { keys, numbers_by_name, ..Self::default() }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// The memory that the features so far take without an index.
    pub fn bytes(&self) -> usize {
        self.full_bytes + self.current.bytes()
    }

    /// Describes the columns of the rows that `push_typed_row` will be given.
    pub fn declare(&mut self, schema: &Schema) {
        self.declared_types = schema.fields.iter().map(|field| Some(field.field_type())).collect();
        let key =
            |field: &Field| Key { written: field.written.clone(), ..Key::new(field.shared_name()) };
        let columns = schema.fields.iter().map(key);
        self.set_table(columns, schema.name_field, schema.id_field);
    }

    /// Describes the columns of the rows that `push_text_row` will be given.
    pub fn start_text_table(&mut self, header: &Header) {
        let declared_type =
            |column| header.text_columns.contains(&column).then_some(FieldType::Text);
        self.declared_types = (0..header.names.len()).map(declared_type).collect();
        let columns = header.names.iter().enumerate().map(|(column, in_file)| {
            let mut name = clean(in_file);
            let written = (name != *in_file).then(|| in_file.as_str().into());
            if name.is_empty() {
                name = format!("column {}", column + 1);
            }
            Key { written, inference: Inference::new(header, column), ..Key::new(name.into()) }
        });
        self.set_table(columns, header.name_column, None);
    }

    fn set_table(
        &mut self,
        columns: impl Iterator<Item = Key>,
        name_column: Option<usize>,
        id_column: Option<usize>,
    ) {
        let start = self.keys.list.len();
        self.keys.list.extend(columns);
        self.keys.table = start..self.keys.list.len();
        self.keys.name_key = name_column.and_then(|column| self.keys.table.clone().nth(column));
        self.keys.id_key = id_column.and_then(|column| self.keys.table.clone().nth(column));
    }

    fn start_feature(&mut self, row: u64) {
        if self.current.is_full() {
            self.end_batch();
        }
        self.current.start_feature(row);
        self.len += 1;
    }

    fn end_batch(&mut self) {
        if self.current.len() > 0 {
            self.full_bytes += self.current.bytes();
            self.full.push(Arc::new(Batch::new(take(&mut self.current))));
        }
    }

    fn start_row(&mut self, row: u64, location: Location) {
        self.start_feature(row);
        self.current.geometries.push(location.parts, location.heights);
        record::start_row(&mut self.current.records);
    }

    /// Cells past the last column are dropped. `id` is for a table whose ids are in no column.
    pub fn push_typed_row<'a>(
        &mut self,
        row: u64,
        id: Option<&Id>,
        location: Location,
        cells: impl IntoIterator<Item = Cell<'a>>,
    ) {
        self.start_row(row, location);
        if let Some(id) = id {
            record::write_id(&mut self.current.records, id);
        }
        for (key, cell) in self.keys.table.clone().zip(cells) {
            record::write_typed_cell(&mut self.current.records, key, &cell);
        }
        record::write_details(&mut self.current.records, location.as_written);
    }

    /// Cells past the last column are dropped.
    pub fn push_text_row<'a>(
        &mut self,
        row: u64,
        location: Location,
        cells: impl Iterator<Item = &'a str>,
    ) {
        self.start_row(row, location);
        for (key, cell) in self.keys.table.clone().zip(cells).filter(|(_, cell)| !cell.is_empty()) {
            self.keys.list[key].inference.add(cell);
            record::write_untyped_cell(&mut self.current.records, key, cell);
        }
        record::write_details(&mut self.current.records, location.as_written);
    }

    pub fn push_feature(&mut self, row: u64, feature: &Feature) {
        self.start_feature(row);
        self.last_numbers.resize(feature.attributes.len(), 0);
        for (index, (name, value)) in feature.attributes.iter().enumerate() {
            let number = self.number_of(name, self.last_numbers[index]);
            self.last_numbers[index] = number;
            self.value_counts.resize(self.keys.list.len(), ValueCounts::default());
            self.value_counts[number].add(value.field_type());
        }
        let contents = &mut self.current;
        contents.geometries.push(&feature.parts, feature.heights.as_slice());
        record::write_feature(&mut contents.records, feature, &self.last_numbers);
        contents.set_extras(feature.style, feature.profile.as_ref(), feature.motion.as_deref());
    }

    /// The number of the key with this name, which is added if it is new.
    fn number_of(&mut self, name: &Arc<str>, guess: usize) -> usize {
        let is_right = self.keys.list.get(guess).is_some_and(|key| key.name == *name);
        if is_right && !self.keys.table.contains(&guess) {
            return guess;
        }
        *self.numbers_by_name.entry(name.clone()).or_insert_with(|| {
            self.keys.list.push(Key::new(name.clone()));
            self.keys.list.len() - 1
        })
    }

    /// Gives the last feature the bounds of the file's own vertices, if it has them.
    pub fn set_own_bounds(&mut self, bounds: Option<Bounds>) {
        self.current.set_own_bounds(bounds);
    }

    /// Copies a feature whose keys this writer's extend.
    pub(super) fn push_copy(&mut self, packed: Packed) {
        let source = packed.contents();
        let index = packed.offset;
        self.start_feature(source.row_of(index));
        let contents = &mut self.current;
        contents.geometries.push_from(&source.geometries, index);
        contents.records.extend_from_slice(source.record_bytes(index));
        contents.set_own_bounds(source.own_bounds_of(index));
        let style = source.style_of(index);
        contents.set_extras(style, source.profile_of(index), source.motion_of(index));
    }

    /// The names of the columns of text whose numbers have thousands separators.
    pub fn columns_with_thousands(&self) -> impl Iterator<Item = &str> {
        let grouped = self.keys.columns().iter().filter(|key| key.inference.has_thousands);
        grouped.map(|key| &*key.name)
    }

    /// The fields of all that has been pushed.
    pub fn fields(&self) -> Fields {
        let mut fields = Fields::default();
        for (number, key) in self.keys.list.iter().enumerate() {
            if !self.keys.table.contains(&number) {
                let counts = self.value_counts.get(number).copied().unwrap_or_default();
                fields.add_counts(&key.name, counts);
            } else if let Some(declared) = self.declared_types[number - self.keys.table.start] {
                fields.declare(&key.name, declared);
            } else {
                fields.add_value(&key.name, key.inference.field_type());
            }
        }
        fields
    }

    pub fn keys(&self) -> Keys {
        self.keys.clone()
    }

    /// The features that have not been dropped, while more may still be pushed.
    pub fn share(&mut self) -> Batches {
        self.end_batch();
        Self { full: self.full.clone(), keys: self.keys(), ..Self::default() }.finish()
    }

    pub fn drop_batches(&mut self) {
        self.full.clear();
        self.full_bytes = 0;
        self.current = Contents::default();
    }

    pub(super) fn finish(mut self) -> Batches {
        self.end_batch();
        let keys = Arc::new(self.keys);
        let mut batches = Batches::default();
        for batch in self.full {
            batches.push(batch, keys.clone());
        }
        batches
    }
}
