//! The text of a style's symbols, in cells and in a PNG.

use serde_json::{Value, json};

use super::studio::{Studio, line, point, style};
use crate::support::assert_has;
use crate::support::tiles::{BLUE, RED};

fn labelled(mut layout: Value, paint: Value) -> Value {
    if layout["text-field"].is_null() {
        layout["text-field"] = "{name}".into();
    }
    style(&[json!({"type": "symbol", "layout": layout, "paint": paint})])
}

fn lines_of(text: &str) -> Vec<&str> {
    text.lines().map(str::trim).filter(|line| !line.is_empty()).collect()
}

#[test]
fn text_is_transformed_wrapped_and_broken_into_lines() {
    let studio = Studio::new(&[(point(128, 128), "Große Straße Nord")]);
    for (layout, expected) in [
        (json!({"text-transform": "lowercase"}), &["große straße nord"][..]),
        (json!({"text-transform": "uppercase", "text-max-width": 20}), &["GROSSE STRASSE NORD"]),
        (json!({"text-max-width": 7}), &["Große", "Straße Nord"]),
        (json!({"text-field": "Peak\n{n} M", "text-transform": "lowercase"}), &["peak", "1 m"]),
    ] {
        assert_eq!(lines_of(&studio.text(&labelled(layout, json!({})))), expected);
    }
}

#[test]
fn a_second_line_with_the_name_in_another_script_is_left_out_with_a_note() {
    let studio = Studio::new(&[(point(128, 128), "Αθήνα")]);
    let style = labelled(json!({"text-field": "Athens\n{name}"}), json!({}));
    assert_eq!(lines_of(&studio.text(&style)), ["Athens"]);
    assert_has(&studio.cells(&style).1, "text-field");
}

#[test]
fn of_two_labels_in_one_place_the_lower_sort_key_wins() {
    let studio = Studio::new(&[(point(128, 128), "One"), (point(130, 128), "Two")]);
    for (key, winner) in [(json!(["id"]), "One"), (json!(["-", ["id"]]), "Two")] {
        let style = labelled(json!({"symbol-sort-key": key}), json!({}));
        assert_eq!(lines_of(&studio.text(&style)), [winner]);
    }
}

#[test]
fn a_placement_on_lines_labels_no_point() {
    let studio = Studio::new(&[(point(128, 30), "Well"), (line(&[(20, 200), (236, 200)]), "Lane")]);
    let text = studio.text(&labelled(json!({"symbol-placement": "line-center"}), json!({})));
    assert_eq!(lines_of(&text), ["Lane"]);
    // The line's middle is in the middle of the 48 columns.
    assert!(text.lines().any(|row| row.find("Lane").is_some_and(|start| start.abs_diff(22) <= 1)));
}

#[test]
fn a_png_has_the_size_colour_halo_and_anchor_of_the_text() {
    let studio = Studio::new(&[(point(128, 128), "H")]);
    let paint = json!({"text-color": "red", "text-halo-color": "blue", "text-halo-width": 4});
    let extents = |layout| {
        let drawn = studio.png(&labelled(layout, paint.clone()));
        assert_eq!(drawn.notes, "");
        [RED, BLUE].map(|color| drawn.extent_of(color).unwrap())
    };
    // A capital of Noto Sans is 0.714 of the font's size high.
    let [letter, halo] = extents(json!({"text-size": 70}));
    assert!(
        (letter[3] - letter[1]).abs_diff(50) <= 1 && (letter[1] + letter[3]).abs_diff(256) <= 2
    );
    assert_eq!([letter[1] - halo[1], halo[3] - letter[3]], [4, 4]);

    // A line is 1.2 times the size high, so its middle moves by 42 pixels, and by the offset.
    let [below, _] =
        extents(json!({"text-size": 70, "text-anchor": "top", "text-offset": [-1, 0.1]}));
    assert_eq!([letter[0] - below[0], below[1] - letter[1]], [70, 49]);
    let [above, _] = extents(
        json!({"text-size": 70, "text-variable-anchor": ["bottom", "top"], "text-radial-offset": 0.2}),
    );
    assert_eq!(letter[1] - above[1], 56);
}

#[test]
fn a_terminal_is_told_what_only_a_png_can_show_and_that_few_colours_show_no_style() {
    let studio = Studio::new(&[(point(128, 128), "H")]);
    let style = labelled(json!({"text-size": 70}), json!({}));
    assert_eq!(
        studio.cells(&style).1,
        "mapglass: the style is drawn without its typography (text-size)\n"
    );
    let outcome = studio.0.run("render --theme style.json --color 16");
    assert_has(&outcome.stderr, "a built-in theme replaces the style");
}
