use super::*;
use crate::features::{Builder, bounds_of};
use crate::formats::given_crs::GivenCrs;
use crate::formats::{wkb, wkt};
use crate::testing::assert_near;

fn paths(traced: &Traced) -> Vec<&[LatLon]> {
    let paths = traced.parts.iter().flat_map(|part| match part {
        Geometry::Line(line) => std::slice::from_ref(line),
        Geometry::Area(rings) => rings,
        _ => &[],
    });
    paths.map(Vec::as_slice).collect()
}

fn from_wkt(text: &str) -> Traced {
    wkt::read(text, GivenCrs::default()).unwrap().0
}

fn line(mut tracer: Tracer, points: &[Xy]) -> Traced {
    tracer.line(points);
    tracer.finish()
}

fn ring(mut tracer: Tracer, points: &[Xy]) -> Traced {
    tracer.area([points]);
    tracer.finish()
}

fn box_between([west, east]: [f64; 2], [south, north]: [f64; 2]) -> [Xy; 5] {
    [[west, south], [east, south], [east, north], [west, north], [west, south]]
}

fn width(traced: &Traced) -> f64 {
    bounds_of(&traced.parts).map(|bounds| bounds.east - bounds.west).unwrap()
}

/// The latitude at which the first path, as it is drawn, crosses a meridian.
fn lat_at(traced: &Traced, lon: f64) -> f64 {
    let mut edges = paths(traced)[0].array_windows();
    let [from, to] = edges.find(|[from, to]| (from.lon()..=to.lon()).contains(&lon)).unwrap();
    path::between(from.lat(), to.lat(), (lon - from.lon()) / (to.lon() - from.lon()))
}

#[test]
fn curves_and_surfaces_have_the_lengths_and_bounds_that_gdal_finds() {
    for row in include_str!("../../../tests/data/curves.tsv").lines() {
        let [text, length, bounds, iso, extended] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}");
        };
        let traced = from_wkt(text);
        let edges = paths(&traced).into_iter().flat_map(<[LatLon]>::array_windows);
        let lengths = edges.map(|[from, to]| (to.lon() - from.lon()).hypot(to.lat() - from.lat()));
        assert_near(lengths.sum(), length.parse().unwrap(), 2e-4);
        let found = bounds_of(&traced.parts).unwrap();
        let found = [found.west, found.south, found.east, found.north];
        for (found, expected) in found.into_iter().zip(bounds.split(' ')) {
            assert_near(found, expected.parse().unwrap(), 1e-4);
        }
        assert_eq!(traced.heights.is_empty(), !text.contains(" Z"), "{text}");
        for hex in [iso, extended] {
            let binary = wkb::read(hex, GivenCrs::default()).unwrap();
            assert_eq!(binary.parts, traced.parts, "{text}");
            assert!((0..hex.len()).all(|end| wkb::read(&hex[..end], GivenCrs::default()).is_err()));
        }
        assert_eq!(wkb::read(iso, GivenCrs::default()).unwrap().heights, traced.heights, "{text}");
        assert!((0..text.len()).all(|end| wkt::read(&text[..end], GivenCrs::default()).is_err()));
    }
}

#[test]
fn added_vertices_get_heights_but_are_not_counted() {
    let traced = from_wkt("COMPOUNDCURVE Z((-1 0 5,0 0 10),CIRCULARSTRING(0 0 10,1 1 20,2 0 40))");
    let vertex_count = paths(&traced)[0].len();
    assert_eq!(traced.heights.len(), vertex_count);
    assert!(vertex_count > 300 && traced.heights.is_sorted());
    assert_eq!(vertex_count - traced.added_vertices, 4);
}

#[test]
fn a_small_circle_in_metres_has_few_vertices_and_is_round() {
    let circle = from_wkt("SRID=32633;CIRCULARSTRING(5e5 5e6,500010 5e6,5e5 5e6)");
    assert!((80..100).contains(&paths(&circle)[0].len()));
    assert_near(circle.extent.unwrap().height(), 10.0, 0.01);
}

#[test]
fn a_file_cannot_grow_without_limit_through_its_curves() {
    let mut builder = Builder::default();
    builder.added_vertices = crate::formats::limits::MAX_ADDED_VERTICES;
    let geometry = from_wkt("CIRCULARSTRING(0 0,2 0,0 0)").into_geometry(1, &mut builder);
    assert_eq!(geometry, Geometry::Collection(Vec::new()));
    assert_eq!(builder.problem_count, 1);
}

/// The positions are from pyproj's `Geod.npts`.
#[test]
fn spherical_and_geodesic_edges_take_the_shortest_way() {
    let route = [[139.7, 35.7], [-122.4, 37.8]];
    let on_sphere = line(Tracer::new(None).with_edges(Edges::Spherical), &route);
    assert_near(lat_at(&on_sphere, 161.096_566), 44.744_449, 1e-3);
    let on_ellipsoid = line(Tracer::new(None).with_edges(Edges::Geodesic), &route);
    assert_near(lat_at(&on_ellipsoid, -144.939_894), 46.043_402, 1e-3);
    assert!(on_ellipsoid.notes().is_empty());
    // The middle of this edge is on the straight line too.
    let wavy = line(Tracer::new(None).with_edges(Edges::Spherical), &[[-60., -45.], [60., 45.]]);
    let expected = (30_f64.to_radians().sin() / 60_f64.to_radians().sin()).atan().to_degrees();
    assert_near(lat_at(&wavy, 30.0), expected, 1e-3);
}

/// The latitude is from pyproj.
#[test]
fn a_long_edge_is_straight_in_its_own_projection() {
    let utm = System::parse("EPSG:32633").unwrap();
    let long = line(Tracer::new(Some(&utm)), &[[3e5, 55e5], [7e5, 55e5]]);
    assert_near(lat_at(&long, 13.614_831), 49.644_257, 3e-5);
    assert_eq!(line(Tracer::new(Some(&utm)), &[[3e5, 55e5], [3.01e5, 55e5]]).added_vertices, 0);
    let mercator = System::parse("EPSG:3857").unwrap();
    let wide = ring(Tracer::new(Some(&mercator)), &box_between([-2e7, 2e7], [0.0, 1e6]));
    assert_near(width(&wide), 359.326, 1e-3);
}

#[test]
fn a_box_near_the_date_line_has_a_note_and_can_be_read_either_way() {
    let nad83 = System::parse("EPSG:4269").unwrap();
    let points = box_between([-179.0, 179.0], [-60.0, 60.0]);
    for system in [None, Some(&nad83)] {
        for (choice, expected, notes) in
            [(WideEdges::Auto, 2.0, 1), (WideEdges::Short, 2.0, 0), (WideEdges::Long, 358.0, 0)]
        {
            for points in [&points[..], &points[1..]] {
                let traced = ring(Tracer::new(system).with_wide_edges(choice), points);
                assert_near(width(&traced), expected, 1e-3);
                assert_eq!(traced.notes().len(), notes, "{choice:?}");
            }
        }
    }
}

#[test]
fn a_clear_crossing_has_no_note() {
    let island = [[179., 0.], [-179., 0.], [-178., 1.], [-179., 2.], [179., 2.], [178., 1.]];
    for traced in [ring(Tracer::new(None), &island), line(Tracer::new(None), &island[..2])] {
        assert!(width(&traced) <= 4.0 && traced.notes().is_empty());
    }
}

#[test]
fn longitudes_wrap_and_have_a_note_only_beyond_360() {
    let nad83 = System::parse("EPSG:4269").unwrap();
    for system in [None, Some(&nad83)] {
        for (west, notes) in [(196.3, 0), (-343.7, 0), (376.3, 1), (-703.7, 1), (736.3, 1)] {
            let traced = ring(Tracer::new(system), &box_between([west, west + 0.2], [48.1, 48.3]));
            let found = bounds_of(&traced.parts).unwrap().west;
            assert_near((found - west + 180.0).rem_euclid(360.0), 180.0, 1e-3);
            assert_eq!(traced.notes().len(), notes, "{west}");
        }
        assert!(line(Tracer::new(system), &[[5e5, 48.0], [6e5, 48.0]]).parts.is_empty());
    }
    let western_half = ring(Tracer::new(None), &box_between([180.0, 360.0], [0.0, 9.0]));
    assert!(paths(&western_half)[0].iter().any(|position| position.lon() == -120.0));
}

#[test]
fn an_outline_may_overshoot_a_pole_but_swapped_axes_may_not() {
    let world = ring(Tracer::new(None), &box_between([-180.125, 179.875], [-90.125, 90.125]));
    let bounds = bounds_of(&world.parts).unwrap();
    assert_eq!([bounds.south, bounds.north, width(&world)], [-90.0, 90.0, 360.0]);
    assert!(world.fault.is_none());
    assert!(ring(Tracer::new(None), &box_between([23.7, 23.9], [90.3, 90.4])).parts.is_empty());
}
