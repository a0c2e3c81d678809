//! How the terminal is divided.

use ratatui::layout::{Rect, Size};

/// With its dividing line.
const SIDEBAR_WIDTH: u16 = 23;
/// The sidebar's rows for the four coordinate systems.
const POINTER_ROWS: u16 = 10;
const SMALLEST_WITH_SIDEBAR: Size = Size::new(60, 14);

/// What lies under the map.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Dock {
    #[default]
    Nothing,
    Table,
    Track {
        has_heights: bool,
    },
}

/// A part that does not fit has no area. The map is the last to go.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Layout {
    pub screen: Size,
    pub title: Rect,
    pub sidebar: Rect,
    pub map: Rect,
    /// Under the map, for the table or a track's profile.
    pub dock: Rect,
    /// The four coordinate systems in a few lines, where there is no sidebar.
    pub status: Rect,
    pub footer: Rect,
}

impl Layout {
    pub fn new(screen: Size, wants_sidebar: bool) -> Self {
        let Size { width, height } = screen;
        let has_sidebar = wants_sidebar
            && width >= SMALLEST_WITH_SIDEBAR.width
            && height >= SMALLEST_WITH_SIDEBAR.height;
        let title = u16::from(height >= 6);
        let footer = u16::from(height >= 2);
        let status = match width {
            _ if has_sidebar || height < 3 => 0,
            150.. => 1,
            72.. => 2,
            56.. => 3,
            _ => 4,
        };
        let status = status.min((height / 4).max(1));
        let left = if has_sidebar { SIDEBAR_WIDTH } else { 0 };
        let rows = height - title - status - footer;
        Self {
            screen,
            title: Rect::new(0, 0, width, title),
            sidebar: Rect::new(0, title, left, rows),
            map: Rect::new(left, title, width - left, rows),
            dock: Rect::new(left, title + rows, width - left, 0),
            status: Rect::new(0, title + rows, width, status),
            footer: Rect::new(0, height - footer, width, footer),
        }
    }

    pub fn with_dock(self, dock: Dock) -> Self {
        let whole = self.map.union(self.dock);
        let rows = match (dock, whole.height) {
            (Dock::Nothing, _) | (_, ..8) => 0,
            (Dock::Table, height) => (height * 9 / 20).clamp(4, 20),
            (Dock::Track { has_heights: true }, height @ 16..) => (height / 4 + 1).min(10),
            (Dock::Track { .. }, _) => 2,
        };
        let map = Rect { height: whole.height - rows, ..whole };
        Self { map, dock: Rect { y: map.bottom(), height: rows, ..whole }, ..self }
    }

    /// The rows between the title and the footer, across the whole screen.
    pub fn between_bars(&self) -> Rect {
        Rect { x: 0, width: self.screen.width, ..self.map.union(self.dock) }
    }

    /// Where a panel of this size may lie: on the map if it fits, and else on the sidebar too,
    /// below the pointer's coordinates if it can.
    pub fn room_for(&self, size: Size) -> Rect {
        let whole = self.between_bars();
        match whole.height.checked_sub(POINTER_ROWS) {
            _ if self.map.width >= size.width || self.sidebar.is_empty() => self.map,
            Some(height) if height >= size.height => {
                Rect { y: whole.y + POINTER_ROWS, height, ..whole }
            }
            _ => whole,
        }
    }
}
