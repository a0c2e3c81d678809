//! Opens the live layers of `--follow` and `--gps`, which are updated as positions arrive.

use std::path::Path;

use super::failure::Failure;
use super::wanted::Wanted;
use crate::formats::live::may_grow;
use crate::layers::Layer;
use crate::settings::Settings;
use crate::terminal::is_stdin_piped;

const STDIN_PATHS: [&str; 2] = ["-", "/dev/stdin"];

/// Returns the paths that `--follow` applies to, and adds stdin to `inputs` if it is to be followed.
///
/// If stdin is a pipe, only stdin is followed, and any named files are a static background for it.
/// Otherwise every named file that can grow is followed.
pub(super) fn followed_paths(
    settings: &Settings,
    inputs: &mut Vec<Wanted>,
) -> Result<Vec<String>, Failure> {
    if settings.follow.is_none() {
        reject_flags_that_need_follow(settings)?;
        return Ok(Vec::new());
    }
    let paths: Vec<_> = inputs.iter().map(|input| input.spec().to_owned()).collect();
    if is_stdin_piped() {
        if !paths.iter().any(|path| STDIN_PATHS.contains(&path.as_str())) {
            inputs.push(Wanted::of_argument("-"));
        }
        return Ok(STDIN_PATHS.map(String::from).into());
    }
    let has_no_input = paths.is_empty() && settings.gps.is_none();
    if paths.iter().any(|path| path == "-") || has_no_input {
        return Err(Failure::about(
            "--follow",
            "there is nothing to follow; pipe lines in, or name a file that grows",
        ));
    }
    Ok(paths.into_iter().filter(|path| may_grow(Path::new(path))).collect())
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

/// Opens the layer of `--gps`, if that flag was given.
pub(super) fn gps(settings: &Settings) -> Option<Layer> {
    Some(Layer::gps(settings.gps.clone()?, settings.live_options()))
}
