//! The view of live layers: fitted to their first positions, kept on one feature, or paused.

use std::collections::HashSet;
use std::time::{Duration, Instant};

use super::request::{Destination, FeatureAt, Request, Requests, Rest, notify};
use crate::coords::{Camera, LatLon, cell_at};
use crate::features::{Id, measure, union_of};
use crate::layers::{Layer, LayerId, Stack};
use crate::places::Kind;
use crate::widget::MapState;

/// Most senders are heard of within this time, and the view widens for them until then.
const FITTING: Duration = Duration::from_secs(2);
/// More would keep a key waiting.
const MOVES_IN_A_FRAME: usize = 1200;
/// A note's end may change with the stream's fields.
const TELLING_LETTERS: usize = 24;
const NOTHING_LIVE: &str = "nothing is live; --follow and --gps make a layer so";

type SheetStep = euclid::default::Vector2D<i32>;

#[derive(Clone, Debug)]
pub(crate) enum LiveAction {
    CatchUp(Instant),
    ToggleCentering,
    TogglePause,
}

/// A live feature's index changes as others go.
#[derive(Clone, PartialEq)]
struct Target {
    layer: LayerId,
    id: Id,
}

/// The first view, while the user has not taken it over.
pub(super) struct Fitting {
    /// What the user asked for, which wins over the zoom that fits.
    zoom: Option<f64>,
    scale: Option<f64>,
    until: Option<Instant>,
}

pub(crate) struct LiveView {
    fitting: Option<Fitting>,
    chosen: Option<Target>,
    centered: Option<Target>,
    told: HashSet<(LayerId, String)>,
}

impl Fitting {
    pub fn new(zoom: Option<f64>, scale: Option<f64>) -> Self {
        Self { zoom, scale, until: None }
    }
}

impl Target {
    fn of(FeatureAt { layer, index }: FeatureAt, stack: &Stack) -> Option<Self> {
        let set = stack.get(layer).filter(|layer| layer.is_live())?.feature_set()?;
        Some(Self { layer, id: set.feature(index).id()?.clone() })
    }

    fn find(&self, stack: &Stack) -> Option<FeatureAt> {
        let index = stack.get(self.layer)?.feature_set()?.index_of(&self.id)?;
        Some(FeatureAt { layer: self.layer, index })
    }

    fn position(&self, stack: &Stack) -> Option<LatLon> {
        stack.get(self.layer)?.feature_set()?.spot_on(self.find(stack)?.index)
    }

    fn name(&self, stack: &Stack) -> Option<String> {
        let name = stack.get(self.layer)?.feature_set()?.name_of(self.find(stack)?.index);
        Some(if name.is_empty() { "a point".into() } else { name.into() })
    }

    /// Among those with this name, if one is given.
    fn nearest(to: LatLon, name: Option<&str>, stack: &Stack) -> Option<Self> {
        let sets = live_layers(stack).filter_map(|(id, layer)| Some((id, layer.feature_set()?)));
        let all = sets.flat_map(|(layer, set)| {
            let named = set.shown().filter(move |&at| name.is_none_or(|it| it == set.name_of(at)));
            named.filter_map(move |index| {
                Some((measure::leg(to, set.spot_on(index)?).metres, FeatureAt { layer, index }))
            })
        });
        Self::of(all.min_by(|a, b| a.0.total_cmp(&b.0))?.1, stack)
    }
}

fn live_layers(stack: &Stack) -> impl Iterator<Item = (LayerId, &Layer)> {
    stack.shown().filter(|(_, layer)| layer.is_live())
}

impl LiveView {
    pub(super) fn new(fitting: Option<Fitting>) -> Self {
        Self { fitting, chosen: None, centered: None, told: HashSet::new() }
    }

    pub fn centered_name(&self, stack: &Stack) -> Option<String> {
        self.centered.as_ref()?.name(stack)
    }

    /// Whether the mark rides on a live feature.
    pub fn holds_mark(&self, map: &MapState) -> bool {
        self.bearer_of_mark(map).is_some()
    }

    fn bearer_of_mark(&self, map: &MapState) -> Option<&Target> {
        let mut targets = self.chosen.iter().chain(&self.centered);
        targets.find(|target| map.mark.is_some() && target.position(map.layers()) == map.mark)
    }

    pub(super) fn choose(&mut self, feature: FeatureAt, stack: &Stack) {
        self.chosen = Target::of(feature, stack);
    }

    /// What a search has found may have moved on since.
    pub(super) fn go_to(&mut self, mut to: Destination, stack: &Stack) -> Destination {
        self.fitting = None;
        self.centered = None;
        if let Destination::Place(place) = &mut to
            && place.kind == Kind::Feature
            && live_layers(stack).any(|(_, layer)| layer.name() == place.read_as)
            && let Some(found) = Target::nearest(place.position, place.name.as_deref(), stack)
        {
            place.position = found.position(stack).unwrap_or(place.position);
            self.chosen = Some(found);
        }
        to
    }

    /// The user has changed the view. A pan lets go of the centred feature, and a zoom or a turn
    /// does not.
    pub(super) fn yield_view(&mut self, before: &Camera, map: &mut MapState) {
        let after = map.camera();
        let is_pan = (before.zoom(), before.bearing(), before.crs())
            == (after.zoom(), after.bearing(), after.crs());
        self.fitting = None;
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
                notify("the view stays where it is")
            }
            LiveAction::ToggleCentering => {
                self.centered = self.meant(pointed.unwrap_or(map.camera().center()), map);
                let Some(name) = self.centered_name(map.layers()) else {
                    return notify(NOTHING_LIVE);
                };
                let mut requests = self.take_hold(map);
                requests.extend(notify(format!("keeping {name} centred; a pan lets go")));
                requests
            }
        }
    }

    /// The one under the pointer, or else the last that was chosen, or else the nearest.
    fn meant(&self, pointed: LatLon, map: &MapState) -> Option<Target> {
        let stack = map.layers();
        let under_pointer = map
            .features_near(pointed)
            .into_iter()
            .find_map(|hit| Target::of(FeatureAt { layer: hit.layer, index: hit.index? }, stack));
        let chosen = self.chosen.clone().filter(|chosen| chosen.find(stack).is_some());
        let marked = chosen.clone().filter(|chosen| chosen.position(stack) == Some(pointed));
        marked.or(under_pointer).or(chosen).or_else(|| Target::nearest(pointed, None, stack))
    }

    /// The readout then tells of the centred feature.
    fn take_hold(&mut self, map: &mut MapState) -> Requests<LiveAction> {
        map.mark = self.centered.as_ref().and_then(|target| target.position(map.layers()));
        self.fitting = None;
        self.center(map);
        vec![Request::RestPointer(Rest::OnMark)]
    }

    fn catch_up(&mut self, now: Instant, map: &mut MapState) -> Requests<LiveAction> {
        let bearer = self.bearer_of_mark(map).cloned();
        let name = self.centered_name(map.layers());
        for id in Vec::from_iter(map.layers().iter().map(|(id, _)| id)) {
            map.layers_mut()
                .get_mut(id)
                .into_iter()
                .for_each(|it| it.catch_up_by(now, MOVES_IN_A_FRAME));
        }
        if let Some(bearer) = bearer {
            map.mark = bearer.position(map.layers());
        }
        let mut requests = self.fit(now, map);
        if self.centered.take_if(|target| target.find(map.layers()).is_none()).is_some() {
            requests.extend(notify(format!("{} is gone", name.unwrap_or_default())));
        }
        self.center(map);
        for (id, layer) in live_layers(map.layers()) {
            let is_new = |note: &String| {
                self.told.insert((id, note.chars().take(TELLING_LETTERS).collect()))
            };
            let notes = layer.live_notes().into_iter().filter(is_new);
            requests.extend(notes.map(|note| Request::Notify(format!("{}: {note}", layer.name()))));
        }
        requests
    }

    fn fit(&mut self, now: Instant, map: &mut MapState) -> Requests<LiveAction> {
        self.fitting.take_if(|fitting| fitting.until.is_some_and(|until| until < now));
        let Some(fitting) = &mut self.fitting else { return Vec::new() };
        let layers = || live_layers(map.layers()).map(|(_, layer)| layer);
        let Some(bounds) = union_of(layers().filter_map(Layer::bounds)) else { return Vec::new() };
        let is_gps_alone = layers().all(|layer| layer.is_gps);
        let corners = [(0.0, 0.0), (1.0, 0.0), (0.0, 1.0), (1.0, 1.0)];
        let is_in_view = corners.iter().all(|&(x, y)| !map.cells_of(bounds.at(x, y)).is_empty());
        if fitting.until.is_none() || !is_in_view {
            // Positions that the world CS cannot show leave the view as it is.
            _ = map.show_data(bounds);
            _ = fitting.zoom.map(|zoom| map.camera_mut().set_zoom(zoom));
            _ = fitting.scale.map(|scale| map.camera_mut().set_scale(scale));
        }
        fitting.until.get_or_insert(now + FITTING);
        if !is_gps_alone {
            return Vec::new();
        }
        self.centered = Target::nearest(map.camera().center(), None, map.layers());
        self.take_hold(map)
    }

    /// `None` if the centred feature is out of view.
    fn step_to_center(&self, map: &MapState) -> Option<SheetStep> {
        let position = self.centered.as_ref()?.position(map.layers())?;
        let (sheet, window) = map.sheet();
        let middle = window.min + window.size().to_vector() / 2;
        let steps = sheet.copies_of(position, window).map(|at| cell_at(at) - middle);
        Some(steps.min_by_key(|step| step.x.abs())?.to_i32().to_untyped())
    }

    /// By whole cells, so that the terminal can keep what stays in view.
    fn center(&self, map: &mut MapState) {
        let Some(position) = self.centered.as_ref().and_then(|it| it.position(map.layers())) else {
            return;
        };
        match self.step_to_center(map) {
            Some(step) if step == SheetStep::zero() => {}
            Some(step) => map.pan(step.x, step.y),
            None => {
                let zoom = map.camera().zoom();
                _ = map.camera_mut().look_near(position, zoom);
                self.step_to_center(map).into_iter().for_each(|step| map.pan(step.x, step.y));
            }
        }
    }
}

fn toggle_pause(stack: &mut Stack) -> Requests<LiveAction> {
    let all: Vec<_> = stack.iter().filter_map(|(id, it)| Some((id, it.feed_status()?))).collect();
    let is_pausing = all.iter().any(|(_, status)| !status.is_paused);
    for (id, _) in &all {
        stack.get_mut(*id).into_iter().for_each(|layer| layer.set_paused(is_pausing));
    }
    notify(match is_pausing {
        _ if all.is_empty() => NOTHING_LIVE,
        true => "paused; the stream is still read, and Z catches up",
        false => "live again",
    })
}
