//! What the numbers of a pixel are, and what they stand for.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::tiles) enum NumberType {
    U8,
    I8,
    U16,
    I16,
    U32,
    I32,
    U64,
    I64,
    F32,
    F64,
}

/// What the file says that its bands show.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::tiles) enum Meaning {
    Measures,
    /// The first three are red, green and blue.
    Colour,
    /// The first is a brightness, from black at one value to white at the other.
    Grey {
        black: f64,
        white: f64,
    },
    Palette(Vec<[u8; 3]>),
}

#[derive(Clone, Debug)]
pub(in crate::tiles) struct Samples {
    pub number_type: NumberType,
    pub bands: usize,
    pub meaning: Meaning,
    /// Whether the last band is the opacity.
    pub has_alpha: bool,
    pub no_data: Option<f64>,
}

/// Runs `$work` on the sample as its own type.
macro_rules! with_number {
    ($samples:expr, $pixel:expr, $band:expr, |$number:ident| $work:expr) => {
        with_number!(@ $samples, $pixel, $band, $number, $work, U8 u8 I8 i8 U16 u16 I16 i16 U32 u32 I32 i32 U64 u64 I64 i64 F32 f32 F64 f64)
    };
    (@ $samples:expr, $pixel:expr, $band:expr, $number:ident, $work:expr, $($variant:ident $type:ident)*) => {
        match $samples.number_type {
            $(NumberType::$variant => {
                let $number = $type::from_ne_bytes($pixel.as_chunks().0[$band]);
                $work
            })*
        }
    };
}

impl NumberType {
    pub fn bytes(self) -> usize {
        match self {
            Self::U8 | Self::I8 => 1,
            Self::U16 | Self::I16 => 2,
            Self::U32 | Self::I32 | Self::F32 => 4,
            Self::U64 | Self::I64 | Self::F64 => 8,
        }
    }

    /// As in "uint16".
    pub fn name(self) -> String {
        let kind = match self {
            Self::U8 | Self::U16 | Self::U32 | Self::U64 => "uint",
            Self::F32 | Self::F64 => "float",
            _ => "int",
        };
        format!("{kind}{}", self.bytes() * 8)
    }
}

impl Samples {
    pub fn rgba() -> Self {
        Self {
            number_type: NumberType::U8,
            bands: 4,
            meaning: Meaning::Colour,
            has_alpha: true,
            no_data: None,
        }
    }

    pub fn pixel_bytes(&self) -> usize {
        self.bands * self.number_type.bytes()
    }

    /// As it is stored, even if it stands for no data.
    pub fn stored(&self, pixel: &[u8], band: usize) -> f64 {
        with_number!(self, pixel, band, |number| number as f64)
    }

    /// `None` for no data.
    pub fn value(&self, pixel: &[u8], band: usize) -> Option<f64> {
        Some(self.stored(pixel, band))
            .filter(|&value| value.is_finite() && Some(value) != self.no_data)
    }

    /// The same with all its digits, which a float would not hold for every type.
    pub fn text(&self, pixel: &[u8], band: usize) -> Option<String> {
        let text = |value: f64| match value.abs() {
            0.0 | 1e-6..1e20 => with_number!(self, pixel, band, |number| number.to_string()),
            _ => with_number!(self, pixel, band, |number| format!("{number:e}")),
        };
        self.value(pixel, band).map(text)
    }

    pub fn alpha(&self, pixel: &[u8]) -> u8 {
        let scale = if self.number_type == NumberType::U16 { 257.0 } else { 1.0 };
        match self.has_alpha.then(|| self.stored(pixel, self.bands - 1)) {
            // GDAL makes the alpha of any type run to 255, unless it is told otherwise.
            Some(alpha) if alpha > 255.0 => (alpha / scale) as u8,
            Some(alpha) => alpha as u8,
            None => u8::MAX,
        }
    }
}
