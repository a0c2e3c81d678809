//! The first page of a layer, with what the service has said about that layer.

use reqwest::Url;

use super::client::Reply;
use crate::coords::Bounds;

pub(super) struct Start {
    pub name: String,
    /// Whether the layer was picked from the service's list, which uses up `--layer`.
    pub is_chosen: bool,
    pub reply: Reply,
    pub protocol: Protocol,
}

pub(super) enum Protocol {
    /// The pages link to each other, as in OGC API.
    Links,
    Wfs(WfsLayer),
    /// The URL asks for the number of features, which the pages do not state.
    ArcGis {
        count_url: Url,
    },
}

/// What is known about the coordinates in the answer of a WFS.
#[derive(Default)]
pub(super) struct WfsLayer {
    /// The CRS that was asked for, or else the layer's default.
    pub crs: Option<String>,
    pub bounds: Option<Bounds>,
}

/// West, south, east and north, with longitudes from -180 to 180. West is the greater if the box
/// crosses the date line.
pub(super) fn edges_of(bounds: Bounds) -> [f64; 4] {
    let Bounds { west, south, east, north } = bounds;
    if east - west >= 360.0 {
        return [-180.0, south, 180.0, north];
    }
    let turns = ((west + 180.0) / 360.0).floor();
    let east = east - turns * 360.0;
    [west - turns * 360.0, south, if east > 180.0 { east - 360.0 } else { east }, north]
}

/// The same for a service that takes no box across the date line. Such a box becomes a band around
/// the world, and the features outside it are dropped after they have been read.
pub(super) fn plain_edges_of(bounds: Bounds) -> [f64; 4] {
    match edges_of(bounds) {
        [west, south, east, north] if west > east => [-180.0, south, 180.0, north],
        edges => edges,
    }
}

pub(super) fn comma_separated(edges: [f64; 4]) -> String {
    edges.map(|edge| edge.to_string()).join(",")
}
