//! The unit of a system's coordinates.

const METRES_PER_US_FOOT: f64 = 1200.0 / 3937.0;
const DEGREES_PER_GRAD: f64 = 0.9;

/// The length in metres, the relative tolerance and the name. The match is approximate, because old
/// surveys each had their own foot, yard or chain, a few millionths apart.
const LENGTHS: [(f64, f64, &str); 14] = [
    (METRES_PER_US_FOOT, 1e-7, "US ft"),
    (1.0, 1e-4, "m"),
    (1000.0, 1e-4, "km"),
    (0.3048, 1e-4, "ft"),
    (0.9144, 1e-4, "yd"),
    (20.1168, 1e-4, "ch"),
    (0.201168, 1e-4, "link"),
    (1609.344, 1e-4, "mi"),
    (1852.0, 1e-4, "kmi"),
    (1.8288, 1e-4, "fath"),
    (0.0254, 1e-4, "in"),
    (0.1, 1e-4, "dm"),
    (0.01, 1e-4, "cm"),
    (0.001, 1e-4, "mm"),
];

/// The size in degrees, and the name.
const ANGLES: [(f64, &str); 5] = [
    (1.0, "°"),
    (DEGREES_PER_GRAD, "grad"),
    (180.0 / std::f64::consts::PI, "rad"),
    (1.0 / 60.0, "arcmin"),
    (1.0 / 3600.0, "arcsec"),
];

/// Files round the sizes of units, and pi, to as few as seven digits.
const ROUNDING: f64 = 5e-7;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Unit {
    Length { metres: f64 },
    Angle { degrees: f64 },
}

impl Unit {
    pub const METRE: Self = Self::Length { metres: 1.0 };
    pub const DEGREE: Self = Self::Angle { degrees: 1.0 };

    /// The angular unit of this size. A rounded size, such as 0.01745329, gives the exact unit.
    pub fn from_radians(radians: f64) -> Self {
        let degrees = radians.to_degrees();
        let known = ANGLES.iter().find(|(size, _)| (degrees / size - 1.0).abs() < ROUNDING);
        Self::Angle { degrees: known.map_or(degrees, |&(size, _)| size) }
    }

    /// The angular unit that [`Self::name`] calls so.
    pub fn angle_named(name: &str) -> Option<Self> {
        let &(degrees, _) = ANGLES.iter().find(|(_, known)| *known == name)?;
        Some(Self::Angle { degrees })
    }

    /// The size in metres or in degrees.
    pub fn size(self) -> f64 {
        match self {
            Self::Length { metres } => metres,
            Self::Angle { degrees } => degrees,
        }
    }

    pub fn is_angle(self) -> bool {
        matches!(self, Self::Angle { .. })
    }

    /// Whether the two are the same unit, apart from rounding.
    pub fn is_like(self, other: Self) -> bool {
        self.is_angle() == other.is_angle() && (self.size() / other.size() - 1.0).abs() < 1e-8
    }

    pub fn name(self) -> &'static str {
        let is_near = |size: f64, tolerance: f64| (self.size() / size - 1.0).abs() < tolerance;
        let found = if self.is_angle() {
            ANGLES.iter().find(|angle| is_near(angle.0, ROUNDING)).map(|angle| angle.1)
        } else {
            LENGTHS.iter().find(|length| is_near(length.0, length.1)).map(|length| length.2)
        };
        found.unwrap_or("units")
    }
}
