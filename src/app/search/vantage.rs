//! The view from which a search is made. It decides what is near, and where distances start.

use crate::coords::{Bounds, Camera, LatLon};
use crate::features::{extent_around, measure};
use crate::places::{Location, Lookup, LookupError, PlainPair, Viewpoint};
use crate::text::units::{Units, compass_point};
use crate::widget::{FoundPlace, MapState, NearSearch, SourceSearches};

/// The most rows from the user's files, and the most from vector tiles.
pub(super) const MAX_LAYER_ROWS: usize = 20;
/// A place within this distance of the centre is near, even if it is out of view. It is also the
/// radius of the widest view that counts as a view of one town.
const TOWN_RADIUS_M: f64 = 30_000.0;
/// Nearer than this, a place is at the centre and has no direction.
const HERE_M: f64 = 5.0;
/// The surroundings of a view reach this many times as far as the view.
const SURROUNDINGS_RADII: f64 = 2.0;

pub(super) struct Vantage<'a> {
    pub map: &'a MapState,
    pub searches: &'a SourceSearches,
    /// The user's own view, from which the map may have moved to show the rows.
    camera: &'a Camera,
    /// The place from which the search is made, if that is not the centre of the view.
    origin: Option<Location>,
}

impl<'a> Vantage<'a> {
    pub fn new(map: &'a MapState, camera: &'a Camera, searches: &'a SourceSearches) -> Self {
        Self { map, searches, camera, origin: None }
    }

    /// The same view, for a search that is made from another place.
    pub fn moved_to(&self, origin: Location) -> Self {
        Self { origin: Some(origin), ..*self }
    }

    pub fn origin(&self) -> Option<&Location> {
        self.origin.as_ref()
    }

    pub fn center(&self) -> LatLon {
        self.origin.as_ref().map_or(self.camera.center(), |origin| origin.position)
    }

    /// The distance from the centre to the furthest edge of the view.
    fn radius_m(&self) -> f64 {
        let size = self.map.chain().pane().size();
        size.width.max(size.height) / 2.0 * self.camera.metres_per_pixel()
    }

    /// The view with a wide margin.
    pub fn surroundings(&self) -> Bounds {
        let radius_m = self.radius_m() * SURROUNDINGS_RADII;
        Bounds::from_mercator(extent_around(self.center(), radius_m))
    }

    pub fn shows_one_town(&self) -> bool {
        self.radius_m() <= TOWN_RADIUS_M
    }

    pub fn shows_whole_world(&self) -> bool {
        self.map.view.would_show_whole_world(self.camera)
    }

    pub fn distance_m(&self, position: LatLon) -> f64 {
        measure::leg(self.center(), position).metres
    }

    pub fn is_near(&self, position: LatLon) -> bool {
        self.distance_m(position) <= self.radius_m().max(TOWN_RADIUS_M)
    }

    /// The distance and the direction from the centre, such as "240 m NE".
    pub fn way_to(&self, position: LatLon, units: Units) -> String {
        let leg = measure::leg(self.center(), position);
        if leg.metres < HERE_M {
            return "here   ".into();
        }
        // The direction is padded, so that the distances in a list line up.
        format!("{} {:2}", units.rough_length(leg.metres), compass_point(leg.bearing))
    }

    /// Reads the text as a position, a link or a built-in name.
    pub fn look_up(&self, text: &str) -> Result<Lookup, LookupError> {
        Lookup::new(text, self.camera.crs(), PlainPair::Geodetic, Some(self.viewpoint()))
    }

    /// For a text such as "pharmacy near Boston", the vantage of that place and what the layers
    /// have around it. Returns `None` if they have nothing.
    pub fn search_near(&self, text: &str) -> Option<(Self, Vec<FoundPlace>)> {
        let layers: Vec<_> = self.map.layers().shown().rev().map(|(_, layer)| layer).collect();
        let search =
            NearSearch::read(text, &layers, self.camera.crs(), self.viewpoint(), self.searches)?;
        let found = search.find(&layers, MAX_LAYER_ROWS, self.searches);
        let places: Vec<_> = found.into_iter().map(|(_, place)| place).collect();
        (!places.is_empty()).then(|| (self.moved_to(search.origin), places))
    }

    fn viewpoint(&self) -> Viewpoint {
        Viewpoint { center: self.center(), radius_m: self.radius_m() }
    }
}
