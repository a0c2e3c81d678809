//! Applies `--time` and `--slice` to the layers of an input.

use std::sync::Arc;

use super::error::GridError;
use crate::formats::error::ReadError;
use crate::formats::format::{Data, Dataset, Part};

/// A choice may be meant for another input or another layer, so it is an error only if it fits nothing.
pub(in crate::formats) fn select_steps(
    datasets: &mut [Dataset],
    part: &Part,
) -> Result<(), ReadError> {
    for (name, text) in &part.steps.0 {
        let mut first_failure = None;
        let mut has_fitted = false;
        for dataset in &mut *datasets {
            let Data::Tiles(source) = &mut dataset.data else { continue };
            let Some(view) = source.raster.clone() else { continue };
            let Some(slice) = &view.raster.slice else { continue };
            match slice.choose(name, text) {
                Ok((axis, chosen)) => {
                    let slice = slice.at(axis, chosen.steps.start);
                    *source = source.showing(view.of_plane(Arc::new(slice.raster()), false)?);
                    if chosen.is_nearest {
                        let nearest = slice.axes()[axis].label(chosen.steps.start);
                        dataset
                            .notes
                            .push(format!("it has no {name} {text}, and the nearest is {nearest}"));
                    }
                    has_fitted = true;
                }
                Err(cause) => {
                    if slice.axis_called(name).is_ok() {
                        dataset.notes.push(cause.to_string());
                    }
                    first_failure.get_or_insert(cause);
                }
            }
        }
        if !has_fitted && !part.has_other_inputs {
            return Err(first_failure.map_or(GridError::NoDimensions.into(), ReadError::from));
        }
    }
    Ok(())
}
