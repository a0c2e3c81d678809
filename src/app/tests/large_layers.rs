//! The table, the inspector and the search on a layer that is read from a source.

use std::sync::Arc;

use crossterm::event::KeyCode;

use super::Driver;
use super::held_source::{COLUMNS, COUNT, Huts, height_of, position_of};
use crate::app::{App, Grid, Panel, Part};
use crate::coords::Camera;
use crate::features::source::Columns;
use crate::style::StyleOption;
use crate::widget::MapState;

const MIDDLE: u64 = 50 * COLUMNS + 60;
/// The zooms at which all huts are in view, and a few dozen.
const FAR: f64 = 5.0;
const CLOSE: f64 = 12.0;

fn explore(zoom: f64, filter: Option<&str>) -> (Driver, Arc<Huts>) {
    let huts = Arc::<Huts>::default();
    let mut layer = huts.layer();
    layer.set_style_option(StyleOption::Where, filter).unwrap();
    let mut map = MapState::new(Camera::new(position_of(MIDDLE), zoom).unwrap());
    map.layers_mut().push(layer);
    huts.take_scans();
    (Driver::with_map(map), huts)
}

fn grid(app: &App) -> &Grid {
    app.table().grid().unwrap()
}

fn part(app: &App) -> Option<Part> {
    let listing = grid(app).listing.as_ref()?;
    listing.rows_read().is_none().then(|| listing.part())
}

fn cells(app: &App, column: usize) -> Vec<String> {
    let grid = grid(app);
    let set = grid.listing.as_ref().unwrap().set();
    grid.rows.iter().map(|&index| grid.columns[column].0.value(set, index).to_string()).collect()
}

#[test]
fn the_table_lists_the_view_with_all_columns_and_keeps_its_cursor() {
    let (mut driver, _) = explore(CLOSE, None);
    driver.type_keys("v");
    driver.wait_until(|app| part(app) == Some(Part::All));
    let is_in_view = |&row: &u64| driver.app.map().cell_of(position_of(row)).is_some();
    let notes: Vec<_> = (0..COUNT).filter(is_in_view).map(|row| format!("note {row}")).collect();
    assert!(notes.len() > 20);
    assert_eq!(cells(&driver.app, 2), notes);

    for _ in 0..3 {
        driver.press(KeyCode::Down);
    }
    driver.type_keys("V");
    driver.wait_until(|app| part(app) == Some(Part::First(Some(COUNT))));
    assert_eq!(cells(&driver.app, 2)[grid(&driver.app).row.unwrap()], notes[2]);
}

#[test]
fn sorting_lists_nothing_until_it_has_the_top_rows_of_the_whole_source() {
    let (mut driver, huts) = explore(FAR, None);
    driver.type_keys("v");
    driver.wait_until(|app| part(app) == Some(Part::First(None)));
    huts.hold(true);
    driver.press(KeyCode::Right);
    driver.type_keys("ss");
    assert!(grid(&driver.app).rows.is_empty());
    huts.hold(false);
    driver.wait_until(|app| part(app) == Some(Part::Top(COUNT)));
    let highest: Vec<_> = (0..COUNT).rev().take(500).map(|height| height.to_string()).collect();
    assert_eq!(cells(&driver.app, 1), highest);
    let top_row = (0..COUNT).max_by_key(|&row| height_of(row)).unwrap();
    assert_eq!(cells(&driver.app, 2)[0], format!("note {top_row}"));
}

#[test]
fn saving_writes_the_rows_that_are_not_listed_too() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("rows.csv");
    let (mut driver, _) = explore(FAR, Some("height >= 1000"));
    driver.type_keys("v");
    driver.wait_until(|app| part(app) == Some(Part::First(None)));
    driver.type_keys(&format!("S{}\n", path.display()));
    driver.wait_until(|app| app.panels().notice().unwrap().contains("saved 11,000 rows"));
    let text = std::fs::read_to_string(path).unwrap();
    assert_eq!(text.lines().count(), 11_001);
    assert!(text.starts_with("name,height,note,lat,lon"), "{}", &text[..100]);
    assert_eq!(text.lines().last(), Some("hut 11999,4081,note 11999,40.99,11.19"));
}

/// The name, the source and the attributes of the first thing that the inspector describes.
fn inspected(app: &App) -> String {
    let Some(Panel::Inspector(found, _)) = app.panels().open() else { return String::new() };
    let attributes = found[0].attributes.iter().map(|(key, value)| format!(", {key}={value}"));
    format!("{} ({}){}", found[0].name, found[0].source, attributes.collect::<String>())
}

fn described(row: u64) -> String {
    format!("hut {row} (huts), height={}, note=note {row}, id={row}", height_of(row))
}

#[test]
fn the_inspector_opens_at_once_and_then_shows_what_the_source_has_there() {
    let (mut driver, huts) = explore(CLOSE, None);
    huts.hold(true);
    driver.type_keys("i");
    assert_eq!(inspected(&driver.app), "huts (reading…)");
    huts.hold(false);
    driver.wait_until(|app| inspected(app) == described(MIDDLE));
}

#[test]
fn a_late_answer_does_not_reopen_the_inspector() {
    let (mut driver, huts) = explore(CLOSE, None);
    huts.hold(true);
    driver.type_keys("i");
    huts.wait_for_running(1);
    driver.type_keys("\x1b");
    huts.hold(false);
    huts.wait_for_running(0);
    driver.app.update(crate::app::Action::PollBackground);
    assert!(driver.app.panels().open().is_none());
}

#[test]
fn stepping_follows_the_filter_loses_no_key_and_wraps_round() {
    let (mut driver, huts) = explore(CLOSE, Some("height < 5"));
    let passing: Vec<_> = (0..COUNT).filter(|&row| height_of(row) < 5).collect();
    huts.hold(true);
    driver.type_keys("...");
    huts.hold(false);
    driver.wait_until(|app| inspected(app) == described(passing[2]));
    driver.type_keys(",,,");
    driver.wait_until(|app| inspected(app) == described(passing[4]));
}

fn message(app: &App) -> &str {
    &app.panels().menu().unwrap().choices.message
}

/// The labels of the first rows, once the whole source has been searched for the text.
fn search(driver: &mut Driver, text: &str, count: usize) -> Vec<String> {
    driver.type_keys(&format!("/{text}"));
    driver.wait_until(|app| message(app).contains("Searched all of huts."));
    let rows = &driver.app.panels().menu().unwrap().choices.rows;
    rows.iter().take(count).map(|row| row.label.clone()).collect()
}

#[test]
fn a_search_reads_only_names_and_finds_what_is_far_from_the_view() {
    let (mut driver, huts) = explore(CLOSE, None);
    assert_eq!(search(&mut driver, "hut 11999", 1), ["hut 11999"]);
    let names = Columns::Named(vec!["name".into()]);
    assert!(huts.take_scans().iter().all(|(query, _)| query.columns == names));
    driver.type_keys("\n");
    assert_eq!(driver.app.map().mark, Some(position_of(11_999)));
}

#[test]
fn a_search_is_given_up_at_the_next_key() {
    let (mut driver, huts) = explore(FAR, None);
    huts.hold(true);
    driver.type_keys("/h");
    assert!(message(&driver.app).starts_with("Searching huts…"));
    huts.wait_for_running(1);
    driver.press(KeyCode::Backspace);
    huts.hold(false);
    huts.wait_for_running(0);
    let batches: Vec<_> = huts.take_scans().iter().map(|(_, batches)| *batches).collect();
    assert_eq!(batches, [1]);
}

#[test]
fn a_search_obeys_the_filter() {
    let (mut driver, _) = explore(CLOSE, Some("note = 'note 772'"));
    let labels = search(&mut driver, "hut 77", 2);
    assert_eq!(
        labels.iter().filter(|label| label.starts_with("hut")).collect::<Vec<_>>(),
        ["hut 772"]
    );
}

#[test]
fn a_search_near_a_feature_finds_the_nearest_of_all_matches() {
    let (mut driver, _) = explore(CLOSE, None);
    assert_eq!(search(&mut driver, "hut near hut 11999", 2), ["hut 11999", "hut 11998"]);
}

#[test]
fn a_row_number_serves_as_an_id() {
    let (mut driver, _) = explore(CLOSE, None);
    assert_eq!(search(&mut driver, "id:42", 2), ["hut 42"]);
    driver.type_keys("\x1b");
    assert!(search(&mut driver, "id:12000", 1).is_empty());
    assert!(message(&driver.app).contains("No feature"));
}
