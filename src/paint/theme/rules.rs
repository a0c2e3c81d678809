//! A theme's rules for one kind of output: the style of each class of feature at each zoom.

use std::sync::Arc;

use super::label_style::LabelStyle;
use super::maplibre::MapLibreStyle;
use crate::cells::Stroke;
use crate::tiles::{Batch, Class, GeometryType, LabelClass};

/// Line widths, in view pixels.
const DEFAULT_WIDTH: f32 = 2.0;
const MAX_WIDTH: f32 = 32.0;
/// In glyphs, a border is a light line of characters, and from the first of these widths a heavy
/// one. Above the second it is painted like any other line.
const HEAVY_STROKE_FROM: f32 = 2.5;
const MAX_STROKE_WIDTH: f32 = 4.0;
/// Tile layers that no theme knows are drawn in a hue of their own, with translucent areas, and
/// with dots that are wider than lines.
const UNKNOWN_AREA_ALPHA: u8 = 70;
const UNKNOWN_DOT_SCALE: f32 = 2.5;

/// A value of `N` components that is given at some zooms, and interpolated linearly between them.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Stops<const N: usize>(Vec<(f64, [f64; N])>);

impl<const N: usize> Stops<N> {
    pub fn new(stops: impl Iterator<Item = (f64, [f64; N])>) -> Self {
        let mut stops: Vec<_> = stops.collect();
        stops.sort_by(|a, b| a.0.total_cmp(&b.0));
        Self(stops)
    }

    /// Before the first stop and after the last, the value is constant. Returns `None` if there are
    /// no stops.
    fn at(&self, zoom: f64) -> Option<[f64; N]> {
        let (before, after) = self.0.split_at(self.0.partition_point(|(stop, _)| *stop <= zoom));
        match (before.last(), after.first()) {
            (Some((from, low)), Some((to, high))) => {
                let share = (zoom - from) / (to - from);
                Some(std::array::from_fn(|part| low[part] + (high[part] - low[part]) * share))
            }
            (last, first) => last.or(first).map(|(_, value)| *value),
        }
    }
}

/// How one class of shapes or labels is drawn.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Rule {
    /// The zoom from which the class is drawn, and the zoom at which it stops. It is `None` for a
    /// class that the theme leaves out.
    pub zooms: Option<[f64; 2]>,
    pub colors: Stops<3>,
    pub widths: Stops<1>,
    /// The theme file's `shortest`. See `Style::min_size`.
    pub min_sizes: Stops<1>,
    pub bold: bool,
    pub italic: bool,
    pub capitals: bool,
}

impl Rule {
    /// This rule, if its class is drawn at the zoom.
    fn at(&self, zoom: f64) -> Option<&Self> {
        let shows = |[from, until]: [f64; 2]| (from..until).contains(&zoom.max(0.0));
        self.zooms.is_some_and(shows).then_some(self)
    }

    fn color_at(&self, zoom: f64) -> [u8; 3] {
        self.colors.at(zoom).unwrap_or_default().map(|channel| channel.round() as u8)
    }

    fn width_at(&self, zoom: f64) -> f32 {
        let width = self.widths.at(zoom).map_or(DEFAULT_WIDTH, |[width]| width as f32);
        if width.is_nan() { 0.0 } else { width.clamp(0.0, MAX_WIDTH) }
    }
}

/// A rule for shapes, evaluated at one zoom.
pub(in crate::paint) struct Style {
    pub color: [u8; 4],
    /// In view pixels.
    pub width: f32,
    /// Features below this size, in view pixels, are left out. An area's size is the longer side of
    /// its bounding box. A minor street's is its length together with the streets that continue it
    /// (`Part::stroke`). Other lines and points are drawn whatever their size.
    pub min_size: f64,
    /// How the line is drawn in characters, if it is a thin border.
    pub stroke: Option<Stroke>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Rules {
    /// The colours that black and white in the relief are mapped to.
    pub(in crate::paint) relief: [[u8; 3]; 2],
    /// From 0 for a grey relief to 1 for the relief's own colours.
    pub(in crate::paint) relief_saturation: f64,
    /// Flat colours that replace the relief: for green land, for open land, for deserts and
    /// mountains, and for ice.
    pub(in crate::paint) relief_tints: Option<[[u8; 3]; 4]>,
    /// Indexed by `Class`.
    pub(super) shapes: Vec<Rule>,
    /// Indexed by `LabelClass`.
    pub(super) labels: Vec<Rule>,
    /// A style that draws the tiles whose layers it names. The other rules still apply to all other
    /// tiles, and to the built-in world.
    pub maplibre: Option<Arc<MapLibreStyle>>,
}

impl Rules {
    /// Rules that draw nothing but the relief.
    pub(super) fn blank() -> Self {
        Self {
            relief: [[0; 3], [255; 3]],
            relief_saturation: 1.0,
            relief_tints: None,
            shapes: vec![Rule::default(); Class::KEYS.len()],
            labels: vec![Rule::default(); LabelClass::KEYS.len()],
            maplibre: None,
        }
    }

    /// The same rules with the relief reduced to flat tints, at every zoom.
    pub(super) fn flattened(&self) -> Self {
        /// The relief's own colours for the four kinds of land.
        const TYPICAL: [[u8; 3]; 4] =
            [[146, 174, 164], [180, 178, 162], [210, 192, 174], [232, 235, 246]];
        let [dark, light] = self.relief.map(|tone| tone.map(f64::from));
        let toned = |color: [u8; 3]| {
            let [red, green, blue] = color.map(f64::from);
            let grey = (red + 2.0 * green + blue) / 4.0;
            std::array::from_fn(|channel| {
                let value = grey + (f64::from(color[channel]) - grey) * self.relief_saturation;
                (dark[channel] + (light[channel] - dark[channel]) * value / 255.0) as u8
            })
        };
        let tints = self.relief_tints.unwrap_or(TYPICAL.map(toned));
        let mut rules = Self { relief_tints: Some(tints), ..self.clone() };
        let land = (0.0, tints[0].map(f64::from));
        rules.shapes[Class::Land as usize].colors = Stops::new([land].into_iter());
        rules
    }

    /// The same rules without the tint of deserts and mountains, on which an orange dot is lost.
    pub(super) fn with_calm_tints(&self) -> Self {
        let relief_tints = self.relief_tints.map(|[lush, open, _, ice]| [lush, open, open, ice]);
        Self { relief_tints, ..self.clone() }
    }

    /// Whether the built-in world's land is drawn in flat colours.
    pub fn has_flat_relief(&self) -> bool {
        self.relief_tints.is_some()
    }

    /// Returns `None` if the batch is not drawn at this zoom.
    pub(in crate::paint) fn style(&self, batch: Batch, zoom: f64) -> Option<Style> {
        let rule = self.shapes[batch.class as usize].at(zoom)?;
        let [red, green, blue] = rule.color_at(zoom);
        let width = rule.width_at(zoom);
        let (color, width) = match (batch.class, batch.form) {
            (Class::Unknown, GeometryType::Area) => {
                (color_from_hue(batch.hue, UNKNOWN_AREA_ALPHA), width)
            }
            (Class::Unknown, GeometryType::Line) => (color_from_hue(batch.hue, 255), width),
            (Class::Unknown, GeometryType::Point) => {
                (color_from_hue(batch.hue, 255), width * UNKNOWN_DOT_SCALE)
            }
            _ => ([red, green, blue, 255], width),
        };
        Some(Style {
            color,
            width,
            min_size: rule.min_sizes.at(zoom).map_or(0.0, |[pixels]| pixels),
            stroke: stroke_of(batch, width),
        })
    }

    /// How a class is drawn in characters, if it is a thin border that is drawn at this zoom.
    pub fn stroke_of(&self, class: Class, zoom: f64) -> Option<Stroke> {
        self.style(Batch::plain(class, GeometryType::Line), zoom)?.stroke
    }

    /// Returns `None` if the class is not drawn at this zoom.
    pub fn color_of(&self, class: Class, zoom: f64) -> Option<[u8; 3]> {
        self.shapes[class as usize].at(zoom).map(|rule| rule.color_at(zoom))
    }

    pub fn label_style(&self, class: LabelClass, zoom: f64) -> Option<LabelStyle> {
        let rule = self.labels[class as usize].at(zoom)?;
        Some(LabelStyle {
            color: rule.color_at(zoom),
            is_bold: rule.bold,
            is_italic: rule.italic,
            is_capitals: rule.capitals,
            is_sign: class == LabelClass::RoadNumber,
            typography: None,
        })
    }
}

fn stroke_of(batch: Batch, width: f32) -> Option<Stroke> {
    let is_border =
        matches!(batch.class, Class::Border | Class::State) && batch.form == GeometryType::Line;
    if !is_border || width == 0.0 || width > MAX_STROKE_WIDTH {
        None
    } else if batch.is_dashed {
        Some(Stroke::Dashed)
    } else if width < HEAVY_STROKE_FROM {
        Some(Stroke::Light)
    } else {
        Some(Stroke::Heavy)
    }
}

/// A colour of this hue, in a mid-tone that shows on both light and dark backgrounds.
fn color_from_hue(degrees: u16, alpha: u8) -> [u8; 4] {
    const MEAN: f32 = 140.0;
    const AMPLITUDE: f32 = 100.0;
    // Each channel follows a cosine that peaks at the hue of its own primary colour.
    let channel =
        |peak: f32| (MEAN + AMPLITUDE * (f32::from(degrees) - peak).to_radians().cos()) as u8;
    [channel(0.0), channel(120.0), channel(240.0), alpha]
}
