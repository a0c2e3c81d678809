//! The parts of a style that do not depend on any feature: its backgrounds, its rasters, and the
//! layers that are faded or blended as a whole.

use maplibre_expr::EvaluationContext;
use tiny_skia::BlendMode;

use super::layer::Values;
use super::marks::{Mark, Shape, Shift};
use super::properties::Kind;
use super::shapes::DrawOp;
use super::sheet::StyleSheet;

/// Those parts at one zoom, bottom first.
pub(in crate::paint) struct Stages {
    pub backgrounds: Vec<DrawOp>,
    pub stages: Vec<Stage>,
}

/// A layer that is painted on its own.
pub(in crate::paint) struct Stage {
    /// The index of the style layer.
    pub layer: usize,
    /// The name of the source, if the layer is a raster or a hillshade.
    pub raster: Option<String>,
    pub adjustment: Option<Adjustment>,
    pub opacity: f32,
    pub blend: BlendMode,
}

/// A change to the colours of a raster.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::paint) struct Adjustment {
    /// How much of each channel, of the next and of the one after that goes into the result.
    spin: [f32; 3],
    /// Each of these two is a factor, and 1 changes nothing.
    saturation: f32,
    contrast: f32,
    /// What black and white become.
    brightness: [f32; 2],
}

impl Stages {
    pub(super) fn at(sheet: &StyleSheet, zoom: f64) -> Self {
        let background = |(layer, color)| {
            DrawOp::of_layer(
                layer,
                Mark { color, shape: Shape::Background, shift: Shift::default() },
            )
        };
        let context = EvaluationContext::new().with_zoom(zoom);
        let mut stages = Vec::new();
        for (index, layer) in
            sheet.layers.iter().enumerate().filter(|(_, layer)| layer.shows_at(zoom))
        {
            let values = layer.at(&context);
            let is_raster = matches!(layer.kind, Kind::Raster | Kind::Hillshade);
            let stage = Stage {
                layer: index,
                raster: is_raster.then(|| layer.source.clone()),
                adjustment: if layer.kind == Kind::Raster {
                    Adjustment::read(values)
                } else {
                    None
                },
                opacity: values.opacity(if is_raster { "opacity" } else { "layer-opacity" }),
                blend: blend_mode(&values.word("layer-blend")),
            };
            if is_raster || !stage.is_plain() {
                stages.push(stage);
            }
        }
        Self { backgrounds: sheet.backgrounds(zoom).map(background).collect(), stages }
    }
}

impl Stage {
    /// Whether the layer can be painted straight onto the map.
    pub fn is_plain(&self) -> bool {
        self.adjustment.is_none() && self.opacity == 1.0 && self.blend == BlendMode::SourceOver
    }
}

fn blend_mode(name: &str) -> BlendMode {
    match name {
        "color" => BlendMode::Color,
        "color-burn" => BlendMode::ColorBurn,
        "color-dodge" => BlendMode::ColorDodge,
        "darken" => BlendMode::Darken,
        "difference" => BlendMode::Difference,
        "exclusion" => BlendMode::Exclusion,
        "hard-light" => BlendMode::HardLight,
        "hue" => BlendMode::Hue,
        "lighten" => BlendMode::Lighten,
        "luminosity" => BlendMode::Luminosity,
        "multiply" => BlendMode::Multiply,
        "overlay" => BlendMode::Overlay,
        "plus-lighter" => BlendMode::Plus,
        "saturation" => BlendMode::Saturation,
        "screen" => BlendMode::Screen,
        "soft-light" => BlendMode::SoftLight,
        _ => BlendMode::SourceOver,
    }
}

impl Adjustment {
    /// Returns `None` if the colours stay as they are.
    fn read(values: Values) -> Option<Self> {
        // Keeps the greatest saturation and contrast finite.
        const LIMIT: f32 = 0.999;
        let factor = |name| match values.number(name).clamp(-1.0, LIMIT) {
            amount if amount > 0.0 => 1.0 / (1.0 - amount),
            amount => 1.0 + amount,
        };
        // The hue is turned about the axis of greys.
        let (sine, cosine) = values.number("hue-rotate").to_radians().sin_cos();
        let across = 3_f32.sqrt() * sine;
        let adjustment = Self {
            spin: [1.0 + 2.0 * cosine, 1.0 - cosine - across, 1.0 - cosine + across]
                .map(|x| x / 3.0),
            saturation: factor("saturation"),
            contrast: factor("contrast"),
            brightness: [values.number("brightness-min"), values.number("brightness-max")],
        };
        let unchanged =
            Self { spin: [1.0, 0.0, 0.0], saturation: 1.0, contrast: 1.0, brightness: [0.0, 1.0] };
        (adjustment != unchanged).then_some(adjustment)
    }

    /// Changes a premultiplied pixel.
    pub fn apply(&self, pixel: &mut [u8; 4]) {
        let alpha = f32::from(pixel[3]);
        if alpha == 0.0 {
            return;
        }
        let rgb = [0, 1, 2].map(|channel| f32::from(pixel[channel]) / alpha);
        let grey = rgb.iter().sum::<f32>() / 3.0;
        let [black, white] = self.brightness;
        for channel in 0..3 {
            let spun: f32 = (0..3).map(|step| self.spin[step] * rgb[(channel + step) % 3]).sum();
            let saturated = grey + (spun - grey) * self.saturation;
            let contrasted = 0.5 + (saturated - 0.5) * self.contrast;
            let bright = black + (white - black) * contrasted;
            pixel[channel] = (bright.clamp(0.0, 1.0) * alpha).round() as u8;
        }
    }
}
