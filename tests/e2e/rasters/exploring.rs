//! The histogram, the stretches, the flip between layers and the ruler's profile of a raster.

use super::{SIZE, export, reopening_command};
use crate::support::assert_has;
use crate::support::command::Home;
use crate::support::session::{Session, place_of};
use crate::support::tiff::geotiff;

/// `slope.tif` rises from 1 in the west to 1000 in the east, and `flat.tif` is 7 everywhere.
fn home() -> Home {
    let home = Home::new();
    home.write("slope.tif", geotiff([1000, 500], Some([10.0, 50.0]), 0.001, |x, _| 1 + x as i16));
    home.write("flat.tif", geotiff([100, 50], Some([10.0, 50.0]), 0.01, |_, _| 7));
    home
}

/// The value of `--range` in the command that reopens the view.
fn range_of(session: &Session) -> [f64; 2] {
    let command = reopening_command(session);
    let (_, rest) = command.split_once("--range").unwrap();
    let (low, high) = rest[1..].split(' ').next().unwrap().split_once(',').unwrap();
    [low, high].map(|end| end.parse().unwrap())
}

#[test]
fn each_stretch_gives_its_own_value_the_middle_of_the_ramp() {
    let home = home();
    for (stretch, range, lon) in [
        ("linear", "0,1000", 10.4995),
        ("log", "10,1000", 10.0995),
        ("centred", "-10,1000", 10.0005),
    ] {
        let options =
            ["slope.tif", "--ramp", "gray", "--stretch", stretch, "--range", range, "--zoom", "16"];
        let picture = export(&home, &[&options[..], &[&format!("49.7,{lon}")]].concat());
        assert!(picture.get_pixel(SIZE[0] / 2, 10).0[0].abs_diff(128) <= 1, "{stretch}");
    }
    home.run("render slope.tif --stretch log --range 0,10").assert_refused("range above 0");
}

#[test]
fn the_histogram_follows_the_view_and_sets_the_range_by_key_and_by_mouse() {
    let home = home();
    // At this zoom the map's 97 columns span 266 of the raster's, and are sampled from 2 pixels in.
    let session =
        Session::explore(&home, [120, 40], "--source builtin --zoom 12 49.75,10.5 slope.tif");
    session.send("R");
    session.wait_for("368 to 633, mean 50");
    session.send("s");
    let [low, high] = range_of(&session);
    assert!((370.0..376.0).contains(&low) && (625.0..631.0).contains(&high), "{low} {high}");
    session.send("]]{");
    let [new_low, new_high] = range_of(&session);
    assert!(new_low > low + 20.0 && new_high < high - 8.0, "{new_low} {new_high}");

    let [_, title_row] = place_of(&session.screen(), "368 to 633").unwrap();
    session.press([100, title_row + 2]);
    session.drag_to([80, title_row + 2]);
    let [_, dragged] = range_of(&session);
    assert!((520.0..540.0).contains(&dragged), "{dragged}");
    session.send("S");
    session.wait_for(" log ");
    assert_has(&reopening_command(&session), "--stretch log");
    session.send("\x1b");
    session.wait_until("the histogram to close", |screen| !screen.contents().contains("mean"));
}

#[test]
fn one_key_flips_between_two_rasters_and_another_gives_them_one_range() {
    let home = home();
    let session = Session::explore(
        &home,
        [120, 40],
        "--source builtin --zoom 12 49.75,10.5005 slope.tif flat.tif",
    );
    session.wait_for_row("value", "7");
    session.send("F");
    session.wait_for("Showing slope.tif.");
    session.wait_for_row("value", "501");
    session.send("RA");
    session.wait_for("All 2 rasters now have this range");
    session.send("F");
    let screen = session.wait_for("Showing flat.tif.");
    assert!(!screen.contents().contains("one colour range"));
    session.wait_for_row("value", "7");
}

#[test]
fn the_ruler_shows_a_rasters_values_in_their_unit() {
    let home = home();
    let band = "<UnitType>K</UnitType><Scale>0.1</Scale>";
    home.write(
        "slope.tif.aux.xml",
        format!("<PAMDataset><PAMRasterBand band='1'>{band}</PAMRasterBand></PAMDataset>"),
    );
    let session = Session::explore(&home, [120, 40], "--source builtin slope.tif");
    session.send("/49.75,10.2005 to 49.75,10.8005");
    session.wait_for("43.");
    session.send("\r");
    let screen = session.wait_for_all(&["80.1 K", "20.1 K"]);
    assert_has(&screen.contents(), "slope.tif ───");
}
