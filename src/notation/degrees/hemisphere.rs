//! The latitude and longitude axes, and the letters and words for the four hemispheres.

/// Which of a position's two coordinates an angle is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Axis {
    Latitude,
    Longitude,
}

impl Axis {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Latitude => "latitude",
            Self::Longitude => "longitude",
        }
    }

    pub(in crate::notation) fn other(self) -> Self {
        match self {
            Self::Latitude => Self::Longitude,
            Self::Longitude => Self::Latitude,
        }
    }
}

/// The hemisphere that is written beside an angle, such as the N of `48.858N`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Hemisphere {
    North,
    South,
    East,
    West,
    /// West in Spanish, French and Italian, but east in German and Dutch.
    LetterO,
}

impl Hemisphere {
    /// Parses a hemisphere's letter or name, in any of several languages.
    pub fn parse(word: &str) -> Option<Self> {
        Some(match word.to_lowercase().as_str() {
            "n" | "north" | "nord" | "norte" | "noord" | "北緯" | "北纬" => Self::North,
            "s" | "south" | "sud" | "süd" | "sur" | "sul" | "zuid" | "南緯" | "南纬" => {
                Self::South
            }
            "e" | "east" | "est" | "este" | "leste" | "ost" | "oost" | "ø" | "ö" => Self::East,
            "東経" | "東經" | "东经" => Self::East,
            "w" | "west" | "ouest" | "oeste" | "ovest" | "西経" | "西經" | "西经" => {
                Self::West
            }
            "с" | "север" | "북위" => Self::North,
            "ю" | "юг" | "남위" => Self::South,
            "в" | "восток" | "동경" => Self::East,
            "з" | "запад" | "서경" => Self::West,
            "o" => Self::LetterO,
            _ => return None,
        })
    }

    pub fn axis(self) -> Axis {
        match self {
            Self::North | Self::South => Axis::Latitude,
            Self::East | Self::West | Self::LetterO => Axis::Longitude,
        }
    }

    /// Whether angles in this hemisphere are negative. The letter O counts as west.
    pub fn is_negative(self) -> bool {
        !matches!(self, Self::North | Self::East)
    }
}
