//! The sidebar's legend, which explains the map's own colours and symbols. The legend for the
//! user's data is in `data_legend.rs`.

use ratatui::style::Style;
use ratatui::text::Span;

use super::labels::{PEAK, STATION, TOWN};
use super::markers;
use crate::cells::{Colors, Glyphs, Stroke};
use crate::layers::{Role, Symbol};
use crate::paint::{Scene, density_power};
use crate::tiles::{Class, LabelClass};

/// The classes that the legend can list. The first `WORLD_CLASS_COUNT` are those of the built-in
/// world.
const CLASSES: [(Class, &str); 9] = [
    (Class::Water, "water"),
    (Class::Border, "border"),
    (Class::State, "state"),
    (Class::Motorway, "hwy"),
    (Class::Primary, "road"),
    (Class::Minor, "street"),
    (Class::Rail, "rail"),
    (Class::Park, "park"),
    (Class::Building, "houses"),
];
const WORLD_CLASS_COUNT: usize = 3;
/// From this zoom on the view shows a single town, where borders are too rare to be worth a row.
const TOWN_ZOOM: f64 = 11.0;
/// A layer with fewer points than this gets no entry for density shading.
const MANY_POINTS: usize = 100;
/// The numbers of points in a cell whose shades the legend shows.
const DENSITIES: [u32; 5] = [4, 16, 64, 256, 1024];
/// What those shades stand for, at each `density_power`.
const DENSITY_RANGES: [&str; 4] =
    ["4–1000 points", "40–10k points", "400–100k points", "4k–1M points"];

pub(crate) struct LegendEntry {
    pub sample: Vec<Span<'static>>,
    pub meaning: &'static str,
}

pub(crate) fn legend(scene: &Scene) -> Vec<LegendEntry> {
    let mut entries = Vec::new();
    entries.extend(density_entry(scene));
    let classes = classes_in_view(scene);
    for &(class, meaning) in classes {
        let is_rare = matches!(class, Class::Border | Class::State) && scene.zoom >= TOWN_ZOOM;
        if !is_rare && let Some(color) = scene.rules.color_of(class, scene.zoom) {
            entries.push(LegendEntry { sample: sample(scene, class, color), meaning });
        }
    }
    if !scene.look.shows_labels {
        return entries;
    }
    let has_street_map = classes.len() > WORLD_CLASS_COUNT;
    let symbols: &[_] = if scene.zoom < TOWN_ZOOM {
        &[(LabelClass::City, TOWN, "town"), (LabelClass::Peak, PEAK, "peak")]
    } else if has_street_map {
        &[(LabelClass::Station, STATION, "station")]
    } else {
        &[]
    };
    for &(class, [unicode, ascii], meaning) in symbols {
        if scene.rules.label_style(class, scene.zoom).is_some() {
            let symbol = if scene.look.glyphs == Glyphs::Ascii { ascii } else { unicode };
            entries.push(LegendEntry { sample: vec![format!(" {symbol}").into()], meaning });
        }
    }
    entries
}

/// The classes that the map draws in the theme's colours.
fn classes_in_view(scene: &Scene) -> &'static [(Class, &'static str)] {
    let sources: Vec<_> = (scene.layers.shown_tiles())
        .filter(|tiles| tiles.progress().shown > 0)
        .filter(|tiles| !tiles.is_names_only && tiles.source.elevation.is_none())
        .filter_map(|tiles| tiles.info())
        .collect();
    if sources.is_empty() {
        &CLASSES[..WORLD_CLASS_COUNT]
    } else if !sources.iter().any(|info| info.is_vector) {
        // Raster tiles bring their own colours.
        &[]
    } else if scene.rules.maplibre.is_some() {
        // Of a style's colours, only that of water is known.
        &CLASSES[..1]
    } else {
        &CLASSES
    }
}

/// Two cells that look the way the class does on the map.
fn sample(scene: &Scene, class: Class, color: [u8; 3]) -> Vec<Span<'static>> {
    let colors = scene.look.colors;
    let is_ascii = scene.look.glyphs == Glyphs::Ascii;
    let is_area = matches!(class, Class::Water | Class::Park | Class::Building);
    let stroke = scene.rules.stroke_of(class, scene.zoom);
    let [unicode, ascii] = match (colors, class) {
        (Colors::None, Class::Water) => ["░░", "~~"],
        (Colors::None, _) if is_area => ["··", ".."],
        (Colors::None, _) if color != [0; 3] => ["──", "--"],
        _ if is_area => ["  ", "  "],
        _ if stroke == Some(Stroke::Light) => ["──", "--"],
        _ => ["━━", "=="],
    };
    let background =
        if is_area { Some(color) } else { scene.rules.color_of(Class::Land, scene.zoom) };
    let style = Style::new().fg(colors.nearest(color));
    let style = background.map_or(style, |background| style.bg(colors.nearest(background)));
    vec![Span::styled(if is_ascii { ascii } else { unicode }, style)]
}

/// The scale of density shading, for the top layer that has enough plain dots to need one.
fn density_entry(scene: &Scene) -> Option<LegendEntry> {
    let (layer, set) = scene.layers.shown().rev().find_map(|(_, layer)| {
        let set = layer.supply.density().or(layer.feature_set())?;
        let has_many = set.point_count() >= MANY_POINTS
            && set.styled().color_classes().or(set.styled().size_classes()).is_none();
        (has_many && layer.role == Role::Data && layer.appearance.symbol == Symbol::Dot)
            .then_some((layer, set))
    })?;
    let look = scene.look;
    let step = |count| {
        let (share, color) = markers::shade(layer.appearance.color(), count);
        let glyph =
            if look.colors == Colors::None { markers::texture_of(share, look.glyphs) } else { ' ' };
        Span::styled(glyph.to_string(), Style::new().bg(look.colors.nearest(color)))
    };
    let meaning = DENSITY_RANGES.get(density_power(set) as usize).unwrap_or(&"density");
    Some(LegendEntry { sample: DENSITIES.map(step).into(), meaning })
}
