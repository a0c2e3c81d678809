//! Band arithmetic: a raster whose one band is computed from bands of others, which may lie on
//! different grids. It is computed only for the pixels that are asked for.

mod arrows;
mod broadcast;
mod operations;
mod regrid;
mod syntax;

use std::sync::Arc;

use euclid::Box2D;

pub(crate) use self::arrows::arrows;
use self::operations::WHERE;
use self::syntax::Node;
pub(crate) use self::syntax::{Expression, Variable, band_number};
use super::bands::Band;
use super::blocks::{Block, BlockResult, Pixel};
use super::error::RasterError;
use super::footprint::Footprint;
use super::georaster::GeoRaster;
use super::image::{Computed, Image, ReadContext};
use super::lattice::Lattice;
use super::samples::{Interpretation, NumberType, Samples};
use crate::io::Host;

/// Of two grids whose pixels differ by less than this factor, the one that is named first is taken.
const CLEARLY_FINER: f64 = 0.999;

/// The band that a variable stands for.
#[derive(Clone)]
pub(crate) struct Operand {
    pub raster: Arc<GeoRaster>,
    pub band: usize,
}

/// The bands of a result, each with the arithmetic that gives it.
struct Formula {
    bands: Vec<(Node, Band)>,
    is_vector: bool,
}

struct Calculator {
    formula: Arc<Formula>,
    operands: Vec<Operand>,
    /// Each operand's raster once. The first has the grid of the result.
    inputs: Vec<Arc<GeoRaster>>,
}

impl Expression {
    /// The result, on the finest of the operands' grids. There must be an operand for each variable.
    pub fn raster(&self, operands: Vec<Operand>) -> Result<GeoRaster, RasterError> {
        let band = Band {
            name: Some(self.name().into()),
            unit: unit_of(&self.root, &operands).map(String::from),
            is_computed: true,
            ..Band::default()
        };
        broadcast::result_of(
            Formula { bands: vec![(self.root.clone(), band)], is_vector: false },
            operands,
        )
    }
}

/// Each operand's raster once, with the finest first.
fn inputs_of(operands: &[Operand]) -> Vec<Arc<GeoRaster>> {
    let mut inputs: Vec<Arc<GeoRaster>> = Vec::new();
    let pixel_metres = |raster: &GeoRaster| raster.footprint.pixel_metres().unwrap_or(f64::MAX);
    for Operand { raster, .. } in operands {
        if !inputs.iter().any(|input| Arc::ptr_eq(input, raster)) {
            let is_finer =
                |first: &Arc<_>| pixel_metres(raster) < pixel_metres(first) * CLEARLY_FINER;
            let place = if inputs.first().is_some_and(is_finer) { 0 } else { inputs.len() };
            inputs.insert(place, raster.clone());
        }
    }
    inputs
}

/// The result for one plane of each operand.
fn plane_of(formula: &Arc<Formula>, operands: Vec<Operand>) -> GeoRaster {
    let inputs = inputs_of(&operands);
    let mut samples =
        Samples::new(NumberType::F64, formula.bands.len(), Interpretation::Measurements, false);
    samples.meanings = formula.bands.iter().map(|(_, band)| band.clone()).collect();
    let footprint = inputs[0].footprint.clone();
    let credit = inputs[0].credit.clone();
    let calculator = Calculator { formula: formula.clone(), operands, inputs };
    let image = Image::computed(footprint.size, samples, calculator);
    GeoRaster { credit, is_vector: formula.is_vector, ..GeoRaster::on(footprint, image) }
}

/// A number that is added to a band may change its unit, as 273.15 does, so the result then has none.
fn unit_of<'a>(node: &Node, operands: &'a [Operand]) -> Option<&'a str> {
    match node {
        Node::Variable(index) => {
            let Operand { raster, band } = &operands[*index];
            raster.bands()[*band].unit.as_deref()
        }
        Node::Call(operation, arguments) if operation.keeps_unit => {
            let mut units = arguments.iter().map(|argument| unit_of(argument, operands));
            let first = units.next()?;
            if units.all(|unit| unit == first) { first } else { None }
        }
        Node::Call(..) | Node::Number(_) => None,
    }
}

/// Computes a node for `count` pixels. NaN stands for no data, and any that goes in comes out.
fn evaluate(node: &Node, variables: &[Vec<f64>], count: usize) -> Vec<f64> {
    let (operation, arguments) = match node {
        Node::Number(number) => return vec![*number; count],
        Node::Variable(index) => return variables[*index].clone(),
        Node::Call(operation, arguments) => (operation, arguments),
    };
    let columns: Vec<_> = arguments.iter().map(|node| evaluate(node, variables, count)).collect();
    let needed = if operation.name == WHERE.name { 1 } else { operation.arity };
    let at_pixel = |index: usize| {
        let values =
            [0, 1, 2].map(|argument| columns.get(argument).map_or(0.0, |column| column[index]));
        let result = (operation.apply)(values);
        let has_data = result.is_finite() && values[..needed].iter().all(|value| !value.is_nan());
        if has_data { result } else { f64::NAN }
    };
    (0..count).map(at_pixel).collect()
}

impl Calculator {
    fn grid(&self) -> &Footprint {
        &self.inputs[0].footprint
    }
}

impl Computed for Calculator {
    fn sample(&self, lattice: &Lattice, context: &ReadContext) -> BlockResult<Block> {
        let count = lattice.point_count();
        let mut variables = vec![Vec::new(); self.operands.len()];
        let mut is_damaged = false;
        for input in &self.inputs {
            let block = regrid::sample(input, self.grid(), lattice, context)?;
            is_damaged |= block.is_damaged;
            let samples = &input.image.samples;
            for (values, Operand { raster, band }) in variables.iter_mut().zip(&self.operands) {
                let value = |index| {
                    let pixel = block.nth_pixel(index, samples.pixel_bytes())?;
                    let stored = samples.value(pixel, *band)?;
                    (samples.alpha(pixel) > 0).then(|| samples.meanings[*band].value_of(stored))
                };
                if Arc::ptr_eq(raster, input) {
                    *values = (0..count).map(|index| value(index).unwrap_or(f64::NAN)).collect();
                }
            }
        }
        let bands: Vec<_> =
            self.formula.bands.iter().map(|(root, _)| evaluate(root, &variables, count)).collect();
        let results = (0..count).flat_map(|index| bands.iter().map(move |band| band[index]));
        let block = Block {
            width: lattice.columns.len(),
            bytes: results.flat_map(f64::to_ne_bytes).collect(),
            mask: bands[0].iter().map(|result| u8::from(!result.is_nan())).collect(),
            is_damaged,
            ..Block::default()
        };
        Ok(block.without_idle_mask())
    }

    fn grain(&self) -> usize {
        self.inputs[0].image.grain()
    }

    /// The result has data only where all inputs overlap.
    fn regions(&self) -> Vec<Box2D<f64, Pixel>> {
        let mut regions = self.inputs[0].image.regions();
        for other in &self.inputs[1..] {
            let reach = regrid::extent_on(self.grid(), &other.footprint);
            regions = regions.iter().filter_map(|region| region.intersection(&reach)).collect();
        }
        regions
    }

    fn faults(&self) -> Vec<String> {
        self.inputs.iter().filter_map(|input| input.image.fault()).collect()
    }

    fn host(&self) -> Option<Host> {
        self.inputs.iter().find_map(|input| input.image.host())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The expected values are Python's.
    #[test]
    fn operators_bind_as_in_python_and_no_data_stays() {
        let nan = f64::NAN;
        for (text, variables, expected) in [
            ("(b4-b3)/(b4+b3)", [3.0, 1.0], 0.5),
            ("-a**2 + 2^-b", [3.0, 1.0], -8.5),
            ("a - b - 1e-1*10", [3.0, 1.0], 1.0),
            ("a ^ b ^ 2", [2.0, 3.0], 512.0),
            ("-a % b", [7.0, 3.0], 2.0),
            ("not a < b and a > .5 or 0", [3.0, 1.0], 1.0),
            ("'2020-05'.b1 * max(x.nir, 4)", [3.0, 1.0], 12.0),
            ("where(b > 0, 1/b, a)", [0.0, 5.0], 5.0),
            ("mask = where((a > 1) & (b > 1) | 0, a, nodata)", [3.0, 1.0], nan),
            ("a / b > 0", [1.0, 0.0], nan),
            ("min(a, b)", [1.0, nan], nan),
            ("a ** 0 + b", [nan, 1.0], nan),
            ("where(a > 0, 1, b)", [nan, 1.0], nan),
        ] {
            let expression: Expression = text.parse().unwrap();
            let found = evaluate(&expression.root, &variables.map(|value| vec![value]), 1)[0];
            assert!(found == expected || found.is_nan() && expected.is_nan(), "{text}: {found}");
        }
    }

    #[test]
    fn mistakes_are_named() {
        for (text, message) in [
            ("(b1", "ends too soon"),
            ("b1 b2", "\"b2\" is out of place"),
            ("b1 = 2", "\"=\" is out of place"),
            ("sine(b1)", "no function \"sine\""),
            ("max(b1)", "max takes 2 values"),
            ("0.1 < b3 < 0.2", "cannot be chained"),
            ("1 + 2", "names no band"),
            (&"(".repeat(100_000), "more than 400 parts"),
        ] {
            let error = text.parse::<Expression>().unwrap_err().to_string();
            assert!(error.contains(message), "{error}");
        }
    }
}
