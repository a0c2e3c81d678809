//! A raster's section of the legend: a colour bar, or the classes that are in view.

use crate::cells::Glyphs;
use crate::layers::Layer;
use crate::paint::{CALM_SHARE, Look, STRONG_SHARE};
use crate::raster::RasterView;
use crate::style::ColorScale;
use crate::style::legend::{Body, ColorBar, Entry, Section, Swatch, SwatchShape};
use crate::text::number::significant;

/// A palette with more colours in view than this, and with no names, is a picture such as a scanned map.
const MAX_UNNAMED_CLASSES: usize = 24;

/// `classes` are the stored numbers in view, the commonest first. A photograph has no section.
pub(super) fn section(
    layer: &Layer,
    classes: &[i64],
    max_classes: usize,
    look: &Look,
) -> Option<Section> {
    let view = layer.content().raster()?;
    let mut remarks = Vec::new();
    let body = match (view.ramp(), &view.scales()[..]) {
        (_, [speeds, _]) if view.raster.is_vector => {
            remarks.push(arrow_key(*speeds, view, look));
            Body::Entries(Vec::new())
        }
        _ if let Some((steps, colors)) = view.steps() => {
            let unit = view.raster.bands()[view.shown_bands()[0]].unit_suffix();
            let entry = |(name, color)| patch(color, format!("{name}{unit}"));
            Body::Entries(steps.names.iter().zip(colors).map(entry).collect())
        }
        (Some(ramp), &[scale]) if !view.is_photograph() => {
            let unit = view.raster.bands()[view.shown_bands()[0]].unit_suffix();
            Body::Bar(ColorBar::new(ramp, scale, unit.trim_start()))
        }
        _ => {
            let (entries, left_out) = class_entries(view, classes, max_classes)?;
            if left_out > 0 {
                remarks.push(format!("and {left_out} more"));
            }
            Body::Entries(entries)
        }
    };
    let title = layer.appearance.legend_title.clone().unwrap_or_else(|| title(layer.name(), view));
    Some(Section { title, body, remarks, opacity: layer.opacity() })
}

fn arrow_key(speeds: ColorScale, view: &RasterView, look: &Look) -> String {
    let unit = view.raster.bands()[0].unit_suffix();
    let speed = |share: f64| format!("{}{unit}", significant(speeds.range.high * share, 2));
    if look.pixels.is_some() {
        format!("longest arrow: {} or more", speed(1.0))
    } else if look.glyphs == Glyphs::Ascii {
        format!("a dot is under {}", speed(CALM_SHARE))
    } else {
        format!("→ under {}, ⇒ over", speed(STRONG_SHARE))
    }
}

fn patch(color: [u8; 3], label: String) -> Entry {
    Entry {
        swatch: Swatch { shape: SwatchShape::PATCH, color: Some(color), size_class: None },
        label,
    }
}

fn title(name: &str, view: &RasterView) -> String {
    let band = view.shown_bands()[0];
    let meaning = &view.raster.bands()[band];
    match &meaning.name {
        _ if view.raster.is_vector => name.into(),
        _ if let Some(title) = &meaning.title => title.clone(),
        Some(own) if own == name => name.into(),
        // Several files may have the same expression, which may be too long to show.
        Some(own) if meaning.is_computed => format!("{name}: {own}"),
        Some(own) => format!("{own}, {name}"),
        None if view.raster.band_count() > 1 => format!("band {}, {name}", band + 1),
        None => name.into(),
    }
}

/// The commonest classes in the order of their numbers, and how many others there are.
fn class_entries(view: &RasterView, classes: &[i64], max: usize) -> Option<(Vec<Entry>, usize)> {
    let names = &view.raster.bands()[view.shown_bands()[0]].classes;
    let is_visible = |stored: &i64| view.class_color(*stored).is_some_and(|color| color[3] > 0);
    let mut listed: Vec<_> = classes.iter().copied().filter(is_visible).collect();
    let count = listed.len();
    let is_picture =
        count > MAX_UNNAMED_CLASSES && listed.iter().all(|&stored| names.name_of(stored).is_none());
    if count == 0 || is_picture {
        return None;
    }
    // The remark on the others takes the room of one class.
    listed.truncate(if count > max { max.saturating_sub(1) } else { max });
    listed.sort_unstable();
    let entry = |&stored: &i64| {
        let [red, green, blue, _] = view.class_color(stored).unwrap_or_default();
        patch([red, green, blue], names.name_of(stored).map_or(stored.to_string(), String::from))
    };
    Some((listed.iter().map(entry).collect(), count - listed.len()))
}
