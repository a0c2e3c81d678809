//! Chooses the track whose elevation profile is shown under the map, and follows the pointer along
//! it. A path without heights of its own gets them from the terrain layer, if there is one, and
//! the ruler's line may instead get the values of a raster.

use std::borrow::Cow;
use std::sync::Arc;

use super::layout::Dock;
use super::pointer::Pointed;
use super::request::{Chosen, Destination, FeatureAt, PointerReset, Request, Requests, notify};
use super::tasks::SharedError;
use super::transect::Transect;
use crate::features::{Feature, FeatureSet, Geometry, Profile, Station};
use crate::layers::{Layer, LayerId, Stack, Symbol};
use crate::raster::RasterView;
use crate::tiles::Elevation;
use crate::widget::MapState;

/// A pointer within this many rows of the track is on it.
const SNAP_ROWS: f64 = 2.0;
/// How many key presses move the pointer from one end of the track to the other.
const KEY_STEPS: f64 = 50.0;

/// Heights are taken from the terrain at this many steps along a path.
const TERRAIN_STEPS: u32 = 600;

#[derive(Clone, Debug)]
pub(crate) enum TrackAction {
    /// Shows or hides the profile.
    Toggle,
    /// Puts the pointer at this fraction of the track's length, from 0 to 1.
    PointAt(f64),
    /// Moves the pointer along the track by this many steps, or back if negative.
    Step(f64),
    /// A background task has read a path's heights from the terrain.
    HeightsLoaded(HeightRequest, Result<Sampled, NoProfile>),
}

/// Why a path gets no profile from the terrain.
#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum NoProfile {
    #[error("The path has no length, so it has no profile.")]
    NoLength,
    #[error("terrain: {0}")]
    Terrain(#[source] SharedError),
    #[error("The raster cannot be read along the line: {0}")]
    Raster(#[source] SharedError),
}

/// The track that is shown in the dock.
pub(crate) struct Track<'a> {
    pub layer: &'a Layer,
    pub feature: Cow<'a, Feature>,
    profile: Arc<Profile>,
    /// A raster's values along the path, which are shown in place of heights.
    pub transect: Option<&'a Transect>,
}

/// A path's profile, with what a layer has along it.
#[derive(Clone, Debug)]
pub(crate) struct Sampled {
    profile: Arc<Profile>,
    transect: Option<Arc<Transect>>,
}

/// Identifies a request for the terrain's heights along a path, so that it is made only once and an
/// outdated result can be recognized.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct HeightRequest {
    path: FeatureAt,
    layer_revision: u64,
    terrain_revision: u64,
}

#[derive(Default)]
pub(crate) struct Tracks {
    /// The path that the user selected last.
    chosen: Option<FeatureAt>,
    /// That path itself if it is from a large layer. The index of `chosen` is then its row number.
    read: Option<Arc<Feature>>,
    is_hidden: bool,
    /// Where along the track the profile has put the pointer. The position alone does not say,
    /// because a track may pass the same spot more than once.
    held: Option<Station>,
    /// The latest request for heights from the terrain.
    height_request: Option<HeightRequest>,
    /// The latest profile from the terrain. It stays on show while a newer one of the same path
    /// loads.
    terrain_profile: Option<(FeatureAt, Sampled)>,
}

impl Track<'_> {
    pub fn profile(&self) -> &Profile {
        &self.profile
    }
}

impl Tracks {
    /// The track to show in the dock, if there is one and the user has not hidden it.
    pub fn shown<'a>(&'a self, stack: &'a Stack) -> Option<Track<'a>> {
        if self.is_hidden {
            return None;
        }
        let path = self.path(stack)?;
        let (layer, feature) = self.feature_at(path, stack)?;
        let (profile, transect) = match &self.terrain_profile {
            Some((own_path, sampled))
                if *own_path == path && ground_under(layer, stack).is_some() =>
            {
                (sampled.profile.clone(), sampled.transect.as_deref())
            }
            _ => (feature.profile.clone()?, None),
        };
        Some(Track { layer, feature, profile, transect })
    }

    /// The path to show a profile of. The ruler's line comes first if there is terrain or a raster, then the
    /// path that the user selected last, then the first track of the topmost layer that has one. A
    /// layer's only feature counts as a track if it is a line and there is terrain.
    fn path(&self, stack: &Stack) -> Option<FeatureAt> {
        let rulers = stack
            .shown()
            .filter(|(_, layer)| layer.appearance.symbol == Symbol::Stop)
            .map(|(layer, _)| FeatureAt { layer, index: 0 });
        let first_of = |(layer, set): (LayerId, &FeatureSet)| {
            let index = set.shown().tracks().first().copied().or((set.len() == 1).then_some(0))?;
            Some(FeatureAt { layer, index })
        };
        // The features of a large layer change with the view, so none of them is its first.
        let is_held = |(id, _): &(LayerId, &FeatureSet)| {
            stack.get(*id).is_some_and(|layer| !layer.supply.is_by_view())
        };
        let firsts = stack.shown_sets().rev().filter(is_held).filter_map(first_of);
        rulers.chain(self.chosen).chain(firsts).find(|&at| {
            let found = self.feature_at(at, stack);
            found.is_some_and(|(layer, feature)| {
                is_path(&feature, ground_under(layer, stack).is_some())
            })
        })
    }

    /// The feature and its layer, unless either is hidden.
    fn feature_at<'a>(
        &'a self,
        at: FeatureAt,
        stack: &'a Stack,
    ) -> Option<(&'a Layer, Cow<'a, Feature>)> {
        let layer = stack.get(at.layer).filter(|layer| layer.appearance.is_shown())?;
        let feature = match &self.read {
            Some(feature) if self.chosen == Some(at) => Cow::Borrowed(&**feature),
            _ => {
                layer.feature_set().filter(|set| set.shown().contains(at.index))?.feature(at.index)
            }
        };
        Some((layer, feature))
    }

    /// Starts reading the terrain's heights along the path, if the path has none of its own.
    pub(super) fn settle(&mut self, stack: &Stack) -> Requests<TrackAction> {
        let Some(path) = self.path(stack) else { return Vec::new() };
        let Some((layer, feature)) = self.feature_at(path, stack) else { return Vec::new() };
        let Some(terrain) = ground_under(layer, stack) else { return Vec::new() };
        let has_own_heights = feature.profile.as_ref().is_some_and(|own| own.heights.is_some());
        let request = HeightRequest {
            path,
            // A large layer has a new revision for each view, but the path that was read stays.
            layer_revision: if layer.supply.is_by_view() { 0 } else { layer.revision() },
            terrain_revision: terrain.revision(),
        };
        if has_own_heights || self.height_request == Some(request) {
            return Vec::new();
        }
        let feature = feature.into_owned();
        self.height_request = Some(request);
        let elevation = terrain.content().elevation().cloned();
        let raster = terrain.content().raster().cloned();
        let name = terrain.name().to_owned();
        vec![Request::run(move || {
            let sampled =
                stations_along(&feature).and_then(|(own, stations)| match (elevation, raster) {
                    (Some(elevation), _) => profile_from_terrain(&own, stations, &elevation),
                    (None, Some(view)) => profile_from_raster(&own, stations, &name, &view),
                    (None, None) => Err(NoProfile::NoLength),
                });
            Ok(TrackAction::HeightsLoaded(request, sampled))
        })]
    }

    pub fn dock(&self, stack: &Stack) -> Dock {
        self.shown(stack).map_or(Dock::Nothing, |track| Dock::Track {
            has_heights: track.profile().heights.is_some() || track.transect.is_some(),
        })
    }

    /// The pointer's place along the track, or `None` if the pointer is not on the track.
    pub fn station(&self, map: &MapState, pointed: &Pointed) -> Option<Station> {
        let profile = self.shown(map.layers())?.profile;
        let reach_m = SNAP_ROWS * map.cell_size().height() * map.camera().metres_per_pixel();
        let held = self.held.filter(|held| pointed.mark == Some(held.fix.position));
        held.or_else(|| profile.nearest(pointed.place()?, reach_m))
    }

    pub(super) fn choose(&mut self, chosen: &Chosen, stack: &Stack) {
        let (at, read) = match *chosen {
            Chosen::Held(at) => (at, None),
            Chosen::Read { layer, row, ref feature } => {
                (FeatureAt { layer, index: row as usize }, Some(feature.clone()))
            }
        };
        let held = || Some(self.feature_at(at, stack)?.1);
        let feature = read.as_deref().map(Cow::Borrowed).or_else(held);
        if feature.is_some_and(|feature| is_path(&feature, stack.terrain().is_some())) {
            self.chosen = Some(at);
            self.read = read;
            self.held = None;
        }
    }

    /// `station` is the pointer's current place along the track.
    pub(super) fn update(
        &mut self,
        action: TrackAction,
        station: Option<Station>,
        map: &mut MapState,
    ) -> Requests<TrackAction> {
        if let TrackAction::HeightsLoaded(request, outcome) = action {
            match outcome {
                Ok(profile) if self.height_request == Some(request) => {
                    self.terrain_profile = Some((request.path, profile));
                }
                // A newer request has replaced this one.
                Ok(_) => {}
                Err(cause) => return notify(cause.to_string()),
            }
            return Vec::new();
        }
        // `shown` finds no hidden track, so unhide it first. Only `Toggle` may hide it again.
        let was_hidden = std::mem::take(&mut self.is_hidden);
        let Some(profile) = self.shown(map.layers()).map(|track| track.profile) else {
            return notify(
                "No track is shown. Press o and then a to open one, such as a GPX file.",
            );
        };
        let metres = match (&action, station.or(self.held)) {
            (TrackAction::Toggle | TrackAction::HeightsLoaded(..), _) => {
                self.is_hidden = !was_hidden;
                return Vec::new();
            }
            (TrackAction::PointAt(share), _) => share * profile.length_m(),
            (TrackAction::Step(steps), Some(from)) => {
                from.metres + steps * profile.length_m() / KEY_STEPS
            }
            // `Profile::at` clamps, so a first step forward lands on the start, and a first step
            // back on the end.
            (TrackAction::Step(steps), None) => -steps * profile.length_m(),
        };
        let position = self.held.insert(profile.at(metres)).fix.position;
        if matches!(action, TrackAction::Step(_)) && map.cell_of(position).is_none() {
            return vec![Request::GoTo(Destination::Point(position))];
        }
        map.mark = Some(position);
        vec![Request::ResetPointer(PointerReset::OnMark)]
    }
}

/// Whether the feature can have a profile: it is a track, or it is a line and there is terrain.
fn is_path(feature: &Feature, has_terrain: bool) -> bool {
    let has_line = || feature.parts().iter().any(|part| matches!(part, Geometry::Line(_)));
    feature.profile.is_some() || has_terrain && has_line()
}

/// The layer that is read along a path of `layer`. For the ruler that is the topmost raster, except that
/// the terrain says more than a colour picture does.
fn ground_under<'a>(layer: &Layer, stack: &'a Stack) -> Option<&'a Layer> {
    let terrain = stack.terrain().map(|(_, terrain)| terrain);
    if layer.appearance.symbol != Symbol::Stop {
        return terrain;
    }
    let is_wanted = |layer: &&Layer| {
        layer
            .content()
            .raster()
            .is_some_and(|view| terrain.is_none() || view.shown_bands().len() == 1)
    };
    stack.shown().rev().map(|(_, layer)| layer).find(is_wanted).or(terrain)
}

/// The feature's own profile, and evenly spaced stations along it.
fn stations_along(feature: &Feature) -> Result<(Arc<Profile>, Vec<Station>), NoProfile> {
    let own =
        feature.profile.clone().or_else(|| Profile::from_lines(feature.parts()).map(Arc::new));
    let own = own.ok_or(NoProfile::NoLength)?;
    let stations = own.even_stations(TERRAIN_STEPS);
    Ok((own, stations))
}

fn profile_from_terrain(
    own: &Profile,
    mut stations: Vec<Station>,
    elevation: &Elevation,
) -> Result<Sampled, NoProfile> {
    let positions: Vec<_> = stations.iter().map(|station| station.fix.position).collect();
    let heights = elevation
        .heights_at(&positions, stations[1].metres)
        .map_err(|cause| NoProfile::Terrain(Arc::new(cause)))?;
    for (station, height) in stations.iter_mut().zip(heights) {
        station.fix.height_m = height;
    }
    Ok(Sampled { profile: Arc::new(own.through(stations)), transect: None })
}

fn profile_from_raster(
    own: &Profile,
    stations: Vec<Station>,
    name: &str,
    view: &RasterView,
) -> Result<Sampled, NoProfile> {
    let transect = Transect::read(name, view, &stations)
        .map_err(|cause| NoProfile::Raster(Arc::new(cause)))?;
    Ok(Sampled { profile: Arc::new(own.through(stations)), transect: Some(Arc::new(transect)) })
}
