//! [`RasterView`]: a raster together with the style that it is shown in.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::colouring::{Fit, Method, Plan};
use super::hillshade;
use super::piece::{Colors, Piece};
use super::quadtree::{PieceId, Quadtree};
use super::regular::for_painting;
use crate::raster::blocks::BlockResult;
use crate::raster::error::RasterError;
use crate::raster::georaster::GeoRaster;
use crate::raster::image::ReadContext;
use crate::raster::samples::{Interpretation, NumberType};
use crate::style::{Bands, ColorScale, Ramp, RasterStyle, Steps};

/// Hillshading needs a pixel's neighbours, and the terrain blends each pixel with its neighbours too.
const HILLSHADE_BORDER: f64 = 2.0;

pub(crate) struct RasterView {
    pub raster: Arc<GeoRaster>,
    /// The raster that the pieces are cut from. It is `raster` itself, unless that has an irregular grid.
    pub painted: Arc<GeoRaster>,
    pub style: RasterStyle,
    /// A terrain layer has no colours of its own, and only shades the layers under it.
    pub is_terrain: bool,
    plan: Plan,
    /// If this takes a sample of the raster, that is read with the first piece, so that a command
    /// which draws nothing reads nothing.
    fit: OnceLock<Fit>,
    sampling: Mutex<()>,
    serial: u64,
}

impl RasterView {
    /// Applies a style to a raster. This reads no pixel.
    pub fn new(raster: Arc<GeoRaster>, style: RasterStyle) -> Result<Self, RasterError> {
        static NEXT_SERIAL: AtomicU64 = AtomicU64::new(0);
        let samples = &raster.image.samples;
        let bands = if raster.is_vector { Some(Bands::Vector) } else { style.bands };
        let plan = Plan::new(samples, RasterStyle { bands, ..style })?;
        Ok(Self {
            fit: plan.known_fit(samples, style).map(OnceLock::from).unwrap_or_default(),
            painted: for_painting(&raster),
            raster,
            style,
            is_terrain: false,
            plan,
            sampling: Mutex::default(),
            serial: NEXT_SERIAL.fetch_add(1, Ordering::Relaxed),
        })
    }

    /// The same raster in another style. If only the colours differ, the sample is not read again.
    pub fn restyled(&self, style: RasterStyle) -> Result<Self, RasterError> {
        let view = Self::new(self.raster.clone(), style)?;
        let inputs_of_fit = |view: &Self| {
            let RasterStyle { range, stretch, classing, .. } = view.style;
            (view.plan.bands, view.plan.file_range, view.has_classes(), range, stretch, classing)
        };
        if inputs_of_fit(&view) == inputs_of_fit(self) {
            return Ok(Self { fit: self.fit.clone(), ..view });
        }
        Ok(view)
    }

    /// Another plane in the same style. It gets the same colours for the same values if `keeps_range` is set.
    pub fn of_plane(&self, raster: Arc<GeoRaster>, keeps_range: bool) -> Result<Self, RasterError> {
        let view = Self::new(raster, self.style)?;
        let has_fit = keeps_range && self.fit.get().is_some();
        Ok(if has_fit { Self { fit: self.fit.clone(), ..view } } else { view })
    }

    /// The same raster in a style whose range is known to be one of values, so that nothing need be
    /// read. It has no steps.
    pub fn restyled_at_once(&self, style: RasterStyle) -> Result<Self, RasterError> {
        let style = RasterStyle { classing: Default::default(), ..style };
        let view = Self::new(self.raster.clone(), style)?;
        let ranges =
            style.range.map_or(Vec::new(), |ranges| ranges.0[..view.shown_bands().len()].into());
        Ok(Self { fit: Fit { ranges, steps: None }.into(), ..view })
    }

    /// The same raster as a terrain layer. Its single band is taken to be heights.
    pub fn as_terrain(&self) -> Result<Self, RasterError> {
        let samples = &self.raster.image.samples;
        match samples.bands - usize::from(samples.has_alpha) {
            1 => {
                let style = RasterStyle { has_hillshade: true, ..RasterStyle::default() };
                Ok(Self { is_terrain: true, ..self.restyled_at_once(style)? })
            }
            bands => Err(RasterError::NotHeights { bands }),
        }
    }

    /// The bands that are displayed, numbered from 0.
    pub fn shown_bands(&self) -> &[usize] {
        self.plan.bands.list()
    }

    /// The distance between neighbouring values of the first shown band, or 0 for floating-point numbers.
    pub fn value_spacing(&self) -> f64 {
        let is_float =
            matches!(self.raster.image.samples.number_type, NumberType::F32 | NumberType::F64);
        let scale = self.raster.bands()[self.shown_bands()[0]].scale;
        if is_float { 0.0 } else { scale.unwrap_or(1.0).abs() }
    }

    pub fn quadtree(&self) -> Quadtree {
        Quadtree::of(&self.painted.image)
    }

    /// Whether each value has a colour of its own, which must not be blended with another.
    pub fn has_classes(&self) -> bool {
        matches!(self.plan.method, Method::Classes(_))
    }

    pub fn class_color(&self, stored: i64) -> Option<[u8; 4]> {
        self.plan.class_color(stored)
    }

    /// The ramp, if a single band is shown on one.
    pub fn ramp(&self) -> Option<Ramp> {
        if let Method::Ramp(ramp, _) = self.plan.method { Some(ramp) } else { None }
    }

    /// Whether the colours stand for no values, as in a black-and-white photograph.
    pub fn is_photograph(&self) -> bool {
        matches!(self.raster.image.samples.interpretation, Interpretation::Grey { .. })
            && self.style == RasterStyle::default()
    }

    /// The scale of each shown band. There is none for classes, and none before the first piece.
    pub fn scales(&self) -> Vec<ColorScale> {
        let ranges = self.fit.get().into_iter().flat_map(|fit| &fit.ranges);
        ranges.map(|&range| ColorScale { range, stretch: self.style.stretch }).collect()
    }

    /// The ranges of values that each have one colour, with those colours. There are none before the
    /// first piece.
    pub fn steps(&self) -> Option<(&Steps, Vec<[u8; 3]>)> {
        let steps = self.fit.get()?.steps.as_ref()?;
        Some((steps, steps.colors(self.ramp()?)))
    }

    /// Finds the ranges, unless they are known. This may wait for the disk or the network.
    pub fn prepare(&self, context: &ReadContext) -> BlockResult<()> {
        let _guard = self.sampling.lock().unwrap_or_else(PoisonError::into_inner);
        if self.fit.get().is_none() {
            _ = self.fit.set(self.plan.read_fit(&self.raster, self.style, context)?);
        }
        Ok(())
    }

    /// Whether this view can paint the pieces that `other` has read.
    pub fn can_paint_pieces_of(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.raster, &other.raster)
            // The workers go on reading through `other`, which must not need a sample first.
            && other.fit.get().is_some()
            && self.fit.get().is_some()
            && self.plan.bands == other.plan.bands
            && self.style.has_hillshade == other.style.has_hillshade
            // These decide whether a piece is opaque.
            && self.has_classes() == other.has_classes()
            && self.ignores_partial_alpha() == other.ignores_partial_alpha()
    }

    /// A fourth band of infrared is often marked as alpha. If the user chooses the bands, it only
    /// hides the pixels where it is 0.
    fn ignores_partial_alpha(&self) -> bool {
        self.style.bands.is_some() && self.raster.image.samples.has_alpha
    }

    /// Reads and colours one square of the quadtree. Returns `None` if it lies outside the raster.
    pub fn read_piece(&self, id: PieceId, context: &ReadContext) -> BlockResult<Option<Piece>> {
        self.prepare(context)?;
        let tree = self.quadtree();
        let border = if self.style.has_hillshade { HILLSHADE_BORDER } else { 0.0 };
        let image = &self.painted.image;
        let step = tree.step(id.level);
        let mut piece =
            Piece::read(image, tree.area_of(id), step, self.shown_bands(), border, context)?;
        if let Some(piece) = &mut piece {
            piece.is_opaque = self.colors_of(piece).iter().all(|color| color[3] == u8::MAX);
        }
        Ok(piece)
    }

    pub fn colors_of(&self, piece: &Piece) -> Colors {
        piece.colors_for(self.serial, || self.paint(piece))
    }

    fn paint(&self, piece: &Piece) -> Colors {
        let lights = if self.style.has_hillshade {
            hillshade::lights_of(piece, &self.painted.footprint)
        } else {
            Vec::new()
        };
        if self.is_terrain {
            return lights
                .into_iter()
                .map(|light| premultiplied(hillshade::overlay(light), u8::MAX))
                .collect();
        }
        let scales = self.scales();
        let steps = self.steps();
        let steps = steps.as_ref().map(|(steps, colors)| (*steps, &colors[..]));
        let ignores_partial_alpha = self.ignores_partial_alpha();
        let color = |(index, (pixel, alpha)): (usize, (&[u8], u8))| {
            let Some(color) = self.plan.color_of(&scales, steps, &piece.samples, pixel) else {
                return [0; 4];
            };
            let color = lights.get(index).map_or(color, |&light| hillshade::shaded(color, light));
            premultiplied(color, if ignores_partial_alpha && alpha > 0 { u8::MAX } else { alpha })
        };
        piece.pixels().enumerate().map(color).collect()
    }
}

/// Multiplies a colour by its own alpha and by `opacity`, rounding to the nearest value.
fn premultiplied([red, green, blue, alpha]: [u8; 4], opacity: u8) -> [u8; 4] {
    let scaled = |level: u8, factor: u8| ((u16::from(level) * u16::from(factor) + 127) / 255) as u8;
    let alpha = scaled(alpha, opacity);
    [scaled(red, alpha), scaled(green, alpha), scaled(blue, alpha), alpha]
}
