//! Reads the header of a FlatGeobuf file. The field numbers come from FlatGeobuf's `header.fbs`.

use super::properties::field_type;
use super::table::Table;
use crate::features::{Envelope, Schema};
use crate::formats::gis::bytes::envelope_in;
use crate::formats::gis::source::schema_of;
use crate::formats::limits::{Limit, MAX_COLUMNS, MAX_NAME_BYTES};
use crate::formats::system::StatedCrs;

const DEFAULT_FAN_OUT: u16 = 16;

// The header's fields.
const ENVELOPE: usize = 1;
const GEOMETRY_TYPE: usize = 2;
const COLUMNS: usize = 7;
const FEATURE_COUNT: usize = 8;
const FAN_OUT: usize = 9;
const CRS: usize = 10;

// The fields of a column.
const COLUMN_NAME: usize = 0;
const COLUMN_TYPE: usize = 1;
const COLUMN_IS_PRIMARY_KEY: usize = 9;

// The fields of a CRS.
const CRS_AUTHORITY: usize = 0;
const CRS_CODE: usize = 1;
const CRS_WKT: usize = 4;
const CRS_CODE_TEXT: usize = 5;

pub(super) struct Header {
    pub crs: StatedCrs,
    pub envelope: Option<Envelope>,
    pub geometry_type: u8,
    pub schema: Schema,
    pub column_types: Vec<u8>,
    /// It is 0 in a file that was written as a stream.
    pub feature_count: u64,
    /// The most children that a node of the index has, or 0 if there is no index.
    pub fan_out: u16,
}

impl Header {
    pub fn read(header: Table) -> Result<Self, Limit> {
        check_columns(header)?;
        let columns: Vec<_> = header.tables(COLUMNS).collect();
        let column_type = |column: &Table| column.scalar(COLUMN_TYPE).map_or(0, u8::from_le_bytes);
        let field = |column: &Table| {
            (column.text(COLUMN_NAME).unwrap_or_default(), field_type(column_type(column)))
        };
        let is_key = |&index: &usize| columns[index].scalar(COLUMN_IS_PRIMARY_KEY) == Some([1]);
        // A key of several columns gives no single id.
        let keys: Vec<_> = (0..columns.len()).filter(is_key).collect();
        let id_field = if let [only] = keys[..] { Some(only) } else { None };
        Ok(Self {
            crs: header.table(CRS).map_or(StatedCrs::NONE, stated_crs),
            envelope: header.vector(ENVELOPE, size_of::<f64>()).and_then(envelope_in),
            geometry_type: header.scalar(GEOMETRY_TYPE).map_or(0, u8::from_le_bytes),
            schema: schema_of(&columns.iter().map(field).collect::<Vec<_>>(), id_field),
            column_types: columns.iter().map(column_type).collect(),
            feature_count: header.scalar(FEATURE_COUNT).map_or(0, u64::from_le_bytes),
            fan_out: header.scalar(FAN_OUT).map_or(DEFAULT_FAN_OUT, u16::from_le_bytes),
        })
    }
}

/// Any number of offsets may lead to one column, and so repeat its name.
fn check_columns(header: Table) -> Result<(), Limit> {
    if header.tables(COLUMNS).count() > MAX_COLUMNS {
        return Err(Limit::Columns);
    }
    let mut names = header.tables(COLUMNS).filter_map(|column| column.vector(COLUMN_NAME, 1));
    if names.any(|name| name.len() > MAX_NAME_BYTES) { Err(Limit::Name) } else { Ok(()) }
}

/// Reads the header's CRS. Its authority is EPSG unless it names one, and its code is a number or
/// a text. A code of 0 means that there is none.
fn stated_crs(crs: Table) -> StatedCrs {
    let text = |field| crs.text(field).filter(|text| !text.is_empty());
    let authority = text(CRS_AUTHORITY).map_or("EPSG".into(), |name| name.to_uppercase());
    let number = crs.scalar(CRS_CODE).map(i32::from_le_bytes).filter(|&number| number > 0);
    let code = number.map(|number| number.to_string()).or_else(|| text(CRS_CODE_TEXT));
    let code = code.map(|code| format!("{authority}:{code}"));
    let forms = if authority == "EPSG" { [code, text(CRS_WKT)] } else { [text(CRS_WKT), code] };
    StatedCrs::first_of(forms, StatedCrs::NONE)
}
