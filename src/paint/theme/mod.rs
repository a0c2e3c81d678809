//! The colours, widths and zooms of vector maps and labels.

mod file;

use std::str::FromStr;
use std::sync::{Arc, LazyLock};

use self::file::Rules;
pub use self::file::ThemeError;
use crate::tiles::{Batch, Class, Form, LabelClass};

static DARK: LazyLock<Theme> =
    LazyLock::new(|| Theme::built_in(include_str!("../../../data/themes/dark.toml")));
static LIGHT: LazyLock<Theme> =
    LazyLock::new(|| Theme::built_in(include_str!("../../../data/themes/light.toml")));

/// How vector tiles, labels and the built-in world look. The default is dark.
/// A theme of one's own is parsed from TOML, and states only what differs.
///
/// ```
/// use mapglass::{Map, Theme};
/// let theme: Theme = "base = 'light'\n[shapes]\nwater = { color = '#3366cc' }".parse()?;
/// let map = Map::new().theme(theme);
/// # Ok::<(), mapglass::ThemeError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Theme(Arc<Rules>);

pub(super) struct Style {
    pub color: [u8; 4],
    /// In view pixels.
    pub width: f32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct LabelStyle {
    pub color: [u8; 3],
    pub is_bold: bool,
    pub is_italic: bool,
    pub is_capitals: bool,
}

impl Theme {
    /// For terminals with a dark background.
    pub fn dark() -> Self {
        DARK.clone()
    }

    /// For terminals with a light background.
    pub fn light() -> Self {
        LIGHT.clone()
    }

    /// `None` for one of the user's own.
    pub(crate) fn name(&self) -> Option<&'static str> {
        [("dark", &DARK), ("light", &LIGHT)]
            .into_iter()
            .find(|(_, theme)| ***theme == *self)
            .map(|(name, _)| name)
    }

    fn built_in(text: &str) -> Self {
        text.parse().expect("the built-in themes are tested")
    }

    /// `None` where it is not drawn at this zoom.
    pub(super) fn style(&self, batch: Batch, zoom: f64) -> Option<Style> {
        let rule = self.0.shapes[batch.class as usize].at(zoom)?;
        let ([red, green, blue], width) = (rule.color, rule.width_at(zoom));
        Some(match (batch.class, batch.form) {
            (Class::Unknown, Form::Area) => Style { color: of_hue(batch.hue, 70), width },
            (Class::Unknown, Form::Line) => Style { color: of_hue(batch.hue, 255), width },
            (Class::Unknown, Form::Point) => {
                Style { color: of_hue(batch.hue, 255), width: width * 2.5 }
            }
            _ => Style { color: [red, green, blue, 255], width },
        })
    }

    pub(crate) fn label_style(&self, class: LabelClass, zoom: f64) -> Option<LabelStyle> {
        let rule = self.0.labels[class as usize].at(zoom)?;
        Some(LabelStyle {
            color: rule.color,
            is_bold: rule.bold,
            is_italic: rule.italic,
            is_capitals: rule.capitals,
        })
    }

    /// What black and white in the relief become.
    pub(super) fn relief_tones(&self) -> [[u8; 3]; 2] {
        self.0.relief
    }

    pub(super) fn color_of(&self, class: Class) -> [u8; 3] {
        self.0.shapes[class as usize].color
    }
}

/// A mid-tone that shows on light and dark ground.
fn of_hue(degrees: u16, alpha: u8) -> [u8; 4] {
    let channel =
        |peak: f32| (140.0 + 100.0 * (f32::from(degrees) - peak).to_radians().cos()) as u8;
    [channel(0.0), channel(120.0), channel(240.0), alpha]
}

impl Default for Theme {
    fn default() -> Self {
        Self::dark()
    }
}

/// Compared on every frame, and nearly always with itself.
impl PartialEq for Theme {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0 == other.0
    }
}

impl FromStr for Theme {
    type Err = ThemeError;

    fn from_str(text: &str) -> Result<Self, ThemeError> {
        Rules::parse(text).map(|rules| Self(Arc::new(rules)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn in_both_themes_a_more_important_road_is_never_narrower() {
        let roads = [
            Class::Path,
            Class::Service,
            Class::Minor,
            Class::Tertiary,
            Class::Secondary,
            Class::Primary,
            Class::Motorway,
        ];
        for (theme, zoom) in [Theme::dark(), Theme::light()]
            .iter()
            .flat_map(|theme| (0..=22).map(move |zoom| (theme, zoom)))
        {
            let width = |class| {
                theme
                    .style(Batch::plain(class, Form::Line), zoom.into())
                    .map_or(0.0, |style| style.width)
            };
            assert!(roads.map(width).is_sorted(), "zoom {zoom}");
        }
    }

    #[test]
    fn a_wrong_theme_names_the_line() {
        for text in
            ["[shapes]\nwater = { color = 'blue' }", "[shapes]\nlava = { color = '#ff0000' }"]
        {
            assert!(text.parse::<Theme>().unwrap_err().to_string().starts_with("line 2"), "{text}");
        }
    }
}
