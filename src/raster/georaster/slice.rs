//! [`Cube`] and [`Slice`]: a stack of planes, and the address of one of them.

use std::ops::Range;
use std::sync::Arc;

use super::GeoRaster;
use crate::raster::blocks::PixelPlace;
use crate::raster::dimensions::{Axis, AxisKind, ChoiceError, Chosen};
use crate::raster::error::RasterError;

/// Planes that share one footprint. An index has one step for each axis.
pub(crate) trait Cube: Send + Sync {
    fn axes(&self) -> &[Arc<Axis>];

    /// Makes the plane with this index, and reads nothing.
    fn plane(&self, index: &[usize]) -> GeoRaster;

    /// The values of the first band at one pixel, for some steps of one axis. NaN stands for no data.
    fn series(
        &self,
        place: PixelPlace,
        index: &[usize],
        axis: usize,
        steps: Range<usize>,
    ) -> Result<Vec<f64>, RasterError> {
        let value_at = |step| {
            let mut index = index.to_vec();
            index[axis] = step;
            self.plane(&index).read_value(place, 0)
        };
        steps.map(value_at).collect()
    }

    /// How many steps of a series are best read at once.
    fn run_length(&self, _axis: usize) -> usize {
        1
    }

    /// Whether a few more planes can be sampled without a noticeable wait.
    fn is_quick(&self) -> bool {
        false
    }
}

#[derive(Clone)]
pub(crate) struct Slice {
    pub(in crate::raster) cube: Arc<dyn Cube>,
    index: Vec<usize>,
}

impl PartialEq for Slice {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.cube, &other.cube) && self.index == other.index
    }
}

impl Slice {
    pub fn first_of(cube: impl Cube + 'static) -> Self {
        Self { index: vec![0; cube.axes().len()], cube: Arc::new(cube) }
    }

    pub fn axes(&self) -> &[Arc<Axis>] {
        self.cube.axes()
    }

    pub fn index(&self) -> &[usize] {
        &self.index
    }

    /// Each axis with this slice's step along it.
    pub fn steps(&self) -> impl Iterator<Item = (&Arc<Axis>, usize)> {
        self.axes().iter().zip(self.index.iter().copied())
    }

    pub fn time_axis(&self) -> Option<usize> {
        self.axes().iter().position(|axis| axis.kind == AxisKind::Time)
    }

    pub fn axis_called(&self, name: &str) -> Result<usize, ChoiceError> {
        let axes = self.axes();
        let exact = axes.iter().position(|axis| axis.name == name);
        exact.or_else(|| axes.iter().position(|axis| axis.is_called(name))).ok_or_else(|| {
            let names: Vec<_> = axes.iter().map(|axis| axis.name.as_str()).collect();
            ChoiceError::NoSuchAxis { name: name.into(), others: names.join(", ") }
        })
    }

    /// The index of the axis with this name, and the steps that the text chooses along it.
    pub fn choose(&self, name: &str, text: &str) -> Result<(usize, Chosen), ChoiceError> {
        let axis = self.axis_called(name)?;
        Ok((axis, self.axes()[axis].choose(text)?))
    }

    /// The axes along which there is more than one step. Time comes first, and then the vertical.
    pub fn long_axes(&self) -> Vec<usize> {
        let mut long: Vec<_> =
            (0..self.index.len()).filter(|&axis| self.axes()[axis].len() > 1).collect();
        long.sort_by_key(|&axis| match self.axes()[axis].kind {
            AxisKind::Time => 0,
            AxisKind::Vertical { .. } => 1,
            AxisKind::Other => 2,
        });
        long
    }

    pub fn at(&self, axis: usize, step: usize) -> Self {
        let mut moved = self.clone();
        moved.index[axis] = step;
        moved
    }

    /// The slice that is nearest to a step of an axis. It is this one if it has no axis like that.
    pub fn following(&self, leader: &Axis, step: usize) -> Self {
        let axes = self.axes();
        let namesake = axes.iter().position(|own| own.is_like(leader) && own.name == leader.name);
        match namesake.or_else(|| axes.iter().position(|own| own.is_like(leader))) {
            Some(axis) => self.at(axis, axes[axis].nearest_to(leader, step)),
            None => self.clone(),
        }
    }

    /// The slice that is nearest to a slice of another cube.
    pub fn like(&self, other: &Self) -> Self {
        other.steps().fold(self.clone(), |slice, (axis, step)| slice.following(axis, step))
    }

    /// Whether the two differ in nothing but their time, so that one colour range suits both.
    pub fn is_level_with(&self, other: &Self) -> bool {
        let at_start =
            |slice: &Self| self.time_axis().map_or(slice.clone(), |axis| slice.at(axis, 0));
        Arc::ptr_eq(&self.cube, &other.cube) && at_start(self) == at_start(other)
    }

    /// The coordinates in a few words, such as `2001-03-01 12:00, 850 hPa`.
    pub fn caption(&self) -> String {
        self.caption_of(|_| true)
    }

    /// Like [`Self::caption`], for only some of the axes.
    pub fn caption_of(&self, is_wanted: impl Fn(&Axis) -> bool) -> String {
        let is_telling = |(axis, _): &(&Arc<Axis>, usize)| {
            is_wanted(axis) && (axis.len() > 1 || axis.kind != AxisKind::Other)
        };
        let captions = self.steps().filter(is_telling).map(|(axis, step)| axis.caption(step));
        captions.collect::<Vec<_>>().join(", ")
    }

    pub fn raster(&self) -> GeoRaster {
        GeoRaster { slice: Some(self.clone()), ..self.cube.plane(&self.index) }
    }

    /// The slices from which a colour range is chosen that holds for the whole run: the first step, the
    /// middle one and the last. If they are slow to read, it is only this one.
    pub(in crate::raster) fn typical(&self) -> Vec<Self> {
        let Some(axis) = self.time_axis() else { return vec![self.clone()] };
        let count = self.axes()[axis].len();
        let mut steps = if self.cube.is_quick() {
            vec![0, count / 2, count - 1]
        } else {
            vec![self.index[axis]]
        };
        steps.dedup();
        steps.into_iter().map(|step| self.at(axis, step)).collect()
    }
}
