//! `mapglass render -o out.gif`: draws the map for a range of steps.

use std::io::{self, Write};
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use super::failure::{Failure, warn};
use super::output::Output;
use super::progress;
use crate::export::{Animation, GifError, Options};
use crate::layers::{Stack, Status};
use crate::paint::Look;
use crate::raster::{Axis, SliceChoice};
use crate::text::os_error;
use crate::widget::MapState;

/// The dimension for which `--time` or `--slice` gives a range, if there is one.
pub(super) fn range_in(choices: &SliceChoice) -> Option<&(String, String)> {
    choices.0.iter().find(|(_, text)| SliceChoice::is_range(text))
}

/// The steps to draw: those that a choice names, or else all along the first dimension without a choice.
fn steps_of(layers: &Stack, choices: &SliceChoice) -> Result<(Arc<Axis>, Range<usize>), Failure> {
    let axes: Vec<_> = layers.dials().into_iter().map(|(axis, _)| axis).collect();
    for (name, text) in range_in(choices).into_iter().chain(&choices.0) {
        let is_range = SliceChoice::is_range(text);
        match axes.iter().find(|axis| axis.is_called(name)) {
            Some(axis) => {
                let steps = axis.choose(text).map_err(|cause| Failure::about("-o", cause))?.steps;
                if is_range || steps.len() > 1 {
                    return Ok((axis.clone(), steps));
                }
            }
            None if is_range => {
                return Err(Failure::about("-o", format!("no layer has several steps of {name}")));
            }
            None => {}
        }
    }
    let is_open = |axis: &Arc<Axis>| !choices.0.iter().any(|(name, _)| axis.is_called(name));
    let cause = "a GIF needs several steps of a NetCDF, Zarr or GRIB file, as in --time 2000..2010";
    let axis = axes.into_iter().find(is_open).ok_or_else(|| Failure::about("-o", cause))?;
    let steps = 0..axis.len();
    Ok((axis, steps))
}

struct Sink<'a>(&'a mut Output);

impl Write for Sink<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub(super) fn write(
    path: &Path,
    map: &mut MapState,
    look: &Look,
    options: &Options,
    choices: &SliceChoice,
) -> Result<(), Failure> {
    let (axis, steps) = steps_of(map.layers(), choices)?;
    let not_written =
        |error: io::Error| Failure::Failed(format!("{}: {}", path.display(), os_error(&error)));
    let failed = |error: GifError| match error {
        GifError::Encoder(gif::EncodingError::Io(error)) => not_written(error),
        other => Failure::about("--size", other),
    };
    let mut output = Output::open(Some(path)).map_err(not_written)?;
    let mut animation = Animation::new(Sink(&mut output), steps.len());
    let mut report = progress::hook().map(|hook| hook("frames", Some(steps.len() as u64)));
    let mut notes: Vec<String> = options.credit_reminder(map).into_iter().collect();
    for step in steps {
        map.layers_mut().begin_step(&[(&axis, step)], true);
        map.layers_mut().finish_step();
        map.load_all(look);
        for (_, layer) in map.layers().shown().filter(|(_, layer)| layer.slice().is_some()) {
            // A frame without its data would pass for a step that has none.
            if let status @ (Status::Failing { .. } | Status::LeftOut(_) | Status::Offline) =
                layer.status()
            {
                let cause =
                    layer.tile_set().and_then(|tiles| tiles.remark()).unwrap_or(status.to_string());
                return Err(Failure::Failed(format!(
                    "{} at {}: {cause}",
                    layer.name(),
                    axis.label(step)
                )));
            }
        }
        for note in animation.add(map, look, options).map_err(failed)? {
            if !notes.contains(&note) {
                notes.push(note);
            }
        }
        if let Some(report) = &mut report {
            report(1);
        }
    }
    animation.finish().map_err(failed)?;
    output.finish().map_err(not_written)?;
    notes.iter().for_each(warn);
    Ok(())
}
