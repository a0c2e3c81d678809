//! A row's values as text. Each member of a struct is a column of its own, as in `names.primary`.

use std::time::{Duration, UNIX_EPOCH};

use parquet::basic::{ConvertedType, LogicalType, Repetition, TimeUnit};
use parquet::record::{Field, Row};
use parquet::schema::types::Type;

use crate::features::Value;
use crate::formats::gis::collector::Column;

const SECOND: i128 = 1_000_000_000;

pub(super) struct Cells(Vec<Cell>);

struct Cell {
    name: String,
    /// Its place in the row, and in each struct on the way.
    path: Vec<usize>,
    is_text: bool,
    clock: Option<Clock>,
}

/// What the crate does not tell of a timestamp.
#[derive(Clone, Copy)]
struct Clock {
    counts_nanoseconds: bool,
    is_utc: bool,
}

impl Cells {
    pub fn of(schema: &Type, geometry: Option<&str>) -> Self {
        let mut cells = Self(Vec::new());
        for (place, field) in schema.get_fields().iter().enumerate() {
            if geometry != Some(field.name()) {
                cells.add(field, field.name().into(), vec![place]);
            }
        }
        cells
    }

    fn add(&mut self, field: &Type, name: String, path: Vec<usize>) {
        let about = field.get_basic_info();
        let is_repeated = about.has_repetition() && about.repetition() == Repetition::REPEATED;
        if field.is_group() && about.converted_type() == ConvertedType::NONE && !is_repeated {
            for (place, member) in field.get_fields().iter().enumerate() {
                self.add(
                    member,
                    format!("{name}.{}", member.name()),
                    [&path[..], &[place]].concat(),
                );
            }
            return;
        }
        let clock = match about.logical_type_ref() {
            Some(LogicalType::Timestamp(kind)) => Some(Clock {
                counts_nanoseconds: kind.unit == TimeUnit::NANOS,
                is_utc: kind.is_adjusted_to_u_t_c,
            }),
            _ => None,
        };
        let is_text = field.is_group() || about.converted_type() == ConvertedType::UTF8;
        self.0.push(Cell { name, path, is_text, clock });
    }

    pub fn columns(&self) -> Vec<Column> {
        self.0
            .iter()
            .map(|cell| Column { name: cell.name.clone(), is_text: cell.is_text })
            .collect()
    }

    /// Replaces `texts`.
    pub fn read(&self, row: &Row, texts: &mut Vec<String>) {
        texts.clear();
        let text = |cell: &Cell| Some(text_of(field_at(row, &cell.path)?, cell.clock));
        texts.extend(self.0.iter().map(|cell| text(cell).unwrap_or_default()));
    }
}

fn field_at<'a>(row: &'a Row, path: &[usize]) -> Option<&'a Field> {
    let (&place, rest) = path.split_first()?;
    match row.get_column_iter().nth(place)?.1 {
        Field::Group(members) if !rest.is_empty() => field_at(members, rest),
        field => Some(field),
    }
}

fn text_of(field: &Field, clock: Option<Clock>) -> String {
    let is_utc = clock.is_some_and(|clock| clock.is_utc);
    match *field {
        Field::Null => String::new(),
        Field::Str(ref text) => text.clone(),
        // Most likely a UUID.
        Field::Bytes(ref bytes) if bytes.len() == 16 => {
            bytes.data().iter().map(|byte| format!("{byte:02x}")).collect()
        }
        Field::Bytes(ref bytes) => format!("{} bytes", bytes.len()),
        // The crate would write `1.0` and `1E-20`.
        Field::Float(number) => Value::from(number).to_string(),
        Field::Double(number) if number.is_finite() => number.to_string(),
        Field::Double(_) => String::new(),
        Field::Date(days) => {
            time(i128::from(days) * 86_400 * SECOND, false).replace("T00:00:00", "")
        }
        Field::TimestampMillis(count) => time(i128::from(count) * 1_000_000, is_utc),
        Field::TimestampMicros(count) => time(i128::from(count) * 1_000, is_utc),
        Field::Long(count) if clock.is_some_and(|clock| clock.counts_nanoseconds) => {
            time(count.into(), is_utc)
        }
        ref other => other.to_string(),
    }
}

/// From the start of 1970. Empty outside the years 0 to 9999.
fn time(nanoseconds: i128, is_utc: bool) -> String {
    let span =
        Duration::new((nanoseconds.abs() / SECOND) as u64, (nanoseconds.abs() % SECOND) as u32);
    let moment =
        if nanoseconds < 0 { UNIX_EPOCH.checked_sub(span) } else { UNIX_EPOCH.checked_add(span) };
    let text = Value::from(moment).to_string();
    if is_utc { text } else { text.replace('Z', "") }
}
