//! Opens the live layers of `--follow` and `--gps`, which are updated as positions arrive.

use std::path::Path;
use std::time::Duration;

use super::failure::Failure;
use crate::formats::live::may_grow;
use crate::layers::{Layer, LiveOptions};
use crate::settings::Settings;
use crate::terminal::is_stdin_piped;

const STDIN_PATHS: [&str; 2] = ["-", "/dev/stdin"];

/// Returns the paths that `--follow` applies to, and adds stdin to `paths` if it is to be followed.
///
/// If stdin is a pipe, only stdin is followed, and any named files are a static background for it.
/// Otherwise every named file that can grow is followed.
pub(super) fn followed_paths<'a>(
    settings: &Settings,
    paths: &mut Vec<&'a str>,
) -> Result<Vec<&'a str>, Failure> {
    if settings.follow.is_none() {
        reject_flags_that_need_follow(settings)?;
        return Ok(Vec::new());
    }
    if is_stdin_piped() {
        if !paths.iter().any(|path| STDIN_PATHS.contains(path)) {
            paths.push("-");
        }
        return Ok(STDIN_PATHS.to_vec());
    }
    let has_no_input = paths.is_empty() && settings.gps.is_none();
    if paths.contains(&"-") || has_no_input {
        return Err(Failure::about(
            "--follow",
            "there is nothing to follow; pipe lines in, or name a file that grows",
        ));
    }
    Ok(paths.iter().copied().filter(|path| may_grow(Path::new(path))).collect())
}

/// Fails if a flag was given that would have no effect without `--follow`.
fn reject_flags_that_need_follow(settings: &Settings) -> Result<(), Failure> {
    if settings.id.is_some() {
        return Err(Failure::about("--id", "this option needs --follow"));
    }
    if settings.gps.is_none() {
        let cause = "this option needs --follow or --gps";
        if settings.trail.is_some() {
            return Err(Failure::about("--trail", cause));
        }
        if settings.expire.is_some() {
            return Err(Failure::about("--expire", cause));
        }
    }
    Ok(())
}

/// Opens a layer that follows a growing file or a pipe.
pub(super) fn follow(path: &str, settings: &Settings) -> Result<Layer, Failure> {
    Layer::follow(path, options(settings), settings.table_options(), settings.id.clone())
        .map_err(Failure::usage)
}

/// Opens the layer of `--gps`, if that flag was given.
pub(super) fn gps(settings: &Settings) -> Option<Layer> {
    Some(Layer::gps(settings.gps.clone()?, options(settings)))
}

fn options(settings: &Settings) -> LiveOptions {
    let options = LiveOptions::default().trail(settings.trail.unwrap_or(0));
    match settings.expire {
        // A time that is too long for a `Duration` means that nothing expires.
        Some(seconds) => {
            options.expire(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
        }
        None => options,
    }
}
