//! The description of a map service in a form that WMS, WMTS and ArcGIS share, and helpers for
//! reading capabilities in XML.

use roxmltree::Node;

use super::error::ServiceError;
use super::grid::Grid;
use crate::coords::Bounds;
use crate::text::clean;

/// The prefixes of the image formats that can be read, in order of preference.
pub(super) const FORMATS: [&str; 3] = ["image/png", "image/jp", "image/webp"];

pub(super) struct Description {
    /// The protocol, such as "WMS 1.3.0".
    pub kind: String,
    pub layers: Vec<ServiceLayer>,
}

pub(super) struct ServiceLayer {
    /// The identifier that requests use.
    pub name: String,
    pub title: String,
    pub credit: String,
    pub bounds: Option<Bounds>,
    /// Computes the layer's grid. A service may have thousands of layers, so this is called only
    /// for the one that is shown.
    pub grid: Box<dyn Fn() -> Result<Grid, ServiceError> + Send + Sync>,
}

/// The child elements with this name, in any namespace.
pub(super) fn children<'a, 'b>(
    node: Node<'a, 'b>,
    name: &str,
) -> impl Iterator<Item = Node<'a, 'b>> {
    node.children().filter(move |child| child.tag_name().name() == name)
}

/// Follows a path of element names, such as `Capability/Request/GetMap`.
pub(super) fn find<'a, 'b>(node: Node<'a, 'b>, path: &str) -> Option<Node<'a, 'b>> {
    path.split('/').try_fold(node, |node, name| children(node, name).next())
}

/// The cleaned text of an element, or `None` if it is empty.
pub(super) fn own_text(node: Node) -> Option<String> {
    Some(clean(node.text()?.trim())).filter(|text| !text.is_empty())
}

/// The cleaned text of the element at `path`.
pub(super) fn text(node: Node, path: &str) -> Option<String> {
    own_text(find(node, path)?)
}

/// The URL in an element's `xlink:href`.
pub(super) fn link(node: Node) -> Option<reqwest::Url> {
    node.attributes().find(|attribute| attribute.name() == "href")?.value().trim().parse().ok()
}

/// Makes bounds from a service's edges. Servers round outward, even past the poles and the date
/// line, so latitudes are clamped, and a width of 360° or more becomes the whole world's.
pub(super) fn bounds_of([west, south, east, north]: [f64; 4]) -> Option<Bounds> {
    let [west, east] = if east - west >= 360.0 { [-180.0, 180.0] } else { [west, east] };
    Bounds::from_edges([west, south.max(-90.0), east, north.min(90.0)])
}

/// The most preferred of the formats on offer. Of several variants the shortest name wins, so
/// `image/png` is chosen over `image/png; mode=8bit`.
pub(super) fn best_format(offered: &[String]) -> Option<&String> {
    FORMATS.iter().find_map(|wanted| {
        offered.iter().filter(|format| format.starts_with(wanted)).min_by_key(|format| format.len())
    })
}
