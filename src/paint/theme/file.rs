//! Parses a theme's TOML file, and applies it to the rules of its base theme.

use std::collections::BTreeMap;

use serde::Deserialize;
use toml::Spanned;

use super::error::{Cause, ThemeError};
use super::rules::{Rule, Rules, Stops};
use crate::tiles::{Class, LabelClass};

#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "String")]
struct Color([u8; 3]);

#[derive(Debug, thiserror::Error)]
#[error("a colour must be written as #rrggbb")]
struct NotAColor;

impl TryFrom<String> for Color {
    type Error = NotAColor;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        crate::text::parse_color(&text).map(Self).ok_or(NotAColor)
    }
}

/// The built-in theme that a file starts from.
#[derive(Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Base {
    #[default]
    Dark,
    Light,
    None,
}

/// What a file says about one class of shapes or labels. A field that is missing keeps the base
/// theme's value. The lists hold pairs of a zoom and the value at that zoom.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Change {
    color: Option<Color>,
    colors: Option<Vec<(f64, Color)>>,
    shortest: Option<Vec<[f64; 2]>>,
    from: Option<f64>,
    until: Option<f64>,
    widths: Option<Vec<[f64; 2]>>,
    bold: Option<bool>,
    italic: Option<bool>,
    capitals: Option<bool>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct File {
    pub base: Base,
    relief: Option<[Color; 2]>,
    relief_saturation: Option<f64>,
    relief_tints: Option<[Color; 4]>,
    shapes: BTreeMap<Spanned<String>, Change>,
    labels: BTreeMap<Spanned<String>, Change>,
}

/// Pairs of a general label class and a more specific one. If a file does not mention the specific
/// class, what it says about the general class applies to both.
const LABEL_FALLBACKS: [(LabelClass, LabelClass); 6] = [
    (LabelClass::Region, LabelClass::Terrain),
    (LabelClass::MainStreet, LabelClass::RoadNumber),
    (LabelClass::Landmark, LabelClass::Airport),
    (LabelClass::Landmark, LabelClass::Peak),
    (LabelClass::Landmark, LabelClass::Station),
    (LabelClass::Landmark, LabelClass::Park),
];

impl File {
    pub fn parse(text: &str) -> Result<Self, ThemeError> {
        let line_at = |offset| text.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1;
        let file: Self = toml::from_str(text).map_err(|source| {
            let line = line_at(source.span().map_or(0, |span| span.start));
            Cause::Toml { line, source }
        })?;
        for (changes, keys) in [(&file.shapes, Class::KEYS), (&file.labels, LabelClass::KEYS)] {
            if let Some(key) = changes.keys().find(|key| !keys.contains(&key.get_ref().as_str())) {
                let line = line_at(key.span().start);
                return Err(Cause::UnknownKey { line, key: key.get_ref().clone(), keys }.into());
            }
        }
        Ok(file)
    }

    pub fn applied_to(&self, base: &Rules) -> Rules {
        let mut rules = base.clone();
        if let Some(tones) = self.relief {
            rules.relief = tones.map(|tone| tone.0);
        }
        // A file that says how the relief is shaded does not want its base theme's flat colours.
        if self.relief.is_some() || self.relief_saturation.is_some() || self.relief_tints.is_some()
        {
            rules.relief_tints = self.relief_tints.map(|tints| tints.map(|tint| tint.0));
        }
        let saturation = self.relief_saturation.filter(|share| !share.is_nan());
        rules.relief_saturation = saturation.unwrap_or(rules.relief_saturation).clamp(0.0, 1.0);
        for (rule, key) in rules.shapes.iter_mut().zip(Class::KEYS) {
            if let Some(change) = self.shapes.get(*key) {
                change.apply(rule);
            }
        }
        for (index, rule) in rules.labels.iter_mut().enumerate() {
            if let Some(change) = self.label_change(index) {
                change.apply(rule);
            }
        }
        rules
    }

    /// The change for the label class with this index, or else for the class that it falls back on.
    fn label_change(&self, class: usize) -> Option<&Change> {
        if let Some(change) = self.labels.get(LabelClass::KEYS[class]) {
            return Some(change);
        }
        let (general, _) =
            LABEL_FALLBACKS.iter().find(|(_, specific)| *specific as usize == class)?;
        self.labels.get(LabelClass::KEYS[*general as usize])
    }
}

impl Change {
    fn apply(&self, rule: &mut Rule) {
        let [from, until] = rule.zooms.unwrap_or([0.0, f64::INFINITY]);
        rule.zooms = Some([self.from.unwrap_or(from), self.until.unwrap_or(until)]);
        rule.bold = self.bold.unwrap_or(rule.bold);
        rule.italic = self.italic.unwrap_or(rule.italic);
        rule.capitals = self.capitals.unwrap_or(rule.capitals);
        if let Some(stops) = self.colors.clone().or(self.color.map(|color| vec![(0.0, color)])) {
            rule.colors =
                Stops::new(stops.iter().map(|(zoom, color)| (*zoom, color.0.map(f64::from))));
        }
        let pixel_stops =
            |stops: &[[f64; 2]]| Stops::new(stops.iter().map(|&[zoom, pixels]| (zoom, [pixels])));
        if let Some(widths) = &self.widths {
            rule.widths = pixel_stops(widths);
        }
        if let Some(shortest) = &self.shortest {
            rule.min_sizes = pixel_stops(shortest);
        }
    }
}
