//! Words the row of a found place: its kind, its street, and how far and in which direction it is.

use super::action::SearchAction;
use super::vantage::Vantage;
use crate::app::prompt::{Choices, ListedPlace};
use crate::places::Location;
use crate::text::units::Units;
use crate::tiles::{Street, StreetBasis};
use crate::widget::FoundPlace;

/// Endings of street names and their abbreviations, which leave more room in a narrow list.
const SHORT_ENDINGS: [(&str, &str); 8] = [
    (" Street", " St"),
    (" Avenue", " Ave"),
    (" Road", " Rd"),
    (" Place", " Pl"),
    (" Square", " Sq"),
    (" Boulevard", " Blvd"),
    ("straße", "str."),
    ("Straße", "Str."),
];

/// A row for each place. Those that are near get a letter, which marks them on the map. The
/// message says where the distances start.
pub(super) fn listed(
    typed: &str,
    places: Vec<FoundPlace>,
    vantage: &Vantage,
    units: Units,
) -> Choices<SearchAction> {
    let mut choices = Choices::default();
    let mut letters = 'A'..='Z';
    // The centre of a world map is nowhere in particular, so distances from it would mean nothing.
    let has_center = vantage.origin().is_some() || !vantage.shows_whole_world();
    for place in places {
        let position = place.location.position;
        let is_from_layer = place.is_from_layer();
        let is_marked = vantage.is_near(position) && (has_center || is_from_layer);
        let is_listed = place.location.name.is_some() && (has_center || is_marked);
        let [detail, short_detail] = details(&place);
        let label = place.location.label();
        let choose = SearchAction::Choose { typed: typed.into(), place: place.into() };
        let row = choices.offer(label, detail, choose);
        if is_listed {
            row.place = Some(ListedPlace {
                position,
                letter: if is_marked { letters.next() } else { None },
                way: if has_center { vantage.way_to(position, units) } else { String::new() },
                short_detail,
                is_from_layer,
            });
        }
    }
    if has_center && choices.rows.iter().any(|row| row.place.is_some()) {
        let origin = vantage.origin().map_or("the map's centre".into(), Location::label);
        choices.message = format!("Distances are from {origin}.");
    }
    choices
}

/// The text beside a place's name, such as "café near Milk St", and a form for a narrow list.
fn details(place: &FoundPlace) -> [String; 2] {
    let both = |text: &str| [text.to_owned(), text.to_owned()];
    let Some(found) = &place.in_tiles else { return both(&place.location.detail()) };
    let kind = &found.kind;
    if found.lacks_number {
        return ["street, number not found".into(), "number not found".into()];
    }
    let Some(Street { name, number, basis }) = &found.street else {
        return [place.location.detail(), kind.clone()];
    };
    let street = abbreviated(name);
    let (link, street) = match (basis, number) {
        (StreetBasis::Stated, _) if found.is_address => return both(kind),
        (StreetBasis::Nearest, _) if found.is_address => {
            return ["address, street inferred".into(), "street inferred".into()];
        }
        (StreetBasis::Unsure, _) => {
            return ["address, street unsure".into(), "street unsure".into()];
        }
        (StreetBasis::Stated, Some(number)) => ("at", format!("{number} {street}")),
        (StreetBasis::Stated, None) => ("on", street),
        (StreetBasis::Nearest, _) => ("near", street),
    };
    // A feature without a name is already called by its kind.
    if found.name == *kind {
        return both(&format!("{link} {street}"));
    }
    [format!("{kind} {link} {street}"), format!("{kind}, {street}")]
}

pub(super) fn abbreviated(street: &str) -> String {
    let shorten = |(long, short)| Some(format!("{}{short}", street.strip_suffix(long)?));
    SHORT_ENDINGS.into_iter().find_map(shorten).unwrap_or(street.into())
}
