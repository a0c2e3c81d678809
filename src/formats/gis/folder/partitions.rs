//! Makes fields of the names of partitions: each file in `year=2024/` has that year in every row.

use percent_encoding::percent_decode_str;

use crate::features::{Cell, Field, FieldType, Time};

/// What Hive and DuckDB write for a missing value.
const NULL_WORDS: [&str; 3] = ["__HIVE_DEFAULT_PARTITION__", "NULL", ""];

/// A field that has one value in each file.
pub(super) struct FileField {
    pub field: Field,
    /// One for each file.
    values: Vec<Option<String>>,
}

impl FileField {
    pub fn of_text(name: &str, values: Vec<Option<String>>) -> Self {
        Self { field: Field::new(name, FieldType::Text), values }
    }

    /// A path states no type. A value such as `007` is a code, and would lose its zeros as a number.
    fn with_fitting_type(name: &str, values: Vec<Option<String>>) -> Self {
        let is_integer =
            |text: &String| text.parse::<i64>().is_ok_and(|number| number.to_string() == *text);
        let field_type = if values.iter().flatten().all(is_integer) {
            FieldType::Number
        } else if values.iter().flatten().all(|text| Time::parse(text).is_some()) {
            FieldType::Time
        } else if values.iter().flatten().all(|text| text.parse::<bool>().is_ok()) {
            FieldType::Boolean
        } else {
            FieldType::Text
        };
        Self { field: Field::new(name, field_type), values }
    }

    pub fn cell_of(&self, file: usize) -> Cell<'_> {
        let Some(text) = &self.values[file] else { return Cell::Null };
        match self.field.field_type() {
            FieldType::Number => text.parse().map_or(Cell::Null, Cell::Integer),
            FieldType::Time => Time::parse(text).map_or(Cell::Null, Cell::Time),
            FieldType::Boolean => text.parse().map_or(Cell::Null, Cell::Boolean),
            FieldType::Text => Cell::Text(text),
        }
    }
}

/// The fields that the folders in these paths name, in the order in which they first appear.
pub(super) fn partition_fields(paths: &[&str]) -> Vec<FileField> {
    let decoded = |text| percent_decode_str(text).decode_utf8_lossy().into_owned();
    let mut columns: Vec<(String, Vec<Option<String>>)> = Vec::new();
    for (file, path) in paths.iter().enumerate() {
        let folders = path.rsplit_once('/').map_or("", |(folders, _)| folders).split('/');
        for (key, value) in folders.filter_map(|folder| folder.split_once('=')) {
            let key = decoded(key);
            let known = columns.iter().position(|(name, _)| *name == key);
            let column = known.unwrap_or_else(|| {
                columns.push((key, vec![None; paths.len()]));
                columns.len() - 1
            });
            columns[column].1[file] = (!NULL_WORDS.contains(&value)).then(|| decoded(value));
        }
    }
    columns.into_iter().map(|(name, values)| FileField::with_fitting_type(&name, values)).collect()
}

#[test]
fn values_are_decoded_and_typed_by_all_files_together() {
    let fields = partition_fields(&[
        "year=2024/zip=01067/town=S%C3%A3o%20Paulo/day=2024-05-01/a=b.parquet",
        "year=NULL/zip=10115/0.parquet",
    ]);
    let names: Vec<_> = fields.iter().map(|column| column.field.name()).collect();
    assert_eq!(names, ["year", "zip", "town", "day"]);
    let cells = |file| fields.iter().map(|column| column.cell_of(file)).collect::<Vec<_>>();
    let day = Cell::Time(Time::parse("2024-05-01").unwrap());
    assert_eq!(cells(0), [Cell::Integer(2024), Cell::Text("01067"), Cell::Text("São Paulo"), day]);
    assert_eq!(cells(1), [Cell::Null, Cell::Text("10115"), Cell::Null, Cell::Null]);
}
