//! What the index keeps of one tile: an [`Entry`] for each feature, and a [`House`] for each house
//! number.

use std::borrow::Cow;

use euclid::Box2D;

use super::kinds;
use super::words::{folded_words, letter_bits};
use crate::coords::outline::distance_to_line;
use crate::coords::{EQUATOR_M, LatLon, MercatorPoint};
use crate::tiles::vector::{Family, Listing};
use crate::tiles::{GeometryType, LabelClass, Tile, TileId, TilePoint};

// A feature is repeated in every tile and at every level. Entries with the same name are taken to
// be one feature if they are closer than these distances.
const SAME_BUSINESS_WITHIN_M: f64 = 30.0;
const SAME_SIGHT_WITHIN_M: f64 = 300.0;
const SAME_STREET_OR_TOWN_WITHIN_M: f64 = 3_000.0;

/// One spelling of a name.
pub(super) struct Name {
    pub text: Box<str>,
    /// The folded words, with spaces between them.
    pub words: Box<str>,
    /// The folded words without spaces.
    pub key: Box<str>,
    pub letter_bits: u64,
}

impl Name {
    pub fn new(text: &str) -> Self {
        let words = folded_words(text);
        let key = words.replace(' ', "");
        Self {
            text: text.into(),
            letter_bits: letter_bits(&key),
            key: key.into(),
            words: words.into(),
        }
    }
}

pub(super) struct Entry {
    /// The name to show comes first. A post box has none.
    pub names: Box<[Name]>,
    pub family: Family,
    /// What the feature is, in plain words.
    pub kind: Cow<'static, str>,
    /// Folded words that refine the kind, such as "pizza".
    pub detail: Box<str>,
    pub has_atm: bool,
    pub class: LabelClass,
    /// The zoom from which the label is shown.
    pub due_zoom: f32,
    /// The level of the tile that the feature was found in.
    pub level: u8,
    /// The middle of the feature.
    pub point: MercatorPoint,
    /// The course of a street or a river. It is empty for a point or an area.
    pub lines: Box<[Box<[MercatorPoint]>]>,
    pub number: Option<Box<str>>,
    pub street: Option<Box<str>>,
    pub population: Option<u32>,
    pub height_m: Option<i32>,
}

pub(super) struct House {
    pub number: Box<str>,
    /// The street, if the tile states it. The usual schemas do not.
    pub street: Option<Box<Name>>,
    pub point: MercatorPoint,
}

#[derive(Default)]
pub(super) struct IndexedTile {
    pub entries: Vec<Entry>,
    pub houses: Vec<House>,
}

impl IndexedTile {
    pub fn new(id: TileId, tile: &Tile, language: &str) -> Self {
        let mut indexed = Self::default();
        for listing in tile.vector().map(|tile| tile.listings(language)).unwrap_or_default() {
            indexed.add(id, listing);
        }
        indexed.entries.shrink_to_fit();
        indexed.houses.shrink_to_fit();
        indexed
    }

    fn add(&mut self, id: TileId, listing: Listing) {
        let Some(middle) = middle_of(&listing) else { return };
        let is_line = listing.form == GeometryType::Line;
        // A tile repeats what lies just beyond its edges, which the neighbouring tile lists.
        if !is_line && !Box2D::from_size((1.0, 1.0).into()).contains(middle) {
            return;
        }
        let extent = id.extent();
        let on_plane = |point: &TilePoint| {
            extent.min + point.to_f64().to_vector().cast_unit() * extent.width()
        };
        let point = on_plane(&middle);
        if let Some(number) = &listing.number {
            let street = listing.street.as_deref().map(|street| Name::new(street).into());
            self.houses.push(House { number: number.as_str().into(), street, point });
        }
        // Nobody searches for the nameless trees, crossings and bollards that fill some tiles.
        if listing.names.is_empty() && kinds::listed_name(&listing.tag, &listing.detail).is_none() {
            return;
        }
        let lines = if is_line { &listing.parts[..] } else { &[] };
        self.entries.push(Entry {
            names: listing.names.iter().map(|name| Name::new(name)).collect(),
            family: listing.family,
            kind: kinds::name(&listing.tag, &listing.detail),
            detail: folded_words(&listing.detail).into(),
            has_atm: listing.has_atm,
            class: listing.importance.class,
            due_zoom: listing.importance.due_zoom,
            level: id.z,
            point,
            lines: lines.iter().map(|line| line.iter().map(on_plane).collect()).collect(),
            number: listing.number.map(String::into_boxed_str),
            street: listing.street.map(String::into_boxed_str),
            population: listing.population.map(|people| people as u32),
            height_m: listing.height_m.map(|metres| metres.round() as i32),
        });
    }
}

impl Entry {
    /// The distance on the Mercator plane from a point to the nearest part of the feature.
    pub fn distance_from(&self, point: MercatorPoint) -> f64 {
        let to_lines = self.lines.iter().map(|line| distance_to_line(line.iter().copied(), point));
        to_lines.fold((self.point - point).length(), f64::min)
    }

    /// The point of the feature that is nearest to `point`.
    pub fn nearest_to(&self, point: MercatorPoint) -> MercatorPoint {
        let on_segment = |ends: &[MercatorPoint]| {
            let step = ends[1] - ends[0];
            let along = (point - ends[0]).dot(step) / step.square_length().max(f64::MIN_POSITIVE);
            ends[0].lerp(ends[1], along.clamp(0.0, 1.0))
        };
        let candidates = self.lines.iter().flat_map(|line| line.windows(2)).map(on_segment);
        let nearest =
            candidates.min_by(|a, b| a.distance_to(point).total_cmp(&b.distance_to(point)));
        nearest.unwrap_or(self.point)
    }

    pub fn is_business(&self) -> bool {
        self.family == Family::Other && self.class == LabelClass::Poi
    }

    /// Whether two entries are the same feature: they are named alike and lie close together.
    pub fn is_same_as(&self, other: &Self) -> bool {
        let is_road = |entry: &Self| matches!(entry.family, Family::Street | Family::Way);
        let is_named_alike = match (self.names.first(), other.names.first()) {
            (Some(name), Some(other_name)) => name.key == other_name.key,
            (None, None) => self.kind == other.kind,
            _ => false,
        };
        is_named_alike
            && (self.family == other.family || is_road(self) && is_road(other))
            && self.point.distance_to(other.point) < self.reach().max(other.reach())
    }

    /// How far away on the Mercator plane another entry for the same feature may be.
    fn reach(&self) -> f64 {
        let metre = 1.0 / metres_per_unit(self.point);
        if self.is_business() {
            return SAME_BUSINESS_WITHIN_M * metre;
        }
        if self.family == Family::Other {
            return SAME_SIGHT_WITHIN_M * metre;
        }
        // A coarse tile may put a river's name anywhere along the river.
        let quarter_tile = 0.5_f64.powi(self.level.into()) / 4.0;
        quarter_tile.max(SAME_STREET_OR_TOWN_WITHIN_M * metre)
    }
}

/// How many metres on the ground one unit of the Mercator plane is at this point.
pub(super) fn metres_per_unit(point: MercatorPoint) -> f64 {
    EQUATOR_M * LatLon::from_mercator(point).lat().to_radians().cos()
}

/// A point itself, the middle of a line's longest part, or the centre of an area's largest ring.
fn middle_of(listing: &Listing) -> Option<TilePoint> {
    let length = |line: &[TilePoint]| -> f32 {
        line.windows(2).map(|ends| ends[0].distance_to(ends[1])).sum()
    };
    let longest = listing.parts.iter().max_by(|a, b| length(a).total_cmp(&length(b)))?;
    if listing.form == GeometryType::Area {
        return Some(Box2D::from_points(longest).center());
    }
    let mut left = length(longest) / 2.0;
    for ends in longest.windows(2) {
        let step = ends[0].distance_to(ends[1]);
        if left < step {
            return Some(ends[0].lerp(ends[1], left / step));
        }
        left -= step;
    }
    longest.first().copied()
}
