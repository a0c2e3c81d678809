//! Collects the names in vector tiles that could become labels.
//!
//! All names are ranked on one scale, the *due zoom*: the zoom from which a name deserves a label.
//! The lower it is, the more important the name.

use std::borrow::Cow;
use std::sync::Arc;

use rayon::prelude::*;

use crate::coords::{SheetBox, SheetPoint};
use crate::paint::{Scene, SourcedTile, StyledSymbol};
use crate::places;
use crate::text::is_right_to_left;
use crate::tiles::{Cover, LabelClass, NamedFeature, TilePoint, TileSpot, VectorTile};

/// A name that waits for its due zoom may be written this many zooms earlier, if there is room.
pub(super) const MAX_ZOOMS_EARLY: f32 = 1.2;
/// The length of the step along a line that gives its direction on the sheet, in tile widths.
const DIRECTION_STEP: f32 = 1.0 / 256.0;

/// A name at one position. A long street has a candidate at each of several positions.
pub(super) struct Candidate<'a> {
    pub class: LabelClass,
    pub due_zoom: f32,
    pub text: Cow<'a, str>,
    pub at: SheetPoint,
    /// The width of the named area in columns, if it is known.
    pub span: Option<f64>,
    /// Whether the name comes from the gazetteer.
    pub is_built_in: bool,
    /// The look that a MapLibre style gives the label, which overrides the theme.
    pub styled: Option<&'a StyledSymbol>,
    /// The name that is compared with the gazetteer's: the English name if the tile has one. It is
    /// empty for a line and for a name from the gazetteer, which are never matched by name.
    pub name_to_match: &'a str,
}

/// A vector tile in view, as a source of names.
pub(super) struct TileInView<'a> {
    tile: &'a VectorTile,
    /// The square of the map that the whole tile covers.
    own_square: TileSpot,
    /// The square in which the tile is shown. It is smaller than `own_square` if the tile stands in
    /// for a finer one.
    shown_square: TileSpot,
    /// The labels that a MapLibre style gives the tile, or `None` if no style applies to it.
    styled: Option<Arc<Vec<StyledSymbol>>>,
}

/// The vector tiles of all covers, which are those of the shown tile sets from the top down. A MapLibre style is evaluated for them in parallel.
pub(super) fn tiles_in_view<'a>(scene: &Scene, covers: &'a [Cover]) -> Vec<TileInView<'a>> {
    let style = scene.rules.maplibre.as_deref();
    let zoom = scene.zoom;
    let layers = scene.layers.shown().rev().filter(|(_, layer)| layer.tile_set().is_some());
    let mut slots = Vec::new();
    for (cover, (_, layer)) in covers.iter().zip(layers) {
        let source = layer.origin.theme_source.as_deref();
        slots.extend(cover.slots.iter().map(|slot| (slot, source)));
    }
    let tile_in = |index: usize| {
        let (slot, source) = slots[index];
        let (own_square, tile) = slot.tile.as_ref()?;
        let sourced = SourcedTile { tile, id: own_square.id(), source };
        Some(TileInView {
            tile: tile.vector()?,
            own_square: *own_square,
            shown_square: slot.spot,
            styled: style.and_then(|style| style.symbols(sourced, zoom)),
        })
    };
    if style.is_some() {
        (0..slots.len()).into_par_iter().filter_map(tile_in).collect()
    } else {
        (0..slots.len()).filter_map(tile_in).collect()
    }
}

/// The names in these tiles that lie in `region`.
pub(super) fn from_tiles<'a>(
    scene: &Scene,
    tiles: &'a [TileInView],
    region: SheetBox,
) -> Vec<Candidate<'a>> {
    let mut candidates = Vec::new();
    for tile in tiles {
        // If a style applies to the tile, its labels replace the tile's own.
        if let Some(symbols) = &tile.styled {
            for symbol in symbols.iter() {
                tile.add_candidates(&symbol.named, Some(symbol), scene, region, &mut candidates);
            }
        } else {
            for feature in &tile.tile.named {
                if scene.rules.label_style(feature.importance.class, scene.zoom).is_some() {
                    tile.add_candidates(feature, None, scene, region, &mut candidates);
                }
            }
        }
    }
    candidates
}

impl TileInView<'_> {
    pub fn is_styled(&self) -> bool {
        self.styled.is_some()
    }

    /// Adds a candidate for each of the feature's label positions that lies in the shown part of
    /// this tile and in `region`.
    fn add_candidates<'a>(
        &self,
        feature: &'a NamedFeature,
        styled: Option<&'a StyledSymbol>,
        scene: &Scene,
        region: SheetBox,
        candidates: &mut Vec<Candidate<'a>>,
    ) {
        let Some(mut text) = feature.name(&scene.look.language) else { return };
        if is_right_to_left(text) && !scene.look.orders_right_to_left {
            // Without a language, a name in Latin letters is preferred.
            text = feature.name("").unwrap_or(text);
        }
        let due_zoom = due_zoom_in_tile(feature, scene.zoom);
        let on_plane = |point: TilePoint| {
            let square = self.own_square;
            square.extent().min + point.to_f64().to_vector().cast_unit() * square.side()
        };
        for position in &feature.spots {
            let point = on_plane(position.at);
            if !self.shown_square.extent().contains(point) {
                continue;
            }
            let Some(at) = scene.sheet.point_of(point) else { continue };
            if !region.to_f64().contains(at) {
                continue;
            }
            // Only a line has a direction. For a point or an area, `along` is zero.
            let ahead = on_plane(position.at + position.along * DIRECTION_STEP);
            let direction = (scene.sheet.point_of(ahead).unwrap_or(at) - at).try_normalize();
            let is_line = direction.is_some();
            candidates.push(Candidate {
                class: feature.importance.class,
                due_zoom: due_zoom + direction.map_or(0.0, |direction| slant_penalty(direction.x)),
                text: text.into(),
                at,
                span: None,
                is_built_in: false,
                styled,
                name_to_match: if is_line { "" } else { feature.name("en").unwrap_or(text) },
            });
        }
    }
}

/// The due zoom of a name from a tile. A large population can bring it forward.
fn due_zoom_in_tile(named: &NamedFeature, zoom: f64) -> f32 {
    let class = named.importance.class;
    let latest = match named.population {
        Some(population) if is_settlement(class) => places::due_zoom_of_town(population),
        // Without a population, a city is due as soon as a tile has it.
        _ if class == LabelClass::City => zoom as f32,
        _ => f32::INFINITY,
    };
    named.importance.due_zoom.min(latest)
}

/// What is added to the due zoom of a label on a slanted stretch of a line. Text is always
/// horizontal, so a horizontal stretch is the best place for it. `cosine` is that of the stretch's
/// angle to the horizontal, measured in cells.
fn slant_penalty(cosine: f64) -> f32 {
    // The penalty has only a few steps, so that stretches with a similar slant rank equally.
    const STEPS: f64 = 3.0;
    const ZOOMS_PER_STEP: f32 = 0.2;
    // The fourth power falls off quickly: a slant of 45° already costs two of the three steps.
    let flatness = cosine.powi(4);
    let steps = STEPS - (flatness * STEPS).round();
    ZOOMS_PER_STEP * steps as f32
}

pub(super) fn is_settlement(class: LabelClass) -> bool {
    matches!(class, LabelClass::City | LabelClass::Town | LabelClass::Village)
}
