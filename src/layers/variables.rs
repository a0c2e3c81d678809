//! Opens another variable of a dataset that is on the map.

use std::sync::Arc;

use super::Layer;
use super::flags::Flags;
use super::origin::Opening;
use crate::formats::{Calculation, OpenError, OpenOptions, Part, Variables};
use crate::raster::Slice;

/// All that is needed for that, on any thread.
pub(crate) struct VariableRequest {
    grids: Arc<dyn Variables>,
    /// A pipe has none.
    opening: Option<Arc<Opening>>,
    spec: Option<String>,
    flags: Flags,
    slice: Slice,
    name: String,
}

impl VariableRequest {
    /// `name` is that of a variable, a pair such as `u,v`, or an expression.
    pub fn of(layer: &Layer, name: String) -> Option<Self> {
        let origin = &layer.origin;
        let is_of_variable =
            |key: &str| [Flags::LAYER, Flags::EXPRESSION, Flags::OPERANDS].contains(&key);
        Some(Self {
            grids: origin.grids.clone()?,
            opening: origin.opening.clone(),
            spec: origin.spec.clone(),
            flags: origin.flags.only(|key| !is_of_variable(key)),
            slice: layer.slice()?.clone(),
            name,
        })
    }

    /// Reads the variable's coordinates, which can be slow. It opens at the step of the layer it came from.
    pub fn open(self) -> Result<Layer, OpenError> {
        let (spec, options) = match &self.opening {
            Some(opening) => (opening.spec.as_str(), opening.options.clone()),
            None => ("-", OpenOptions::default()),
        };
        let is_variable =
            self.grids.has(&self.name) || self.name.split(',').all(|own| self.grids.has(own));
        let expression = if is_variable { None } else { self.name.parse().ok() };
        let calculation = expression.map(|expression| Calculation {
            expression,
            files: Arc::default(),
            operands: Default::default(),
            outcome: Arc::default(),
        });
        let part = Part { layer: calculation.is_none().then_some(self.name), ..Part::default() };
        let options = OpenOptions { part, calculation, known_grids: Some(self.grids), ..options };
        let mut layer = Layer::open_with(spec, &options)?.remove(0);
        layer.origin.spec = self.spec;
        layer.origin.flags.add_all(&self.flags);
        layer.move_like(&self.slice);
        Ok(layer)
    }
}
