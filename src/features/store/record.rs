//! A record holds the id, the name and the attributes of one feature, as a run of bytes.
//!
//! Its first byte says whether it is a row of the batch's table. Each value follows a label that
//! says what the value is. Features may therefore differ in their keys, in the order of those and in
//! their types, and a null in a table takes no space.

use super::keys::{Key, Keys};
use super::packed_details;
use super::packed_value::{
    Kind, PackedValue, read_varint, write_bytes, write_cell, write_original, write_text,
    write_value, write_varint,
};
use crate::features::as_written::{AsWritten, Detail};
use crate::features::cell::Cell;
use crate::features::dates::read_date;
use crate::features::feature::Feature;
use crate::features::id::Id;
use crate::features::value::Value;

#[derive(Clone, Copy, PartialEq)]
enum Label {
    Id,
    /// A name that is not the value of an attribute.
    OwnName,
    Details,
    Attribute {
        key: usize,
        is_name: bool,
    },
}

impl Label {
    fn write(self, out: &mut Vec<u8>) {
        let number = match self {
            Self::Id => 0,
            Self::OwnName => 1,
            Self::Details => 2,
            Self::Attribute { key, is_name } => 2 * (key + 2) + usize::from(is_name),
        };
        write_varint(out, number);
    }

    fn read(input: &mut &[u8]) -> Option<Self> {
        Some(match read_varint(input)? {
            0 => Self::Id,
            1 => Self::OwnName,
            2 | 3 => Self::Details,
            number => Self::Attribute { key: number / 2 - 2, is_name: number % 2 == 1 },
        })
    }
}

/// Starts the record of a table's row. Its cells follow, in the order of their keys.
pub(super) fn start_row(out: &mut Vec<u8>) {
    out.push(true.into());
}

/// Writes an id that is the value of no attribute. It must be the first thing in its record.
pub(super) fn write_id(out: &mut Vec<u8>, id: &Id) {
    Label::Id.write(out);
    write_cell(out, &id.to_cell());
}

pub(super) fn write_typed_cell(out: &mut Vec<u8>, key: usize, cell: &Cell) {
    if !matches!(cell, Cell::Null) {
        Label::Attribute { key, is_name: false }.write(out);
        write_cell(out, cell);
    }
}

pub(super) fn write_untyped_cell(out: &mut Vec<u8>, key: usize, cell: &str) {
    Label::Attribute { key, is_name: false }.write(out);
    write_text(out, Kind::Untyped, cell);
}

/// Ends a record.
pub(super) fn write_details(out: &mut Vec<u8>, as_written: &AsWritten) {
    if !as_written.0.is_empty() {
        Label::Details.write(out);
        write_bytes(out, Kind::Binary, &packed_details::pack(as_written));
    }
}

/// Writes the record of a feature. `keys` has the number of each of its attributes' keys.
pub(super) fn write_feature(out: &mut Vec<u8>, feature: &Feature, keys: &[usize]) {
    out.push(false.into());
    if let Some(id) = &feature.id {
        write_id(out, id);
    }
    if feature.name_attribute.is_none() && !feature.name.is_empty() {
        Label::OwnName.write(out);
        write_text(out, Kind::Text, &feature.name);
    }
    for (index, ((_, value), &key)) in feature.attributes.iter().zip(keys).enumerate() {
        Label::Attribute { key, is_name: feature.name_attribute == Some(index) }.write(out);
        match feature.original(index) {
            Some(original) => write_original(out, original, value),
            None => write_value(out, value),
        }
    }
    write_details(out, &feature.as_written);
}

#[derive(Clone, Copy)]
pub(super) struct Record<'a> {
    pub bytes: &'a [u8],
    pub keys: &'a Keys,
}

impl<'a> Record<'a> {
    fn is_row(self) -> bool {
        self.bytes.first() == Some(&true.into())
    }

    fn items(self) -> impl Iterator<Item = (Label, PackedValue<'a>)> {
        let mut rest = self.bytes.get(1..).unwrap_or_default();
        std::iter::from_fn(move || Some((Label::read(&mut rest)?, PackedValue::read(&mut rest)?)))
    }

    /// The stored attributes, each with the number of its key.
    pub fn attributes(self) -> impl Iterator<Item = (usize, PackedValue<'a>)> {
        self.items().filter_map(move |(label, packed)| match label {
            Label::Attribute { key, .. } if key < self.keys.list.len() => Some((key, packed)),
            _ => None,
        })
    }

    fn cell(self, wanted: usize) -> Option<PackedValue<'a>> {
        let (key, packed) = self.attributes().find(|&(key, _)| key >= wanted)?;
        (key == wanted).then_some(packed)
    }

    /// The value of the first attribute with this name.
    pub fn value(self, name: &str) -> Value {
        let is_wanted = |key: usize| *self.keys.list[key].name == *name;
        let found = if self.is_row() {
            let key = self.keys.table.clone().find(|&key| is_wanted(key));
            key.and_then(|key| Some((key, self.cell(key)?)))
        } else {
            self.attributes().find(|&(key, _)| is_wanted(key))
        };
        found.map_or(Value::Null, |(key, packed)| value_of(&self.keys.list[key], packed))
    }

    pub fn name(self) -> String {
        let packed = if self.is_row() {
            self.keys.name_key.and_then(|key| self.cell(key))
        } else {
            let is_name = |label: &Label| {
                matches!(label, Label::OwnName | Label::Attribute { is_name: true, .. })
            };
            self.items().find(|(label, _)| is_name(label)).map(|(_, packed)| packed)
        };
        match packed.map(PackedValue::value) {
            Some(Value::Text(text)) => text,
            other => other.unwrap_or_default().to_string(),
        }
    }

    pub fn id(self) -> Option<Id> {
        let packed = if self.is_row()
            && let Some(key) = self.keys.id_key
        {
            self.cell(key)?
        } else {
            self.items().next().filter(|(label, _)| *label == Label::Id)?.1
        };
        if packed.kind == Kind::Text {
            return Some(packed.text().into());
        }
        match packed.value() {
            Value::Null => None,
            Value::Number(number) if let Some(signed) = number.as_i64() => Some(signed.into()),
            Value::Number(number) if let Some(large) = number.as_u64() => Some(large.into()),
            other => Some(other.to_string().into()),
        }
    }

    /// A feature with this record's id, name and attributes, and without geometry.
    pub fn to_feature(self) -> Feature {
        let mut feature = Feature { id: self.id(), name: self.name(), ..Feature::default() };
        let table = &self.keys.table;
        if self.is_row() {
            let null = |key: &Key| (key.name.clone(), Value::Null);
            feature.attributes = self.keys.columns().iter().map(null).collect();
            feature.name_attribute = self.keys.name_key.map(|key| key - table.start);
            for (column, key) in self.keys.columns().iter().enumerate() {
                let detail = key.written.as_deref().map(|name| Detail::Key(column, name.into()));
                feature.as_written.0.extend(detail);
            }
        }
        for (label, packed) in self.items() {
            if label == Label::Details {
                feature.as_written.0.extend(packed_details::unpack(packed.payload));
            }
            let Label::Attribute { key: number, is_name } = label else { continue };
            let Some(key) = self.keys.list.get(number) else { continue };
            let index = if self.is_row() && table.contains(&number) {
                number - table.start
            } else {
                feature.attributes.push((key.name.clone(), Value::Null));
                feature.attributes.len() - 1
            };
            let value = value_of(key, packed);
            feature.originals.extend(packed.original(&value).map(|original| (index, original)));
            feature.attributes[index].1 = value;
            if is_name {
                feature.name_attribute = Some(index);
            }
        }
        feature
    }
}

pub(super) fn value_of(key: &Key, packed: PackedValue) -> Value {
    let value = if packed.kind == Kind::Untyped {
        key.inference.value(packed.text())
    } else {
        packed.value()
    };
    if key.date_order.is_some()
        && let Value::Text(text) = &value
        && let Some(time) = read_date(text, key.date_order)
    {
        return time.into();
    }
    value
}
