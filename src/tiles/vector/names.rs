//! A feature's names, and the spots where one could be written.

use euclid::{Box2D, Vector2D};
use fast_mvt::{MvtFeatureRef, MvtValueRef};

use super::geometry::InTile;
use super::importance::Importance;
use super::{Form, TilePoint};
use crate::text::{clean, is_right_to_left};

/// Along a line, in tile widths.
const SPOT_SPACING: f32 = 1.0 / 20.0;
const MOST_SPOTS: usize = 64;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Spot {
    pub at: TilePoint,
    /// Along the line; zero for a point.
    pub along: Vector2D<f32, InTile>,
}

#[derive(Debug)]
pub(crate) struct Named {
    pub importance: Importance,
    /// Of a town, if the tile tells.
    pub population: Option<f64>,
    pub spots: Vec<Spot>,
    /// One a line, each after its language and a tab. The local name has no language.
    names: String,
}

impl Named {
    /// `None` for a feature without a name.
    pub(super) fn of(feature: MvtFeatureRef, importance: Importance) -> Option<Self> {
        let mut names = String::new();
        for (key, value) in feature.properties().flatten() {
            let language = key
                .strip_prefix("name:")
                .or(key.strip_prefix("name_"))
                .or((key == "name").then_some(""));
            if let (Some(language), MvtValueRef::String(name)) = (language, value) {
                names.extend([&clean(language), "\t", &clean(name), "\n"]);
            }
        }
        (!names.is_empty()).then(|| Self { importance, population: None, spots: Vec::new(), names })
    }

    /// A text that is the same in every language.
    pub(super) fn plain(text: &str, importance: Importance) -> Self {
        Self {
            importance,
            population: None,
            spots: Vec::new(),
            names: format!("\t{}", clean(text)),
        }
    }

    /// `None` if none of it lies in the square: what is outside is the neighbour's to name.
    pub(super) fn on<'a>(
        self,
        form: Form,
        parts: impl Iterator<Item = &'a [TilePoint]>,
    ) -> Option<Self> {
        let mut spots: Vec<_> = match form {
            Form::Area => {
                let largest =
                    parts.map(Box2D::from_points).max_by(|a, b| a.area().total_cmp(&b.area()));
                spots_along(&[largest?.center()])
            }
            Form::Line | Form::Point => parts.flat_map(spots_along).collect(),
        };
        spots.retain(|spot| (0.0..1.0).contains(&spot.at.x) && (0.0..1.0).contains(&spot.at.y));
        spots.truncate(MOST_SPOTS);
        spots.shrink_to_fit();
        (!spots.is_empty()).then_some(Self { spots, ..self })
    }

    /// In `language` if there is one, else the local name, unless a terminal would
    /// write that backwards.
    pub fn name(&self, language: &str) -> Option<&str> {
        let names = || {
            self.names
                .lines()
                .filter_map(|line| line.split_once('\t'))
                .filter(|(_, name)| !name.is_empty())
        };
        let base = language.split('-').next().unwrap_or_default();
        let choices = [language, base, "", "latin", "en", "int"].into_iter();
        let mut found =
            choices.filter_map(|choice| names().find(|(own, _)| own.eq_ignore_ascii_case(choice)));
        found
            .clone()
            .find(|(_, name)| !is_right_to_left(name))
            .or(found.next())
            .map(|(_, name)| name)
    }

    pub(super) fn bytes(&self) -> usize {
        size_of::<Self>() + self.names.capacity() + self.spots.capacity() * size_of::<Spot>()
    }
}

fn spots_along(points: &[TilePoint]) -> Vec<Spot> {
    if let [at] = *points {
        return vec![Spot { at, along: Vector2D::zero() }];
    }
    let segments = || points.windows(2).map(|ends| (ends[0], ends[1] - ends[0]));
    let length: f32 = segments().map(|(_, step)| step.length()).sum();
    let spacing = length / (length / SPOT_SPACING).ceil().clamp(1.0, MOST_SPOTS as f32);
    let mut spots = Vec::new();
    let mut ahead = spacing / 2.0;
    for (start, step) in segments() {
        while ahead < step.length() && spots.len() < MOST_SPOTS {
            spots.push(Spot { at: start + step.normalize() * ahead, along: step.normalize() });
            ahead += spacing;
        }
        ahead -= step.length();
    }
    spots
}
