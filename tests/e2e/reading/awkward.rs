//! Binary files that each hold one thing which a reader may lose. They are in `files/awkward`.

use serde_json::{Value, json};

use super::{Info, fixture};
use crate::support::assert_has;
use crate::support::command::Home;

fn path(name: &str) -> String {
    fixture(&format!("awkward/{name}"))
}

fn info(name: &str, options: &[&str]) -> Info {
    Info::of(&Home::new(), &path(name), options)
}

/// The features that `inspect --json` finds within `metres` of a place.
fn features_near(place: &str, metres: &str, file: &str) -> Value {
    let words = ["inspect", "--json", "--within", metres, place, file];
    Home::new().run_words(&words).json()["layers"][0]["features"].take()
}

fn features_at(place: &str, name: &str) -> Value {
    features_near(place, "10", &path(name))
}

#[test]
fn a_declared_number_stays_one_however_large_it_is() {
    assert_eq!(info("types.fgb", &[]).layer()["fields"][1], json!({"name": "v", "type": "number"}));
    assert_eq!(info("types.fgb", &["--where", "v < -1e38"]).counts()[0], 1);
}

#[test]
fn a_named_primary_key_is_a_field_and_the_id() {
    let found = &features_at("id:205", "primary-key.gpkg.gz")[0];
    assert_eq!((&found["id"], &found["name"]), (&json!("205"), &json!("b")));
    assert_eq!(found["properties"]["parcel_id"], 205);
}

#[test]
fn a_key_called_fid_is_only_the_id() {
    let found = &features_near("id:2", "10", &fixture("fields.gpkg"))[0];
    assert_eq!((&found["id"], &found["name"]), (&json!("2"), &json!("North")));
    assert_eq!(found["properties"].get("fid"), None);
}

#[test]
fn spherical_edges_cross_the_pacific() {
    // This is the middle of the great circle, according to PROJ.
    assert_eq!(
        features_near("48.43083,-172.1923", "100", &path("spherical.parquet"))[0]["id"],
        "0"
    );
    // A straight line in degrees would pass through this place in Iran.
    assert_eq!(features_near("36.2,52", "100000", &path("spherical.parquet")), json!([]));
}

#[test]
fn overture_places_go_by_their_primary_names() {
    let home = Home::new();
    let file = path("overture.parquet");
    assert_has(&home.run_words(&["locate", "Mill Cafe", "--in", &file]).ok(), "52.1");
    assert_eq!(features_at("52.1,5.4", "overture.parquet")[0]["name"], "Mill Cafe");
}

#[test]
fn parquet_may_be_compressed_with_lz4() {
    info("lz4.parquet", &[]).assert_only_at([48.1, 11.5]);
}

#[test]
fn a_dbf_is_read_in_its_code_page_and_a_guess_gets_a_note() {
    assert_eq!(features_at("52.5,13.4", "dos-850.shp")[0]["name"], "Größe");
    assert_eq!(info("dos-850.shp", &[]).notes(), "");
    assert_eq!(features_at("52.5,13.4", "undeclared-gbk.shp")[0]["name"], "测量点");
    assert_has(&info("undeclared-gbk.shp", &[]).notes(), "was taken to be GBK");
}

#[test]
fn a_shape_that_has_grown_is_found_through_the_shx() {
    let grown = info("grown_norepack.shp", &[]);
    assert_eq!((grown.counts(), grown.notes()), ([3, 10], String::new()));
    grown.assert_bounds([11.0, 48.0, 13.1, 49.1], 1e-9);
}

#[test]
fn a_shapefile_that_is_cut_between_records_says_how_many_are_missing() {
    let cut = info("cut.shp", &[]);
    assert_eq!(cut.counts()[0], 40);
    assert_has(&cut.notes(), "cut short: 60 of 100 features are missing");
}

#[test]
fn a_hole_stays_one_if_both_rings_run_the_wrong_way() {
    assert_eq!(features_at("51,11", "reversed-rings.shp"), json!([]));
    assert_eq!(features_at("50.1,10.1", "reversed-rings.shp")[0]["id"], "0");
}

#[test]
fn a_box_finds_longitudes_that_count_to_360() {
    info("l360.fgb", &["--bbox", "-161,47,-159,49"]).assert_only_at([48.0, -160.0]);
}
