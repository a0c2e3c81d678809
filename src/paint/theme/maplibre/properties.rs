//! The layout and paint properties of the MapLibre style specification, and what becomes of each.

use serde_json::Value as Json;

use super::expression::ValueType::{self, *};
use super::omissions::Topic::{self, *};

pub(super) struct Property {
    pub name: &'static str,
    /// The specification's default, as JSON.
    default: &'static str,
    /// `None` if the property is never read.
    pub ty: Option<ValueType>,
    /// How the user is told if the property is not obeyed, and where that is so.
    pub omission: Option<(Topic, Where)>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Where {
    Everywhere,
    /// Where labels are the terminal's own text, which is everywhere but in a PNG.
    InText,
}

const fn obeyed(name: &'static str, ty: ValueType, default: &'static str) -> Property {
    Property { name, default, ty: Some(ty), omission: None }
}

const fn in_png(
    name: &'static str,
    ty: ValueType,
    default: &'static str,
    topic: Topic,
) -> Property {
    Property { name, default, ty: Some(ty), omission: Some((topic, Where::InText)) }
}

/// The property has some effect, but less than in MapLibre.
const fn partly(
    name: &'static str,
    ty: ValueType,
    default: &'static str,
    topic: Topic,
) -> Property {
    Property { name, default, ty: Some(ty), omission: Some((topic, Where::Everywhere)) }
}

const fn omitted(name: &'static str, default: &'static str, topic: Topic) -> Property {
    Property { name, default, ty: None, omission: Some((topic, Where::Everywhere)) }
}

const NONE: &str = "null";
const BLACK: &str = "\"#000000\"";
const CLEAR: &str = "\"rgba(0, 0, 0, 0)\"";
const MAP: &str = "\"map\"";
const VIEWPORT: &str = "\"viewport\"";
const AUTO: &str = "\"auto\"";
const CENTER: &str = "\"center\"";
const NORMAL: &str = "\"normal\"";
const LINEAR: &str = "\"linear\"";
const ORIGIN: &str = "[0, 0]";

const FRAME: ValueType = Word(&["map", "viewport"]);
const ANCHOR: ValueType = Word(&[
    "center",
    "left",
    "right",
    "top",
    "bottom",
    "top-left",
    "top-right",
    "bottom-left",
    "bottom-right",
]);
const BLEND: ValueType = Word(&[
    "normal",
    "multiply",
    "color",
    "luminosity",
    "plus-lighter",
    "screen",
    "overlay",
    "difference",
    "exclusion",
    "soft-light",
    "hard-light",
    "darken",
    "lighten",
    "color-dodge",
    "color-burn",
    "hue",
    "saturation",
]);

pub(super) const VISIBILITY: Property =
    obeyed("visibility", Word(&["visible", "none"]), "\"visible\"");

const BACKGROUND: &[Property] = &[
    obeyed("background-color", Color, BLACK),
    obeyed("background-opacity", Number, "1"),
    omitted("background-pattern", NONE, Patterns),
];

const FILL: &[Property] = &[
    obeyed("fill-antialias", Boolean, "true"),
    obeyed("fill-color", Color, BLACK),
    obeyed("fill-layer-blend", BLEND, NORMAL),
    obeyed("fill-layer-opacity", Number, "1"),
    obeyed("fill-opacity", Number, "1"),
    obeyed("fill-outline-color", Color, NONE),
    obeyed("fill-sort-key", SortKey, NONE),
    obeyed("fill-translate", Offset, ORIGIN),
    obeyed("fill-translate-anchor", FRAME, MAP),
    omitted("fill-pattern", NONE, Patterns),
    omitted("fill-rounded-corner-distance", "0", Corners),
];

const FILL_EXTRUSION: &[Property] = &[
    obeyed("fill-extrusion-color", Color, BLACK),
    obeyed("fill-extrusion-opacity", Number, "1"),
    obeyed("fill-extrusion-roof-color", Color, NONE),
    obeyed("fill-extrusion-translate", Offset, ORIGIN),
    obeyed("fill-extrusion-translate-anchor", FRAME, MAP),
    omitted("fill-extrusion-ambient-occlusion-ground-intensity", "0", Relief),
    omitted("fill-extrusion-ambient-occlusion-ground-radius", "3", Relief),
    omitted("fill-extrusion-ambient-occlusion-wall-intensity", "0", Relief),
    omitted("fill-extrusion-ambient-occlusion-wall-radius", "3", Relief),
    omitted("fill-extrusion-base", "0", Relief),
    omitted("fill-extrusion-height", "0", Relief),
    omitted("fill-extrusion-pattern", NONE, Patterns),
    omitted("fill-extrusion-roof-direction", NONE, Relief),
    omitted("fill-extrusion-roof-height", NONE, Relief),
    omitted("fill-extrusion-roof-shape", "\"flat\"", Relief),
    omitted("fill-extrusion-rounded-corner-distance", "0", Corners),
    omitted("fill-extrusion-vertical-gradient", "true", Relief),
];

const LINE: &[Property] = &[
    obeyed("line-blur", Number, "0"),
    obeyed("line-cap", Word(&["butt", "round", "square"]), "\"butt\""),
    obeyed("line-color", Color, BLACK),
    obeyed("line-dasharray", Numbers, NONE),
    obeyed("line-gap-width", Number, "0"),
    obeyed("line-join", Word(&["bevel", "round", "miter"]), "\"miter\""),
    obeyed("line-layer-blend", BLEND, NORMAL),
    obeyed("line-layer-opacity", Number, "1"),
    obeyed("line-miter-limit", Number, "2"),
    obeyed("line-offset", Number, "0"),
    obeyed("line-opacity", Number, "1"),
    obeyed("line-sort-key", SortKey, NONE),
    obeyed("line-translate", Offset, ORIGIN),
    obeyed("line-translate-anchor", FRAME, MAP),
    obeyed("line-width", Number, "1"),
    omitted("line-gradient", NONE, Gradients),
    omitted("line-pattern", NONE, Patterns),
    omitted("line-round-limit", "1.05", Corners),
];

const CIRCLE: &[Property] = &[
    obeyed("circle-blur", Number, "0"),
    obeyed("circle-color", Color, BLACK),
    obeyed("circle-opacity", Number, "1"),
    obeyed("circle-radius", Number, "5"),
    obeyed("circle-sort-key", SortKey, NONE),
    obeyed("circle-stroke-color", Color, BLACK),
    obeyed("circle-stroke-opacity", Number, "1"),
    obeyed("circle-stroke-width", Number, "0"),
    obeyed("circle-translate", Offset, ORIGIN),
    obeyed("circle-translate-anchor", FRAME, MAP),
    omitted("circle-pitch-alignment", VIEWPORT, Relief),
    omitted("circle-pitch-scale", MAP, Relief),
];

const SYMBOL: &[Property] = &[
    obeyed("icon-image", Image, NONE),
    obeyed("icon-opacity", Number, "1"),
    obeyed("symbol-placement", Word(&["point", "line", "line-center"]), "\"point\""),
    obeyed("text-color", Color, BLACK),
    obeyed("text-field", Text, "\"\""),
    obeyed("text-max-width", Number, "10"),
    obeyed("text-opacity", Number, "1"),
    obeyed("text-transform", Word(&["none", "uppercase", "lowercase"]), "\"none\""),
    in_png("icon-color", Color, BLACK, Icons),
    in_png("text-anchor", ANCHOR, CENTER, Placement),
    in_png("text-halo-color", Color, CLEAR, Typography),
    in_png("text-halo-width", Number, "0", Typography),
    in_png("text-justify", Word(&["auto", "left", "center", "right"]), CENTER, Typography),
    in_png("text-line-height", Number, "1.2", Typography),
    in_png("text-offset", Offset, ORIGIN, Placement),
    in_png("text-radial-offset", Number, "0", Placement),
    in_png("text-size", Number, "16", Typography),
    in_png("text-translate", Offset, ORIGIN, Placement),
    in_png("text-variable-anchor", Strings, NONE, Placement),
    partly("symbol-sort-key", SortKey, NONE, Placement),
    partly(
        "text-font",
        Strings,
        r#"["Open Sans Regular", "Arial Unicode MS Regular"]"#,
        Typography,
    ),
    omitted("icon-allow-overlap", "false", Placement),
    omitted("icon-anchor", CENTER, Icons),
    omitted("icon-halo-blur", "0", Icons),
    omitted("icon-halo-color", CLEAR, Icons),
    omitted("icon-halo-width", "0", Icons),
    omitted("icon-ignore-placement", "false", Placement),
    omitted("icon-keep-upright", "false", Icons),
    omitted("icon-offset", ORIGIN, Icons),
    omitted("icon-optional", "false", Placement),
    omitted("icon-overlap", NONE, Placement),
    omitted("icon-padding", "[2]", Placement),
    omitted("icon-pitch-alignment", AUTO, Relief),
    omitted("icon-rotate", "0", Icons),
    omitted("icon-rotation-alignment", AUTO, Icons),
    omitted("icon-size", "1", Icons),
    omitted("icon-text-fit", "\"none\"", Icons),
    omitted("icon-text-fit-padding", "[0, 0, 0, 0]", Icons),
    omitted("icon-translate", ORIGIN, Icons),
    omitted("icon-translate-anchor", MAP, Icons),
    omitted("symbol-avoid-edges", "false", Placement),
    omitted("symbol-height-anchor", "\"ground\"", Relief),
    omitted("symbol-height-offset", "0", Relief),
    omitted("symbol-spacing", "250", Placement),
    omitted("symbol-z-order", AUTO, Placement),
    omitted("text-allow-overlap", "false", Placement),
    omitted("text-halo-blur", "0", Typography),
    omitted("text-ignore-placement", "false", Placement),
    omitted("text-keep-upright", "true", Placement),
    omitted("text-letter-spacing", "0", Typography),
    omitted("text-max-angle", "45", Placement),
    omitted("text-optional", "false", Placement),
    omitted("text-overlap", NONE, Placement),
    omitted("text-padding", "2", Placement),
    omitted("text-pitch-alignment", AUTO, Relief),
    omitted("text-rotate", "0", Placement),
    omitted("text-rotation-alignment", AUTO, Placement),
    omitted("text-translate-anchor", MAP, Placement),
    omitted("text-variable-anchor-offset", NONE, Placement),
    omitted("text-writing-mode", NONE, Typography),
];

const RASTER: &[Property] = &[
    obeyed("raster-brightness-max", Number, "1"),
    obeyed("raster-brightness-min", Number, "0"),
    obeyed("raster-contrast", Number, "0"),
    obeyed("raster-hue-rotate", Number, "0"),
    obeyed("raster-layer-blend", BLEND, NORMAL),
    obeyed("raster-opacity", Number, "1"),
    obeyed("raster-saturation", Number, "0"),
    omitted("raster-fade-duration", "300", Transitions),
    omitted("raster-resampling", LINEAR, Resampling),
    omitted("resampling", LINEAR, Resampling),
];

const HILLSHADE: &[Property] = &[
    omitted("hillshade-accent-color", BLACK, Lighting),
    omitted("hillshade-exaggeration", "0.5", Lighting),
    omitted("hillshade-highlight-color", "\"#FFFFFF\"", Lighting),
    omitted("hillshade-illumination-altitude", "45", Lighting),
    omitted("hillshade-illumination-anchor", VIEWPORT, Lighting),
    omitted("hillshade-illumination-direction", "335", Lighting),
    omitted("hillshade-method", "\"standard\"", Lighting),
    omitted("hillshade-shadow-color", BLACK, Lighting),
    omitted("resampling", LINEAR, Resampling),
];

/// The types of layer that are drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Background,
    Fill,
    FillExtrusion,
    Line,
    Circle,
    Symbol,
    Raster,
    Hillshade,
}

/// Each kind, with its name in a style and its properties.
pub(super) const KINDS: [(Kind, &str, &[Property]); 8] = [
    (Kind::Background, "background", BACKGROUND),
    (Kind::Fill, "fill", FILL),
    (Kind::FillExtrusion, "fill-extrusion", FILL_EXTRUSION),
    (Kind::Line, "line", LINE),
    (Kind::Circle, "circle", CIRCLE),
    (Kind::Symbol, "symbol", SYMBOL),
    (Kind::Raster, "raster", RASTER),
    (Kind::Hillshade, "hillshade", HILLSHADE),
];

impl Property {
    pub fn default(&self) -> Json {
        serde_json::from_str(self.default).expect("the defaults are tested")
    }
}
