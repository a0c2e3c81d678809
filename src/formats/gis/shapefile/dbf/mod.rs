//! Reads a Shapefile's attributes from its dBase (`.dbf`) file.
//!
//! The file has a header with a descriptor for each field, and then fixed-width rows in the same
//! order as the shapes. Each row starts with a byte that says whether it is deleted.

mod charset;
mod code_page;
mod field;
mod memo;
mod rows;
mod table;
mod upper_halves;

pub(super) use self::rows::Rows;
pub(super) use self::table::Table;
