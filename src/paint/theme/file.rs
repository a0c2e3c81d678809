//! A theme's TOML.

use std::collections::BTreeMap;

use serde::Deserialize;
use toml::Spanned;

use super::rules::{Rule, Rules, Stops};
use crate::text::clean;
use crate::tiles::{Class, LabelClass};

/// A theme that cannot be read. Its text names the line and the cause.
///
/// ```
/// let error = "base = 'sepia'".parse::<mapglass::Theme>().unwrap_err();
/// assert!(error.to_string().starts_with("line 1"));
/// ```
#[derive(Clone, Debug, thiserror::Error)]
#[error("line {line}: {cause}")]
pub struct ThemeError {
    line: usize,
    cause: String,
}

impl ThemeError {
    pub(super) fn new(line: usize, cause: &str) -> Self {
        Self { line, cause: cause.into() }
    }
}

#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "String")]
struct Color([u8; 3]);

impl TryFrom<String> for Color {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        crate::text::read_color(&text).map(Self).ok_or("a colour is written #rrggbb")
    }
}

#[derive(Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Base {
    #[default]
    Dark,
    Light,
    None,
}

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
    shapes: BTreeMap<Spanned<String>, Change>,
    labels: BTreeMap<Spanned<String>, Change>,
}

/// A theme that says nothing of the second class means what it says of the first.
const HEIRS: [(LabelClass, LabelClass); 6] = [
    (LabelClass::Region, LabelClass::Terrain),
    (LabelClass::MainStreet, LabelClass::RoadNumber),
    (LabelClass::Landmark, LabelClass::Airport),
    (LabelClass::Landmark, LabelClass::Peak),
    (LabelClass::Landmark, LabelClass::Station),
    (LabelClass::Landmark, LabelClass::Park),
];

impl File {
    pub fn parse(text: &str) -> Result<Self, ThemeError> {
        let error = |at: usize, cause: &str| ThemeError {
            line: text.bytes().take(at).filter(|&byte| byte == b'\n').count() + 1,
            cause: clean(cause),
        };
        let file: Self = toml::from_str(text)
            .map_err(|cause| error(cause.span().map_or(0, |span| span.start), cause.message()))?;
        for (changes, keys) in [(&file.shapes, Class::KEYS), (&file.labels, LabelClass::KEYS)] {
            if let Some(key) = changes.keys().find(|key| !keys.contains(&key.get_ref().as_str())) {
                let cause =
                    format!("unknown key `{}`; there are {}", key.get_ref(), keys.join(", "));
                return Err(error(key.span().start, &cause));
            }
        }
        Ok(file)
    }

    pub fn applied_to(&self, base: &Rules) -> Rules {
        let mut rules = base.clone();
        rules.relief = self.relief.map_or(rules.relief, |tones| tones.map(|tone| tone.0));
        let saturation = self.relief_saturation.filter(|share| !share.is_nan());
        rules.relief_saturation = saturation.unwrap_or(rules.relief_saturation).clamp(0.0, 1.0);
        for (rule, key) in rules.shapes.iter_mut().zip(Class::KEYS) {
            self.shapes.get(*key).into_iter().for_each(|change| change.apply(rule));
        }
        for (index, rule) in rules.labels.iter_mut().enumerate() {
            let elder = HEIRS.iter().find(|(_, heir)| *heir as usize == index);
            let classes = [index].into_iter().chain(elder.map(|(elder, _)| *elder as usize));
            let mut changes = classes.filter_map(|class| self.labels.get(LabelClass::KEYS[class]));
            changes.next().into_iter().for_each(|change| change.apply(rule));
        }
        rules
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
        for (given, stops) in
            [(&self.widths, &mut rule.widths), (&self.shortest, &mut rule.shortest)]
        {
            if let Some(given) = given {
                *stops = Stops::new(given.iter().map(|&[zoom, pixels]| (zoom, [pixels])));
            }
        }
    }
}
