//! Files in unusual coordinate systems land where GDAL 3.6 puts them.

use super::{Info, fixture};
use crate::support::assert_has;
use crate::support::command::Home;

fn described(name: &str) -> Info {
    Info::from_fixture(&format!("crs/{name}"))
}

#[test]
fn axes_units_methods_and_esri_names_are_obeyed_without_a_remark() {
    for (name, code, position) in [
        ("lo29.shp", "EPSG:2053", [-25.75, 28.2]),
        ("krovak-5513.shp", "EPSG:5513", [49.201998, 16.609095]),
        ("grads.gpkg.gz", "EPSG:4807", [48.85, 2.35]),
        ("israel.shp", "EPSG:2039", [32.08, 34.78]),
        ("belgium.shp", "EPSG:31370", [50.85, 4.35]),
        ("hong-kong.shp", "EPSG:2326", [22.3, 114.17]),
        ("miller.gpkg.gz", "ESRI:54003", [52.5, 13.4]),
        ("nzmg.shp", "EPSG:27200", [-36.868080, 174.767784]),
    ] {
        let info = described(name);
        let [lat, lon] = position;
        info.assert_bounds([lon, lat, lon, lat], 2e-5);
        assert_eq!(info.layer()["crs"], code);
        assert_eq!(info.notes(), "", "{name}");
    }
    described("eqdc.fgb").assert_only_at([45.0, 20.0]);
}

#[test]
fn a_geotiff_key_overrules_the_code_beside_it() {
    for (name, [lat, lon]) in
        [("unit-key-feet.tif", [39.6464, -105.1365]), ("lo19.tif", [-33.9712, 18.4655])]
    {
        let info = described(name);
        let [west, south, east, north]: [f64; 4] =
            serde_json::from_value(info.layer()["bounds"].clone()).unwrap();
        let miss = ((south + north) / 2.0 - lat).hypot((west + east) / 2.0 - lon);
        assert!(miss < 2e-4, "{}", info.0);
        assert_eq!(info.notes(), "", "{name}");
    }
}

#[test]
fn a_parameter_that_is_obeyed_gets_no_note() {
    assert_eq!(described("goes.tif").notes(), "");
}

#[test]
fn another_planet_is_refused() {
    Home::new().run_words(&["info", &fixture("crs/mars.tif")]).assert_refused("another planet");
}

#[test]
fn info_names_the_crs_with_its_unit_axes_and_accuracy() {
    let layer = described("belgium.shp").layer().clone();
    assert_eq!(layer["crs_name"], "BD72 / Belgian Lambert 72");
    assert_eq!(layer["crs_accuracy_m"], 1.0);
    let text = Home::new().run_words(&["info", &fixture("crs/lo29.shp")]).ok();
    assert_has(&text, "Hartebeesthoek94 / Lo29");
    assert_has(&text, "m; x west, y south");
}

#[test]
fn a_map_in_a_turned_system_has_north_up_and_the_official_coordinates() {
    let home = Home::new();
    // The x and y are from cs2cs. The last two numbers say how they change toward the north-east.
    for (code, place, [x, y], signs) in [
        (2053, "-25.75,28.2", [80_264.57, 2_849_381.51], [-1.0, -1.0]),
        (5513, "49.201998,16.609095", [1_160_000.0, 598_000.0], [-1.0, -1.0]),
    ] {
        let world_at = |pixel: &str| {
            let options = format!("--center {place} --view 200x200 --crs EPSG:{code} --json");
            let json = home.run(&format!("transform {pixel} --from view {options}")).json();
            ["/world/x", "/world/y", "/geodetic/lat", "/geodetic/lon"]
                .map(|path| json.pointer(path).unwrap().as_f64().unwrap())
        };
        let middle = world_at("100,100");
        let up_right = world_at("150,50");
        assert!((middle[0] - x).hypot(middle[1] - y) < 0.3, "{code}: {middle:?}");
        let changes = [0, 1, 2, 3].map(|index| (up_right[index] - middle[index]).signum());
        assert_eq!(changes, [signs[0], signs[1], 1.0, 1.0], "{code}");
    }
}

#[test]
fn data_far_outside_the_area_of_its_crs_gets_a_warning() {
    let home = Home::new();
    // This is Kraków in EPSG:2178 with the northing first, as Polish surveyors write it.
    home.write("t.csv", "x,y\n5547631.97,7424103.73\n");
    for command in [
        "render t.csv --from EPSG:2178",
        "convert t.csv --from EPSG:2178 --add decimal",
        "locate --crs EPSG:2178 5547631.97,7424103.73",
    ] {
        assert_has(&home.run(command).stderr, "far outside the area of EPSG:2178");
    }
    assert_eq!(home.run("locate --crs EPSG:2178 7424103.73,5547631.97").stderr, "");
}

#[test]
fn a_crs_that_is_given_by_its_name_gets_a_suggestion() {
    Home::new().run("locate --crs robinson Paris").assert_refused("did you mean ESRI:54030");
}
