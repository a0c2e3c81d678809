//! Converts the values of a Parquet row to text. Structs are flattened, so each member becomes a
//! column with a name such as `names.primary`.

use std::time::{Duration, UNIX_EPOCH};

use parquet::basic::{ConvertedType, LogicalType, Repetition, TimeUnit};
use parquet::record::{Field, Row};
use parquet::schema::types::Type;

use crate::features::Value;
use crate::formats::gis::collector::Column;

const NANOS_PER_SECOND: i128 = 1_000_000_000;

/// The flattened attribute columns of a file.
pub(super) struct FlatColumns(Vec<FlatColumn>);

/// A top-level field or a member of a struct. A list or a map is a single column of text.
struct FlatColumn {
    name: String,
    /// The index of the field in the row, followed by its index in each nested struct.
    path: Vec<usize>,
    is_text: bool,
    timestamp: Option<TimestampKind>,
}

/// The details of a timestamp column that the `parquet` crate's values do not carry.
#[derive(Clone, Copy)]
struct TimestampKind {
    counts_nanoseconds: bool,
    is_utc: bool,
}

impl FlatColumns {
    /// Lists the columns of `schema`. The field that `geometry_column` names, if any, is left out.
    pub fn new(schema: &Type, geometry_column: Option<&str>) -> Self {
        let mut columns = Self(Vec::new());
        for (index, field) in schema.get_fields().iter().enumerate() {
            if geometry_column != Some(field.name()) {
                columns.add(field, field.name().into(), vec![index]);
            }
        }
        columns
    }

    /// Adds the field as a column or, if it is a struct, adds each of its members.
    fn add(&mut self, field: &Type, name: String, path: Vec<usize>) {
        let info = field.get_basic_info();
        let is_repeated = info.has_repetition() && info.repetition() == Repetition::REPEATED;
        // Lists and maps are groups too, but they are marked by a converted type or by repetition.
        let is_struct =
            field.is_group() && info.converted_type() == ConvertedType::NONE && !is_repeated;
        if is_struct {
            for (index, member) in field.get_fields().iter().enumerate() {
                self.add(
                    member,
                    format!("{name}.{}", member.name()),
                    [&path[..], &[index]].concat(),
                );
            }
            return;
        }
        let timestamp = match info.logical_type_ref() {
            Some(LogicalType::Timestamp(kind)) => Some(TimestampKind {
                counts_nanoseconds: kind.unit == TimeUnit::NANOS,
                is_utc: kind.is_adjusted_to_u_t_c,
            }),
            _ => None,
        };
        let is_text = field.is_group() || info.converted_type() == ConvertedType::UTF8;
        self.0.push(FlatColumn { name, path, is_text, timestamp });
    }

    /// The name and type of each column.
    pub fn schema(&self) -> Vec<Column> {
        self.0
            .iter()
            .map(|column| Column { name: column.name.clone(), is_text: column.is_text })
            .collect()
    }

    /// Replaces `texts` with the row's values, one for each column.
    pub fn read(&self, row: &Row, texts: &mut Vec<String>) {
        texts.clear();
        texts.extend(self.0.iter().map(|column| match field_at(row, &column.path) {
            Some(field) => text_of(field, column.timestamp),
            None => String::new(),
        }));
    }
}

fn field_at<'a>(row: &'a Row, path: &[usize]) -> Option<&'a Field> {
    let (&index, rest) = path.split_first()?;
    match row.get_column_iter().nth(index)?.1 {
        Field::Group(members) if !rest.is_empty() => field_at(members, rest),
        field => Some(field),
    }
}

fn text_of(field: &Field, timestamp: Option<TimestampKind>) -> String {
    let is_utc = timestamp.is_some_and(|timestamp| timestamp.is_utc);
    match *field {
        Field::Null => String::new(),
        Field::Str(ref text) => text.clone(),
        // Sixteen bytes are most likely a UUID.
        Field::Bytes(ref bytes) if bytes.len() == 16 => {
            bytes.data().iter().map(|byte| format!("{byte:02x}")).collect()
        }
        Field::Bytes(ref bytes) => format!("{} bytes", bytes.len()),
        // The crate's own formatting would give `1.0` and `1E-20`.
        Field::Float(number) => Value::from(number).to_string(),
        Field::Double(number) if number.is_finite() => number.to_string(),
        Field::Double(_) => String::new(),
        Field::Date(days) => format_time(i128::from(days) * 86_400 * NANOS_PER_SECOND, false)
            .replace("T00:00:00", ""),
        Field::TimestampMillis(count) => format_time(i128::from(count) * 1_000_000, is_utc),
        Field::TimestampMicros(count) => format_time(i128::from(count) * 1_000, is_utc),
        Field::Long(count) if timestamp.is_some_and(|timestamp| timestamp.counts_nanoseconds) => {
            format_time(count.into(), is_utc)
        }
        ref other => other.to_string(),
    }
}

/// Formats a time given in nanoseconds since 1970. The result is empty outside the years 0 to 9999.
fn format_time(nanoseconds: i128, is_utc: bool) -> String {
    let span = Duration::new(
        (nanoseconds.abs() / NANOS_PER_SECOND) as u64,
        (nanoseconds.abs() % NANOS_PER_SECOND) as u32,
    );
    let moment =
        if nanoseconds < 0 { UNIX_EPOCH.checked_sub(span) } else { UNIX_EPOCH.checked_add(span) };
    let text = Value::from(moment).to_string();
    if is_utc { text } else { text.replace('Z', "") }
}
