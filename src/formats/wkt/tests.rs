use super::*;

fn traced(text: &str) -> Traced {
    assert!(begins(text), "{text}");
    read(text, GivenCrs::default()).unwrap_or_else(|cause| panic!("{text}: {cause}")).0
}

#[test]
fn every_type_is_read_with_or_without_heights() {
    for (text, count) in [
        ("point z (1 2 3)", 1),
        ("LINESTRING(1 2 3,4 5 6)", 1),
        ("MULTIPOINT(1 2,3 4)", 2),
        ("MULTIPOINT ((1 2), EMPTY, (3 4))", 2),
        ("MULTILINESTRINGM((1 2 0,3 4 0),(5 6 0,7 8 0))", 2),
        ("SRID=3857;MULTIPOLYGON(((0 0,1e6 0,0 1e6,0 0)))", 1),
        ("GEOMETRYCOLLECTION(POINT EMPTY,POINT(1 2),POLYGON((0 0,1 0,0 1,0 0)))", 2),
        ("SRID=4326;MULTICURVEM(EMPTY,CIRCULARSTRINGM(0 0 1,1 1 2,2 0 3))", 1),
        ("LINEARRING (0 0, 1 0, 0 1, 0 0)", 1),
    ] {
        assert_eq!(traced(text).parts.len(), count, "{text}");
    }
}

#[test]
fn a_measure_is_not_a_height() {
    for text in ["POINT(1 2 3)", "POINT Z(1 2 3)", "POINT ZM(1 2 3 4)", "POINT(1 2 3 4)"] {
        assert_eq!(traced(text).heights, [3.0], "{text}");
    }
    for text in ["POINTM(1 2 3)", "MULTIPOINT M((1 2 3))", "POINT(1 2 NULL 4)"] {
        assert!(traced(text).heights.is_empty(), "{text}");
    }
    let mixed = traced("GEOMETRYCOLLECTION(POINT M(1 2 3),POINT(1 2 4),POINT(5 6))").heights;
    assert_eq!(format!("{mixed:?}"), "[NaN, 4.0, NaN]");
}

#[test]
fn names_are_not_geometry() {
    for name in ["Point Reyes", "Tin (ore)", "Triangle (north)", "Tinsley (2 48)", "Pointz"] {
        assert!(!begins(name), "{name}");
    }
}

#[test]
fn empty_and_invalid_geometries_are_refused() {
    let deep = "GEOMETRYCOLLECTION(".repeat(10_000);
    for text in [
        "POINT EMPTY",
        "POINT(1)",
        "POINT(1 2 3 4 5)",
        "POINT(5e5 4e6)",
        "LINESTRING(1 2,",
        "CIRCULARSTRING(0 0,1 1)",
        "CIRCULARSTRING(0 0,1 1,2 0,3 3)",
        "COMPOUNDCURVE(POINT(1 2))",
        "GEOMETRYCOLLECTION((1 2))",
        &deep,
    ] {
        assert!(read(text, GivenCrs::default()).is_err(), "{text}");
    }
}
