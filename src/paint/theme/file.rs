//! A theme's TOML.

use std::collections::BTreeMap;

use serde::Deserialize;
use toml::Spanned;

use super::Theme;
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

#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "String")]
struct Color([u8; 3]);

impl TryFrom<String> for Color {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        crate::text::read_color(&text).map(Self).ok_or("a colour is written #rrggbb")
    }
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Base {
    #[default]
    Dark,
    Light,
    None,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Change {
    color: Option<Color>,
    from: Option<f64>,
    until: Option<f64>,
    widths: Option<Vec<[f64; 2]>>,
    bold: Option<bool>,
    italic: Option<bool>,
    capitals: Option<bool>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct File {
    base: Base,
    relief: Option<[Color; 2]>,
    shapes: BTreeMap<Spanned<String>, Change>,
    labels: BTreeMap<Spanned<String>, Change>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Rule {
    pub color: [u8; 3],
    /// `None` for a class that the theme leaves out.
    zooms: Option<[f64; 2]>,
    /// Zooms and the width at each.
    widths: Vec<[f64; 2]>,
    pub bold: bool,
    pub italic: bool,
    pub capitals: bool,
}

impl Rule {
    pub fn at(&self, zoom: f64) -> Option<&Self> {
        self.zooms
            .is_some_and(|[from, until]| (from..until).contains(&zoom.max(0.0)))
            .then_some(self)
    }

    pub fn width_at(&self, zoom: f64) -> f32 {
        let next = self.widths.partition_point(|[at, _]| *at <= zoom);
        let width =
            match (next.checked_sub(1).map(|before| self.widths[before]), self.widths.get(next)) {
                (Some([from, narrow]), Some([to, wide])) => {
                    narrow + (wide - narrow) * (zoom - from) / (to - from)
                }
                (Some([_, width]), None) | (None, Some(&[_, width])) => width,
                (None, None) => 2.0,
            };
        if width.is_nan() { 0.0 } else { width.clamp(0.0, 32.0) as f32 }
    }

    fn apply(&mut self, change: Change) {
        let [from, until] = self.zooms.unwrap_or([0.0, f64::INFINITY]);
        self.zooms = Some([change.from.unwrap_or(from), change.until.unwrap_or(until)]);
        self.color = change.color.map_or(self.color, |color| color.0);
        self.bold = change.bold.unwrap_or(self.bold);
        self.italic = change.italic.unwrap_or(self.italic);
        self.capitals = change.capitals.unwrap_or(self.capitals);
        if let Some(widths) = change.widths {
            self.widths = widths;
            self.widths.sort_by(|a, b| a[0].total_cmp(&b[0]));
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Rules {
    pub relief: [[u8; 3]; 2],
    pub shapes: Vec<Rule>,
    pub labels: Vec<Rule>,
}

impl Rules {
    pub fn parse(text: &str) -> Result<Self, ThemeError> {
        let error = |at: usize, cause: &str| ThemeError {
            line: text.bytes().take(at).filter(|&byte| byte == b'\n').count() + 1,
            cause: clean(cause),
        };
        let file: File = toml::from_str(text)
            .map_err(|cause| error(cause.span().map_or(0, |span| span.start), cause.message()))?;
        let blank = |keys: &[&str]| vec![Rule::default(); keys.len()];
        let mut rules = match file.base {
            Base::Dark => Self::clone(&Theme::dark().0),
            Base::Light => Self::clone(&Theme::light().0),
            Base::None => Self {
                relief: [[0; 3], [255; 3]],
                shapes: blank(Class::KEYS),
                labels: blank(LabelClass::KEYS),
            },
        };
        rules.relief = file.relief.map_or(rules.relief, |tones| tones.map(|tone| tone.0));
        for (changes, keys, rules) in [
            (file.shapes, Class::KEYS, &mut rules.shapes),
            (file.labels, LabelClass::KEYS, &mut rules.labels),
        ] {
            for (key, change) in changes {
                let unknown = || {
                    error(
                        key.span().start,
                        &format!("unknown key `{}`; there are {}", key.get_ref(), keys.join(", ")),
                    )
                };
                rules[keys.iter().position(|known| known == key.get_ref()).ok_or_else(unknown)?]
                    .apply(change);
            }
        }
        Ok(rules)
    }
}
