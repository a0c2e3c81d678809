//! Styles with several sources, rasters and hillshades, and the view that a style states.

use image::{ImageFormat, Rgb, RgbImage};
use serde_json::{Value, json};

use super::studio::{Studio, WHITE, in_the_middle, point, source, square, style, things};
use crate::support::assert_has;
use crate::support::tiles::{BLUE, RED, encoded, flat};

fn fill(source: &str, color: &str) -> Value {
    json!({"type": "fill", "source": source, "source-layer": "things", "paint": {"fill-color": color}})
}

/// Ridges in the Terrarium encoding, which run from north to south.
pub fn ridges([_, x, y]: [u32; 3]) -> Vec<u8> {
    let height = |column: u32, _| {
        Rgb([128 + (column % 32 / 4) as u8, (column % 4 * 64) as u8, (x + y) as u8])
    };
    encoded(&RgbImage::from_fn(256, 256, height), ImageFormat::Png)
}

#[test]
fn a_layer_draws_only_its_own_source_and_the_sources_alternate_as_the_layers_do() {
    let studio = Studio::new(&[(square(40, 120), "Own"), (square(150, 170), "")]);
    studio.add_tiles(
        "other",
        "pbf",
        in_the_middle(&[(square(100, 200), ""), (point(60, 220), "Other")]),
    );
    let mut on_top = fill("own", "lime");
    on_top["filter"] = json!(["==", "$id", 2]);
    let label = json!({"type": "symbol", "source": "other", "source-layer": "things", "layout": {"text-field": "{name}"}});
    let mut style = style(&[fill("own", "red"), fill("other", "blue"), on_top, label]);
    style["sources"]["other"] = source("vector", "other", "pbf");
    let expected =
        [((60, 60), RED), ((110, 110), BLUE), ((190, 190), BLUE), ((160, 160), [0, 255, 0])];
    studio.png(&style).assert_colors(&expected);
    let text = studio.text(&style);
    assert!(text.contains("Other") && !text.contains("Own"), "{text}");

    // The user's own tiles stand for the first source.
    studio.png_with(&style, "--source own").assert_colors(&[((60, 60), RED), ((110, 110), RED)]);
}

#[test]
fn a_raster_lies_between_the_layers_around_it_and_is_reported_if_other_tiles_are_chosen() {
    let studio = Studio::new(&[(square(40, 120), ""), (square(150, 170), "")]);
    studio.add_tiles("photo", "png", |_| flat(BLUE));
    let mut on_top = fill("own", "lime");
    on_top["filter"] = json!(["==", "$id", 2]);
    let photo = json!({"type": "raster", "source": "photo", "paint": {"raster-opacity": 0.5}});
    let mut style = style(&[fill("own", "red"), photo, on_top]);
    style["sources"]["photo"] = source("raster", "photo", "png");
    let drawn = studio.png(&style);
    drawn.assert_colors(&[
        ((60, 60), [127, 0, 128]),
        ((20, 20), [127, 127, 255]),
        ((160, 160), [0, 255, 0]),
    ]);
    assert_eq!(drawn.notes, "");
    assert_has(&studio.png_with(&style, "--source own").notes, "without raster layers");

    style["layers"][2]["maxzoom"] = 9.into();
    studio.png(&style).assert_colors(&[((60, 60), RED), ((20, 20), WHITE)]);
}

#[test]
fn a_style_of_rasters_alone_changes_their_colours() {
    let studio = Studio::new(&[]);
    studio.add_tiles("photo", "png", |_| flat([204, 51, 51]));
    for (paint, expected) in [
        (json!({}), [204, 51, 51]),
        (json!({"raster-hue-rotate": 120}), [51, 204, 51]),
        (json!({"raster-saturation": -1}), [102, 102, 102]),
        (json!({"raster-contrast": -0.5}), [166, 89, 89]),
        (json!({"raster-brightness-min": 1, "raster-brightness-max": 0}), [51, 204, 204]),
    ] {
        let mut style = style(&[]);
        style["layers"] = json!([{"type": "raster", "source": "photo", "paint": paint}]);
        style["sources"] = json!({"photo": source("raster", "photo", "png")});
        studio.png(&style).assert_colors(&[((128, 128), expected)]);
    }
}

#[test]
fn a_hillshade_shades_the_layers_under_it_only() {
    let studio = Studio::new(&[(square(100, 200), "")]);
    studio.add_tiles("heights", "png", ridges);
    let mut style = style(&[json!({"type": "hillshade", "source": "heights"}), fill("own", "red")]);
    style["sources"]["heights"] = source("raster-dem", "heights", "png");
    style["sources"]["heights"]["encoding"] = "terrarium".into();
    let drawn = studio.png(&style);
    assert!(
        (10..90).any(|x| drawn.at(x, 50)[0] < 220) && drawn.notes.is_empty(),
        "{}",
        drawn.notes
    );
    assert!((105..195).all(|x| drawn.at(x, 150) == RED));
}

#[test]
fn a_sparse_source_shows_a_coarser_tile_where_one_is_missing() {
    let studio = Studio::new(&[]);
    studio.add_level("own", 9, "pbf", |_| things(&[(square(0, 256), "")]));
    std::fs::remove_file(studio.0.path("own/10/909/403.pbf")).unwrap();
    let mut style = style(&[fill("own", "red")]);
    style["sources"]["own"]["sparse"] = true.into();
    studio.png(&style).assert_colors(&[((128, 128), RED)]);
}

#[test]
fn a_place_or_a_flag_beats_the_view_of_the_style() {
    let studio = Studio::new(&[(square(64, 128), "")]);
    let mut style = style(&[fill("own", "red")]);
    assert_eq!(studio.png(&style).extent_of(RED), Some([64, 64, 128, 128]));
    assert_eq!(studio.png_with(&style, "--zoom 11").extent_of(RED), Some([0, 0, 128, 128]));
    style["bearing"] = 180.into();
    studio.png(&style).assert_colors(&[((90, 90), WHITE), ((160, 160), RED)]);
    for options in ["--bearing 0", "--zoom 10 35.603719,139.746094"] {
        studio.png_with(&style, options).assert_colors(&[((90, 90), RED), ((160, 160), WHITE)]);
    }
}
