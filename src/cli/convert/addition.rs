//! Parses the value of `--add`, and writes the cells of the columns that it asks for.

use std::sync::Arc;

use super::error::{AdditionError, NotConverted};
use super::fact::Fact;
use super::subject::Subject;
use crate::coords::System;
use crate::formats::fixed_system;
use crate::notation::Notation;
use crate::settings::{crs_argument, names_crs_file};
use crate::text::number::fixed;

/// Six decimals of a degree are about 10 cm.
const DEGREE_DECIMALS: usize = 6;

/// One item of `--add`.
pub(super) enum Addition {
    /// One column with the position in this notation.
    Notation(Notation),
    /// Two columns with x and y in this CRS.
    System {
        system: Arc<System>,
        decimals: usize,
    },
    Latitude,
    Longitude,
    Fact(Fact),
    /// One column that says why the row's other new cells may be wrong, or why they are empty.
    Doubt,
}

impl Addition {
    /// Parses a list that is separated by commas, such as `utm,EPSG:27700,country`.
    pub fn parse_list(text: &str) -> Result<Vec<Self>, AdditionError> {
        let mut names: Vec<String> = Vec::new();
        for piece in text.split(',') {
            // The commas in a PROJ string's `+towgs84=-87,-98,-121` do not start a new item.
            let is_number = piece.starts_with(|c: char| c.is_ascii_digit() || "-.".contains(c));
            let ends_with_towgs84 =
                |name: &str| name.rsplit(' ').next().is_some_and(|word| word.contains("towgs84="));
            match names.last_mut() {
                Some(name) if is_number && ends_with_towgs84(name) => name.extend([",", piece]),
                _ => names.push(piece.trim().into()),
            }
        }
        names.iter().map(|name| Self::parse(name)).collect()
    }

    fn parse(name: &str) -> Result<Self, AdditionError> {
        let lower = name.to_lowercase();
        if let Some(notation) = Notation::NAMED.into_iter().find(|known| known.name() == lower) {
            return Ok(Self::Notation(notation));
        }
        if let Some(fact) = Fact::NAMED.into_iter().find(|known| known.name() == lower) {
            return Ok(Self::Fact(fact));
        }
        match lower.as_str() {
            "lat" => return Ok(Self::Latitude),
            "lon" => return Ok(Self::Longitude),
            "state" | "province" => return Ok(Self::Fact(Fact::Region)),
            "doubt" => return Ok(Self::Doubt),
            _ => {}
        }
        // A CRS has a digit or an `=`. Any other word is probably a misspelt notation.
        let is_file = names_crs_file(name);
        if !is_file && !name.contains(|c: char| c.is_ascii_digit() || c == '=') {
            return Err(AdditionError::Unknown(name.into()));
        }
        let crs = crs_argument(name).map_err(|source| {
            if is_file {
                AdditionError::CrsFile { path: name.into(), source }
            } else {
                AdditionError::Crs(source)
            }
        })?;
        let system = fixed_system(&crs)?;
        // Eight decimals of a degree and three of a metre are both about a millimetre.
        let decimals = if system.is_geographic() { 8 } else { 3 };
        Ok(Self::System { system, decimals })
    }

    pub fn headers(&self) -> Vec<String> {
        match self {
            Self::Notation(notation) => vec![notation.name().into()],
            Self::System { system, .. } => {
                ["x", "y"].map(|axis| format!("{} {axis}", system.code())).into()
            }
            Self::Latitude => vec!["lat".into()],
            Self::Longitude => vec!["lon".into()],
            Self::Fact(fact) => vec![fact.name().into()],
            Self::Doubt => vec!["doubt".into()],
        }
    }

    /// Appends this item's cells to a row. `doubt` is the text for [`Self::Doubt`].
    pub fn write(
        &self,
        subject: &Subject,
        doubt: &str,
        writer: CellWriter,
        row: &mut String,
    ) -> Result<(), NotConverted> {
        let position = subject.position;
        match self {
            Self::Notation(notation) => {
                let text = notation.try_write(position)?;
                writer.push(&text, row);
            }
            Self::Latitude => writer.push_number(position.lat(), DEGREE_DECIMALS, row),
            Self::Longitude => writer.push_number(position.lon(), DEGREE_DECIMALS, row),
            Self::Fact(fact) => writer.push(&fact.value(subject).unwrap_or_default(), row),
            Self::Doubt => writer.push(doubt, row),
            Self::System { system, decimals } => {
                let point = system.project_in_bulk(position);
                let point = point
                    .ok_or_else(|| NotConverted::OutsideSystem { code: system.code().into() })?;
                writer.push_number(point.x, *decimals, row);
                writer.push_number(point.y, *decimals, row);
            }
        }
        Ok(())
    }

    /// Why this item's cells may be wrong for the row.
    pub fn doubt(&self, subject: &Subject) -> Option<String> {
        match self {
            Self::Fact(fact) => fact.doubt(subject),
            _ => None,
        }
    }

    /// Returns a remark on the accuracy of the result for the row, if it needs one. A doubt needs
    /// none if the table has a column for it.
    pub fn remark(&self, subject: &Subject, has_doubt_column: bool) -> Option<String> {
        match self {
            Self::System { system, .. } => system.remark(subject.position),
            Self::Fact(fact) if !has_doubt_column => fact.doubt(subject).map(|_| fact.remark()),
            _ => None,
        }
    }
}

/// Writes cells with the same delimiter and decimal mark as the input table.
#[derive(Clone, Copy)]
pub(super) struct CellWriter {
    pub delimiter: char,
    pub decimal_mark: char,
}

impl CellWriter {
    /// Appends the delimiter and a cell, which is quoted if it has the delimiter, a quote or a line break.
    pub fn push(self, cell: &str, row: &mut String) {
        row.push(self.delimiter);
        if cell.contains([self.delimiter, '"', '\n', '\r']) {
            row.extend(["\"", &cell.replace('"', "\"\""), "\""]);
        } else {
            row.push_str(cell);
        }
    }

    /// Appends a number that has been written with a decimal point.
    pub fn push_decimal(self, number: &str, row: &mut String) {
        if self.decimal_mark == '.' {
            self.push(number, row);
        } else {
            self.push(&number.replace('.', &self.decimal_mark.to_string()), row);
        }
    }

    /// Appends a number as a cell. It is written through an integer, which is several times as
    /// fast as formatting a float.
    fn push_number(self, value: f64, decimals: usize, row: &mut String) {
        /// Beyond this, an `f64` no longer has every digit.
        const MAX_SCALED: u64 = 10_u64.pow(15);
        let unit = 10_u64.pow(decimals as u32);
        let scaled = (value.abs() * unit as f64 + 0.5) as u64;
        if scaled > MAX_SCALED || self.delimiter == self.decimal_mark {
            let text = fixed(value, decimals).replace('.', &self.decimal_mark.to_string());
            return self.push(&text, row);
        }
        row.push(self.delimiter);
        if value < 0.0 && scaled > 0 {
            row.push('-');
        }
        // Below 1, a leading 1 keeps the fraction's zeros, and a 0 is written in its place.
        let is_below_one = scaled < unit;
        let mut buffer = itoa::Buffer::new();
        let digits = buffer.format(if is_below_one { unit + scaled } else { scaled });
        let (whole, fraction) = digits.split_at(digits.len() - decimals);
        row.push_str(if is_below_one { "0" } else { whole });
        row.push(self.decimal_mark);
        row.push_str(fraction);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_rounded_and_never_minus_zero() {
        let mut row = String::new();
        for value in [0.05, -0.0001, -12.9996, 501_285.257_4] {
            CellWriter { delimiter: ';', decimal_mark: ',' }.push_number(value, 3, &mut row);
        }
        assert_eq!(row, ";0,050;0,000;-13,000;501285,257");
    }

    #[test]
    fn a_proj_string_keeps_its_commas() {
        let list =
            Addition::parse_list("utm,+proj=utm +zone=31 +ellps=intl +towgs84=-87,-98,-121,mgrs");
        assert_eq!(list.unwrap().len(), 3);
    }
}
