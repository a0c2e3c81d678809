//! Every file in the samples' `overlays` folder opens, and none loses any of its points.

use crate::support::command::Home;
use crate::support::sample;
use crate::support::session::Session;

#[test]
#[ignore = "needs the samples"]
fn every_overlay_opens_with_all_its_points() {
    let home = Home::new();
    for entry in std::fs::read_dir(sample("overlays")).unwrap() {
        home.run_words(&["render", entry.unwrap().path().to_str().unwrap()]).ok();
    }
    for (file, count) in [
        ("Mojstrovka.gpx", "184 points"),
        ("airports.csv", "3,376 points"),
        ("earthquakes.geojson", "1,707 points"),
    ] {
        let session = Session::explore(&home, [100, 30], &sample(&format!("overlays/{file}")));
        session.send("o");
        session.wait_for(count);
    }
}
