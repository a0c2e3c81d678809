//! The menus that offer the actions of other parts: the `:` list of all actions, and the menu of
//! what can be done at one spot.

use std::cmp::Reverse;

use super::action::Action;
use super::appearance::AppearanceAction::{SetGlyphs, SetTheme, ShowPixels};
use super::base_map::BaseMapAction;
use super::histogram::HistogramAction;
use super::inspector::InspectorAction;
use super::keys::{Command, KEY_TABLE, Scope, name_of};
use super::navigation::NavigationAction;
use super::panels::PanelAction;
use super::pins::PinAction;
use super::pointer::{Pointed, PointerAction, PositionFormat};
use super::prompt::{Choices, Prompt};
use super::request::Destination;
use super::ruler::{Ruler, RulerAction, Tool};
use super::sketch::SketchAction;
use super::table::TableAction;
use super::word_search::Query;
use crate::cells::Glyphs;
use crate::paint::Theme;

/// One row of the `:` list.
struct NamedAction {
    label: String,
    /// The keys that lead to the action without the list.
    keys: String,
    search_words: &'static str,
    action: Action,
}

/// The actions that the typed words find, the best fit first.
pub(super) fn commands(typed: &str, base_maps: Choices<BaseMapAction>) -> Choices<Action> {
    let query = Query::new(typed);
    let mut found = Vec::new();
    for named in actions_of_keys().chain(settings_by_name(base_maps)) {
        if let Some(score) = query.score(&named.label, named.search_words) {
            found.push((score, named));
        }
    }
    found.sort_by_key(|(score, named)| Reverse((*score, named.label.starts_with(typed))));

    let mut choices = Choices::default();
    for (_, named) in found {
        choices.offer(named.label, named.keys, named.action);
    }
    if choices.rows.is_empty() {
        choices.message = "No action has that name. To find a place, press Esc and then /.".into();
        let steps = [PanelAction::ToggleHelp, PanelAction::Insert(typed.into())];
        let search_help = Action::Sequence(steps.map(Action::Panels).into());
        choices.offer(format!("search the help for {typed}"), "F1", search_help);
    }
    choices
}

fn actions_of_keys() -> impl Iterator<Item = NamedAction> {
    // The keys of the style panel mean nothing until a row of it has been selected.
    KEY_TABLE
        .iter()
        .filter(|group| group.scope != Scope::Style)
        .flat_map(|group| group.commands.iter().map(|command| action_of_key(command, group.scope)))
}

/// An action of the layer list, the table, the histogram or the drawing tool opens that first.
fn action_of_key(command: &Command, scope: Scope) -> NamedAction {
    let key = name_of(command.keys[0]);
    let description = command.description;
    let action = command.action.clone();
    let (label, keys, action) = match scope {
        Scope::Map | Scope::Ruler | Scope::Style | Scope::Timeline => {
            (description.into(), key, action)
        }
        Scope::LayerList => {
            let open = Action::Panels(PanelAction::ShowLayers);
            (description.into(), format!("o {key}"), Action::Sequence(vec![open, action]))
        }
        Scope::Histogram => {
            let open = Action::Histogram(HistogramAction::Open);
            (
                format!("histogram: {description}"),
                format!("R {key}"),
                Action::Sequence(vec![open, action]),
            )
        }
        Scope::Sketch => {
            let open = Action::Sketch(SketchAction::Open);
            (
                format!("drawing: {description}"),
                format!("D {key}"),
                Action::Sequence(vec![open, action]),
            )
        }
        Scope::Table => {
            let open = Action::Table(TableAction::Open(None));
            (
                format!("table: {description}"),
                format!("v {key}"),
                Action::Sequence(vec![open, action]),
            )
        }
    };
    NamedAction { label, keys, search_words: command.search_words, action }
}

/// The values that a key reaches only through a menu or by cycling, each as an action of its own.
fn settings_by_name(base_maps: Choices<BaseMapAction>) -> Vec<NamedAction> {
    let mut actions = Vec::new();
    let mut add = |label: String, keys: &str, search_words, action| {
        actions.push(NamedAction { label, keys: keys.into(), search_words, action });
    };
    for source in base_maps.rows {
        let label = format!("base map: {} ({})", source.label, source.detail);
        add(label, "s", "basemap source view", Action::BaseMap(source.on_enter));
    }
    for glyphs in Glyphs::ALL {
        add(format!("glyphs: {}", glyphs.name()), "g", "", Action::Appearance(SetGlyphs(glyphs)));
    }
    add("pixels: true graphics".into(), "g", "kitty sixel", Action::Appearance(ShowPixels));
    for theme in [Theme::dark(), Theme::light()] {
        let label = format!("theme: {}", theme.name().unwrap_or_default());
        add(label, "T", "mode", Action::Appearance(SetTheme(theme)));
    }
    for format in PositionFormat::all() {
        let show = Action::Pointer(PointerAction::Show(format));
        add(format!("notation: {}", format.title()), "f", format.name(), show);
    }
    actions
}

/// The context menu, which lists what can be done at the pointer's position.
pub(super) fn at_spot(pointed: &Pointed, ruler: &Ruler, is_picking: bool) -> Choices<Action> {
    let Some((at, text)) = pointed.place().zip(pointed.text()) else {
        return Choices::none("The pointer is outside the map.");
    };
    let mut choices = Choices::default();
    let toggle = Action::Ruler(RulerAction::Toggle);
    let add = Action::Ruler(RulerAction::AddStop(at));
    match ruler.tool() {
        _ if is_picking => {
            choices.offer("pick this spot", "", Action::ChoosePointed);
        }
        Tool::Box if ruler.is_drawing() => {
            choices.offer("put a corner here", "", Action::ChoosePointed);
        }
        Tool::Line | Tool::Area => {
            choices.offer("add this point", "", add.clone());
            let add_and_finish = Action::Sequence(vec![add.clone(), toggle.clone()]);
            choices.offer("add this point, and finish", "", add_and_finish);
        }
        Tool::Box | Tool::Ruler => {}
    }
    choices.offer(format!("copy {text}"), "c", Action::Copy(text));
    choices.offer(
        "other notations",
        "f",
        Action::Panels(PanelAction::OpenPrompt(Prompt::Notation)),
    );
    choices.offer("what is here?", "i", Action::Inspector(InspectorAction::Inspect));
    choices.offer("drop a pin", "p", Action::Pins(PinAction::Drop));
    if ruler.is_measuring() {
        choices.offer("measure to here, and go on", "", add.clone());
        choices.offer("measure to here, and end", "", Action::Sequence(vec![add, toggle]));
    } else if !ruler.is_picking() {
        choices.offer("measure from here", "m", toggle);
    }
    let copy_shape = Action::Panels(PanelAction::OpenPrompt(Prompt::CopyShape));
    choices.offer("copy the view or a shape", "B", copy_shape);
    let center = Action::Navigation(NavigationAction::GoTo(Destination::Center(at)));
    let zoom = Action::Navigation(NavigationAction::Zoom(2.0));
    choices.offer("centre the map here", "", center.clone());
    choices.offer("zoom in here", "", Action::Sequence(vec![center, zoom]));
    choices
}
