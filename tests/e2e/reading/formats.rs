//! Recognising file formats: files that break their format's rules in common ways, formats that
//! mapglass cannot read, and missing files.

use super::{Info, fixture};
use crate::support::assert_has;
use crate::support::command::Home;

#[test]
fn slightly_invalid_files_are_read_completely() {
    for (name, counts) in [
        // The counts are of features and of vertices.
        ("nan.geojson", [2, 2]),
        ("kml-commas.kml", [1, 3]),
        ("kml-commas2.kml", [1, 3]),
        ("garmin-route.gpx", [1, 4]),
        ("ride.tcx", [1, 2]),
        ("log.nmea", [1, 10]),
        ("towns.xlsx", [2, 2]),
    ] {
        let info = Info::from_fixture(name);
        assert_eq!((info.counts(), info.notes().as_str()), (counts, ""), "{name}");
    }
    assert_eq!(Info::from_fixture("comment.geojson").counts()[0], 3);
    assert_eq!(Info::from_fixture("multi.kmz").notes(), "");
    Info::from_fixture("point.topojson").assert_only_at([48.2, 11.1]);
    Info::from_fixture("photo.jpg").assert_only_at([48.13719, 11.57561]);
    assert_has(&Home::new().run_words(&["render", &fixture("entities.gpx")]).ok(), "Cañon View");
}

#[test]
fn points_without_a_fix_are_left_out_with_a_note() {
    let info = Info::from_fixture("no-fix.gpx");
    info.assert_bounds([11.5, 48.1, 11.52, 48.12], 0.0);
    assert_eq!(info.counts(), [1, 3]);
    assert_has(&info.notes(), "fix");
}

#[test]
fn bounds_have_the_west_greater_than_the_east_across_the_date_line() {
    Info::from_fixture("sea-track.gpx").assert_bounds([179.0, 0.0, -179.0, 0.2], 1e-9);
    Info::from_fixture("wide-box.geojson").assert_bounds([-25.0, 35.0, 180.0, 75.0], 1e-9);
}

#[test]
fn an_unsupported_format_is_recognised_by_content_and_its_bytes_are_never_printed() {
    let home = Home::new();
    let noise: Vec<u8> = (0..4000_u32).map(|index| (index * 97 % 251) as u8).collect();
    let binary = |start: &[u8]| [start, &noise].concat();
    for (content, title) in [
        (std::fs::read(fixture("towns.mif")).unwrap(), "MapInfo"),
        (std::fs::read(fixture("flight.igc")).unwrap(), "gpsbabel -i igc"),
        (b"  0\nSECTION\n  2\nENTITIES\n 10\n48.1\n 20\n11.5\n".into(), "DXF"),
        (b"<osm><node lat='48.1' lon='11.5'/></osm>".into(), "OpenStreetMap XML"),
        (b"<svg><path d='M 48.1 11.5'/></svg>".into(), "it is XML"),
        (binary(b"\0\0\0\x0d\x0a\x09OSMHeader"), "OpenStreetMap PBF"),
        (binary(b"\x0e\x03\x13\x01"), "HDF4"),
        (binary(b"LASF"), "LAS"),
        (binary(b"\x0e\x10\0\0\0\0\0\0.FIT"), "FIT"),
        (binary(b"\x7fELF"), "a binary file"),
    ] {
        // The name has no extension to go by, and could also be taken for a place.
        home.write("Paris", content);
        for command in ["info Paris", "render Paris", "convert Paris --add utm"] {
            let outcome = home.run(command);
            outcome.assert_refused(title);
            assert!(outcome.stderr.is_ascii(), "{}", outcome.stderr);
        }
    }
}

#[test]
fn a_missing_file_is_not_looked_up_as_a_place() {
    for name in ["paris.shp", "berlin.gpx", "./london"] {
        let outcome = Home::new().run(&format!("render {name}"));
        outcome.assert_refused(name);
        assert_has(&outcome.stderr.to_lowercase(), "no such file");
    }
}

#[test]
fn info_describes_the_files_that_it_can_and_names_the_others() {
    let files = ["wkb.csv", "towns.mif", "ride.tcx"].map(fixture);
    let outcome = Home::new().run_words(&["info", &files[0], &files[1], &files[2]]);
    assert_eq!((outcome.code, outcome.stderr.lines().count()), (2, 1));
    for part in ["id (number)", "west 11.5, south 48.1, east 11.6, north 48.2", "EPSG:4326"] {
        assert_has(&outcome.stdout, part);
    }
}

#[test]
fn a_markdown_fence_and_old_line_ends_make_no_difference() {
    for name in ["nan.geojson", "lonlat.csv", "log.nmea"] {
        let text = std::fs::read_to_string(fixture(name)).unwrap();
        let plain = Info::from_fixture(name);
        for variant in
            [format!("```text\n{text}\n```\n"), text.replace("\r\n", "\n").replace('\n', "\r")]
        {
            let info = Info::from_text(name, &variant);
            assert_eq!((info.counts(), info.notes()), (plain.counts(), plain.notes()), "{variant}");
        }
    }
}
