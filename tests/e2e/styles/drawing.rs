//! What the filters and properties of fills, lines and circles draw. The expected colours follow
//! from the style specification.

use serde_json::{Value, json};

use super::studio::{Studio, WHITE, line, point, square, style};
use crate::support::assert_has;
use crate::support::picture::{painted, screen_of};
use crate::support::tiles::{BLUE, RED};

const PINK: [u8; 3] = [255, 128, 128];

fn two_squares() -> Studio {
    Studio::new(&[(square(40, 120), "b"), (square(100, 200), "a")])
}

fn red_fill(more: Value) -> Value {
    let mut layer = more;
    layer["type"] = "fill".into();
    layer["paint"]["fill-color"] = "red".into();
    layer
}

#[test]
fn a_filter_sees_the_id_or_the_attribute_that_is_promoted_to_it() {
    let studio = two_squares();
    let only_second = [((60, 60), WHITE), ((180, 180), RED)];
    for filter in [json!(["==", ["id"], 2]), json!(["==", "$id", 2]), json!(["!in", "$id", 1, 7])] {
        studio.png(&style(&[red_fill(json!({"filter": filter}))])).assert_colors(&only_second);
    }
    for promoted in [json!("name"), json!({"things": "name"})] {
        let mut style = style(&[red_fill(json!({"filter": ["==", ["id"], "a"]}))]);
        style["sources"]["own"]["promoteId"] = promoted;
        studio.png(&style).assert_colors(&only_second);
    }
}

#[test]
fn a_filter_sees_where_a_feature_lies() {
    let studio = Studio::new(&[(point(60, 128), ""), (point(200, 128), "")]);
    // The tile reaches from 139.57° to 139.92° east.
    let west = json!({"type": "Polygon", "coordinates": [[[139, 35], [139.75, 35], [139.75, 36], [139, 36], [139, 35]]]});
    // The first point is 0.0934° of longitude from the middle, which is 8,460 m, and the second 8,960 m.
    let distance = json!(["distance", {"type": "Point", "coordinates": [139.746094, 35.603719]}]);
    for filter in [json!(["within", west]), json!(["<", distance, 8700])] {
        let layer = json!({"type": "circle", "filter": filter, "paint": {"circle-color": "red"}});
        studio.png(&style(&[layer])).assert_colors(&[((60, 128), RED), ((200, 128), WHITE)]);
    }
}

#[test]
fn the_defaults_of_the_state_decide_colours_filters_and_visibility() {
    let visible_if =
        |name| json!({"visibility": ["case", ["global-state", name], "visible", "none"]});
    let mut style = style(&[
        json!({"type": "fill", "layout": visible_if("yes"), "filter": ["==", ["get", "name"], ["global-state", "wanted"]], "paint": {"fill-color": ["global-state", "ink"]}}),
        red_fill(json!({"layout": visible_if("no")})),
    ]);
    style["state"] = json!({"ink": {"default": "blue"}, "wanted": {"default": "a"}, "yes": {"default": true}, "no": {"default": false}});
    two_squares().png(&style).assert_colors(&[((60, 60), WHITE), ((180, 180), BLUE)]);
}

#[test]
fn a_ref_layer_takes_all_but_its_paint_from_the_other() {
    let drawn = two_squares().png(&style(&[
        red_fill(json!({"id": "first", "filter": ["==", "name", "a"]})),
        json!({"id": "second", "ref": "first", "paint": {"fill-color": "blue", "fill-opacity": 0.5}}),
        json!({"id": "third", "ref": "nothing"}),
    ]));
    drawn.assert_colors(&[((60, 60), WHITE), ((180, 180), [127, 0, 128])]);
    assert_has(&drawn.notes, "layer third, whose ref cannot be read");
}

#[test]
fn features_lie_in_the_order_of_the_tile_unless_a_key_sorts_them() {
    let studio = two_squares();
    for [first, second] in [[RED, BLUE], [BLUE, RED]] {
        let css = |[red, green, blue]: [u8; 3]| format!("rgb({red}, {green}, {blue})");
        let color = json!(["match", ["id"], 1, css(first), css(second)]);
        let mut layer = json!({"type": "fill", "paint": {"fill-color": color}});
        studio.png(&style(&[layer.clone()])).assert_colors(&[((110, 110), second)]);
        layer["layout"] = json!({"fill-sort-key": ["-", ["id"]]});
        studio.png(&style(&[layer])).assert_colors(&[((110, 110), first)]);
    }
}

#[test]
fn areas_of_several_colours_have_no_seam_between_tiles() {
    let studio = Studio::everywhere(&[(square(-8, 264), ""), (square(-8, 264), "")]);
    let color = json!(["match", ["id"], 1, "red", "blue"]);
    let mut style = style(&[json!({"type": "fill", "paint": {"fill-color": color}})]);
    style["bearing"] = 30.into();
    let drawn = studio.png(&style);
    let row = (0..384).map(|x| drawn.image[(x, 100)].0);
    assert!(row.into_iter().all(|color| color == BLUE));
}

#[test]
fn a_layer_is_moved_faded_and_blended_as_a_whole() {
    let studio = two_squares();
    let moved = red_fill(json!({"paint": {"fill-translate": [20, -10]}}));
    assert_eq!(studio.png(&style(&[moved])).extent_of(RED), Some([60, 30, 220, 190]));

    let color = json!(["match", ["id"], 1, "blue", "red"]);
    let faded = json!({"type": "fill", "paint": {"fill-color": color, "fill-layer-opacity": 0.5}});
    studio.png(&style(&[faded])).assert_colors(&[((110, 110), PINK)]);

    let yellow = json!({"type": "fill", "paint": {"fill-color": "yellow"}});
    let cyan =
        json!({"type": "fill", "paint": {"fill-color": "cyan", "fill-layer-blend": "multiply"}});
    studio.png(&style(&[yellow, cyan])).assert_colors(&[((60, 60), [0, 255, 0])]);

    let veil = json!({"type": "background", "paint": {"background-color": "white", "background-opacity": 0.5}});
    studio.png(&style(&[red_fill(json!({})), veil])).assert_colors(&[((60, 60), PINK)]);
}

#[test]
fn a_circle_with_a_clear_fill_is_a_ring() {
    let studio = Studio::new(&[(point(128, 128), "")]);
    let clear_fills = [json!({"circle-color": "transparent"}), json!({"circle-opacity": 0})];
    for mut paint in clear_fills {
        paint["circle-radius"] = 40.into();
        paint["circle-stroke-width"] = 20.into();
        paint["circle-stroke-color"] = "red".into();
        let style = style(&[json!({"type": "circle", "paint": paint})]);
        studio.png(&style).assert_colors(&[
            ((128, 128), WHITE),
            ((166, 128), WHITE),
            ((170, 128), RED),
            ((186, 128), RED),
            ((190, 128), WHITE),
        ]);
        let cells = painted(&screen_of(&studio.cells(&style).0, [48, 18]), [0, 0, 48, 18]);
        assert_eq!([cells[(192, 144)].0, cells[(242, 144)].0], [WHITE, RED]);
    }
}

#[test]
fn the_fill_and_the_stroke_of_a_circle_have_their_own_opacities() {
    let paint = json!({"circle-radius": 20, "circle-color": "red", "circle-opacity": 0.5, "circle-stroke-width": 10, "circle-stroke-color": "blue"});
    // The second point is in the buffer, and its neighbour has it as the third.
    let studio =
        Studio::everywhere(&[(point(128, 128), ""), (point(258, 60), ""), (point(2, 60), "")]);
    let drawn = studio.png(&style(&[json!({"type": "circle", "paint": paint})]));
    drawn.assert_colors(&[
        ((128, 128), PINK),
        ((153, 128), BLUE),
        ((2, 60), PINK),
        ((250, 60), PINK),
    ]);
}

fn red_line(mut paint: Value, layout: Value) -> Value {
    paint["line-color"] = "red".into();
    style(&[json!({"type": "line", "paint": paint, "layout": layout})])
}

#[test]
fn the_gap_of_a_line_is_clear_and_an_offset_is_to_the_right() {
    let studio = Studio::new(&[(line(&[(40, 128), (200, 128)]), "")]);
    let gap = red_line(json!({"line-width": 16, "line-gap-width": 32}), json!({}));
    let drawn = studio.png(&gap);
    assert_eq!(drawn.extent_of(RED), Some([40, 96, 200, 160]));
    drawn.assert_colors(&[
        ((100, 111), RED),
        ((100, 113), WHITE),
        ((100, 143), WHITE),
        ((100, 145), RED),
    ]);
    let cells = painted(&screen_of(&studio.cells(&gap).0, [48, 18]), [0, 0, 48, 18]);
    assert_eq!([cells[(164, 120)].0, cells[(164, 140)].0], [RED, WHITE]);

    let offset = red_line(json!({"line-width": 10, "line-offset": 20}), json!({}));
    assert_eq!(studio.png(&offset).extent_of(RED), Some([40, 143, 200, 153]));
    // On an area, an offset is an inset.
    let area = Studio::new(&[(square(40, 200), "")]);
    assert_eq!(area.png(&offset).extent_of(RED), Some([55, 55, 185, 185]));
}

#[test]
fn caps_joins_dashes_and_blurs_have_their_shapes() {
    let studio = Studio::new(&[(line(&[(40, 60), (200, 60), (200, 200)]), "")]);
    // The probes lie past the start and past the corner. The second of each is only in a square one.
    let probes = [(25, 60), (22, 42), (212, 48), (218, 42)];
    for (cap, join, expected) in [
        ("butt", "miter", [WHITE, WHITE, RED, RED]),
        ("round", "round", [RED, WHITE, RED, WHITE]),
        ("square", "bevel", [RED, RED, WHITE, WHITE]),
    ] {
        let style =
            red_line(json!({"line-width": 40}), json!({"line-cap": cap, "line-join": join}));
        studio.png(&style).assert_colors(&probes.into_iter().zip(expected).collect::<Vec<_>>());
    }
    for width in [2, 10] {
        let pattern = [30, 10, 10, 20].map(|pixels| pixels / width);
        let drawn = studio
            .png(&red_line(json!({"line-width": width, "line-dasharray": pattern}), json!({})));
        let along = [
            (41, RED),
            (68, RED),
            (71, WHITE),
            (78, WHITE),
            (81, RED),
            (91, WHITE),
            (108, WHITE),
            (111, RED),
        ];
        drawn.assert_colors(&along.map(|(x, color)| ((x, 60), color)));
    }
    // The edge fades over 16 pixels, so it is at half strength 8 pixels inside.
    let blurred = studio.png(&red_line(json!({"line-width": 40, "line-blur": 16}), json!({})));
    blurred.assert_colors(&[((100, 60), RED), ((100, 72), PINK), ((100, 81), WHITE)]);
}

#[test]
fn an_invalid_property_is_named_and_the_rest_of_its_layer_is_drawn() {
    let layer = red_fill(
        json!({"id": "odd", "paint": {"fill-opacity": ["+", "a", ["id"]], "fill-colour": "blue"}}),
    );
    let drawn = two_squares().png(&style(&[layer]));
    drawn.assert_colors(&[((60, 60), RED)]);
    assert_has(
        &drawn.notes,
        "the invalid fill-opacity of layer odd, or its unknown properties (fill-colour)",
    );
}
