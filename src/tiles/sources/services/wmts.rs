//! Reads the capabilities of a Web Map Tile Service (WMTS), and builds the URL template for its
//! tiles.

use std::collections::HashMap;
use std::sync::Arc;

use euclid::{point2, size2};
use reqwest::Url;
use roxmltree::Node;

use super::address::with_query;
use super::description::{
    Description, ServiceLayer, best_format, bounds_of, children, find, link, own_text, text,
};
use super::error::ServiceError;
use super::grid::{Grid, Matrix, extent_of, fill_placeholder, has_turned_axes, system_named};
use crate::coords::{Bounds, System};

/// OGC's scale denominators assume a pixel of 0.28 mm. This is that size in metres.
const PIXEL_M: f64 = 0.000_28;

/// A `TileMatrixSet`: a pyramid of levels in one CRS, which several layers may share.
struct MatrixSet {
    crs: String,
    /// The levels as the document has them: `corner` is in the document's axis order, and
    /// `pixel_size` holds the scale denominator. [`Self::matrices_in`] converts both.
    matrices: Vec<Matrix>,
}

impl MatrixSet {
    /// The levels with their corners east first, and their pixel sizes in the units of `system`.
    fn matrices_in(&self, system: &System) -> Vec<Matrix> {
        let is_swapped = self.crs.to_uppercase().contains("EPSG") && system.is_north_first();
        let convert = |matrix: &Matrix| {
            // Some servers write `-180 90` whatever the axis order of the CRS is.
            let is_plainly_east_first =
                system.is_geographic() && matrix.corner.x.abs() > 90.0 && matrix.corner.y > 0.0;
            let corner = if is_swapped && !is_plainly_east_first {
                matrix.corner.yx()
            } else {
                matrix.corner
            };
            let pixel_size = matrix.pixel_size * PIXEL_M / system.metres_per_unit();
            Matrix { corner, pixel_size, ..matrix.clone() }
        };
        self.matrices.iter().map(convert).collect()
    }
}

/// Lists the service's layers. `base` is the user's URL, unless that names a static file.
pub(super) fn read(root: Node, base: Option<Url>) -> Result<Description, ServiceError> {
    let contents = find(root, "Contents").ok_or(ServiceError::NoLayers)?;
    let sets: HashMap<_, _> = children(contents, "TileMatrixSet").filter_map(matrix_set).collect();
    let kvp_url = kvp_endpoint(root).map(|advertised| base.unwrap_or(advertised));
    let credit = text(root, "ServiceProvider/ProviderName")
        .or(text(root, "ServiceIdentification/Title"))
        .unwrap_or_default();

    let layer = |node: Node| {
        let name = text(node, "Identifier")?;
        let corner = |name| two_numbers(find(node, "WGS84BoundingBox")?, name);
        let bounds = corner("LowerCorner")
            .zip(corner("UpperCorner"))
            .and_then(|([west, south], [east, north])| bounds_of([west, south, east, north]));
        let links =
            children(node, "TileMatrixSetLink").filter_map(|link| text(link, "TileMatrixSet"));
        let layer_sets: Vec<_> =
            links.filter_map(|name| Some((sets.get(&name)?.clone(), name))).collect();
        let pattern = tile_url_template(node, &name, kvp_url.as_ref());
        let grid = move || layer_grid(&layer_sets, pattern.as_deref(), bounds);
        Some(ServiceLayer {
            name,
            title: text(node, "Title").unwrap_or_default(),
            credit: credit.clone(),
            bounds,
            grid: Box::new(grid),
        })
    };
    Ok(Description {
        kind: "WMTS".into(),
        layers: children(contents, "Layer").filter_map(layer).collect(),
    })
}

/// The URL for GetTile requests with query parameters, which the standard calls KVP. `None` if the
/// service offers only RESTful URLs.
fn kvp_endpoint(root: Node) -> Option<Url> {
    let is_kvp = |get: &Node| {
        get.tag_name().name() == "Get"
            && !get.descendants().any(|node| node.text() == Some("RESTful"))
    };
    children(find(root, "OperationsMetadata")?, "Operation")
        .filter(|node| node.attribute("name") == Some("GetTile"))
        .flat_map(|node| node.descendants())
        .filter(is_kvp)
        .find_map(link)
}

/// The grid of a layer, from the best of its matrix sets: Web Mercator, then any other projection,
/// and last a geographic CRS.
fn layer_grid(
    sets: &[(Arc<MatrixSet>, String)],
    pattern: Option<&str>,
    bounds: Option<Bounds>,
) -> Result<Grid, ServiceError> {
    let known = sets.iter().filter_map(|(set, name)| Some((system_named(&set.crs)?, set, name)));
    let best = known.min_by_key(|(system, ..)| {
        (system.code() != "EPSG:3857", has_turned_axes(system), system.is_geographic())
    });
    let (system, set, set_name) = best.ok_or(ServiceError::UnknownCrs)?;
    let pattern = pattern.ok_or(ServiceError::NoFormat)?;
    Ok(Grid {
        matrices: set.matrices_in(&system),
        extent: bounds.and_then(|bounds| extent_of(bounds, &system)),
        pattern: fill_placeholder(pattern, "{TileMatrixSet}", set_name),
        system,
    })
}

/// Parses a child element that holds two numbers, such as a corner.
fn two_numbers(node: Node, name: &str) -> Option<[f64; 2]> {
    let text = text(node, name)?;
    let mut numbers = text.split_whitespace().map(|word| word.parse().ok());
    Some([numbers.next()??, numbers.next()??])
}

/// Parses a `TileMatrixSet`, and returns it with its identifier.
fn matrix_set(node: Node) -> Option<(String, Arc<MatrixSet>)> {
    let matrix = |node: Node| {
        let count = |name| text(node, name)?.parse().ok();
        let [x, y] = two_numbers(node, "TopLeftCorner")?;
        Some(Matrix {
            name: text(node, "Identifier")?,
            corner: point2(x, y),
            pixel_size: text(node, "ScaleDenominator")?.parse().ok()?,
            tile: size2(count("TileWidth")?, count("TileHeight")?),
            count: [count("MatrixWidth")?, count("MatrixHeight")?],
        })
    };
    let set = MatrixSet {
        crs: text(node, "SupportedCRS")?,
        matrices: children(node, "TileMatrix").filter_map(matrix).collect(),
    };
    Some((text(node, "Identifier")?, Arc::new(set)))
}

/// The URL template for a layer's tiles, with its default style and dimensions (such as time)
/// filled in. Returns `None` if no URL for a readable image format is offered.
///
/// A RESTful template is preferred, unless `kvp_url` has a query. That query may hold the user's
/// API key, which the template would lose.
fn tile_url_template(layer: Node, name: &str, kvp_url: Option<&Url>) -> Option<String> {
    let style =
        children(layer, "Style").min_by_key(|style| style.attribute("isDefault") != Some("true"));
    let style = style.and_then(|style| text(style, "Identifier")).unwrap_or_default();
    let dimension = |node: Node| {
        Some((text(node, "Identifier")?, text(node, "Default").or(text(node, "Value"))?))
    };
    let dimensions: Vec<_> = children(layer, "Dimension").filter_map(dimension).collect();

    let resources: Vec<_> = children(layer, "ResourceURL")
        .filter(|node| node.attribute("resourceType") == Some("tile"))
        .collect();
    let formats: Vec<_> = resources
        .iter()
        .map(|node| node.attribute("format").unwrap_or_default().to_owned())
        .collect();
    let resource = best_format(&formats)
        .and_then(|best| resources.iter().find(|node| node.attribute("format") == Some(best)));
    let template = resource.and_then(|node| node.attribute("template"));
    let must_keep_query = kvp_url.and_then(Url::query).is_some_and(|query| !query.is_empty());
    if let Some(template) = template
        && !must_keep_query
    {
        let mut pattern = fill_placeholder(template, "{Style}", &style);
        pattern = fill_placeholder(&pattern, "{Layer}", name);
        for (dimension, value) in &dimensions {
            pattern = fill_placeholder(&pattern, &format!("{{{dimension}}}"), value);
        }
        return Some(pattern);
    }
    let formats: Vec<_> = children(layer, "Format").filter_map(own_text).collect();
    let mut pairs = vec![
        ("SERVICE", "WMTS"),
        ("REQUEST", "GetTile"),
        ("VERSION", "1.0.0"),
        ("LAYER", name),
        ("STYLE", &style),
        ("FORMAT", best_format(&formats)?),
    ];
    pairs.extend(dimensions.iter().map(|(name, value)| (name.as_str(), value.as_str())));
    Some(with_query(
        kvp_url?,
        &pairs,
        "&TILEMATRIXSET={TileMatrixSet}&TILEMATRIX={TileMatrix}&TILEROW={TileRow}&TILECOL={TileCol}",
    ))
}
