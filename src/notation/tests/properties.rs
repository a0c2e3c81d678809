//! Property tests: no input causes a panic, and every written position can be read back.

use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::systems;
use super::table::rows;
use crate::coords::{LatLon, MERCATOR_MAX_LAT, METRES_PER_DEGREE};
use crate::notation::{Axis, Notation, Precision, read, read_angle};
use crate::testing::seeded;

/// Asserts what must hold for any text: alternatives come with a doubt, the zoom and the angle are
/// in range, and an error has no control characters.
fn assert_invariants(text: &str) {
    match read(text) {
        Ok(readings) => {
            assert!(readings.alternatives.is_empty() || readings.doubt.is_some());
            assert!(readings.best.zoom.is_none_or(|zoom| (0.0..=22.0).contains(&zoom)));
        }
        Err(error) => assert!(!error.to_string().contains(char::is_control)),
    }
    assert!(read_angle(text, Axis::Longitude).map_or(true, |degrees| degrees.abs() <= 180.0));
}

/// Asserts that the text reads back to within `metres` of the position, or to within one cell if
/// the notation names a cell.
fn assert_reads_back(notation: Notation, text: &str, position: LatLon, metres: f64) {
    let best = read(text).unwrap_or_else(|error| panic!("{notation:?} {text}: {error}")).best;
    let is_tile = best.read_as.starts_with("tile");
    let position = if is_tile && position.lat().abs() > MERCATOR_MAX_LAT {
        position.within_mercator()
    } else {
        position
    };
    let north = best.position.lat() - position.lat();
    let east = LatLon::wrapping(0.0, best.position.lon() - position.lon()).lon();
    let in_cell = best.extent.is_some_and(|cell| {
        north.abs() <= cell.north - cell.south && east.abs() <= cell.east - cell.west
    });
    let apart = north.hypot(east * position.lat().to_radians().cos()) * METRES_PER_DEGREE;
    assert!(in_cell || apart <= metres, "{notation:?} {text}: {position:?} came back as {best:?}");
}

/// Random degrees, with extra weight on extreme values and whole numbers.
fn degrees(limit: f64) -> impl Strategy<Value = f64> {
    let edges = select(vec![-limit, limit, 0.0, limit - 1e-9, 1e-9 - limit, -1e-9, 10.999_999_9]);
    prop_oneof![4 => -limit..=limit, 1 => edges, 1 => (-limit..=limit).prop_map(f64::round)]
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn whatever_is_written_reads_back(lat in degrees(90.0), lon in degrees(180.0), power in -2..5) {
        let position = LatLon::new(lat, lon).unwrap();
        let metres = 10f64.powi(power);
        for notation in Notation::NAMED {
            assert_reads_back(notation, &notation.write(position), position, 5.0);
            let text = notation.write_within(position, Precision::metres(metres));
            assert_reads_back(notation, &text, position, 3.0 * metres.max(1.0));
        }
    }

    #[test]
    fn no_text_panics(text in "\\PC{0,40}|[-+0-9.,;:/ °'\"NSEWOdmse_(){}#@$é度\\x1b]{0,30}") {
        assert_invariants(&text);
    }

    #[test]
    fn no_spliced_row_panics(picks: [Index; 4], glue in "[-0-9., °'eéN/]{0,2}") {
        // Join the start of one valid input to the end of another.
        let inputs: Vec<Vec<char>> = rows().chain(systems::rows()).map(|row| row[0].chars().collect()).collect();
        let head = picks[0].get(&inputs);
        let tail = picks[1].get(&inputs);
        let head = head[..picks[2].index(head.len() + 1)].iter().copied();
        let tail = tail[picks[3].index(tail.len() + 1)..].iter().copied();
        assert_invariants(&head.chain(glue.chars()).chain(tail).collect::<String>());
    }
}

#[test]
fn the_longest_inputs_are_read() {
    let pieces = [
        "1 ", "1.000,", "(", "[{\"a\":", "lat=1 ", "point(", "geo:", "a.co/1 ", "N", "1°", "_", "9",
    ];
    for piece in pieces {
        assert_invariants(&piece.repeat(8192 / piece.len()));
    }
}
