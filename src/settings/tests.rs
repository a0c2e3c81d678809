//! Tests of the precedence of settings, of errors in the config file, and of the reopening command.

use std::path::Path;

use clap::Command;

use super::table::TABLE;
use super::{CurrentView, Group, Settings, SettingsError, config, flags, words_of};
use crate::cells::Glyphs;
use crate::coords::{Camera, LatLon};
use crate::paint::Look;
use crate::style::Property;

/// Parses flags that are separated by spaces.
fn from_flags(words: &str) -> Settings {
    let command = Command::new("test").no_binary_name(true).args(flags(&Group::FOR_DRAWING_A_MAP));
    Settings::from_flags(&command.try_get_matches_from(words.split_whitespace()).unwrap())
}

fn from_config(text: &str) -> Result<Settings, SettingsError> {
    config::parse(text, Path::new("config.toml"))
}

#[test]
fn the_manual_lists_each_key_with_its_variable() {
    let page = include_str!("../../docs/config.md");
    let example = page.split("```toml\n").nth(1).unwrap().split("```").next().unwrap();
    let mut listed = Vec::new();
    for line in example.lines() {
        let mut words = line.split([' ', ';']);
        listed.push((words.next(), words.find(|word| word.starts_with("MAPGLASS_"))));
    }
    let mut known: Vec<_> = TABLE.iter().map(|entry| (entry.key(), entry.variable())).collect();
    known.retain(|&names| names != (None, None));
    listed.sort_unstable();
    known.sort_unstable();
    assert_eq!(listed, known);
}

#[test]
fn settings_of_lower_precedence_fill_only_the_gaps() {
    let config = from_config("dpi = 96\nlang = 'de'\noffline = true").unwrap();
    let lowest = from_config("lang = 'fr'\nlabels = 'off'\noffline = false").unwrap();
    let settings = from_flags("--dpi 300").or(config).or(lowest);
    assert_eq!(settings.dpi, Some(300.0));
    assert_eq!(settings.lang.as_deref(), Some("de"));
    assert_eq!(settings.labels.as_deref(), Some("off"));
    assert!(settings.is_offline());
}

#[test]
fn a_config_error_names_the_line_and_key_but_quotes_no_string() {
    for (line, cause) in [
        ("offline = 'SECRET'", "`offline`: invalid type: string, expected a boolean"),
        ("source = 3", "`source`: invalid type: integer `3`, expected a string"),
        ("color = 17", "`color`: expected one of truecolor, 256, 16, none"),
        ("geocoder = 'SECRET'", "`geocoder`: expected the URL of a Photon server, or none"),
        ("cache_size_mb = -1", "`cache_size_mb`: invalid value: integer `-1`, expected u32"),
    ] {
        let error = from_config(&format!("lang = 'de'\n\n{line}")).err().unwrap();
        assert_eq!(error.to_string(), format!("config.toml, line 3, key {cause}"));
    }
    let only_a_flag = from_config("\nzoom = 3").err().unwrap().to_string();
    assert!(only_a_flag.starts_with("config.toml, line 2, key `zoom`: unknown field"));
}

#[test]
fn the_reopening_command_has_the_current_view_and_the_flags_that_cannot_change() {
    let mut camera = Camera::new(LatLon::new(48.5, 2.25).unwrap(), 3.0).unwrap();
    camera.set_bearing(30.0);
    let look = Look { glyphs: Glyphs::Ascii, shows_labels: false, ..Look::default() };
    let shown = CurrentView { camera: &camera, look: &look, theme: None };
    let words = |settings: Settings| words_of(&settings.flags_of_view(&shown)).join(" ");
    let given = from_flags("--zoom 9 --glyphs half --color 16 --offline --lat-column y");
    assert_eq!(words(given), "--zoom 3 --bearing 30 --offline --glyphs ascii --labels off");
    assert!(!words(from_config("offline = false").unwrap()).contains("--offline"));
}

#[test]
fn each_property_of_a_style_is_a_flag_with_the_same_key() {
    let of_style = TABLE.iter().filter(|entry| entry.group() == Some(Group::Style));
    let keys: Vec<_> = of_style.map(|entry| entry.name()).collect();
    assert_eq!(keys, Property::all().map(Property::key).collect::<Vec<_>>());
}
