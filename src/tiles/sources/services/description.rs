//! What a service says of itself, whichever kind it is.

use roxmltree::Node;

use super::grid::Grid;
use crate::coords::Bounds;
use crate::text::clean;

/// The first that a layer has is used.
pub(super) const FORMATS: [&str; 3] = ["image/png", "image/jp", "image/webp"];

pub(super) struct Description {
    /// As in "WMS 1.3.0".
    pub kind: String,
    pub layers: Vec<ServiceLayer>,
}

pub(super) struct ServiceLayer {
    pub name: String,
    pub title: String,
    pub credit: String,
    pub bounds: Option<Bounds>,
    /// Only the chosen layer's is worked out.
    pub grid: Box<dyn Fn() -> Result<Grid, String> + Send + Sync>,
}

pub(super) fn children<'a, 'b>(
    node: Node<'a, 'b>,
    name: &str,
) -> impl Iterator<Item = Node<'a, 'b>> {
    node.children().filter(move |child| child.tag_name().name() == name)
}

/// `path` names a child, a child of that, and so on.
pub(super) fn find<'a, 'b>(node: Node<'a, 'b>, path: &str) -> Option<Node<'a, 'b>> {
    path.split('/').try_fold(node, |node, name| children(node, name).next())
}

pub(super) fn own_text(node: Node) -> Option<String> {
    Some(clean(node.text()?.trim())).filter(|text| !text.is_empty())
}

pub(super) fn text(node: Node, path: &str) -> Option<String> {
    own_text(find(node, path)?)
}

pub(super) fn link(node: Node) -> Option<reqwest::Url> {
    node.attributes().find(|attribute| attribute.name() == "href")?.value().trim().parse().ok()
}

/// Servers round outward, and past the ends of the earth.
pub(super) fn bounds_of([west, south, east, north]: [f64; 4]) -> Option<Bounds> {
    let [west, east] = if east - west >= 360.0 { [-180.0, 180.0] } else { [west, east] };
    Bounds::from_edges([west, south.max(-90.0), east, north.min(90.0)])
}

pub(super) fn best_format(offered: &[String]) -> Option<&String> {
    FORMATS.iter().find_map(|wanted| {
        offered.iter().filter(|format| format.starts_with(wanted)).min_by_key(|format| format.len())
    })
}
