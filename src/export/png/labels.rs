//! Writes the map's labels onto the picture, each with a halo.
//!
//! The labels were given their room in character cells. Here each is moved to the exact position
//! that it names, and is left out if it then overlaps an earlier one or the edge of the map.

use euclid::default::{Size2D, Vector2D};
use euclid::{size2, vec2};
use ratatui::style::Modifier;

use super::fonts::{Fonts, Weight};
use super::page::{Area, Page, Point, Rgba, circle, rectangle, with_opacity};
use super::typeset::Line;
use crate::cells::luma;
use crate::render::{Lettering, Side, TOWN};

const TEXT_SIZE: f32 = 10.5;
const SYMBOL_SIZE: f32 = 8.0;
const TOWN_RADIUS: f32 = 1.9;
const LINE_HEIGHT: f32 = 12.0;
const HALO_WIDTH: f32 = 1.3;
const LIGHT_HALO: Rgba = [255, 255, 255, 215];
const DARK_HALO: Rgba = [16, 16, 20, 200];
/// A map of at least this mean luma gets dark labels. One choice for all labels looks calmer than
/// one for each, and the halo makes them legible on any part of the map.
const LIGHT_MAP_FROM: f32 = 110.0;
/// The distance from a position to the label beside it, with a symbol and with a marker there.
const SYMBOL_CLEARANCE: f32 = 4.5;
const MARKER_CLEARANCE: f32 = 8.0;
/// The free space around a label, which is also how far the plate of a sign extends.
const PADDING: f32 = 1.5;

/// `taken` are the areas that no label may cover.
pub(super) fn draw(
    page: &mut Page,
    fonts: &mut Fonts,
    labels: &[Lettering],
    map: Area,
    mut taken: Vec<Area>,
) {
    let is_light = page.luma_of(map) >= LIGHT_MAP_FROM;
    for label in labels {
        let position = map.min + label.at.to_f32().to_vector().to_untyped();
        let look = TextLook::of(label, is_light);
        let lines: Vec<_> = (label.lines.iter())
            .map(|text| Line::new(fonts, text.trim(), weight_of(label), look.size))
            .collect();
        let width = lines.iter().map(|line| line.width).fold(0.0, f32::max);
        let size = size2(width, lines.len() as f32 * look.line_height);
        let is_free = |area: &Area| {
            let padded = area.inflate(PADDING, 0.0);
            map.contains_box(&padded) && !taken.iter().any(|other| other.intersects(&padded))
        };
        let Some(area) = areas_for(label, position, size).into_iter().find(is_free) else {
            continue;
        };
        taken.push(area);

        if let Some(plate) = label.plate {
            let sign = rectangle(area.inflate(PADDING, 0.0));
            page.stroke(&sign, with_opacity(plate, 1.0), PADDING);
            page.fill(&sign, with_opacity(plate, 1.0));
        }
        // Unless it is stated, the lines are flush with the side that is nearest to the position.
        let nearest_side = ((position.x - area.min.x) / width).clamp(0.0, 1.0);
        let justification = look.justification.unwrap_or((nearest_side * 2.0).round() / 2.0);
        let start_of = |row: usize| {
            let indent = (width - lines[row].width) * justification;
            area.min + vec2(indent, (row as f32 + 0.5) * look.line_height)
        };
        // All halos come first, so that none covers the line above it.
        if label.plate.is_none() && look.halo_width > 0.0 {
            for (row, line) in lines.iter().enumerate() {
                page.halo(line, start_of(row), look.halo_color, look.halo_width);
            }
        }
        for (row, line) in lines.iter().enumerate() {
            page.text(line, start_of(row), look.color);
        }
        if let Some(symbol) = label.symbol {
            draw_symbol(page, fonts, symbol, position, [look.symbol_color, look.halo_color]);
            taken.push(Area::new(position, position).inflate(TOWN_RADIUS, TOWN_RADIUS));
        }
    }
}

/// How the text of one label is set.
struct TextLook {
    size: f32,
    line_height: f32,
    color: Rgba,
    symbol_color: Rgba,
    halo_color: Rgba,
    halo_width: f32,
    /// From 0 for lines that are flush left to 1 for flush right.
    justification: Option<f32>,
}

impl TextLook {
    fn of(label: &Lettering, is_map_light: bool) -> Self {
        if let Some(stated) = label.typography {
            return Self {
                size: stated.size,
                line_height: stated.size * stated.line_height,
                color: stated.color,
                symbol_color: stated.icon_color,
                halo_color: stated.halo_color,
                halo_width: stated.halo_width,
                justification: stated.justification,
            };
        }
        let (color, halo_color) = colors_of(label, is_map_light);
        Self {
            size: TEXT_SIZE,
            line_height: LINE_HEIGHT,
            color,
            symbol_color: color,
            halo_color,
            halo_width: HALO_WIDTH,
            justification: Some(0.5),
        }
    }
}

fn weight_of(label: &Lettering) -> Weight {
    if label.ink.modifier.contains(Modifier::BOLD) {
        Weight::Bold
    } else if label.ink.modifier.contains(Modifier::ITALIC) {
        Weight::Italic
    } else {
        Weight::Regular
    }
}

/// The colours of the text and of its halo.
fn colors_of(label: &Lettering, is_map_light: bool) -> (Rgba, Rgba) {
    let is_light = label.plate.map_or(is_map_light, |plate| luma(plate) >= label.ink.light_from);
    if is_light {
        (with_opacity(label.ink.on_light, 1.0), LIGHT_HALO)
    } else {
        (with_opacity(label.ink.on_dark, 1.0), DARK_HALO)
    }
}

/// The areas that a label could take, the best first.
fn areas_for(label: &Lettering, position: Point, size: Size2D<f32>) -> Vec<Area> {
    let stated = label.typography.iter().flat_map(|typography| typography.places());
    let stated: Vec<_> = stated
        .map(|place| {
            let to_anchor = size.to_vector().component_mul(place.anchor.into());
            Area::from_origin_and_size(position + Vector2D::from(place.offset) - to_anchor, size)
        })
        .collect();
    if !stated.is_empty() {
        return stated;
    }
    let clearance = if label.symbol.is_some() { SYMBOL_CLEARANCE } else { MARKER_CLEARANCE };
    let across = clearance + size.width / 2.0;
    let down = clearance + size.height / 2.0 - PADDING;
    let area_on = |side: Side| {
        let offset = match side {
            Side::Middle => vec2(0.0, 0.0),
            Side::Right => vec2(across, 0.0),
            Side::Left => vec2(-across, 0.0),
            Side::Above => vec2(0.0, -down),
            Side::Below => vec2(0.0, down),
        };
        Area::from_origin_and_size(position + offset - size / 2.0, size)
    };
    match label.side {
        Side::Middle => vec![area_on(Side::Middle)],
        side => [side, Side::Right, Side::Left, Side::Above, Side::Below].map(area_on).into(),
    }
}

fn draw_symbol(page: &mut Page, fonts: &mut Fonts, symbol: &str, at: Point, colors: [Rgba; 2]) {
    let [color, halo] = colors;
    // A font's bullet does not sit exactly in the middle of its line.
    if symbol == TOWN[0] {
        page.fill(&circle(at, TOWN_RADIUS + HALO_WIDTH / 2.0), halo);
        page.fill(&circle(at, TOWN_RADIUS), color);
        return;
    }
    let glyph = Line::new(fonts, symbol, Weight::Regular, SYMBOL_SIZE);
    let start = at - vec2(glyph.width / 2.0, 0.0);
    page.halo(&glyph, start, halo, HALO_WIDTH);
    page.text(&glyph, start, color);
}
