//! The tables of keys. The help, the list of commands, the manual and the layer list's legend
//! are drawn from them.

use crossterm::event::KeyCode::{self, Backspace, Delete, Enter, Esc, PageDown, PageUp, Tab};
use crossterm::event::{KeyEvent, KeyModifiers};

use super::action::Action::{self, *};
use super::appearance::AppearanceAction::{
    NextDetail, NextGlyphs, NextGrid, NextTheme, ToggleLabels,
};
use super::base_map::BaseMapAction;
use super::direction::Direction::{self, Down, Left, Right, Up};
use super::inspector::InspectorAction::{Inspect, Step};
use super::layers::AddAction;
use super::layers::LayerAction::{self, *};
use super::live::LiveAction;
use super::navigation::NavigationAction::{Back, Forward, NorthUp, Pan, Rotate, ShowAll, Zoom};
use super::panels::PanelAction::{
    self, Close, ToggleChain, ToggleHelp, ToggleLayers, ToggleSidebar,
};
use super::pins::PinAction;
use super::pointer::PointerAction::{self, MoveCrosshair};
use super::prompt::{PinPrompt, Prompt};
use super::ruler::RulerAction;
use super::search::SearchAction;
use super::table::TableAction;
use super::tracks::TrackAction;
use crate::features::StyleOption;

const TURN: f64 = 15.0;
pub(super) const PAGE: isize = 8;

/// One row of the help.
pub(crate) struct Binding {
    pub shown_as: &'static str,
    pub help: &'static str,
    pub commands: &'static [Command],
}

pub(crate) struct Command {
    /// By which `:` finds it.
    pub name: &'static str,
    pub action: Action,
    /// The first is the one to tell of.
    pub keys: &'static [KeyEvent],
}

/// Not a function, whose arguments would have to be constants without calls.
macro_rules! bind {
    ($shown_as:expr, $help:expr; $($($key:expr),+ => $name:expr, $action:expr;)+) => {
        Binding {
            shown_as: $shown_as,
            help: $help,
            commands: &[$(Command { name: $name, action: $action, keys: &[$($key),+] }),+],
        }
    };
}

pub(super) const fn plain(code: KeyCode) -> KeyEvent {
    KeyEvent::new(code, KeyModifiers::NONE)
}

const fn shift(code: KeyCode) -> KeyEvent {
    KeyEvent::new(code, KeyModifiers::SHIFT)
}

/// A capital letter equals itself with Shift.
pub(super) const fn key(character: char) -> KeyEvent {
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
        bind!("arrows hjkl", "pan, or drag";
            plain(KeyCode::Left), key('h') => "pan left", pan(Left);
            plain(KeyCode::Down), key('j') => "pan down", pan(Down);
            plain(KeyCode::Up), key('k') => "pan up", pan(Up);
            plain(KeyCode::Right), key('l') => "pan right", pan(Right);
        ),
        bind!("HJKL Shift+→", "move the crosshair";
            key('H'), shift(KeyCode::Left) => "move the crosshair left", point(Left);
            key('J'), shift(KeyCode::Down) => "move the crosshair down", point(Down);
            key('K'), shift(KeyCode::Up) => "move the crosshair up", point(Up);
            key('L'), shift(KeyCode::Right) => "move the crosshair right", point(Right);
        ),
        bind!("+ - z", "zoom; type a scale";
            key('+'), key('=') => "zoom in", Navigation(Zoom(1.0));
            key('-'), key('_') => "zoom out", Navigation(Zoom(-1.0));
            key('z') => "type a zoom or scale", ask(Prompt::Zoom);
        ),
        bind!("[ ] n", "rotate; north up";
            key('[') => "rotate left", Navigation(Rotate(-TURN));
            key(']') => "rotate right", Navigation(Rotate(TURN));
            key('n') => "north up", Navigation(NorthUp);
        ),
        bind!("< > 0", "back; forward; all";
            key('<'), plain(Backspace) => "go back", Navigation(Back);
            key('>') => "go forward", Navigation(Forward);
            key('0') => "show the whole map or world", Navigation(ShowAll);
        ),
    ]),
    ("COORDINATES", &[
        bind!("/", "go to, or paste";
            key('/') => "search: go to a place or position", Search(SearchAction::Open(String::new()));
        ),
        bind!("c C", "copy position; command";
            key('c') => "copy the position, or the ruler's result", CopyLatest;
            key('C') => "copy the command that reopens this view", CopyCommand;
        ),
        bind!("f", "every notation";
            key('f') => "notation: the format of the coordinates", ask(Prompt::Notation);
        ),
        bind!("w #", "world CS; grid";
            key('w') => "world coordinate system (CRS, projection)", ask(Prompt::Crs);
            key('#') => "grid or graticule", Appearance(NextGrid);
        ),
        bind!("i", "inspect, or click";
            key('i') => "inspect: what is here", Inspector(Inspect);
            plain(Enter) => "click at the pointer", ChoosePointed;
        ),
        bind!("Space", "here…, or right click";
            key(' ') => "menu of what can be done here", Pointer(PointerAction::OfferMenu);
        ),
        bind!("t", "the chain, in steps";
            key('t') => "the chain from pointer to globe", Panels(ToggleChain);
        ),
    ]),
    ("YOUR DATA", &[
        bind!("o , .", "layers; step features";
            key('o') => "layers", Panels(ToggleLayers);
            key(',') => "previous feature", Inspector(Step(-1));
            key('.') => "next feature", Inspector(Step(1));
        ),
        bind!("v e { }", "table; track profile";
            key('v') => "table of attributes", ToggleTable;
            key('e') => "track profile (elevation) on or off", Tracks(TrackAction::Toggle);
            key('{') => "point back along the track", Tracks(TrackAction::Step(-1.0));
            key('}') => "point forward along the track", Tracks(TrackAction::Step(1.0));
        ),
        bind!("x Z", "live: centre; pause";
            key('x') => "live: keep a feature centred (follow, track), or let go", Live(LiveAction::ToggleCentering);
            key('Z') => "live: pause, or catch up", Live(LiveAction::TogglePause);
        ),
        bind!("p P", "drop a pin; list pins";
            key('p') => "drop a pin (bookmark)", Pins(PinAction::Drop);
            key('P') => "list, rename or delete pins", ask(Prompt::Pins(PinPrompt::List));
        ),
        bind!("m u", "measure; units";
            key('m') => "ruler: measure distance or area", Ruler(RulerAction::Toggle);
            key('u') => "units: metric, imperial, nautical", Ruler(RulerAction::NextUnits);
        ),
    ]),
    ("PICTURE", &[
        bind!("s r", "source; raster tiles";
            key('s') => "source of the base map", ask(Prompt::BaseMap);
            key('r') => "raster tiles, or back", BaseMap(BaseMapAction::ToggleRaster);
        ),
        bind!("g", "pixels, or other glyphs"; key('g') => "next glyphs", Appearance(NextGlyphs);),
        bind!("d", "detail"; key('d') => "next detail", Appearance(NextDetail);),
        bind!("T", "theme"; key('T') => "next theme", Appearance(NextTheme);),
        bind!("a", "labels"; key('a') => "labels on or off", Appearance(ToggleLabels);),
        bind!("Tab", "sidebar"; plain(Tab) => "sidebar on or off", Panels(ToggleSidebar);),
    ]),
    ("PROGRAM", &[
        bind!(":", "any action, by name"; key(':') => "commands", ask(Prompt::Commands);),
        bind!("? Esc", "help; close a panel";
            key('?') => "help: the keys", Panels(ToggleHelp);
            plain(Esc) => "close the panel", Panels(Close);
        ),
        bind!("Ctrl+L Ctrl+Z", "redraw; suspend";
            ctrl('l') => "redraw the screen", Redraw;
            ctrl('z') => "suspend to the shell", Suspend;
        ),
        bind!("q Ctrl+C", "quit"; key('q'), ctrl('c') => "quit, exit", Quit;),
    ]),
];

const fn layer(action: LayerAction) -> Action {
    Layers(action)
}

/// While the layer list is open.
#[rustfmt::skip]
pub(crate) static LAYER_KEYS: &[Binding] = &[
    bind!("↑ ↓", "select";
        plain(KeyCode::Up), key('k') => "select the layer above", layer(Select(-1));
        plain(KeyCode::Down), key('j') => "select the layer below", layer(Select(1));
        plain(PageUp) => "select a layer a page up", layer(Select(-PAGE));
        plain(PageDown) => "select a layer a page down", layer(Select(PAGE));
    ),
    bind!("Space", "hide/show"; key(' '), plain(Tab) => "hide or show the layer", layer(ToggleVisible);),
    bind!("a", "add"; key('a') => "add a layer: open a file or URL", layer(Add(AddAction::Ask));),
    bind!("← →", "fade";
        plain(KeyCode::Left), key('h') => "fade the layer: less opacity", layer(ChangeOpacity(-1));
        plain(KeyCode::Right), key('l') => "strengthen the layer: more opacity", layer(ChangeOpacity(1));
    ),
    bind!("Enter", "zoom to"; plain(Enter) => "zoom to the layer", layer(ZoomTo);),
    bind!("x", "remove"; key('x'), plain(Delete) => "remove the layer", layer(Remove);),
    bind!("K J", "reorder";
        key('K'), shift(KeyCode::Up) => "raise the layer", layer(Raise(1));
        key('J'), shift(KeyCode::Down) => "lower the layer", layer(Raise(-1));
    ),
    bind!("s S", "base/WMS";
        key('s') => "change the base layer", ask(Prompt::BaseMap);
        key('S') => "choose a layer of a map service (WMS, WMTS)", layer(AskServiceLayer);
    ),
    bind!("u", "put back"; key('u') => "put back the removed layer", layer(Restore);),
    bind!("F", "filter"; key('F') => "filter the layer: show only where", layer(LayerAction::Ask(StyleOption::Where));),
    bind!("b B", "tint/size";
        key('b') => "colour the layer by a field, or set a raster's ramp, range, bands or hillshade", layer(LayerAction::Ask(StyleOption::ColorBy));
        key('B') => "size the layer by a field", layer(LayerAction::Ask(StyleOption::SizeBy));
    ),
    bind!("N", "label"; key('N') => "label the layer by a field", layer(LayerAction::Ask(StyleOption::LabelBy));),
];

/// While the table is open.
#[rustfmt::skip]
pub(super) static TABLE_KEYS: &[Binding] = &[bind!("↑ ↓", "row";
    plain(KeyCode::Up) => "table: the row above", Table(TableAction::Move(-1));
    plain(KeyCode::Down) => "table: the row below", Table(TableAction::Move(1));
    plain(PageUp) => "table: a page up", Table(TableAction::MovePages(-1));
    plain(PageDown) => "table: a page down", Table(TableAction::MovePages(1));
    plain(KeyCode::Home) => "table: the first row", Table(TableAction::Move(isize::MIN));
    plain(KeyCode::End) => "table: the last row", Table(TableAction::Move(isize::MAX));
    plain(KeyCode::Left) => "table: the column to the left", Table(TableAction::MoveSideways(-1));
    plain(KeyCode::Right) => "table: the column to the right", Table(TableAction::MoveSideways(1));
    plain(Enter) => "table: zoom to the row's feature", Table(TableAction::ZoomTo);
    key('s') => "table: sort by the column", Table(TableAction::Sort(None));
    key('F') => "table: filter the rows", StyleFromTable(StyleOption::Where);
    key('V') => "table: only those in view, or all", Table(TableAction::ToggleOnlyInView);
    key('S') => "table: save or export as GeoJSON or CSV", Table(TableAction::AskWhereToSave);
    key('y') => "table: copy the value", Table(TableAction::CopyValue);
    key('b') => "table: colour by the column", StyleFromTable(StyleOption::ColorBy);
    key('B') => "table: size by the column", StyleFromTable(StyleOption::SizeBy);
    key('N') => "table: label by the column", StyleFromTable(StyleOption::LabelBy);
    plain(Esc) => "table: close", Table(TableAction::Close);
)];

/// While the ruler is measuring.
pub(super) static RULER_KEYS: &[Binding] = &[bind!("Bksp", "undoes";
    plain(Backspace) => "ruler: undo the last stop", Ruler(RulerAction::RemoveStop);
)];

impl Binding {
    /// Each word of `shown_as` with the key that a click on it stands for.
    pub fn words(&self) -> impl Iterator<Item = (&'static str, KeyEvent)> {
        let commands = self.commands.iter().chain(self.commands.iter().cycle());
        self.shown_as.split(' ').zip(commands.map(|command| command.keys[0]))
    }
}

/// As the user would call it.
pub(crate) fn name_of(key: KeyEvent) -> String {
    match key.code {
        KeyCode::Char(' ') => "Space".into(),
        KeyCode::Char(letter) if key.modifiers == KeyModifiers::CONTROL => {
            format!("Ctrl+{}", letter.to_ascii_uppercase())
        }
        KeyCode::Char(character) => character.into(),
        KeyCode::Left => "←".into(),
        KeyCode::Right => "→".into(),
        KeyCode::Up => "↑".into(),
        KeyCode::Down => "↓".into(),
        Backspace => "Bksp".into(),
        Delete => "Del".into(),
        Enter => "Enter".into(),
        other => other.to_string(),
    }
}

pub(super) fn everywhere() -> impl Iterator<Item = &'static Binding> {
    KEY_TABLE.iter().flat_map(|(_, bindings)| *bindings)
}

pub(super) fn action_of(
    key: KeyEvent,
    bindings: impl IntoIterator<Item = &'static Binding>,
) -> Option<Action> {
    let mut commands = bindings.into_iter().flat_map(|binding| binding.commands);
    commands.find(|command| command.keys.contains(&key)).map(|command| command.action.clone())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_key_is_bound_twice_in_one_table() {
        for table in [
            everywhere().collect::<Vec<_>>(),
            LAYER_KEYS.iter().collect(),
            TABLE_KEYS.iter().collect(),
        ] {
            let commands = table.iter().flat_map(|binding| binding.commands);
            let keys: Vec<_> = commands.flat_map(|command| command.keys).collect();
            for key in &keys {
                assert_eq!(keys.iter().filter(|other| *other == key).count(), 1, "{key:?}");
            }
        }
    }
}
