//! Reads the capabilities of a Web Feature Service (WFS), version 1.0, 1.1 or 2.0.

use roxmltree::{Document, Node, ParsingOptions};

use super::client::Listed;
use crate::coords::Bounds;

pub(super) struct Capabilities {
    pub version: String,
    /// The names of the feature types, in the order of `types`.
    pub layers: Vec<Listed>,
    pub types: Vec<FeatureType>,
    /// The output formats that every feature type has.
    pub formats: Vec<String>,
}

pub(super) struct FeatureType {
    pub crs: Option<String>,
    pub bounds: Option<Bounds>,
    pub formats: Vec<String>,
}

impl Capabilities {
    /// Returns `None` if the text is anything else.
    pub fn read(text: &str) -> Option<Self> {
        let options = ParsingOptions { allow_dtd: true, ..Default::default() };
        let document = Document::parse_with_options(text.trim_start(), options).ok()?;
        let root = document.root_element();
        if root.tag_name().name() != "WFS_Capabilities" {
            return None;
        }
        let feature_type = |node: Node| {
            let listed = Listed {
                name: text_of(node, "Name")?,
                title: text_of(node, "Title").unwrap_or_default(),
            };
            let crs =
                ["DefaultCRS", "DefaultSRS", "SRS"].iter().find_map(|name| text_of(node, name));
            let formats = elements(node, "Format").filter_map(own_text).collect();
            Some((listed, FeatureType { crs, bounds: bounds_in(node), formats }))
        };
        let (layers, types) = elements(root, "FeatureType").filter_map(feature_type).unzip();
        let version = root.attribute("version").unwrap_or("2.0.0").into();
        Some(Self { version, layers, types, formats: formats_in(root) })
    }
}

/// The elements of this name at any depth, in any namespace.
fn elements<'a, 'b>(node: Node<'a, 'b>, name: &str) -> impl Iterator<Item = Node<'a, 'b>> {
    node.descendants().filter(move |inner| inner.tag_name().name() == name)
}

fn own_text(node: Node) -> Option<String> {
    Some(node.text()?.trim().into())
}

fn text_of(node: Node, name: &str) -> Option<String> {
    own_text(elements(node, name).next()?)
}

/// The formats of GetFeature. They are the values of a parameter, of that operation or of all. In
/// version 1.0 they are the names of elements.
fn formats_in(root: Node) -> Vec<String> {
    let is_for_features = |parameter: &Node| {
        let operation = parameter.parent().and_then(|parent| parent.attribute("name"));
        parameter.attribute("name").is_some_and(|name| name.eq_ignore_ascii_case("outputFormat"))
            && operation.is_none_or(|name| name == "GetFeature")
    };
    let values = elements(root, "Parameter")
        .filter(is_for_features)
        .flat_map(|node| elements(node, "Value"));
    let names =
        elements(root, "ResultFormat").flat_map(|node| node.children()).filter(Node::is_element);
    values.filter_map(own_text).chain(names.map(|node| node.tag_name().name().into())).collect()
}

fn bounds_in(feature_type: Node) -> Option<Bounds> {
    let numbers = match elements(feature_type, "LatLongBoundingBox").next() {
        Some(node) => ["minx", "miny", "maxx", "maxy"]
            .map(|name| node.attribute(name).unwrap_or_default())
            .join(" "),
        None => {
            [text_of(feature_type, "LowerCorner")?, text_of(feature_type, "UpperCorner")?].join(" ")
        }
    };
    let edges: Vec<f64> = numbers.split_whitespace().filter_map(|word| word.parse().ok()).collect();
    Bounds::from_edges(edges.try_into().ok()?)
}
