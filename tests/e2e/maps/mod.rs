//! A style for each layer, the style panel, and map files.

mod classes;
mod files;
mod layer_styles;
mod panel;
mod same_picture;
mod strangers;

use serde_json::json;

use crate::support::command::Home;
use crate::support::picture::{painted, screen_of};
use crate::support::tiff::geotiff;
use crate::support::tiles::{self, around, write_folder};

const SIZE: [u16; 2] = [70, 22];

/// All of this lies between 10° and 11° east, and 49° and 50° north.
fn home_with_data() -> Home {
    let home = Home::new().with("MAPGLASS_SOURCE", "builtin");
    let town = |n: u32| {
        let pop = if n == 7 { String::new() } else { (n * n * 37 + 5).to_string() };
        let kind = ["mill", "farm", "mine"][n as usize % 3];
        format!(
            "T{n},{},{},{pop},{kind}\n",
            49.1 + f64::from(n * 7 % 20) / 25.0,
            10.1 + f64::from(n) / 25.0
        )
    };
    home.write(
        "data/towns.csv",
        format!("name,lat,lon,pop,kind\n{}", (0..20).map(town).collect::<String>()),
    );
    let district = |n: u32| {
        let [west, south] = [10.0 + f64::from(n % 3) / 3.0, 49.0 + f64::from(n / 3) / 3.0];
        let [east, north] = [west + 0.3, south + 0.3];
        let ring = [[west, south], [east, south], [east, north], [west, north], [west, south]];
        json!({"type": "Feature", "properties": {"pop": n * 10, "code": format!("D{n}")},
               "geometry": {"type": "Polygon", "coordinates": [ring]}})
    };
    let districts: Vec<_> = (0..9).map(district).collect();
    home.write(
        "data/districts.geojson",
        json!({"type": "FeatureCollection", "features": districts}).to_string(),
    );
    home.write("data/grid.csv", "name,x,y\nMast,600000,5480000\nWell,620000,5500000\n");
    home.write(
        "data/dem.tif",
        geotiff([100, 100], Some([10.0, 50.0]), 0.01, |x, y| (x * 9 + y * y / 8) as i16),
    );
    home.write(
        "data/old/dem.tif",
        geotiff([50, 50], Some([10.0, 50.0]), 0.02, |x, _| x as i16 * 5),
    );
    let line = |name: &str, lat: f64| {
        let arcs = json!([[10.1, lat], [10.9, lat + 0.2]]);
        (
            json!({"type": "LineString", "arcs": [usize::from(name == "rivers")], "properties": {"n": 1}}),
            arcs,
        )
    };
    let [roads, rivers] = [line("roads", 49.3), line("rivers", 49.6)];
    let objects = json!({"roads": roads.0, "rivers": rivers.0});
    home.write(
        "data/lines.topojson",
        json!({"type": "Topology", "objects": objects, "arcs": [roads.1, rivers.1]}).to_string(),
    );
    write_folder(&home, (5..=8).flat_map(|z| around([49.5, 10.5], z, 2)), "png", tiles::patterned);
    home
}

/// Renders a map of [`SIZE`], which must succeed.
#[track_caller]
fn render(home: &Home, arguments: &str) -> String {
    home.run(&format!("render --size {}x{} {arguments}", SIZE[0], SIZE[1])).ok()
}

fn picture(home: &Home, arguments: &str) -> image::RgbImage {
    painted(&screen_of(&render(home, arguments), SIZE), [0, 0, SIZE[0], SIZE[1]])
}

fn read(home: &Home, name: &str) -> String {
    std::fs::read_to_string(home.path(name)).unwrap()
}
