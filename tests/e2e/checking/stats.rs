//! `info --stats` and `--where`. The expected figures are those of pandas and NumPy.

use serde_json::json;

use super::layer_of;
use crate::support::assert_near;
use crate::support::command::Home;
use crate::support::tiff::geotiff;

const STOPS: &str = "\
lat,lon,serial,load,kind,open,since
50,10,9007199254740993,1.5,bus,true,2024-05-01
51,11,9007199254740995,,tram,false,2019-01-31
52,12,9007199254740997,4,bus,true,
53,13,9007199254740999,-2.25,,true,2021-12-24
";

#[test]
fn each_type_of_field_gets_its_summary() {
    let home = Home::new();
    home.write("stops.csv", STOPS);
    let layer = layer_of(&home, &["--stats", "stops.csv"]);
    let [_, _, serial, load, kind, open, since] = &layer["stats"].as_array().unwrap()[..] else {
        panic!("{layer}");
    };
    assert_eq!(serial["min"], 9_007_199_254_740_993_u64);
    assert_eq!(serial["max"], 9_007_199_254_740_999_u64);
    assert_near(serial["stddev"].as_f64().unwrap(), 2.581_988_897_471_611, 1e-14);
    assert_eq!(json!([load["count"], load["missing"], load["min"]]), json!([3, 1, -2.25]));
    assert_near(load["mean"].as_f64().unwrap(), 1.083_333_333_333_333_3, 1e-15);
    assert_near(load["stddev"].as_f64().unwrap(), 3.145_764_348_029_479, 1e-14);
    assert_eq!(json!([kind["distinct"], kind["missing"], kind["mean"]]), json!([2, 1, null]));
    assert_eq!(kind["commonest"][0], json!({ "value": "bus", "count": 2, "exact": true }));
    assert_eq!(open["commonest"][1], json!({ "value": false, "count": 1, "exact": true }));
    assert_eq!(json!([since["min"], since["max"]]), json!(["2019-01-31", "2024-05-01"]));
}

#[test]
fn a_filter_limits_the_count_the_bounds_and_the_statistics() {
    let home = Home::new();
    home.write("stops.csv", STOPS);
    let layer = layer_of(&home, &["--stats", "--where", "kind = 'bus'", "stops.csv"]);
    assert_eq!(layer["features"], 2);
    assert_eq!(layer["bounds"], json!([10.0, 50.0, 12.0, 52.0]));
    assert_eq!(layer["stats"][3]["mean"], 2.75);
    let nothing = layer_of(&home, &["--stats", "--check", "--where", "load > 9", "stops.csv"]);
    assert_eq!(json!([nothing["features"], nothing["bounds"]]), json!([0, null]));
    home.run("info stops.csv --where weight>1").assert_refused("no field is called weight");
}

#[test]
fn a_raster_gets_a_summary_of_each_band() {
    let home = Home::new();
    home.write("a.tif", geotiff([300, 20], Some([10.0, 50.0]), 0.01, |x, y| x as i16 - y as i16));
    let band = &layer_of(&home, &["--stats", "a.tif"])["stats"][0];
    let figures = json!([band["name"], band["count"], band["min"], band["max"], band["mean"]]);
    assert_eq!(figures, json!(["band 1", 6000, -19, 299, 140.0]));
}
