//! The one table of keys. The help is drawn from it.

use super::Action::{self, *};
use super::menus::MenuKind;
use crate::terminal::Direction::{Down, Left, Right, Up};
use crate::terminal::Key::{self, Arrow, Char, Ctrl, ShiftArrow};

const TURN: f64 = 15.0;

pub(crate) struct Binding {
    pub shown_as: &'static str,
    pub help: &'static str,
    keys: &'static [(Key, Action)],
}

const fn bind(
    shown_as: &'static str,
    help: &'static str,
    keys: &'static [(Key, Action)],
) -> Binding {
    Binding { shown_as, help, keys }
}

#[rustfmt::skip]
pub(crate) static KEY_TABLE: &[(&str, &[Binding])] = &[
    ("MOVE", &[
        bind("arrows hjkl", "pan, or drag", &[
            (Arrow(Left), Pan(Left)), (Arrow(Down), Pan(Down)),
            (Arrow(Up), Pan(Up)), (Arrow(Right), Pan(Right)),
            (Char('h'), Pan(Left)), (Char('j'), Pan(Down)),
            (Char('k'), Pan(Up)), (Char('l'), Pan(Right)),
        ]),
        bind("HJKL Shift+→", "move the crosshair", &[
            (ShiftArrow(Left), MoveCrosshair(Left)), (ShiftArrow(Down), MoveCrosshair(Down)),
            (ShiftArrow(Up), MoveCrosshair(Up)), (ShiftArrow(Right), MoveCrosshair(Right)),
            (Char('H'), MoveCrosshair(Left)), (Char('J'), MoveCrosshair(Down)),
            (Char('K'), MoveCrosshair(Up)), (Char('L'), MoveCrosshair(Right)),
        ]),
        bind("+ -", "zoom, or wheel", &[
            (Char('+'), Zoom(1.0)), (Char('='), Zoom(1.0)),
            (Char('-'), Zoom(-1.0)), (Char('_'), Zoom(-1.0)),
        ]),
        bind("z", "type a zoom or scale", &[(Char('z'), Open(MenuKind::Zoom))]),
        bind("[ ] n", "rotate; north up", &[
            (Char('['), Rotate(-TURN)), (Char(']'), Rotate(TURN)), (Char('n'), NorthUp),
        ]),
        bind("< >", "back; forward", &[
            (Char('<'), Back), (Key::Backspace, Undo), (Char('>'), Forward),
        ]),
    ]),
    ("COORDINATES", &[
        bind("/", "go to, or paste", &[(Char('/'), Open(MenuKind::Search))]),
        bind("c C", "copy position; command", &[
            (Char('c'), CopyPosition), (Char('C'), CopyCommand),
        ]),
        bind("f", "next notation", &[(Char('f'), NextNotation)]),
        bind("w", "world CS", &[(Char('w'), Open(MenuKind::Crs))]),
        bind("#", "graticule; grid", &[(Char('#'), NextGrid)]),
        bind("i", "inspect, or click", &[(Char('i'), Inspect)]),
        bind("t", "the chain, in steps", &[(Char('t'), ToggleChain)]),
    ]),
    ("YOUR DATA", &[
        bind("o , .", "layers; step features", &[
            (Char('o'), Open(MenuKind::Files)), (Char(','), Step(-1)), (Char('.'), Step(1)),
        ]),
        bind("p P", "drop a pin; list pins", &[
            (Char('p'), DropPin), (Char('P'), Open(MenuKind::Pins)),
        ]),
        bind("m u", "measure; units", &[(Char('m'), ToggleRuler), (Char('u'), NextUnits)]),
    ]),
    ("PICTURE", &[
        bind("s", "source", &[(Char('s'), Open(MenuKind::Source))]),
        bind("g", "glyphs, if boxes show", &[(Char('g'), NextGlyphs)]),
        bind("d", "detail", &[(Char('d'), NextDetail)]),
        bind("T", "theme", &[(Char('T'), NextTheme)]),
        bind("a", "labels", &[(Char('a'), ToggleLabels)]),
        bind("Tab", "sidebar", &[(Key::Tab, ToggleSidebar)]),
    ]),
    ("PROGRAM", &[
        bind("? Esc", "help; close a panel", &[
            (Char('?'), Help), (Key::Esc, Close), (Key::Enter, Confirm),
        ]),
        bind("Ctrl+L Ctrl+Z", "redraw; suspend", &[(Ctrl('l'), Redraw), (Ctrl('z'), Suspend)]),
        bind("q Ctrl+C", "quit", &[(Char('q'), Quit), (Ctrl('c'), Quit)]),
    ]),
];

fn bound_keys() -> impl Iterator<Item = &'static (Key, Action)> {
    KEY_TABLE.iter().flat_map(|(_, bindings)| *bindings).flat_map(|binding| binding.keys)
}

pub(super) fn action_of(key: Key) -> Option<Action> {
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
