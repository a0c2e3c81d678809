//! Reads the capabilities of a Web Map Tile Service (WMTS), version 1.0.

mod layer;
mod matrix_set;

use std::sync::Arc;

use reqwest::Url;
use roxmltree::Node;

use self::layer::{Layer, TileChoice};
use self::matrix_set::{Link, MatrixSet, part_on_tiles};
use super::address::UserUrl;
use super::crs::{extent_of, has_turned_axes, is_web_mercator, projected, system_named};
use super::description::{Description, Plan, find_layers};
use super::error::ServiceError;
use super::grid::Grid;
use super::xml::{children, find, link, text};
use crate::coords::{Bounds, System};

const WORLD: Bounds = Bounds { west: -180.0, south: -90.0, east: 180.0, north: 90.0 };

pub(super) struct Wmts {
    /// The URL for GetTile requests with query parameters. `None` if the service offers only
    /// RESTful URLs.
    kvp_url: Option<Url>,
    credit: String,
    sets: Vec<MatrixSet>,
    layers: Vec<Layer>,
}

/// A matrix set in which a layer has tiles.
struct LinkedSet<'a> {
    link: &'a Link,
    set: &'a MatrixSet,
    system: Arc<System>,
}

impl Wmts {
    pub fn read(root: Node) -> Result<Self, ServiceError> {
        let contents = find(root, "Contents").ok_or(ServiceError::NoLayers)?;
        let credit = text(root, "ServiceProvider/ProviderName")
            .or(text(root, "ServiceIdentification/Title"));
        Ok(Self {
            kvp_url: kvp_url(root),
            credit: credit.unwrap_or_default(),
            sets: children(contents, "TileMatrixSet").filter_map(MatrixSet::read).collect(),
            layers: children(contents, "Layer").filter_map(Layer::read).collect(),
        })
    }

    /// The set that the user's URL names or else the best one: Web Mercator, then any other
    /// projection, and last a geographic CRS.
    fn choose_set<'a>(
        &'a self,
        layer: &'a Layer,
        user: &UserUrl,
        notes: &mut Vec<String>,
    ) -> Result<LinkedSet<'a>, ServiceError> {
        let set_of = |link: &Link| self.sets.iter().find(|set| set.name == link.set_name);
        let known = layer.links.iter().filter_map(|link| {
            let set = set_of(link)?;
            Some(LinkedSet { link, set, system: system_named(&set.crs)? })
        });
        let asked = user.parameter("tilematrixset");
        let is_asked = |set: &MatrixSet| {
            asked.as_ref().is_none_or(|name| name.eq_ignore_ascii_case(&set.name))
        };
        let best = known.min_by_key(|LinkedSet { set, system, .. }| {
            (
                !is_asked(set),
                !is_web_mercator(system),
                has_turned_axes(system),
                system.is_geographic(),
            )
        });
        let best = best.ok_or_else(|| ServiceError::UnknownCrs {
            offered: layer.links.iter().filter_map(set_of).map(|set| set.crs.clone()).collect(),
        })?;
        if !is_asked(best.set) {
            let name = &best.set.name;
            notes.push(format!(
                "showing the tiles of {name}, because the URL's TILEMATRIXSET cannot be used"
            ));
        }
        Ok(best)
    }
}

impl Description for Wmts {
    fn protocol(&self) -> String {
        "WMTS".into()
    }

    fn layers(&self) -> Vec<[String; 2]> {
        self.layers.iter().map(|layer| [layer.name.clone(), layer.title.clone()]).collect()
    }

    fn plan(&self, wanted: Option<&str>, user: &UserUrl) -> Result<Plan, ServiceError> {
        let names = self.layers();
        let [index] = find_layers(&names, wanted)?[..] else {
            return Err(ServiceError::SeveralTiledLayers);
        };
        let layer = &self.layers[index];
        let mut notes = Vec::new();
        let LinkedSet { link, set, system } = self.choose_set(layer, user, &mut notes)?;

        // A style in the URL belongs to the layer in the URL, and not to one that was chosen later.
        let is_layer_of_url = user.layers().is_none_or(|name| {
            find_layers(&names, Some(&name)).is_ok_and(|found| found == [index])
        });
        let style = layer.style(if is_layer_of_url { user.styles() } else { None })?;
        let kvp_url = self.kvp_url.as_ref().and_then(|url| user.endpoint(Some(url)));
        let choice = TileChoice { set_name: &set.name, style: &style };
        let pattern = layer.pattern(&choice, kvp_url, user, &mut notes)?;

        let stated_extent = match layer.bounds {
            Some(bounds) => extent_of(bounds, &system),
            None => layer.box_in(&system),
        };
        let expected = stated_extent
            .or_else(|| projected(layer.bounds.or(system.area()).unwrap_or(WORLD), &system));
        let matrices = set.matrices_in(&system, link, expected, &mut notes);
        let extent = stated_extent.and_then(|extent| part_on_tiles(extent, &matrices, &system));
        let are_bounds_wrong = stated_extent.is_some() && extent.is_none();
        if are_bounds_wrong {
            notes.push("the bounds that it states lie outside its tiles, and are ignored".into());
        }
        Ok(Plan {
            name: layer.name.clone(),
            grid: Grid {
                system,
                matrices,
                extent,
                patterns: vec![pattern],
                has_stored_tiles: true,
                farthest_scale: None,
            },
            credit: self.credit.clone(),
            bounds: if are_bounds_wrong { None } else { layer.bounds },
            styles: layer.styles.clone(),
            notes,
            is_whole_map: false,
        })
    }
}

fn kvp_url(root: Node) -> Option<Url> {
    let is_kvp = |get: &Node| {
        let mut encodings =
            get.descendants().filter(|node| node.tag_name().name() == "Value").peekable();
        // An endpoint that states no encoding takes KVP.
        get.tag_name().name() == "Get"
            && (encodings.peek().is_none()
                || encodings.any(|node| {
                    node.text().is_some_and(|text| text.trim().eq_ignore_ascii_case("KVP"))
                }))
    };
    children(find(root, "OperationsMetadata")?, "Operation")
        .filter(|node| node.attribute("name") == Some("GetTile"))
        .flat_map(|node| node.descendants())
        .filter(is_kvp)
        .find_map(link)
}
