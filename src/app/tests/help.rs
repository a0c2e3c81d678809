//! How a newcomer finds their way: the help, the `:` list, and keys that do nothing.

use crossterm::event::KeyCode;

use super::Driver;
use crate::app::{KEY_TABLE, Panel, Prompt, Row};

fn driver() -> Driver {
    Driver::at(48.0, 10.0, 5.0)
}

/// Each line of the open help as "term: text".
fn help_lines(driver: &Driver) -> Vec<String> {
    let line = |row| match row {
        Row::Definition { term, text, .. } => Some(format!("{term}: {text}")),
        _ => None,
    };
    driver.app.page().unwrap().rows.into_iter().filter_map(line).collect()
}

fn selected_row(driver: &Driver) -> (usize, String) {
    let menu = driver.app.panels().menu().unwrap();
    (menu.choices.selected, menu.selected().map(|row| row.label.clone()).unwrap_or_default())
}

#[test]
fn f1_opens_the_help_also_from_a_prompt() {
    for before in ["", "/Lis", "f"] {
        let mut driver = driver();
        driver.type_keys(before);
        driver.press(KeyCode::F(1));
        assert!(matches!(driver.app.panels().open(), Some(Panel::Help { .. })), "{before}");
        driver.press(KeyCode::F(1));
        assert!(driver.app.panels().open().is_none());
    }
}

#[test]
fn at_80_columns_every_action_has_one_whole_line() {
    let mut driver = driver();
    driver.type_keys("?");
    let lines = help_lines(&driver);
    for command in KEY_TABLE.iter().flat_map(|group| group.commands) {
        let ending = format!(": {}", command.description);
        assert!(lines.iter().any(|line| line.ends_with(&ending)), "{}", command.description);
    }
}

#[test]
fn typing_searches_the_help_by_key_word_or_heading() {
    for (typed, first, count) in [
        ("m", "m: measure a distance or an area with the ruler", 2),
        ("y", "c: copy the position, or the ruler's result", 2),
        ("/bookmark", "p: drop a pin to remember this place", 2),
        ("unit size", "unit size: The length on the ground of one step in world x or y, at the", 2),
        ("while measuring", "Backspace: undo the ruler's last point", 1),
    ] {
        let mut driver = driver();
        let camera = driver.app.map().camera().clone();
        driver.type_keys(&format!("?{typed}"));
        let lines = help_lines(&driver);
        assert_eq!((lines[0].as_str(), lines.len()), (first, count), "{lines:#?}");
        assert_eq!(driver.app.map().camera(), &camera);
    }
}

#[test]
fn the_layer_list_opens_the_help_at_its_own_keys() {
    let mut driver = driver();
    driver.type_keys("o?");
    let lines = help_lines(&driver);
    assert_eq!(lines[0], "a: open a file or URL as a new layer");
    assert!(lines.contains(&"u: put back the layer that was last removed".into()));
}

#[test]
fn everyday_words_find_their_action_first() {
    for (typed, label) in [
        ("distance", "measure a distance"),
        ("how far", "measure a distance"),
        ("bookmark", "drop a pin"),
        ("bookmarks", "list the pins"),
        ("screenshot", "save the map as a picture"),
        ("take a screenshot", "save the map as a picture"),
        ("satellite", "base map: bluemarble"),
        ("satellite view", "base map: bluemarble"),
        ("aerial photo", "base map: usgs-imagery"),
        ("projection", "choose the world coordinate system"),
        ("open", "open a file"),
        ("add layer", "open a file"),
        ("filter", "filter the layer"),
        ("color", "colour the layer"),
        ("transparency", "fade the layer"),
        ("dark mode", "theme: dark"),
        ("mgrs", "notation: MGRS"),
        ("miles", "change units"),
        ("search", "go to a place"),
        ("zoom in", "zoom in"),
        ("exit", "quit"),
    ] {
        let mut driver = driver();
        driver.type_keys(&format!(":{typed}"));
        let (_, found) = selected_row(&driver);
        assert!(found.starts_with(label), "{typed} finds {found}");
    }
}

#[test]
fn words_that_name_no_action_lead_to_the_help() {
    let mut driver = driver();
    driver.type_keys(":unit size\n");
    assert!(help_lines(&driver)[0].starts_with("unit size:"));
}

#[test]
fn a_key_that_does_nothing_says_how_to_get_help() {
    let mut driver = driver();
    driver.type_keys("X");
    let notice = driver.app.panels().notice().unwrap();
    assert!(notice.starts_with("The key X does nothing here.\nPress ? for help"), "{notice}");
    driver.type_keys("/");
    driver.press(KeyCode::F(5));
    assert_eq!(
        driver.app.panels().notice(),
        Some("The key F5 does nothing here.\nPress F1 for help.")
    );
}

#[test]
fn no_character_typed_in_the_list_of_notations_acts_on_the_map() {
    // These copy, or leave the list.
    let commands = ['c', 'y', 'q', '?'];
    for character in ('!'..='~').filter(|character| !commands.contains(character)) {
        let mut driver = driver();
        let camera = driver.app.map().camera().clone();
        driver.type_keys(&format!("f{character}"));
        let prompt = driver.app.panels().menu().map(|menu| &menu.prompt);
        assert_eq!(prompt, Some(&Prompt::Notation), "{character}");
        assert_eq!(driver.app.map().camera(), &camera);
        assert_eq!(driver.app.panels().notice(), None);
    }
}

#[test]
fn a_notation_is_found_by_typing_its_name_and_then_copied() {
    for (typed, label) in
        [("decimal", "decimal"), ("plus code", "plus code"), ("pluscode", "plus code")]
    {
        let mut driver = driver();
        driver.type_keys(&format!("f{typed}"));
        assert_eq!(selected_row(&driver).1, label);
    }
    for keys in ["fgeohashc", "fgeohashy", "fgeohash\ny"] {
        let mut driver = driver();
        driver.type_keys(keys);
        // Southern Germany lies in the geohash cell u0.
        let copied = driver.app.panels().notice().unwrap();
        assert!(copied.starts_with("geohash:u0"), "{keys}: {copied}");
    }
}

#[test]
fn page_keys_move_through_every_list() {
    for opener in [":", "f", "w", "s", " "] {
        let mut driver = driver();
        driver.type_keys(opener);
        driver.press(KeyCode::PageUp);
        driver.press(KeyCode::PageDown);
        assert!(selected_row(&driver).0 > 1, "{opener}");
        driver.press(KeyCode::PageUp);
        assert_eq!(selected_row(&driver).0, 0, "{opener}");
    }

    let mut driver = driver();
    driver.type_keys("?");
    driver.press(KeyCode::PageDown);
    assert_eq!(driver.app.panels().scroll(), 18);
    driver.press(KeyCode::PageUp);
    assert_eq!(driver.app.panels().scroll(), 0);
}
