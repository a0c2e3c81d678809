//! Chooses the keys that the drawing tool names, in the footer and in its toolbar.

use crossterm::event::KeyCode::{Enter, Esc, Right};
use crossterm::event::KeyEvent;

use super::aim::Aim;
use super::keys::{key, plain};
use super::sketch::{Mode, SketchView, Stage};

/// Each mode, after the key that chooses it.
pub(crate) const SKETCH_MODES: [(char, Mode); 4] =
    [('1', Mode::Point), ('2', Mode::Line), ('3', Mode::Area), ('4', Mode::Edit)];

/// What Enter and Esc would do.
pub(super) fn footer_hints(sketch: SketchView, aim: &Aim) -> Vec<(KeyEvent, &'static str)> {
    let stage = sketch.stage();
    let enter = match (stage, sketch.mode()) {
        (Stage::Holding, _) => "or click puts it down",
        (Stage::Unfinished, _) if sketch.would_finish(aim) => "or click finishes",
        (Stage::Unfinished, _) => "or click adds a vertex",
        (_, Mode::Point) => "or click adds a point",
        (_, Mode::Line) => "or click starts a line",
        (_, Mode::Area) => "or click starts an area",
        (_, Mode::Edit) if sketch.is_on_selected(aim) => "or click picks it up",
        (_, Mode::Edit) => "or click selects",
    };
    let escape = match stage {
        Stage::Holding => "puts it back",
        Stage::Unfinished => "drops it",
        _ => "closes",
    };
    vec![(plain(Enter), enter), (plain(Esc), escape), (key('?'), "help"), (key('N'), "drawings")]
}

/// The keys that are of most use at this stage, which must fit the toolbar of a small terminal.
pub(crate) fn toolbar_hints(sketch: SketchView) -> Vec<(KeyEvent, &'static str)> {
    let name = (key('n'), "name");
    let next = (key('.'), "next");
    let pick_up = (key('m'), "move");
    let typed = (key('t'), "type a position");
    let delete = (key('x'), "delete");
    let redo = (key('U'), "redo");
    let arrows = (plain(Right), "or any arrow aims");
    match sketch.stage() {
        Stage::Idle if sketch.mode() == Mode::Edit => {
            vec![(key('.'), "select the next vertex"), redo, (key('N'), "drawings")]
        }
        Stage::Idle => vec![arrows, typed, redo, (key('N'), "drawings")],
        Stage::Unfinished => vec![(key('f'), "finish"), (key('x'), "take back"), typed, redo],
        Stage::Holding => vec![arrows, typed],
        Stage::PointSelected => vec![name, pick_up, delete, next, typed, redo],
        Stage::VertexSelected => {
            vec![name, next, pick_up, (key('a'), "add"), delete, (key('X'), "all"), typed, redo]
        }
    }
}
