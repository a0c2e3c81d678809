//! The track whose figures and profile lie under the map, and the pointer's place along it.

use std::borrow::Cow;
use std::sync::Arc;

use super::layout::Dock;
use super::pointer::Pointed;
use super::request::{Destination, FeatureAt, Request, Requests, Rest, notify, report};
use crate::features::{Feature, FeatureSet, Geometry, Profile, Station};
use crate::layers::{Layer, LayerId, Stack, Symbol};
use crate::tiles::Elevation;
use crate::widget::MapState;

/// A pointer within this many rows of the track is on it.
const REACH: f64 = 2.0;
/// Of a key, from one end to the other.
const STEPS: f64 = 50.0;

/// Heights are taken from the terrain at this many steps along a path.
const TERRAIN_STEPS: u32 = 600;

#[derive(Clone, Debug)]
pub(crate) enum TrackAction {
    Toggle,
    /// At this share of its length.
    PointAt(f64),
    Step(f64),
    Draped(Draping, Result<Arc<Profile>, String>),
}

pub(crate) struct Track<'a> {
    pub layer: &'a Layer,
    pub feature: Cow<'a, Feature>,
    profile: Arc<Profile>,
}

/// A path that has no heights of its own, and the terrain that gives it some.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Draping {
    path: FeatureAt,
    revisions: [u64; 2],
}

#[derive(Default)]
pub(crate) struct Tracks {
    chosen: Option<FeatureAt>,
    is_hidden: bool,
    /// Where the profile has put the pointer. A track may pass that spot more than once.
    held: Option<Station>,
    /// The last that was asked for.
    draping: Option<Draping>,
    /// The last that has come. It stands in for the next one of the same path.
    draped: Option<(FeatureAt, Arc<Profile>)>,
}

impl Track<'_> {
    pub fn profile(&self) -> &Profile {
        &self.profile
    }
}

impl Tracks {
    pub fn shown<'a>(&self, stack: &'a Stack) -> Option<Track<'a>> {
        let path = self.path(stack).filter(|_| !self.is_hidden)?;
        let (layer, feature) = feature_at(path, stack)?;
        let draped =
            self.draped.as_ref().filter(|(own, _)| *own == path && stack.terrain().is_some());
        let profile = draped.map(|(_, profile)| profile).or(feature.profile.as_ref())?.clone();
        Some(Track { layer, feature, profile })
    }

    /// Over terrain, the ruler's line; else the one that was last chosen, or the first of the uppermost layer.
    fn path(&self, stack: &Stack) -> Option<FeatureAt> {
        let has_terrain = stack.terrain().is_some();
        let rulers = stack
            .shown()
            .filter(|(_, layer)| layer.symbol == Symbol::Stop)
            .map(|(layer, _)| FeatureAt { layer, index: 0 });
        let first_of = |(layer, set): (LayerId, &FeatureSet)| {
            let index = set.tracks().first().copied().or((set.len() == 1).then_some(0))?;
            Some(FeatureAt { layer, index })
        };
        let firsts = stack.shown_sets().rev().filter_map(first_of);
        rulers.chain(self.chosen).chain(firsts).find(|&at| is_path(at, stack, has_terrain))
    }

    /// Asks the terrain for the heights of a path that has none.
    pub(super) fn settle(&mut self, stack: &Stack) -> Requests<TrackAction> {
        let Some(((_, terrain), path)) = stack.terrain().zip(self.path(stack)) else {
            return Vec::new();
        };
        let Some(((layer, feature), elevation)) =
            feature_at(path, stack).zip(terrain.elevation().cloned())
        else {
            return Vec::new();
        };
        let draping = Draping { path, revisions: [layer.revision(), terrain.revision()] };
        if feature.profile.as_ref().is_some_and(|own| own.heights.is_some())
            || self.draping.replace(draping) == Some(draping)
        {
            return Vec::new();
        }
        let feature = feature.into_owned();
        vec![Request::run(move || Ok(TrackAction::Draped(draping, drape(feature, &elevation))))]
    }

    pub fn dock(&self, stack: &Stack) -> Dock {
        self.shown(stack).map_or(Dock::Nothing, |track| Dock::Track {
            has_heights: track.profile().heights.is_some(),
        })
    }

    /// `None` unless the pointer is on the track.
    pub fn station(&self, map: &MapState, pointed: &Pointed) -> Option<Station> {
        let profile = self.shown(map.layers())?.profile;
        let reach_m = REACH * map.cell_size().height() * map.camera().metres_per_pixel();
        let held = self.held.filter(|held| pointed.mark == Some(held.fix.position));
        held.or_else(|| profile.nearest(pointed.place()?, reach_m))
    }

    pub(super) fn choose(&mut self, feature: FeatureAt, stack: &Stack) {
        if is_path(feature, stack, stack.terrain().is_some()) {
            self.chosen = Some(feature);
            self.held = None;
        }
    }

    /// `station` is where the pointer is now.
    pub(super) fn update(
        &mut self,
        action: TrackAction,
        station: Option<Station>,
        map: &mut MapState,
    ) -> Requests<TrackAction> {
        if let TrackAction::Draped(draping, outcome) = action {
            let is_wanted = self.draping == Some(draping);
            return report(outcome.map(|profile| {
                self.draped = is_wanted.then_some((draping.path, profile)).or(self.draped.take());
            }));
        }
        let was_hidden = std::mem::take(&mut self.is_hidden);
        let Some(Track { profile, .. }) = self.shown(map.layers()) else {
            return notify("no track is shown; o lists the layers and adds one");
        };
        let metres = match (&action, station.or(self.held)) {
            (TrackAction::Toggle | TrackAction::Draped(..), _) => {
                self.is_hidden = !was_hidden;
                return Vec::new();
            }
            (TrackAction::PointAt(share), _) => share * profile.length_m(),
            (TrackAction::Step(steps), Some(from)) => {
                from.metres + steps * profile.length_m() / STEPS
            }
            (TrackAction::Step(steps), None) => -steps * profile.length_m(),
        };
        let position = self.held.insert(profile.at(metres)).fix.position;
        if matches!(action, TrackAction::Step(_)) && map.cell_of(position).is_none() {
            return vec![Request::GoTo(Destination::Point(position))];
        }
        map.mark = Some(position);
        vec![Request::RestPointer(Rest::OnMark)]
    }
}

fn feature_at(at: FeatureAt, stack: &Stack) -> Option<(&Layer, Cow<'_, Feature>)> {
    let layer = stack.get(at.layer).filter(|layer| layer.is_shown())?;
    Some((layer, layer.feature_set().filter(|set| set.shows(at.index))?.feature(at.index)))
}

fn is_path(at: FeatureAt, stack: &Stack, has_terrain: bool) -> bool {
    let has_line =
        |feature: &Feature| feature.parts().iter().any(|part| matches!(part, Geometry::Line(_)));
    feature_at(at, stack)
        .is_some_and(|(_, feature)| feature.profile.is_some() || has_terrain && has_line(&feature))
}

fn drape(feature: Feature, elevation: &Elevation) -> Result<Arc<Profile>, String> {
    let own = feature.profile.clone().or_else(|| Profile::of_lines(feature.parts()).map(Arc::new));
    let own = own.ok_or("the path has no length")?;
    let mut stations = own.even_stations(TERRAIN_STEPS);
    let positions: Vec<_> = stations.iter().map(|station| station.fix.position).collect();
    let heights = elevation
        .heights_at(&positions, stations[1].metres)
        .map_err(|cause| format!("terrain: {cause}"))?;
    stations.iter_mut().zip(heights).for_each(|(station, height)| station.fix.height_m = height);
    Ok(Arc::new(own.through(stations)))
}
