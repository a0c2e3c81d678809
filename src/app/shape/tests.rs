//! Tests of the shapes that are handed to other programs.

use std::f64::consts::TAU;
use std::process::Command;

use serde_json::json;

use super::*;
use crate::coords::{Camera, Chain, DocumentPoint, Pane, ViewPoint, ViewSize};
use crate::testing::assert_near;

const PANE: ViewSize = ViewSize::new(640.0, 400.0);

/// Positions from pairs of longitude and latitude.
fn path(points: &[[f64; 2]]) -> Vec<LatLon> {
    points.iter().map(|&[lon, lat]| LatLon::wrapping(lat, lon)).collect()
}

fn area(corners: &[[f64; 2]]) -> Option<Flat> {
    Some(Shape::area(&path(corners), Edges::Straight)?.in_degrees())
}

fn chain(crs: &str, [lon, lat]: [f64; 2], zoom: f64, bearing: f64) -> Chain {
    let center = LatLon::wrapping(lat, lon);
    let mut camera = Camera::new(LatLon::default(), zoom).unwrap();
    camera.set_crs_at(crs.parse().unwrap(), center).unwrap();
    camera.look_at(center, zoom).unwrap();
    camera.set_bearing(bearing);
    camera.chain(Pane::new(DocumentPoint::zero(), PANE))
}

fn view(chain: &Chain) -> Shape {
    Shape::rectangle(Rectangle::of_view(chain.clone())).unwrap()
}

#[test]
fn a_clockwise_area_is_closed_and_turned_round() {
    let flat = area(&[[0.0, 0.0], [0.0, 40.0], [30.0, 0.0]]).unwrap();
    assert_eq!(flat.wkt(), "POLYGON((0 0,30 0,0 40,0 0))");
    assert_eq!(flat.box_text(), "0,0,30,40");
}

/// The line and the rectangle are the examples of RFC 7946, section 3.1.9.
#[test]
fn shapes_are_cut_at_180_degrees() {
    let line = Shape::line(&path(&[[170.0, 45.0], [-170.0, 45.0]]), Edges::Straight).unwrap();
    let pieces = [[[170.0, 45.0], [180.0, 45.0]], [[-180.0, 45.0], [-170.0, 45.0]]];
    let expected = json!({ "type": "MultiLineString", "coordinates": pieces });
    assert_eq!(line.in_degrees().geojson(), expected);

    let flat = area(&[[170.0, 40.0], [-170.0, 40.0], [-170.0, 50.0], [170.0, 50.0]]).unwrap();
    assert_eq!(
        flat.wkt(),
        "MULTIPOLYGON(((180 50,170 50,170 40,180 40,180 50)),\
         ((-180 40,-170 40,-170 50,-180 50,-180 40)))"
    );
    assert_eq!(flat.box_text(), "170,40,-170,50");
}

#[test]
fn a_shape_that_only_touches_180_degrees_stays_whole() {
    for lon in [180.0, -180.0] {
        let west_of_it = area(&[[170.0, 0.0], [lon, 0.0], [lon, 10.0]]).unwrap();
        assert_eq!(west_of_it.wkt(), "POLYGON((170 0,180 0,180 10,170 0))");
        assert_eq!(west_of_it.box_text(), "170,0,180,10");
        let east_of_it = area(&[[lon, 0.0], [-170.0, 0.0], [lon, 10.0]]).unwrap();
        assert_eq!(east_of_it.wkt(), "POLYGON((-180 0,-170 0,-180 10,-180 0))");
        assert_eq!(east_of_it.box_text(), "-180,0,-170,10");
    }
}

#[test]
fn an_area_round_a_pole_is_closed_through_the_pole() {
    let flat = area(&[[0.0, -70.0], [120.0, -70.0], [-120.0, -70.0]]).unwrap();
    assert_eq!(flat.box_text(), "-180,-90,180,-70");
    assert_eq!(
        flat.wkt(),
        "POLYGON((180 -70,120 -70,0 -70,-120 -70,-180 -70,-180 -90,-60 -90,60 -90,180 -90,180 -70))"
    );
}

#[test]
fn an_outline_that_crosses_itself_or_is_flat_makes_no_area() {
    assert!(area(&[[0.0, 0.0], [2.0, 3.0], [2.0, 0.0], [0.0, 2.0]]).is_none());
    assert!(area(&[[179.0, 0.0], [-179.0, 3.0], [-179.0, 0.0], [179.0, 2.0]]).is_none());
    assert!(area(&[[0.0, 5.0], [1.0, 5.0], [2.0, 5.0]]).is_none());
}

#[test]
fn a_long_geodesic_keeps_its_curve_and_a_short_one_only_its_ends() {
    let line = |ends| Shape::line(&path(ends), Edges::Geodesic).unwrap().in_degrees();
    assert_eq!(line(&[[2.3, 48.8], [2.4, 48.9]]).wkt(), "LINESTRING(2.3 48.8,2.4 48.9)");
    // By GeodSolve, the way from New York to London reaches 53.752°N.
    let flight = line(&[[-73.8, 40.6], [-0.5, 51.6]]);
    assert_near(flight.bbox[3], 53.752, 0.001);
    let geojson = flight.geojson();
    let lats = geojson["coordinates"].as_array().unwrap().iter().map(|at| at[1].as_f64().unwrap());
    assert_near(lats.fold(0.0, f64::max), 53.752, 0.1);
}

/// The numbers are from PROJ's cs2cs.
#[test]
fn a_shape_in_a_crs_names_it() {
    let line = Shape::line(&path(&[[9.0, 48.0], [9.0, 48.01]]), Edges::Geodesic).unwrap();
    let in_plane = |crs| line.in_plane(&Plane::of(chain(crs, [9.0, 48.0], 9.0, 0.0).camera()));
    let utm = in_plane("utm").unwrap();
    assert_eq!(utm.wkt(), "LINESTRING(500000 5316300.22,500000 5317411.68)");
    assert_eq!(utm.geojson()["crs"]["properties"]["name"], "urn:ogc:def:crs:EPSG::32632");
    assert_eq!(in_plane("web").unwrap().box_text(), "1001875.42,6106854.83,1001875.42,6108518.64");
}

#[test]
fn a_line_across_the_seam_of_a_map_is_not_offered_in_its_crs() {
    let line = Shape::line(&path(&[[179.99, 10.0], [-179.99, 10.0]]), Edges::Geodesic).unwrap();
    let robinson = Plane::of(chain("ESRI:54030", [0.0, 0.0], 1.0, 0.0).camera());
    assert!(line.in_plane(&robinson).is_none());
}

#[test]
fn a_view_of_the_whole_world_or_of_a_pole_has_every_longitude() {
    let bbox = |crs, center, zoom| view(&chain(crs, center, zoom, 0.0)).in_degrees().box_text();
    assert_eq!(bbox("web", [100.0, 0.0], 0.0), "-180,-85.051129,180,85.051129");
    assert_eq!(bbox("ESRI:54030", [0.0, 0.0], 0.0), "-180,-90,180,90");
    assert_eq!(bbox("EPSG:4326", [0.0, 0.0], 0.0), "-180,-90,180,90");
    let arctic = bbox("EPSG:3413", [0.0, 85.0], 1.0);
    assert!(arctic.starts_with("-180,") && arctic.ends_with(",180,90"), "{arctic}");
}

/// Views of many kinds: turned, across 180°, over a pole, and partly off the map.
fn views() -> Vec<Chain> {
    let mut views = Vec::new();
    for (crs, center) in [
        ("web", [10.0, 50.0]),
        ("web", [179.0, -17.0]),
        ("web", [-180.0, 80.0]),
        ("utm", [179.5, 65.0]),
        ("EPSG:4326", [170.0, 80.0]),
        ("EPSG:3413", [170.0, 86.0]),
        ("EPSG:3031", [20.0, -80.0]),
        ("EPSG:3035", [10.0, 52.0]),
        ("EPSG:3832", [-175.0, 0.0]),
        ("ESRI:54030", [-150.0, 30.0]),
        ("+proj=ortho +lat_0=40 +lon_0=160 +ellps=WGS84", [160.0, 40.0]),
    ] {
        for zoom in [0.0, 2.0, 4.0, 9.0] {
            views.extend([0.0, 30.0, 225.0].map(|bearing| chain(crs, center, zoom, bearing)));
        }
    }
    views
}

#[test]
fn the_box_of_a_view_holds_whatever_the_view_shows() {
    let mut random = fastrand::Rng::with_seed(180);
    for chain in views() {
        let bounds = Bounds::from_edges(view(&chain).in_degrees().bbox).unwrap();
        // The map's edge is searched for in steps, so a sliver of it can be missed.
        let margin = (bounds.north - bounds.south) / 100.0;
        let widened = bounds.widened(margin, margin);
        for _ in 0..300 {
            let point = ViewPoint::new(random.f64() * PANE.width, random.f64() * PANE.height);
            let Some(shown) = chain.shown_at(chain.pane().to_document(point)) else { continue };
            assert!(widened.contains(shown.geodetic), "{bounds} lacks {shown:?} in {chain:?}");
        }
    }
}

/// Stars of whole degrees around 180°, so that many corners and edges lie exactly on it.
fn stars() -> Vec<Vec<[f64; 2]>> {
    let mut random = fastrand::Rng::with_seed(7946);
    let star = |_| {
        let count = random.u32(3..12);
        let middle = f64::from(random.i32(176..=184));
        let mut corner = |index: u32| {
            let (sin, cos) = (TAU * f64::from(index) / f64::from(count)).sin_cos();
            let radius = 2.0 + random.f64() * 8.0;
            [(middle + radius * cos).round(), (radius * sin).round()]
        };
        let mut corners: Vec<_> = (0..count).map(&mut corner).collect();
        if random.bool() {
            corners.reverse();
        }
        corners
    };
    (0..3000).map(star).collect()
}

#[test]
#[ignore = "needs GDAL's ogr2ogr"]
fn gdal_finds_every_area_valid_anticlockwise_and_as_large_as_before_the_cut() {
    let feature = |flat: Flat, uncut: Option<String>| {
        let properties = json!({ "wkt": flat.wkt(), "uncut": uncut });
        json!({ "type": "Feature", "geometry": flat.geojson(), "properties": properties })
    };
    let mut features = Vec::new();
    for corners in stars() {
        let Some(flat) = area(&corners) else { continue };
        let ring = corners.iter().chain(&corners[..1]).map(|[x, y]| format!("{x} {y}"));
        let uncut = format!("POLYGON(({}))", ring.collect::<Vec<_>>().join(","));
        features.push(feature(flat, Some(uncut)));
    }
    assert!(features.len() > 2500, "{}", features.len());
    features.extend(views().iter().map(|chain| feature(view(chain).in_degrees(), None)));
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("areas.geojson");
    let collection = json!({ "type": "FeatureCollection", "features": features });
    std::fs::write(&file, collection.to_string()).unwrap();

    let query = "SELECT wkt, uncut FROM areas WHERE ST_IsValid(geometry) != 1 \
        OR ST_IsPolygonCCW(geometry) != 1 OR ST_Equals(geometry, ST_GeomFromText(wkt, 4326)) != 1 \
        OR ST_MinX(geometry) < -180 OR ST_MaxX(geometry) > 180 \
        OR abs(ST_Area(geometry) - ST_Area(ST_GeomFromText(uncut))) > 1e-4";
    let mut ogr2ogr = Command::new("ogr2ogr");
    ogr2ogr.args(["-f", "CSV", "/vsistdout/", "-dialect", "sqlite", "-sql", query]).arg(&file);
    let output = ogr2ogr.output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stdout).trim(), "wkt,uncut");
}
