//! Tests of what each encoding can state. The expected positions are from PROJ 9.5.1.

use crate::coords::{LatLon, System, WorldPoint};

const BESSEL: &str = r#"SPHEROID["Bessel 1841",6377397.155,299.1528128]"#;
const WGS84: &str = r#"GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]]"#;

/// A transverse Mercator system in WKT 1. `rest` holds its parameters and its unit.
fn transverse(base: &str, rest: &str) -> String {
    format!(r#"PROJCS["Site",{base},PROJECTION["Transverse_Mercator"],{rest}]"#)
}

fn caveat_of(text: &str, lat: f64, lon: f64) -> String {
    let caveat = System::parse(text).unwrap().caveat(LatLon::new(lat, lon).unwrap());
    caveat.map(|caveat| caveat.to_string()).unwrap_or_default()
}

#[test]
fn every_text_in_the_table_of_examples_agrees_with_proj_and_reads_back() {
    for line in include_str!("examples.tsv").lines().filter(|line| !line.starts_with('#')) {
        let (numbers, text) = line.split_once('\t').unwrap();
        let numbers: Vec<f64> = numbers.split(' ').map(|word| word.parse().unwrap()).collect();
        let [lat, lon, x, y] = numbers[..] else { panic!("{line}") };
        let system = System::parse(text).unwrap_or_else(|error| panic!("{error}: {text}"));
        for system in [System::parse(system.code()).unwrap(), system] {
            let point = system.project(LatLon::new(lat, lon).unwrap()).unwrap();
            let miss_m = point.distance_to(WorldPoint::new(x, y)) * system.metres_per_unit();
            assert!(miss_m < 0.02, "{miss_m} m in {}: {text}", system.code());
            let back = system.unproject(WorldPoint::new(x, y)).unwrap();
            assert!((back.lat() - lat).hypot(back.lon() - lon) < 3e-7, "{back:?}: {text}");
        }
    }
}

#[test]
fn a_code_counts_only_if_the_numbers_beside_it_agree() {
    let zone = |easting: u32| {
        let rest = format!(
            r#"PARAMETER["central_meridian",15],PARAMETER["scale_factor",0.9996],PARAMETER["false_easting",{easting}],UNIT["metre",1],AUTHORITY["EPSG","32633"]"#
        );
        System::parse(&transverse(WGS84, &rest)).unwrap()
    };
    assert_eq!(zone(500_000).code(), "EPSG:32633");
    let on_meridian = zone(33_500_000).project(LatLon::new(50.0, 15.0).unwrap()).unwrap();
    assert_eq!(on_meridian.x.round(), 33_500_000.0);
}

#[test]
fn an_unused_parameter_is_named_only_if_it_matters() {
    let with_tilt =
        |tilt| transverse(WGS84, &format!(r#"PARAMETER["Tilt",{tilt}],UNIT["metre",1]"#));
    assert_eq!(caveat_of(&with_tilt(0), 1.0, 1.0), "");
    assert_eq!(
        caveat_of(&with_tilt(3), 1.0, 1.0),
        "mapglass does not apply its parameter Tilt, so it may be far off"
    );
    assert_eq!(
        caveat_of("+proj=merc +lon0=9", 1.0, 1.0),
        "mapglass does not apply +lon0, so it may be far off"
    );
}

#[test]
fn an_unknown_datum_is_named_even_on_a_modern_ellipsoid() {
    let on_datum =
        |name| format!(r#"GEOGCS["a",DATUM["{name}",SPHEROID["GRS 1980",6378137,298.257222101]]]"#);
    assert!(caveat_of(&on_datum("D_Atlantis_2000"), 1.0, 1.0).contains("D_Atlantis_2000"));
    assert_eq!(caveat_of(&on_datum("Unknown based on GRS80 ellipsoid"), 1.0, 1.0), "");
}

#[test]
fn a_stated_shift_that_is_far_from_epsgs_is_reported() {
    let dhdn = |shift| {
        format!(r#"GEOGCS["DHDN",DATUM["Deutsches_Hauptdreiecksnetz",{BESSEL},TOWGS84[{shift}]]]"#)
    };
    assert_eq!(caveat_of(&dhdn("598.1,73.7,418.2,0.202,0.045,-2.455,6.7"), 50.0, 8.0), "");
    assert!(caveat_of(&dhdn("0,0,0"), 50.0, 8.0).contains("from EPSG's"));
}

#[test]
fn what_cannot_be_used_is_refused_in_plain_words() {
    let tilted = transverse(WGS84, r#"UNIT["metre",1],AXIS["X",NORTH_EAST],AXIS["Y",NORTH_WEST]"#);
    for (text, cause) in [
        (r#"LOCAL_CS["Plant",UNIT["metre",1]]"#, "not tied to the surface of the earth"),
        (r#"GEOGCS["Moon",DATUM["Moon",SPHEROID["Moon",1737400,0]]]"#, "another planet or a moon"),
        (r#"GEOGCS["a",DATUM["b",SPHEROID["c",6378137]]]"#, "ellipsoid is not valid"),
        (r#"GEOGCS["a",DATUM["b""#, "not well formed"),
        (&transverse(WGS84, r#"UNIT["metre",0]"#), "unit is not valid"),
        (&tilted, "its axes point NORTH_EAST and NORTH_WEST"),
        (&format!(r#"PROJCS["a",{WGS84},PROJECTION["Cube"]]"#), "projection method, Cube"),
        (r#"{"type":"EngineeringCRS","name":"Plant"}"#, "not tied to the surface"),
    ] {
        let error = System::parse(text).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_code_is_found_in_every_wrapping() {
    for text in [
        "epsg27700",
        "EPSG:27700+5701",
        "urn:ogc:def:crs:EPSG:9.1:27700",
        "urn:ogc:def:crs,crs:EPSG::27700,crs:EPSG::5701",
        "http://www.opengis.net/def/crs/EPSG/0/27700",
        "http://www.opengis.net/gml/srs/epsg.xml#27700",
        r#"{"id":{"authority":"EPSG","code":27700}}"#,
    ] {
        assert_eq!(System::parse(text).unwrap().code(), "EPSG:27700", "{text}");
    }
    assert_eq!(System::parse("EPSG:7405").unwrap(), System::parse("27700").unwrap());
    assert_eq!(System::parse("54030").unwrap().code(), "ESRI:54030");
    assert!(System::parse("IAU:49900").is_err());
}
