//! Treats sets as the batches of a source: joins them, takes parts of them, and writes them as bytes.

use flate2::Crc;

use super::FeatureSet;
use crate::coords::Bounds;
use crate::features::provenance::Provenance;
use crate::features::schema::Schema;
use crate::features::wire::{DecodeError, Wire};

impl FeatureSet {
    /// A set without features that has these fields.
    pub(crate) fn with_schema(schema: &Schema, provenance: Provenance) -> Self {
        let mut set = Self { provenance, ..Self::default() };
        for field in &schema.fields {
            set.fields.declare(&field.shared_name(), field.field_type());
        }
        set
    }

    /// The fields, and which of them hold the features' names and ids.
    pub(crate) fn schema(&self) -> Schema {
        let fields = self.fields();
        let position = |name: &str| fields.iter().position(|field| field.name() == name);
        let name_field = self.store.name_field().and_then(|name| position(&name));
        let id_field = self.store.id_field().and_then(position);
        Schema { fields, name_field, id_field }
    }

    /// Adds a batch of the same source at the end, with its notes and problems. No feature is
    /// copied. The style options must be set afterwards, since they are not applied to the batch.
    pub(crate) fn append(&mut self, batch: Self) {
        self.provenance.merge(&batch.provenance);
        self.fields.merge(&batch.fields);
        self.asked_date_order = self.asked_date_order.or(batch.asked_date_order);
        let is_empty = batch.is_empty();
        self.unplaced.append(batch.unplaced);
        if is_empty {
            return;
        }
        self.native_bounds = if self.is_empty() {
            batch.native_bounds
        } else {
            self.native_bounds.union(batch.native_bounds)
        };
        self.counts.merge(batch.counts);
        self.store.append(&batch.store);
        self.clear_cached_results();
    }

    /// A copy of the features with these indices, in this order, with their row numbers. It has all
    /// of this set's fields and its provenance, but no style options.
    pub(crate) fn select(&self, indices: &[usize]) -> Self {
        Self {
            provenance: self.provenance.clone(),
            native_bounds: self.native_bounds.of_subset(),
            sample_level: self.sample_level,
            asked_date_order: self.asked_date_order,
            ..Self::from_packed(self.store.select(indices.iter().copied()), self.fields.clone())
        }
    }

    /// Keeps only the features for whose index `should_keep` is true, as `select` does.
    pub(crate) fn retain(&mut self, should_keep: impl Fn(usize) -> bool) {
        let kept: Vec<_> = (0..self.len()).filter(|&index| should_keep(index)).collect();
        if kept.len() < self.len() {
            *self = self.select(&kept);
        }
    }

    /// Keeps the features whose boxes overlap `bounds`.
    pub(crate) fn within(mut self, bounds: &Bounds) -> Self {
        self.unplaced = Default::default();
        let overlaps =
            |&index: &usize| self.store.bounds_of(index).is_some_and(|own| own.overlaps(bounds));
        let inside: Vec<_> = (0..self.len()).filter(overlaps).collect();
        if inside.len() == self.len() { self } else { self.select(&inside) }
    }

    /// Appends the set to `out` in a form that only this version of the crate can read. Everything
    /// is kept but the provenance and the style options.
    pub(crate) fn encode(&self, out: &mut Vec<u8>) {
        let start = out.len();
        self.store.write(out);
        self.fields.write(out);
        self.counts.vertices.write(out);
        self.native_bounds.write(out);
        self.sample_level.write(out);
        self.asked_date_order.write(out);
        self.unplaced.write(out);
        out.extend(checksum(&out[start..]));
    }

    /// Reads exactly the bytes that `encode` appended.
    pub(crate) fn decode(bytes: &[u8]) -> Result<Self, DecodeError> {
        let (mut rest, expected) = bytes.split_last_chunk().ok_or(DecodeError)?;
        if checksum(rest) != *expected {
            return Err(DecodeError);
        }
        let input = &mut rest;
        let mut set = Self::from_packed(Wire::read(input)?, Wire::read(input)?);
        set.counts.vertices = set.counts.vertices.min(Wire::read(input)?);
        set.native_bounds = Wire::read(input)?;
        set.sample_level = Wire::read(input)?;
        set.asked_date_order = Wire::read(input)?;
        set.unplaced = Wire::read(input)?;
        if input.is_empty() { Ok(set) } else { Err(DecodeError) }
    }
}

fn checksum(bytes: &[u8]) -> [u8; 4] {
    let mut crc = Crc::new();
    crc.update(bytes);
    crc.sum().to_le_bytes()
}
