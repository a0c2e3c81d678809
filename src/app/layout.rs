//! Divides the terminal into the title, sidebar, map, dock, timeline, status lines and footer.

use ratatui::layout::{Rect, Size};

/// The width includes the dividing line.
const SIDEBAR_WIDTH: u16 = 23;
/// How many rows at the top of the sidebar show the pointer's coordinates.
const POINTER_ROWS: u16 = 10;
const MIN_SIZE_FOR_SIDEBAR: Size = Size::new(60, 14);
/// A map area with fewer rows than this gets no dock.
const MIN_ROWS_FOR_DOCK: u16 = 8;
/// A map area with fewer rows than this gets no elevation graph.
const MIN_ROWS_FOR_GRAPH: u16 = 16;

/// What is shown in the dock, the strip under the map.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Dock {
    #[default]
    Nothing,
    Table,
    Histogram,
    /// The chart of a variable at one place.
    Series,
    /// The modes and the keys of the drawing tool.
    Drawing,
    Track {
        has_heights: bool,
    },
}

/// The area of each part of the screen. A part that does not fit gets an empty area, and the map is
/// the last to lose its space.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Layout {
    pub screen: Size,
    pub title: Rect,
    pub sidebar: Rect,
    pub map: Rect,
    /// The strip under the map, for the attribute table, a histogram or a profile.
    pub dock: Rect,
    /// The strip under the dock, which names a model's variable and has a bar for each of its dimensions.
    pub timeline: Rect,
    /// The lines that show the pointer's coordinates when there is no sidebar.
    pub status: Rect,
    pub footer: Rect,
}

impl Layout {
    /// The layout without a dock and a timeline. [`Self::with_strips`] adds those.
    pub fn new(screen: Size, wants_sidebar: bool) -> Self {
        let Size { width, height } = screen;
        let has_sidebar = wants_sidebar
            && width >= MIN_SIZE_FOR_SIDEBAR.width
            && height >= MIN_SIZE_FOR_SIDEBAR.height;
        let title_rows = u16::from(height >= 6);
        let footer_rows = u16::from(height >= 2);
        let status_rows = if has_sidebar { 0 } else { status_rows(screen) };
        let left = if has_sidebar { SIDEBAR_WIDTH } else { 0 };
        let map_rows = height - title_rows - status_rows - footer_rows;
        let map_bottom = title_rows + map_rows;
        Self {
            screen,
            title: Rect::new(0, 0, width, title_rows),
            sidebar: Rect::new(0, title_rows, left, map_rows),
            map: Rect::new(left, title_rows, width - left, map_rows),
            dock: Rect::new(left, map_bottom, width - left, 0),
            timeline: Rect::new(left, map_bottom, width - left, 0),
            status: Rect::new(0, map_bottom, width, status_rows),
            footer: Rect::new(0, height - footer_rows, width, footer_rows),
        }
    }

    /// Splits the map's rows between the map, the timeline and this dock. The table gets a little under half of
    /// them, and an elevation graph about a quarter. A track without heights, or under a map too
    /// low for a graph, gets only its title and its bottom row.
    pub fn with_strips(self, dock: Dock, timeline_rows: u16) -> Self {
        let all = self.beside_sidebar();
        let whole = Rect { height: all.height - timeline_rows.min(all.height / 4), ..all };
        let timeline = Rect { y: whole.bottom(), height: all.height - whole.height, ..all };
        let rows = match (dock, whole.height) {
            (Dock::Nothing, _) | (_, ..MIN_ROWS_FOR_DOCK) => 0,
            (Dock::Table, height) => (height * 9 / 20).clamp(4, 20),
            (
                Dock::Histogram | Dock::Track { has_heights: true },
                height @ MIN_ROWS_FOR_GRAPH..,
            ) => (height / 4 + 1).min(10),
            (Dock::Histogram, _) => 4,
            (Dock::Series, height) => (height * 2 / 5).clamp(4, 14),
            (Dock::Drawing, _) => 3,
            (Dock::Track { .. }, _) => 2,
        };
        let map = Rect { height: whole.height - rows, ..whole };
        Self { map, dock: Rect { y: map.bottom(), height: rows, ..whole }, timeline, ..self }
    }

    fn beside_sidebar(&self) -> Rect {
        Rect { height: self.map.height + self.dock.height + self.timeline.height, ..self.map }
    }

    /// The rows between the title and the footer, across the whole screen.
    pub fn between_bars(&self) -> Rect {
        Rect { x: 0, width: self.screen.width, ..self.beside_sidebar() }
    }

    /// The area available to a panel of this size. That is the map if the panel fits its width.
    /// Otherwise the panel covers the sidebar too, but stays below the pointer's coordinates if it
    /// can.
    pub fn room_for(&self, size: Size) -> Rect {
        if self.map.width >= size.width || self.sidebar.is_empty() {
            return self.map;
        }
        let whole = self.between_bars();
        match whole.height.checked_sub(POINTER_ROWS) {
            Some(height) if height >= size.height => {
                Rect { y: whole.y + POINTER_ROWS, height, ..whole }
            }
            _ => whole,
        }
    }
}

/// How many rows the pointer's coordinates get when there is no sidebar. A narrower screen needs
/// more, but they never take over a quarter of the height, unless that is less than one row.
fn status_rows(screen: Size) -> u16 {
    if screen.height < 3 {
        return 0;
    }
    let wanted = match screen.width {
        150.. => 1,
        72.. => 2,
        56.. => 3,
        _ => 4,
    };
    wanted.min((screen.height / 4).max(1))
}
