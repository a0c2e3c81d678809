//! Deserializes one GeoJSON object and converts its geometry. GeoJSON files, live JSON lines and
//! table cells all use this.
//!
//! Coordinates are stored as plain numbers, because a tree of `serde_json::Value` would take twenty
//! times the memory.

use std::fmt;

use serde::de::{Deserialize, Deserializer, Error, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::Value;

use super::given_crs::GivenCrs;
use super::tracer::{Traced, Tracer, Xy};

/// Reads a table cell that holds a GeoJSON geometry or feature. Returns `None` if the cell is not
/// GeoJSON.
pub(super) fn in_cell(text: &str, crs: GivenCrs) -> Option<Result<Traced, String>> {
    let object: Object = serde_json::from_str(text).ok().filter(Object::is_geojson)?;
    Some(object.trace_strictly(crs))
}

/// The name or code in the `crs` member that GeoJSON had until 2016, if there is such a member.
pub(super) fn crs_name(member: &Value) -> Option<String> {
    if member.is_null() {
        return None;
    }
    let properties = &member["properties"];
    let name = properties.get("name").or(properties.get("code")).unwrap_or(member);
    Some(name.as_str().map_or_else(|| name.to_string(), String::from))
}

/// A feature, a geometry or a collection of either.
#[derive(Default)]
pub(super) struct Object {
    /// The `type` member.
    kind: Value,
    coordinates: Coordinates,
    geometry: Option<Box<Object>>,
    /// Whether the object has a `geometry` member, even a null one.
    has_geometry_member: bool,
    geometries: Vec<Object>,
    pub features: Option<Vec<Object>>,
    pub properties: Value,
    pub id: Value,
    pub crs: Value,
}

impl Object {
    pub fn is_geojson(&self) -> bool {
        let has_content = !matches!(self.coordinates, Coordinates::Missing)
            || !self.geometries.is_empty()
            || self.features.is_some();
        self.kind == "Feature" || self.geometry.is_some() || self.kind.is_string() && has_content
    }

    /// Converts the geometry, and fails if any part of it is invalid.
    pub fn trace_strictly(&self, crs: GivenCrs) -> Result<Traced, String> {
        crs.trace(crs_name(&self.crs).as_deref(), |tracer| {
            self.trace(tracer);
            Ok(())
        })
        .map_err(String::from)
    }

    /// Passes the object's points, lines and areas to `tracer`.
    pub fn trace(&self, tracer: &mut Tracer) {
        if let Some(geometry) = &self.geometry {
            return geometry.trace(tracer);
        }
        let coordinates = &self.coordinates;
        match self.kind.as_str().unwrap_or_default().to_ascii_lowercase().as_str() {
            "point" => match coordinates {
                Coordinates::Position(point, _) => tracer.point(*point),
                Coordinates::Missing => {}
                _ => tracer.fault("a position needs two numbers"),
            },
            "multipoint" => {
                for &point in coordinates.path() {
                    tracer.point(point);
                }
            }
            "linestring" => coordinates.trace_line(tracer),
            "multilinestring" => {
                for line in coordinates.items() {
                    line.trace_line(tracer);
                }
            }
            "polygon" => tracer.area(coordinates.paths()),
            "multipolygon" => {
                for polygon in coordinates.items() {
                    tracer.area(polygon.paths());
                }
            }
            "geometrycollection" => {
                for geometry in &self.geometries {
                    geometry.trace(tracer);
                }
            }
            // A feature without a geometry is valid, even if it omits its type.
            "feature" => {}
            "" if self.has_geometry_member || !self.properties.is_null() => {}
            "" => tracer.fault("this is JSON, but not GeoJSON: it has no type"),
            _ => tracer.fault(format!("{} is not a type of GeoJSON geometry", self.kind)),
        }
    }
}

impl<'de> Deserialize<'de> for Object {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self::default())
    }
}

impl<'de> Visitor<'de> for Object {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a GeoJSON object")
    }

    fn visit_map<M: MapAccess<'de>>(mut self, mut members: M) -> Result<Self, M::Error> {
        while let Some(key) = members.next_key::<String>()? {
            match key.as_str() {
                "type" => self.kind = members.next_value()?,
                "coordinates" => self.coordinates = members.next_value()?,
                "geometry" => {
                    self.geometry = members.next_value()?;
                    self.has_geometry_member = true;
                }
                "geometries" => self.geometries = members.next_value()?,
                "features" => self.features = members.next_value()?,
                "properties" => self.properties = members.next_value()?,
                "id" => self.id = members.next_value()?,
                "crs" => self.crs = members.next_value()?,
                _ => _ = members.next_value::<IgnoredAny>()?,
            }
        }
        Ok(self)
    }
}

/// The nested arrays of a `coordinates` member. A value that should be a number but is not becomes
/// NaN, which the tracer later reports.
#[derive(Default)]
enum Coordinates {
    #[default]
    Missing,
    Number(f64),
    /// An x and y, with an optional height.
    Position(Xy, Option<f32>),
    /// A list of positions and their heights. Heights are kept only if the first position has one.
    Path(Vec<Xy>, Vec<Option<f32>>),
    Nested(Vec<Coordinates>),
}

/// Stands in for a position where the arrays are nested wrongly, so that the tracer reports it.
const UNREADABLE: Xy = [f64::NAN; 2];

impl Coordinates {
    fn path(&self) -> &[Xy] {
        match self {
            Self::Path(points, _) => points,
            Self::Missing => &[],
            _ => &[UNREADABLE],
        }
    }

    fn trace_line(&self, tracer: &mut Tracer) {
        tracer.line(self.path());
        if let Self::Path(points, heights) = self
            && !heights.is_empty()
        {
            tracer.heights(points, heights);
        }
    }

    fn items(&self) -> &[Self] {
        match self {
            Self::Nested(items) => items,
            Self::Missing => &[],
            _ => &[Self::Number(f64::NAN)],
        }
    }

    fn paths(&self) -> impl Iterator<Item = &[Xy]> {
        self.items().iter().map(Self::path)
    }
}

impl<'de> Deserialize<'de> for Coordinates {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Self::Missing)
    }
}

impl<'de> Visitor<'de> for Coordinates {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("coordinates")
    }

    fn visit_f64<E: Error>(self, number: f64) -> Result<Self, E> {
        Ok(Self::Number(number))
    }

    fn visit_i64<E: Error>(self, number: i64) -> Result<Self, E> {
        Ok(Self::Number(number as f64))
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<Self, E> {
        Ok(Self::Number(number as f64))
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<Self, E> {
        Ok(Self::Number(text.trim().parse().unwrap_or(f64::NAN)))
    }

    fn visit_unit<E: Error>(self) -> Result<Self, E> {
        Ok(Self::Number(f64::NAN))
    }

    /// The first item decides what kind of array this is: a number starts a position, and a
    /// position starts a path.
    fn visit_seq<S: SeqAccess<'de>>(self, mut items: S) -> Result<Self, S::Error> {
        Ok(match items.next_element()? {
            None => Self::Missing,
            Some(Self::Number(x)) => {
                let mut number = || {
                    Ok(if let Some(Self::Number(number)) = items.next_element()? {
                        Some(number)
                    } else {
                        None
                    })
                };
                let y = number()?.unwrap_or(f64::NAN);
                let height = number()?.map(|height| height as f32);
                while items.next_element::<IgnoredAny>()?.is_some() {}
                Self::Position([x, y], height)
            }
            Some(Self::Position(first, first_height)) => {
                let has_heights = first_height.is_some();
                let mut points = vec![first];
                let mut heights = if has_heights { vec![first_height] } else { Vec::new() };
                while let Some(item) = items.next_element()? {
                    let (point, height) = match item {
                        Self::Position(point, height) => (point, height),
                        _ => (UNREADABLE, None),
                    };
                    points.push(point);
                    if has_heights {
                        heights.push(height);
                    }
                }
                Self::Path(points, heights)
            }
            Some(first) => {
                let mut nested = vec![first];
                while let Some(item) = items.next_element()? {
                    nested.push(item);
                }
                Self::Nested(nested)
            }
        })
    }
}
