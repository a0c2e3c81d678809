//! Tests of parsing, projecting and searching coordinate systems.

use super::*;

fn at(lat: f64, lon: f64) -> LatLon {
    LatLon::new(lat, lon).unwrap()
}

fn system(text: &str) -> System {
    System::parse(text).unwrap()
}

#[test]
fn projections_match_reference_values_from_proj() {
    for (code, lat, lon, x, y) in [
        ("3857", 39.739, -104.985, -11686876.741, 4828086.643),
        ("32613", 39.739, -104.985, 501285.257, 4398789.533),
        ("2232", 39.739, -104.985, 3144830.69, 1694471.013),
        ("5070", 39.739, -104.985, -761963.045, 1893778.781),
        ("27700", 51.5007, -0.1246, 530269.902, 179640.717),
        ("2154", 48.8584, 2.2945, 648237.302, 6862271.682),
        ("2056", 46.9481, 7.4474, 2600667.474, 1199668.433),
        ("3413", 72.58, -38.46, 216534.546, -1888774.828),
        ("3031", -77.846, 166.676, 305433.405, -1289661.03),
        ("32756", -33.8568, 151.2153, 334900.57, 6252288.753),
    ] {
        let system = system(code);
        let position = at(lat, lon);
        let point = system.project(position).unwrap();
        assert!(point.distance_to(WorldPoint::new(x, y)) < 0.01, "{code}: {point:?}");
        let back = system.unproject(point).unwrap();
        assert!((back.lat() - lat).hypot(back.lon() - lon) < 1e-9, "{code}: {back:?}");
        assert_eq!(system.caveat(position), None, "{code}");
    }
}

#[test]
fn every_spelling_of_a_system_is_the_same_system() {
    for text in ["UTM:33n", "epsg:32633", "+init=EPSG:32633 +type=crs"] {
        assert_eq!(system(text), system("32633"));
        assert_eq!(system(system(text).code()), system("32633"));
    }
    assert_eq!(system("+proj=utm\n+zone=33\x07").code(), "+proj=utm +zone=33");
}

#[test]
fn an_error_names_what_is_at_fault() {
    for (text, named) in [
        ("EPSG:99999", "EPSG:99999"),
        ("EPSG:4978", "geocentric"),
        ("ESRI:54050", "Fuller"),
        ("ESRI:104905", "another planet"),
        ("+proj=eqc +R=3396190", "another planet"),
        ("+proj=peirce_q", "peirce_q"),
        ("+proj=merc +lon_0=x", "+lon_0"),
        ("+proj=merc +x_0=nan", "+x_0"),
        ("+proj=merc +to_meter=0", "+to_meter"),
        ("utm:61N", "61N"),
        ("+proj=merc +lon_0=é1'", "+lon_0"),
    ] {
        let error = System::parse(text).unwrap_err().to_string();
        assert!(error.contains(named), "{error}");
    }
}

#[test]
fn every_system_names_its_unit() {
    for (code, unit) in [("27700", "m"), ("2232", "US ft"), ("2222", "ft"), ("4807", "grad")] {
        assert_eq!(system(code).unit(), unit);
    }
    assert_eq!(system("+proj=merc +units=km").metres_per_unit(), 1000.0);
}

#[test]
fn a_doubtful_datum_works_with_a_caveat() {
    let denver = at(39.739, -104.985);
    for text in [
        "26713",
        "27700",
        "+init=epsg:26713",
        "+proj=utm +zone=13 +datum=NAD27",
        "+proj=utm +zone=13 +ellps=clrk66 +nadgrids=conus",
        "+proj=utm +zone=13 +ellps=intl",
        "+proj=merc +lon0=180",
    ] {
        assert!(system(text).caveat(denver).is_some(), "{text}");
        assert!(system(text).project(system(text).home()).is_some(), "{text}");
    }
    assert_eq!(system("+proj=merc +R=6378137 +nadgrids=@null").caveat(denver), None);
}

#[test]
fn points_outside_the_domain_are_rejected() {
    for (text, x, y) in [
        ("3857", 2.1e7, 0.0),
        ("4326", 181.0, 0.0),
        ("4326", 0.0, 91.0),
        ("5070", 0.0, 2e7),
        ("utm:33N", 5e5, 4.5e7),
        ("+proj=moll", 1.7e7, 8e6),
        ("3031", f64::NAN, 0.0),
    ] {
        assert_eq!(system(text).unproject(WorldPoint::new(x, y)), None, "{text}");
    }
    for (text, lat, lon) in [("3857", 90.0, 0.0), ("3031", 90.0, 0.0), ("+proj=ortho", 0.0, 120.0)]
    {
        assert_eq!(system(text).project(at(lat, lon)), None, "{text}");
    }
}

#[test]
fn the_poles_and_the_date_line_are_inside_the_domain() {
    for text in ["4326", "8857", "6933", "+proj=moll", "+proj=robin", "+proj=sinu", "+proj=mill"] {
        let system = system(text);
        for (lat, lon) in [(90.0, 0.0), (-90.0, 0.0), (10.0, 180.0), (10.0, -180.0)] {
            let back = system.project(at(lat, lon)).and_then(|point| system.unproject(point));
            let miss = back.map(|back| (back.lat() - lat).hypot(back.lon() - lon));
            assert!(miss.is_some_and(|miss| miss < 0.01), "{text} {lat} {lon}: {back:?}");
        }
    }
    assert_eq!(system("3031").unproject(WorldPoint::zero()).unwrap().lat(), -90.0);
}

#[test]
fn every_position_has_its_standard_zone() {
    for (lat, lon, code) in [
        (60.39, 5.32, "utm:32N"),
        (60.0, 12.0, "utm:33N"),
        (78.92, 11.93, "utm:33N"),
        (-33.9, 151.2, "utm:56S"),
        (0.0, 180.0, "utm:1N"),
        (84.0, 0.0, "EPSG:32661"),
        (-90.0, 0.0, "EPSG:32761"),
    ] {
        assert_eq!(System::utm_at(at(lat, lon)).code(), code);
        assert_eq!(*System::utm_at(at(lat, lon)), system(code));
    }
    for lat in (-90..=90).step_by(5) {
        for lon in (-180..=180).step_by(3) {
            let position = at(lat.into(), lon.into());
            assert!(System::utm_at(position).project(position).is_some(), "{position:?}");
        }
    }
}

#[test]
fn a_search_lists_the_locally_common_systems_first() {
    for (text, near, code, limit) in [
        ("", at(51.5, -0.12), "EPSG:27700", 1),
        ("", at(48.86, 2.29), "EPSG:2154", 1),
        ("", at(46.95, 7.45), "EPSG:2056", 1),
        ("", at(39.739, -104.985), "EPSG:2232", 2),
        ("", at(39.739, -104.985), "EPSG:32613", 4),
        ("", at(-90.0, 0.0), "EPSG:3031", 1),
        ("grid BRITISH", at(0.0, 0.0), "EPSG:27700", 1),
        ("2056", at(30.0, 30.0), "EPSG:2056", 1),
    ] {
        let found = System::search(text, near, limit);
        assert!(found.iter().any(|listing| listing.code == code), "{code}: {found:?}");
    }
    assert_eq!(System::search("54050", at(-41.0, 174.0), 9), []);
}

#[test]
fn every_current_epsg_system_in_the_table_can_project_its_home() {
    let is_current = |entry: &&table::Entry| entry.relevance < table::Relevance::Esri;
    let works =
        |code| System::from_code(code).is_ok_and(|found| found.project(found.home()).is_some());
    let codes = table::all().filter(is_current).map(|entry| entry.code);
    let refused: Vec<_> = codes.filter(|&code| !works(code)).collect();
    // These two stand for all the UTM zones of a hemisphere at once.
    assert_eq!(refused, [Code(32600), Code(32700)]);
}

#[test]
fn in_bulk_a_utm_zone_agrees_with_proj4rs_far_beyond_its_edges() {
    for (code, meridian) in [("EPSG:32613", -105.0), ("EPSG:32760", 177.0), ("utm:1N", -177.0)] {
        let system = System::parse(code).unwrap();
        assert!(system.zone.is_some(), "{code}");
        for (lat, east) in (-12..=12).flat_map(|row| (-4..=4).map(move |column| (row, column))) {
            let position =
                LatLon::wrapping(f64::from(lat) * 6.99, meridian + f64::from(east) * 6.99);
            let error =
                system.project_in_bulk(position).unwrap() - system.project(position).unwrap();
            assert!(error.length() < 1e-4, "{code} at {position:?}: {error:?}");
        }
    }
    assert!(System::parse("EPSG:23031").unwrap().zone.is_none(), "ED50 is another datum");
}

#[test]
fn the_quick_inverse_of_utm_agrees_with_the_general_one() {
    let mut random = fastrand::Rng::with_seed(1);
    for (code, south_edge) in
        [("EPSG:32601", -8.5e6), ("EPSG:32633", -8.5e6), ("EPSG:32760", 1.5e6)]
    {
        let system = System::parse(code).unwrap();
        for _ in 0..500 {
            let point = WorldPoint::new(random.f64() * 1e6, south_edge + random.f64() * 17e6);
            let quick = system.zone.unwrap().unproject_nearby(point).unwrap();
            let general = system.mapping.unproject(point).unwrap();
            assert!(crate::coords::geodetic::metres_between(quick, general) < 1e-4, "{point:?}");
        }
    }
}
