//! Real vector tiles of each schema show their own names.

use crate::support::command::Home;
use crate::support::picture::screen_of;
use crate::support::{assert_has, sample};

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
