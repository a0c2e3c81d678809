//! What a row stands for: a position, or a place that was looked up by its name.

use std::cell::OnceCell;

use crate::coords::LatLon;
use crate::places::{self, Answer, Location, Territory, TimeZone, Whereabouts};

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

    pub fn found(answer: Answer) -> Self {
        let at_place = Self::at(answer.best.position, answer.note());
        Self { place: Some(answer.best.into()), ..at_place }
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
