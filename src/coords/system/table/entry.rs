//! Looks up the coordinate systems of EPSG and Esri.

use std::sync::LazyLock;

use super::{blocks, datums};
use crate::coords::Bounds;
use crate::coords::system::axes::Axes;
use crate::coords::system::code::Code;
use crate::coords::system::conversion::Conversion;
use crate::coords::system::error::{CrsError, Fault};
use crate::coords::system::formula::FormulaError;
use crate::coords::system::model::{Model, normalized_letters};
use crate::coords::system::unit::Unit;

/// One system in the table. Most fields are left as text, since a search needs only a few of them.
#[derive(Clone, Copy)]
pub(in crate::coords::system) struct Entry {
    pub code: Code,
    pub title: &'static str,
    /// Esri's names for the system, normalised, with spaces between them.
    esri_names: &'static str,
    area: &'static str,
    pub relevance: Relevance,
    /// The EPSG code of the projection with its parameters, which other systems may share.
    pub conversion_code: Option<u32>,
    pub datum: Code,
    axes: &'static str,
    unit: &'static str,
    /// The method and its parameters. It is empty for a geographic system.
    pub projection: &'static str,
}

/// How likely a system is to be the one that a user wants, most likely first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::coords::system) enum Relevance {
    /// On a short list of widely used systems.
    Common,
    Modern,
    Old,
    /// Only Esri has a code for it.
    Esri,
    Deprecated,
}

/// Looks up a code. For a system with heights, the result is its horizontal part.
pub(in crate::coords::system) fn find(code: Code) -> Result<Entry, CrsError> {
    let unknown = || CrsError::UnknownCode(code.to_string());
    let mut last_codes = blocks::text(blocks::PAGE_INDEX).lines();
    let page = last_codes.position(|last| last.parse().is_ok_and(|last: u32| code.0 <= last));
    let page = blocks::PAGES.start + page.ok_or_else(unknown)?;
    let fields = blocks::lines_with_key(page, code.0).next().ok_or_else(unknown)?;
    match fields {
        "geocentric" => Err(Fault::from(FormulaError::Geocentric).in_system(&code.to_string())),
        "planet" => Err(Fault::OtherPlanet.in_system(&code.to_string())),
        _ => match fields.strip_prefix('=').and_then(|other| other.parse().ok()) {
            Some(other) => find(Code(other)),
            None => Entry::parse(code, fields).ok_or_else(unknown),
        },
    }
}

/// Every system that has a definition of its own, in the order of the codes.
pub(in crate::coords::system) fn all() -> impl Iterator<Item = &'static Entry> {
    static ENTRIES: LazyLock<Vec<Entry>> = LazyLock::new(|| {
        let parse = |line: &'static str| {
            let (code, fields) = line.split_once('\t')?;
            Entry::parse(Code(code.parse().ok()?), fields)
        };
        blocks::PAGES.flat_map(|page| blocks::text(page).lines()).filter_map(parse).collect()
    });
    ENTRIES.iter()
}

impl Entry {
    fn parse(code: Code, fields: &'static str) -> Option<Self> {
        let mut fields = fields.split('\t');
        Some(Self {
            code,
            title: fields.next()?,
            esri_names: fields.next()?,
            area: fields.next()?,
            relevance: match fields.next()? {
                "common" => Relevance::Common,
                "modern" => Relevance::Modern,
                "old" => Relevance::Old,
                "esri" => Relevance::Esri,
                _ => Relevance::Deprecated,
            },
            conversion_code: fields.next()?.parse().ok(),
            datum: Code(fields.next()?.parse().ok()?),
            axes: fields.next()?,
            unit: fields.next()?,
            projection: fields.next()?,
        })
    }

    /// The area of use. A few withdrawn systems have none.
    pub fn area(&self) -> Option<Bounds> {
        blocks::parse_bounds(self.area)
    }

    pub fn unit(&self) -> Unit {
        let size = self.unit.parse().unwrap_or(1.0);
        if self.projection.is_empty() {
            Unit::Angle { degrees: size }
        } else {
            Unit::Length { metres: size }
        }
    }

    /// Whether EPSG or Esri calls the system so. `name` must be normalised.
    pub fn is_named(&self, name: &str) -> bool {
        !name.is_empty()
            && (self.esri_names.split(' ').any(|known| known == name)
                || normalized_letters(self.title).eq(name.chars()))
    }

    /// The projection, or `None` for a geographic system.
    pub fn conversion(&self) -> Option<Conversion> {
        let (method, parameters) = self.projection.split_once(' ')?;
        let mut conversion = Conversion::default();
        if method.starts_with(|c: char| c.is_ascii_digit()) {
            conversion.code = Some(method.into());
        } else {
            conversion.method = method.into();
        }
        for parameter in parameters.split(' ') {
            let (name, value) = parameter.split_once('=')?;
            conversion.parameters.add(name, None, value.parse().ok()?);
        }
        Some(conversion)
    }

    pub fn model(&self) -> Result<Model, Fault> {
        let mut model = Model {
            name: self.title.into(),
            code: Some(self.code),
            unit: self.unit(),
            axes: Axes::from_letters(self.axes),
            area: self.area(),
            ..Model::geographic(datums::datum(self.datum).ok_or(Fault::Missing("datum"))?)
        };
        if let Some(conversion) = self.conversion() {
            conversion.apply_to(&mut model)?;
        }
        Ok(model)
    }
}
