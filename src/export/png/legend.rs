//! Lays out and draws the legend.
//!
//! The sections stand side by side as far as they fit. Each has its heading above one row of
//! entries, a table of them, or a colour bar.

use euclid::default::{Size2D, Vector2D};
use euclid::{point2, size2, vec2};

use super::fonts::{Fonts, Weight};
use super::page::{
    Area, Page, Point, QUIET_COLOR, Rgba, TEXT_COLOR, circle, rectangle, with_opacity,
};
use super::typeset::Line;
use crate::render::{MARKER_OUTLINE, marker_radius};
use crate::style::legend::{Body, ColorBar, Edge, Entry, Section, Swatch, SwatchShape};

const TEXT_SIZE: f32 = 10.5;
const REMARK_SIZE: f32 = 9.5;
const ROW_HEIGHT: f32 = 17.0;
/// The space above each row of sections, and between two sections in a row.
const SPACE_ABOVE: f32 = 6.0;
const SECTION_GAP: f32 = 26.0;
/// The space between two entries, and between a swatch and its label.
const ENTRY_GAP: f32 = 13.0;
const LABEL_GAP: f32 = 5.0;
const SWATCH_SIZE: Size2D<f32> = size2(16.0, 11.0);
const MAX_LABEL_WIDTH: f32 = 260.0;
const BAR_SIZE: Size2D<f32> = size2(320.0, 10.0);
const TICK_LENGTH: f32 = 3.0;
/// The least space between two numbers under a bar.
const NUMBER_GAP: f32 = 8.0;
const OUTLINE: Rgba = [0, 0, 0, 130];
const OUTLINE_WIDTH: f32 = 0.6;
/// The colour of a swatch that shows only a size.
const NEUTRAL: [u8; 3] = [150; 3];
/// The width of an area's coloured outline.
const EDGE_WIDTH: f32 = 2.0;

enum Item<'a> {
    Text(Line, Rgba),
    Swatch { swatch: Swatch, opacity: f32 },
    Bar { bar: &'a ColorBar, width: f32, opacity: f32 },
    Tick,
}

/// Each item has the offset of its left end, halfway up.
#[derive(Default)]
pub(super) struct LegendBlock<'a> {
    items: Vec<(Vector2D<f32>, Item<'a>)>,
    size: Size2D<f32>,
    /// A marker on the map is as large as a cell is wide.
    cell_width: f32,
}

impl<'a> LegendBlock<'a> {
    pub fn new(
        fonts: &mut Fonts,
        sections: &'a [Section],
        max_width: f32,
        cell_width: f32,
    ) -> Self {
        let mut whole = Self { cell_width, ..Self::default() };
        let mut corner = vec2(0.0, SPACE_ABOVE);
        for section in sections {
            let block = Self::of_section(fonts, section, max_width, cell_width);
            if corner.x > 0.0 && corner.x + block.size.width > max_width {
                corner = vec2(0.0, whole.size.height + SPACE_ABOVE / 2.0);
            }
            whole.size = whole.size.max(block.size + corner.to_size());
            whole.items.extend(block.items.into_iter().map(|(at, item)| (at + corner, item)));
            corner.x += block.size.width + SECTION_GAP;
        }
        whole
    }

    pub fn size(&self) -> Size2D<f32> {
        self.size
    }

    /// Whether any text had to be cut short.
    pub fn is_cut(&self) -> bool {
        self.items.iter().any(|(_, item)| matches!(item, Item::Text(line, _) if line.is_cut))
    }

    pub fn height(&self) -> f32 {
        self.size.height.ceil()
    }

    fn of_section(
        fonts: &mut Fonts,
        section: &'a Section,
        max_width: f32,
        cell_width: f32,
    ) -> Self {
        let mut block = Self { cell_width, ..Self::default() };
        let heading = match &section.body {
            Body::Bar(bar) if !bar.unit.is_empty() && !ends_with_unit(&section.title) => {
                format!("{} ({})", section.title, bar.unit)
            }
            _ => section.title.clone(),
        };
        let heading = Line::within(fonts, &heading, Weight::Bold, TEXT_SIZE, max_width);
        let remarks_left = heading.width + LABEL_GAP;
        block.add_text(heading, vec2(0.0, ROW_HEIGHT / 2.0), TEXT_COLOR);
        if !section.remarks.is_empty() {
            let remarks = format!("({})", section.remarks.join(", "));
            let remarks = Line::within(fonts, &remarks, Weight::Regular, REMARK_SIZE, max_width);
            let fits_beside = remarks_left + remarks.width <= max_width;
            let corner = if fits_beside { vec2(remarks_left, 0.0) } else { vec2(0.0, ROW_HEIGHT) };
            block.add_text(remarks, corner + vec2(0.0, ROW_HEIGHT / 2.0), QUIET_COLOR);
        }
        match &section.body {
            Body::Entries(entries) => block.add_entries(fonts, entries, section.opacity, max_width),
            Body::Bar(bar) => block.add_bar(fonts, bar, section.opacity, max_width),
        }
        block
    }

    fn add_text(&mut self, line: Line, at: Vector2D<f32>, color: Rgba) {
        self.size = self.size.max(size2(at.x + line.width, at.y + ROW_HEIGHT / 2.0));
        self.items.push((at, Item::Text(line, color)));
    }

    fn swatch_width(&self, swatch: Swatch) -> f32 {
        match swatch.shape {
            SwatchShape::Point(size) => 2.0 * marker_radius(size, self.cell_width.into()) as f32,
            _ => SWATCH_SIZE.width,
        }
    }

    /// Adds the entries in as few rows as they need, with the columns lined up.
    fn add_entries(&mut self, fonts: &mut Fonts, entries: &[Entry], opacity: f32, max_width: f32) {
        let label_room = MAX_LABEL_WIDTH.min(max_width - SWATCH_SIZE.width - LABEL_GAP);
        let labels: Vec<_> = (entries.iter())
            .map(|entry| Line::within(fonts, &entry.label, Weight::Regular, TEXT_SIZE, label_room))
            .collect();
        let widths: Vec<_> = (entries.iter().zip(&labels))
            .map(|(entry, label)| self.swatch_width(entry.swatch) + LABEL_GAP + label.width)
            .collect();
        // The entries run down each column, so a column is a chunk of the list.
        let column_widths = |rows: usize| {
            widths.chunks(rows).map(|column| column.iter().copied().fold(0.0, f32::max) + ENTRY_GAP)
        };
        let fits = |&rows: &usize| column_widths(rows).sum::<f32>() - ENTRY_GAP <= max_width;
        let rows = (1..entries.len()).find(fits).unwrap_or(entries.len().max(1));
        let top = self.size.height;
        for (index, (entry, label)) in entries.iter().zip(labels).enumerate() {
            let left = column_widths(rows).take(index / rows).sum();
            let at = vec2(left, top + ((index % rows) as f32 + 0.5) * ROW_HEIGHT);
            self.items.push((at, Item::Swatch { swatch: entry.swatch, opacity }));
            let indent = self.swatch_width(entry.swatch) + LABEL_GAP;
            self.add_text(label, at + vec2(indent, 0.0), TEXT_COLOR);
        }
    }

    /// Adds the bar with the values at its ends, and those of its ticks that fit between them.
    fn add_bar(&mut self, fonts: &mut Fonts, bar: &'a ColorBar, opacity: f32, max_width: f32) {
        let width = BAR_SIZE.width.min(max_width);
        let top = self.size.height + 1.0;
        let bottom = top + BAR_SIZE.height;
        self.items.push((vec2(0.0, f32::midpoint(top, bottom)), Item::Bar { bar, width, opacity }));
        let numbers_y = bottom + TICK_LENGTH + TEXT_SIZE * 0.7;
        let mut number =
            |text: &str| Line::new(fonts, &text.replace('-', "−"), Weight::Regular, TEXT_SIZE);
        let [first, last] = bar.open_ends().map(|text| number(&text));
        let mut free = first.width + NUMBER_GAP..width - last.width - NUMBER_GAP;
        self.add_text(first, vec2(0.0, numbers_y), TEXT_COLOR);
        self.add_text(last, vec2(free.end + NUMBER_GAP, numbers_y), TEXT_COLOR);
        for tick in &bar.ticks {
            let x = tick.share as f32 * width;
            let label = number(&tick.label);
            let left = x - label.width / 2.0;
            if free.start <= left && left + label.width <= free.end {
                free.start = left + label.width + NUMBER_GAP;
                self.items.push((vec2(x, bottom), Item::Tick));
                self.add_text(label, vec2(left, numbers_y), TEXT_COLOR);
            }
        }
    }

    pub fn draw(&self, page: &mut Page, top_left: Point) {
        for (offset, item) in &self.items {
            let at = top_left + *offset;
            match *item {
                Item::Text(ref line, color) => page.text(line, at, color),
                Item::Swatch { swatch, opacity } => self.draw_swatch(page, swatch, opacity, at),
                Item::Bar { bar, width, opacity } => {
                    draw_bar(page, bar, opacity, box_from(at, size2(width, BAR_SIZE.height)));
                }
                Item::Tick => {
                    let tick = Area::new(at, at + vec2(0.0, TICK_LENGTH));
                    page.fill(&rectangle(tick.inflate(OUTLINE_WIDTH / 2.0, 0.0)), TEXT_COLOR);
                }
            }
        }
    }

    fn draw_swatch(&self, page: &mut Page, swatch: Swatch, opacity: f32, at: Point) {
        let color = swatch.color.unwrap_or(NEUTRAL);
        let solid = with_opacity(color, opacity);
        let patch = rectangle(page.snapped(box_from(at, SWATCH_SIZE)));
        match swatch.shape {
            SwatchShape::Point(_) => {
                let radius = self.swatch_width(swatch) / 2.0;
                let dot = circle(at + vec2(radius, 0.0), radius);
                page.stroke(&dot, MARKER_OUTLINE, 2.0 * OUTLINE_WIDTH);
                page.fill(&dot, solid);
            }
            SwatchShape::Line { width } => {
                let size = size2(SWATCH_SIZE.width, width);
                page.fill(&rectangle(box_from(at, size)), solid);
            }
            SwatchShape::Area { fill_opacity, edge } => {
                page.fill(&patch, with_opacity(color, opacity * fill_opacity));
                match edge {
                    Edge::Hairline => page.stroke(&patch, OUTLINE, OUTLINE_WIDTH),
                    Edge::Own => page.stroke(&patch, solid, EDGE_WIDTH),
                    Edge::Color(own) => page.stroke(&patch, with_opacity(own, opacity), EDGE_WIDTH),
                }
            }
        }
    }
}

/// The box whose left edge has its middle at `left`.
fn box_from(left: Point, size: Size2D<f32>) -> Area {
    Area::from_origin_and_size(left - vec2(0.0, size.height / 2.0), size)
}

fn draw_bar(page: &mut Page, bar: &ColorBar, opacity: f32, area: Area) {
    let area = page.snapped(area);
    let slices = area.width().max(2.0) as u16;
    let x_of = |slice: u16| area.min.x + area.width() * f32::from(slice) / f32::from(slices);
    for slice in 0..slices {
        let part = Area::new(point2(x_of(slice), area.min.y), point2(x_of(slice + 1), area.max.y));
        let color = bar.color_at(f64::from(slice) / f64::from(slices - 1));
        page.fill(&rectangle(page.snapped(part)), with_opacity(color, opacity));
    }
    page.stroke(&rectangle(area), OUTLINE, OUTLINE_WIDTH);
}

/// Whether a title ends as "Height (m)" does, and not as "hypot(u,v)".
fn ends_with_unit(title: &str) -> bool {
    title.ends_with(')') && title.contains(" (")
}
