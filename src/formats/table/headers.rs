//! What the names in a header say about its columns.

use std::borrow::Cow;

use super::layout::{Columns, quoted};
use crate::formats::format::TableOptions;

const LATITUDE: &str = "lat latitude latitud latitudine breite breitengrad decimallatitude";
const LONGITUDE: &str =
    "lon lng long longitude longitud longitudine länge längengrad decimallongitude";
const Y: &str = "y northing north ycoord hochwert";
const X: &str = "x easting east xcoord rechtswert";
const POSITION: &str = "wkt geometry geom shape position coordinates coords coordinate location \
    latlon latlng latlong point mgrs usng utm pluscode geohash maidenhead locator";
const NAME: &str = "name title label nom nombre nome naam place station city id";

pub(super) const WAY_OUT: &str = "name the columns with --lat-column and --lon-column";

/// Lower case, and parted where `GPSLat`, `stop_lat` or `Lat (deg)` would be.
fn words(header: &str) -> Vec<String> {
    let (mut spaced, mut last) = (String::new(), ' ');
    for c in header.chars().take(80) {
        if c.is_uppercase() && last.is_lowercase() {
            spaced.push(' ');
        }
        spaced.extend(if c.is_alphabetic() { c } else { ' ' }.to_lowercase());
        last = c;
    }
    spaced.split_whitespace().map(|word| word.trim_start_matches("gps").into()).collect()
}

/// The columns that have one of `names` as their whole name, or else as a word of it.
fn matching(headers: &[Vec<String>], names: &str) -> Vec<usize> {
    let is_listed = |word: &String| names.split(' ').any(|name| name == word);
    let those = |test: &dyn Fn(&[String]) -> bool| -> Vec<usize> {
        (0..headers.len()).filter(|&column| test(&headers[column])).collect()
    };
    let whole = those(&|words| is_listed(&words.concat()));
    if whole.is_empty() {
        those(&|words| words.len() < 5 && words.iter().any(is_listed))
    } else {
        whole
    }
}

/// The column that a flag's value names, or else numbers from 1.
pub(super) fn chosen(cells: &[Cow<str>], wanted: &str) -> Option<usize> {
    numbered(wanted).filter(|&column| column < cells.len()).or_else(|| {
        let lower = wanted.trim().to_lowercase();
        let exact = cells.iter().position(|cell| cell == wanted);
        exact.or_else(|| cells.iter().position(|cell| cell.to_lowercase() == lower))
    })
}

pub(super) fn numbered(wanted: &str) -> Option<usize> {
    wanted.trim().parse::<usize>().ok()?.checked_sub(1)
}

/// Where the position may be if this row is the header, each with the reason to refuse it, if any.
pub(super) fn candidates(
    cells: &[Cow<str>],
    options: &TableOptions,
) -> Vec<(Columns, Option<String>)> {
    let headers: Vec<_> = cells.iter().map(|cell| words(cell)).collect();
    let mut kinds = [[LATITUDE, LONGITUDE], [Y, X]];
    if options.from.is_some() {
        kinds.reverse();
    }
    let axis = |flag: &Option<String>, names| match flag {
        Some(wanted) => chosen(cells, wanted).into_iter().collect(),
        None => matching(&headers, names),
    };
    let is_chosen = options.lat_column.is_some() || options.lon_column.is_some();
    for [north, east] in kinds {
        let (lats, lons) = (axis(&options.lat_column, north), axis(&options.lon_column, east));
        let (Some(&lat), Some(&lon)) = (lats.first(), lons.first()) else { continue };
        if lat == lon {
            let is_lon_first = headers[lat]
                .first()
                .is_some_and(|word| word.starts_with("lon") || word.starts_with("lng"));
            // A lone cell with both names is a header parted by the wrong delimiter.
            if !is_chosen && (is_lon_first || north == Y || cells.len() == 1) {
                continue;
            }
            return vec![(Columns::One(lat), None)];
        }
        let rivals = [lats, lons].into_iter().find(|columns| columns.len() > 1);
        let refusal = match rivals {
            Some(rivals) => {
                let [first, second] = [0, 1].map(|index| quoted(&cells[rivals[index]]));
                Some(format!("both {first} and {second} may hold the position; {WAY_OUT}"))
            }
            None => (options.from.is_none() && headers[lon].concat().contains("easting"))
                .then(|| "eastings and northings need their CRS; name it with --from".into()),
        };
        return vec![(Columns::Pair { lat, lon }, refusal)];
    }
    let singles = if is_chosen { Vec::new() } else { matching(&headers, POSITION) };
    singles.into_iter().take(8).map(|column| (Columns::One(column), None)).collect()
}

/// The column that labels a row.
pub(super) fn name_column(headers: &[String]) -> Option<usize> {
    let headers: Vec<_> = headers.iter().map(|header| words(header)).collect();
    NAME.split(' ').find_map(|name| matching(&headers, name).first().copied())
}
