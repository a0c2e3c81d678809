//! What a row stands for: a position, or a place that was looked up by its name.

use std::cell::OnceCell;

use crate::coords::{Crs, LatLon};
use crate::places::{self, Location, Lookup, PlainPair, Territory, TimeZone, Whereabouts};
use crate::text::shortened;

/// The width to which a name is shortened when an error quotes it.
const MAX_QUOTED_WIDTH: usize = 40;

/// Why a row's name gave no place.
#[derive(Debug, thiserror::Error)]
pub(super) enum NoPlace {
    #[error("the place is empty")]
    Empty,
    #[error("\"{}\": {cause}", shortened(.name, MAX_QUOTED_WIDTH))]
    Unreadable { name: String, cause: String },
    #[error("\"{}\": not found among the built-in names", shortened(.0, MAX_QUOTED_WIDTH))]
    Unknown(String),
}

/// The position of a row. What surrounds it is looked up once, however many columns show it.
pub(super) struct Subject {
    pub position: LatLon,
    pub place: Option<Box<Location>>,
    /// What had to be assumed in order to read the row.
    pub doubt: Option<String>,
    territory: OnceCell<Option<Territory>>,
    time_zone: OnceCell<TimeZone>,
}

impl Subject {
    pub fn at(position: LatLon, doubt: Option<String>) -> Self {
        Self {
            position,
            place: None,
            doubt,
            territory: OnceCell::new(),
            time_zone: OnceCell::new(),
        }
    }

    /// Looks a name up as `locate` does, but never asks the geocoder.
    pub fn named(name: String) -> Result<Self, NoPlace> {
        if name.is_empty() {
            return Err(NoPlace::Empty);
        }
        let answer = match Lookup::new(&name, &Crs::default(), PlainPair::Geodetic, None) {
            Ok(lookup) => lookup.answer.ok_or(NoPlace::Unknown(name))?,
            Err(cause) => return Err(NoPlace::Unreadable { name, cause }),
        };
        let at_place = Self::at(answer.best.position, answer.note());
        Ok(Self { place: Some(answer.best.into()), ..at_place })
    }

    pub fn territory(&self) -> Option<Territory> {
        *self.territory.get_or_init(|| match &self.place {
            Some(place) => places::territory_of(place),
            None => places::territory_at(self.position),
        })
    }

    pub fn time_zone(&self) -> TimeZone {
        *self.time_zone.get_or_init(|| places::time_zone_at(self.position))
    }

    pub fn whereabouts(&self) -> Whereabouts {
        Whereabouts::new(self.position, self.territory())
    }
}
