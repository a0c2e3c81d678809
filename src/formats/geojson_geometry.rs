//! Converts the geometry of a GeoJSON object. Records and table cells both use this.

use super::given_crs::GivenCrs;
use super::json::{self, Document, Json};
use super::tracer::{GeometryError, Path, Traced, Tracer, Xy};
use crate::features::{GeometryType, Loss};

/// Stands in for a position where the arrays are nested wrongly, so that the tracer reports it.
const UNREADABLE: Xy = [f64::NAN; 2];

#[derive(Debug, thiserror::Error)]
enum GeoJsonError {
    #[error("this is JSON, but not GeoJSON: it has no type")]
    NoType,
    #[error("\"{0}\" is not a type of GeoJSON geometry")]
    UnknownType(String),
}

/// Reads a table cell that holds a GeoJSON geometry or feature. Returns `None` if the cell is not
/// GeoJSON.
pub(super) fn in_cell(text: &str, crs: GivenCrs) -> Option<Result<Traced, GeometryError>> {
    let Document { value, rest: Ok("") } = Document::parse(text) else { return None };
    let geometry = value.get("geometry").unwrap_or(&value);
    if !is_geometry(geometry) && value.at("type").as_str() != Some("Feature") {
        return None;
    }
    Some(crs.trace(crs_name(value.at("crs")).as_deref(), |tracer| {
        trace(geometry, tracer);
        Ok(())
    }))
}

/// The name or code of the CRS that a cell of GeoJSON states.
pub(super) fn crs_name_in_cell(text: &str) -> Option<String> {
    crs_name(Document::parse(text).value.at("crs"))
}

/// The name or code in the `crs` member that GeoJSON had until 2016, if there is such a member.
pub(super) fn crs_name(member: &Json) -> Option<String> {
    if member.is_null() {
        return None;
    }
    let properties = member.at("properties");
    let name = properties.get("name").or(properties.get("code")).unwrap_or(member);
    name.as_written().map(String::from).or_else(|| json::to_text(name).ok())
}

/// Whether the object has the members of a geometry. Other JSON uses their names too, so the type
/// must be one of GeoJSON's.
pub(super) fn is_geometry(object: &Json) -> bool {
    type_of(object).is_some()
        && (object.get("coordinates").is_some() || object.get("geometries").is_some())
}

fn type_of(object: &Json) -> Option<GeometryType> {
    GeometryType::named(object.at("type").as_str()?)
}

/// Passes the points, lines and areas of a geometry to `tracer`. A null geometry has none.
pub(super) fn trace(geometry: &Json, tracer: &mut Tracer) {
    let Some(kind) = type_of(geometry) else {
        return match geometry.at("type").as_written() {
            None if geometry.is_null() => {}
            None => tracer.fault(GeoJsonError::NoType),
            Some("Feature") => trace(geometry.at("geometry"), tracer),
            Some(name) => tracer.fault(GeoJsonError::UnknownType(name.into())),
        };
    };
    let coordinates = geometry.at("coordinates");
    if coordinates.has_measures() {
        tracer.lose(Loss::Measures);
    }
    if kind.is_group() {
        tracer.open(kind);
    }
    match kind {
        GeometryType::Point => match coordinates {
            Json::Position(position) => tracer.point_with_height(position.point, position.height),
            _ if is_empty(coordinates) => tracer.empty(kind),
            _ => tracer.point(UNREADABLE),
        },
        GeometryType::MultiPoint => tracer.points(path(coordinates)),
        GeometryType::LineString => trace_line(coordinates, tracer),
        GeometryType::MultiLineString => {
            for line in parts(coordinates) {
                trace_line(line, tracer);
            }
        }
        GeometryType::Polygon => tracer.area(parts(coordinates).iter().map(path)),
        GeometryType::MultiPolygon => {
            for polygon in parts(coordinates) {
                tracer.area(parts(polygon).iter().map(path));
            }
        }
        GeometryType::GeometryCollection => {
            for member in geometry.at("geometries").items() {
                trace(member, tracer);
                tracer.end_member();
            }
        }
    }
    if kind.is_group() {
        tracer.close();
    }
}

fn trace_line(line: &Json, tracer: &mut Tracer) {
    let line = path(line);
    tracer.line(line);
    if line.has_heights() {
        tracer.profile(line);
    }
}

fn is_empty(coordinates: &Json) -> bool {
    match coordinates {
        Json::Array(items) => items.is_empty(),
        other => other.is_null(),
    }
}

/// The positions of an array that should be a path, with their heights.
fn path<'j>(coordinates: &'j Json) -> Path<'j> {
    Path::new(points(coordinates), heights(coordinates))
}

/// The heights of an array that should be a path. They end with the last position that has one.
pub(super) fn heights<'j>(path: &'j Json) -> &'j [f64] {
    if let Json::Path(path) = path { &path.heights } else { &[] }
}

/// The positions of an array that should be a path.
pub(super) fn points<'j>(path: &'j Json) -> &'j [Xy] {
    match path {
        Json::Path(path) => &path.points,
        _ if is_empty(path) => &[],
        _ => &[UNREADABLE],
    }
}

/// The items of an array that should hold paths or polygons.
fn parts<'j, 'a>(coordinates: &'j Json<'a>) -> &'j [Json<'a>] {
    const NOT_A_PATH: &[Json] = &[Json::Boolean(false)];
    match coordinates {
        Json::Array(_) | Json::Null | Json::NotFinite(_) => coordinates.items(),
        _ => NOT_A_PATH,
    }
}
