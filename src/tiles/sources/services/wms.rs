//! Reads the capabilities of a Web Map Service (WMS), version 1.1.1 or 1.3.0, and builds its GetMap
//! requests.

use std::cmp::Reverse;
use std::sync::Arc;

use reqwest::Url;
use roxmltree::Node;

use super::address::with_query;
use super::description::{
    Description, ServiceLayer, best_format, bounds_of, children, find, link, own_text, text,
};
use super::error::ServiceError;
use super::grid::{Grid, IMAGE_SIDE, extent_of, has_turned_axes, system_named};
use crate::coords::{Bounds, System};

/// At most this many of a layer's CRSs are considered. Some servers list every CRS that exists.
const MAX_SYSTEMS_TRIED: usize = 50;
/// A projection does not suit a layer that is this many times wider than its area of use.
const MAX_WIDTH_OVER_AREA_OF_USE: f64 = 3.0;

/// The parts of a GetMap request that all layers share.
struct GetMap {
    base: Url,
    version: String,
    format: String,
}

/// The properties that a layer passes on to the layers nested in it.
#[derive(Clone, Default)]
struct Inherited {
    /// The names of the CRSs that each enclosing layer lists, outermost first.
    systems: Vec<Arc<Vec<String>>>,
    bounds: Option<Bounds>,
    credit: String,
}

/// Lists the named layers in document order. Requests go to `base`, the user's URL, if there is
/// one, because many servers advertise an address that works only inside their own network.
pub(super) fn read(root: Node, base: Option<Url>) -> Result<Description, ServiceError> {
    let get_map = find(root, "Capability/Request/GetMap").ok_or(ServiceError::NoMaps)?;
    let formats: Vec<_> = children(get_map, "Format").filter_map(own_text).collect();
    let advertised_url = || link(find(get_map, "DCPType/HTTP/Get/OnlineResource")?);
    let version = if root.attribute("version") < Some("1.3") { "1.1.1" } else { "1.3.0" };
    let requests = Arc::new(GetMap {
        base: base.or_else(advertised_url).ok_or(ServiceError::NoMapUrl)?,
        version: version.into(),
        format: best_format(&formats).ok_or(ServiceError::NoFormat)?.clone(),
    });
    let credit = text(root, "Service/ContactInformation/ContactPersonPrimary/ContactOrganization")
        .or(text(root, "Service/Title"));
    let mut layers = Vec::new();
    let top = Inherited { credit: credit.unwrap_or_default(), ..Inherited::default() };
    // Walk the tree of layers depth first, with a stack.
    let mut pending: Vec<_> =
        find(root, "Capability").into_iter().map(|node| (node, top.clone())).collect();
    while let Some((node, mut inherited)) = pending.pop() {
        // WMS 1.3.0 calls the element CRS, and 1.1.1 calls it SRS. One may hold several names.
        let lists =
            ["CRS", "SRS"].into_iter().flat_map(|name| children(node, name)).filter_map(own_text);
        let mut own_systems = Vec::new();
        for list in lists {
            own_systems.extend(list.split_whitespace().map(String::from));
        }
        inherited.systems.push(Arc::new(own_systems));
        inherited.bounds = bounds_in(node).or(inherited.bounds);
        inherited.credit = text(node, "Attribution/Title").unwrap_or(inherited.credit);
        let nested: Vec<_> =
            children(node, "Layer").map(|child| (child, inherited.clone())).collect();
        pending.extend(nested.into_iter().rev());
        // A layer without a name is only a group, and cannot be requested.
        if let Some(name) = text(node, "Name") {
            let title = text(node, "Title").unwrap_or_default();
            let requests = requests.clone();
            let credit = inherited.credit.clone();
            let bounds = inherited.bounds;
            let requested_name = name.clone();
            layers.push(ServiceLayer {
                name,
                title,
                credit,
                bounds,
                grid: Box::new(move || requests.grid(&requested_name, &inherited)),
            });
        }
    }
    Ok(Description { kind: format!("WMS {}", requests.version), layers })
}

/// A layer's own bounds in degrees, as either version 1.3.0 or 1.1.1 writes them.
fn bounds_in(layer: Node) -> Option<Bounds> {
    let edges = match (find(layer, "EX_GeographicBoundingBox"), find(layer, "LatLonBoundingBox")) {
        (Some(edges), _) => {
            ["westBoundLongitude", "southBoundLatitude", "eastBoundLongitude", "northBoundLatitude"]
                .map(|name| text(edges, name))
        }
        (_, edges) => {
            ["minx", "miny", "maxx", "maxy"].map(|name| edges?.attribute(name).map(String::from))
        }
    };
    let [west, south, east, north] = edges.map(|edge| edge?.trim().parse().ok());
    bounds_of([west?, south?, east?, north?])
}

/// How good a CRS is for requesting a layer, the best first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum SystemRank {
    SuitableProjection,
    Geographic,
    UnsuitableProjection,
}

impl Inherited {
    /// Chooses the CRS to request, and returns it with the server's name for it.
    ///
    /// Web Mercator is best, because images in any other CRS must be resampled. Next comes another
    /// projection that suits the layer's area. A geographic CRS stretches the map's text, so it
    /// ranks only above an unsuitable projection.
    fn best_system(&self) -> Option<(&String, Arc<System>)> {
        let mut names: Vec<_> = self.systems.iter().rev().flat_map(|names| names.iter()).collect();
        // Move the well-known CRSs to the front, so that they are among those tried.
        names.sort_by_key(|name| {
            let is_web_mercator = name.ends_with(":3857");
            let is_legacy_mercator =
                [":900913", ":102100", ":102113", ":3785"].iter().any(|code| name.ends_with(code));
            let is_wgs84 = name.ends_with(":4326") || name.ends_with("84");
            Reverse((is_web_mercator, is_legacy_mercator, is_wgs84))
        });
        let known = names
            .into_iter()
            .take(MAX_SYSTEMS_TRIED)
            .filter_map(|name| Some((name, system_named(name)?)));
        // Of equal ranks the first wins, which is what puts Web Mercator before other projections.
        known.min_by_key(|(_, system)| {
            if system.is_geographic() {
                SystemRank::Geographic
            } else if self.suits_projection(system) && !has_turned_axes(system) {
                SystemRank::SuitableProjection
            } else {
                SystemRank::UnsuitableProjection
            }
        })
    }

    /// Whether the layer overlaps a projection's area of use and is not far wider than it. True if
    /// either area is unknown.
    fn suits_projection(&self, system: &System) -> bool {
        let (Some(area), Some(bounds)) = (system.area(), self.bounds) else { return true };
        let max_width = MAX_WIDTH_OVER_AREA_OF_USE * (area.east - area.west);
        area.overlaps(&bounds) && bounds.east - bounds.west < max_width
    }
}

impl GetMap {
    /// The grid of GetMap requests for one layer.
    fn grid(&self, layer: &str, inherited: &Inherited) -> Result<Grid, ServiceError> {
        let (name, system) = inherited.best_system().ok_or(ServiceError::UnknownCrs)?;
        let is_version_1_3 = self.version == "1.3.0";
        // WMS 1.3.0 follows EPSG's axis order, which for EPSG:4326 puts latitude first.
        let is_swapped =
            is_version_1_3 && name.to_uppercase().contains("EPSG") && system.is_north_first();
        let side = IMAGE_SIDE.to_string();
        let pairs = [
            ("SERVICE", "WMS"),
            ("REQUEST", "GetMap"),
            ("VERSION", &self.version),
            ("LAYERS", layer),
            ("STYLES", ""),
            (if is_version_1_3 { "CRS" } else { "SRS" }, name),
            ("WIDTH", &side),
            ("HEIGHT", &side),
            ("FORMAT", &self.format),
            ("TRANSPARENT", if self.format.contains("jp") { "FALSE" } else { "TRUE" }),
        ];
        let bbox = if is_swapped { "&BBOX={bbox-north-first}" } else { "&BBOX={bbox}" };
        let pattern = with_query(&self.base, &pairs, bbox);
        let extent = inherited.bounds.and_then(|bounds| extent_of(bounds, &system));
        Grid::for_images(system, extent, pattern)
    }
}
