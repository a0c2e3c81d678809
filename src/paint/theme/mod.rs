//! Themes: the colours, widths and zoom ranges of vector maps and their labels.
//!
//! A theme holds one set of `Rules` for each kind of output. The built-in themes are the TOML files
//! in `data/themes`, most of which state only how they differ from another.

mod error;
mod file;
mod label_style;
mod maplibre;
mod rules;

use std::str::FromStr;
use std::sync::{Arc, LazyLock};

use self::error::Cause;
pub use self::error::ThemeError;
use self::file::{Base, File};
pub(crate) use self::label_style::{LabelStyle, Typography};
pub(in crate::paint) use self::maplibre::{
    Cap, Circle, DrawOp, Grouped, Join, Line, Mark, Shape, Stage,
};
pub(crate) use self::maplibre::{MapLibreStyle, SourceKind, SourcedTile, StatedView, Symbol};
pub(crate) use self::rules::Rules;
pub(in crate::paint) use self::rules::Style;
use crate::cells::{Colors, luma};
use crate::tiles::Class;

/// Applies the named file of `data/themes` on top of the base rules.
macro_rules! built_in {
    ($name:literal, $base:expr) => {{
        let file = File::parse(include_str!(concat!("../../../data/themes/", $name, ".toml")));
        Arc::new(file.expect("the built-in themes are tested").applied_to($base))
    }};
}

static DARK: LazyLock<Theme> = LazyLock::new(|| {
    let true_color = built_in!("dark", &Rules::blank());
    let ansi256 = built_in!("dark-256", &true_color);
    let ansi16_under_data = built_in!("dark-16", &Rules::blank());
    let ansi16 = built_in!("dark-16-atlas", &ansi16_under_data);
    Theme {
        pixels: built_in!("dark-pixels", &true_color),
        true_color,
        ansi256_under_data: Arc::new(ansi256.with_calm_tints()),
        ansi256,
        ansi16,
        ansi16_under_data,
    }
});
static LIGHT: LazyLock<Theme> = LazyLock::new(|| {
    let base_for_pixels = built_in!("light", &DARK.pixels);
    let ansi256 = built_in!("light-256", &DARK.ansi256);
    let ansi16 = built_in!("light-16", &DARK.ansi16_under_data);
    Theme {
        pixels: built_in!("light-pixels", &base_for_pixels),
        true_color: built_in!("light", &DARK.true_color),
        ansi256_under_data: Arc::new(ansi256.with_calm_tints()),
        ansi256,
        ansi16_under_data: ansi16.clone(),
        ansi16,
    }
});
static BACKDROP: LazyLock<Theme> =
    LazyLock::new(|| Theme { pixels: built_in!("backdrop", &LIGHT.pixels), ..Theme::light() });
/// The rules for a map without colours.
static PLAIN: LazyLock<Arc<Rules>> = LazyLock::new(|| built_in!("plain", &Rules::blank()));

/// How vector tiles, labels and the built-in world look. The default is dark.
///
/// A custom theme is parsed from TOML, which states only what differs from its base theme, or from
/// the JSON of a MapLibre style.
///
/// ```
/// use mapglass::{Map, Theme};
/// let theme: Theme = "base = 'light'\n[shapes]\nwater = { color = '#3366cc' }".parse()?;
/// let map = Map::new().theme(theme);
/// # Ok::<(), mapglass::ThemeError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Theme {
    /// The rules for images. The others are for glyphs, at each colour depth.
    pixels: Arc<Rules>,
    true_color: Arc<Rules>,
    ansi256: Arc<Rules>,
    ansi16: Arc<Rules>,
    /// A palette has few colours, so a map under the user's data must leave the strong ones to it.
    ansi256_under_data: Arc<Rules>,
    ansi16_under_data: Arc<Rules>,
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

    /// The light theme, made pale for a picture in which the user's data should stand out.
    pub(crate) fn backdrop() -> Self {
        BACKDROP.clone()
    }

    /// The name of a built-in theme, or `None` for a custom one.
    pub(crate) fn name(&self) -> Option<&'static str> {
        [("dark", &DARK), ("light", &LIGHT)]
            .into_iter()
            .find(|(_, theme)| ***theme == *self)
            .map(|(name, _)| name)
    }

    pub(crate) fn maplibre(&self) -> Option<&MapLibreStyle> {
        self.true_color.maplibre.as_deref()
    }

    /// Makes a theme from a MapLibre style. The built-in world, which shows around the style's
    /// tiles, takes on the style's land and water colours.
    fn from_maplibre(text: &str) -> Result<Self, ThemeError> {
        // The zoom at which the style's land and water colours are looked up.
        const WORLD_ZOOM: f64 = 4.0;
        // A style counts as dark if the luma of its land is below this.
        const DARK_BELOW: f32 = 110.0;

        let json = serde_json::from_str(text).map_err(Cause::Json)?;
        let style = Arc::new(MapLibreStyle::read(&json)?);
        let without_alpha = |[red, green, blue, _]: [u8; 4]| [red, green, blue];
        let land = style.land(WORLD_ZOOM).map(without_alpha);
        let water = style.water(WORLD_ZOOM).map(without_alpha);
        let is_dark = land.is_some_and(|land| luma(land) < DARK_BELOW);

        let mut toml = format!("base = '{}'\n[shapes]\n", if is_dark { "dark" } else { "light" });
        for (class, color) in [("land", land), ("water", water), ("sea", water)] {
            if let Some([r, g, b]) = color {
                toml += &format!("{class} = {{ color = '#{r:02x}{g:02x}{b:02x}' }}\n");
            }
        }
        let base = toml.parse::<Self>()?.without_relief();
        let with_style = |rules: Arc<Rules>| {
            Arc::new(Rules { maplibre: Some(style.clone()), ..Rules::clone(&rules) })
        };
        let built_in = if is_dark { Self::dark() } else { Self::light() };
        Ok(Self {
            pixels: with_style(base.pixels),
            true_color: with_style(base.true_color),
            ansi256: with_style(base.ansi256),
            ansi256_under_data: with_style(base.ansi256_under_data),
            // In 16 colours the style's pale tints would all become the same colour.
            ansi16: built_in.ansi16,
            ansi16_under_data: built_in.ansi16_under_data,
        })
    }

    /// Derives a theme by changing each of this theme's sets of rules.
    fn map_rules(&self, change: impl Fn(&Rules) -> Rules) -> Self {
        Self {
            pixels: Arc::new(change(&self.pixels)),
            true_color: Arc::new(change(&self.true_color)),
            ansi256: Arc::new(change(&self.ansi256)),
            ansi16: Arc::new(change(&self.ansi16)),
            ansi256_under_data: Arc::new(change(&self.ansi256_under_data)),
            ansi16_under_data: Arc::new(change(&self.ansi16_under_data)),
        }
    }

    /// The same theme with all land in one flat colour.
    fn without_relief(&self) -> Self {
        self.map_rules(|rules| {
            let land = rules.color_of(Class::Land, 0.0);
            let relief = land.map_or(rules.relief, |land| [land; 2]);
            Rules { relief, relief_tints: None, ..rules.clone() }
        })
    }

    /// The same colours, with only as much detail as a very small map has room for.
    pub(crate) fn for_overview(&self) -> Self {
        self.map_rules(|rules| Arc::unwrap_or_clone(built_in!("overview", &rules.flattened())))
    }

    pub(crate) fn pixel_rules(&self) -> Arc<Rules> {
        Arc::clone(&self.pixels)
    }

    /// The rules for glyphs at this colour depth. Without colours, all themes share the same rules.
    pub(crate) fn rules(&self, colors: Colors, is_under_data: bool) -> Arc<Rules> {
        Arc::clone(match colors {
            Colors::TrueColor => &self.true_color,
            Colors::Ansi256 if is_under_data => &self.ansi256_under_data,
            Colors::Ansi256 => &self.ansi256,
            Colors::Ansi16 if is_under_data => &self.ansi16_under_data,
            Colors::Ansi16 => &self.ansi16,
            Colors::None => &PLAIN,
        })
    }
}

impl Default for Theme {
    fn default() -> Self {
        Self::dark()
    }
}

/// A theme is compared on every frame, nearly always with itself, so pointers are compared first.
impl PartialEq for Theme {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.true_color, &other.true_color)
            || [&self.pixels, &self.true_color, &self.ansi256, &self.ansi16]
                == [&other.pixels, &other.true_color, &other.ansi256, &other.ansi16]
    }
}

impl FromStr for Theme {
    type Err = ThemeError;

    fn from_str(text: &str) -> Result<Self, ThemeError> {
        let without_bom = text.trim_start_matches('\u{feff}');
        if without_bom.trim_start().starts_with('{') {
            return Self::from_maplibre(without_bom);
        }
        let file = File::parse(text)?;
        let base = match file.base {
            Base::Dark => Self::dark(),
            Base::Light => Self::light(),
            Base::None => Self::dark().map_rules(|_| Rules::blank()),
        };
        Ok(base.map_rules(|rules| file.applied_to(rules)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tiles::{Batch, GeometryType};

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
        for theme in [Theme::dark(), Theme::light()] {
            for rules in [&theme.true_color, &theme.pixels] {
                for zoom in 0..=22 {
                    let style =
                        |class| rules.style(Batch::plain(class, GeometryType::Line), zoom.into());
                    let widths = roads.map(|class| style(class).map_or(0.0, |style| style.width));
                    assert!(widths.is_sorted(), "zoom {zoom}");
                }
            }
        }
    }

    #[test]
    fn an_error_in_a_style_names_its_cause_and_a_line_only_if_it_has_one() {
        let message = |text: &str| text.parse::<Theme>().unwrap_err().to_string();
        assert_eq!(
            message("{\n\"layers\" []}"),
            "the JSON cannot be read: expected `:` at line 2 column 10"
        );
        assert_eq!(message("{\"layers\": ["), "line 1: the JSON cannot be read: it ends too early");
        assert_eq!(message("{}"), "the JSON is not a MapLibre style: it has no list of layers");
    }

    #[test]
    fn an_error_in_a_theme_names_its_line() {
        for text in
            ["[shapes]\nwater = { color = 'blue' }", "[shapes]\nlava = { color = '#ff0000' }"]
        {
            assert!(text.parse::<Theme>().unwrap_err().to_string().starts_with("line 2"), "{text}");
        }
    }
}
