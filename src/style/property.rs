//! `Property`: the list of all that can be set in the style of a layer.

use std::str::FromStr;

/// The properties are in the order in which they must be set, because a field comes before its
/// classes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Property {
    Where,
    ColorBy,
    SizeBy,
    LabelBy,
    Bands,
    Range,
    Stretch,
    Classify,
    Classes,
    Breaks,
    Ramp,
    Hillshade,
    LayerColor,
    SymbolSize,
    Outline,
    LegendTitle,
    Opacity,
    Hidden,
}

impl Property {
    /// Each property with its key in a map file, and its title in the style panel.
    const KEYS: [(Self, &str, &str); 18] = [
        (Self::Where, "where", "Filter"),
        (Self::ColorBy, "color_by", "Colour by"),
        (Self::SizeBy, "size_by", "Size by"),
        (Self::LabelBy, "label_by", "Label by"),
        (Self::Bands, "bands", "Bands"),
        (Self::Range, "range", "Range"),
        (Self::Stretch, "stretch", "Stretch"),
        (Self::Classify, "classify", "Method"),
        (Self::Classes, "classes", "Classes"),
        (Self::Breaks, "breaks", "Breaks"),
        (Self::Ramp, "ramp", "Ramp"),
        (Self::Hillshade, "hillshade", "Hillshade"),
        (Self::LayerColor, "layer_color", "Colour"),
        (Self::SymbolSize, "symbol_size", "Size"),
        (Self::Outline, "outline", "Outline"),
        (Self::LegendTitle, "legend_title", "Legend"),
        (Self::Opacity, "opacity", "Opacity"),
        (Self::Hidden, "hidden", "Hidden"),
    ];

    /// The text of a switch, such as `Hillshade`, that is on.
    pub const ON: &str = "true";

    pub fn all() -> impl Iterator<Item = Self> {
        Self::KEYS.into_iter().map(|(property, ..)| property)
    }

    pub fn of_key(key: &str) -> Option<Self> {
        Self::all().find(|property| property.key() == key)
    }

    pub fn key(self) -> &'static str {
        Self::KEYS[self as usize].1
    }

    pub fn title(self) -> &'static str {
        Self::KEYS[self as usize].2
    }

    pub fn flag(self) -> String {
        format!("--{}", self.key().replace('_', "-"))
    }

    /// Whether it belongs to a [`Coloring`](super::Coloring), which both features and rasters have.
    pub fn is_of_coloring(self) -> bool {
        matches!(self, Self::Classify | Self::Classes | Self::Breaks | Self::Ramp)
    }

    /// Whether it belongs to a [`RasterStyle`](super::RasterStyle).
    pub fn is_of_raster(self) -> bool {
        self.is_of_coloring()
            || matches!(self, Self::Bands | Self::Range | Self::Stretch | Self::Hillshade)
    }
}

/// Parses the text of a property, if it has one.
pub(crate) fn parsed<T: FromStr>(text: Option<&str>) -> Result<Option<T>, T::Err> {
    text.map(str::parse).transpose()
}
