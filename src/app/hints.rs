//! The keys that matter most for what is open.

use crossterm::event::KeyCode::{Backspace, Delete, Down, Enter, Esc, PageDown, Tab};
use crossterm::event::KeyEvent;

use super::keys::{key, plain};
use super::panels::Panel;
use super::prompt::{PinPrompt, Prompt};
use super::state::App;

/// A key and what it does.
pub(crate) type Hint = (KeyEvent, &'static str);

const CLOSE: Hint = (plain(Esc), "closes");
const COPY: Hint = (key('c'), "copies");

/// The most useful first.
pub(crate) fn hints(app: &App) -> Vec<Hint> {
    let has_more = || app.page().is_some_and(|page| app.panels().scroll() < page.overflow());
    match app.panels().open() {
        Some(Panel::Menu(menu)) => of_prompt(&menu.prompt),
        Some(Panel::Layers) => {
            vec![CLOSE, (key(' '), "hides"), (key('a'), "adds"), (key('?'), "help")]
        }
        Some(Panel::Help { .. }) if has_more() => vec![CLOSE, (plain(PageDown), "for more")],
        Some(Panel::Help { .. }) => vec![CLOSE],
        Some(Panel::Inspector(..)) if has_more() => vec![(plain(Down), "for more"), CLOSE, COPY],
        Some(Panel::Inspector(..)) => vec![CLOSE, COPY],
        None => of_map(app),
    }
}

fn of_prompt(prompt: &Prompt) -> Vec<Hint> {
    let enter = |meaning| (plain(Enter), meaning);
    match prompt {
        Prompt::AddLayer => {
            vec![(plain(Tab), "completes"), enter("opens"), (plain(Esc), "goes back")]
        }
        Prompt::Pins(PinPrompt::List) => {
            vec![enter("goes"), (plain(Tab), "renames"), (plain(Delete), "deletes")]
        }
        Prompt::Notation => vec![enter("shows"), COPY, CLOSE],
        _ => vec![enter("chooses"), CLOSE],
    }
}

fn of_map(app: &App) -> Vec<Hint> {
    let mut hints = Vec::from_iter(app.is_picking().then_some((plain(Enter), "or click picks")));
    let ruler = app.ruler();
    if ruler.is_measuring() {
        hints.extend([
            (plain(Enter), "or click adds"),
            (key('m'), "ends"),
            (plain(Backspace), "undoes"),
        ]);
        hints.extend([(key('c'), "copies"), (key('u'), "units")]);
        return hints;
    }
    if app.table().grid().is_some() {
        hints.extend([
            (key('s'), "sorts"),
            (key('F'), "filters"),
            (key('V'), "in view"),
            (key('S'), "saves"),
            CLOSE,
        ]);
        hints.extend([
            (plain(Enter), "zooms"),
            (key('b'), "colours"),
            (key('y'), "copies"),
            (key('?'), "help"),
        ]);
        return hints;
    }
    if app.panels().shows_chain() {
        hints.push((key('t'), "closes"));
    } else if ruler.is_latest() {
        hints.extend([(key('c'), "copies it"), (plain(Esc), "clears it"), (key('u'), "units")]);
    }
    hints.push((key('?'), "help"));
    if let Some(status) = app.map().layers().shown().find_map(|(_, layer)| layer.feed_status()) {
        let is_centered = app.live().centered_name(app.map().layers()).is_some();
        let center = (key('x'), if is_centered { "lets go" } else { "centres" });
        let pause = (key('Z'), if status.is_paused { "goes on" } else { "pauses" });
        hints.extend([center, pause].into_iter().filter(|_| status.is_paused || !status.has_ended));
    }
    hints.extend(app.appearance().offers_pixels().then_some((key('g'), "pixels")));
    hints.extend([(key('/'), "search"), (key('q'), "quit")]);
    hints.extend(app.map().layers().shown_sets().next().map(|_| (key('v'), "table")));
    hints.extend((!ruler.is_latest()).then_some((key('c'), "copy")));
    hints.extend([(key(':'), "commands"), (key('o'), "layers"), (key('f'), "notation")]);
    hints.extend((!app.panels().shows_chain()).then_some((key('t'), "chain")));
    hints
}
