use super::*;

/// Takes the WKT of a polygon or a multipolygon, with no spaces but those between x and y.
fn faults_of(text: &str) -> Vec<(FaultKind, Option<Xy>)> {
    let vertex = |pair: &str| {
        let (x, y) = pair.split_once(' ').unwrap();
        [x, y].map(|number| number.parse().unwrap())
    };
    let ring = |text: &str| text.split(',').map(vertex).collect();
    let mut validator = Validator::default();
    for polygon in text.trim_matches(|c: char| c.is_uppercase() || "()".contains(c)).split(")),((")
    {
        validator.polygon(&polygon.split("),(").map(ring).collect::<Vec<Vec<Xy>>>());
    }
    validator.finish().collect()
}

/// GEOS finds three kinds of fault in one pass over the edges, and names whichever it meets first.
/// mapglass always names edges that cross or overlap before rings that only touch.
#[test]
fn each_answer_is_that_of_geos() {
    let table = include_str!("../../../tests/data/validity.tsv");
    let rows: Vec<_> = table.lines().filter_map(|line| line.split_once('\t')).collect();
    assert!(rows.len() > 200);
    for (expected, text) in rows {
        let found = faults_of(text).first().map_or("valid", |(kind, _)| kind.name());
        let only_touches = ["ring-self-intersection", "disconnected-interior"].contains(&expected);
        let is_met_first = found == "self-intersection" && only_touches;
        assert!(found == expected || is_met_first, "{text}: {found} is not {expected}");
    }
}

#[test]
fn a_fault_is_placed_where_it_is() {
    use FaultKind::*;
    for (text, kind, at) in [
        ("POLYGON((0 0,3 3,3 0,0 1,0 0))", SelfIntersection, [0.75, 0.75]),
        ("POLYGON((0 0,4 0,4 4,2 0,0 4,0 0))", RingSelfIntersection, [2.0, 0.0]),
        ("POLYGON((0 0,4 0,4 4,0 4))", UnclosedRing, [0.0, 4.0]),
        ("POLYGON((0 0,4 0,4 4,0 0),(7 5,8 5,8 6,7 5))", HoleOutsideShell, [7.0, 5.0]),
        ("POLYGON((0 0,4 0,4 4,0 4,0 0),(0 2,4 2,2 3,0 2))", DisconnectedInterior, [4.0, 2.0]),
        ("POLYGON((1 1,1e300 0,0 4,1 1))", InvalidCoordinate, [1.0, 1.0]),
    ] {
        assert_eq!(faults_of(text), [(kind, Some(at))], "{text}");
    }
}

#[test]
fn the_members_of_a_collection_may_overlap() {
    let triangle = [[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [0.0, 0.0]]];
    let mut validator = Validator::default();
    validator.polygon(&triangle);
    validator.end_member();
    validator.polygon(&triangle);
    assert_eq!(validator.finish().count(), 0);
}

/// The boxes of all these edges overlap, so comparing the pairs whose boxes do would take minutes.
#[test]
fn a_comb_of_slanted_teeth_is_quick() {
    let tooth = |y: f64| [[0.0, y], [1e6, y + 1e6]];
    let mut ring: Vec<_> = (0..20_000).map(f64::from).flat_map(tooth).collect();
    ring.extend([[-1.0, 2e6], [-1.0, 0.0], [0.0, 0.0]]);
    let mut validator = Validator::default();
    validator.polygon(&[ring]);
    assert_eq!(validator.finish().count(), 0);
}
