//! The result of a search in vector tiles.

use crate::coords::LatLon;

/// How a feature matches the typed text. Better matches sort first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fit {
    /// The text is the feature's name or its address.
    Exact,
    /// The text says what kind of place the feature is.
    Kind,
    /// Each word of the text starts a word of the name.
    Words,
    /// The text occurs within the name, or the feature is only named after another.
    Part,
}

/// How the street of a feature is known. The surest comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum StreetBasis {
    /// The tile states it.
    Stated,
    /// The tile states no street, and this one is the nearest.
    Nearest,
    /// The tile states no street. Another street is a little nearer than this one, or the house's
    /// number does not suit its neighbours on this one.
    Unsure,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Street {
    pub name: String,
    pub number: Option<String>,
    pub basis: StreetBasis,
}

#[derive(Clone, Debug)]
pub(crate) struct TileMatch {
    pub fit: Fit,
    /// A feature without a name is called by its kind, and a house by its address.
    pub name: String,
    /// What the feature is, in plain words, such as "café".
    pub kind: String,
    /// A refinement of the kind, such as "pizza". It may be empty.
    pub detail: String,
    /// Whether the feature is a shop, a café or the like, as opposed to a district, a street, a
    /// station or a sight. Businesses are often named after other places.
    pub is_business: bool,
    /// Whether the feature is a country, a town or a district, which a gazetteer may have too.
    pub is_settlement: bool,
    pub is_address: bool,
    /// Whether the feature is the street of a typed address whose number was not found.
    pub lacks_number: bool,
    pub street: Option<Street>,
    pub population: Option<u32>,
    pub height_m: Option<i32>,
    pub position: LatLon,
    /// A zoom at which the map shows the feature with its label.
    pub zoom: f64,
}
