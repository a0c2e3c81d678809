//! A feature's names in each language, and the spots where its label could be placed.

use euclid::{Box2D, Vector2D};
use fast_mvt::{MvtFeatureRef, MvtValueRef};

use super::geometry::InTile;
use super::importance::Importance;
use super::{GeometryType, TilePoint};
use crate::text::{clean, is_right_to_left};

/// Candidate spots along a line are at most this many tile widths apart, unless the line would then
/// need more than `MAX_SPOTS`.
const SPOT_SPACING: f32 = 1.0 / 20.0;
const MAX_SPOTS: usize = 64;

/// A candidate position for a label.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spot {
    pub at: TilePoint,
    /// The unit vector along the line at this spot. Zero for a point or an area.
    pub along: Vector2D<f32, InTile>,
}

/// A feature that can be labelled.
#[derive(Debug)]
pub(crate) struct NamedFeature {
    pub importance: Importance,
    /// The population of a settlement, if the tile has it.
    pub population: Option<f64>,
    pub spots: Vec<Spot>,
    /// All names in one string, to save memory. Each line is a language code, a tab and the name.
    /// The local name has an empty code.
    names: String,
}

impl NamedFeature {
    /// Collects the attributes `name`, `name:xx` and `name_xx`. Returns `None` if there are none.
    pub(super) fn from_feature(feature: MvtFeatureRef, importance: Importance) -> Option<Self> {
        let mut names = String::new();
        for (key, value) in feature.properties().flatten() {
            let language = if key == "name" {
                Some("")
            } else {
                key.strip_prefix("name:").or(key.strip_prefix("name_"))
            };
            if let (Some(language), MvtValueRef::String(name)) = (language, value) {
                names.extend([&clean(language), "\t", &clean(name), "\n"]);
            }
        }
        if names.is_empty() {
            return None;
        }
        Some(Self { importance, population: None, spots: Vec::new(), names })
    }

    /// A label that is the same in every language, such as a road number.
    pub(super) fn plain(text: &str, importance: Importance) -> Self {
        Self {
            importance,
            population: None,
            spots: Vec::new(),
            names: format!("\t{}", clean(text)),
        }
    }

    /// Sets the spots from the feature's geometry. An area gets one, at the centre of the largest
    /// of its rings' bounding boxes, which may lie outside the area. Returns `None` if no spot lies
    /// inside the tile, because a neighbouring tile will then label the feature.
    pub(super) fn placed_on<'a>(
        self,
        form: GeometryType,
        parts: impl Iterator<Item = &'a [TilePoint]>,
    ) -> Option<Self> {
        let mut spots: Vec<_> = match form {
            GeometryType::Area => {
                let largest =
                    parts.map(Box2D::from_points).max_by(|a, b| a.area().total_cmp(&b.area()));
                spots_along(&[largest?.center()])
            }
            GeometryType::Line | GeometryType::Point => parts.flat_map(spots_along).collect(),
        };
        spots.retain(|spot| (0.0..1.0).contains(&spot.at.x) && (0.0..1.0).contains(&spot.at.y));
        spots.truncate(MAX_SPOTS);
        spots.shrink_to_fit();
        (!spots.is_empty()).then_some(Self { spots, ..self })
    }

    /// The name in `language`, such as "de" or "zh-Hant". The fallbacks are the base language, the
    /// local name, and the Latin-script, English and international names. A right-to-left name that
    /// was not asked for is the last resort, because the reader is unlikely to know its script.
    pub fn name(&self, language: &str) -> Option<&str> {
        let names = || {
            self.names
                .lines()
                .filter_map(|line| line.split_once('\t'))
                .filter(|(_, name)| !name.is_empty())
        };
        let base = language.split('-').next().unwrap_or_default();
        let choices = [language, base, "", "latin", "en", "int"].into_iter();
        let mut found = choices
            .filter_map(|choice| names().find(|(code, _)| code.eq_ignore_ascii_case(choice)));
        let is_asked_for =
            |code: &str| language == "local" || !code.is_empty() && code.starts_with(base);
        let readable =
            found.clone().find(|(code, name)| !is_right_to_left(name) || is_asked_for(code));
        let (_, name) = readable.or(found.next())?;
        Some(name)
    }

    /// The local name, even if it is written from right to left.
    pub(super) fn local_name(&self) -> Option<&str> {
        self.names.lines().find_map(|line| line.strip_prefix('\t')).filter(|name| !name.is_empty())
    }

    pub(super) fn bytes(&self) -> usize {
        size_of::<Self>() + self.names.capacity() + self.spots.capacity() * size_of::<Spot>()
    }
}

/// Spaces spots evenly along a line. The first lies half a spacing from the line's start. A single
/// point gives one spot.
fn spots_along(points: &[TilePoint]) -> Vec<Spot> {
    if let [at] = *points {
        return vec![Spot { at, along: Vector2D::zero() }];
    }
    let segments = || points.windows(2).map(|ends| (ends[0], ends[1] - ends[0]));
    let length: f32 = segments().map(|(_, step)| step.length()).sum();
    let spacing = length / (length / SPOT_SPACING).ceil().clamp(1.0, MAX_SPOTS as f32);
    let mut spots = Vec::new();
    // The distance from the start of the current segment to the next spot.
    let mut to_next_spot = spacing / 2.0;
    for (start, step) in segments() {
        while to_next_spot < step.length() && spots.len() < MAX_SPOTS {
            spots.push(Spot {
                at: start + step.normalize() * to_next_spot,
                along: step.normalize(),
            });
            to_next_spot += spacing;
        }
        to_next_spot -= step.length();
    }
    spots
}
