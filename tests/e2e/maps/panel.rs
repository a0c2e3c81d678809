//! The style panel, by key and by mouse. `o` and then `e` open it.

use super::home_with_data;
use crate::support::session::{Session, place_of};
use crate::support::{assert_has, eventually};

const RIGHT: &str = "\x1b[C";
const DELETE: &str = "\x1b[3~";

fn wait_for_command(session: &Session, part: &str) {
    session.send("C");
    eventually(part, || session.clipboard().contains(part));
}

#[test]
fn keys_change_each_row_and_the_legend_follows() {
    let home = home_with_data();
    let session = Session::explore(&home, [80, 24], "data/districts.geojson");
    session.send("oe");
    assert!(!session.wait_for("Style of districts").contents().contains("Method"));
    session.send(&format!("\rpop\rj{RIGHT}j\x1b[D"));
    session.wait_for_all(&["equal", "≤ 20", "40 – 60", "> 60"]);
    session.send("j\r5,2");
    session.wait_for("in rising order");
    session.send("5\r");
    session.wait_for_all(&["by the breaks", "5 – 25"]);
    session.send("j\rblues\r");
    wait_for_command(&session, "--color-by pop --breaks 5,25 --ramp blues");
    session.send(&format!("kkkk{DELETE}"));
    session.wait_until("no classes", |screen| !screen.contents().contains("5 – 25"));
    session.send("q");
    session.wait_for("Layers, top first");
}

#[test]
fn the_mouse_changes_a_raster() {
    let home = home_with_data();
    let session = Session::explore_files(&home, [80, 24], "data/dem.tif");
    session.send("o");
    session.click_on("style");
    let screen = session.wait_for("Hillshade");
    let [_, row] = place_of(&screen, "Method").unwrap();
    let [column, _] = place_of(&screen, "›").unwrap();
    session.click([column, row]);
    session.wait_for_all(&["equal", "≤ "]);
    session.click_on("viridis");
    session.click_on("magma");
    assert_has(&session.wait_for("Style of dem.tif").contents(), "magma");
    wait_for_command(&session, "--classify equal --ramp magma");
    for size in [[2, 2], [14, 30], [40, 6], [80, 24]] {
        session.resize(size);
        session.let_it_draw();
    }
    session.wait_for("Hillshade");
}
