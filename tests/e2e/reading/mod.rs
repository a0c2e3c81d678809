//! Files that are easy to misread: each is read right, or refused by name.

mod drawing;
mod formats;
pub mod gdal;
mod gis;
mod parquet;
mod tables;

use serde_json::Value;

use crate::support::command::Home;

/// A file of `tests/data/files`.
pub fn case(name: &str) -> String {
    format!("{}/tests/data/files/{name}", env!("CARGO_MANIFEST_DIR"))
}

/// What `info --json` says of one file.
pub struct Info(pub Value);

impl Info {
    #[track_caller]
    pub fn of(home: &Home, file: &str, options: &[&str]) -> Self {
        Self(home.run_words(&[&["info", "--json", file], options].concat()).json())
    }

    #[track_caller]
    fn of_case(name: &str) -> Self {
        Self::of(&Home::new(), &case(name), &[])
    }

    #[track_caller]
    fn of_text(name: &str, text: &str) -> Self {
        let home = Home::new();
        Self::of(&home, &home.write(name, text), &[])
    }

    pub fn layer(&self) -> &Value {
        &self.0["layers"][0]
    }

    /// Features and vertices.
    fn counts(&self) -> [u64; 2] {
        ["features", "vertices"].map(|key| self.layer()[key].as_u64().unwrap())
    }

    fn notes(&self) -> String {
        let notes = self.0["notes"].as_array().unwrap().iter();
        notes.map(|note| note.as_str().unwrap()).collect::<Vec<_>>().join("\n")
    }

    /// West, south, east and north.
    #[track_caller]
    pub fn assert_bounds(&self, expected: [f64; 4], tolerance: f64) {
        let bounds = self.layer()["bounds"].as_array().unwrap().iter();
        let is_near =
            |(own, other): (&Value, f64)| (own.as_f64().unwrap() - other).abs() <= tolerance;
        assert!(bounds.zip(expected).all(is_near), "{expected:?} is not in {}", self.0);
    }

    #[track_caller]
    fn assert_only_at(&self, [lat, lon]: [f64; 2]) {
        self.assert_bounds([lon, lat, lon, lat], 1e-4);
    }
}
