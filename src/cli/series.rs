//! `mapglass inspect --series`: prints the values of a variable at one place along time or another dimension.

use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use serde_json::{Number, Value, json};

use super::failure::Failure;
use super::json::coordinate_json;
use crate::coords::LatLon;
use crate::io::Cancel;
use crate::layers::Layer;
use crate::raster::{Axis, ChoiceError, PixelPlace, Slice, SliceChoice};

pub(super) struct Series {
    name: String,
    unit: Option<String>,
    place: PixelPlace,
    /// The centre of the cell.
    position: Option<LatLon>,
    axis: Arc<Axis>,
    steps: Range<usize>,
    /// `None` stands for no data.
    values: Vec<Option<String>>,
}

/// The axis that a name stands for. Without a name it is time, or else the first that has several steps.
fn axis_of(slice: &Slice, name: &str) -> Result<usize, ChoiceError> {
    match slice.long_axes().first() {
        Some(&axis) if name.is_empty() => Ok(axis),
        _ => slice.axis_called(if name.is_empty() { "time" } else { name }),
    }
}

impl Series {
    /// Returns `None` unless the layer is a cube. A choice for the same dimension limits the steps.
    pub fn read(
        layer: &Layer,
        at: LatLon,
        dimension: &str,
        choices: &SliceChoice,
    ) -> Result<Option<Self>, Failure> {
        let Some((view, slice)) = layer.content().raster().zip(layer.slice()) else {
            return Ok(None);
        };
        let raster = &view.raster;
        let refusal = |cause| Failure::about(layer.name(), cause);
        let index = axis_of(slice, dimension).map_err(refusal)?;
        let axis = slice.axes()[index].clone();
        let range = choices.0.iter().rfind(|(name, _)| axis.is_called(name));
        let steps = range
            .map_or(Ok(0..axis.len()), |(_, text)| axis.choose(text).map(|chosen| chosen.steps))
            .map_err(refusal)?;
        let failed =
            |cause: &dyn std::fmt::Display| Failure::Failed(format!("{}: {cause}", layer.name()));
        let place =
            raster.pixel_at(at).ok_or_else(|| failed(&"the place lies outside its grid"))?;
        let values = Mutex::new(vec![None; steps.len()]);
        let take = |first: usize, run: &[f64]| {
            let mut values = values.lock().unwrap_or_else(PoisonError::into_inner);
            for (text, &value) in values[first - steps.start..].iter_mut().zip(run) {
                *text = (!value.is_nan()).then(|| raster.value_text(value));
            }
        };
        slice
            .read_series(place, index, steps.clone(), &Cancel::default(), &take)
            .map_err(|cause| failed(&cause))?;
        Ok(Some(Self {
            name: layer.name().into(),
            unit: raster.bands()[0].unit.clone(),
            place,
            position: raster.centre_of(place),
            axis,
            values: values.into_inner().unwrap_or_else(PoisonError::into_inner),
            steps,
        }))
    }

    pub fn json(&self) -> Value {
        let number_in = |text: &Option<String>| text.as_ref()?.parse::<Number>().ok();
        json!({
            "name": self.name,
            "column": self.place.x,
            "row": self.place.y,
            "cell_lat": self.position.map(LatLon::lat),
            "cell_lon": self.position.map(LatLon::lon),
            "series": {
                "dimension": self.axis.name,
                "dimension_unit": self.axis.unit,
                "calendar": self.axis.dates().map(|dates| &dates.calendar),
                "unit": self.unit,
                "coordinates": self.steps.clone().map(|step| coordinate_json(&self.axis, step)).collect::<Vec<_>>(),
                "values": self.values.iter().map(number_in).collect::<Vec<_>>(),
            },
        })
    }

    /// Two columns with a header. A missing value is an empty cell.
    pub fn csv(&self) -> String {
        let cell = |text: String| {
            if text.contains([',', '"']) {
                format!("\"{}\"", text.replace('"', "\"\""))
            } else {
                text
            }
        };
        let header = |name: &str, unit: &Option<String>| {
            cell(unit.as_ref().map_or(name.into(), |unit| format!("{name} ({unit})")))
        };
        let mut text = format!(
            "{},{}\n",
            header(&self.axis.name, &self.axis.unit),
            header(&self.name, &self.unit)
        );
        for (step, value) in self.steps.clone().zip(&self.values) {
            text += &format!(
                "{},{}\n",
                cell(self.axis.text(step)),
                value.as_deref().unwrap_or_default()
            );
        }
        text
    }
}
