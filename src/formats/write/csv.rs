//! Writes features as CSV: the attributes, followed by `lat` and `lon` columns or a `WKT` column.

use std::borrow::Cow;
use std::collections::HashMap;
use std::io::{self, Write};

use super::Rows;
use super::attributes::{self, Attribute, Datum, unused_name};
use super::figure::Figure;
use super::geometry::wkt;
use super::losses::{Change, Tally};
use crate::features::source::Columns;
use crate::features::{Detail, Feature, FeatureSet, GeometryType};

/// A spreadsheet runs a cell that starts with one of these as a formula, even after white space.
const FORMULA_STARTS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];
/// A cell that holds one of these is quoted. The last three could mislead a search for the delimiter.
const SPECIAL: [char; 7] = [',', '"', '\n', '\r', '\t', ';', '|'];
const LATITUDE_NAMES: &[&str] = &["lat", "latitude"];
const LONGITUDE_NAMES: &[&str] = &["lon", "lng", "long", "longitude"];
/// GDAL takes a column of this name for the geometry.
const WKT: &str = "WKT";

/// The columns that are added after the attributes to hold the geometry.
#[derive(Clone, Copy, PartialEq)]
enum GeometryColumns {
    /// Two of the attributes hold the positions already.
    None,
    LatLon,
    Wkt,
}

/// What a first pass through the rows has shown about the columns that they need.
#[derive(Default)]
struct Survey {
    names: Vec<String>,
    columns_by_name: HashMap<String, usize>,
    /// Whether any geometry is more than a longitude and a latitude.
    has_shapes: bool,
    /// Whether any row has a position that is not that of its attributes.
    has_other_positions: bool,
    /// Whether any row has an id that is not its attribute "id".
    has_own_ids: bool,
}

impl Survey {
    fn of(rows: &dyn Rows) -> io::Result<Self> {
        let model = rows.model();
        let fields = model.fields();
        let names = || fields.iter().map(|field| field.name());
        let is_compared =
            |name: &&str| is_any(name, &[LATITUDE_NAMES, LONGITUDE_NAMES, &["id"]].concat());
        let compared = names()
            .filter(is_compared)
            .map(String::from)
            .chain(model.provenance.geometry_column.clone());
        let mut survey = Self::default();
        let mut is_empty = true;
        rows.for_each(Columns::Named(compared.collect()), &mut |feature| {
            survey.add(feature, model);
            is_empty = false;
            Ok(())
        })?;
        if is_empty {
            names().for_each(|name| survey.add_name(name));
        }
        survey.has_own_ids &= !rows.has_id_field();
        Ok(survey)
    }

    fn add_name(&mut self, name: &str) {
        if !self.columns_by_name.contains_key(name) {
            self.columns_by_name.insert(name.into(), self.names.len());
            self.names.push(name.into());
        }
    }

    fn add(&mut self, feature: &Feature, model: &FeatureSet) {
        let attributes = attributes_of(feature, model, &mut Tally::default());
        for (name, _) in &attributes {
            self.add_name(name);
        }
        let value_of =
            |names| attributes.iter().find(|(name, _)| is_any(name, names)).map(|(_, datum)| datum);
        // The id of a live feature is a copy of an attribute, or is made up.
        if let Some(id) = feature.id()
            && feature.motion.is_none()
        {
            self.has_own_ids |= value_of(&["id"]) != Some(&Datum::of_id(id));
        }
        if self.has_shapes {
            return;
        }
        let number_in = |names| match value_of(names)? {
            Datum::Json(text) | Datum::Text(text) => text.parse::<f64>().ok(),
            _ => None,
        };
        let stated = number_in(LATITUDE_NAMES).zip(number_in(LONGITUDE_NAMES));
        let figure = Figure::of(feature, &mut Tally::default());
        let position = figure.as_ref().and_then(flat_position);
        self.has_shapes = figure.is_some() && position.is_none();
        // A table's own row has no position because its numbers are no valid one.
        let is_bad_row = position.is_none() && model.provenance.read_as.is_some();
        self.has_other_positions |= stated != position && !is_bad_row;
    }

    fn geometry_columns(&self) -> GeometryColumns {
        let has = |names| self.names.iter().any(|name| is_any(name, names));
        if self.has_shapes || has(&[WKT]) {
            GeometryColumns::Wkt
        } else if !has(LATITUDE_NAMES) && !has(LONGITUDE_NAMES) {
            GeometryColumns::LatLon
        } else if self.has_other_positions {
            GeometryColumns::Wkt
        } else {
            GeometryColumns::None
        }
    }

    fn header(&self, tally: &mut Tally) -> Vec<String> {
        let mut header = self.names.clone();
        let mut new_name = |name: &str, header: &[String]| {
            let is_taken = |name: &str| header.iter().any(|other| other.eq_ignore_ascii_case(name));
            let unused = unused_name(name, is_taken);
            if unused != name {
                tally.add_new_name(&unused);
            }
            unused
        };
        for column in 0..header.len() {
            if is_any(&header[column], &[WKT]) {
                header[column] = new_name(&header[column], &header);
            }
        }
        if self.has_own_ids {
            header.push(new_name("id", &header));
        }
        match self.geometry_columns() {
            GeometryColumns::None => {}
            GeometryColumns::LatLon => header.extend(["lat", "lon"].map(String::from)),
            GeometryColumns::Wkt => header.push(WKT.into()),
        }
        header
    }
}

fn is_any(name: &str, names: &[&str]) -> bool {
    names.iter().any(|other| other.eq_ignore_ascii_case(name))
}

/// The latitude and the longitude, if that is all there is to a figure.
fn flat_position(figure: &Figure) -> Option<(f64, f64)> {
    let Figure::Part(GeometryType::Point, paths) = figure else { return None };
    let vertex = paths.first()?.first()?;
    (vertex.height.is_nan() && vertex.measure.is_nan()).then_some((vertex.y, vertex.x))
}

/// The attributes, followed by any further members that the feature had in GeoJSON.
fn attributes_of<'a>(
    feature: &'a Feature,
    model: &FeatureSet,
    tally: &mut Tally,
) -> Vec<Attribute<'a>> {
    let mut all = attributes::of(feature, &model.provenance, tally);
    for detail in &feature.as_written.0 {
        if let Detail::Member(key, json) = detail
            && &**key != "id"
        {
            let name = unused_name(key, |name| all.iter().any(|(other, _)| other == name));
            all.push((name.into(), Datum::of_json(json)));
        }
    }
    all
}

/// Returns the number of records that could not be read.
pub(super) fn write(rows: &dyn Rows, out: &mut impl Write, tally: &mut Tally) -> io::Result<usize> {
    let survey = Survey::of(rows)?;
    let geometry_columns = survey.geometry_columns();
    let header = survey.header(tally);
    let names: Vec<_> =
        header.iter().map(|name| quoted(&escape_formula(name)).into_owned()).collect();
    for name in header.iter().filter(|name| is_formula(name)) {
        tally.add_new_name(&escape_formula(name));
    }
    writeln!(out, "{}", names.join(","))?;
    rows.for_each(Columns::All, &mut |feature| {
        let mut cells = vec![String::new(); survey.names.len()];
        for (name, datum) in attributes_of(feature, rows.model(), tally) {
            let column =
                survey.columns_by_name.get(&*name).ok_or_else(|| io::Error::other(RowsChanged))?;
            cells[*column] = cell_of(&datum, tally);
        }
        if survey.has_own_ids {
            cells
                .push(feature.id().map(|id| cell_of(&Datum::of_id(id), tally)).unwrap_or_default());
        }
        let figure = Figure::of(feature, tally);
        match (geometry_columns, figure.as_ref().and_then(flat_position)) {
            (GeometryColumns::None, _) => {}
            (GeometryColumns::LatLon, Some((lat, lon))) => cells.push(format!("{lat},{lon}")),
            (GeometryColumns::LatLon, None) => cells.push(",".into()),
            (GeometryColumns::Wkt, _) => {
                let text = figure.map(|figure| quoted(&wkt(&figure, tally)).into_owned());
                cells.push(text.unwrap_or_default());
            }
        }
        tally.rows += 1;
        let line = cells.join(",");
        // An empty line would be no row.
        writeln!(out, "{}", if line.is_empty() { "\"\"" } else { &line })
    })
}

#[derive(Debug, thiserror::Error)]
#[error("the layer's file has changed while its rows were being saved")]
struct RowsChanged;

fn cell_of(datum: &Datum, tally: &mut Tally) -> String {
    match datum {
        Datum::Null => String::new(),
        Datum::Json(json) => quoted(json).into(),
        Datum::NotFinite(text) => (*text).into(),
        // Quotes tell an empty text from a missing one, and the text 12 from the number.
        Datum::Text(text) if text.is_empty() || text.parse::<f64>().is_ok_and(f64::is_finite) => {
            format!("\"{text}\"")
        }
        Datum::Text(text) => {
            if is_formula(text) {
                tally.add(Change::Formula);
            }
            quoted(&escape_formula(text)).into()
        }
    }
}

fn quoted(cell: &str) -> Cow<'_, str> {
    // A line that starts with `#` could be taken for a comment.
    if cell.contains(SPECIAL) || cell.trim() != cell || cell.starts_with('#') {
        format!("\"{}\"", cell.replace('"', "\"\"")).into()
    } else {
        cell.into()
    }
}

fn is_formula(text: &str) -> bool {
    text.trim_start().starts_with(FORMULA_STARTS)
}

/// Prefixes text that looks like a formula with an apostrophe, which spreadsheets take to mean
/// "this is text".
fn escape_formula(text: &str) -> Cow<'_, str> {
    if is_formula(text) { format!("'{text}").into() } else { text.into() }
}
