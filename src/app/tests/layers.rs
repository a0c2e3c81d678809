//! The layer list: reordering, hiding, removing and adding layers.

use crossterm::event::KeyCode;

use super::{Driver, layer};
use crate::app::{App, Panel};
use crate::layers::Layer;
use crate::testing::assert_near;
use crate::widget::MapState;

const WORLD: &str = "built-in world";

/// An explorer with the layers `a`, `b` and `c`. The layer list is open on `c`, the topmost.
fn three_layers() -> Driver {
    let mut map = MapState::new(Default::default());
    for name in ["a", "b", "c"] {
        map.layers_mut().push(layer(name));
    }
    let mut driver = Driver::with_map(map);
    driver.type_keys("o");
    driver
}

/// The layers in the order of the list, top first.
fn layers(app: &App) -> Vec<&Layer> {
    app.map().layers().iter().rev().map(|(_, layer)| layer).collect()
}

fn names(app: &App) -> Vec<&str> {
    layers(app).into_iter().map(Layer::name).collect()
}

fn pending(app: &App) -> Vec<&str> {
    app.layers().openings.pending().map(|job| job.spec.as_str()).collect()
}

fn typed(app: &App) -> &str {
    app.panels().menu().unwrap().input.value()
}

#[test]
fn the_selection_follows_a_moved_layer_which_stops_above_the_world() {
    let mut driver = three_layers();
    driver.type_keys("JJJ");
    assert_eq!(names(&driver.app), ["b", "a", "c", WORLD]);
    assert_eq!(
        driver.app.panels().notice(),
        Some("The built-in world always stays at the bottom.")
    );
    driver.type_keys("K");
    assert_eq!(names(&driver.app), ["b", "c", "a", WORLD]);
}

#[test]
fn only_the_selected_layer_is_hidden_and_faded() {
    let mut driver = three_layers();
    driver.type_keys("j hhhhlj");
    driver.type_keys(&"h".repeat(20));
    let looks: Vec<_> =
        layers(&driver.app).iter().map(|layer| (layer.is_visible(), layer.opacity())).collect();
    assert_eq!(looks, [(true, 1.0), (false, 0.7), (true, 0.1), (true, 1.0)]);
}

#[test]
fn a_removed_layer_comes_back_in_its_place_and_the_world_stays() {
    let mut driver = three_layers();
    driver.type_keys("jx");
    assert_eq!(names(&driver.app), ["c", "a", WORLD]);
    driver.type_keys("jxu");
    assert_eq!(names(&driver.app), ["c", "b", "a", WORLD]);
}

#[test]
fn zooming_to_a_layer_shows_it_and_can_be_taken_back() {
    let mut driver = three_layers();
    let start = driver.app.map().camera().clone();
    driver.type_keys(" \n");
    assert!(layers(&driver.app)[0].is_visible() && driver.app.panels().open().is_none());
    assert_near(driver.app.map().camera().center().lat(), 46.4, 1e-6);
    driver.type_keys("<");
    assert_eq!(*driver.app.map().camera(), start);
}

#[test]
fn an_added_layer_goes_under_the_ruler_and_is_selected() {
    let mut driver = three_layers();
    driver.type_keys("\x1bm\noaZ9\n");
    assert_eq!(pending(&driver.app), ["Z9"]);
    driver.wait_until(|app| pending(app).is_empty());
    assert_eq!(names(&driver.app), ["ruler", "Z9", "c", "b", "a", WORLD]);
    assert_eq!(driver.app.layers().selected_row(driver.app.map().layers()), 1);
    assert!(matches!(driver.app.panels().open(), Some(Panel::Layers)));
}

#[test]
fn a_path_that_fails_to_open_is_reported_and_kept_for_correction() {
    let mut driver = three_layers();
    driver.type_keys("amissing\n");
    driver.wait_until(|app| pending(app).is_empty());
    assert_eq!(driver.app.panels().notice(), Some("missing: no such file"));
    driver.type_keys("a");
    assert_eq!(typed(&driver.app), "missing");
}

#[test]
fn tab_completes_folders_and_files() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("summer hikes")).unwrap();
    for name in ["day 1.gpx", "day 2.gpx"] {
        std::fs::write(folder.path().join("summer hikes").join(name), "").unwrap();
    }
    let mut driver = three_layers();
    let root = folder.path().display();
    driver.type_keys(&format!("a{root}/s\t"));
    driver.wait_until(|app| typed(app).ends_with("summer hikes/"));
    driver.type_keys("\t");
    driver.wait_until(|app| typed(app).ends_with("summer hikes/day "));
    driver.wait_until(|app| app.panels().menu().is_some_and(|menu| menu.choices.rows.len() == 2));
    driver.press(KeyCode::Down);
    driver.type_keys("\t");
    assert_eq!(typed(&driver.app), format!("{root}/summer hikes/day 2.gpx"));
}
