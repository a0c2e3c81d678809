//! Names the dimensions of datasets, and gives an unlimited one the same length in all of them.

use std::collections::HashMap;

use super::dataset::Dataset;
use crate::arrays::Dimension;

/// The datasets that are dimension scales.
struct Scales<'a> {
    by_address: HashMap<u64, &'a Dataset>,
    by_id: HashMap<i64, &'a Dataset>,
}

impl<'a> Scales<'a> {
    fn new(datasets: &'a [Dataset]) -> Self {
        let scales =
            datasets.iter().filter(|own| own.annotations.is_scale && !own.shape.is_empty());
        let with_id = |scale: &'a Dataset| Some((scale.annotations.dimension_id?, scale));
        Self {
            by_address: scales.clone().map(|scale| (scale.address, scale)).collect(),
            by_id: scales.filter_map(with_id).collect(),
        }
    }

    fn of_axis(&self, dataset: &'a Dataset, axis: usize) -> Option<&'a Dataset> {
        let annotations = &dataset.annotations;
        if annotations.is_scale && dataset.shape.len() == 1 {
            return Some(dataset);
        }
        let attached = || self.by_address.get(&(*annotations.scales.get(axis)?)?);
        // Nothing can be attached to a scale, so one of several dimensions lists their numbers.
        let numbered = || self.by_id.get(annotations.dimension_ids.get(axis)?);
        attached().or_else(numbered).copied()
    }
}

/// The dimensions of each dataset. An unlimited one may be longer than the dataset is.
pub(super) fn of_all(datasets: &[Dataset]) -> Vec<Vec<Dimension>> {
    let scales = Scales::new(datasets);
    let grows_with = |dataset: &Dataset, axis, scale: &Dataset| {
        dataset.is_unlimited(axis) && scale.is_unlimited(0)
    };
    // An unlimited dimension is as long as the longest variable that has it.
    let mut longest = HashMap::new();
    for dataset in datasets.iter().filter(|own| !own.annotations.is_only_dimension) {
        for (axis, &length) in dataset.shape.iter().enumerate() {
            let scale = scales.of_axis(dataset, axis);
            if let Some(scale) = scale.filter(|scale| grows_with(dataset, axis, scale)) {
                let known = longest.entry(scale.address).or_insert(length);
                *known = length.max(*known);
            }
        }
    }

    // As in the NetCDF library, unnamed dimensions of one length are taken to be the same, except
    // within one dataset.
    let mut unnamed = HashMap::new();
    let dimensions_of = |dataset| {
        let mut unnamed_lengths = Vec::new();
        let dimension = |(axis, &own_length): (usize, &usize)| {
            if let Some(scale) = scales.of_axis(dataset, axis) {
                let length = *longest.get(&scale.address).unwrap_or(&scale.shape[0]);
                if length == own_length || grows_with(dataset, axis, scale) {
                    return Dimension { name: scale.name().into(), length };
                }
            }
            let earlier = unnamed_lengths.iter().filter(|&&length| length == own_length).count();
            unnamed_lengths.push(own_length);
            let next = unnamed.len();
            let number = unnamed.entry((own_length, earlier)).or_insert(next);
            Dimension { name: format!("dim_{number}"), length: own_length }
        };
        dataset.shape.iter().enumerate().map(dimension).collect()
    };
    datasets.iter().map(dimensions_of).collect()
}
