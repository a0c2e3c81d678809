//! The colours, widths and zooms of vector maps and labels.

mod file;
mod label_style;
mod maplibre;
mod rules;

use std::str::FromStr;
use std::sync::{Arc, LazyLock};

pub use self::file::ThemeError;
use self::file::{Base, File};
pub(crate) use self::label_style::LabelStyle;
pub(in crate::paint) use self::maplibre::{Grouped, Mark, Stroke};
pub(crate) use self::maplibre::{MapLibreStyle, Symbol};
pub(crate) use self::rules::Rules;
use crate::cells::{Colors, luma};
use crate::tiles::Class;

/// Applies a file of `data/themes` to some rules.
macro_rules! built_in {
    ($name:literal, $base:expr) => {{
        let file = File::parse(include_str!(concat!("../../../data/themes/", $name, ".toml")));
        Arc::new(file.expect("the built-in themes are tested").applied_to($base))
    }};
}

static DARK: LazyLock<Theme> = LazyLock::new(|| {
    let full = built_in!("dark", &Rules::blank());
    let many = built_in!("dark-256", &full);
    let few = built_in!("dark-16", &Rules::blank());
    Theme { fine: built_in!("dark-pixels", &full), full, many, few }
});
static LIGHT: LazyLock<Theme> = LazyLock::new(|| {
    let fine = built_in!("light", &DARK.fine);
    Theme {
        fine: built_in!("light-pixels", &fine),
        full: built_in!("light", &DARK.full),
        many: built_in!("light-256", &DARK.many),
        few: built_in!("light-16", &DARK.few),
    }
});
static PLAIN: LazyLock<Arc<Rules>> = LazyLock::new(|| built_in!("plain", &Rules::blank()));

/// How vector tiles, labels and the built-in world look. The default is dark.
/// A theme of one's own is parsed from TOML, and states only what differs, or from the JSON of a
/// MapLibre style.
///
/// ```
/// use mapglass::{Map, Theme};
/// let theme: Theme = "base = 'light'\n[shapes]\nwater = { color = '#3366cc' }".parse()?;
/// let map = Map::new().theme(theme);
/// # Ok::<(), mapglass::ThemeError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Theme {
    /// For pixels, and for cells in true colour, in 256 colours and in 16.
    fine: Arc<Rules>,
    full: Arc<Rules>,
    many: Arc<Rules>,
    few: Arc<Rules>,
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

    pub(crate) fn maplibre(&self) -> Option<&MapLibreStyle> {
        self.full.maplibre.as_deref()
    }

    /// Around its tiles, the built-in world gets its land and its water.
    fn of_maplibre(text: &str) -> Result<Self, ThemeError> {
        const WORLD_ZOOM: f64 = 4.0;
        let json = serde_json::from_str(text)
            .map_err(|error| ThemeError::new(error.line(), "the JSON cannot be read"))?;
        let style =
            Arc::new(MapLibreStyle::read(&json).map_err(|cause| ThemeError::new(1, cause))?);
        let [land, water] = [style.backgrounds(WORLD_ZOOM).last(), style.water(WORLD_ZOOM)]
            .map(|color| color.map(|[r, g, b, _]| [r, g, b]));
        let is_dark = land.is_some_and(|land| luma(land) < 110.0);
        let mut toml = format!("base = '{}'\n[shapes]\n", if is_dark { "dark" } else { "light" });
        for (class, color) in [("land", land), ("water", water), ("sea", water)] {
            toml.extend(
                color
                    .map(|[r, g, b]| format!("{class} = {{ color = '#{r:02x}{g:02x}{b:02x}' }}\n")),
            );
        }
        let base = toml.parse::<Self>()?.without_relief();
        let styled = |rules: Arc<Rules>| {
            Arc::new(Rules { maplibre: Some(style.clone()), ..Rules::clone(&rules) })
        };
        // Sixteen colours would turn its tints into one.
        let few = if is_dark { Self::dark() } else { Self::light() }.few;
        Ok(Self { fine: styled(base.fine), full: styled(base.full), many: styled(base.many), few })
    }

    /// With all land in one tone.
    pub(crate) fn without_relief(&self) -> Self {
        let level = |rules: &Arc<Rules>| {
            let land = rules.color_of(Class::Land, 0.0);
            Arc::new(Rules {
                relief: land.map_or(rules.relief, |land| [land; 2]),
                ..Rules::clone(rules)
            })
        };
        let [fine, full, many, few] = [&self.fine, &self.full, &self.many, &self.few].map(level);
        Self { fine, full, many, few }
    }

    pub(crate) fn pixel_rules(&self) -> Arc<Rules> {
        Arc::clone(&self.fine)
    }

    /// Without colours, every theme is the same.
    pub(crate) fn rules(&self, colors: Colors) -> Arc<Rules> {
        Arc::clone(match colors {
            Colors::TrueColor => &self.full,
            Colors::Ansi256 => &self.many,
            Colors::Ansi16 => &self.few,
            Colors::None => &PLAIN,
        })
    }
}

impl Default for Theme {
    fn default() -> Self {
        Self::dark()
    }
}

/// Compared on every frame, and nearly always with itself.
impl PartialEq for Theme {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.full, &other.full)
            || [&self.fine, &self.full, &self.many, &self.few]
                == [&other.fine, &other.full, &other.many, &other.few]
    }
}

impl FromStr for Theme {
    type Err = ThemeError;

    fn from_str(text: &str) -> Result<Self, ThemeError> {
        if let Some(json) = Some(text.trim_start_matches('\u{feff}'))
            .filter(|text| text.trim_start().starts_with('{'))
        {
            return Self::of_maplibre(json);
        }
        let file = File::parse(text)?;
        let base = match file.base {
            Base::Dark => Self::dark(),
            Base::Light => Self::light(),
            Base::None => {
                let blank = Arc::new(Rules::blank());
                Self { fine: blank.clone(), full: blank.clone(), many: blank.clone(), few: blank }
            }
        };
        let [fine, full, many, few] = [base.fine, base.full, base.many, base.few]
            .map(|rules| Arc::new(file.applied_to(&rules)));
        Ok(Self { fine, full, many, few })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tiles::{Batch, Form};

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
            for rules in [&theme.full, &theme.fine] {
                let style = |class| rules.style(Batch::plain(class, Form::Line), zoom.into());
                let widths = roads.map(|class| style(class).map_or(0.0, |style| style.width));
                assert!(widths.is_sorted(), "zoom {zoom}");
            }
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
