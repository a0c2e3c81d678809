//! Works out the legend for the user's features and rasters. `legend_cells` draws it in the
//! terminal, and the export draws it in a picture.

use super::corners::may_show_in;
use super::in_view::ClassesInView;
use super::{image, markers, raster_legend};
use crate::cells::Colors;
use crate::features::{Classes, FeatureSet, Rank};
use crate::layers::{Detail, Layer};
use crate::paint::{ClassColors, Look, Scene, drawn_width};
use crate::raster::Slice;
use crate::style::legend::{Body, ColorBar, Edge, Entry, Section, Swatch, SwatchShape};
use crate::style::{Outline, Size};

/// Whether a layer's features have colours of their own is judged from this many of them.
const FEATURES_SAMPLED: usize = 200;
const TINT_OPACITY: f32 = Outline::USUAL_FILL_ALPHA as f32 / 255.0;

/// The sections for the layers of features and then those for the rasters, each from the top layer
/// down. A raster lists at most `max_classes` classes.
pub(super) fn sections(scene: &Scene, in_view: &ClassesInView, max_classes: usize) -> Vec<Section> {
    // The explorer's sidebar names the layers, but a picture has only its legend to do so.
    let is_picture = scene.look.is_for_export;
    // A reader would search a picture in vain for a layer that lies outside it.
    let is_listed =
        |(_, layer): &(_, &Layer)| !is_picture || may_show_in(layer, scene.window, scene);
    let listed: Vec<_> = scene.layers.shown().rev().filter(is_listed).collect();
    let layers = || listed.iter().map(|&(_, layer)| layer);
    let sets = || layers().filter_map(|layer| Some((layer, layer.feature_set()?)));
    let names_layers = sets().filter(|(_, set)| is_classed(set)).count() > 1
        || is_picture && layers().filter(|layer| layer.is_users_data()).count() > 1;

    let mut sections = Vec::new();
    for (layer, set) in sets() {
        sections.extend(class_sections(layer, set, names_layers, scene));
    }
    if is_picture {
        let plain = sets().filter(|(layer, set)| layer.is_users_data() && !is_classed(set));
        let (crowded, sparse): (Vec<_>, Vec<_>) =
            plain.partition(|(_, set)| image::has_crowds(set));
        sections.extend(crowded.into_iter().map(|(layer, _)| density_section(layer)));
        let has_title = |(layer, _): &(&Layer, _)| layer.appearance.legend_title.is_some();
        if names_layers && !sparse.is_empty() || sparse.iter().any(has_title) {
            let entries = sparse
                .into_iter()
                .map(|(layer, set)| plain_entry(layer, set, scene.look))
                .collect();
            let body = Body::Entries(entries);
            sections.push(Section {
                title: "Layers".into(),
                body,
                remarks: Vec::new(),
                opacity: 1.0,
            });
        }
    }
    if scene.look.colors != Colors::None {
        let mut captions = Vec::new();
        let colored = || {
            let layers = listed.iter().filter(|(_, layer)| !layer.content().is_arrows());
            layers.filter_map(|(_, layer)| layer.slice())
        };
        for &(id, layer) in &listed {
            let section = raster_legend::section(layer, in_view.of(id), max_classes, scene.look);
            let Some(mut section) = section else { continue };
            // Layers may have different steps, so each says which it shows unless another has said so.
            if let Some(caption) = layer.slice().map(Slice::caption)
                && !caption.is_empty()
                && !captions.contains(&caption)
                && !(layer.content().is_arrows() && colored().any(|own| own.caption() == caption))
            {
                section.remarks.push(caption.clone());
                captions.push(caption);
            }
            sections.push(section);
        }
    }
    sections
}

fn is_classed(set: &FeatureSet) -> bool {
    set.styled().color_classes().or(set.styled().size_classes()).is_some()
}

/// The shape of the layer's commonest kind of geometry, as the map draws it.
fn shape_of(layer: &Layer, set: &FeatureSet, size_class: Option<Size>, look: &Look) -> SwatchShape {
    let appearance = &layer.appearance;
    if set.point_count() >= set.line_count().max(set.area_count()) {
        return SwatchShape::Point(size_class.or(appearance.size).unwrap_or_default());
    }
    // The size of an area is the width of its outline.
    if set.line_count() >= set.area_count() || size_class.is_some() {
        let width = drawn_width(
            size_class
                .map_or(appearance.size.unwrap_or_default().line_width(), Size::class_line_width),
            look.pixel_ratio,
        );
        return SwatchShape::Line { width };
    }
    let is_colored = set.styled().color_classes().is_some();
    match appearance.outline {
        Some(Outline::Only) => SwatchShape::Area { fill_opacity: 0.0, edge: Edge::Own },
        Some(Outline::Color(color)) => {
            SwatchShape::Area { fill_opacity: 1.0, edge: Edge::Color(color.0) }
        }
        None if !is_colored => SwatchShape::Area { fill_opacity: TINT_OPACITY, edge: Edge::Own },
        _ => SwatchShape::PATCH,
    }
}

/// A section for the field that colours the layer, and one for the field that sizes it.
fn class_sections(
    layer: &Layer,
    set: &FeatureSet,
    names_layer: bool,
    scene: &Scene,
) -> Vec<Section> {
    let section = |classes: &Classes, swatch_of: &dyn Fn(Rank) -> Swatch| {
        let entry = |(rank, label): &(Rank, String)| Entry {
            swatch: swatch_of(*rank),
            label: label.clone(),
        };
        let field = &classes.field;
        // The layer's own title describes its colours, and its sizes only if they show the same field.
        let is_titled = set.styled().color_classes().is_none_or(|colors| colors.field == *field);
        let title = match &layer.appearance.legend_title {
            Some(own) if is_titled => own.clone(),
            _ if names_layer => format!("{field}, {}", layer.name()),
            _ => field.clone(),
        };
        Section {
            title,
            body: Body::Entries(classes.legend_entries.iter().map(entry).collect()),
            remarks: Vec::new(),
            opacity: layer.opacity(),
        }
    };
    let mut sections = Vec::new();
    if let Some(classes) = set.styled().color_classes()
        && scene.look.colors != Colors::None
    {
        let shape = shape_of(layer, set, None, scene.look);
        let class_colors = ClassColors::of(set, scene.look);
        let swatch_of = |rank| Swatch {
            shape,
            color: Some(class_colors.shown(classes.color(rank))),
            size_class: None,
        };
        let colors = sections.push_mut(section(classes, &swatch_of));
        if classes.is_ordered && set.point_count() > image::MAX_UNCROWDED_POINTS {
            colors.remarks.push("highest on top".into());
        }
    }
    if let Some(classes) = set.styled().size_classes() {
        let color =
            if set.styled().color_classes().is_some() { None } else { plain_color(layer, set) };
        let swatch_of = |rank| {
            let size_class = Some(classes.size(rank));
            Swatch { shape: shape_of(layer, set, size_class, scene.look), color, size_class }
        };
        sections.push(section(classes, &swatch_of));
    }
    let is_sample =
        layer.supply.coverage().is_some_and(|coverage| coverage.detail == Detail::Sample);
    if is_sample && let Some(last) = sections.last_mut() {
        last.remarks.push("from a sample".into());
    }
    sections
}

/// The one colour of a layer that is not coloured by a field. Returns `None` if its file gives the
/// features several colours.
fn plain_color(layer: &Layer, set: &FeatureSet) -> Option<[u8; 3]> {
    let mut colors = (set.shown().indices().take(FEATURES_SAMPLED))
        .map(|index| set.own_color_of(index).unwrap_or(layer.appearance.color()));
    let first = colors.next().unwrap_or(layer.appearance.color());
    colors.all(|color| color == first).then_some(first)
}

fn title_of(layer: &Layer) -> &str {
    layer.appearance.legend_title.as_deref().unwrap_or(layer.name())
}

fn plain_entry(layer: &Layer, set: &FeatureSet, look: &Look) -> Entry {
    let color = plain_color(layer, set);
    let name = title_of(layer);
    Entry {
        swatch: Swatch { shape: shape_of(layer, set, None, look), color, size_class: None },
        label: if color.is_some() { name.into() } else { format!("{name} (several colours)") },
    }
}

/// The shades of a layer whose points are too many to draw one by one.
fn density_section(layer: &Layer) -> Section {
    let color = layer.appearance.color();
    let shade_at = move |share: f64| markers::shade_at(color, share as f32);
    Section {
        title: title_of(layer).into(),
        body: Body::Bar(ColorBar::without_values(["few points", "many points"], shade_at)),
        remarks: Vec::new(),
        opacity: layer.opacity(),
    }
}
