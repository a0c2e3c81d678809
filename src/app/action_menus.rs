//! The menus that offer other parts' actions: all of them by name, and those for one spot.

use super::action::Action;
use super::appearance::AppearanceAction::{SetGlyphs, SetTheme, ShowPixels};
use super::inspector::InspectorAction;
use super::keys::{self, Binding, LAYER_KEYS, RULER_KEYS, TABLE_KEYS, name_of};
use super::navigation::NavigationAction;
use super::panels::PanelAction;
use super::pins::PinAction;
use super::pointer::{Pointed, PointerAction, Wording};
use super::prompt::{Choices, Prompt};
use super::request::Destination;
use super::ruler::{Ruler, RulerAction};
use super::table::TableAction;
use crate::cells::Glyphs;
use crate::paint::Theme;

/// Those whose names have all the words typed.
pub(super) fn commands(text: &str) -> Choices<Action> {
    let mut choices = Choices::default();
    let commands = |binding: &'static Binding| binding.commands;
    for command in keys::everywhere().chain(RULER_KEYS).flat_map(commands) {
        choices.offer(command.name, name_of(command.keys[0]), command.action.clone());
    }
    for command in LAYER_KEYS.iter().flat_map(commands) {
        let actions = vec![Action::Panels(PanelAction::ShowLayers), command.action.clone()];
        choices.offer(
            command.name,
            format!("o {}", name_of(command.keys[0])),
            Action::InTurn(actions),
        );
    }
    for command in TABLE_KEYS.iter().flat_map(commands) {
        let actions = vec![Action::Table(TableAction::Open(None)), command.action.clone()];
        choices.offer(
            command.name,
            format!("v {}", name_of(command.keys[0])),
            Action::InTurn(actions),
        );
    }
    for set in Glyphs::ALL {
        choices.offer(format!("glyphs: {}", set.name()), "g", Action::Appearance(SetGlyphs(set)));
    }
    choices.offer("pixels: true graphics", "g", Action::Appearance(ShowPixels));
    for theme in [Theme::dark(), Theme::light()] {
        let name = format!("theme: {}", theme.name().unwrap_or_default());
        choices.offer(name, "T", Action::Appearance(SetTheme(theme)));
    }
    for wording in Wording::all() {
        let show = Action::Pointer(PointerAction::Show(wording));
        choices.offer(format!("notation: {}", wording.title()), "f", show);
    }

    let text = text.to_lowercase();
    choices.rows.retain(|row| {
        let name = row.label.to_lowercase();
        let words = || name.split(|c: char| !c.is_alphanumeric());
        let mut typed = text.split(|c: char| !c.is_alphanumeric());
        typed.all(|start| words().any(|word| word.starts_with(start)))
    });
    choices.rows.sort_by_key(|row| !row.label.starts_with(&text));
    if choices.rows.is_empty() {
        choices.message = "no action has that name; / finds places".into();
    }
    choices
}

pub(super) fn at_spot(pointed: &Pointed, ruler: &Ruler, is_picking: bool) -> Choices<Action> {
    let Some((at, text)) = pointed.place().zip(pointed.text()) else {
        return Choices::none("outside the map");
    };
    let mut choices = Choices::default();
    if is_picking {
        choices.offer("pick this spot", "", Action::ChoosePointed);
    }
    choices.offer(format!("copy {text}"), "c", Action::Copy(text));
    choices.offer("other notations", "f", Action::Panels(PanelAction::Ask(Prompt::Notation)));
    choices.offer("what is here?", "i", Action::Inspector(InspectorAction::Inspect));
    choices.offer("drop a pin", "p", Action::Pins(PinAction::Drop));
    let [toggle, add] = [RulerAction::Toggle, RulerAction::AddStop(at)].map(Action::Ruler);
    if ruler.is_measuring() {
        choices.offer("measure to here, and go on", "", add.clone());
        choices.offer("measure to here, and end", "", Action::InTurn(vec![add, toggle]));
    } else {
        choices.offer("measure from here", "", Action::InTurn(vec![toggle, add]));
    }
    let center = Action::Navigation(NavigationAction::GoTo(Destination::Center(at)));
    let zoom = Action::Navigation(NavigationAction::Zoom(2.0));
    choices.offer("centre the map here", "", center.clone());
    choices.offer("zoom in here", "", Action::InTurn(vec![center, zoom]));
    choices
}
