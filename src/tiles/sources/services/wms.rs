//! The capabilities of a Web Map Service, in version 1.1.1 or 1.3.0.

use std::sync::Arc;

use reqwest::Url;
use roxmltree::Node;

use super::address::with_query;
use super::description::{
    Description, ServiceLayer, best_format, bounds_of, children, find, link, own_text, text,
};
use super::grid::{Grid, PICTURE_SIDE, extent_of, system_named};
use crate::coords::{Bounds, System};

/// Of a layer's systems. Some servers list all that there are.
const MOST_SYSTEMS_TRIED: usize = 50;

/// What all layers are asked with.
struct Requests {
    base: Url,
    version: String,
    format: String,
}

/// What a layer passes on to those within it.
#[derive(Clone, Default)]
struct Inherited {
    systems: Vec<Arc<Vec<String>>>,
    bounds: Option<Bounds>,
    credit: String,
}

/// Many servers state an address for maps that only works inside their own network, so `base` wins.
pub(super) fn read(root: Node, base: Option<Url>) -> Result<Description, String> {
    let get_map =
        find(root, "Capability/Request/GetMap").ok_or("its capabilities offer no maps")?;
    let formats: Vec<_> = children(get_map, "Format").filter_map(own_text).collect();
    let stated = || link(find(get_map, "DCPType/HTTP/Get/OnlineResource")?);
    let requests = Arc::new(Requests {
        base: base.or_else(stated).ok_or("its capabilities do not say where maps are asked for")?,
        version: if root.attribute("version") < Some("1.3") { "1.1.1" } else { "1.3.0" }.into(),
        format: best_format(&formats).ok_or("it offers neither PNG, JPEG nor WebP")?.clone(),
    });
    let credit = text(root, "Service/ContactInformation/ContactPersonPrimary/ContactOrganization")
        .or(text(root, "Service/Title"));
    let mut layers = Vec::new();
    let top = Inherited { credit: credit.unwrap_or_default(), ..Inherited::default() };
    let mut pending: Vec<_> =
        find(root, "Capability").into_iter().map(|node| (node, top.clone())).collect();
    while let Some((node, mut inherited)) = pending.pop() {
        let own =
            ["CRS", "SRS"].into_iter().flat_map(|name| children(node, name)).filter_map(own_text);
        inherited.systems.push(Arc::new(
            own.flat_map(|names| Vec::from_iter(names.split_whitespace().map(String::from)))
                .collect(),
        ));
        inherited.bounds = bounds_in(node).or(inherited.bounds);
        inherited.credit = text(node, "Attribution/Title").unwrap_or(inherited.credit);
        let within: Vec<_> =
            children(node, "Layer").map(|child| (child, inherited.clone())).collect();
        pending.extend(within.into_iter().rev());
        if let Some(name) = text(node, "Name") {
            let title = text(node, "Title").unwrap_or_default();
            let requests = requests.clone();
            let credit = inherited.credit.clone();
            let bounds = inherited.bounds;
            let asked_as = name.clone();
            layers.push(ServiceLayer {
                name,
                title,
                credit,
                bounds,
                grid: Box::new(move || requests.grid(&asked_as, &inherited)),
            });
        }
    }
    Ok(Description { kind: format!("WMS {}", requests.version), layers })
}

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

impl Requests {
    /// In the web's system if it can be, since all others are resampled; degrees stretch the text.
    fn grid(&self, layer: &str, inherited: &Inherited) -> Result<Grid, String> {
        let mut names: Vec<_> =
            inherited.systems.iter().rev().flat_map(|names| names.iter()).collect();
        names.sort_by_key(|name| {
            (
                !name.ends_with(":3857"),
                ![":900913", ":102100", ":102113", ":3785"].iter().any(|code| name.ends_with(code)),
                !name.ends_with(":4326") && !name.ends_with("84"),
            )
        });
        let known = names
            .into_iter()
            .take(MOST_SYSTEMS_TRIED)
            .filter_map(|name| Some((name, system_named(name)?)));
        let suits = |system: &System| {
            let area = system.area().filter(|_| !system.is_geographic()).zip(inherited.bounds);
            !system.is_geographic()
                && area.is_none_or(|(area, bounds)| {
                    area.overlaps(&bounds)
                        && bounds.east - bounds.west < 3.0 * (area.east - area.west)
                })
        };
        let (name, system) = known
            .min_by_key(|(_, system)| (!suits(system), !system.is_geographic() && !suits(system)))
            .ok_or("it offers no CRS that mapglass knows")?;

        let is_new = self.version == "1.3.0";
        let is_swapped = is_new && name.to_uppercase().contains("EPSG") && system.is_north_first();
        let side = PICTURE_SIDE.to_string();
        let pairs = [
            ("SERVICE", "WMS"),
            ("REQUEST", "GetMap"),
            ("VERSION", &self.version),
            ("LAYERS", layer),
            ("STYLES", ""),
            (if is_new { "CRS" } else { "SRS" }, name),
            ("WIDTH", &side),
            ("HEIGHT", &side),
            ("FORMAT", &self.format),
            ("TRANSPARENT", if self.format.contains("jp") { "FALSE" } else { "TRUE" }),
        ];
        let pattern = with_query(
            &self.base,
            &pairs,
            if is_swapped { "&BBOX={bbox-north-first}" } else { "&BBOX={bbox}" },
        );
        let extent = inherited.bounds.and_then(|bounds| extent_of(bounds, &system));
        Grid::of_pictures(system, extent, pattern)
    }
}
