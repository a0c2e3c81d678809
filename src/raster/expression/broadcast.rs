//! Applies a formula to cubes. The result has every axis that an operand has. Along an axis that several
//! share, it has the steps that they have in common, and an operand with a single step holds for all.

use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use super::{Formula, Operand, evaluate, inputs_of, plane_of};
use crate::raster::blocks::PixelPlace;
use crate::raster::dimensions::Axis;
use crate::raster::error::RasterError;
use crate::raster::footprint::Footprint;
use crate::raster::georaster::{Cube, GeoRaster, Slice};

struct Calculated {
    formula: Arc<Formula>,
    grid: Arc<Footprint>,
    axes: Vec<Arc<Axis>>,
    terms: Vec<Term>,
}

/// An operand, and how it follows the axes of the result.
struct Term {
    /// The plane that was used last. While that stays the same, its blocks stay in the cache.
    last: Mutex<Operand>,
    links: Vec<Link>,
}

struct Link {
    result_axis: usize,
    own_axis: usize,
    /// The operand's step for each step of the result.
    steps: Vec<usize>,
}

pub(super) fn result_of(
    formula: Formula,
    operands: Vec<Operand>,
) -> Result<GeoRaster, RasterError> {
    let formula = Arc::new(formula);
    let slices = || operands.iter().filter_map(|operand| operand.raster.slice.as_ref());
    if slices().next().is_none() {
        return Ok(plane_of(&formula, operands));
    }
    let mut axes: Vec<Arc<Axis>> = Vec::new();
    for own in slices().flat_map(Slice::axes) {
        match axes.iter_mut().find(|axis| axis.is_like(own)) {
            None => axes.push(own.clone()),
            Some(axis) if own.len() == 1 || axis == own => {}
            Some(axis) if axis.len() == 1 => *axis = own.clone(),
            Some(axis) => {
                let is_shared =
                    |&step: &usize| own.has_same(own.nearest_to(axis, step), axis, step);
                let shared: Vec<_> = (0..axis.len()).filter(is_shared).collect();
                if shared.is_empty() {
                    return Err(RasterError::NothingInCommon(axis.name.clone()));
                }
                *axis = Arc::new(axis.only(&shared));
            }
        }
    }
    let term_of = |operand: &Operand| {
        let own_axes = operand.raster.slice.iter().flat_map(Slice::axes).enumerate();
        let link = |(own_axis, own): (usize, &Arc<Axis>)| {
            let result_axis = axes.iter().position(|axis| axis.is_like(own))?;
            let axis = &axes[result_axis];
            let steps = (0..axis.len()).map(|step| own.nearest_to(axis, step)).collect();
            (own.len() > 1).then_some(Link { result_axis, own_axis, steps })
        };
        Term { last: Mutex::new(operand.clone()), links: own_axes.filter_map(link).collect() }
    };
    let terms = operands.iter().map(term_of).collect();
    let grid = inputs_of(&operands)[0].footprint.clone();
    Ok(Slice::first_of(Calculated { formula, grid, axes, terms }).raster())
}

impl Term {
    fn last(&self) -> Operand {
        self.last.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    fn slice_at(&self, index: &[usize]) -> Option<Slice> {
        let follow = |slice: Slice, link: &Link| {
            slice.at(link.own_axis, link.steps[index[link.result_axis]])
        };
        Some(self.links.iter().fold(self.last().raster.slice.clone()?, follow))
    }

    fn at(&self, index: &[usize]) -> Operand {
        let wanted = self.slice_at(index);
        let mut last = self.last.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(wanted) = wanted.filter(|wanted| last.raster.slice.as_ref() != Some(wanted)) {
            last.raster = Arc::new(wanted.raster());
        }
        last.clone()
    }

    fn series(
        &self,
        place: PixelPlace,
        index: &[usize],
        axis: usize,
        steps: Range<usize>,
    ) -> Result<Vec<f64>, RasterError> {
        let link = self.links.iter().find(|link| link.result_axis == axis);
        let Some((link, slice)) = link.zip(self.slice_at(index)) else {
            let Operand { raster, band } = self.at(index);
            return Ok(vec![raster.read_value(place, band)?; steps.len()]);
        };
        let mut values = Vec::new();
        for run in link.steps[steps].chunk_by(|one, next| one + 1 == *next) {
            values.extend(slice.cube.series(
                place,
                slice.index(),
                link.own_axis,
                run[0]..run[0] + run.len(),
            )?);
        }
        Ok(values)
    }
}

impl Cube for Calculated {
    fn axes(&self) -> &[Arc<Axis>] {
        &self.axes
    }

    fn plane(&self, index: &[usize]) -> GeoRaster {
        plane_of(&self.formula, self.terms.iter().map(|term| term.at(index)).collect())
    }

    fn series(
        &self,
        place: PixelPlace,
        index: &[usize],
        axis: usize,
        steps: Range<usize>,
    ) -> Result<Vec<f64>, RasterError> {
        let centre = place.to_f64() + euclid::vec2(0.5, 0.5);
        let values_of = |term: &Term| {
            let raster = term.last().raster;
            let own_place = if raster.footprint.is_same_grid(&self.grid) {
                Some(place)
            } else {
                raster
                    .footprint
                    .pixel_of(&self.grid, centre)
                    .and_then(|point| raster.pixel_containing(point))
            };
            match own_place {
                Some(place) => term.series(place, index, axis, steps.clone()),
                None => Ok(vec![f64::NAN; steps.len()]),
            }
        };
        let variables = self.terms.iter().map(values_of).collect::<Result<Vec<_>, _>>()?;
        Ok(evaluate(&self.formula.bands[0].0, &variables, steps.len()))
    }

    fn run_length(&self, axis: usize) -> usize {
        let length_of = |term: &Term| {
            let link = term.links.iter().find(|link| link.result_axis == axis)?;
            Some(term.last().raster.slice.as_ref()?.cube.run_length(link.own_axis))
        };
        self.terms.iter().filter_map(length_of).max().unwrap_or(1)
    }

    fn is_quick(&self) -> bool {
        self.terms
            .iter()
            .all(|term| term.last().raster.slice.as_ref().is_none_or(|slice| slice.cube.is_quick()))
    }
}
