//! Reads the files that GDAL and QGIS write beside a CSV file. A `.csvt` file lists the types of the
//! columns, as in `CoordX,CoordY,String(5),Real`, and a `.prj` file holds the CRS.

use std::borrow::Cow;

use crate::coords::System;
use crate::formats::error::ReadError;
use crate::formats::format::TableOptions;
use crate::formats::input::Input;
use crate::formats::system::{StatedCrs, wgs84};

/// What a `.csvt` file says of one column.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::formats) enum Declared {
    Text,
    Number,
    Boolean,
    X,
    Y,
    Wkt,
    /// A date, or a type that GDAL does not know. The cells show what they are.
    Other,
}

impl Declared {
    fn parse(name: &str) -> Self {
        let name = name.trim().trim_matches('"').to_lowercase().replace(' ', "");
        // A width or a subtype may follow in brackets.
        match name.split('(').next().unwrap_or_default() {
            "string" | "time" => Self::Text,
            "integer" if name.contains("boolean") => Self::Boolean,
            "integer" | "integer64" | "real" => Self::Number,
            "coordx" => Self::X,
            "coordy" => Self::Y,
            "point" if name.contains("(x)") => Self::X,
            "point" if name.contains("(y)") => Self::Y,
            "wkt" => Self::Wkt,
            list if list.starts_with("json") => Self::Text,
            _ => Self::Other,
        }
    }

    /// Rewrites a cell that would not be taken for this type on its own. A cell that does not fit the
    /// type is left as it is.
    pub(super) fn normalise(self, cell: &mut Cow<str>) {
        match (self, &**cell) {
            (Self::Boolean, "1" | "t" | "T") => *cell = "true".into(),
            (Self::Boolean, "0" | "f" | "F") => *cell = "false".into(),
            (Self::Number, text) if is_not_finite(text) => *cell = "".into(),
            // Without a declared type, 007 and +49 are codes.
            (Self::Number, text) if text.starts_with(['+', '0']) || text.starts_with("-0") => {
                if let Some(number) = without_padding(text) {
                    *cell = number.into();
                }
            }
            _ => {}
        }
    }
}

fn is_not_finite(text: &str) -> bool {
    let word = text.trim_start_matches(['+', '-']);
    ["nan", "inf", "infinity"].iter().any(|name| word.eq_ignore_ascii_case(name))
}

/// The number without its plus sign and its leading zeros, if it has any.
fn without_padding(text: &str) -> Option<String> {
    let unsigned = text.trim_start_matches(['+', '-']);
    let digits = unsigned.trim_start_matches('0');
    let sign = if text.starts_with('-') { "-" } else { "" };
    let zero = if digits.starts_with(|c: char| c.is_ascii_digit()) { "" } else { "0" };
    let is_padded = sign.len() + zero.len() + digits.len() < text.len();
    (is_padded && text.parse::<f64>().is_ok()).then(|| format!("{sign}{zero}{digits}"))
}

/// Whether the text is meant as a CRS. Some servers answer a request for any name with the table or
/// with a web page.
fn is_crs(text: &str) -> bool {
    let is_keyword = |word: &str| {
        !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_uppercase() || byte == b'_')
    };
    text.trim_start().split_once('[').is_some_and(|(first, _)| is_keyword(first.trim_end()))
        || System::parse(text.trim()).is_ok()
}

/// What the files beside a table say about it.
#[derive(Debug, Default)]
pub(crate) struct Sidecars {
    pub(super) columns: Vec<Declared>,
    prj: Option<String>,
}

impl Sidecars {
    pub fn of(input: &Input) -> Self {
        let text = |extension| input.sidecar(extension)?.into_text().ok();
        let types = text("csvt").unwrap_or_default();
        let names = types.lines().take(1).flat_map(|line| line.split([',', ';', '\t']));
        let columns: Vec<_> = names.map(Declared::parse).collect();
        // The .prj file may be that of a Shapefile, from which the table was exported in degrees.
        let prj = text("prj")
            .filter(|prj| is_crs(prj) && (!columns.is_empty() || input.sidecar("shp").is_none()));
        Self { columns, prj }
    }

    /// The columns that are text, whatever their cells look like.
    pub(super) fn text_columns(&self) -> Vec<usize> {
        (0..self.columns.len()).filter(|&index| self.columns[index] == Declared::Text).collect()
    }

    /// Adds the CRS and the columns of the position to `options`, unless the user has named others.
    /// Returns the note on any assumption.
    pub fn apply_to(&self, options: &mut TableOptions) -> Result<Option<String>, ReadError> {
        let has_chosen_columns = options.lat_column.is_some()
            || options.lon_column.is_some()
            || !options.place_columns.is_empty();
        // Naming the columns would make `--from` apply, although it may be meant for another file.
        if !has_chosen_columns && (self.prj.is_some() || options.crs.from.is_none()) {
            let number_of = |wanted| {
                let index = self.columns.iter().position(|&column| column == wanted)?;
                Some((index + 1).to_string())
            };
            let pair = number_of(Declared::Y).zip(number_of(Declared::X));
            let whole = || number_of(Declared::Wkt).map(|column| (column.clone(), column));
            (options.lat_column, options.lon_column) = pair.or_else(whole).unzip();
        }
        let Some(prj) = &self.prj else { return Ok(None) };
        let stated = StatedCrs::first_of([Some(prj.clone())], StatedCrs::NONE);
        let resolved = options.crs.resolve(&stated, None)?;
        options.stated_system = Some(resolved.system.map_or_else(wgs84, Ok)?);
        Ok(resolved.assumption)
    }
}
