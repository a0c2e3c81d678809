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
    /// Each property with its key in a map file.
    const KEYS: [(Self, &str); 18] = [
        (Self::Where, "where"),
        (Self::ColorBy, "color_by"),
        (Self::SizeBy, "size_by"),
        (Self::LabelBy, "label_by"),
        (Self::Bands, "bands"),
        (Self::Range, "range"),
        (Self::Stretch, "stretch"),
        (Self::Classify, "classify"),
        (Self::Classes, "classes"),
        (Self::Breaks, "breaks"),
        (Self::Ramp, "ramp"),
        (Self::Hillshade, "hillshade"),
        (Self::LayerColor, "layer_color"),
        (Self::SymbolSize, "symbol_size"),
        (Self::Outline, "outline"),
        (Self::LegendTitle, "legend_title"),
        (Self::Opacity, "opacity"),
        (Self::Hidden, "hidden"),
    ];

    /// The text of a switch, such as `Hillshade`, that is on.
    pub const ON: &str = "true";

    pub fn all() -> impl Iterator<Item = Self> {
        Self::KEYS.into_iter().map(|(property, _)| property)
    }

    pub fn key(self) -> &'static str {
        Self::KEYS[self as usize].1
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
