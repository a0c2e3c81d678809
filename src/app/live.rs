//! Applies the updates of live layers, and moves the view for them. The view is fitted to the first
//! positions that arrive, and can be kept centred on one moving feature.

use std::collections::HashSet;
use std::time::{Duration, Instant};

use super::request::{Chosen, Destination, FeatureAt, PointerReset, Request, Requests, notify};
use crate::coords::{Camera, LatLon, cell_at};
use crate::features::{Id, measure, union_of};
use crate::layers::{Layer, LayerId, Stack};
use crate::places::Kind;
use crate::widget::MapState;

/// For this long after the first position, the view widens to include new features. Most senders
/// report within this time.
const AUTO_FIT_DURATION: Duration = Duration::from_secs(2);
/// Applying more updates to a layer in one frame would delay the response to a key.
const MAX_UPDATES_PER_FRAME: usize = 1200;
/// Two notes that agree in this many leading characters count as the same note, because the end of
/// a note may change with the stream's fields.
const NOTE_PREFIX_CHARS: usize = 24;
const NO_LIVE_LAYER: &str =
    "There is no live layer. Start mapglass with --follow or --gps to get one.";
const NO_LIVE_FEATURE: &str = "The live layers show no feature that the view could follow.";

/// A pan, in whole cells.
type SheetStep = euclid::default::Vector2D<i32>;

#[derive(Clone, Debug)]
pub(crate) enum LiveAction {
    /// Applies the updates that have arrived from the feeds by this time.
    CatchUp(Instant),
    ToggleCentering,
    TogglePause,
}

/// A live feature, identified by its id, because its index changes when others are removed.
#[derive(Clone, PartialEq)]
struct LiveFeature {
    layer: LayerId,
    id: Id,
}

/// The automatic fitting of the view to the first positions. It stops when the user moves the map.
pub(super) struct AutoFit {
    /// The zoom or scale from the command line, which overrides the zoom that would fit.
    zoom: Option<f64>,
    scale: Option<f64>,
    /// When fitting ends. It is `None` until the first position has arrived.
    until: Option<Instant>,
}

pub(crate) struct LiveView {
    auto_fit: Option<AutoFit>,
    /// The live feature that the user last clicked or searched for.
    chosen: Option<LiveFeature>,
    /// The live feature that the view follows.
    centered: Option<LiveFeature>,
    /// The starts of the notes that have been shown, so that each is shown only once.
    shown_notes: HashSet<(LayerId, String)>,
}

impl AutoFit {
    pub fn new(zoom: Option<f64>, scale: Option<f64>) -> Self {
        Self { zoom, scale, until: None }
    }
}

impl LiveFeature {
    /// Returns `None` unless the feature is in a live layer and has an id.
    fn from_feature(FeatureAt { layer, index }: FeatureAt, stack: &Stack) -> Option<Self> {
        let set = stack.get(layer).filter(|layer| layer.supply.is_live())?.feature_set()?;
        Some(Self { layer, id: set.feature(index).id()?.clone() })
    }

    fn find(&self, stack: &Stack) -> Option<FeatureAt> {
        let index = stack.get(self.layer)?.feature_set()?.index_of(&self.id)?;
        Some(FeatureAt { layer: self.layer, index })
    }

    fn position(&self, stack: &Stack) -> Option<LatLon> {
        stack.get(self.layer)?.feature_set()?.representative_point(self.find(stack)?.index)
    }

    fn name(&self, stack: &Stack) -> Option<String> {
        let name = stack.get(self.layer)?.feature_set()?.store().name_of(self.find(stack)?.index);
        Some(if name.is_empty() { "a point".into() } else { name.into() })
    }

    /// The live feature nearest to `to`. If `name` is given, only features of that name count.
    fn nearest(to: LatLon, name: Option<&str>, stack: &Stack) -> Option<Self> {
        let sets = live_layers(stack).filter_map(|(id, layer)| Some((id, layer.feature_set()?)));
        let distances = sets.flat_map(|(layer, set)| {
            let named = set
                .shown()
                .indices()
                .filter(move |&index| name.is_none_or(|name| name == set.store().name_of(index)));
            named.filter_map(move |index| {
                Some((
                    measure::leg(to, set.representative_point(index)?).metres,
                    FeatureAt { layer, index },
                ))
            })
        });
        let (_, nearest) = distances.min_by(|a, b| a.0.total_cmp(&b.0))?;
        Self::from_feature(nearest, stack)
    }
}

fn live_layers(stack: &Stack) -> impl Iterator<Item = (LayerId, &Layer)> {
    stack.shown().filter(|(_, layer)| layer.supply.is_live())
}

impl LiveView {
    pub(super) fn new(auto_fit: Option<AutoFit>) -> Self {
        Self { auto_fit, chosen: None, centered: None, shown_notes: HashSet::new() }
    }

    pub fn centered_name(&self, stack: &Stack) -> Option<String> {
        self.centered.as_ref()?.name(stack)
    }

    /// Whether the mark is on a live feature, and so moves with it.
    pub fn holds_mark(&self, map: &MapState) -> bool {
        self.marked_feature(map).is_some()
    }

    fn marked_feature(&self, map: &MapState) -> Option<&LiveFeature> {
        let mut targets = self.chosen.iter().chain(&self.centered);
        targets.find(|target| map.mark.is_some() && target.position(map.layers()) == map.mark)
    }

    pub(super) fn choose(&mut self, feature: &Chosen, stack: &Stack) {
        self.chosen = match *feature {
            Chosen::Held(at) => LiveFeature::from_feature(at, stack),
            Chosen::Read { .. } => None,
        };
    }

    /// Stops fitting and centring before a jump. If the destination is a live feature that a search
    /// found, it may have moved since, so the returned destination has its current position.
    pub(super) fn go_to(&mut self, mut to: Destination, stack: &Stack) -> Destination {
        self.auto_fit = None;
        self.centered = None;
        if let Destination::Place(place) = &mut to
            && place.kind == Kind::Feature
            && live_layers(stack).any(|(_, layer)| layer.name() == place.read_as)
            && let Some(found) = LiveFeature::nearest(place.position, place.name.as_deref(), stack)
        {
            place.position = found.position(stack).unwrap_or(place.position);
            self.chosen = Some(found);
        }
        to
    }

    /// Called after the user has changed the view. That ends automatic fitting. A pan that moves
    /// the centred feature off the middle also stops following it, but a zoom or rotation does not.
    pub(super) fn on_user_moved_view(&mut self, before: &Camera, map: &mut MapState) {
        let after = map.camera();
        // Outside `web`, a pan to another latitude changes the zoom, but not the scale factor.
        let has_same_size = if after.projection().is_web_mercator() {
            before.zoom() == after.zoom()
        } else {
            before.scale_factor() == after.scale_factor()
        };
        let is_pan =
            has_same_size && before.bearing() == after.bearing() && before.crs() == after.crs();
        self.auto_fit = None;
        if is_pan && self.step_to_center(map) != Some(SheetStep::zero()) {
            self.centered = None;
        }
        self.center(map);
    }

    pub(super) fn update(
        &mut self,
        action: LiveAction,
        map: &mut MapState,
        pointed: Option<LatLon>,
    ) -> Requests<LiveAction> {
        match action {
            LiveAction::CatchUp(now) => self.catch_up(now, map),
            LiveAction::TogglePause => toggle_pause(map.layers_mut()),
            LiveAction::ToggleCentering if self.centered.take().is_some() => {
                notify("The view no longer follows the feature.")
            }
            LiveAction::ToggleCentering => {
                self.centered =
                    self.feature_to_center(pointed.unwrap_or(map.camera().center()), map);
                let Some(name) = self.centered_name(map.layers()) else {
                    let has_live_layer =
                        map.layers().iter().any(|(_, layer)| layer.supply.is_live());
                    return notify(if has_live_layer { NO_LIVE_FEATURE } else { NO_LIVE_LAYER });
                };
                let mut requests = self.start_following(map);
                requests.extend(notify(format!("Keeping {name} centred. Pan or press x to stop.")));
                requests
            }
        }
    }

    /// The feature that the user most likely wants to follow: the one under the pointer, or else
    /// the one chosen last, or else the nearest. Among several under the pointer, the chosen one
    /// wins.
    fn feature_to_center(&self, pointed: LatLon, map: &MapState) -> Option<LiveFeature> {
        let stack = map.layers();
        let under_pointer = map.inspection().features_near(pointed).into_iter().find_map(|hit| {
            LiveFeature::from_feature(FeatureAt { layer: hit.layer, index: hit.index? }, stack)
        });
        let chosen = self.chosen.clone().filter(|chosen| chosen.find(stack).is_some());
        let marked = chosen.clone().filter(|chosen| chosen.position(stack) == Some(pointed));
        marked.or(under_pointer).or(chosen).or_else(|| LiveFeature::nearest(pointed, None, stack))
    }

    /// Puts the mark and the pointer on the centred feature, so that the sidebar shows its
    /// position.
    fn start_following(&mut self, map: &mut MapState) -> Requests<LiveAction> {
        map.mark = self.centered.as_ref().and_then(|target| target.position(map.layers()));
        self.auto_fit = None;
        self.center(map);
        vec![Request::ResetPointer(PointerReset::OnMark)]
    }

    /// Applies pending updates to the layers, then moves the mark and the view to keep up.
    fn catch_up(&mut self, now: Instant, map: &mut MapState) -> Requests<LiveAction> {
        let marked = self.marked_feature(map).cloned();
        let name = self.centered_name(map.layers());
        let ids: Vec<LayerId> = map.layers().iter().map(|(id, _)| id).collect();
        for id in ids {
            if let Some(layer) = map.layers_mut().get_mut(id) {
                layer.catch_up_by(now, MAX_UPDATES_PER_FRAME);
            }
        }
        if let Some(marked) = marked {
            map.mark = marked.position(map.layers());
        }
        let mut requests = self.fit(now, map);
        if self.centered.take_if(|target| target.find(map.layers()).is_none()).is_some() {
            let name = name.unwrap_or_default();
            requests.extend(notify(format!("The view no longer follows {name}, which is gone.")));
        }
        self.center(map);
        for (id, layer) in live_layers(map.layers()) {
            for note in layer.live_notes() {
                let prefix = note.chars().take(NOTE_PREFIX_CHARS).collect();
                if self.shown_notes.insert((id, prefix)) {
                    requests.push(Request::Notify(format!("{}: {note}", layer.name())));
                }
            }
        }
        requests
    }

    /// Fits the view to the live features while automatic fitting lasts. If the only live layer is
    /// the GPS receiver, the view starts to follow it.
    fn fit(&mut self, now: Instant, map: &mut MapState) -> Requests<LiveAction> {
        self.auto_fit.take_if(|auto_fit| auto_fit.until.is_some_and(|until| until < now));
        let Some(auto_fit) = &mut self.auto_fit else { return Vec::new() };
        let layers = || live_layers(map.layers()).map(|(_, layer)| layer);
        let Some(bounds) = union_of(layers().filter_map(Layer::bounds)) else { return Vec::new() };
        let is_gps_alone = layers().all(|layer| layer.origin.is_gps);
        let corners = [(0.0, 0.0), (1.0, 0.0), (0.0, 1.0), (1.0, 1.0)];
        let is_in_view =
            corners.iter().all(|&(x, y)| !map.view.cells_of(bounds.at(x, y)).is_empty());
        if auto_fit.until.is_none() || !is_in_view {
            // Positions that the world CS cannot show leave the view as it is.
            _ = map.framing().show_data(bounds);
            if let Some(zoom) = auto_fit.zoom {
                _ = map.camera_mut().set_zoom(zoom);
            }
            if let Some(scale) = auto_fit.scale {
                _ = map.camera_mut().set_scale(scale);
            }
        }
        auto_fit.until.get_or_insert(now + AUTO_FIT_DURATION);
        if !is_gps_alone {
            return Vec::new();
        }
        self.centered = LiveFeature::nearest(map.camera().center(), None, map.layers());
        self.start_following(map)
    }

    /// The pan that brings the centred feature to the middle, or `None` if it is out of view.
    fn step_to_center(&self, map: &MapState) -> Option<SheetStep> {
        let position = self.centered.as_ref()?.position(map.layers())?;
        let (sheet, window) = map.view.sheet();
        let middle = window.min + window.size().to_vector() / 2;
        let steps = sheet.copies_of(position, window).map(|at| cell_at(at) - middle);
        Some(steps.min_by_key(|step| step.x.abs())?.to_i32().to_untyped())
    }

    /// Pans to the centred feature by whole cells, so that the terminal can keep what stays in
    /// view.
    fn center(&self, map: &mut MapState) {
        let Some(position) =
            self.centered.as_ref().and_then(|target| target.position(map.layers()))
        else {
            return;
        };
        match self.step_to_center(map) {
            Some(step) if step == SheetStep::zero() => {}
            Some(step) => map.pan(step.x, step.y),
            None => {
                let zoom = map.camera().zoom();
                _ = map.camera_mut().look_near(position, zoom);
                if let Some(step) = self.step_to_center(map) {
                    map.pan(step.x, step.y);
                }
            }
        }
    }
}

/// Pauses all live layers if any is running, and otherwise resumes them all.
fn toggle_pause(stack: &mut Stack) -> Requests<LiveAction> {
    let feeds: Vec<_> =
        stack.iter().filter_map(|(id, layer)| Some((id, layer.feed_status()?))).collect();
    if feeds.is_empty() {
        return notify(NO_LIVE_LAYER);
    }
    let should_pause = feeds.iter().any(|(_, status)| !status.is_paused);
    for (id, _) in feeds {
        if let Some(layer) = stack.get_mut(id) {
            layer.set_paused(should_pause);
        }
    }
    if should_pause {
        notify("Paused. The stream is still being read. Press Z to catch up.")
    } else {
        notify("live again")
    }
}
