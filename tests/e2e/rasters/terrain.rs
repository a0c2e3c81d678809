//! `--terrain`: heights from elevation tiles or a GeoTIFF, shown as hill shading, in the sidebar
//! and in profiles.

use image::{ImageFormat, Rgb, RgbImage};

use super::export;
use crate::support::command::Home;
use crate::support::session::{Session, sidebar};
use crate::support::tiff::geotiff;
use crate::support::tiles::{around, encoded, flat, write_folder};

/// The test's landscape: a ridge of 2,000 m along 11.5° E. It falls by 1 m for each 0.0001° on both
/// sides, down to a plain at 100 m.
fn height_at(lon: f64) -> f64 {
    (2000.0 - (lon - 11.5).abs() * 1e4).max(100.0)
}

/// A home with the landscape at the path `tiles`, as a "raster" or as tiles in the encoding
/// "terrarium" or "terrain-rgb". The encodings follow Mapzen's and Mapbox's documentation.
fn home_with(terrain: &str) -> Home {
    let home = Home::new();
    if terrain == "raster" {
        let value_at = |x, _| height_at(11.0005 + f64::from(x) / 1e3) as i16;
        home.write("tiles", geotiff([1000, 500], Some([11.0, 48.75]), 0.001, value_at));
        return home;
    }
    let tile = |[z, x, _]: [u32; 3]| {
        let pixel = |column, _| {
            let tile_x = f64::from(x) + (f64::from(column) + 0.5) / 256.0;
            let metres = height_at(tile_x / f64::from(1 << z) * 360.0 - 180.0);
            let number = if terrain == "terrarium" {
                (metres + 32_768.0) * 256.0
            } else {
                (metres + 10_000.0) * 10.0
            };
            let [_, red, green, blue] = (number as u32).to_be_bytes();
            Rgb([red, green, blue])
        };
        encoded(&RgbImage::from_fn(256, 256, pixel), ImageFormat::Png)
    };
    write_folder(&home, around([48.5, 11.5], 10, 2), "png", tile);
    home
}

#[test]
fn each_encoding_gives_shading_heights_and_profiles_for_paths_without_heights() {
    for terrain in ["terrarium", "terrain-rgb", "raster"] {
        let home = home_with(terrain);
        let view = ["--zoom", "10", "48.5,11.5"];
        let bare = export(&home, &view);
        let shaded = export(&home, &[&view[..], &["--terrain", "tiles"]].concat());
        let change = |x| shaded[(x, 100)][1].cmp(&bare[(x, 100)][1]) as i8;
        // The sun is in the north-west. So the plain is unchanged, the western slope is lighter,
        // and the eastern slope is darker.
        assert_eq!([50, 250, 390].map(change), [0, 1, -1], "{terrain}");

        home.write("flat.gpx", r#"<gpx><trk><trkseg><trkpt lat="48.5" lon="11.25"/><trkpt lat="48.5" lon="11.75"/></trkseg></trk></gpx>"#);
        let session = Session::explore(
            &home,
            [100, 30],
            "--source builtin --terrain tiles --zoom 11 48.5,11.28 flat.gpx",
        );
        session.wait_for_row("height", "100 m");
        session.wait_for("36.95 km  ↑1,89");
        session.send("/48.5,11.4\r");
        let height = |screen: &_| {
            sidebar(screen, "height")?.replace([',', ' ', 'm'], "").parse::<f64>().ok()
        };
        session.wait_until("the slope", |screen| {
            height(screen).is_some_and(|metres| (metres - 1000.0).abs() < 10.0)
        });
        session.send("m\r/48.5,11.25\r\r");
        session.wait_for_all(&[" ruler ─", "11.09 km  ↑0 m ↓"]);
    }
}

#[test]
fn a_source_without_heights_is_refused() {
    let home = Home::new();
    write_folder(&home, around([48.5, 11.5], 10, 2), "png", |_| flat([240, 230, 200]));
    let outcome = home.run("render --source builtin --terrain tiles --zoom 10 48.5,11.5");
    assert!(outcome.stderr.contains("neither Terrarium nor Terrain-RGB"), "{}", outcome.stderr);
    home.write("a.csv", "lat,lon\n1,2\n");
    home.run("render --terrain a.csv").assert_refused("no heights");
    assert!(home.run("info mapterhorn").ok().contains("© Mapterhorn"));
}
