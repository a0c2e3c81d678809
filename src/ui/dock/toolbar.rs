//! Draws the drawing tool's toolbar: what is selected, the modes, and the keys that apply.

use crossterm::event::{KeyCode, KeyEvent};
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::title;
use crate::app::{
    Action, SKETCH_MODES, SketchAction, SketchEdit, SketchView, Target, toolbar_hints,
};
use crate::ui::style::{PLAIN, SELECTED, STRONG, draw_left_right};
use crate::ui::surface::Surface;

pub(super) fn draw(sketch: SketchView, dock: Rect, surface: &mut Surface) {
    let name = format!("{}{}", sketch.name(), if sketch.is_saved() { "" } else { ", unsaved" });
    let summary = Span::styled(sketch.summary(), STRONG);
    title::draw(&name, summary, Action::Sketch(SketchAction::Toggle), dock, surface);
    let row = |number| Rect { y: dock.y + number, height: 1, ..dock };
    let after = |row: Rect, x: u16| Rect { x, width: row.right().saturating_sub(x), ..row };
    let mut rest = row(1);
    for (key, mode) in SKETCH_MODES {
        // The brackets show the mode on a terminal without colours too.
        let button = if mode == sketch.mode() {
            Line::styled(format!("[{key} {}]", mode.name()), SELECTED)
        } else {
            Line::styled(format!(" {key} {} ", mode.name()), PLAIN)
        };
        let [cells, _] = draw_left_right(button, Span::raw(""), rest, surface.buffer);
        let choose = SketchAction::Edit(SketchEdit::SetMode(mode));
        surface.targets.add(cells, Target::Do(Action::Sketch(choose)));
        rest = after(rest, cells.right());
    }
    let always = [('u', "undo"), ('S', "save")];
    let always = always.map(|(key, meaning)| (KeyEvent::from(KeyCode::Char(key)), meaning));
    surface.hints(&always, after(rest, rest.x + 2));
    surface.hints(&toolbar_hints(sketch), after(row(2), dock.x + 1));
}
