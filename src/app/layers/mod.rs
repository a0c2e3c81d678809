//! The list of layers, top first: hiding, reordering, fading, removing and adding them.

mod action;
mod adding;
mod looks;
mod paths;
mod styling;

pub(crate) use self::action::{AddAction, LayerAction};
use self::adding::Adding;
pub(crate) use self::adding::Opener;
use super::prompt::{Choices, Prompt};
use super::request::{Destination, Request, Requests, notify};
use crate::features::StyleOption;
use crate::layers::{Layer, LayerId, Role, Stack};
use crate::tiles::{Catalog, RasterView};
use crate::widget::MapState;

/// How many of a file's bad records a notice names.
pub(super) const PROBLEMS_SHOWN: usize = 2;

struct Removed {
    layer: Layer,
    /// Counted from the bottom.
    place: usize,
}

pub(crate) struct LayerList {
    /// `None`, or a layer that has gone, stands for the uppermost file, or else the uppermost of all.
    selected: Option<LayerId>,
    removed: Option<Removed>,
    adding: Adding,
    /// The services whose layers the user has been offered.
    offered: Vec<LayerId>,
}

impl LayerList {
    pub(super) fn new(catalog: &Catalog, opener: Opener) -> Self {
        let named = catalog.entries.iter().filter(|(_, source)| !source.url.is_empty());
        let sources = named.map(|(name, source)| (name.clone(), source.description.clone()));
        Self {
            selected: None,
            removed: None,
            offered: Vec::new(),
            adding: Adding::new(opener, sources.collect()),
        }
    }

    /// The selected row, counted from the top.
    pub fn selected_row(&self, stack: &Stack) -> usize {
        let chosen = stack.iter().rev().position(|(id, _)| Some(id) == self.selected);
        chosen.or_else(|| stack.iter().rev().position(|(_, it)| it.role == Role::Data)).unwrap_or(0)
    }

    pub(super) fn selected(&self) -> Option<LayerId> {
        self.selected
    }

    /// The paths and URLs that are being opened.
    pub fn pending(&self) -> &[String] {
        &self.adding.pending
    }

    pub(super) fn choices(&self, typed: &str) -> Choices<LayerAction> {
        self.adding.choices(typed).map(LayerAction::Add)
    }

    pub(super) fn answers(
        &self,
        option: StyleOption,
        typed: &str,
        stack: &Stack,
    ) -> Choices<LayerAction> {
        let set = self.selected.and_then(|id| stack.get(id)?.feature_set());
        set.map(|set| styling::choices(option, typed, set)).unwrap_or_default()
    }

    /// The looks of the selected raster, or the layers of the selected service.
    pub(super) fn looks(&self, typed: &str, stack: &Stack) -> Choices<LayerAction> {
        let layer = self.selected.and_then(|id| stack.get(id));
        let of_service =
            || Some(looks::of_service(typed, &*layer?.tile_set()?.info()?.capabilities?));
        layer
            .and_then(Layer::raster)
            .map(|view| looks::of_raster(typed, view))
            .or_else(of_service)
            .unwrap_or_default()
    }

    pub(super) fn update(
        &mut self,
        action: LayerAction,
        map: &mut MapState,
    ) -> Requests<LayerAction> {
        let stack = map.layers_mut();
        if matches!(action, LayerAction::CheckServices) {
            return self.check_services(stack);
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
                // A layer that is to vanish is hidden instead, which its row shows.
                let tenths = (layer.opacity() * 10.0).round() + f32::from(tenths);
                layer.set_opacity(tenths.max(1.0) / 10.0);
            }
            LayerAction::Raise(places) => return raise(id, places, stack),
            LayerAction::ZoomTo => {
                layer.set_visible(true);
                return vec![Request::ClosePanel, Request::GoTo(Destination::Layer(id))];
            }
            LayerAction::Remove => match layer.role {
                Role::World => return notify("the built-in world stays; Space hides it"),
                Role::Tool => {
                    return notify("P deletes pins, and Esc clears the ruler; Space hides");
                }
                Role::Base | Role::Data => {
                    let notice = format!("removed {}; u puts it back", layer.name());
                    let place = rows.len() - 1 - row;
                    self.removed = stack.remove(id).map(|layer| Removed { layer, place });
                    self.selected = rows.get(row + 1).copied();
                    return notify(notice);
                }
            },
            LayerAction::Ask(_) if layer.raster().is_some() => {
                return vec![Request::Ask(Prompt::RasterLook, String::new())];
            }
            LayerAction::Restyle(style) => {
                let Some((view, tiles)) = layer.raster().zip(layer.tile_set()) else {
                    return Vec::new();
                };
                let raster = view.raster.clone();
                let source = tiles.source.clone();
                let restyle = move || {
                    Ok(LayerAction::SetSource(
                        id,
                        source.showing(RasterView::new(raster, style)?).into(),
                    ))
                };
                return vec![Request::run(restyle)];
            }
            LayerAction::CheckServices => {}
            LayerAction::AskServiceLayer => {
                let is_service = |(_, layer): &(LayerId, &Layer)| {
                    layer.tile_set().and_then(|tiles| tiles.info()?.capabilities).is_some()
                };
                let service = stack
                    .get(id)
                    .map(|layer| (id, layer))
                    .into_iter()
                    .chain(stack.iter().rev())
                    .find(is_service);
                self.selected = Some(service.map_or(id, |(id, _)| id));
                return service.map_or(notify("no map service is open"), |_| {
                    vec![Request::Ask(Prompt::ServiceLayer, String::new())]
                });
            }
            LayerAction::ShowServiceLayer(name) => {
                let Some(source) = layer.tile_set().map(|tiles| tiles.source.clone()) else {
                    return Vec::new();
                };
                return vec![Request::run(move || {
                    Ok(LayerAction::SetSource(
                        id,
                        source.with_layer(&name).unwrap_or(source).into(),
                    ))
                })];
            }
            LayerAction::SetSource(id, source) => {
                let Some(layer) = stack.get_mut(id) else { return Vec::new() };
                layer.set_source(*source);
                let bounds = layer.bounds().filter(|_| layer.raster().is_none());
                let is_elsewhere =
                    bounds.is_some_and(|bounds| !bounds.contains(map.camera().center()));
                return Vec::from_iter(
                    is_elsewhere.then_some(Request::GoTo(Destination::Layer(id))),
                );
            }
            LayerAction::Ask(option) => {
                let Some(set) = layer.feature_set().filter(|_| layer.role == Role::Data) else {
                    return notify("select a file of features or a raster first");
                };
                let typed = set.style_option(option).filter(|_| option == StyleOption::Where);
                return vec![Request::Ask(
                    Prompt::StyleOption(option),
                    typed.unwrap_or_default().into(),
                )];
            }
            LayerAction::Answer(option, text) => {
                match layer.set_style_option(option, text.as_deref()) {
                    Err(cause) => return notify(cause),
                    Ok(()) if option == StyleOption::Where => return notify(layer.summary()),
                    Ok(()) => {}
                }
            }
            LayerAction::Restore => return self.restore(stack),
            LayerAction::Add(action) => {
                let (requests, opened) = self.adding.update(action);
                let asked = requests.into_iter().map(|each| each.map(LayerAction::Add));
                return asked
                    .chain(opened.into_iter().flat_map(|one| self.add(one, map)))
                    .collect();
            }
        }
        Vec::new()
    }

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
        vec![Request::Ask(Prompt::ServiceLayer, String::new())]
    }

    /// Goes to the new layer, unless it is a map of where the user already is.
    fn add(&mut self, layer: Layer, map: &mut MapState) -> Requests<LayerAction> {
        let center = map.camera().center();
        let is_elsewhere = layer.bounds().is_some_and(|bounds| {
            layer.feature_set().is_some() || layer.raster().is_some() || !bounds.contains(center)
        });
        let mut requests: Vec<_> =
            layer.remarks(PROBLEMS_SHOWN).into_iter().map(Request::Notify).collect();
        let id = map.layers_mut().push(layer);
        self.selected = Some(id);
        if is_elsewhere {
            requests.push(Request::GoTo(Destination::Layer(id)));
        }
        requests
    }

    fn restore(&mut self, stack: &mut Stack) -> Requests<LayerAction> {
        let Some(Removed { mut layer, place }) = self.removed.take() else {
            return notify("no layer has been removed");
        };
        // Another base map may have been chosen meanwhile.
        if stack.base().is_some() {
            layer.role = Role::Data;
        }
        let id = stack.push(layer);
        let pushed_to = stack.iter().position(|(each, _)| each == id).unwrap_or(place);
        stack.shift(id, place as isize - pushed_to as isize);
        self.selected = Some(id);
        Vec::new()
    }
}

/// Says why where the list seems to have room and the layer stays all the same.
fn raise(id: LayerId, places: isize, stack: &mut Stack) -> Requests<LayerAction> {
    if stack.shift(id, places) {
        return Vec::new();
    }
    let is_uppermost = stack.iter().next_back().is_some_and(|(top, _)| top == id);
    match stack.get(id).map(|layer| layer.role) {
        Some(Role::World) => notify("the built-in world stays at the bottom"),
        _ if places > 0 && is_uppermost => Vec::new(),
        Some(Role::Base | Role::Data) if places < 0 => {
            notify("the built-in world stays at the bottom")
        }
        _ => notify("pins and the ruler stay on top"),
    }
}
