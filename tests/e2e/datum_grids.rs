//! NTv2 datum grids are applied when the user has them, and named when not.

use crate::support::command::Home;
use crate::support::{assert_has, assert_near};

/// A grid whose nodes all have the same shift. All angles are in seconds, north and west.
struct Grid {
    south_north_east_west: [f64; 4],
    step: f64,
    shift: [f32; 2],
}

/// All of Germany, moved 3.6″ north and 7.2″ west.
const COARSE: Grid = Grid {
    south_north_east_west: [169_200.0, 201_600.0, -57_600.0, -18_000.0],
    step: 3600.0,
    shift: [3.6, 7.2],
};
/// From 52°N to 53°N and from 13°E to 14°E, moved 1.8″ south.
const FINE: Grid = Grid {
    south_north_east_west: [187_200.0, 190_800.0, -50_400.0, -46_800.0],
    step: 1800.0,
    shift: [-1.8, 0.0],
};

/// Writes a file as the NTv2 Developer's Guide lays it out.
fn ntv2_file(grids: &[Grid], is_big_endian: bool) -> Vec<u8> {
    let ordered = |mut bytes: Vec<u8>| {
        if is_big_endian {
            bytes.reverse();
        }
        bytes
    };
    let record = |name: &str, value: Vec<u8>| {
        let mut record = [format!("{name:8}").into_bytes(), value].concat();
        record.resize(16, 0);
        record
    };
    let count = |name, count: usize| record(name, ordered((count as u32).to_le_bytes().into()));
    let angle = |name, angle: f64| record(name, ordered(angle.to_le_bytes().into()));
    let mut records =
        vec![count("NUM_OREC", 11), count("NUM_SREC", 11), count("NUM_FILE", grids.len())];
    records.push(record("GS_TYPE", b"SECONDS ".into()));
    records.resize(11, record("", Vec::new()));
    for Grid { south_north_east_west: [south, north, east, west], step, shift } in grids {
        records.extend(
            ["SUB_NAME", "PARENT", "CREATED", "UPDATED"].map(|name| record(name, Vec::new())),
        );
        records.extend([angle("S_LAT", *south), angle("N_LAT", *north)]);
        records.extend([angle("E_LONG", *east), angle("W_LONG", *west)]);
        records.extend([angle("LAT_INC", *step), angle("LONG_INC", *step)]);
        let nodes = (((north - south) / step + 1.0) * ((west - east) / step + 1.0)) as usize;
        records.push(count("GS_COUNT", nodes));
        let node = [shift[0], shift[1], 0.0, 0.0].map(|value| ordered(value.to_le_bytes().into()));
        records.extend(vec![node.concat(); nodes]);
    }
    records.concat()
}

/// A home whose own folder is where PROJ's data is.
fn home_as_proj_data() -> Home {
    let home = Home::new();
    let path = home.path("");
    home.with("PROJ_DATA", &path)
}

/// The latitude and longitude on WGS84 of a longitude and latitude on DHDN.
fn from_dhdn(home: &Home, crs: &str, xy: &str) -> [f64; 2] {
    let json = home.run_words(&["locate", "--crs", crs, xy, "--json"]).json();
    ["lat", "lon"].map(|key| json[key].as_f64().unwrap())
}

#[track_caller]
fn assert_at([lat, lon]: [f64; 2], expected: [f64; 2]) {
    assert_near(lat, expected[0], 1e-8);
    assert_near(lon, expected[1], 1e-8);
}

#[test]
fn the_finest_grid_of_a_file_is_applied_in_both_directions_and_byte_orders() {
    for (path, is_big_endian) in
        [("BETA2007.gsb", false), (".local/share/mapglass/grids/beta2007.GSB", true)]
    {
        let home = home_as_proj_data();
        home.write(path, ntv2_file(&[COARSE, FINE], is_big_endian));
        assert_at(from_dhdn(&home, "EPSG:4314", "10,51"), [51.001, 9.998]);
        assert_at(from_dhdn(&home, "EPSG:4314", "13.4,52.5"), [52.4995, 13.4]);
        let outcome = home.run("locate --crs EPSG:4314 51.001N 9.998E");
        assert_eq!(outcome.stderr, "");
        assert_has(&outcome.ok(), "10.00000000, 51.00000000");
    }
}

#[test]
fn a_proj_string_uses_the_first_of_its_grids_that_covers_the_position() {
    let home = home_as_proj_data();
    home.write("fine.gsb", ntv2_file(&[FINE], false));
    let path = home.write("elsewhere/coarse.gsb", ntv2_file(&[COARSE], false));
    let crs = format!("+proj=longlat +ellps=bessel +nadgrids=fine.gsb,{path}");
    assert_at(from_dhdn(&home, &crs, "13.4,52.5"), [52.4995, 13.4]);
    assert_at(from_dhdn(&home, &crs, "10,51"), [51.001, 9.998]);
    let outside = home.run_words(&["locate", "--crs", &crs, "2,48"]);
    assert_has(&outside.stderr, "approximate");
}

#[test]
fn a_missing_grid_is_named_with_the_size_of_the_error() {
    let home = Home::new();
    // The accuracies are EPSG's: 3 m for DHDN's Helmert shift, and 1 m with the grid.
    let german = home.run("locate --crs EPSG:31467 Kassel --json");
    assert_has(&german.stderr, "3 m; it would be 1 m with the grid file BETA2007.gsb");
    assert_eq!(german.json()["approximate"], false);
    let canadian = home.run("locate --crs EPSG:26717 Toronto --json");
    assert_has(&canadian.stderr, "approximate: its datum needs a grid file");
    assert_has(&canadian.stderr.to_lowercase(), ".gsb; the error may be");
    // The British shift is good to 2 m, which needs no remark.
    assert_eq!(home.run("locate --crs EPSG:27700 London").stderr, "");
}

#[test]
fn a_damaged_grid_is_reported_and_not_used() {
    let without_grid = from_dhdn(&Home::new(), "EPSG:4314", "10,51");
    let whole = ntv2_file(&[COARSE], false);
    for (bytes, cause) in
        [(&whole[..500], "cut short"), (b"<html>".as_slice(), "not in the NTv2 format")]
    {
        let home = home_as_proj_data();
        home.write("BETA2007.gsb", bytes);
        assert_eq!(from_dhdn(&home, "EPSG:4314", "10,51"), without_grid);
        assert_has(&home.run("locate --crs EPSG:4314 13.4,52.5").stderr, cause);
    }
}

#[test]
#[ignore = "needs cs2cs and the grids of Debian's proj-data"]
fn real_grids_agree_with_cs2cs_to_a_centimetre() {
    let home = Home::new().without("PROJ_DATA");
    // A system in metres, and the south-west corner and the size of an area in it, in degrees.
    for (crs, south, west, size) in [
        ("EPSG:31467", 48.0, 7.6, 2.8),
        ("EPSG:27200", -40.0, 174.5, 3.0),
        ("EPSG:21781", 46.3, 7.3, 1.2),
        ("+proj=merc +ellps=bessel +nadgrids=CHENYX06_etrs.gsb +type=crs", 46.3, 7.3, 1.2),
        (
            "+proj=lcc +lat_1=46.8 +lon_0=2 +lat_0=46.8 +ellps=clrk80ign +nadgrids=ntf_r93.gsb +type=crs",
            44.0,
            0.0,
            5.0,
        ),
    ] {
        let mut random = fastrand::Rng::with_seed(1);
        let mut position =
            || format!("{:.9} {:.9}\n", south + size * random.f64(), west + size * random.f64());
        let positions: String = (0..200).map(|_| position()).collect();
        let arguments = ["-f", "%.4f", "EPSG:4326", "+to", crs];
        let mut expected = numbers(&home.pipe(positions.as_bytes(), "cs2cs", &arguments).ok());
        if crs == "EPSG:31467" {
            // cs2cs prints the northing first.
            for row in &mut expected {
                row.swap(0, 1);
            }
        }
        home.write("to.txt", &positions);
        let found = numbers(&home.run_words(&["convert", "to.txt", "--add", crs]).ok());
        let table: String = expected.iter().map(|row| format!("{},{}\n", row[0], row[1])).collect();
        home.write("from.csv", format!("x,y\n{table}"));
        let back =
            home.run_words(&["convert", "from.csv", "--from", crs, "--add", "EPSG:4326"]).ok();
        let back = numbers(back.split_once('\n').unwrap().1);
        assert_eq!([expected.len(), found.len(), back.len()], [200; 3]);
        for ((expected, found), back) in expected.iter().zip(&found).zip(&back) {
            let miss_m = (found[2] - expected[0]).hypot(found[3] - expected[1]);
            let miss_back_m = (back[3] - found[0]).hypot(back[2] - found[1]) * 111_320.0;
            assert!(miss_m < 0.01 && miss_back_m < 0.01, "{crs}: {expected:?} {found:?} {back:?}");
        }
    }
}

/// The numbers on each line of a text.
fn numbers(text: &str) -> Vec<Vec<f64>> {
    let row = |line: &str| line.split([' ', '\t', ',']).map(|word| word.parse().unwrap()).collect();
    text.lines().map(row).collect()
}
