//! Where a map ends.

use super::*;

const WORLD_MAPS: &str = "aitoff bonne+lat_1=60 bonne+lat_1=-90 cea comill crast eck1 eck2 eck3 \
    eck4 eck5 eck6 eqc eqearth gall goode hammer igh igh_o kav7 loxim+lat_1=40 mbtfpq mill moll \
    natearth natearth2 patterson qua_aut robin sinu times vandg wag4 wag5 wag7 wink1 wink2 wintri \
    wintri+lat_1=0 wintri+lat_1=80";

fn world_maps() -> impl Iterator<Item = (&'static str, Formula)> {
    WORLD_MAPS.split(' ').map(|map| (map, formula(&format!("+proj={}", map.replace('+', " +")))))
}

#[test]
fn world_maps_hold_the_poles_and_the_date_line() {
    let near_poles = [89.0, 89.9, 89.999, 89.999_99, 90.0].into_iter().flat_map(|lat| [lat, -lat]);
    let latitudes: Vec<f64> =
        (-12..=12).map(|step| f64::from(step) * 7.0).chain(near_poles).collect();
    let mut missing = Vec::new();
    for (name, formula) in world_maps() {
        for &lat in &latitudes {
            for lon in [-180.0, -179.999, -100.0, -40.0, 0.0, 1e-7, 60.0, 140.0, 180.0] {
                if formula.project(at(lat, lon)).is_none() {
                    missing.push(format!("{name} {lat} {lon}"));
                }
            }
        }
    }
    assert_eq!(missing, [""; 0]);
}

#[test]
fn each_end_of_a_parallel_keeps_its_side_and_has_nothing_beyond_it() {
    for (name, formula) in world_maps() {
        for (lat, lon) in [(0.0, 180.0), (0.0, -180.0), (33.0, 180.0), (-61.0, -180.0)] {
            let edge = formula.project(at(lat, lon)).unwrap();
            let back = formula.unproject(edge).unwrap();
            assert!((back.lon() - lon).abs() < 0.01, "{name} {lat} {lon}: {back:?}");
            let inside = formula.project(at(lat, lon * 0.999)).unwrap();
            assert_eq!(formula.unproject(edge + (edge - inside)), None, "{name} {lat} {lon}");
        }
    }
}

#[test]
fn a_point_has_a_position_only_if_that_position_projects_to_it() {
    let mut faults = Vec::new();
    for line in PROJ_TABLE.lines() {
        let (text, ellipsoid, _) = split_line(line);
        let mut definition = Definition::parse(text);
        definition.remove("over");
        let formula = Formula::new(&definition, ellipsoid).unwrap();
        if formula.gives_degrees() {
            continue;
        }
        let steps = || (-12..=12).map(|step| f64::from(step) * 2_111_111.0 + 12_345.0);
        let mut points = steps().flat_map(|x| steps().map(move |y| WorldPoint::new(x, y)));
        let is_wrong = |&point: &WorldPoint| {
            let Some(position) = formula.unproject(point) else { return false };
            let allowed_m = MAX_ROUND_TRIP_ERROR_M + formula.method.seam_width_m();
            formula.forward(position).is_none_or(|again| (again - point).length() > allowed_m)
        };
        faults.extend(points.find(is_wrong).map(|point| format!("{text}: {point:?}")));
    }
    assert_eq!(faults, [""; 0]);
}

#[test]
fn the_gaps_of_an_interrupted_map_are_empty() {
    let igh = formula("+proj=igh");
    let west = igh.project(at(50.0, -40.001)).unwrap();
    let east = igh.project(at(50.0, -39.999)).unwrap();
    assert_eq!(igh.unproject(west.lerp(east, 0.1)), None);
    assert_eq!(igh.unproject(west.lerp(east, 0.9)), None);
}

#[test]
fn positions_that_a_map_cannot_show_are_refused() {
    for (text, lat, lon) in [
        ("+proj=merc", 90.0, 0.0),
        ("+proj=ortho", 0.0, 120.0),
        ("+proj=geos +h=35785831 +R_A", 0.0, 120.0),
        ("+proj=gstmerc", 10.0, 120.0),
        ("+proj=nzmg", 51.0, 0.0),
        ("+proj=krovak", -40.0, -150.0),
    ] {
        assert_eq!(formula(text).project(at(lat, lon)), None, "{text}");
    }
}

#[test]
fn over_lets_a_map_go_on_past_its_edge() {
    // On this map, a degree is 1/360 of the equator.
    let point = WorldPoint::new(200.0 * 111_319.490_793_273_6, 0.0);
    assert_eq!(formula("+proj=eqc").unproject(point), None);
    let position = formula("+proj=eqc +over").unproject(point).unwrap();
    assert!(metres_between(position, at(0.0, -160.0)) < 0.001);
}
