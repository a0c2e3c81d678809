//! [`Surface`] is the frame being drawn together with its clickable areas. Its methods draw the
//! shared widgets: frames, panels, input lines, scrollbars and key hints.

use crossterm::event::KeyEvent;
use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Position, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType, Clear, Padding, Paragraph, Widget};
use tui_input::Input;
use unicode_width::UnicodeWidthStr;

use super::style::{HEADING, QUIET, STRONG, draw_left_right};
use crate::app::{Action, Hint, PanelAction, Prompt, Target, Targets, name_of};

pub(super) struct Surface<'a> {
    pub buffer: &'a mut Buffer,
    pub targets: Targets,
}

/// The columns that a frame takes: a border and a space on each side.
pub(super) const FRAME_WIDTH: usize = 4;
/// The rows that a frame takes: its upper and lower border.
pub(super) const FRAME_HEIGHT: usize = 2;

pub(super) const CLOSE: Target = panel_action(PanelAction::Close);

pub(super) const fn panel_action(action: PanelAction) -> Target {
    Target::Do(Action::Panels(action))
}

pub(super) const fn open_prompt(prompt: Prompt) -> Target {
    panel_action(PanelAction::OpenPrompt(prompt))
}

pub(super) fn copy(text: &str) -> Target {
    Target::Do(Action::Copy(text.into()))
}

/// The width of a hint, including the two spaces after it.
pub(super) fn width_of((key, meaning): Hint) -> usize {
    name_of(key).width() + meaning.width() + 3
}

impl Surface<'_> {
    /// Clears `area`, frames it, and returns the inside.
    pub fn frame(&mut self, title: &str, area: Rect) -> Rect {
        // A wide character that reaches under the frame would be cut in half.
        for y in area.top()..area.bottom() {
            let left =
                area.x.checked_sub(1).and_then(|x| self.buffer.cell_mut(Position::new(x, y)));
            if let Some(cell) = left.filter(|cell| cell.symbol().width() > 1) {
                cell.set_char(' ');
            }
        }
        let title = if title.is_empty() { String::new() } else { format!(" {title} ") };
        let block = Block::bordered()
            .border_type(BorderType::Rounded)
            .border_style(QUIET)
            .padding(Padding::horizontal(1))
            .title(Span::styled(title, HEADING.not_dim()));
        let inside = block.inner(area);
        Clear.render(area, self.buffer);
        block.render(area, self.buffer);
        inside.intersection(area)
    }

    /// Draws a frame with key hints on its lower edge, and returns the inside. A click anywhere
    /// else on its edge does `close`.
    pub fn panel(&mut self, title: &str, hints: &[Hint], close: Target, area: Rect) -> Rect {
        let inside = self.frame(title, area);
        self.targets.add(area, close);
        self.targets.add(area.inner(Margin::new(1, 1)), Target::Inert);
        // The top edge must hold the corners, the title between two spaces, and the close button.
        let min_width = title.width() + "╭  ─ × ╮".width();
        if usize::from(area.height) >= FRAME_HEIGHT && usize::from(area.width) >= min_width {
            self.buffer.set_string(area.right() - 4, area.y, " × ", STRONG.not_dim());
            let room = usize::from(area.width - 2);
            let mut width = 0;
            for &hint in hints {
                if width + width_of(hint) > room {
                    break;
                }
                width += width_of(hint);
            }
            let width = width as u16;
            let edge = Rect::new(area.right() - 1 - width, area.bottom() - 1, width, 1);
            Clear.render(edge, self.buffer);
            self.hints(hints, Rect { x: edge.x + 1, ..edge });
        }
        inside
    }

    /// Draws a line to type in, and returns where its text cursor stands. The placeholder shows
    /// until something is typed.
    pub fn input_line(&mut self, input: &Input, placeholder: &str, row: Rect) -> Option<Position> {
        const PROMPT_WIDTH: u16 = 2;
        if row.width <= PROMPT_WIDTH + 1 {
            return None;
        }
        self.buffer.set_string(row.x, row.y, "›", HEADING);
        let field = Rect { x: row.x + PROMPT_WIDTH, width: row.width - PROMPT_WIDTH, ..row };
        // The last column is kept for the cursor.
        let scrolled = input.visual_scroll(usize::from(field.width) - 1);
        if input.value().is_empty() {
            draw_left_right(Line::styled(placeholder, QUIET), Span::raw(""), field, self.buffer);
        } else {
            Paragraph::new(input.value()).scroll((0, scrolled as u16)).render(field, self.buffer);
        }
        let column = input.visual_cursor().saturating_sub(scrolled) as u16;
        Some(Position::new(field.x + column, field.y))
    }

    /// Turns the right edge of a frame into a scrollbar, if not all of its rows show. `list` is
    /// the area of the rows, and `first` is the index of the top one.
    pub fn scrollbar(&mut self, frame: Rect, list: Rect, first: usize, row_count: usize) {
        use ratatui::widgets::{Scrollbar, ScrollbarOrientation, ScrollbarState, StatefulWidget};

        let shown = usize::from(list.height);
        if list.is_empty() || row_count <= shown {
            return;
        }
        // ratatui counts the places that the list can be scrolled to, not its rows.
        let mut state = ScrollbarState::new(row_count - shown + 1)
            .viewport_content_length(shown)
            .position(first);
        let bar = Scrollbar::new(ScrollbarOrientation::VerticalRight)
            .begin_symbol(None)
            .end_symbol(None)
            .track_symbol(None)
            .thumb_symbol("┃")
            .thumb_style(STRONG.not_dim());
        bar.render(Rect { x: frame.x, width: frame.width, ..list }, self.buffer, &mut state);
    }

    /// Draws as many of the hints as fit in the row, in order. A click on a hint presses its key.
    pub fn hints(&mut self, hints: &[Hint], mut row: Rect) {
        for &(key, meaning) in hints {
            let Some(rest) = row.width.checked_sub(width_of((key, meaning)) as u16) else { break };
            let words = vec![
                Span::styled(name_of(key), STRONG),
                Span::styled(format!(" {meaning}"), QUIET),
            ];
            let [cells, _] = draw_left_right(Line::from(words), Span::raw(""), row, self.buffer);
            self.targets.add(cells, Target::Press(key));
            row.x = row.right() - rest;
            row.width = rest;
        }
    }

    /// Draws the names of some keys, and their meaning from column `indent` on. A click on a name
    /// presses that key, and a click on the meaning presses the first.
    pub fn keys(&mut self, keys: &[KeyEvent], indent: u16, meaning: &str, row: Rect) {
        let from = |x: u16| Rect {
            x: row.x + x.min(row.width),
            width: row.width.saturating_sub(x),
            ..row
        };
        let [words, _] =
            draw_left_right(Line::raw(meaning), Span::raw(""), from(indent), self.buffer);
        let mut x = 0;
        for &key in keys {
            let [cells, _] = draw_left_right(
                Line::styled(name_of(key), STRONG),
                Span::raw(""),
                from(x),
                self.buffer,
            );
            self.targets.add(if x == 0 { cells.union(words) } else { cells }, Target::Press(key));
            x += cells.width + 1;
        }
    }
}
