//! Converts the geometry of a GeoJSON object. Records and table cells both use this.

use super::given_crs::GivenCrs;
use super::json::{self, Document, Json};
use super::tracer::{GeometryError, NO_HEIGHT, Path, Traced, Tracer, Xy};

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
    Kind::of(object).is_some()
        && (object.get("coordinates").is_some() || object.get("geometries").is_some())
}

#[derive(Clone, Copy)]
enum Kind {
    Point,
    MultiPoint,
    Line,
    MultiLine,
    Polygon,
    MultiPolygon,
    Collection,
}

impl Kind {
    fn of(object: &Json) -> Option<Self> {
        const NAMES: [(&str, Kind); 7] = [
            ("Point", Kind::Point),
            ("Polygon", Kind::Polygon),
            ("LineString", Kind::Line),
            ("MultiPoint", Kind::MultiPoint),
            ("MultiPolygon", Kind::MultiPolygon),
            ("MultiLineString", Kind::MultiLine),
            ("GeometryCollection", Kind::Collection),
        ];
        let written = object.at("type").as_str()?;
        NAMES.iter().find(|(name, _)| name.eq_ignore_ascii_case(written)).map(|(_, kind)| *kind)
    }
}

/// Passes the points, lines and areas of a geometry to `tracer`. A null geometry has none.
pub(super) fn trace(geometry: &Json, tracer: &mut Tracer) {
    let Some(kind) = Kind::of(geometry) else {
        return match geometry.at("type").as_written() {
            None if geometry.is_null() => {}
            None => tracer.fault(GeoJsonError::NoType),
            Some("Feature") => trace(geometry.at("geometry"), tracer),
            Some(name) => tracer.fault(GeoJsonError::UnknownType(name.into())),
        };
    };
    let coordinates = geometry.at("coordinates");
    match kind {
        Kind::Point => match coordinates {
            Json::Position(point, z) => tracer.point_with_height(*point, z.unwrap_or(NO_HEIGHT)),
            _ if is_empty(coordinates) => {}
            _ => tracer.point(UNREADABLE),
        },
        Kind::MultiPoint => tracer.points(path(coordinates)),
        Kind::Line => trace_line(coordinates, tracer),
        Kind::MultiLine => {
            for line in parts(coordinates) {
                trace_line(line, tracer);
            }
        }
        Kind::Polygon => tracer.area(parts(coordinates).iter().map(path)),
        Kind::MultiPolygon => {
            for polygon in parts(coordinates) {
                tracer.area(parts(polygon).iter().map(path));
            }
        }
        Kind::Collection => {
            for member in geometry.at("geometries").items() {
                trace(member, tracer);
                tracer.end_member();
            }
        }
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
    let heights = if let Json::Path(path) = coordinates { &path.heights[..] } else { &[] };
    Path::new(points(coordinates), heights)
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
        Json::Array(_) | Json::Null => coordinates.items(),
        _ => NOT_A_PATH,
    }
}
