//! Reads well-known text (WKT) with all the types of ISO 13249, including PostGIS's `SRID=…;`
//! prefix and its way of writing Z and M.

use super::given_crs::GivenCrs;
use super::tracer::{Curve, GeometryError, Join, NO_HEIGHT, Traced, Tracer, Xy};
use crate::features::{GeometryType, Loss, Step};

/// How deeply collections may be nested.
const MAX_DEPTH: usize = 32;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Point,
    /// A curve whose vertices are all joined in one way.
    Section(Join),
    CompoundCurve,
    Area,
    /// A list whose members are of this kind, unless they name another.
    List(&'static Kind),
    /// A list whose members are checked one by one, since they may touch or overlap.
    Collection(Option<&'static Kind>),
}

const LINE: Kind = Kind::Section(Join::Straight);

const KEYWORDS: [(&str, Kind); 16] = [
    ("POINT", Kind::Point),
    ("LINESTRING", LINE),
    ("POLYGON", Kind::Area),
    ("MULTIPOINT", Kind::List(&Kind::Point)),
    ("MULTILINESTRING", Kind::List(&LINE)),
    ("MULTIPOLYGON", Kind::List(&Kind::Area)),
    ("GEOMETRYCOLLECTION", Kind::Collection(None)),
    ("CIRCULARSTRING", Kind::Section(Join::Arcs)),
    ("COMPOUNDCURVE", Kind::CompoundCurve),
    ("CURVEPOLYGON", Kind::Area),
    ("MULTICURVE", Kind::List(&LINE)),
    ("MULTISURFACE", Kind::List(&Kind::Area)),
    ("POLYHEDRALSURFACE", Kind::Collection(Some(&Kind::Area))),
    ("TIN", Kind::Collection(Some(&Kind::Area))),
    ("TRIANGLE", Kind::Area),
    // JTS and GEOS write this for a ring on its own.
    ("LINEARRING", LINE),
];

#[derive(Debug, thiserror::Error)]
pub(crate) enum WktError {
    #[error("broken WKT: expected {0}")]
    Expected(&'static str),
    #[error("broken WKT: a bracket is not closed")]
    UnclosedBracket,
    #[error("WKT nested over {MAX_DEPTH} deep")]
    TooDeep,
    /// A position is invalid, or cannot be converted from its CRS.
    #[error(transparent)]
    Geometry(Box<GeometryError>),
}

/// Returns the text after a leading `word`, ignoring case and leading whitespace.
fn strip_keyword<'a>(text: &'a str, word: &str) -> Option<&'a str> {
    let (start, rest) = text.trim_start().split_at_checked(word.len())?;
    start.eq_ignore_ascii_case(word).then_some(rest)
}

fn split_srid(text: &str) -> (Option<&str>, &str) {
    let split = strip_keyword(text, "SRID=").and_then(|rest| rest.split_once(';'));
    split.map_or((None, text), |(code, rest)| (Some(code.trim()), rest))
}

/// Whether the text starts with a WKT geometry, as opposed to a name such as "Point Reyes".
pub(super) fn begins(text: &str) -> bool {
    let text = split_srid(text).1;
    let mut parser = Parser::new(text);
    if parser.keyword().is_none() {
        return false;
    }
    // "Tin (ore)" and "Triangle (north)" are names.
    let is_common_word = ["TIN", "TRIANGLE"].iter().any(|word| strip_keyword(text, word).is_some());
    parser.accept("EMPTY") || parser.accept("(") && (!is_common_word || parser.accept("("))
}

/// The code in a leading `SRID=4326;`. PostGIS uses 0 for an unknown CRS.
pub(super) fn srid(text: &str) -> Option<&str> {
    split_srid(text).0.filter(|&code| code != "0")
}

/// The empty geometry that a text such as `POLYGON Z EMPTY` stands for.
pub(super) fn empty(text: &str) -> Option<Step> {
    let mut words = split_srid(text).1.split_whitespace();
    let kind = GeometryType::named(words.next()?)?;
    words.next_back()?.eq_ignore_ascii_case("EMPTY").then_some(Step::Empty(kind))
}

/// Reads the geometry at the start of `text`, and returns it with the remaining text.
pub(super) fn read<'a>(text: &'a str, crs: GivenCrs) -> Result<(Traced, &'a str), WktError> {
    let mut parser = Parser::new(split_srid(text).1);
    let mut parsed = Ok(());
    let traced = crs.trace(srid(text), |tracer| {
        parsed = parser.geometry(None, tracer, 0);
        for measure in parser.measures.drain(..) {
            tracer.measure(measure);
        }
        Ok(())
    });
    parsed?;
    Ok((traced.map_err(|cause| WktError::Geometry(cause.into()))?, parser.rest))
}

struct Parser<'a> {
    rest: &'a str,
    /// Whether a third number is a measure. Many programs write a Z without saying so, so it is a
    /// height unless a keyword has said otherwise.
    third_is_measure: bool,
    /// The M values of the vertices so far.
    measures: Vec<f64>,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str) -> Self {
        Self { rest: text, third_is_measure: false, measures: Vec::new() }
    }

    /// Takes this word or sign, if it comes next.
    fn accept(&mut self, word: &str) -> bool {
        strip_keyword(self.rest, word).map(|rest| self.rest = rest).is_some()
    }

    fn expected(&self, what: &'static str) -> WktError {
        if self.rest.trim().is_empty() {
            WktError::UnclosedBracket
        } else {
            WktError::Expected(what)
        }
    }

    /// Takes the name of a type and any Z or M after it, if such a name comes next.
    fn keyword(&mut self) -> Option<Kind> {
        if !self.rest.trim_start().starts_with(|c: char| c.is_ascii_alphabetic()) {
            return None;
        }
        let (_, kind) = KEYWORDS.into_iter().find(|(keyword, _)| self.accept(keyword))?;
        let has_z = self.accept("Z");
        let has_m = self.accept("M");
        if has_z || has_m {
            self.third_is_measure = !has_z;
        }
        Some(kind)
    }

    /// Takes the bracket that opens a list. Returns false if the list is `EMPTY`.
    fn open(&mut self) -> Result<bool, WktError> {
        if self.accept("(") {
            Ok(true)
        } else if self.accept("EMPTY") {
            Ok(false)
        } else {
            Err(self.expected("an opening bracket"))
        }
    }

    /// Takes what follows an item of a list. Returns whether another item comes.
    fn has_next(&mut self) -> Result<bool, WktError> {
        if self.accept(",") {
            Ok(true)
        } else if self.accept(")") {
            Ok(false)
        } else {
            Err(self.expected("a comma or a closing bracket"))
        }
    }

    /// Calls `item` for each item of a list.
    fn list(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Result<(), WktError>,
    ) -> Result<(), WktError> {
        let mut has_next = self.open()?;
        while has_next {
            item(self)?;
            has_next = self.has_next()?;
        }
        Ok(())
    }

    /// Reads a geometry, which is of the kind `unnamed` if it does not start with a keyword.
    fn geometry(
        &mut self,
        unnamed: Option<Kind>,
        tracer: &mut Tracer,
        depth: usize,
    ) -> Result<(), WktError> {
        if depth > MAX_DEPTH {
            return Err(WktError::TooDeep);
        }
        let measure_outside = self.third_is_measure;
        match self.keyword().or(unnamed).ok_or_else(|| self.expected("a type of geometry"))? {
            Kind::Point => self.point(tracer)?,
            kind @ (Kind::Section(_) | Kind::CompoundCurve) => tracer.line(self.curve(kind)?),
            Kind::Area => self.area(tracer)?,
            Kind::List(&kind) => {
                tracer.open(match kind {
                    Kind::Point => GeometryType::MultiPoint,
                    Kind::Area => GeometryType::MultiPolygon,
                    _ => GeometryType::MultiLineString,
                });
                self.list(|it| it.geometry(Some(kind), tracer, depth + 1))?;
                tracer.close();
            }
            Kind::Collection(kind) => {
                if kind.is_some() {
                    tracer.lose(Loss::Surface);
                    tracer.open(GeometryType::MultiPolygon);
                } else {
                    tracer.open(GeometryType::GeometryCollection);
                }
                self.list(|it| {
                    it.geometry(kind.copied(), tracer, depth + 1)?;
                    tracer.end_member();
                    Ok(())
                })?;
                tracer.close();
            }
        }
        self.third_is_measure = measure_outside;
        Ok(())
    }

    fn point(&mut self, tracer: &mut Tracer) -> Result<(), WktError> {
        if self.accept("EMPTY") {
            tracer.empty(GeometryType::Point);
            return Ok(());
        }
        // The points of a multipoint need no brackets.
        let has_brackets = self.accept("(");
        let (point, height) = self.vertex()?;
        if has_brackets && !self.accept(")") {
            return Err(self.expected("a closing bracket"));
        }
        tracer.point_with_height(point, height);
        Ok(())
    }

    fn area(&mut self, tracer: &mut Tracer) -> Result<(), WktError> {
        let mut has_next = self.open()?;
        let mut ring = || {
            let kind = self.keyword().unwrap_or(LINE);
            Ok((self.curve(kind)?, self.has_next()?))
        };
        let mut outcome = Ok(());
        tracer.area(std::iter::from_fn(|| {
            let found = if has_next { ring() } else { return None };
            let (curve, is_followed) = found.map_err(|cause| outcome = Err(cause)).ok()?;
            has_next = is_followed;
            Some(curve)
        }));
        outcome
    }

    fn curve(&mut self, kind: Kind) -> Result<Curve, WktError> {
        let mut curve = Curve::default();
        if kind == Kind::CompoundCurve {
            self.list(|it| {
                let kind = it.keyword().unwrap_or(LINE);
                it.add_section(kind, &mut curve)
            })?;
        } else {
            self.add_section(kind, &mut curve)?;
        }
        Ok(curve)
    }

    fn add_section(&mut self, kind: Kind, curve: &mut Curve) -> Result<(), WktError> {
        let Kind::Section(join) = kind else { return Err(WktError::Expected("a line or an arc")) };
        self.list(|it| {
            let (point, height) = it.vertex()?;
            curve.push(point, height);
            Ok(())
        })?;
        curve.end_section(join);
        Ok(())
    }

    /// Reads two to four numbers, and returns the x, the y and any Z.
    fn vertex(&mut self) -> Result<(Xy, f64), WktError> {
        let mut coordinate = || self.number().ok_or_else(|| self.expected("a number"));
        let point = [coordinate()?, coordinate()?];
        let Some(third) = self.number() else { return Ok((point, NO_HEIGHT)) };
        let fourth = self.number();
        let is_height = fourth.is_some() || !self.third_is_measure;
        self.measures.extend(if is_height { fourth } else { Some(third) });
        Ok((point, if is_height { third } else { NO_HEIGHT }))
    }

    fn number(&mut self) -> Option<f64> {
        let text = self.rest.trim_start();
        let is_end = |byte: u8| byte.is_ascii_whitespace() || matches!(byte, b',' | b')');
        let (word, rest) = text.split_at(text.bytes().position(is_end).unwrap_or(text.len()));
        // SQL Server writes NULL for a missing Z or M.
        let number =
            if word.eq_ignore_ascii_case("NULL") { f64::NAN } else { word.parse().ok()? };
        self.rest = rest;
        Some(number)
    }
}

#[cfg(test)]
mod tests;
