//! `info`, `inspect`, `convert` and `render` on the output of a model.

use std::io::Cursor;

use image::RgbImage;
use serde_json::json;

use super::model::output;
use crate::support::assert_has;
use crate::support::command::Home;

const PLAIN: &str = "--labels off --mark off --without legend,scale,credit,title";

fn home() -> Home {
    let home = Home::new().with("MAPGLASS_SOURCE", "builtin");
    home.write("out.nc", output(0..8));
    home
}

fn value(home: &Home, arguments: &str) -> f64 {
    let found = home.run(&format!("inspect --json 5N,15E {arguments}")).json();
    found["layers"][0]["scaled"][0].as_f64().unwrap()
}

fn picture(home: &Home, arguments: &str) -> RgbImage {
    home.run(&format!("render --size 64x24 --cell-size 8x16 {PLAIN} {arguments} -o map.png")).ok();
    let picture = image::open(home.path("map.png")).unwrap().to_rgb8();
    std::fs::remove_file(home.path("map.png")).unwrap();
    picture
}

#[test]
fn info_lists_the_variables_with_their_dimensions() {
    let text = home().run("info out.nc").ok();
    for part in [
        "time 8 × lev 3 × lat 18 × lon 36  K     Air temperature",
        "time: 8 steps from 2026-03-01 00:00 to 2026-03-02 18:00",
        "lev: 1000, 850, 500 hPa",
        "u,v",
    ] {
        assert_has(&text, part);
    }
}

#[test]
fn flags_choose_the_variable_and_the_step() {
    let home = home();
    for (flags, expected) in [
        ("", 289.0),
        ("--layer v", 4.0),
        ("--time last", 296.0),
        ("--time #3", 291.0),
        ("--time 2026-03-02", 293.0),
        ("--time 2026-03-01T13:00+01:00", 291.0),
        ("--slice lev=500", 249.0),
        ("--slice level=850 --slice time=2026-03-01T06:00", 270.0),
        ("--expr hypot(u,v)", 5.0),
        ("--expr t-t[all] --time last", 3.5),
        ("--expr t-t[lev=500]", 40.0),
        ("--expr t[2026-03-02]", 294.5),
    ] {
        assert_eq!(value(&home, &format!("out.nc {flags}")), expected, "{flags}");
    }
}

#[test]
fn a_step_that_is_not_there_is_refused_or_reported() {
    let home = home();
    for (flags, cause) in [
        ("--layer rain", "t, u, v"),
        ("--time 2030", "8 steps from 2026-03-01"),
        ("--time noon", "a date such as"),
        ("--slice lev=10", "1000"),
        ("--slice depth=1", "no dimension \"depth\""),
        ("--expr rain*2", "t, u, v"),
    ] {
        let outcome = home.run(&format!("inspect 5N,15E out.nc {flags}"));
        assert_ne!(outcome.code, 0, "{flags}");
        assert_has(&outcome.stderr, cause);
    }
    assert_has(&home.run("inspect 5N,15E out.nc --slice lev=800").stderr, "850");
}

#[test]
fn inspect_prints_a_series_and_a_profile() {
    let home = home();
    let series = home.run("inspect 5N,15E out.nc --series --time 2026-03-02T12:00..").ok();
    assert_eq!(series, "time,t (K)\n2026-03-02T12:00,295\n2026-03-02T18:00,296\n");
    let day = home.run("inspect 5N,15E out.nc --series --time 2026-03-01").ok();
    assert_eq!(day.lines().count(), 1 + 4);
    let profile = home.run("inspect 5N,15E out.nc --series=lev").ok();
    assert_eq!(profile, "lev (hPa),t (K)\n1000,289\n850,269\n500,249\n");
}

#[test]
fn convert_samples_a_step_and_says_which() {
    let home = home();
    home.write("places.csv", "lat,lon\n5,15\n-85,-175\n");
    let outcome = home.run("convert places.csv --sample out.nc --time last");
    assert_has(&outcome.stderr, "2026-03-02 18:00, 1000 hPa");
    assert_has(&outcome.stdout, "\n5,15,296\n-85,-175,287\n");
}

#[test]
fn files_that_continue_each_other_are_one_dataset() {
    let home = home();
    home.write("run/day_2.nc", output(4..8));
    home.write("run/day_10.nc", output(8..9));
    home.write("run/day_1.nc", output(0..4));
    for files in ["run", "run/day_*.nc", "run/day_10.nc run/day_2.nc run/day_1.nc"] {
        let found = home.run(&format!("inspect --json --series 5N,15E {files}")).json();
        assert_eq!(found["layers"].as_array().unwrap().len(), 1, "{files}");
        assert_eq!(found["layers"][0]["series"]["values"], json!((289..298).collect::<Vec<_>>()));
    }
    // Two runs of the same days stay apart, and can be compared.
    home.write("other.nc", output(0..8));
    assert_eq!(
        home.run("inspect --json 5N,15E out.nc other.nc").json()["layers"][1]["values"],
        json!([289])
    );
    let difference = home.run("inspect 5N,15E out.nc other.nc --expr other.t-out.u").ok();
    assert_has(&difference, "286");
}

#[test]
fn a_file_that_is_cut_short_shows_its_whole_steps_and_never_more() {
    let home = home();
    let whole = output(0..8);
    home.write("cut.nc", &whole[..whole.len() / 2]);
    let outcome = home.run("inspect 5N,15E cut.nc --time last");
    assert_has(&outcome.stdout, "291");
    assert_has(&outcome.stderr, "cut short");
    home.write("cut.nc", &whole[..100]);
    home.run("info cut.nc").assert_refused("cut.nc: ");
}

#[test]
fn the_range_suits_an_anomaly_and_rain() {
    let home = home();
    let legend = |flags: &str| home.run(&format!("render out.nc --color truecolor {flags}")).ok();
    // The three sampled steps have 280 to 304 K.
    assert_has(&legend("--expr t-285 --ramp diverging"), "-18");
    // Only the last row of the last step is above 303 K, which is less than 2% of the sample.
    assert_has(&legend("--expr where(t>303,900,where(t>300,10,0))"), "900");
}

#[test]
fn no_seam_shows_where_the_longitudes_start_again() {
    let home = home();
    for crs in ["web", "EPSG:8857", "globe"] {
        let map =
            picture(&home, &format!("out.nc -35,0 --zoom 3 --crs {crs} --ramp reds --range 0,1"));
        // The grid is dark red all over, and the middle of the South Atlantic has no coast.
        let near_seam =
            map.enumerate_pixels().filter(|(x, y, _)| x.abs_diff(256) < 6 && y.abs_diff(192) < 60);
        assert_eq!(near_seam.filter(|(.., pixel)| pixel[2] > 40).count(), 0, "{crs}");
    }
}

#[test]
fn an_animation_has_a_frame_for_each_step_and_keeps_its_colours() {
    let home = home();
    let view = "out.nc 5,-145 --zoom 5 --range 280,300";
    home.run(&format!(
        "render --size 64x24 --cell-size 8x16 {PLAIN} {view} --time 2026-03-02 -o run.gif"
    ))
    .ok();
    let mut options = gif::DecodeOptions::new();
    options.set_color_output(gif::ColorOutput::RGBA);
    let decoder =
        options.read_info(Cursor::new(std::fs::read(home.path("run.gif")).unwrap())).unwrap();
    let frames: Vec<_> = decoder.into_iter().map(Result::unwrap).collect();
    assert_eq!(frames.len(), 4);
    for (frame, step) in frames.iter().zip(5..) {
        let expected = picture(&home, &format!("{view} --time #{step}"))[(256, 192)].0;
        let index = (192 - usize::from(frame.top)) * usize::from(frame.width) + 256
            - usize::from(frame.left);
        let found = &frame.buffer[4 * index..][..3];
        assert!(
            found.iter().zip(expected).all(|(one, other)| one.abs_diff(other) <= 4),
            "{found:?}, {expected:?}"
        );
    }
    home.run("render out.nc --time all -o map.png").assert_refused(".gif");
}

#[test]
fn arrows_point_where_the_wind_blows_on_a_turned_map_too() {
    let home = home();
    for (flags, arrow) in [("", '↗'), ("--bearing 90", '↖'), ("--glyphs ascii", '^')] {
        let text = home
            .run(&format!("render out.nc 5,-145 --zoom 5 --size 40x12 --arrows {PLAIN} {flags}"))
            .ok();
        assert!(text.matches(arrow).count() >= 40, "{flags}: {text}");
    }
}
