//! The layout of a raster's pixels: the type of each sample, the number of bands, and what the
//! bands mean. As in TIFF, a sample is the value of one band in one pixel.

use super::bands::{self, Band};

/// A no-data value beyond this stands for the end of the range of `f32`. Programs write that number
/// with as few as six digits.
const NEARLY_F32_MAX: f64 = 3.4028e38;

/// The data type of a sample.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum NumberType {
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

/// How the file says that its bands should be displayed.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Interpretation {
    /// The bands are data, such as heights, and have no colours of their own.
    Measurements,
    /// The first three bands are red, green and blue.
    Colour,
    /// The first band is a brightness, from black at one value to white at the other.
    Grey { black: f64, white: f64 },
    /// The first band is an index into these colours.
    Palette(Vec<[u8; 3]>),
}

/// Describes the samples of a pixel, and reads them from the pixel's bytes.
#[derive(Clone, Debug)]
pub(crate) struct Samples {
    pub number_type: NumberType,
    pub bands: usize,
    pub interpretation: Interpretation,
    /// Whether one of the bands is the opacity.
    pub has_alpha: bool,
    /// That band, which is usually the last.
    pub alpha_band: usize,
    /// The alpha of an opaque pixel, if the samples have fewer bits than their type.
    pub opaque: Option<f64>,
    /// The value that marks a sample as missing, unless its band has one of its own.
    pub no_data: Option<f64>,
    /// One for each band.
    pub meanings: Vec<Band>,
}

/// A sample with every digit that its type has.
#[derive(Clone, Copy)]
pub(crate) enum Sample {
    Signed(i64),
    Unsigned(u64),
    Float(f64),
}

impl Sample {
    pub fn as_f64(self) -> f64 {
        match self {
            Self::Signed(number) => number as f64,
            Self::Unsigned(number) => number as f64,
            Self::Float(number) => number,
        }
    }
}

/// Reads one sample as its native type (`u8`, `f32` and so on), binds it to `$number`, and
/// evaluates `$work`. The macro expands to one match arm for each [`NumberType`].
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

    /// A no-data value is written as text, with more or fewer digits than an `f32` has. It must be
    /// rounded to the nearest `f32`, or it would never equal a sample.
    pub(super) fn rounded(self, value: f64) -> f64 {
        match self {
            Self::F32 => f64::from((value as f32).clamp(f32::MIN, f32::MAX)),
            _ => value,
        }
    }

    /// The name shown to the user, such as "uint16".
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
    pub fn new(
        number_type: NumberType,
        bands: usize,
        interpretation: Interpretation,
        has_alpha: bool,
    ) -> Self {
        let meanings = vec![Band::default(); bands];
        Self {
            number_type,
            bands,
            interpretation,
            has_alpha,
            alpha_band: bands.saturating_sub(1),
            opaque: None,
            no_data: None,
            meanings,
        }
    }

    pub fn rgba() -> Self {
        Self::new(NumberType::U8, 4, Interpretation::Colour, true)
    }

    /// Sets the no-data value of every band.
    pub fn set_no_data(&mut self, value: Option<f64>) {
        self.no_data =
            value.filter(|value| !value.is_nan()).map(|value| self.number_type.rounded(value));
        for band in &mut self.meanings {
            band.no_data = None;
        }
    }

    /// Takes over what an `.aux.xml` file or a VRT says of the bands.
    pub fn read_gdal_xml(&mut self, xml: &str) {
        bands::read_pam(xml, &mut self.meanings);
        for band in &mut self.meanings {
            band.no_data = band.no_data.map(|value| self.number_type.rounded(value));
        }
    }

    pub fn no_data_of(&self, band: usize) -> Option<f64> {
        self.meanings[band].no_data.or(self.no_data).filter(|value| !value.is_nan())
    }

    /// Makes a band's no-data value an ordinary number.
    pub fn hide_no_data(&mut self, band: usize) {
        self.meanings[band].no_data = None;
    }

    /// The number that a band holds where nothing has been written.
    pub(super) fn fill_of(&self, band: usize) -> f64 {
        self.meanings[band].no_data.or(self.no_data).unwrap_or(0.0)
    }

    /// Whether the pixel is fully transparent, or has no data in any band.
    pub(super) fn is_empty(&self, pixel: &[u8]) -> bool {
        let mut bands = (0..self.bands).filter(|&band| !self.has_alpha || band != self.alpha_band);
        self.alpha(pixel) == 0 || bands.all(|band| self.value(pixel, band).is_none())
    }

    /// Stores a number in a pixel. For integers it is rounded, and clipped to their range.
    pub(super) fn write(&self, pixel: &mut [u8], band: usize, number: f64) {
        let length = self.number_type.bytes();
        let mut put = |bytes: &[u8]| pixel[band * length..][..length].copy_from_slice(bytes);
        let whole = number.round();
        match self.number_type {
            NumberType::U8 => put(&(whole as u8).to_ne_bytes()),
            NumberType::I8 => put(&(whole as i8).to_ne_bytes()),
            NumberType::U16 => put(&(whole as u16).to_ne_bytes()),
            NumberType::I16 => put(&(whole as i16).to_ne_bytes()),
            NumberType::U32 => put(&(whole as u32).to_ne_bytes()),
            NumberType::I32 => put(&(whole as i32).to_ne_bytes()),
            NumberType::U64 => put(&(whole as u64).to_ne_bytes()),
            NumberType::I64 => put(&(whole as i64).to_ne_bytes()),
            NumberType::F32 => put(&(number as f32).to_ne_bytes()),
            NumberType::F64 => put(&number.to_ne_bytes()),
        }
    }

    /// The samples of a pixel that holds only these bands, without their opacity.
    pub(super) fn select(&self, bands: &[usize]) -> Self {
        Self {
            no_data: self.no_data,
            meanings: bands.iter().map(|&band| self.meanings[band].clone()).collect(),
            ..Self::new(self.number_type, bands.len(), Interpretation::Measurements, false)
        }
    }

    fn is_no_data(&self, value: f64, band: usize) -> bool {
        let is_extreme =
            |number: f64| (NEARLY_F32_MAX..=f64::from(f32::MAX)).contains(&number.abs());
        self.no_data_of(band).is_some_and(|no_data| {
            value == no_data || is_extreme(no_data) && is_extreme(value) && value * no_data > 0.0
        })
    }

    /// The bands that the file calls red, green and blue, if it names all three.
    pub fn color_bands(&self) -> Option<[usize; 3]> {
        let band_of = |channel| self.meanings.iter().position(|band| band.channel == Some(channel));
        Some([band_of(0)?, band_of(1)?, band_of(2)?])
    }

    pub fn pixel_bytes(&self) -> usize {
        self.bands * self.number_type.bytes()
    }

    /// The raw sample, even if it is the no-data value.
    pub fn stored(&self, pixel: &[u8], band: usize) -> f64 {
        with_number!(self, pixel, band, |number| number as f64)
    }

    /// The sample, or `None` if it is the no-data value, NaN or infinite.
    pub fn value(&self, pixel: &[u8], band: usize) -> Option<f64> {
        Some(self.stored(pixel, band))
            .filter(|&value| value.is_finite() && !self.is_no_data(value, band))
    }

    /// Like [`Self::value`], but exact for 64-bit integers too.
    pub fn exact(&self, pixel: &[u8], band: usize) -> Option<Sample> {
        let value = self.value(pixel, band)?;
        Some(match self.number_type {
            NumberType::I64 => Sample::Signed(i64::from_ne_bytes(pixel.as_chunks().0[band])),
            NumberType::U64 => Sample::Unsigned(u64::from_ne_bytes(pixel.as_chunks().0[band])),
            NumberType::F32 | NumberType::F64 => Sample::Float(value),
            _ => Sample::Signed(value as i64),
        })
    }

    /// Like [`Self::value`], but as text formatted from the native type, because an `f64` cannot
    /// hold every 64-bit integer. Very large and very small values use an exponent.
    pub fn text(&self, pixel: &[u8], band: usize) -> Option<String> {
        let text = |value: f64| match value.abs() {
            0.0 | 1e-6..1e20 => with_number!(self, pixel, band, |number| number.to_string()),
            _ => with_number!(self, pixel, band, |number| format!("{number:e}")),
        };
        self.value(pixel, band).map(text)
    }

    /// The pixel's opacity, from 0 to 255.
    pub fn alpha(&self, pixel: &[u8]) -> u8 {
        /// The ratio of the largest 16-bit value to the largest 8-bit value.
        const U16_PER_U8: f64 = 257.0;
        if !self.has_alpha {
            return u8::MAX;
        }
        let alpha = self.stored(pixel, self.alpha_band);
        if let Some(opaque) = self.opaque {
            return (alpha / opaque * f64::from(u8::MAX)).round() as u8;
        }
        // By default GDAL writes alpha from 0 to 255 in any data type, so only larger values are
        // taken to use the full 16 bits.
        if self.number_type == NumberType::U16 && alpha > 255.0 {
            (alpha / U16_PER_U8) as u8
        } else {
            alpha as u8
        }
    }
}
