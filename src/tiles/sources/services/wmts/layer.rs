//! One layer of a WMTS, and the URL template for its tiles.

use reqwest::Url;
use roxmltree::Node;

use super::matrix_set::Link;
use crate::coords::{Bounds, System};
use crate::io::query::{escaped, with_parameters, without_parameters};
use crate::tiles::sources::services::address::UserUrl;
use crate::tiles::sources::services::crs::{
    WorldBox, bounds_of, box_of, converted, is_north_first, system_named,
};
use crate::tiles::sources::services::description::choose_format;
use crate::tiles::sources::services::dimension::{Dimension, settle};
use crate::tiles::sources::services::error::ServiceError;
use crate::tiles::sources::services::grid::fill_placeholder;
use crate::tiles::sources::services::xml::{
    attribute, children, find, flag, text, texts, two_numbers,
};

/// The parameters of a GetTile request that differ from tile to tile.
const TILE_PARAMETERS: &str = "&TILEMATRIX={TileMatrix}&TILEROW={TileRow}&TILECOL={TileCol}";

pub(super) struct Layer {
    pub name: String,
    pub title: String,
    pub bounds: Option<Bounds>,
    /// Each `BoundingBox`: the name of its CRS, and its edges in the axis order of that CRS.
    boxes: Vec<(String, [f64; 4])>,
    pub links: Vec<Link>,
    /// The default style comes first.
    pub styles: Vec<String>,
    formats: Vec<String>,
    dimensions: Vec<Dimension>,
    /// The format and the template of each RESTful URL for tiles.
    resources: Vec<[String; 2]>,
}

/// What a request for a tile names, besides the layer and the tile.
pub(super) struct TileChoice<'a> {
    pub set_name: &'a str,
    pub style: &'a str,
}

impl Layer {
    pub fn read(node: Node) -> Option<Self> {
        let stated_box = |node: Node| Some((attribute(node, "crs")?, edges_in(node)?));
        let mut styles: Vec<_> = children(node, "Style").collect();
        styles.sort_by_key(|style| flag(*style, "isDefault") != Some(true));
        let dimension = |node: Node| {
            let name = text(node, "Identifier")?;
            let default = text(node, "Default");
            Some(Dimension { parameter: name.clone(), name, default, values: texts(node, "Value") })
        };
        let resource =
            |node: Node| Some([attribute(node, "format")?, attribute(node, "template")?]);
        let resources = children(node, "ResourceURL")
            .filter(|node| node.attribute("resourceType") == Some("tile"));
        Some(Self {
            name: text(node, "Identifier")?,
            title: text(node, "Title").unwrap_or_default(),
            bounds: find(node, "WGS84BoundingBox").and_then(edges_in).and_then(bounds_of),
            boxes: children(node, "BoundingBox").filter_map(stated_box).collect(),
            links: children(node, "TileMatrixSetLink").filter_map(Link::read).collect(),
            styles: styles.into_iter().filter_map(|style| text(style, "Identifier")).collect(),
            formats: texts(node, "Format"),
            dimensions: children(node, "Dimension").filter_map(dimension).collect(),
            resources: resources.filter_map(resource).collect(),
        })
    }

    /// The first of the layer's bounding boxes that can be converted to `system`.
    pub fn box_in(&self, system: &System) -> Option<WorldBox> {
        self.boxes.iter().find_map(|(name, edges)| {
            let own_system = system_named(name)?;
            let mut extent = box_of(*edges);
            if is_north_first(name, &own_system) {
                extent = WorldBox::new(extent.min.yx(), extent.max.yx());
            }
            converted(extent, &own_system, system)
        })
    }

    /// The style of this name, or the default style if `wanted` is `None`.
    pub fn style(&self, wanted: Option<String>) -> Result<String, ServiceError> {
        let default = self.styles.first().cloned();
        let Some(wanted) = wanted else { return Ok(default.unwrap_or_default()) };
        let listed = self.styles.iter().find(|style| **style == wanted);
        let listed =
            listed.or(self.styles.iter().find(|style| style.eq_ignore_ascii_case(&wanted)));
        match (listed, default) {
            (Some(style), _) => Ok(style.clone()),
            (None, None) => Ok(wanted),
            (None, Some(default)) if wanted == "default" => Ok(default),
            (None, Some(_)) => {
                Err(ServiceError::NoSuchStyle { wanted, names: self.styles.clone() })
            }
        }
    }

    /// The URL template for the tiles. `kvp_url` takes requests with query parameters, which the
    /// standard calls KVP.
    ///
    /// A RESTful template is preferred, unless `kvp_url` has a query of its own. That query may hold
    /// the user's API key, which a template on another host would lose.
    pub fn pattern(
        &self,
        choice: &TileChoice,
        kvp_url: Option<Url>,
        user: &UserUrl,
        notes: &mut Vec<String>,
    ) -> Result<String, ServiceError> {
        let settings = settle(&self.dimensions, user, notes);
        let mut pairs = vec![
            ("LAYER", self.name.as_str()),
            ("STYLE", choice.style),
            ("TILEMATRIXSET", choice.set_name),
        ];
        pairs.extend(
            settings.iter().map(|setting| (setting.parameter.as_str(), setting.value.as_str())),
        );
        let names: Vec<_> = pairs.iter().map(|(name, _)| *name).collect();
        let needs_kvp = |url: &Url| {
            self.resources.is_empty() || without_parameters(url, &names).query().is_some()
        };
        if let Some(url) = kvp_url.filter(needs_kvp) {
            let format = choose_format(&self.formats, user, notes)?;
            let request = [
                ("SERVICE", "WMTS"),
                ("REQUEST", "GetTile"),
                ("VERSION", "1.0.0"),
                ("FORMAT", &format),
            ];
            let url = with_parameters(&url, &[&request[..], &pairs].concat());
            return Ok(format!("{url}{TILE_PARAMETERS}"));
        }
        let template = self.restful_template(user, notes)?;
        let template = user.template(template, &names).ok_or(ServiceError::NoUrl)?;
        let fill = |pattern: String, (name, value): &(&str, &str)| {
            fill_placeholder(&pattern, &format!("{{{name}}}"), &escaped(value))
        };
        Ok(pairs.iter().fold(template, fill))
    }

    /// The template for the best format. A server may list one without the dimensions beside one with
    /// them, and only the latter obeys a choice.
    fn restful_template(
        &self,
        user: &UserUrl,
        notes: &mut Vec<String>,
    ) -> Result<&str, ServiceError> {
        if self.resources.is_empty() {
            return Err(ServiceError::NoUrl);
        }
        let formats: Vec<_> = self.resources.iter().map(|[format, _]| format.clone()).collect();
        let format = choose_format(&formats, user, notes)?;
        let templates = self.resources.iter().filter(|[other, _]| *other == format);
        // Of equal counts the last wins, so the list is reversed.
        let fullest = templates.rev().max_by_key(|[_, template]| template.matches('{').count());
        fullest.map(|[_, template]| template.as_str()).ok_or(ServiceError::NoUrl)
    }
}

/// The lower and then the upper corner of a box.
fn edges_in(node: Node) -> Option<[f64; 4]> {
    let [min_x, min_y] = two_numbers(node, "LowerCorner")?;
    let [max_x, max_y] = two_numbers(node, "UpperCorner")?;
    Some([min_x, min_y, max_x, max_y])
}
