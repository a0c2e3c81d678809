//! `info` says the same about a file that it reads batch by batch as about one that it reads whole.

use super::{faults_of, layer_of};
use crate::support::command::Home;

const ROW_COUNT: usize = 20_000;

/// Small squares on a grid, with a few faults far apart.
fn parcels() -> String {
    let feature = |row: usize| {
        let place = if row == 19_000 { 5 } else { row };
        let west = if row == 12_345 { -70.0 } else { 10.0 + (place % 200) as f64 / 128.0 };
        let south = 50.0 + (place / 200) as f64 / 128.0;
        let east = west + 1.0 / 256.0;
        let north = south + 1.0 / 256.0;
        let mut ring =
            vec![[west, south], [east, south], [east, north], [west, north], [west, south]];
        match row {
            200 => ring.swap(1, 2),
            15_000 => ring.truncate(4),
            _ => {}
        }
        let polygon = format!(r#"{{"type":"Polygon","coordinates":[{ring:?}]}}"#);
        let geometry = if row == 9_000 { "null" } else { &polygon };
        let properties = format!(r#"{{"n":{row},"use":"kind {}"}}"#, row % 7);
        format!(r#"{{"type":"Feature","properties":{properties},"geometry":{geometry}}}"#)
    };
    let features: Vec<_> = (0..ROW_COUNT).map(feature).collect();
    format!(r#"{{"type":"FeatureCollection","features":[{}]}}"#, features.join(",\n"))
}

#[test]
fn little_memory_changes_nothing_in_the_answer() {
    let home = Home::new();
    home.write("parcels.geojson", parcels());
    // The first run leaves an index in the cache, which a check must not be misled by.
    for options in [&["--stats"][..], &["--check"], &["--check", "--where", "n > 12000"]] {
        let arguments = [&["parcels.geojson"], options].concat();
        let in_batches = layer_of(&home, &[&["--memory", "1MB"], &arguments[..]].concat());
        assert_eq!(
            in_batches,
            layer_of(&Home::new(), &[&[&*home.path("parcels.geojson")], options].concat()),
            "{options:?}"
        );
    }
    let faults = faults_of(&home, &["parcels.geojson", "--memory", "1MB"]);
    let kinds: Vec<_> = faults.iter().map(|fault| fault.rsplitn(3, ' ').last().unwrap()).collect();
    let expected = [
        "200 self-intersection",
        "9000 missing-geometry",
        "12345 outlier",
        "15000 unclosed-ring",
        "19000 duplicate-geometry",
    ];
    assert_eq!(kinds, expected);
}
