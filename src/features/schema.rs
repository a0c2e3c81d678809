//! `Schema`: the columns that a file declares before its first row.

use super::fields::Field;
use super::wire::wire_struct;

#[derive(Clone, Default)]
pub(crate) struct Schema {
    pub fields: Vec<Field>,
    /// The index of the field that names each feature.
    pub name_field: Option<usize>,
    /// The index of the field that holds each feature's id, such as a primary key.
    pub id_field: Option<usize>,
}

wire_struct!(Schema { fields, name_field, id_field });
