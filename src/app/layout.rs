//! How the terminal is divided.

use ratatui::layout::{Rect, Size};

/// With its dividing line.
const SIDEBAR_WIDTH: u16 = 23;
const SMALLEST_WITH_SIDEBAR: Size = Size::new(60, 14);

/// A part that does not fit has no area. The map is the last to go.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Layout {
    pub screen: Size,
    pub title: Rect,
    pub sidebar: Rect,
    pub map: Rect,
    /// The sidebar in one line, where there is no sidebar.
    pub status: Rect,
    pub footer: Rect,
}

impl Layout {
    pub fn new(screen: Size, wants_sidebar: bool) -> Self {
        let Size { width, height } = screen;
        let has_sidebar = wants_sidebar
            && width >= SMALLEST_WITH_SIDEBAR.width
            && height >= SMALLEST_WITH_SIDEBAR.height;
        let (title, footer) = (u16::from(height >= 6), u16::from(height >= 2));
        let status = u16::from(!has_sidebar && height >= 3);
        let (left, rows) =
            (if has_sidebar { SIDEBAR_WIDTH } else { 0 }, height - title - status - footer);
        Self {
            screen,
            title: Rect::new(0, 0, width, title),
            sidebar: Rect::new(0, title, left, rows),
            map: Rect::new(left, title, width - left, rows),
            status: Rect::new(0, title + rows, width, status),
            footer: Rect::new(0, height - footer, width, footer),
        }
    }

    /// The rows between the title and the footer, across the whole screen.
    pub fn between_bars(&self) -> Rect {
        Rect { x: 0, width: self.screen.width, ..self.map }
    }

    /// Where a panel of this width may lie: on the map if it fits, and else on the sidebar too.
    pub fn room_for(&self, width: u16) -> Rect {
        if self.map.width >= width { self.map } else { self.between_bars() }
    }
}
