//! The one table of keys. The help is drawn from it.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::Action::{self, *};
use super::action::Direction::{Down, Left, Right, Up};
use super::menus::MenuKind;

const TURN: f64 = 15.0;

pub(crate) struct Binding {
    pub shown_as: &'static str,
    pub help: &'static str,
    keys: &'static [(KeyEvent, Action)],
}

const fn bind(
    shown_as: &'static str,
    help: &'static str,
    keys: &'static [(KeyEvent, Action)],
) -> Binding {
    Binding { shown_as, help, keys }
}

const fn plain(code: KeyCode) -> KeyEvent {
    KeyEvent::new(code, KeyModifiers::NONE)
}

const fn shift(code: KeyCode) -> KeyEvent {
    KeyEvent::new(code, KeyModifiers::SHIFT)
}

/// A capital letter equals itself with Shift.
const fn key(character: char) -> KeyEvent {
    plain(KeyCode::Char(character))
}

const fn ctrl(letter: char) -> KeyEvent {
    KeyEvent::new(KeyCode::Char(letter), KeyModifiers::CONTROL)
}

#[rustfmt::skip]
pub(crate) static KEY_TABLE: &[(&str, &[Binding])] = &[
    ("MOVE", &[
        bind("arrows hjkl", "pan, or drag", &[
            (plain(KeyCode::Left), Pan(Left)), (plain(KeyCode::Down), Pan(Down)),
            (plain(KeyCode::Up), Pan(Up)), (plain(KeyCode::Right), Pan(Right)),
            (key('h'), Pan(Left)), (key('j'), Pan(Down)),
            (key('k'), Pan(Up)), (key('l'), Pan(Right)),
        ]),
        bind("HJKL Shift+→", "move the crosshair", &[
            (shift(KeyCode::Left), MoveCrosshair(Left)), (shift(KeyCode::Down), MoveCrosshair(Down)),
            (shift(KeyCode::Up), MoveCrosshair(Up)), (shift(KeyCode::Right), MoveCrosshair(Right)),
            (key('H'), MoveCrosshair(Left)), (key('J'), MoveCrosshair(Down)),
            (key('K'), MoveCrosshair(Up)), (key('L'), MoveCrosshair(Right)),
        ]),
        bind("+ -", "zoom, or wheel", &[
            (key('+'), Zoom(1.0)), (key('='), Zoom(1.0)),
            (key('-'), Zoom(-1.0)), (key('_'), Zoom(-1.0)),
        ]),
        bind("z", "type a zoom or scale", &[(key('z'), Open(MenuKind::Zoom))]),
        bind("[ ] n", "rotate; north up", &[
            (key('['), Rotate(-TURN)), (key(']'), Rotate(TURN)), (key('n'), NorthUp),
        ]),
        bind("< >", "back; forward", &[
            (key('<'), Back), (plain(KeyCode::Backspace), Undo), (key('>'), Forward),
        ]),
    ]),
    ("COORDINATES", &[
        bind("/", "go to, or paste", &[(key('/'), Open(MenuKind::Search))]),
        bind("c C", "copy position; command", &[
            (key('c'), CopyPosition), (key('C'), CopyCommand),
        ]),
        bind("f", "next notation", &[(key('f'), NextNotation)]),
        bind("w", "world CS", &[(key('w'), Open(MenuKind::Crs))]),
        bind("#", "graticule; grid", &[(key('#'), NextGrid)]),
        bind("i", "inspect, or click", &[(key('i'), Inspect)]),
        bind("t", "the chain, in steps", &[(key('t'), ToggleChain)]),
    ]),
    ("YOUR DATA", &[
        bind("o , .", "layers; step features", &[
            (key('o'), Open(MenuKind::Files)), (key(','), Step(-1)), (key('.'), Step(1)),
        ]),
        bind("p P", "drop a pin; list pins", &[
            (key('p'), DropPin), (key('P'), Open(MenuKind::Pins)),
        ]),
        bind("m u", "measure; units", &[(key('m'), ToggleRuler), (key('u'), NextUnits)]),
    ]),
    ("PICTURE", &[
        bind("s", "source", &[(key('s'), Open(MenuKind::Source))]),
        bind("g", "glyphs, if boxes show", &[(key('g'), NextGlyphs)]),
        bind("d", "detail", &[(key('d'), NextDetail)]),
        bind("T", "theme", &[(key('T'), NextTheme)]),
        bind("a", "labels", &[(key('a'), ToggleLabels)]),
        bind("Tab", "sidebar", &[(plain(KeyCode::Tab), ToggleSidebar)]),
    ]),
    ("PROGRAM", &[
        bind("? Esc", "help; close a panel", &[
            (key('?'), Help), (plain(KeyCode::Esc), Close), (plain(KeyCode::Enter), Confirm),
        ]),
        bind("Ctrl+L Ctrl+Z", "redraw; suspend", &[(ctrl('l'), Redraw), (ctrl('z'), Suspend)]),
        bind("q Ctrl+C", "quit", &[(key('q'), Quit), (ctrl('c'), Quit)]),
    ]),
];

fn bound_keys() -> impl Iterator<Item = &'static (KeyEvent, Action)> {
    KEY_TABLE.iter().flat_map(|(_, bindings)| *bindings).flat_map(|binding| binding.keys)
}

pub(super) fn action_of(key: KeyEvent) -> Option<Action> {
    bound_keys().find(|(bound, _)| *bound == key).map(|(_, action)| action.clone())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_key_is_bound_twice() {
        for (key, _) in bound_keys() {
            assert_eq!(bound_keys().filter(|(other, _)| other == key).count(), 1, "{key:?}");
        }
    }
}
