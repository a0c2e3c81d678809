//! The parts of a style that are the same for all features of a layer.

use std::fmt;
use std::str::FromStr;

use super::error::InvalidValue;
use crate::text::parse_color;

/// The colours that have names. They stand out on both light and dark maps, apart from the last
/// three. A new layer gets one of the first [`Color::DEFAULT_COUNT`].
const NAMED_COLORS: [(&str, [u8; 3]); 14] = [
    ("pink", [240, 50, 130]),
    ("blue", [0, 160, 255]),
    ("amber", [230, 170, 0]),
    ("purple", [160, 80, 255]),
    ("teal", [0, 190, 130]),
    ("lime", [150, 200, 0]),
    ("red", [225, 30, 30]),
    ("orange", [255, 125, 0]),
    ("yellow", [250, 225, 40]),
    ("green", [30, 160, 50]),
    ("brown", [150, 90, 40]),
    ("gray", [128, 128, 128]),
    ("black", [0, 0, 0]),
    ("white", [255, 255, 255]),
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Color(pub [u8; 3]);

/// The size of a marker, or the width of a line.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Size {
    Small,
    #[default]
    Medium,
    Large,
}

/// How areas are outlined, if not in the usual way.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Outline {
    /// The areas are not filled.
    Only,
    None,
    Color(Color),
}

/// From 0, which is invisible, to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Opacity(pub f32);

impl Outline {
    /// How opaque the inside of an area is if it has neither a class nor a chosen outline.
    pub const USUAL_FILL_ALPHA: u8 = 80;
}

impl Color {
    pub const DEFAULT_COUNT: usize = 6;

    pub fn named() -> impl Iterator<Item = Self> {
        NAMED_COLORS.into_iter().map(|(_, rgb)| Self(rgb))
    }
}

impl FromStr for Color {
    type Err = InvalidValue;

    fn from_str(text: &str) -> Result<Self, InvalidValue> {
        let name = text.trim().to_lowercase().replace("grey", "gray");
        let named = NAMED_COLORS.into_iter().find(|(known, _)| *known == name);
        let unknown =
            || InvalidValue::Color { names: NAMED_COLORS.map(|(name, _)| name).join(", ") };
        named.map(|(_, rgb)| rgb).or_else(|| parse_color(text)).map(Self).ok_or_else(unknown)
    }
}

impl fmt::Display for Color {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let [red, green, blue] = self.0;
        match NAMED_COLORS.into_iter().find(|(_, rgb)| *rgb == self.0) {
            Some((name, _)) => f.write_str(name),
            None => write!(f, "#{red:02x}{green:02x}{blue:02x}"),
        }
    }
}

impl Size {
    pub const ALL: [Self; 3] = [Self::Small, Self::Medium, Self::Large];

    pub fn name(self) -> &'static str {
        ["small", "medium", "large"][self as usize]
    }

    /// The width of a layer's lines, in view pixels.
    pub const fn line_width(self) -> f32 {
        [1.0, 2.0, 5.0][self as usize]
    }

    /// The width of the lines in one class of a field. The classes lie further apart, so that they
    /// can be told from each other.
    pub fn class_line_width(self) -> f32 {
        [1.0, 3.0, 7.0][self as usize]
    }
}

impl FromStr for Size {
    type Err = InvalidValue;

    fn from_str(text: &str) -> Result<Self, InvalidValue> {
        let is_named = |size: &Self| size.name().eq_ignore_ascii_case(text.trim());
        Self::ALL.into_iter().find(is_named).ok_or(InvalidValue::Size)
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Outline {
    type Err = InvalidValue;

    fn from_str(text: &str) -> Result<Self, InvalidValue> {
        match text.trim().to_lowercase().as_str() {
            "only" | "true" => Ok(Self::Only),
            "none" => Ok(Self::None),
            color => color.parse().map(Self::Color).map_err(|_| InvalidValue::Outline),
        }
    }
}

impl fmt::Display for Outline {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Only => f.write_str("only"),
            Self::None => f.write_str("none"),
            Self::Color(color) => color.fmt(f),
        }
    }
}

impl FromStr for Opacity {
    type Err = InvalidValue;

    fn from_str(text: &str) -> Result<Self, InvalidValue> {
        let fraction = match text.trim().strip_suffix('%') {
            Some(percent) => percent.trim().parse().map(|percent: f32| percent / 100.0),
            None => text.trim().parse(),
        };
        let fraction = fraction.ok().filter(|fraction| (0.0..=1.0).contains(fraction));
        fraction.map(Self).ok_or(InvalidValue::Opacity)
    }
}

impl fmt::Display for Opacity {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(f)
    }
}
