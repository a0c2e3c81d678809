//! A track's length, climb, duration and elevation profile, in every format that can hold a track.

use crate::support::assert_has;
use crate::support::command::Home;
use crate::support::session::{Session, place_of, sidebar};

/// The latitude, height and time of each point. The track runs north from the equator, where
/// GeodSolve gives 1,105.7 m for each step. It climbs 300 m and descends 100 m, in an hour and a
/// half that spans midnight.
const FIXES: [(f64, u32, &str); 4] = [
    (0.0, 100, "2024-05-01T23:00:00Z"),
    (0.01, 250, "2024-05-01T23:30:00Z"),
    (0.02, 400, "2024-05-02T00:00:00Z"),
    (0.03, 300, "2024-05-02T00:30:00Z"),
];

/// Formats every fix with `write`, and joins the results.
fn join_fixes(write: impl Fn(f64, u32, &str) -> String) -> String {
    FIXES.iter().map(|&(lat, height, time)| write(lat, height, time)).collect()
}

fn gpx() -> String {
    let points = join_fixes(|lat, height, time| {
        format!(r#"<trkpt lat="{lat}" lon="30"><ele>{height}</ele><time>{time}</time></trkpt>"#)
    });
    format!("<gpx><trk><name>Ridge</name><trkseg>{points}</trkseg></trk></gpx>")
}

#[test]
fn every_format_shows_length_climb_and_duration_at_once() {
    let tcx = join_fixes(|lat, height, time| {
        let position = format!(
            "<LatitudeDegrees>{lat}</LatitudeDegrees><LongitudeDegrees>30</LongitudeDegrees>"
        );
        format!(
            "<Trackpoint><Time>{time}</Time><Position>{position}</Position><AltitudeMeters>{height}</AltitudeMeters></Trackpoint>"
        )
    });
    let nmea = join_fixes(|lat, height, time| {
        let clock = time[11..19].replace(':', "");
        let position = format!("{:08.3},N,03000.000,E", lat * 60.0);
        format!(
            "$GPRMC,{clock},A,{position},1,0,{}0524,,\n$GPGGA,{clock},{position},1,08,0.9,{height},M,0,M,,\n",
            &time[8..10]
        )
    });
    let kml = join_fixes(|_, _, time| format!("<when>{time}</when>"))
        + &join_fixes(|lat, height, _| format!("<gx:coord>30 {lat} {height}</gx:coord>"));
    let line = join_fixes(|lat, height, _| format!(",[30,{lat},{height}]"));
    let figures = "3.317 km  ↑300 m ↓100 m";
    let ends = ["▶ 2024-05-01 23:00Z", "2024-05-02 00:30Z ■"];
    for (name, text, is_timed, has_end_times) in [
        ("a.gpx", gpx(), true, true),
        (
            "a.tcx",
            format!(
                "<TrainingCenterDatabase><Activity><Track>{tcx}</Track></Activity></TrainingCenterDatabase>"
            ),
            true,
            true,
        ),
        ("a.nmea", nmea, true, true),
        (
            "a.kml",
            format!("<kml><Placemark><gx:Track>{kml}</gx:Track></Placemark></kml>"),
            true,
            false,
        ),
        (
            "a.geojson",
            format!(r#"{{"type":"LineString","coordinates":[{}]}}"#, &line[1..]),
            false,
            false,
        ),
    ] {
        let home = Home::new();
        home.write(name, text);
        let session = Session::explore(&home, [80, 24], &format!("--source builtin {name}"));
        session.wait_for(&format!("{figures}{}", if is_timed { "  1 h 30 min " } else { " ─" }));
        session.wait_for_all(if has_end_times { &ends } else { &["▶ start", "end ■"] });
    }
}

#[test]
fn the_profile_and_the_pointer_follow_each_other() {
    let home = Home::new();
    home.write("a.gpx", gpx());
    let map = home
        .run("render --source builtin --size 40x20 --glyphs ascii --color none --labels off a.gpx")
        .ok();
    // In ASCII the track's ends are S and E. It runs north, so E comes on an earlier row.
    assert!(map.find('E').unwrap() < map.find('S').unwrap(), "{map}");

    let session = Session::explore(&home, [120, 40], "--source builtin a.gpx");
    let screen = session.wait_until("both ends on the map and under the profile", |screen| {
        let contents = screen.contents();
        contents.contains("400 m")
            && ["▶", "■"].iter().all(|end| contents.matches(end).count() == 2)
    });
    let [left, top] = place_of(&screen, "400 m").unwrap();
    // The graph starts after the axis labels and ends one column before the edge. The summit is two
    // thirds of the way along.
    session.move_to([left + 6 + (119 - left - 6) * 2 / 3, top]);
    session.wait_until("the top", |screen| {
        sidebar(screen, "lat")
            .is_some_and(|lat| lat.starts_with("0.020") || lat.starts_with("0.019"))
    });
    assert_has(&session.wait_for(" km · ").contents(), "2.2");

    session.hover(place_of(&screen, "■").unwrap());
    session.wait_for(" · 1 h 2");
    // `{` moves the pointer back along the track, and `e` hides the profile.
    session.send(&"{".repeat(60));
    session.wait_for("0 m · 100 m · 0 s");
    session.send("e");
    session.wait_until("no profile", |screen| !screen.contents().contains("↑300"));
}
