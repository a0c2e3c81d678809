//! What the sidebar is made of.

use ratatui::style::Style;
use ratatui::text::{Line, Span};

use crate::app::Target;
use crate::ui::style::{HEADING, QUIET};
use crate::ui::surface::copy;

pub(super) const WIDTH: usize = 20;

/// Which sections get rows first when the terminal is low.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Need {
    Essential,
    Important,
    Useful,
    Welcome,
    Extra,
}

pub(super) struct Section {
    pub rows: Vec<Row>,
    /// With fewer rows it is left out.
    pub fewest: usize,
    pub need: Need,
}

impl Section {
    pub fn whole(need: Need, rows: Vec<Row>) -> Self {
        Self { fewest: rows.len(), rows, need }
    }
}

#[derive(Default)]
pub(super) struct Row {
    pub left: Line<'static>,
    pub right: Span<'static>,
    pub on_left: Option<Target>,
    pub on_right: Option<Target>,
    /// The row of the overview map that it shows in place of text.
    pub overview: Option<u16>,
}

impl Row {
    pub fn blank() -> Self {
        Self::default()
    }

    pub fn new(left: Line<'static>, right: Span<'static>) -> Self {
        Self { left, right, ..Self::default() }
    }

    pub fn heading(title: &'static str, aside: String) -> Self {
        Self::new(Line::styled(title, HEADING), Span::styled(aside, QUIET))
    }

    /// A click on the value copies it without its unit.
    pub fn value(label: &str, value: &str, unit: &str, style: Style) -> Self {
        Self::new(
            Line::styled(label.to_owned(), QUIET),
            Span::styled(format!("{value}{unit}"), style),
        )
        .on_right(copy(value))
    }

    pub fn on_left(self, target: Target) -> Self {
        Self { on_left: Some(target), ..self }
    }

    pub fn on_right(self, target: Target) -> Self {
        Self { on_right: Some(target), ..self }
    }
}
