//! What the colours and symbols of a frame mean.

use ratatui::style::Style;
use ratatui::text::Span;

use super::labels::{PEAK, STATION, TOWN};
use super::markers;
use crate::cells::{Colors, Glyphs};
use crate::layers::{Role, Symbol};
use crate::paint::Scene;
use crate::tiles::{Class, LabelClass};

/// Those of the built-in world come first.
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
const OF_THE_WORLD: usize = 3;
/// In a town, lines between countries and states are too rare to be worth a row.
const TOWN_ZOOM: f64 = 11.0;
/// A layer of fewer points has no cell that is dense enough to need explaining.
const MANY_POINTS: usize = 100;
const DENSITIES: [u32; 5] = [4, 16, 64, 256, 1024];

pub(crate) struct LegendEntry {
    pub sample: Vec<Span<'static>>,
    pub meaning: &'static str,
}

pub(crate) fn legend(scene: &Scene) -> Vec<LegendEntry> {
    let mut entries = Vec::from_iter(density(scene));
    let tiles = || scene.layers.shown_tiles().filter(|tiles| tiles.progress().shown > 0);
    let painted = tiles()
        .filter(|tiles| !tiles.is_names_only && tiles.source.elevation.is_none())
        .filter_map(|tiles| tiles.info());
    let classes = match painted.map(|info| info.is_vector).reduce(|one, other| one || other) {
        Some(true) if scene.rules.maplibre.is_some() => &CLASSES[..1],
        Some(true) => &CLASSES[..],
        Some(false) => &[],
        None => &CLASSES[..OF_THE_WORLD],
    };
    for &(class, meaning) in classes {
        let is_rare = matches!(class, Class::Border | Class::State) && scene.zoom >= TOWN_ZOOM;
        let color = scene.rules.color_of(class, scene.zoom).filter(|_| !is_rare);
        entries.extend(
            color.map(|color| LegendEntry { sample: sample(scene, class, color), meaning }),
        );
    }
    let symbols = match scene.zoom < TOWN_ZOOM {
        true => &[(LabelClass::City, TOWN, "town"), (LabelClass::Peak, PEAK, "peak")][..],
        false if classes.len() > OF_THE_WORLD => &[(LabelClass::Station, STATION, "station")],
        false => &[],
    };
    for &(class, [fancy, plain], meaning) in symbols.iter().filter(|_| scene.look.shows_labels) {
        let symbol = if scene.look.glyphs == Glyphs::Ascii { plain } else { fancy };
        let entry = LegendEntry { sample: vec![format!(" {symbol}").into()], meaning };
        entries.extend(scene.rules.label_style(class, scene.zoom).and(Some(entry)));
    }
    entries
}

fn sample(scene: &Scene, class: Class, color: [u8; 3]) -> Vec<Span<'static>> {
    let colors = scene.look.colors;
    let is_ascii = scene.look.glyphs == Glyphs::Ascii;
    let is_area = matches!(class, Class::Water | Class::Park | Class::Building);
    let [fancy, plain] = match (colors, class) {
        (Colors::None, Class::Water) => ["░░", "~~"],
        (Colors::None, _) if is_area => ["··", ".."],
        (Colors::None, _) if color != [0; 3] => ["──", "--"],
        _ if is_area => ["  ", "  "],
        _ => ["━━", "=="],
    };
    let ground = if is_area { Some(color) } else { scene.rules.color_of(Class::Land, scene.zoom) };
    let style = Style::new().fg(colors.nearest(color));
    let style = ground.map_or(style, |ground| style.bg(colors.nearest(ground)));
    vec![Span::styled(if is_ascii { plain } else { fancy }, style)]
}

fn density(scene: &Scene) -> Option<LegendEntry> {
    let (_, layer) = scene.layers.shown().rev().find(|(_, layer)| {
        let has_many = layer.feature_set().is_some_and(|set| {
            set.point_count() >= MANY_POINTS && set.color_classes().or(set.size_classes()).is_none()
        });
        has_many && layer.role == Role::Data && layer.symbol == Symbol::Dot
    })?;
    let look = scene.look;
    let step = |count| {
        let (share, color) = markers::shade(layer.color(), count);
        let glyph =
            if look.colors == Colors::None { markers::texture_of(share, look.glyphs) } else { ' ' };
        Span::styled(glyph.to_string(), Style::new().bg(look.colors.nearest(color)))
    };
    Some(LegendEntry { sample: DENSITIES.map(step).into(), meaning: "4–1000 points" })
}
