//! The histogram of a raster's values in view, in which the user sets the range and the stretch.

mod distribution;

pub(crate) use self::distribution::Distribution;
use super::cycle::next_after;
use super::request::{Request, Requests, notify, report};
use crate::layers::{Layer, LayerId, Stack};
use crate::paint::Look;
use crate::raster::{RasterError, RasterView};
use crate::style::{ColorScale, Ranges, RasterStyle, Stretch, ValueRange};
use crate::widget::MapState;

/// A key moves an end of the range by this share of the range.
const KEY_STEP: f64 = 0.05;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum End {
    Low,
    High,
}

#[derive(Clone, Debug)]
pub(crate) enum HistogramAction {
    Toggle,
    /// Opens the histogram unless it is open.
    Open,
    /// Moves an end of the range up by this many steps, or down if negative.
    Nudge(End, f64),
    /// Moves an end of the range to this value.
    SetEnd(End, f64),
    StretchToView,
    NextStretch,
    /// Gives every other raster the range and the stretch of this one.
    Share,
}

#[derive(Default)]
pub(crate) struct Histogram {
    is_open: bool,
    /// The layer that was selected in the layer list when the histogram was last brought up to date.
    selected: Option<LayerId>,
    distribution: Distribution,
}

impl Histogram {
    /// The raster whose histogram is shown: the selected layer if it is a visible one, or else the
    /// topmost.
    pub fn shown<'a>(&self, stack: &'a Stack) -> Option<(LayerId, &'a Layer, &'a RasterView)> {
        if self.is_open { self.subject(stack) } else { None }
    }

    fn subject<'a>(&self, stack: &'a Stack) -> Option<(LayerId, &'a Layer, &'a RasterView)> {
        let rasters = || {
            let all = stack
                .shown()
                .rev()
                .filter_map(|(id, layer)| Some((id, layer, &**layer.content().raster()?)));
            all.filter(|(.., view)| !view.has_classes() && !view.raster.is_vector)
        };
        rasters().find(|(id, ..)| Some(*id) == self.selected).or_else(|| rasters().next())
    }

    pub fn distribution(&self) -> &Distribution {
        &self.distribution
    }

    pub(super) fn follow(&mut self, selected: Option<LayerId>) {
        self.selected = selected;
    }

    /// Takes the values from the frame that has just been painted.
    pub(super) fn measure(&mut self, map: &MapState, look: &Look) {
        self.distribution = match self.shown(map.layers()) {
            Some((_, layer, view)) => Distribution::new(
                map.frame(look).values_in_view(layer),
                view.style.stretch,
                view.value_spacing(),
            ),
            None => Distribution::default(),
        };
    }

    pub(super) fn update(
        &mut self,
        action: HistogramAction,
        map: &mut MapState,
        look: &Look,
    ) -> Requests<HistogramAction> {
        let was_shown = self.shown(map.layers()).is_some();
        self.is_open = self.subject(map.layers()).is_some();
        // The view may have moved since the last frame.
        map.update(look);
        self.measure(map, look);
        let Some((id, _, view)) = self.shown(map.layers()) else {
            return notify(no_raster_notice(map.layers()));
        };
        let mut style = view.style;
        let scales = view.scales();
        let ranges: Vec<_> = match action {
            HistogramAction::Toggle | HistogramAction::Open => {
                self.is_open = !was_shown || matches!(action, HistogramAction::Open);
                return vec![Request::ClosePanel];
            }
            _ if scales.is_empty() => return notify("The raster is still being read."),
            HistogramAction::Share => return share(id, style, &scales, map.layers_mut()),
            HistogramAction::Nudge(end, steps) => {
                scales.iter().map(|scale| nudged(scale, end, steps)).collect()
            }
            HistogramAction::SetEnd(end, value) => {
                scales.iter().map(|scale| with_end(scale, end, value)).collect()
            }
            _ if self.distribution.axis().is_none() => {
                return notify("None of the raster's values are in view.");
            }
            HistogramAction::StretchToView => self.distribution.ranges(style.stretch),
            HistogramAction::NextStretch => {
                style.stretch = next_after(&Stretch::ALL, &style.stretch);
                self.distribution.ranges(style.stretch)
            }
        };
        report(restyle(id, style, &ranges, map.layers_mut()))
    }
}

fn no_raster_notice(stack: &Stack) -> &'static str {
    if stack.shown().any(|(_, layer)| layer.content().raster().is_some()) {
        "This raster has classes, and its legend lists those in view.\n\
         To see its numbers on a ramp, press o and then b."
    } else {
        "No raster is shown. Press o and then a to open one, such as a GeoTIFF."
    }
}

fn nudged(scale: &ColorScale, end: End, steps: f64) -> ValueRange {
    let even = scale.without_centre();
    let share = if end == End::Low { 0.0 } else { 1.0 };
    with_end(scale, end, even.value_at(share + steps * KEY_STEP))
}

/// An end cannot pass the other.
fn with_end(scale: &ColorScale, end: End, value: f64) -> ValueRange {
    let old = scale.range.rising();
    let new = match end {
        End::Low => ValueRange { low: value, ..old },
        End::High => ValueRange { high: value, ..old },
    };
    if new.low < new.high { new } else { old }
}

/// The ranges are rounded as the legend shows them, so that the command which reopens the view is short.
fn restyle(
    id: LayerId,
    style: RasterStyle,
    ranges: &[ValueRange],
    stack: &mut Stack,
) -> Result<(), RasterError> {
    let Some(layer) = stack.get_mut(id) else { return Ok(()) };
    let Some((view, tiles)) = layer.content().raster().zip(layer.tile_set()) else { return Ok(()) };
    let rounded = |&range: &ValueRange| {
        ColorScale { range: range.rising(), stretch: style.stretch }.rounded_range()
    };
    let range = Ranges::of(&ranges.iter().map(rounded).collect::<Vec<_>>());
    let source = tiles.source.showing(view.restyled_at_once(RasterStyle { range, ..style })?);
    layer.set_source(source);
    Ok(())
}

fn share(
    from: LayerId,
    style: RasterStyle,
    scales: &[ColorScale],
    stack: &mut Stack,
) -> Requests<HistogramAction> {
    let ranges: Vec<_> = scales.iter().map(|scale| scale.range).collect();
    let is_alike =
        |view: &RasterView| !view.has_classes() && view.shown_bands().len() == ranges.len();
    let alike: Vec<_> = stack
        .iter()
        .filter_map(|(id, layer)| {
            Some((id, layer.content().raster().filter(|view| is_alike(view))?.style))
        })
        .collect();
    if alike.iter().all(|(id, _)| *id == from) {
        return notify("There is no other raster to give this range to.");
    }
    for &(id, own) in &alike {
        let shared = RasterStyle { stretch: style.stretch, ramp: style.ramp, ..own };
        if let Err(cause) = restyle(id, shared, &ranges, stack) {
            return notify(cause.to_string());
        }
    }
    notify(format!("All {} rasters now have this range.", alike.len()))
}
