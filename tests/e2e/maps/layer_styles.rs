//! `--for`, and the options that style a layer.

use super::{home_with_data, picture, render};
use crate::support::assert_has;
use crate::support::picture::{screen_of, share};

const BOTH: &str = "data/districts.geojson data/towns.csv";
const RED: [u8; 3] = [255, 0, 0];

#[test]
fn each_layer_takes_the_options_after_its_own_name() {
    let home = home_with_data();
    let map = render(
        &home,
        &format!(
            "{BOTH} --for towns --color-by kind --for districts.geojson --color-by pop --breaks 25"
        ),
    );
    for text in ["mill", "≤ 25", "> 25"] {
        assert_has(&map, text);
    }
    assert!(!map.contains("no value"), "only the towns lack a population");
    assert_has(&render(&home, &format!("{BOTH} --color-by pop")), "no value");
    let by_name = render(&home, &format!("{BOTH} --opacity 0.4 --for TOWNS.CSV --opacity 1"));
    for name in ["data/towns.csv", "#2", "./data/towns.csv", "data/towns.csv:towns"] {
        assert_eq!(
            by_name,
            render(&home, &format!("{BOTH} --opacity 0.4 --for={name} --opacity 1")),
            "{name}"
        );
    }
    assert_eq!(by_name, render(&home, &format!("--for districts --opacity 0.4 {BOTH}")));
}

#[test]
fn classes_tell_apart_the_features_that_pass_the_filter() {
    let home = home_with_data();
    let map = |options: &str| render(&home, &format!("data/towns.csv {options}"));
    // The three towns have 5, 42 and 153 people, and the largest of all has 13,362.
    assert_has(&map("--color-by pop --where pop<200"), "153");
    let halves = map("--color-by pop --where pop<200 --classify equal --classes 2");
    assert!(
        halves.contains("≤ 50") || halves.contains("≤ 80") || halves.contains("≤ 100"),
        "{halves}"
    );
    let kinds = map("--color-by kind --where pop<50");
    assert!(kinds.contains("farm") && !kinds.contains("mine"), "{kinds}");
    assert!(!map("--color-by name --where pop>10000").contains("other"));
}

#[test]
fn in_few_colours_each_class_has_its_own_and_the_map_uses_it() {
    let home = home_with_data();
    for color in ["256", "16"] {
        let style = "data/districts.geojson --color-by pop --classify equal --classes 7";
        let screen =
            screen_of(&home.run(&format!("render {style} --color {color}")).ok(), [80, 26]);
        let cells = || (0..26 * 80).map(|index| screen.cell(index / 80, index % 80).unwrap());
        let swatches: Vec<_> =
            cells().filter(|cell| cell.contents() == "■").map(|cell| cell.fgcolor()).collect();
        assert!(swatches.len() >= 7, "{swatches:?}");
        for (index, swatch) in swatches.iter().enumerate() {
            assert!(!swatches[..index].contains(swatch), "{color}: {swatches:?}");
        }
        let is_on_map = |&swatch: &_| cells().any(|cell| cell.bgcolor() == swatch);
        assert!(is_on_map(&swatches[0]) && is_on_map(&swatches[6]), "{color}: {swatches:?}");
    }
}

#[test]
fn one_file_can_be_read_in_its_own_way() {
    let home = home_with_data();
    let map = render(&home, "data/towns.csv data/grid.csv --for grid --from EPSG:32632");
    assert_has(&map, "Mast");
    let one =
        render(&home, "data/lines.topojson --for lines.topojson --layer roads --zoom 7 49.5,10.5");
    assert_eq!(
        one,
        render(
            &home,
            "data/lines.topojson --for rivers --hidden --for roads --layer-color pink --zoom 7 49.5,10.5"
        )
    );
}

#[test]
fn an_option_that_fits_nothing_says_why() {
    let home = home_with_data();
    for (options, cause) in [
        (
            "--for cities --opacity 0.5",
            "no file or layer is called cities; the layers are towns.csv, districts",
        ),
        ("--for districts --color-by kind", "districts.geojson: no field is called kind"),
        ("--for towns --classify quantile", "add --color-by FIELD"),
        ("--for towns --color-by kind --classify log", "kind holds text"),
        ("--for towns --size-by pop --classes 5", "only three sizes"),
        ("--for towns --color-by pop --breaks 2020-01-01", "both be numbers"),
        ("--color-by pop --breaks 1,2 --classes 3", "cannot be used with"),
        ("--for towns --hillshade", "needs a raster"),
        ("--for towns --classes 13", "from 2 to 12"),
        ("--for roads --from EPSG:32632", "name the file after --for"),
        ("--color-by pop --color-by kind", "put --for FILE before"),
    ] {
        home.run(&format!("render {BOTH} {options}")).assert_refused(cause);
    }
}

#[test]
fn an_area_can_lose_its_fill_or_its_outline() {
    let home = home_with_data();
    let red = |options: &str| {
        share(&picture(&home, &format!("data/districts.geojson --labels off {options}")), RED)
    };
    let outlines = red("--layer-color #ff0000 --outline");
    assert!(outlines > 0.005 && outlines < 0.1, "{outlines}");
    assert!(red("--layer-color #ff0000 --outline=none") > 2.0 * outlines);
    assert!(red("--layer-color blue --outline=#ff0000") > 0.005);
    assert!(red("--layer-color #ff0000 --outline --symbol-size large") > 1.3 * outlines);
    let middle = |options: &str| {
        *picture(&home, &format!("49.48,10.48 --zoom 11 --mark off --labels off {options}"))
            .get_pixel(200, 150)
    };
    assert_eq!(middle("data/districts.geojson --outline --color-by pop"), middle(""));
}

#[test]
fn a_ramp_is_for_the_rasters_if_there_are_any_and_classes_are_for_the_field() {
    let home = home_with_data();
    let files = "data/dem.tif data/towns.csv";
    let shared = render(&home, &format!("{files} --color-by pop --classify quantile --ramp reds"));
    assert_eq!(
        shared,
        render(
            &home,
            &format!(
                "{files} --for dem --ramp reds --for towns --color-by pop --classify quantile"
            )
        )
    );
    let alone = "data/towns.csv --color-by pop";
    assert_ne!(render(&home, alone), render(&home, &format!("{alone} --ramp reds")));
}

#[test]
fn a_raster_is_drawn_in_classes() {
    let home = home_with_data();
    // The raster's values are five times its columns, of which it has 50.
    let options = "data/old/dem.tif --labels off --breaks 60 --ramp gray";
    assert_has(&render(&home, options), "≤ 60");
    let map = picture(&home, &format!("{options} --without legend"));
    let ratio = share(&map, [0; 3]) / share(&map, [255; 3]);
    assert!((ratio - 13.0 / 37.0).abs() < 0.05, "{ratio}");
    assert_has(&render(&home, "data/old/dem.tif --range 0,200 --classes 4"), "100 – 150");
}
