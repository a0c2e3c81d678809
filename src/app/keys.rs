//! The tables of keys. The help, the manual and the layer list's legend are drawn from them.

use crossterm::event::KeyCode::{self, Backspace, Delete, Enter, Esc, PageDown, PageUp, Tab};
use crossterm::event::{KeyEvent, KeyModifiers};

use super::action::Action::{self, *};
use super::appearance::AppearanceAction::{
    NextDetail, NextGlyphs, NextGrid, NextTheme, ToggleLabels,
};
use super::direction::Direction::{self, Down, Left, Right, Up};
use super::inspector::InspectorAction::{Inspect, Step};
use super::layers::{AddAction, LayerAction};
use super::navigation::NavigationAction::{Back, Forward, NorthUp, Pan, Rotate, Zoom};
use super::panels::PanelAction::{
    self, Close, ToggleChain, ToggleHelp, ToggleLayers, ToggleSidebar,
};
use super::pins::PinAction;
use super::pointer::PointerAction::{self, MoveCrosshair, NextNotation};
use super::prompt::{PinPrompt, Prompt};
use super::ruler::RulerAction;
use super::search::SearchAction;

const TURN: f64 = 15.0;
pub(super) const PAGE: isize = 8;

pub(crate) struct Binding {
    pub shown_as: &'static str,
    pub help: &'static str,
    keys: &'static [(KeyEvent, Action)],
}

/// Not a function, whose arguments would have to be constants without calls.
macro_rules! bind {
    ($shown_as:expr, $help:expr, $keys:expr) => {
        Binding { shown_as: $shown_as, help: $help, keys: $keys }
    };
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

const fn pan(direction: Direction) -> Action {
    Navigation(Pan(direction))
}

const fn point(direction: Direction) -> Action {
    Pointer(MoveCrosshair(direction))
}

const fn ask(prompt: Prompt) -> Action {
    Panels(PanelAction::Ask(prompt))
}

/// These work wherever an open panel or the ruler does not take the key.
#[rustfmt::skip]
pub(crate) static KEY_TABLE: &[(&str, &[Binding])] = &[
    ("MOVE", &[
        bind!("arrows hjkl", "pan, or drag", &[
            (plain(KeyCode::Left), pan(Left)), (key('h'), pan(Left)),
            (plain(KeyCode::Down), pan(Down)), (key('j'), pan(Down)),
            (plain(KeyCode::Up), pan(Up)), (key('k'), pan(Up)),
            (plain(KeyCode::Right), pan(Right)), (key('l'), pan(Right)),
        ]),
        bind!("HJKL Shift+→", "move the crosshair", &[
            (shift(KeyCode::Left), point(Left)), (key('H'), point(Left)),
            (shift(KeyCode::Down), point(Down)), (key('J'), point(Down)),
            (shift(KeyCode::Up), point(Up)), (key('K'), point(Up)),
            (shift(KeyCode::Right), point(Right)), (key('L'), point(Right)),
        ]),
        bind!("+ -", "zoom, or wheel", &[
            (key('+'), Navigation(Zoom(1.0))), (key('='), Navigation(Zoom(1.0))),
            (key('-'), Navigation(Zoom(-1.0))), (key('_'), Navigation(Zoom(-1.0))),
        ]),
        bind!("z", "type a zoom or scale", &[(key('z'), ask(Prompt::Zoom))]),
        bind!("[ ] n", "rotate; north up", &[
            (key('['), Navigation(Rotate(-TURN))), (key(']'), Navigation(Rotate(TURN))),
            (key('n'), Navigation(NorthUp)),
        ]),
        bind!("< >", "back; forward", &[
            (key('<'), Navigation(Back)), (plain(Backspace), Navigation(Back)),
            (key('>'), Navigation(Forward)),
        ]),
    ]),
    ("COORDINATES", &[
        bind!("/", "go to, or paste", &[(key('/'), Search(SearchAction::Open(String::new())))]),
        bind!("c C", "copy position; command", &[
            (key('c'), Pointer(PointerAction::Copy)), (key('C'), CopyCommand),
        ]),
        bind!("f", "next notation", &[(key('f'), Pointer(NextNotation))]),
        bind!("w", "world CS", &[(key('w'), ask(Prompt::Crs))]),
        bind!("#", "graticule; grid", &[(key('#'), Appearance(NextGrid))]),
        bind!("i", "inspect, or click", &[
            (key('i'), Inspector(Inspect)), (plain(Enter), ChoosePointed),
        ]),
        bind!("t", "the chain, in steps", &[(key('t'), Panels(ToggleChain))]),
    ]),
    ("YOUR DATA", &[
        bind!("o , .", "layers; step features", &[
            (key('o'), Panels(ToggleLayers)),
            (key(','), Inspector(Step(-1))), (key('.'), Inspector(Step(1))),
        ]),
        bind!("p P", "drop a pin; list pins", &[
            (key('p'), Pins(PinAction::Drop)), (key('P'), ask(Prompt::Pins(PinPrompt::List))),
        ]),
        bind!("m u", "measure; units", &[
            (key('m'), Ruler(RulerAction::Toggle)), (key('u'), Ruler(RulerAction::NextUnits)),
        ]),
    ]),
    ("PICTURE", &[
        bind!("s", "source", &[(key('s'), ask(Prompt::BaseMap))]),
        bind!("g", "glyphs, if boxes show", &[(key('g'), Appearance(NextGlyphs))]),
        bind!("d", "detail", &[(key('d'), Appearance(NextDetail))]),
        bind!("T", "theme", &[(key('T'), Appearance(NextTheme))]),
        bind!("a", "labels", &[(key('a'), Appearance(ToggleLabels))]),
        bind!("Tab", "sidebar", &[(plain(Tab), Panels(ToggleSidebar))]),
    ]),
    ("PROGRAM", &[
        bind!("? Esc", "help; close a panel", &[
            (key('?'), Panels(ToggleHelp)), (plain(Esc), Panels(Close)),
        ]),
        bind!("Ctrl+L Ctrl+Z", "redraw; suspend", &[(ctrl('l'), Redraw), (ctrl('z'), Suspend)]),
        bind!("q Ctrl+C", "quit", &[(key('q'), Quit), (ctrl('c'), Quit)]),
    ]),
];

/// While the layer list is open.
#[rustfmt::skip]
pub(crate) static LAYER_KEYS: &[Binding] = &[
    bind!("↑ ↓", "select", &[
        (plain(KeyCode::Up), Layers(LayerAction::Select(-1))),
        (plain(KeyCode::Down), Layers(LayerAction::Select(1))),
        (key('k'), Layers(LayerAction::Select(-1))),
        (key('j'), Layers(LayerAction::Select(1))),
        (plain(PageUp), Layers(LayerAction::Select(-PAGE))),
        (plain(PageDown), Layers(LayerAction::Select(PAGE))),
    ]),
    bind!("Space", "hide/show", &[
        (key(' '), Layers(LayerAction::ToggleVisible)),
        (plain(Tab), Layers(LayerAction::ToggleVisible)),
    ]),
    bind!("a", "add", &[(key('a'), Layers(LayerAction::Add(AddAction::Ask)))]),
    bind!("← →", "fade", &[
        (plain(KeyCode::Left), Layers(LayerAction::ChangeOpacity(-1))),
        (plain(KeyCode::Right), Layers(LayerAction::ChangeOpacity(1))),
        (key('h'), Layers(LayerAction::ChangeOpacity(-1))),
        (key('l'), Layers(LayerAction::ChangeOpacity(1))),
    ]),
    bind!("Enter", "zoom to", &[(plain(Enter), Layers(LayerAction::ZoomTo))]),
    bind!("x", "remove", &[
        (key('x'), Layers(LayerAction::Remove)), (plain(Delete), Layers(LayerAction::Remove)),
    ]),
    bind!("K J", "reorder", &[
        (key('K'), Layers(LayerAction::Raise(1))),
        (key('J'), Layers(LayerAction::Raise(-1))),
        (shift(KeyCode::Up), Layers(LayerAction::Raise(1))),
        (shift(KeyCode::Down), Layers(LayerAction::Raise(-1))),
    ]),
    bind!("s", "base map", &[(key('s'), ask(Prompt::BaseMap))]),
    bind!("u", "put back", &[(key('u'), Layers(LayerAction::Restore))]),
];

/// While the ruler is out.
pub(super) static RULER_KEYS: &[Binding] =
    &[bind!("Bksp", "undoes", &[(plain(Backspace), Ruler(RulerAction::RemoveStop))])];

pub(super) fn everywhere() -> impl Iterator<Item = &'static Binding> {
    KEY_TABLE.iter().flat_map(|(_, bindings)| *bindings)
}

pub(super) fn action_of(
    key: KeyEvent,
    bindings: impl IntoIterator<Item = &'static Binding>,
) -> Option<Action> {
    let mut keys = bindings.into_iter().flat_map(|binding| binding.keys);
    keys.find(|(bound, _)| *bound == key).map(|(_, action)| action.clone())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_key_is_bound_twice_in_one_table() {
        for table in [everywhere().collect::<Vec<_>>(), LAYER_KEYS.iter().collect()] {
            let keys: Vec<_> = table.iter().flat_map(|binding| binding.keys).collect();
            for (key, _) in &keys {
                assert_eq!(keys.iter().filter(|(other, _)| other == key).count(), 1, "{key:?}");
            }
        }
    }
}
