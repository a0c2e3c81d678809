//! Looks up the name in a row, as `locate` would but without the geocoder.

use crate::coords::Crs;
use crate::places::{Answer, Kind, Lookup, LookupError, PlainPair, is_empty_marker};
use crate::text::fold::fold;
use crate::text::shortened;

/// The width to which a name is shortened when an error quotes it.
const MAX_QUOTED_WIDTH: usize = 40;

/// Why a row's name gave no place.
#[derive(Debug, thiserror::Error)]
pub(super) enum NoPlace {
    #[error("the place is empty")]
    Empty,
    #[error("\"{}\": {cause}", shortened(.name, MAX_QUOTED_WIDTH))]
    Unreadable { name: String, cause: LookupError },
    #[error("\"{}\": not found among the built-in names", shortened(.0, MAX_QUOTED_WIDTH))]
    Unknown(String),
    #[error("\"{}\": not found there; the name alone is {elsewhere}", shortened(.name, MAX_QUOTED_WIDTH))]
    Elsewhere { name: String, elsewhere: String },
}

/// `cells` has the name, and then any state or country. If `prefers_towns`, a name that may mean
/// several places is taken for a town.
pub(super) fn find(cells: &[&str], prefers_towns: bool) -> Result<Answer, NoPlace> {
    // A row without its town must not be taken for its country.
    let Some((&name, areas)) = cells.split_first().filter(|(name, _)| !name.is_empty()) else {
        return Err(NoPlace::Empty);
    };
    let mut answer = find_within(name, areas).or_else(|failure| {
        let Some((bare, _)) = name.split_once(" (") else { return Err(failure) };
        let mut answer = find_within(bare, areas).map_err(|_| failure)?;
        answer.doubt.get_or_insert_with(|| "the words in brackets were left out".into());
        Ok(answer)
    })?;
    if prefers_towns
        && answer.doubt.is_some()
        && answer.best.kind != Kind::Town
        && let Some(town) = answer.alternatives.iter_mut().find(|other| other.kind == Kind::Town)
    {
        std::mem::swap(&mut answer.best, town);
    }
    Ok(answer)
}

fn find_within(name: &str, areas: &[&str]) -> Result<Answer, NoPlace> {
    // The cell of the name may already end in its country.
    let is_repeated = |area: &str| name.split(',').skip(1).any(|part| fold(part) == fold(area));
    let mut areas = areas.to_vec();
    areas.retain(|area| !fold(area).is_empty() && !is_repeated(area));
    let whole = [&[name], &areas[..]].concat().join(", ");
    let failure = match look_up(&whole) {
        Err(failure) if !areas.is_empty() => failure,
        result => return result,
    };
    // Markers are left out only now, because NA is also the code of Namibia.
    if areas.iter().any(|area| is_empty_marker(area)) {
        areas.retain(|area| !is_empty_marker(area));
        return find_within(name, &areas);
    }
    Err(match look_up(name) {
        Ok(answer) => NoPlace::Elsewhere { name: whole, elsewhere: answer.best.label() },
        Err(unreadable @ NoPlace::Unreadable { .. }) => unreadable,
        Err(_) => failure,
    })
}

fn look_up(name: &str) -> Result<Answer, NoPlace> {
    match Lookup::new(name, &Crs::default(), PlainPair::Geodetic, None) {
        Ok(lookup) => lookup.answer.ok_or_else(|| NoPlace::Unknown(name.into())),
        Err(cause) => Err(NoPlace::Unreadable { name: name.into(), cause }),
    }
}
