//! The tree of layers in the capabilities of a WMS. A layer inherits most properties from the layers
//! around it: CRSs and styles add up, and anything else is replaced by the innermost statement.

use std::f64::consts::SQRT_2;

use roxmltree::Node;

use crate::tiles::sources::services::dimension::{Dimension, STANDARD_PARAMETERS};
use crate::tiles::sources::services::scales::{OGC_PIXEL_M, Scales};
use crate::tiles::sources::services::xml::{
    attribute, children, find, flag, number, number_attribute, own_text, text, texts,
};

/// The attributes of a box in either version, in the order of [`StatedBox::edges`].
const BOX_ATTRIBUTES: [&str; 4] = ["minx", "miny", "maxx", "maxy"];
const GEOGRAPHIC_EDGES: [&str; 4] =
    ["westBoundLongitude", "southBoundLatitude", "eastBoundLongitude", "northBoundLatitude"];
/// A scale that is computed from a `ScaleHint` is rounded to this many significant digits.
const HINT_DIGITS: f64 = 3.0;
/// A `ScaleHint` of GeoServer's is a scale denominator if it is a multiple of this.
const ROUND_SCALE: f64 = 100.0;

/// All layers in document order, so that each is followed by those inside it.
pub(super) struct LayerTree(Vec<Stated>);

/// One layer, with the properties that it inherits.
#[derive(Clone, Copy)]
pub(super) struct Layer<'a> {
    tree: &'a [Stated],
    index: usize,
}

/// A `BoundingBox` element.
pub(super) struct StatedBox {
    pub crs: String,
    /// The least and then the greatest coordinates, in the axis order of the document.
    pub edges: [f64; 4],
}

/// What one `Layer` element states itself.
struct Stated {
    parent: Option<usize>,
    /// A layer without a name is only a group, and cannot be requested.
    name: Option<String>,
    title: String,
    credit: Option<String>,
    systems: Vec<String>,
    /// West, south, east and north.
    degrees: Option<[f64; 4]>,
    boxes: Vec<StatedBox>,
    styles: Vec<String>,
    dimensions: Vec<Dimension>,
    closest_scale: Option<f64>,
    farthest_scale: Option<f64>,
    has_no_subsets: Option<bool>,
    fixed_size: [Option<usize>; 2],
}

impl LayerTree {
    pub fn read(capability: Node) -> Self {
        let is_geoserver = capability.document().input_text().to_lowercase().contains("geoserver");
        let inner = |node, parent| {
            let nodes: Vec<_> = children(node, "Layer").collect();
            nodes.into_iter().rev().map(move |node| (node, parent))
        };
        let mut layers = Vec::new();
        // Walk the tree depth first, with a stack.
        let mut pending: Vec<_> = inner(capability, None).collect();
        while let Some((node, parent)) = pending.pop() {
            pending.extend(inner(node, Some(layers.len())));
            layers.push(Stated::read(node, parent, is_geoserver));
        }
        Self(layers)
    }

    /// The layers that can be requested.
    pub fn named(&self) -> impl Iterator<Item = Layer<'_>> {
        let all = (0..self.0.len()).map(|index| Layer { tree: &self.0, index });
        all.filter(|layer| layer.own().name.is_some())
    }
}

impl<'a> Layer<'a> {
    fn own(self) -> &'a Stated {
        &self.tree[self.index]
    }

    /// This layer and those around it, from the innermost.
    fn lineage(self) -> impl Iterator<Item = &'a Stated> {
        std::iter::successors(Some(self.own()), move |layer| Some(&self.tree[layer.parent?]))
    }

    /// The layers that a request for this one draws: the innermost in it, or else itself.
    fn leaves(self) -> impl Iterator<Item = Self> {
        let tree = self.tree;
        let is_inside =
            move |&index: &usize| index == self.index || tree[index].parent >= Some(self.index);
        let is_leaf =
            move |&index: &usize| tree.get(index + 1).is_none_or(|next| next.parent != Some(index));
        (self.index..tree.len())
            .take_while(is_inside)
            .filter(is_leaf)
            .map(move |index| Self { tree, index })
    }

    pub fn name(self) -> &'a str {
        self.own().name.as_deref().unwrap_or_default()
    }

    pub fn title(self) -> &'a str {
        &self.own().title
    }

    pub fn credit(self) -> Option<&'a str> {
        self.lineage().find_map(|layer| layer.credit.as_deref())
    }

    /// The names of the CRSs on offer, the layer's own first.
    pub fn systems(self) -> impl Iterator<Item = &'a str> {
        self.lineage().flat_map(|layer| &layer.systems).map(String::as_str)
    }

    pub fn degrees(self) -> Option<[f64; 4]> {
        self.lineage().find_map(|layer| layer.degrees)
    }

    /// The bounding boxes. Of several for one CRS, the first applies.
    pub fn boxes(self) -> impl Iterator<Item = &'a StatedBox> {
        self.lineage().flat_map(|layer| &layer.boxes)
    }

    pub fn styles(self) -> impl Iterator<Item = &'a String> {
        self.lineage().flat_map(|layer| &layer.styles)
    }

    /// The dimensions of this layer and of the layers in it. Of several with one name, the first
    /// applies.
    pub fn dimensions(self) -> impl Iterator<Item = &'a Dimension> {
        let layers = self.lineage().chain(self.leaves().map(Self::own));
        layers.flat_map(|layer| &layer.dimensions)
    }

    /// The scales at which anything is drawn. A group seldom states any, and then has those of its
    /// members.
    pub fn scales(self) -> Scales {
        Scales::around(self.leaves().map(|leaf| {
            Scales::new(
                leaf.lineage().find_map(|layer| layer.closest_scale),
                leaf.lineage().find_map(|layer| layer.farthest_scale),
            )
        }))
    }

    /// Whether the server can draw only the layer's whole bounding box.
    pub fn has_no_subsets(self) -> bool {
        self.lineage().find_map(|layer| layer.has_no_subsets).unwrap_or(false)
    }

    /// The only width and the only height that the server can draw, where it has such a limit.
    pub fn fixed_size(self) -> [Option<usize>; 2] {
        [0, 1].map(|axis| {
            self.lineage().find_map(|layer| layer.fixed_size[axis]).filter(|&pixels| pixels > 0)
        })
    }
}

impl Stated {
    fn read(node: Node, parent: Option<usize>, is_geoserver: bool) -> Self {
        // WMS 1.3.0 calls the element CRS, and 1.1.1 calls it SRS. One may hold several names.
        let lists = [texts(node, "CRS"), texts(node, "SRS")].concat();
        let stated_box = |node: Node| {
            let crs = attribute(node, "CRS").or_else(|| attribute(node, "SRS"))?;
            Some(StatedBox { crs, edges: edges_in_attributes(node)? })
        };
        let hint = |end| {
            Some(scale_of_hint(number_attribute(find(node, "ScaleHint")?, end)?, is_geoserver))
        };
        Self {
            parent,
            name: text(node, "Name"),
            title: text(node, "Title").unwrap_or_default(),
            credit: text(node, "Attribution/Title"),
            systems: lists
                .iter()
                .flat_map(|list| list.split_whitespace())
                .map(String::from)
                .collect(),
            degrees: degrees_in(node),
            boxes: children(node, "BoundingBox").filter_map(stated_box).collect(),
            styles: children(node, "Style").filter_map(|style| text(style, "Name")).collect(),
            dimensions: dimensions_in(node),
            closest_scale: number(node, "MinScaleDenominator").or_else(|| hint("min")),
            farthest_scale: number(node, "MaxScaleDenominator").or_else(|| hint("max")),
            has_no_subsets: flag(node, "noSubsets"),
            fixed_size: ["fixedWidth", "fixedHeight"].map(|name| number_attribute(node, name)),
        }
    }
}

fn edges_in_attributes(node: Node) -> Option<[f64; 4]> {
    let [min_x, min_y, max_x, max_y] = BOX_ATTRIBUTES.map(|name| number_attribute(node, name));
    Some([min_x?, min_y?, max_x?, max_y?])
}

/// A layer's own bounds in degrees, as either version 1.3.0 or 1.1.1 writes them.
fn degrees_in(layer: Node) -> Option<[f64; 4]> {
    let Some(edges) = find(layer, "EX_GeographicBoundingBox") else {
        return edges_in_attributes(find(layer, "LatLonBoundingBox")?);
    };
    let [west, south, east, north] = GEOGRAPHIC_EDGES.map(|name| number(edges, name));
    Some([west?, south?, east?, north?])
}

/// Converts one end of version 1.1.1's `ScaleHint`, which is the diagonal of a pixel in metres.
/// GeoServer can be set to write the scale denominator there instead, which gives a round number.
fn scale_of_hint(hint: f64, is_geoserver: bool) -> f64 {
    if !hint.is_normal() || (is_geoserver && hint % ROUND_SCALE == 0.0) {
        return hint;
    }
    let scale = hint / SQRT_2 / OGC_PIXEL_M;
    let step = 10_f64.powf(scale.log10().ceil() - HINT_DIGITS);
    (scale / step).round() * step
}

/// Version 1.3.0 has the values and the default in `Dimension`. Version 1.1.1 has them in `Extent`,
/// and its `Dimension` is empty.
fn dimensions_in(layer: Node) -> Vec<Dimension> {
    let dimension = |node: Node| {
        let name = attribute(node, "name")?;
        let default = attribute(node, "default");
        let list = own_text(node).unwrap_or_default();
        let values = list.split(',').map(str::trim).filter(|value| !value.is_empty());
        let values: Vec<_> = values.map(String::from).collect();
        if values.is_empty() && default.is_none() {
            return None;
        }
        let upper_name = name.to_uppercase();
        let is_complete =
            STANDARD_PARAMETERS.contains(&&*upper_name) || upper_name.starts_with("DIM_");
        let parameter = if is_complete { upper_name } else { format!("DIM_{upper_name}") };
        Some(Dimension { name, parameter, default, values })
    };
    children(layer, "Extent").chain(children(layer, "Dimension")).filter_map(dimension).collect()
}
