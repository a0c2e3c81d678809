//! Why a text that is clearly in the notation of a grid is invalid.

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(in crate::notation) enum GridError {
    #[error("zone {0} is outside 1 to 60")]
    NoSuchZone(String),
    #[error("{0} is not a latitude band; they run from C to X, without I and O")]
    NoSuchBand(char),
    #[error("UTM easting {0} is too large; it comes before the northing")]
    EastingTooLarge(f64),
    #[error("northing {northing} is outside UTM's {}", .areas.join(" and "))]
    NorthingOutside { northing: f64, areas: Vec<String> },
    #[error("{easting} {northing} is too far from the pole for UPS")]
    FarFromPole { easting: f64, northing: f64 },
    #[error("this MGRS reference has an odd number of digits")]
    MgrsOddDigits,
    #[error("an MGRS easting and northing need the same number of digits")]
    MgrsUnequalDigits,
    #[error("an MGRS reference has at most {limit} digits")]
    MgrsTooLong { limit: usize },
    #[error("this MGRS reference lacks its zone, such as 31U")]
    MgrsWithoutZone,
    #[error("I and O are not MGRS square letters")]
    MgrsLetter,
    #[error("MGRS zone {number}{band} has no square {column}{row}")]
    NoSuchSquare { number: String, band: char, column: char, row: char },
    #[error("a grid reference needs as many digits in its easting as in its northing")]
    UnequalDigits,
    #[error("a plus code is made of 23456789CFGHJMPQRVWX, with zeros only as padding")]
    PlusCodeDigit,
    #[error("a plus code is padded with pairs of zeros, and then ends at the +")]
    PlusCodePadding,
    #[error("a plus code has no digit after the +, or at least two")]
    PlusCodeLoneDigit,
    #[error("the first two digits of this plus code are beyond the globe")]
    PlusCodeBeyondGlobe,
    #[error(
        "a short plus code needs a nearby place; give the full code, with 8 characters before the +"
    )]
    ShortPlusCode,
    #[error("a geohash is made of digits and of letters other than a, i, l and o")]
    GeohashLetter,
    #[error("this is not the index of an H3 cell; check it")]
    NotH3,
    #[error("the code in this OpenStreetMap short link is damaged")]
    DamagedShortLink,
    #[error("{value} is not a tile {direction} at zoom {zoom}, where they run from 0 to {last}")]
    NoSuchTile { direction: &'static str, value: f64, zoom: f64, last: f64 },
}
