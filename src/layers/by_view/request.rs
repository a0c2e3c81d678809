//! `Request`: what is read for a view, and whether that still serves after the view has moved.

use std::sync::Arc;

use crate::coords::{Bounds, LatLon, MercatorBox, wrap_degrees};
use crate::features::FeatureSet;
use crate::features::source::{Columns, Description};

/// The margin that is read on each side of the view, as a share of its size, so that a small pan
/// needs no reading. Bytes from a server cost more, so the margin is smaller there.
const LOCAL_MARGIN: f64 = 0.25;
const REMOTE_MARGIN: f64 = 0.08;
/// A view that will not move needs only what reaches in by the width of a line or a marker.
const STILL_MARGIN: f64 = 0.02;
/// A sample is read again once the view has shrunk to this share of its width.
const ZOOMED_IN: f64 = 0.8;

#[derive(Clone)]
pub(super) struct Request {
    /// The view that the request was made for.
    pub view: Bounds,
    /// The view with its margin.
    pub region: Bounds,
    /// A set that has the layer's style options.
    pub style: Arc<FeatureSet>,
    /// The zoom level to read, if the features come from tiles.
    pub zoom: Option<u8>,
}

impl Request {
    pub fn new(view: MercatorBox, may_move: bool, is_remote: bool, style: Arc<FeatureSet>) -> Self {
        let margin = if !may_move {
            STILL_MARGIN
        } else if is_remote {
            REMOTE_MARGIN
        } else {
            LOCAL_MARGIN
        };
        let region = view.inflate(view.width() * margin, view.height() * margin);
        Self { view: in_degrees(view), region: in_degrees(region), style, zoom: None }
    }

    /// Whether the answer to this request also answers a later one. `is_complete` says that the
    /// answer has all the features of the region.
    pub fn serves(&self, later: &Self, is_complete: bool, extent: Option<Bounds>) -> bool {
        let has_zoomed_in = width(later.view) < ZOOMED_IN * width(self.view);
        let shows_all = extent.is_some_and(|extent| later.view.encloses(&extent));
        Arc::ptr_eq(&self.style, &later.style)
            && self.zoom == later.zoom
            && self.region.encloses(&later.view)
            && (is_complete || shows_all || !has_zoomed_in)
    }

    /// Whether the answer to this request fills most of a later view, so that it is worth showing
    /// until there is a better one.
    pub fn stands_in_for(&self, later: &Self) -> bool {
        self.region.contains(later.view.at(0.5, 0.5)) && width(self.region) >= width(later.view)
    }

    /// The columns in use. Names are wanted for labels and hovering, unless `has_names` is off.
    pub fn columns(&self, source: &Description, has_names: bool) -> Columns {
        let mut names = self.style.styled().fields();
        if has_names && let Some(index) = source.schema.name_field {
            names.push(source.schema.fields[index].name().into());
        }
        Columns::Named(names)
    }
}

fn width(bounds: Bounds) -> f64 {
    bounds.east - bounds.west
}

/// The box in degrees around an extent of the Mercator plane.
fn in_degrees(extent: MercatorBox) -> Bounds {
    // The plane ends short of the poles, but a view of its edge shows what lies beyond.
    let south = if extent.max.y >= 1.0 { -90.0 } else { LatLon::from_mercator(extent.max).lat() };
    let north = if extent.min.y <= 0.0 { 90.0 } else { LatLon::from_mercator(extent.min).lat() };
    if extent.width() >= 1.0 {
        return Bounds { west: -180.0, south, east: 180.0, north };
    }
    let west = wrap_degrees(extent.min.x * 360.0 - 180.0);
    Bounds { west, south, east: west + extent.width() * 360.0, north }
}
