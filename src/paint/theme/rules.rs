//! A theme at one colour depth: the style of each class at each zoom.

use std::sync::Arc;

use super::label_style::LabelStyle;
use super::maplibre::MapLibreStyle;
use crate::tiles::{Batch, Class, Form, LabelClass};

const USUAL_WIDTH: f32 = 2.0;

/// Values at some zooms, with straight lines between them.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Stops<const N: usize>(Vec<(f64, [f64; N])>);

impl<const N: usize> Stops<N> {
    pub fn new(stops: impl Iterator<Item = (f64, [f64; N])>) -> Self {
        let mut stops: Vec<_> = stops.collect();
        stops.sort_by(|a, b| a.0.total_cmp(&b.0));
        Self(stops)
    }

    fn at(&self, zoom: f64) -> Option<[f64; N]> {
        let (before, after) = self.0.split_at(self.0.partition_point(|(at, _)| *at <= zoom));
        match (before.last(), after.first()) {
            (Some((from, low)), Some((to, high))) => {
                let share = (zoom - from) / (to - from);
                Some(std::array::from_fn(|part| low[part] + (high[part] - low[part]) * share))
            }
            (one, other) => one.or(other).map(|(_, value)| *value),
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Rule {
    /// `None` for a class that the theme leaves out.
    pub zooms: Option<[f64; 2]>,
    pub colors: Stops<3>,
    pub widths: Stops<1>,
    pub shortest: Stops<1>,
    pub bold: bool,
    pub italic: bool,
    pub capitals: bool,
}

impl Rule {
    fn at(&self, zoom: f64) -> Option<&Self> {
        let shows = |[from, until]: [f64; 2]| (from..until).contains(&zoom.max(0.0));
        self.zooms.is_some_and(shows).then_some(self)
    }

    fn color_at(&self, zoom: f64) -> [u8; 3] {
        self.colors.at(zoom).unwrap_or_default().map(|channel| channel.round() as u8)
    }

    fn width_at(&self, zoom: f64) -> f32 {
        let width = self.widths.at(zoom).map_or(USUAL_WIDTH, |[width]| width as f32);
        if width.is_nan() { 0.0 } else { width.clamp(0.0, 32.0) }
    }
}

pub(in crate::paint) struct Style {
    pub color: [u8; 4],
    /// In view pixels.
    pub width: f32,
    /// Areas that are smaller, and minor streets that end or turn sooner, are left out.
    pub shortest: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Rules {
    /// What black and white in the relief become.
    pub(in crate::paint) relief: [[u8; 3]; 2],
    /// From 0 for shades alone to 1 for the relief's own colours.
    pub(in crate::paint) relief_saturation: f64,
    pub(super) shapes: Vec<Rule>,
    pub(super) labels: Vec<Rule>,
    /// It draws the tiles that it knows. The rest is for all others, and for the built-in world.
    pub maplibre: Option<Arc<MapLibreStyle>>,
}

impl Rules {
    /// They draw nothing but the relief.
    pub(super) fn blank() -> Self {
        Self {
            relief: [[0; 3], [255; 3]],
            relief_saturation: 1.0,
            shapes: vec![Rule::default(); Class::KEYS.len()],
            labels: vec![Rule::default(); LabelClass::KEYS.len()],
            maplibre: None,
        }
    }

    /// `None` where it is not drawn at this zoom.
    pub(in crate::paint) fn style(&self, batch: Batch, zoom: f64) -> Option<Style> {
        let rule = self.shapes[batch.class as usize].at(zoom)?;
        let [red, green, blue] = rule.color_at(zoom);
        let width = rule.width_at(zoom);
        let (color, width) = match (batch.class, batch.form) {
            (Class::Unknown, Form::Area) => (of_hue(batch.hue, 70), width),
            (Class::Unknown, Form::Line) => (of_hue(batch.hue, 255), width),
            (Class::Unknown, Form::Point) => (of_hue(batch.hue, 255), width * 2.5),
            _ => ([red, green, blue, 255], width),
        };
        Some(Style {
            color,
            width,
            shortest: rule.shortest.at(zoom).map_or(0.0, |[pixels]| pixels),
        })
    }

    /// `None` where it is not drawn at this zoom.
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
        })
    }
}

/// A mid-tone that shows on light and dark ground.
fn of_hue(degrees: u16, alpha: u8) -> [u8; 4] {
    let channel =
        |peak: f32| (140.0 + 100.0 * (f32::from(degrees) - peak).to_radians().cos()) as u8;
    [channel(0.0), channel(120.0), channel(240.0), alpha]
}
