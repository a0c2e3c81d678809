//! The state and actions of the layer list: selecting, hiding, reordering, fading, styling,
//! removing and adding layers. The list shows the top of the stack first.

mod action;
mod add_prompt;
mod flipping;
mod opening;
mod paths;
mod source_menus;
mod style_panel;
mod style_values;
mod styling;
mod tile_layers;

pub(crate) use self::action::{AddAction, LayerAction, StyleAction};
use self::add_prompt::AddPrompt;
pub(crate) use self::opening::{
    Aftermath, Framing, Input, Job, Opener, Openings, Progress, Reporter, SlowStart, data_extent,
    lacks_tile_extent, spawn_reader,
};
pub(super) use self::opening::{MAX_PROBLEMS_SHOWN, warm_up};
use self::style_panel::StylePanel;
pub(crate) use self::style_panel::StyleRow;
use super::prompt::{Choices, Prompt};
use super::request::{Destination, Request, Requests, notify};
use super::tasks::discard;
use crate::layers::{Layer, LayerId, Role, Stack};
use crate::raster::{RasterView, ReadContext};
use crate::style::{Property, RasterStyle, StyleOption};
use crate::tiles::{Catalog, Source};
use crate::widget::MapState;

/// The layer that was removed last, kept so that the removal can be undone.
struct Removed {
    layer: Layer,
    /// The layer's index in the stack, counted from the bottom.
    place: usize,
}

pub(crate) struct LayerList {
    /// If this is `None` or the layer is gone, the topmost data layer counts as selected, or else
    /// the topmost layer of all.
    selected: Option<LayerId>,
    removed: Option<Removed>,
    add_prompt: AddPrompt,
    pub style_panel: StylePanel,
    pub openings: Openings,
    /// The services whose menu of layers has already been opened automatically.
    offered: Vec<LayerId>,
    /// The notes about map services that have been shown.
    noted: Vec<String>,
}

impl LayerList {
    pub(super) fn new(catalog: &Catalog, openings: Openings) -> Self {
        let named = catalog.entries.iter().filter(|(_, source)| !source.url.is_empty());
        let sources = named.map(|(name, source)| (name.clone(), source.description.clone()));
        Self {
            selected: None,
            removed: None,
            offered: Vec::new(),
            noted: Vec::new(),
            add_prompt: AddPrompt::new(sources.collect()),
            style_panel: StylePanel::default(),
            openings,
        }
    }

    /// The selected row, counted from the top.
    pub fn selected_row(&self, stack: &Stack) -> usize {
        let rows = || stack.iter().rev();
        let selected = rows().position(|(id, _)| Some(id) == self.selected);
        selected.or_else(|| rows().position(|(_, layer)| layer.role == Role::Data)).unwrap_or(0)
    }

    pub(super) fn selected(&self) -> Option<LayerId> {
        self.selected
    }

    /// The rows of the prompt that adds a layer.
    pub(super) fn add_choices(&self, typed: &str) -> Choices<LayerAction> {
        self.add_prompt.choices(typed).map(LayerAction::Add)
    }

    /// The rows of the prompt that filters, colours, sizes or labels the selected layer.
    pub(super) fn style_choices(
        &self,
        option: StyleOption,
        typed: &str,
        stack: &Stack,
    ) -> Choices<LayerAction> {
        let set = self.selected.and_then(|id| stack.get(id)?.feature_set());
        set.map(|set| styling::choices(option, typed, set)).unwrap_or_default()
    }

    /// The rows of the prompt for one property of the selected layer.
    pub(super) fn property_choices(
        &self,
        property: Property,
        typed: &str,
        stack: &Stack,
    ) -> Choices<LayerAction> {
        let layer = self.selected.and_then(|id| stack.get(id));
        layer.map(|layer| style_values::choices(property, typed, layer)).unwrap_or_default()
    }

    /// The styles of the selected raster, or the layers of the selected map service.
    pub(super) fn source_choices(&self, typed: &str, stack: &Stack) -> Choices<LayerAction> {
        let Some(layer) = self.selected.and_then(|id| stack.get(id)) else {
            return Choices::default();
        };
        if let Some(view) = layer.content().raster() {
            return source_menus::raster_choices(typed, view);
        }
        match layer.tile_set().and_then(|tiles| tiles.info()?.capabilities) {
            Some(capabilities) => source_menus::service_choices(typed, &capabilities),
            None => tile_layers::choices(typed, layer),
        }
    }

    pub(super) fn update(
        &mut self,
        action: LayerAction,
        map: &mut MapState,
    ) -> Requests<LayerAction> {
        if matches!(action, LayerAction::PollOpenings) {
            let (requests, added) = self.openings.poll(map);
            self.selected = added.newest_layer.or(self.selected);
            if let Some(spec) = added.failed_spec {
                self.add_prompt.failed_text = Some(spec);
            }
            return requests;
        }
        let stack = map.layers_mut();
        if matches!(action, LayerAction::CheckServices) {
            let mut requests = self.new_service_notes(stack);
            requests.extend(self.check_services(stack));
            return requests;
        }
        if matches!(action, LayerAction::Flip) {
            return flipping::flip(self.selected, stack);
        }
        let rows: Vec<LayerId> = stack.iter().rev().map(|(id, _)| id).collect();
        let row = self.selected_row(stack);
        let id = *self.selected.insert(rows[row]);
        let Some(layer) = stack.get_mut(id) else { return Vec::new() };
        match action {
            LayerAction::Select(down) => {
                self.selected = Some(rows[row.saturating_add_signed(down).min(rows.len() - 1)]);
            }
            LayerAction::SelectLayer(id) => self.selected = Some(id),
            LayerAction::ToggleVisible => layer.set_visible(!layer.is_visible()),
            LayerAction::ChangeOpacity(tenths) => {
                // The opacity stops at 10%. To make a layer vanish, the user hides it, which its
                // row shows clearly.
                let tenths = (layer.opacity() * 10.0).round() + f32::from(tenths);
                layer.set_opacity(tenths.max(1.0) / 10.0);
            }
            LayerAction::Raise(places) => return raise(id, places, stack),
            LayerAction::ZoomTo => {
                layer.set_visible(true);
                return vec![Request::ClosePanel, Request::GoTo(Destination::Layer(id))];
            }
            LayerAction::Remove => return self.remove(&rows, row, stack),
            LayerAction::OpenStylePrompt(_) if layer.content().raster().is_some() => {
                return vec![Request::OpenPrompt(Prompt::RasterStyle, String::new())];
            }
            LayerAction::OpenStylePrompt(option) => return open_style_prompt(layer, option),
            LayerAction::Restyle(style) => return restyle_raster(id, layer, style),
            // These were handled above, because they must not settle which layer is selected.
            LayerAction::CheckServices | LayerAction::PollOpenings | LayerAction::Flip => {}
            LayerAction::OpenServicePrompt => return self.open_service_prompt(id, stack),
            LayerAction::ShowServiceLayer(name) => return show_service_layer(id, layer, name),
            LayerAction::OpenTileLayer(name) => return tile_layers::open(id, layer, name),
            LayerAction::AddTileLayer(from, features) => {
                self.selected = tile_layers::add(from, features, stack).or(self.selected);
            }
            LayerAction::SetSource(id, source) => return set_source(id, *source, map),
            LayerAction::SetStyleOption(option, text) => {
                match layer.set_property(option.property(), text.as_deref()) {
                    Err(cause) => return notify(cause.to_string()),
                    // A large layer knows how many pass only once it has been read again.
                    Ok(()) if option == StyleOption::Where && !layer.supply.is_by_view() => {
                        return notify(layer.summary());
                    }
                    Ok(()) => {}
                }
            }
            LayerAction::Style(action) => return self.style_panel.update(action, layer),
            LayerAction::Restore => return self.restore(stack),
            LayerAction::Add(AddAction::Open(spec)) => self.openings.open(&spec),
            LayerAction::Add(action) => {
                let requests = self.add_prompt.update(action).into_iter();
                return requests.map(|request| request.map(LayerAction::Add)).collect();
            }
        }
        Vec::new()
    }

    /// Removes the layer in this row of the list, and selects the one below it. `rows` holds all
    /// layers, top first.
    fn remove(&mut self, rows: &[LayerId], row: usize, stack: &mut Stack) -> Requests<LayerAction> {
        let id = rows[row];
        let Some(layer) = stack.get(id) else { return Vec::new() };
        match layer.role {
            Role::World => notify("The built-in world cannot be removed. Press Space to hide it."),
            Role::Tool => notify(
                "This layer cannot be removed here. Press Space to hide it.\n\
                 On the map, P lists the pins to delete and Esc clears the ruler.\n\
                 An outline goes when you go to another place.",
            ),
            Role::Base | Role::Data => {
                let notice = format!("Removed {}. Press u to put it back.", layer.name());
                let place = rows.len() - 1 - row;
                discard(self.removed.take());
                self.removed = stack.remove(id).map(|layer| Removed { layer, place });
                self.selected = rows.get(row + 1).copied();
                notify(notice)
            }
        }
    }

    /// Opens the menu of the layers of a map service or of vector tiles. It uses the selected layer if
    /// that has such layers, and otherwise the topmost one that does.
    fn open_service_prompt(&mut self, selected: LayerId, stack: &Stack) -> Requests<LayerAction> {
        let is_service =
            |layer: &Layer| layer.tile_set().and_then(|tiles| tiles.info()?.capabilities).is_some();
        let has_layers = |(_, layer): &(LayerId, &Layer)| {
            is_service(layer) || !layer.tile_layer_names().is_empty()
        };
        let mut candidates =
            stack.iter().filter(|(id, _)| *id == selected).chain(stack.iter().rev());
        let Some((id, layer)) = candidates.find(has_layers) else {
            return notify("No map service is open, and no vector tiles. Press a to add either.");
        };
        self.selected = Some(id);
        let prompt = if is_service(layer) { Prompt::ServiceLayer } else { Prompt::TileLayer };
        vec![Request::OpenPrompt(prompt, String::new())]
    }

    /// Shows each note about a map service once, when the service's description has arrived.
    fn new_service_notes(&mut self, stack: &Stack) -> Requests<LayerAction> {
        let mut requests = Vec::new();
        for (_, layer) in stack.shown() {
            for note in layer.tile_set().into_iter().flat_map(|tiles| tiles.service_notes()) {
                let note = format!("{}: {note}", layer.name());
                if !self.noted.contains(&note) {
                    self.noted.push(note.clone());
                    requests.push(Request::Notify(note));
                }
            }
        }
        requests
    }

    /// Opens the menu of layers, once, for each service that was opened without naming a layer.
    fn check_services(&mut self, stack: &Stack) -> Requests<LayerAction> {
        let is_unchosen = |layer: &Layer| {
            layer
                .tile_set()
                .and_then(|tiles| tiles.info()?.capabilities)
                .is_some_and(|capabilities| !capabilities.is_chosen)
        };
        let Some((id, _)) =
            stack.shown().find(|(id, layer)| !self.offered.contains(id) && is_unchosen(layer))
        else {
            return Vec::new();
        };
        self.offered.push(id);
        self.selected = Some(id);
        vec![Request::OpenPrompt(Prompt::ServiceLayer, String::new())]
    }

    fn restore(&mut self, stack: &mut Stack) -> Requests<LayerAction> {
        let Some(Removed { mut layer, place }) = self.removed.take() else {
            return notify("There is no layer to put back. Only the last removal can be undone.");
        };
        // Another base map may have been chosen meanwhile, and there can be only one.
        if stack.base().is_some() {
            layer.role = Role::Data;
        }
        let id = stack.push(layer);
        let pushed_to = stack.iter().position(|(other, _)| other == id).unwrap_or(place);
        stack.shift(id, place as isize - pushed_to as isize);
        self.selected = Some(id);
        Vec::new()
    }
}

/// Opens the prompt for a layer's filter or style. The filter prompt starts with the current
/// filter, so that it can be edited.
fn open_style_prompt(layer: &Layer, option: StyleOption) -> Requests<LayerAction> {
    let set = match layer.feature_set() {
        Some(set) if layer.role == Role::Data => set,
        _ if !layer.tile_layer_names().is_empty() => {
            return notify(
                "Tiles cannot be filtered or styled. Press S to open one of their layers.",
            );
        }
        _ => {
            return notify(
                "This layer cannot be filtered or styled.\n\
                 Select one of your own files with ↑ and ↓ first.",
            );
        }
    };
    let typed = if option == StyleOption::Where { set.styled().option(option) } else { None };
    vec![Request::OpenPrompt(Prompt::StyleOption(option), typed.unwrap_or_default().into())]
}

/// Builds a source that shows the raster in a new style. That may read the file, so it runs in the
/// background.
fn restyle_raster(id: LayerId, layer: &Layer, style: RasterStyle) -> Requests<LayerAction> {
    let Some((view, tiles)) = layer.content().raster().zip(layer.tile_set()) else {
        return Vec::new();
    };
    let raster = view.raster.clone();
    let source = tiles.source.clone();
    vec![Request::run(move || {
        let view = RasterView::new(raster, style)?;
        view.prepare(&ReadContext::blocking())?;
        Ok(LayerAction::SetSource(id, source.showing(view).into()))
    })]
}

/// Builds, in the background, a source that shows the map service's layer of this name.
fn show_service_layer(id: LayerId, layer: &Layer, name: String) -> Requests<LayerAction> {
    let Some(tiles) = layer.tile_set() else { return Vec::new() };
    let source = tiles.source.clone();
    vec![Request::run(move || {
        let source = source.with_layer(&name).unwrap_or(source);
        Ok(LayerAction::SetSource(id, source.into()))
    })]
}

/// Installs a layer's new source. Another layer of a service may cover another area, so the view
/// goes there if its centre is outside. A restyled raster leaves the view alone.
fn set_source(id: LayerId, source: Source, map: &mut MapState) -> Requests<LayerAction> {
    let center = map.camera().center();
    let Some(layer) = map.layers_mut().get_mut(id) else { return Vec::new() };
    layer.set_source(source);
    if layer.content().raster().is_none()
        && layer.bounds().is_some_and(|bounds| !bounds.contains(center))
    {
        vec![Request::GoTo(Destination::Layer(id))]
    } else {
        Vec::new()
    }
}

/// Moves a layer up or down the stack. If it cannot move although it is not at the top of the list,
/// a notice says why.
fn raise(id: LayerId, places: isize, stack: &mut Stack) -> Requests<LayerAction> {
    if stack.shift(id, places) {
        return Vec::new();
    }
    let is_topmost = stack.iter().next_back().is_some_and(|(top, _)| top == id);
    let role = stack.get(id).map(|layer| layer.role);
    let is_blocked_by_world = places < 0 && matches!(role, Some(Role::Base | Role::Data));
    if role == Some(Role::World) || is_blocked_by_world {
        notify("The built-in world always stays at the bottom.")
    } else if places > 0 && is_topmost {
        Vec::new()
    } else {
        notify("The pins and the ruler always stay on top.")
    }
}
