//! The rows and sections that the sidebar is built from.

use ratatui::style::Style;
use ratatui::text::{Line, Span};

use crate::app::Target;
use crate::ui::style::{HEADING, QUIET};
use crate::ui::surface::copy;

/// The width of the sidebar's text, without its margins and dividing line.
pub(super) const WIDTH: usize = 20;

/// Which sections get rows first when the terminal is short. The first variant has the highest
/// priority.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Priority {
    Essential,
    Important,
    Useful,
    Optional,
    Extra,
}

pub(super) struct Section {
    pub rows: Vec<Row>,
    /// If there is room for fewer rows than this, the section is left out, unless it is essential.
    pub min_rows: usize,
    pub priority: Priority,
}

impl Section {
    /// A section that is not worth showing in part.
    pub fn whole(priority: Priority, rows: Vec<Row>) -> Self {
        Self { min_rows: rows.len(), rows, priority }
    }
}

/// One row, with a text at each end. `on_left` and `on_right` say what a click on each text does.
#[derive(Default)]
pub(super) struct Row {
    pub left: Line<'static>,
    pub right: Span<'static>,
    pub on_left: Option<Target>,
    pub on_right: Option<Target>,
    /// If set, this row of the overview map is shown instead of text.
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

    /// A label and its value. A click on the value copies it without its unit.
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
