//! The faults that show in one feature, without a look at the file or at other features.

use crate::coords::LatLon;
use crate::features::fault::Fault;
use crate::features::geometry::Geometry;
use crate::features::validity::Validator;

/// The first point that is at 0,0, either in degrees or in a CRS with this origin.
pub(super) fn null_island(parts: &[Geometry], origin: Option<LatLon>) -> Option<LatLon> {
    parts.iter().find_map(|part| match *part {
        Geometry::Point(at) if at.lat() == 0.0 && at.lon() == 0.0 || Some(at) == origin => Some(at),
        _ => None,
    })
}

/// Validates a geometry in degrees, for features whose reader has not done so.
pub(super) fn invalidities(parts: &[Geometry]) -> Vec<Fault> {
    let in_plane = |path: &Vec<LatLon>| -> Vec<_> {
        path.iter().map(|position| [position.lon(), position.lat()]).collect()
    };
    let mut validator = Validator::default();
    for part in parts {
        match part {
            Geometry::Line(line) => validator.line(&in_plane(line)),
            Geometry::Area(rings) => {
                validator.polygon(&rings.iter().map(in_plane).collect::<Vec<_>>());
            }
            // A feature's parts are never collections.
            Geometry::Point(_) | Geometry::Collection(_) => {}
        }
    }
    let on_globe = |[lon, lat]: [f64; 2]| LatLon::wrapping(lat, lon);
    validator.finish().map(|(kind, at)| Fault::new(kind, at.map(on_globe))).collect()
}
