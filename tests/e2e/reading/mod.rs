//! Reading files that are easy to misread. Each must be read correctly, or be refused with a
//! message that names its format or its problem.
//!
//! Most tests look at the result through `mapglass info --json`, which [`Info`] wraps.

mod anywhere;
mod awkward;
mod cells;
mod downloads;
mod drawing;
mod folders;
mod formats;
pub mod gdal;
mod geometry;
mod gis;
mod override_crs;
mod own_crs;
mod parquet;
mod placement;
mod records;
mod sidecars;
mod stated_crs;
mod tables;

use std::sync::LazyLock;

use serde_json::Value;

use crate::support::command::Home;

/// The path of a fixture in `tests/data/files`.
pub fn fixture(name: &str) -> String {
    format!("{}/tests/data/files/{name}", env!("CARGO_MANIFEST_DIR"))
}

/// The fixture `fields.gpkg` with its rows repeated, so that it takes several range requests.
static LARGE_GEOPACKAGE: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let home = Home::new();
    let path = home.write("a.gpkg", std::fs::read(fixture("fields.gpkg")).unwrap());
    let doubling = "INSERT INTO fields (geom) SELECT geom FROM fields;".repeat(9);
    // The trigger calls functions that only GDAL has.
    let sql = format!("DROP TRIGGER rtree_fields_geom_insert; {doubling}");
    rusqlite::Connection::open(&path).unwrap().execute_batch(&sql).unwrap();
    std::fs::read(path).unwrap()
});

/// What `info --json` says of one file.
pub struct Info(pub Value);

impl Info {
    /// Runs `info --json` on a file, and expects it to succeed.
    #[track_caller]
    pub fn of(home: &Home, file: &str, options: &[&str]) -> Self {
        Self(home.run_words(&[&["info", "--json", file], options].concat()).json())
    }

    /// Describes a fixture of `tests/data/files`.
    #[track_caller]
    fn from_fixture(name: &str) -> Self {
        Self::of(&Home::new(), &fixture(name), &[])
    }

    /// Writes `text` to a file with this name, and describes that.
    #[track_caller]
    fn from_text(name: &str, text: &str) -> Self {
        let home = Home::new();
        Self::of(&home, &home.write(name, text), &[])
    }

    /// The file's first layer.
    pub fn layer(&self) -> &Value {
        &self.0["layers"][0]
    }

    /// The numbers of features and of vertices.
    fn counts(&self) -> [u64; 2] {
        ["features", "vertices"].map(|key| self.layer()[key].as_u64().unwrap())
    }

    /// All warnings about the file, one on each line.
    fn notes(&self) -> String {
        let notes = self.0["notes"].as_array().unwrap().iter();
        notes.map(|note| note.as_str().unwrap()).collect::<Vec<_>>().join("\n")
    }

    /// Asserts the layer's west, south, east and north edges, in degrees.
    #[track_caller]
    pub fn assert_bounds(&self, expected: [f64; 4], tolerance: f64) {
        let bounds = self.layer()["bounds"].as_array().unwrap().iter();
        let is_near = |(actual, wanted): (&Value, f64)| {
            (actual.as_f64().unwrap() - wanted).abs() <= tolerance
        };
        assert!(bounds.zip(expected).all(is_near), "{expected:?} is not in {}", self.0);
    }

    /// The layer's bounds in its own CRS.
    fn native_bounds(&self) -> Option<[f64; 4]> {
        serde_json::from_value(self.layer().get("native_bounds").unwrap().clone()).unwrap()
    }

    /// Asserts that every feature of the layer is at this one position.
    #[track_caller]
    fn assert_only_at(&self, [lat, lon]: [f64; 2]) {
        self.assert_bounds([lon, lat, lon, lat], 1e-4);
    }
}
