//! Ranks the labels of a base map, by the same rules for every schema.
//!
//! Each label gets a class and a "due zoom": the zoom from which it deserves a place on the map.
//! The zooms in this file are cartographic choices. A feature starts from the usual zoom for its
//! kind, and becomes due earlier if it is large, high or well known.

use super::facts::FeatureFacts;
use super::kinds::{BUSINESSES, UNLABELLED_POIS, place, road, sight};
use super::schema::LayerRole;
use super::{Class, GeometryType, LabelClass};

/// A building that is named in this many languages counts as a landmark, whatever its kind.
const MIN_LANDMARK_TRANSLATIONS: u16 = 4;
/// Longer road numbers, in bytes, get no label.
const MAX_ROAD_NUMBER_LENGTH: usize = 7;
/// Each doubling of a feature's number of translations makes it due this many zoom levels earlier.
const ZOOMS_PER_FAME: f32 = 0.55;
const ZOOMS_PER_FAME_OF_WATER: f32 = 0.7;
/// The schema's rank is assumed to be this if the feature has none.
const DEFAULT_RANK: f64 = 10.0;
/// Scales the schema's rank so that it shifts the due zoom by less than half a level.
const RANK_WEIGHT: f32 = 0.1;

/// The class and the rank of a label.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Importance {
    pub class: LabelClass,
    /// The zoom from which the label deserves a place. The lower, the more important.
    pub due_zoom: f32,
}

impl FeatureFacts<'_> {
    /// The importance of the feature's name, or `None` if the feature gets no label.
    pub fn importance(&self, role: LayerRole, form: GeometryType) -> Option<Importance> {
        let (class, due_zoom) = match (role, form) {
            (LayerRole::Places, GeometryType::Point) => self.rank_place()?,
            (
                LayerRole::Water | LayerRole::WaterNames,
                GeometryType::Point | GeometryType::Line,
            ) => self.rank_water()?,
            (LayerRole::Roads | LayerRole::RoadNames, GeometryType::Line) if !self.is_tunnel => {
                match self.by_kind(road)? {
                    Class::Motorway | Class::Primary => (LabelClass::MainStreet, 14.0),
                    Class::Secondary => (LabelClass::MainStreet, 14.4),
                    Class::Tertiary => (LabelClass::MainStreet, 14.9),
                    Class::Minor => (LabelClass::Street, 15.6),
                    _ => return None,
                }
            }
            (LayerRole::Airports, GeometryType::Point) => {
                self.rank_sight(LabelClass::Airport, 13.0)
            }
            (LayerRole::Reserves, GeometryType::Point) => self.rank_sight(LabelClass::Park, 12.2),
            (LayerRole::Pois, GeometryType::Point) if self.is_any(UNLABELLED_POIS) => return None,
            (LayerRole::Pois, GeometryType::Point) => {
                self.rank_if_sight().unwrap_or((LabelClass::Poi, 18.0))
            }
            // Older Protomaps tiles name parks and churches only on their polygons.
            (LayerRole::Cover, GeometryType::Area) if self.area.is_some() => {
                self.rank_if_sight()?
            }
            (LayerRole::Buildings, GeometryType::Area)
                if self.translations >= MIN_LANDMARK_TRANSLATIONS =>
            {
                self.rank_sight(LabelClass::Landmark, 15.4)
            }
            (LayerRole::Unknown, GeometryType::Point) => (LabelClass::Poi, 18.0),
            _ => return None,
        };
        // The schema's own ranking breaks ties between features of one kind.
        let rank = self.rank.or(self.first_zoom).unwrap_or(DEFAULT_RANK).clamp(0.0, 100.0) as f32;
        Some(Importance { class, due_zoom: due_zoom + RANK_WEIGHT * (1.0 + rank).ln() })
    }

    /// The number of a main road as it appears on signs, such as "I-95", with its importance. If
    /// the road has several numbers, the first is used.
    pub fn road_number(&self, role: LayerRole) -> Option<(Importance, String)> {
        let number = self.number.split([';', '\n']).next()?.trim();
        if number.is_empty()
            || number.len() > MAX_ROAD_NUMBER_LENGTH
            || !matches!(role, LayerRole::Roads | LayerRole::RoadNames)
        {
            return None;
        }
        let due_zoom = match self.by_kind(road)? {
            Class::Motorway => 8.0,
            Class::Primary => 11.4,
            Class::Secondary => 14.6,
            _ => return None,
        };
        let lacks_prefix = number.starts_with(|c: char| c.is_ascii_digit());
        let prefix = match self.network {
            "us-interstate" | "US:I" if lacks_prefix => "I-",
            "us-highway" | "US:US" if lacks_prefix => "US ",
            _ => "",
        };
        let importance = Importance { class: LabelClass::RoadNumber, due_zoom };
        Some((importance, format!("{prefix}{number}")))
    }

    /// Ranks a country, region or settlement. The gazetteer ranks the places that it knows, so this
    /// matters only for the others.
    fn rank_place(&self) -> Option<(LabelClass, f32)> {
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

    fn rank_water(&self) -> Option<(LabelClass, f32)> {
        if self.is_tunnel || self.is_any(&["fountain", "swimming_pool", "ditch", "drain"]) {
            None
        } else if self.is_any(&["ocean"]) {
            Some((LabelClass::Ocean, 1.5))
        } else if self.is_any(&["sea"]) {
            Some((LabelClass::Ocean, 5.0))
        } else if self.is_any(&["peak"]) {
            // Older Protomaps tiles keep peaks in the same layer as the names of waters.
            self.rank_if_sight()
        } else if self.is_any(&["river", "bay", "strait"]) {
            Some((LabelClass::Water, 12.2))
        } else if self.is_any(&["stream", "weir", "pond"]) {
            Some((LabelClass::Water, 16.2))
        } else {
            Some((LabelClass::Water, 15.2 - ZOOMS_PER_FAME_OF_WATER * self.fame()))
        }
    }

    /// Ranks the feature by the most important of its kinds, if it is a sight and not a business.
    fn rank_if_sight(&self) -> Option<(LabelClass, f32)> {
        let (class, due_zoom) = self.each_kind(sight).min_by(|a, b| a.1.total_cmp(&b.1))?;
        if self.is_shop || self.is_any(BUSINESSES) {
            return None;
        }
        Some(self.rank_sight(class, due_zoom))
    }

    /// Adjusts `usual_zoom`, the due zoom of an ordinary sight of this class, for this feature. An
    /// airport with an IATA code, a high peak and a large park all become due earlier.
    fn rank_sight(&self, class: LabelClass, usual_zoom: f32) -> (LabelClass, f32) {
        let doublings = |value: Option<f64>, unit: f64| {
            (1.0 + value.unwrap_or(0.0).max(0.0) / unit).log2() as f32
        };
        let head_start = match class {
            LabelClass::Airport if self.has_airline_code => 4.0,
            LabelClass::Peak => 2.1 * doublings(self.height_m, 500.0),
            LabelClass::Park => 0.7 * doublings(self.area, 100_000.0),
            _ => 0.0,
        };
        // If the schema shows the feature early, its label follows a level and a half later.
        let by_schema = self.first_zoom.map_or(usual_zoom, |zoom| zoom as f32 + 1.5);
        (class, usual_zoom.min(by_schema) - head_start - ZOOMS_PER_FAME * self.fame())
    }

    /// How well known the feature is, from 0 to 4, judged by how many languages have a name for it.
    fn fame(&self) -> f32 {
        f32::from(self.translations.clamp(1, 16)).log2()
    }
}
