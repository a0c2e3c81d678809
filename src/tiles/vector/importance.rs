//! What a feature's name is the name of, and how much it matters, by the same rules in
//! every schema.

use super::facts::Facts;
use super::kinds::{ERRANDS, FIXTURES, place, road, sight};
use super::schema::Topic;
use super::{Class, Form, LabelClass};

/// A building with a name in this many languages is a sight, whatever else is known of it.
const TRANSLATIONS_OF_A_SIGHT: u16 = 4;
const LONGEST_ROAD_NUMBER: usize = 7;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Importance {
    pub class: LabelClass,
    /// The zoom from which it deserves a place. The lower, the more important.
    pub due_zoom: f32,
}

impl Facts<'_> {
    pub fn importance(&self, topic: Topic, form: Form) -> Option<Importance> {
        let (class, due_zoom) = match (topic, form) {
            (Topic::Places, Form::Point) => self.of_place()?,
            (Topic::Water | Topic::WaterNames, Form::Point | Form::Line) => self.of_water()?,
            (Topic::Roads | Topic::RoadNames, Form::Line) if !self.is_tunnel => {
                match self.by_kind(road)? {
                    Class::Motorway | Class::Primary => (LabelClass::MainStreet, 14.0),
                    Class::Secondary => (LabelClass::MainStreet, 14.4),
                    Class::Tertiary => (LabelClass::MainStreet, 14.9),
                    Class::Minor => (LabelClass::Street, 15.6),
                    _ => return None,
                }
            }
            (Topic::Airports, Form::Point) => self.of_sight(LabelClass::Airport, 13.0),
            (Topic::Reserves, Form::Point) => self.of_sight(LabelClass::Park, 12.2),
            (Topic::Pois, Form::Point) if self.is_any(FIXTURES) => return None,
            (Topic::Pois, Form::Point) => self.as_sight().unwrap_or((LabelClass::Poi, 18.0)),
            // The older Protomaps names parks and churches only on their outlines.
            (Topic::Cover, Form::Area) if self.area.is_some() => self.as_sight()?,
            (Topic::Buildings, Form::Area) if self.translations >= TRANSLATIONS_OF_A_SIGHT => {
                self.of_sight(LabelClass::Landmark, 15.4)
            }
            (Topic::Unknown, Form::Point) => (LabelClass::Poi, 18.0),
            _ => return None,
        };
        // The schema's own order settles ties.
        let order = self.rank.or(self.first_zoom).unwrap_or(10.0).clamp(0.0, 100.0) as f32;
        Some(Importance { class, due_zoom: due_zoom + 0.1 * (1.0 + order).ln() })
    }

    /// The number of a main road, as its signs have it.
    pub fn road_number(&self, topic: Topic) -> Option<(Importance, String)> {
        let number = self.number.split([';', '\n']).next()?.trim();
        if number.is_empty() || !matches!(topic, Topic::Roads | Topic::RoadNames) {
            return None;
        }
        let due_zoom = match self.by_kind(road)? {
            Class::Motorway => 8.0,
            Class::Primary => 11.4,
            Class::Secondary => 14.6,
            _ => return None,
        };
        let prefix = match self.network {
            _ if !number.starts_with(|c: char| c.is_ascii_digit()) => "",
            "us-interstate" | "US:I" => "I-",
            "us-highway" | "US:US" => "US ",
            _ => "",
        };
        let importance = Importance { class: LabelClass::RoadNumber, due_zoom };
        (number.len() <= LONGEST_ROAD_NUMBER).then(|| (importance, format!("{prefix}{number}")))
    }

    /// The gazetteer ranks the places that it knows; this is for the others.
    fn of_place(&self) -> Option<(LabelClass, f32)> {
        let by_level = |level| if level <= 2.0 { LabelClass::Country } else { LabelClass::Region };
        let class = self.by_kind(place).or(self.admin_level.map(by_level))?;
        let due_zoom = match class {
            LabelClass::Country => 3.6,
            LabelClass::Region => 5.6,
            LabelClass::City if self.is_capital => 4.4,
            LabelClass::City => 7.2,
            LabelClass::Town => 8.8,
            LabelClass::Village if self.is_any(&["island", "hamlet"]) => 12.8,
            LabelClass::Village => 10.8,
            _ if self.is_any(&["suburb", "borough", "macrohood"]) => 12.4,
            _ => 14.2,
        };
        Some((class, due_zoom))
    }

    fn of_water(&self) -> Option<(LabelClass, f32)> {
        Some(match () {
            _ if self.is_tunnel
                || self.is_any(&["fountain", "swimming_pool", "ditch", "drain"]) =>
            {
                return None;
            }
            _ if self.is_any(&["ocean"]) => (LabelClass::Ocean, 1.5),
            _ if self.is_any(&["sea"]) => (LabelClass::Ocean, 5.0),
            _ if self.is_any(&["peak"]) => self.as_sight()?,
            _ if self.is_any(&["river", "bay", "strait"]) => (LabelClass::Water, 12.2),
            _ if self.is_any(&["stream", "weir", "pond"]) => (LabelClass::Water, 16.2),
            _ => (LabelClass::Water, 15.2 - 0.7 * self.fame()),
        })
    }

    fn as_sight(&self) -> Option<(LabelClass, f32)> {
        let (class, due_zoom) = self.each_kind(sight).min_by(|a, b| a.1.total_cmp(&b.1))?;
        (!self.is_shop && !self.is_any(ERRANDS)).then(|| self.of_sight(class, due_zoom))
    }

    /// `usual` is the due zoom of an ordinary one of its kind.
    fn of_sight(&self, class: LabelClass, usual: f32) -> (LabelClass, f32) {
        let doublings = |value: Option<f64>, unit: f64| {
            (1.0 + value.unwrap_or(0.0).max(0.0) / unit).log2() as f32
        };
        let head_start = match class {
            LabelClass::Airport if self.has_airline_code => 4.0,
            LabelClass::Peak => 2.1 * doublings(self.height_m, 500.0),
            LabelClass::Park => 0.7 * doublings(self.area, 100_000.0),
            _ => 0.0,
        };
        let by_schema = self.first_zoom.map_or(usual, |zoom| zoom as f32 + 1.5);
        (class, usual.min(by_schema) - head_start - 0.55 * self.fame())
    }

    /// What many languages have a name for, many people know.
    fn fame(&self) -> f32 {
        f32::from(self.translations.clamp(1, 16)).log2()
    }
}
