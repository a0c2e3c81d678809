//! `Keys`: the names of the attributes of a batch, which its records refer to by number.

use std::ops::Range;
use std::sync::Arc;

use crate::features::dates::DateOrder;
use crate::features::text_table::Inference;
use crate::features::wire::wire_struct;

/// An attribute's name, and how its stored text is read.
#[derive(Clone, PartialEq)]
pub(in crate::features) struct Key {
    pub name: Arc<str>,
    /// The name of a table's column as the file has it, if that is not safe to show.
    pub written: Option<Arc<str>>,
    /// Applies to the cells of a table of text.
    pub inference: Inference,
    /// The order of the dates, if the text has turned out to be dates that are not in ISO 8601.
    pub date_order: Option<DateOrder>,
}

#[derive(Clone, Default, PartialEq)]
pub(in crate::features) struct Keys {
    pub list: Vec<Key>,
    /// The keys that are the columns of a table. A row has all of them, and stores no nulls.
    pub table: Range<usize>,
    /// The key whose value names a row.
    pub name_key: Option<usize>,
    /// The key whose value is a row's id.
    pub id_key: Option<usize>,
}

wire_struct!(Key { name, written, inference, date_order });
wire_struct!(Keys { list, table, name_key, id_key });

impl Key {
    pub fn new(name: Arc<str>) -> Self {
        Self { name, written: None, inference: Inference::default(), date_order: None }
    }
}

impl Keys {
    pub fn columns(&self) -> &[Key] {
        self.list.get(self.table.clone()).unwrap_or_default()
    }

    /// Whether a record that was written for `other` reads the same with these keys.
    pub fn extend(&self, other: &Self) -> bool {
        self.table == other.table
            && self.name_key == other.name_key
            && self.id_key == other.id_key
            && self.list.starts_with(&other.list)
    }

    /// Whether keys that have been decoded fit together.
    pub fn is_valid(&self) -> bool {
        self.list.get(self.table.clone()).is_some()
            && [self.name_key, self.id_key].iter().flatten().all(|key| self.table.contains(key))
    }

    pub fn bytes(&self) -> usize {
        self.list.iter().map(|key| size_of::<Key>() + key.name.len()).sum()
    }
}
