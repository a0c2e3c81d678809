//! Real vector tiles in the OpenMapTiles, Protomaps and Shortbread schemas: their labels are drawn,
//! and `locate --in` finds their features.

use crate::support::command::Home;
use crate::support::picture::screen_of;
use crate::support::{assert_has, assert_near, sample};

#[test]
#[ignore = "needs the samples"]
fn each_sample_names_what_is_there() {
    let home = Home::new();
    home.write(
        "berlin/14/8803/5376.pbf",
        std::fs::read(sample("vector-shortbread/shortbread-tile.pbf")).unwrap(),
    );
    for (source, view, name) in [
        (
            sample("vector-openmaptiles/world-boston.mbtiles"),
            "--zoom 12 42.3585,-71.0596",
            "Boston",
        ),
        (sample("vector-openmaptiles/boston-xyz"), "--zoom 16 42.3565,-71.0620", "Tremont St"),
        (sample("vector-protomaps/perth.pmtiles"), "--zoom 15 -31.920,115.8055", "Herdsman"),
        (sample("vector-protomaps/planet_z3.pmtiles"), "--zoom 3 --lang en 20.0,0.0", "ALGERIA"),
        (
            sample("vector-protomaps/firenze-2023-old-schema.pmtiles"),
            "--zoom 13 43.7798,11.2415",
            "Florence",
        ),
        ("berlin".into(), "", "straße"),
    ] {
        let output = home.run(&format!("render {source} --size 160x48 {view}")).ok();
        assert_has(&screen_of(&output, [160, 48]).contents(), name);
    }
}

#[test]
#[ignore = "needs the samples"]
fn streets_and_places_are_found_in_archives() {
    for (name, file, [lat, lon]) in [
        ("Tremont Street", "vector-openmaptiles/world-boston.mbtiles", [42.35, -71.07]),
        ("Herdsman", "vector-protomaps/perth.pmtiles", [-31.92, 115.81]),
        ("JFK", "overlays/airports.csv", [40.64, -73.78]),
    ] {
        let found =
            Home::new().run_words(&["locate", name, "--in", &sample(file), "--json"]).json();
        assert_eq!(found["kind"], "feature");
        assert_near(found["lat"].as_f64().unwrap(), lat, 0.03);
        assert_near(found["lon"].as_f64().unwrap(), lon, 0.03);
    }
}
