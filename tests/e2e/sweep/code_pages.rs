//! Reads a Shapefile for each way in which a `.dbf` file can state its encoding. `code_pages.py`
//! writes the files, and says what text GDAL or Python's codecs find in them.

use mapglass::SourceOptions;
use mapglass::layers::Layer;
use serde::Deserialize;

use super::drivers::{GDAL_PYTHON, run_script};
use crate::support::command::Home;

#[derive(Deserialize)]
struct Case {
    file: String,
    text: String,
}

#[test]
#[ignore = "needs GDAL"]
fn every_stated_code_page_is_read_without_a_guess() {
    let home = Home::new();
    let cases: Vec<Case> = run_script(GDAL_PYTHON, "code_pages.py", &home);
    assert!(cases.len() > 200);
    let mut failures = Vec::new();
    for Case { file, text } in cases {
        let layer = Layer::open(&home.path(&file), &SourceOptions::default()).unwrap().remove(0);
        let name = layer.feature_set().unwrap().iter().next().unwrap().name().to_owned();
        let wrong: Vec<_> =
            name.chars().zip(text.chars()).filter(|(a, b)| a != b).take(4).collect();
        if name != text || !layer.notes().is_empty() {
            failures.push(format!("{file}: {wrong:?} {:?}", layer.notes()));
        }
    }
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
}
