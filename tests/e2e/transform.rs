//! `mapglass transform`, which converts a point between document, view, world and geodetic
//! coordinates. The expected values were computed with PROJ.

use crate::support::command::Home;
use crate::support::{assert_has, assert_near};

/// A view of 500×500 pixels at (100, 100) in the document, centred near the Colorado State Capitol
/// in Denver. The centre is in world pixels of zoom 16.
const CAPITOL: &str = "--center-world 3495974,6367308 --view 500x500 --origin 100,100";

#[test]
fn the_capitol_case_as_json() {
    let json = Home::new()
        .run(&format!("transform 100,100 --from document {CAPITOL} --zoom 16 --json"))
        .json();
    for (path, expected, tolerance) in [
        ("/geodetic/lat", 39.743857246, 1e-8),
        ("/geodetic/lon", -104.989900589, 1e-8),
        ("/world/x", 3495724.0, 0.0),
        ("/world/y", 6367058.0, 0.0),
        ("/view/x", 0.0, 0.0),
        ("/document/y", 100.0, 0.0),
        ("/center/lat", 39.739732366, 1e-8),
        ("/center/lon", -104.984536171, 1e-8),
        ("/pane/x", 100.0, 0.0),
        ("/pane/height", 500.0, 0.0),
        ("/zoom", 16.0, 0.0),
        ("/scale", 5206.6, 0.05),
        ("/bearing", 0.0, 0.0),
        ("/unit_size_cm", 183.68, 0.005),
        ("/scale_factor", 1.0, 0.0),
    ] {
        assert_near(
            json.pointer(path).and_then(|value| value.as_f64()).expect(path),
            expected,
            tolerance,
        );
    }
    assert_eq!(json["crs"], "web");
}

#[test]
fn the_table_walks_the_chain_in_the_direction_asked() {
    let table = Home::new()
        .run(&format!("transform 39.739,-104.985 --from geodetic {CAPITOL} --zoom 16"))
        .ok();
    assert!(table.starts_with("geodetic"), "{table}");
    assert_has(&table, "3495952.384, 6367352.386");
    assert_has(&table, "328.384, 394.386");
}

#[test]
fn world_pixels_with_a_scale_belong_to_that_scales_zoom() {
    let json =
        Home::new().run(&format!("transform 0,0 --from view {CAPITOL} --scale 5000 --json")).json();
    assert_near(json["center"]["lat"].as_f64().unwrap(), 39.739732366, 1e-8);
    assert_near(json["scale_factor"].as_f64().unwrap(), 5000.0 / 5206.6, 1e-4);
}

#[test]
fn a_leading_minus_is_a_number() {
    let json = Home::new()
        .run("transform -5,-.5 --from view --center -33.86,151.21 --view 9x9 --bearing -90 --json")
        .json();
    assert_eq!(
        [&json["view"]["y"], &json["center"]["lat"], &json["bearing"]],
        [-0.5, -33.86, 270.0]
    );
}
