//! Where the chosen layers of a WMS lie, and in which CRS they are best requested.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::sync::Arc;

use super::layer::{Layer, StatedBox};
use crate::coords::{Bounds, System};
use crate::tiles::sources::services::crs::{
    WorldBox, bounds_of, box_of, converted, counts_past_date_line, extent_of, has_turned_axes,
    is_north_first, is_web_mercator, system_named,
};
use crate::tiles::sources::services::error::ServiceError;

/// At most this many of a layer's CRSs are considered. Some servers list every CRS that exists.
const MAX_SYSTEMS_TRIED: usize = 50;
/// A projection does not suit a layer that is this many times wider than its area of use.
const MAX_WIDTH_OVER_AREA_OF_USE: f64 = 3.0;
/// The codes that Web Mercator had before it was EPSG:3857.
const LEGACY_MERCATOR_CODES: [&str; 4] = [":900913", ":102100", ":102113", ":3785"];

/// The layers that are requested together.
pub(super) struct Area<'a> {
    pub layers: &'a [Layer<'a>],
    /// Whether coordinates follow EPSG's axis order, as they do from version 1.3.0.
    pub has_epsg_order: bool,
}

/// A CRS, with the server's name for it.
pub(super) struct NamedSystem<'a> {
    pub name: &'a str,
    pub system: Arc<System>,
}

/// How good a CRS is for requesting a layer, the best first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum SystemRank {
    /// The only kind in which the layer can be relied on.
    Required,
    SuitableProjection,
    Geographic,
    UnsuitableProjection,
}

impl<'a> Area<'a> {
    /// The bounds of all the layers, or `None` unless each of them states some.
    fn bounds(&self) -> Option<Bounds> {
        let each = self.layers.iter().map(|layer| bounds_of(layer.degrees()?));
        let both = |a: Option<Bounds>, b: Option<Bounds>| {
            let [a, b] = [a?, b?];
            bounds_of([
                a.west.min(b.west),
                a.south.min(b.south),
                a.east.max(b.east),
                a.north.max(b.north),
            ])
        };
        each.reduce(both)?
    }

    /// The bounds outside which nothing is drawn. Geographic bounds that stop at the date line are
    /// wrong if a `BoundingBox` passes it.
    pub fn bounds_to_show(&self, crs: &NamedSystem) -> Option<Bounds> {
        match self.extent_past_date_line(crs) {
            Some(WorldBox { min, max }) => bounds_of([min.x, min.y, max.x, max.y]),
            None => self.bounds(),
        }
    }

    /// Chooses the CRS to request among those that all the layers offer.
    ///
    /// Web Mercator is best, because images in any other CRS must be resampled. Next comes another
    /// projection that suits the layer's area. A geographic CRS stretches the map's text, so it
    /// ranks only above an unsuitable projection.
    pub fn best_system(&self) -> Result<NamedSystem<'a>, ServiceError> {
        let mut names = self.shared_system_names()?;
        // Move the well-known CRSs to the front, so that they are among those tried.
        names.sort_by_key(|name| {
            let is_web_mercator = name.ends_with(":3857");
            let is_legacy_mercator = LEGACY_MERCATOR_CODES.iter().any(|code| name.ends_with(code));
            Reverse((is_web_mercator, is_legacy_mercator, is_wgs84(name)))
        });
        names.truncate(MAX_SYSTEMS_TRIED);
        let known = names
            .iter()
            .filter_map(|&name| Some(NamedSystem { name, system: system_named(name)? }));
        // Of equal ranks the first wins, which is what puts Web Mercator before other projections.
        known.min_by_key(|crs| self.rank(crs)).ok_or_else(|| ServiceError::UnknownCrs {
            offered: names.iter().copied().map(String::from).collect(),
        })
    }

    fn shared_system_names(&self) -> Result<Vec<&'a str>, ServiceError> {
        let Some((first, others)) = self.layers.split_first() else { return Ok(Vec::new()) };
        let mut names: Vec<_> = first.systems().collect();
        for layer in others {
            let own: HashSet<_> = layer.systems().map(str::to_uppercase).collect();
            names.retain(|name| own.contains(&name.to_uppercase()));
        }
        if names.is_empty() && !others.is_empty() {
            Err(ServiceError::NoSharedCrs)
        } else {
            Ok(names)
        }
    }

    fn rank(&self, crs: &NamedSystem) -> SystemRank {
        let has_own_box =
            |layer: &Layer| layer.has_no_subsets() && self.stated_box(*layer, crs).is_some();
        // A server whose longitudes pass the date line may leave that part out when it projects.
        if self.extent_past_date_line(crs).is_some() || self.layers.iter().any(has_own_box) {
            SystemRank::Required
        } else if crs.system.is_geographic() {
            SystemRank::Geographic
        } else if self.suits_projection(&crs.system) && !has_turned_axes(&crs.system) {
            SystemRank::SuitableProjection
        } else {
            SystemRank::UnsuitableProjection
        }
    }

    /// Whether the layers overlap a projection's area of use and are not far wider than it. True if
    /// either area is unknown.
    fn suits_projection(&self, system: &System) -> bool {
        let (Some(area), Some(bounds)) = (system.area(), self.bounds()) else { return true };
        let max_width = MAX_WIDTH_OVER_AREA_OF_USE * (area.east - area.west);
        area.overlaps(&bounds) && bounds.east - bounds.west < max_width
    }

    /// Whether a box in this CRS is written with its northings first.
    pub fn is_north_first(&self, crs: &NamedSystem) -> bool {
        self.has_epsg_order && is_north_first(crs.name, &crs.system)
    }

    /// The area in which the layers have data. The bounds in degrees are trusted most, because many
    /// servers get the axis order of the other boxes wrong.
    pub fn extent(&self, crs: &NamedSystem) -> Option<WorldBox> {
        if let Some(extent) = self.extent_past_date_line(crs) {
            return Some(extent);
        }
        let from_boxes = || {
            let each = self.layers.iter().map(|&layer| self.any_box(layer, crs));
            each.reduce(|a, b| Some(a?.union(&b?)))?
        };
        match self.bounds() {
            // A grid in Web Mercator or in degrees can do without an extent, and covers the world.
            Some(bounds) if crs.system.is_geographic() || is_web_mercator(&crs.system) => {
                extent_of(bounds, &crs.system)
            }
            Some(bounds) => extent_of(bounds, &crs.system).or_else(from_boxes),
            None => from_boxes(),
        }
    }

    /// The extent in degrees, if the layers count longitudes past the date line. The schema allows
    /// that only in a `BoundingBox`, but servers do it in their geographic bounds too.
    fn extent_past_date_line(&self, crs: &NamedSystem) -> Option<WorldBox> {
        let own_extent = |&layer: &Layer| {
            let in_degrees = layer.boxes().filter(|stated| is_wgs84(&stated.crs));
            let boxes = in_degrees.take(1).filter_map(|stated| Some(self.read_box(stated)?.0));
            let mut all = boxes.chain(layer.degrees().map(box_of));
            all.find(|extent| counts_past_date_line(extent, &crs.system))
        };
        if !is_wgs84(crs.name) {
            return None;
        }
        self.layers.iter().map(own_extent).reduce(|a, b| Some(a?.union(&b?)))?
    }

    /// The box that a layer states for this CRS. For degrees, its geographic bounds will do.
    pub fn stated_box(&self, layer: Layer, crs: &NamedSystem) -> Option<WorldBox> {
        match layer.boxes().find(|stated| stated.crs.eq_ignore_ascii_case(crs.name)) {
            Some(stated) => Some(self.read_box(stated)?.0),
            None if is_wgs84(crs.name) => layer.degrees().map(box_of),
            None => None,
        }
    }

    /// A layer's box for this CRS, or else another of its boxes, converted.
    fn any_box(&self, layer: Layer, crs: &NamedSystem) -> Option<WorldBox> {
        self.stated_box(layer, crs).or_else(|| {
            let mut known =
                layer.boxes().take(MAX_SYSTEMS_TRIED).filter_map(|stated| self.read_box(stated));
            known.find_map(|(extent, system)| converted(extent, &system, &crs.system))
        })
    }

    /// A stated box with its eastings first, and its CRS.
    fn read_box(&self, stated: &StatedBox) -> Option<(WorldBox, Arc<System>)> {
        let crs = NamedSystem { name: &stated.crs, system: system_named(&stated.crs)? };
        let mut extent = box_of(stated.edges);
        if self.is_north_first(&crs) {
            extent = WorldBox::new(extent.min.yx(), extent.max.yx());
        }
        if extent.is_empty() { None } else { Some((extent, crs.system)) }
    }
}

fn is_wgs84(name: &str) -> bool {
    [":4326", ":84", "CRS84"].iter().any(|end| name.ends_with(end))
}
