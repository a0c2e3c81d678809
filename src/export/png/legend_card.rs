//! Puts the legend on a white card in a corner of the map, if it hides none of the data there.

use euclid::default::Vector2D;
use euclid::{point2, vec2};
use ratatui::layout::Size;

use super::fonts::Fonts;
use super::legend::LegendBlock;
use super::page::{Area, INSET, Page, Point, QUIET_COLOR, WHITE, rectangle};
use crate::coords::CellSize;
use crate::render::Corner;
use crate::style::legend::Section;
use crate::widget::Frame;

const MAX_TEXT_WIDTH: f32 = 180.0;
/// The space between the legend and the card's edges, of which the legend has its own at the top.
const PADDING: Vector2D<f32> = vec2(8.0, 5.0);
const BORDER_WIDTH: f32 = 0.5;

pub(super) struct LegendCard<'a> {
    legend: LegendBlock<'a>,
    /// Measured from the map's upper left corner.
    area: Area,
}

impl<'a> LegendCard<'a> {
    /// Returns `None` if no corner is free, or if the card would have to cut some text short.
    pub fn place(
        fonts: &mut Fonts,
        sections: &'a [Section],
        frame: &Frame,
        cell: CellSize,
        has_north_arrow: bool,
    ) -> Option<Self> {
        let legend = LegendBlock::new(fonts, sections, MAX_TEXT_WIDTH, cell.width() as f32);
        if sections.is_empty() || legend.is_cut() {
            return None;
        }
        let size = legend.size() + euclid::size2(2.0 * PADDING.x, PADDING.y);
        let cells_along = |length: f32, cell: f64| (f64::from(length + INSET) / cell).ceil() as u16;
        let room = Size::new(
            cells_along(size.width, cell.width()),
            cells_along(size.height, cell.height()),
        );
        let is_usable = |&corner: &Corner| corner != Corner::UpperRight || !has_north_arrow;
        let corner = frame.free_corners(room).into_iter().find(is_usable)?;
        let map = frame.size_in_pixels().to_f32();
        let left = if corner.is_left() { INSET } else { map.width - INSET - size.width };
        let top = if corner.is_upper() { INSET } else { map.height - INSET - size.height };
        Some(Self { legend, area: Area::from_origin_and_size(point2(left, top), size) })
    }

    /// Returns the area of the page that the card covers.
    pub fn draw(&self, page: &mut Page, map_corner: Point) -> Area {
        let area = page.snapped(self.area.translate(map_corner.to_vector()));
        page.stroke(&rectangle(area), QUIET_COLOR, 2.0 * BORDER_WIDTH);
        page.fill(&rectangle(area), WHITE);
        self.legend.draw(page, area.min + vec2(PADDING.x, 0.0));
        area
    }
}
