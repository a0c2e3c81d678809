//! A [`Piece`] holds a raster's own pixels for one square of its quadtree. Nothing is resampled, and
//! the numbers are kept, so that a new range or ramp needs no reading.

use std::f64::consts::SQRT_2;
use std::sync::{Arc, Mutex, PoisonError};

use euclid::{Box2D, Size2D, Vector2D};

use crate::raster::blocks::{BlockResult, Pixel, PixelPoint};
use crate::raster::image::{Image, ReadContext};
use crate::raster::lattice::Lattice;
use crate::raster::samples::Samples;

/// Premultiplied RGBA, row by row.
pub(crate) type Colors = Arc<[[u8; 4]]>;

#[derive(Debug)]
pub(crate) struct Piece {
    /// The top left corner, in full-resolution pixels.
    pub origin: PixelPoint,
    /// How many full-resolution pixels one of the piece's pixels spans.
    pub pitch: Vector2D<f64, Pixel>,
    pub size: Size2D<usize, Pixel>,
    /// Whether the piece hides what lies under it.
    pub is_opaque: bool,
    /// Describes `bytes`, which hold only the shown bands.
    pub(super) samples: Samples,
    bytes: Vec<u8>,
    /// The opacity of each pixel, from the mask and the alpha band.
    alpha: Vec<u8>,
    /// The colours in the style that was painted last, with the serial number of that view.
    colors: Mutex<Option<(u64, Colors)>>,
}

impl Piece {
    /// Reads `bands` in an area of the full-resolution image, at about every `step`-th pixel, and
    /// `border` more pixels around it. Returns `None` if the area lies outside the image.
    pub(super) fn read(
        image: &Image,
        area: Box2D<f64, Pixel>,
        step: f64,
        bands: &[usize],
        border: f64,
        context: &ReadContext,
    ) -> BlockResult<Option<Self>> {
        let whole = Box2D::from_size(image.size().to_f64());
        let Some(area) = area.intersection(&whole) else { return Ok(None) };
        // The piece has the pixels of the nearest overview, or every n-th of them.
        let scale = image.scale_of(image.level_for(step * SQRT_2));
        let pitch =
            scale.map(|scale| scale * (step * SQRT_2 / scale).log2().floor().exp2().max(1.0));
        let in_pitches = |area: Box2D<f64, Pixel>| area.scale(1.0 / pitch.x, 1.0 / pitch.y);
        // A rounding error must not add a row that lies in the next block.
        let covering = |area| in_pitches(area).inflate(-1e-6, -1e-6).round_out();
        let window =
            covering(area).inflate(border, border).intersection_unchecked(&covering(whole));
        let window = window.to_usize();
        let block = image.sample(&Lattice::of(window, pitch, image.size()), context)?;

        let all = &image.samples;
        let sample_bytes = all.number_type.bytes();
        let mut bytes = vec![0; window.area() * bands.len() * sample_bytes];
        let mut alpha = vec![0; window.area()];
        for (index, own) in bytes.chunks_exact_mut(bands.len() * sample_bytes).enumerate() {
            let Some(pixel) = block.nth_pixel(index, all.pixel_bytes()) else { continue };
            alpha[index] = all.alpha(pixel);
            for (sample, band) in own.chunks_exact_mut(sample_bytes).zip(bands) {
                sample.copy_from_slice(&pixel[band * sample_bytes..][..sample_bytes]);
            }
        }
        Ok(Some(Self {
            origin: window.min.to_f64().to_vector().component_mul(pitch).to_point(),
            pitch,
            size: window.size(),
            is_opaque: false,
            samples: all.select(bands),
            bytes,
            alpha,
            colors: Mutex::default(),
        }))
    }

    /// The bytes and the opacity of each pixel, row by row.
    pub(super) fn pixels(&self) -> impl Iterator<Item = (&[u8], u8)> {
        self.bytes.chunks_exact(self.samples.pixel_bytes()).zip(self.alpha.iter().copied())
    }

    /// The index of the pixel that contains a full-resolution point, or of the nearest one.
    pub fn index_at(&self, point: PixelPoint) -> usize {
        let own = (point - self.origin).component_div(self.pitch);
        let column = (own.x as usize).min(self.size.width - 1);
        let row = (own.y as usize).min(self.size.height - 1);
        row * self.size.width + column
    }

    /// The stored number of one of the shown bands, or `None` if the pixel has no data.
    pub fn stored_at(&self, index: usize, channel: usize) -> Option<f64> {
        let length = self.samples.pixel_bytes();
        if self.alpha[index] == 0 {
            return None;
        }
        self.samples.value(&self.bytes[index * length..][..length], channel)
    }

    /// The colours for the view with this serial number. `paint` makes them if they are not kept.
    pub(super) fn colors_for(&self, serial: u64, paint: impl FnOnce() -> Colors) -> Colors {
        let mut kept = self.colors.lock().unwrap_or_else(PoisonError::into_inner);
        match &*kept {
            Some((own, colors)) if *own == serial => colors.clone(),
            _ => kept.insert((serial, paint())).1.clone(),
        }
    }

    pub fn memory_bytes(&self) -> usize {
        self.bytes.len() + self.alpha.len() * (1 + size_of::<[u8; 4]>())
    }
}
