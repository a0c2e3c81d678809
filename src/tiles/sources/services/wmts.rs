//! The capabilities of a Web Map Tile Service.

use std::collections::HashMap;
use std::sync::Arc;

use euclid::{point2, size2};
use reqwest::Url;
use roxmltree::Node;

use super::address::with_query;
use super::description::{
    Description, ServiceLayer, best_format, bounds_of, children, find, link, own_text, text,
};
use super::grid::{Grid, Matrix, extent_of, filled, system_named};

/// OGC's scales are for pixels of this size.
const PIXEL_M: f64 = 0.000_28;

struct MatrixSet {
    crs: String,
    /// Each with its corner as it is written, and its scale in place of its pixels' size.
    matrices: Vec<Matrix>,
}

pub(super) fn read(root: Node, base: Option<Url>) -> Result<Description, String> {
    let contents = find(root, "Contents").ok_or("its capabilities list no layers")?;
    let sets: HashMap<_, _> = children(contents, "TileMatrixSet").filter_map(matrix_set).collect();
    let operations =
        find(root, "OperationsMetadata").into_iter().flat_map(|node| children(node, "Operation"));
    let gets = operations
        .filter(|node| node.attribute("name") == Some("GetTile"))
        .flat_map(|node| node.descendants());
    let is_by_query = |get: &Node| {
        get.tag_name().name() == "Get"
            && !get.descendants().any(|node| node.text() == Some("RESTful"))
    };
    let by_query = gets.filter(is_by_query).find_map(link).map(|stated| base.unwrap_or(stated));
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
        let own_sets: Vec<_> =
            links.filter_map(|name| Some((sets.get(&name)?.clone(), name))).collect();
        let pattern = pattern_of(node, &name, by_query.as_ref());
        let grid = move || {
            let known = own_sets
                .iter()
                .filter_map(|(set, name)| Some((system_named(&set.crs)?, set, name)));
            let best = known
                .min_by_key(|(system, ..)| (system.code() != "EPSG:3857", system.is_geographic()));
            let (system, set, set_name) = best.ok_or("it offers no CRS that mapglass knows")?;
            let is_swapped = set.crs.to_uppercase().contains("EPSG") && system.is_north_first();
            let placed = |matrix: &Matrix| {
                // Some servers write `-180 90` whatever the system's own order is.
                let is_plainly_east_first =
                    system.is_geographic() && matrix.corner.x.abs() > 90.0 && matrix.corner.y > 0.0;
                let corner = if is_swapped && !is_plainly_east_first {
                    matrix.corner.yx()
                } else {
                    matrix.corner
                };
                Matrix {
                    corner,
                    pixel_size: matrix.pixel_size * PIXEL_M / system.metres_per_unit(),
                    ..matrix.clone()
                }
            };
            Ok(Grid {
                matrices: set.matrices.iter().map(placed).collect(),
                extent: bounds.and_then(|bounds| extent_of(bounds, &system)),
                pattern: filled(
                    pattern.as_ref().ok_or("it offers neither PNG, JPEG nor WebP")?,
                    "{TileMatrixSet}",
                    set_name,
                ),
                system,
            })
        };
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

fn two_numbers(node: Node, name: &str) -> Option<[f64; 2]> {
    let text = text(node, name)?;
    let mut numbers = text.split_whitespace().map(|word| word.parse().ok());
    Some([numbers.next()??, numbers.next()??])
}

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

/// With its default style and dimensions. A URL of the user's own may hold a key, so requests by query come first where there is one.
fn pattern_of(layer: Node, name: &str, by_query: Option<&Url>) -> Option<String> {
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
    if let Some(template) =
        template.filter(|_| by_query.is_none_or(|url| url.query().is_none_or(str::is_empty)))
    {
        let values =
            [("Style".into(), style), ("Layer".into(), name.into())].into_iter().chain(dimensions);
        return Some(values.fold(template.into(), |pattern: String, (name, value)| {
            filled(&pattern, &format!("{{{name}}}"), &value)
        }));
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
        by_query?,
        &pairs,
        "&TILEMATRIXSET={TileMatrixSet}&TILEMATRIX={TileMatrix}&TILEROW={TileRow}&TILECOL={TileCol}",
    ))
}
