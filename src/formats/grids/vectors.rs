//! Finds the pairs of variables that are the components of a wind or a current.

use std::sync::Arc;

use super::catalog::Grids;
use super::cf::Horizontal;
use crate::formats::error::ReadError;
use crate::formats::format::OpenOptions;
use crate::formats::variable::VariableInfo;
use crate::raster::{GeoRaster, arrows};

/// What turns the standard name of a first component into that of the second.
const PARTNERS: [[&str; 2]; 3] = [["eastward", "northward"], ["x_", "y_"], ["_x_", "_y_"]];
/// NEMO's older names for the two components of a current.
const NEMO: [&str; 2] = ["vozocrtx", "vomecrty"];

impl Grids {
    fn standard_name(&self, variable: &VariableInfo) -> Option<&str> {
        self.array_of(variable)?.1.attributes.text("standard_name")
    }

    pub(super) fn pairs(&self) -> Vec<String> {
        let drawable = || self.variables.iter().filter(|own| own.obstacle.is_none());
        let partner_of = |first: &VariableInfo| {
            let is_alike = |other: &&VariableInfo| {
                other.unit == first.unit && other.dimensions.len() == first.dimensions.len()
            };
            let with_v = first.name.match_indices(['u', 'U']).map(|(at, letter)| {
                format!(
                    "{}{}{}",
                    &first.name[..at],
                    if letter == "u" { 'v' } else { 'V' },
                    &first.name[at + 1..]
                )
            });
            let names: Vec<_> =
                with_v.chain((first.name == NEMO[0]).then(|| NEMO[1].into())).collect();
            let is_speed = first.unit.as_deref().is_none_or(|unit| {
                unit.contains("/s") || unit.contains("s-1") || unit.starts_with("kn")
            });
            let standard = self.standard_name(first).and_then(|own| {
                let [from, to] = PARTNERS.into_iter().find(|[from, _]| {
                    own.starts_with(from) || from.len() > 2 && own.contains(from)
                })?;
                Some(own.replacen(from, to, 1))
            });
            let by_name = drawable().filter(is_alike).find(|other| names.contains(&other.name));
            let by_standard_name = || {
                drawable()
                    .filter(is_alike)
                    .find(|other| self.standard_name(other) == standard.as_deref())
            };
            let partner = if standard.is_some() {
                by_name.or_else(by_standard_name)
            } else if is_speed {
                by_name
            } else {
                None
            };
            Some(format!("{},{}", first.name, partner?.name))
        };
        drawable().filter_map(partner_of).collect()
    }

    /// This is one that the variable is part of, or else one with the same dimensions.
    pub(super) fn best_pair_for(&self, name: &str) -> Option<String> {
        let count_of = |name: &str| self.find(name).map(|own| own.dimensions.len());
        let unfitness = |pair: &String| {
            let has_it = pair.split(',').any(|own| own == name);
            (!has_it, pair.split(',').next().and_then(count_of) != count_of(name))
        };
        self.pairs().into_iter().min_by_key(unfitness)
    }

    pub(super) fn open_vector(
        &self,
        pair: [&VariableInfo; 2],
        options: &OpenOptions,
        notes: &mut Vec<String>,
    ) -> Result<GeoRaster, ReadError> {
        let x = Arc::new(self.open(pair[0], options, notes)?.raster());
        let y = Arc::new(self.open(pair[1], options, &mut Vec::new())?.raster());
        let is_along_grid = self.array_of(pair[0]).is_some_and(|(file, array)| {
            let words = ["standard_name", "long_name", "description"]
                .map(|name| array.attributes.text(name).unwrap_or_default().to_lowercase());
            let is_true = |text: &String| {
                (text.contains("eastward") || text.contains("earth")) && !text.contains("grid_")
            };
            let is_turned = Horizontal::of(file, array).is_ok_and(|own| own.is_turned());
            if !words[0].is_empty() {
                return is_turned && !is_true(&words[0]);
            }
            let is_along_grid = is_turned && !words.iter().any(is_true);
            if is_along_grid {
                notes.push(format!(
                    "{} and {} are taken to run along the grid, and are turned to true north",
                    pair[0].name, pair[1].name
                ));
            }
            is_along_grid
        });
        Ok(arrows([x, y], is_along_grid)?)
    }
}
