//! Chooses the key hints for the footer and for the lower edge of the open panel.

use crossterm::event::KeyCode::{Backspace, Delete, Down, Enter, Esc, PageDown, Right, Tab};
use crossterm::event::KeyEvent;

use super::keys::{key, plain};
use super::panels::Panel;
use super::prompt::{PinPrompt, Prompt};
use super::ruler::Tool;
use super::sketch_hints;
use super::state::App;

/// A key and what it does.
pub(crate) type Hint = (KeyEvent, &'static str);

const CLOSE: Hint = (plain(Esc), "closes");
const COPY: Hint = (key('c'), "copies");
pub(crate) const CARD_HINTS: [Hint; 2] = [(key('i'), "details"), CLOSE];

/// The hints for whatever is open. The most useful come first, because those that do not fit are
/// dropped from the end.
pub(crate) fn hints(app: &App) -> Vec<Hint> {
    let has_more = || app.page().is_some_and(|page| app.panels().scroll() < page.overflow());
    match app.panels().open() {
        Some(Panel::Menu(menu)) => prompt_hints(&menu.prompt),
        Some(Panel::Layers) => {
            vec![
                CLOSE,
                (key('e'), "styles"),
                (key(' '), "hides"),
                (key('a'), "adds"),
                (key('?'), "help"),
            ]
        }
        Some(Panel::Style) => vec![
            (plain(Esc), "goes back"),
            (plain(Right), "changes"),
            (plain(Enter), "lists or types"),
            (plain(Delete), "resets"),
            (key('M'), "saves the map"),
            (key('?'), "help"),
        ],
        Some(Panel::Help { .. }) if has_more() => vec![CLOSE, (plain(PageDown), "for more")],
        Some(Panel::Help { .. }) => vec![CLOSE],
        Some(Panel::Inspector(..)) if has_more() => vec![(plain(Down), "for more"), CLOSE, COPY],
        Some(Panel::Inspector(..)) => vec![CLOSE, COPY],
        None => map_hints(app),
    }
}

fn prompt_hints(prompt: &Prompt) -> Vec<Hint> {
    let enter = |meaning| (plain(Enter), meaning);
    match prompt {
        Prompt::AddLayer => {
            vec![(plain(Tab), "completes"), enter("opens"), (plain(Esc), "goes back")]
        }
        Prompt::Pins(PinPrompt::List) => {
            vec![enter("goes"), (plain(Tab), "renames"), (plain(Delete), "deletes")]
        }
        Prompt::CopyShape => vec![enter("copies"), CLOSE],
        Prompt::Notation => vec![enter("shows"), COPY, CLOSE],
        _ => vec![enter("chooses"), CLOSE],
    }
}

/// The hints while a path or a box is being drawn.
fn drawing_hints(app: &App) -> Vec<Hint> {
    let ruler = app.ruler();
    let enter = |meaning| (plain(Enter), meaning);
    let undo = (plain(Backspace), "undoes");
    let cancel = (if ruler.is_picking() { key('q') } else { plain(Esc) }, "cancels");
    match ruler.tool() {
        Tool::Ruler => {
            vec![enter("or click adds"), (key('m'), "ends"), undo, COPY, (key('u'), "units")]
        }
        Tool::Box if !ruler.has_points() => vec![enter("or drag starts the box"), cancel],
        Tool::Box => vec![enter("or click ends the box"), undo, cancel],
        _ if !ruler.has_points() => vec![enter("or click picks a point"), cancel],
        _ if ruler.would_finish(&app.aim()) => vec![enter("or click finishes"), undo, cancel],
        _ => vec![enter("or click adds"), (key('m'), "finishes"), undo, cancel],
    }
}

fn timeline_hints(app: &App) -> Vec<Hint> {
    let timeline = app.timeline();
    let mut hints = Vec::new();
    let Some((_, layer)) = timeline.subject(app.map().layers()) else { return hints };
    if !timeline.dials().is_empty() {
        hints.extend([
            (key(' '), if timeline.is_playing() { "pauses" } else { "plays" }),
            (key(')'), "next"),
        ]);
    }
    if layer.origin.grids.as_ref().is_some_and(|grids| grids.list().len() > 1) {
        hints.push((key('V'), "variable"));
    }
    match timeline.dials().len() {
        0 => {}
        1 if app.shows_series() => hints.push(CLOSE),
        _ if app.shows_series() => hints.extend([(key('I'), "other axis"), CLOSE]),
        1 => hints.push((plain(Enter), "or click plots")),
        2 => hints.extend([(plain(PageDown), "level"), (plain(Enter), "or click plots")]),
        _ => hints.extend([
            (key('X'), "other bar"),
            (plain(PageDown), "level"),
            (plain(Enter), "or click plots"),
        ]),
    }
    hints
}

/// The hints while no panel is open.
fn map_hints(app: &App) -> Vec<Hint> {
    let mut hints = Vec::new();
    if app.is_picking_point() {
        hints.push((plain(Enter), "or click picks"));
    }
    let ruler = app.ruler();
    if ruler.is_drawing() {
        return drawing_hints(app);
    }
    if let Some(sketch) = app.sketch() {
        return sketch_hints::footer_hints(sketch, &app.aim());
    }
    if app.table().grid().is_some() {
        hints.extend([
            (key('s'), "sorts"),
            (key('F'), "filters"),
            (key('V'), "in view"),
            (key('S'), "saves"),
            CLOSE,
            (plain(Enter), "zooms"),
            (key('b'), "colours"),
            (key('y'), "copies"),
            (key('?'), "help"),
        ]);
        return hints;
    }
    if app.shows_histogram() {
        hints.extend([
            (key('s'), "fits the view"),
            (key('S'), "log or centred"),
            (key('r'), "types a range"),
            (key('R'), "closes"),
            (key(']'), "raises the start"),
            (key('{'), "lowers the end"),
            (key('?'), "help"),
        ]);
        return hints;
    }
    if app.panels().shows_chain() {
        hints.push((key('t'), "closes"));
    } else if ruler.is_latest() {
        hints.extend([(key('c'), "copies it"), (plain(Esc), "clears it"), (key('B'), "shape")]);
        hints.push((key('u'), "units"));
    }
    hints.push((key('?'), "help"));
    hints.extend(timeline_hints(app));
    if let Some(status) = app.map().layers().shown().find_map(|(_, layer)| layer.feed_status()) {
        let is_centered = app.live().centered_name(app.map().layers()).is_some();
        let center = (key('x'), if is_centered { "lets go" } else { "centres" });
        let pause = (key('Z'), if status.is_paused { "goes on" } else { "pauses" });
        if status.is_paused || !status.has_ended {
            hints.extend([center, pause]);
        }
    }
    if app.appearance().offers_pixels() {
        hints.push((key('g'), "pixels"));
    }
    hints.extend([(key('/'), "search"), (key('q'), "quit")]);
    if app.map().layers().shown_sets().next().is_some() {
        hints.push((key('v'), "table"));
    }
    let rasters = || {
        app.map()
            .layers()
            .iter()
            .filter_map(|(_, layer)| layer.content().raster())
            .filter(|view| !view.raster.is_vector)
    };
    if rasters().any(|view| !view.has_classes()) {
        hints.push((key('R'), "range"));
    }
    if rasters().count() > 1 {
        hints.push((key('F'), "flip"));
    }
    if !ruler.is_latest() {
        hints.push((key('c'), "copy"));
    }
    hints.extend([(key(':'), "commands"), (key('o'), "layers"), (key('f'), "notation")]);
    hints.push((key('D'), "draw"));
    if !app.panels().shows_chain() {
        hints.push((key('t'), "chain"));
    }
    hints
}
