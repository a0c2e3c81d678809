//! The options that make layers live.

use std::path::Path;
use std::time::Duration;

use super::failure::Failure;
use crate::formats::live::may_grow;
use crate::layers::{Layer, LiveOptions};
use crate::settings::Settings;
use crate::terminal::is_stdin_piped;

/// Adds stdin to the files if that is to be followed, and returns those that are. Files that
/// are named beside a pipe are what it moves over.
pub(super) fn followed<'a>(
    settings: &Settings,
    paths: &mut Vec<&'a str>,
) -> Result<Vec<&'a str>, Failure> {
    if settings.follow.is_none() {
        let has_gps = settings.gps.is_some();
        let given = [
            ("--id", settings.id.is_some(), "it needs --follow"),
            ("--trail", settings.trail.is_some() && !has_gps, "it needs --follow or --gps"),
            ("--expire", settings.expire.is_some() && !has_gps, "it needs --follow or --gps"),
        ];
        let misplaced = given.into_iter().find(|(_, is_misplaced, _)| *is_misplaced);
        return misplaced
            .map_or(Ok(Vec::new()), |(flag, _, cause)| Err(Failure::about(flag, cause)));
    }
    if is_stdin_piped() {
        let is_named = paths.iter().any(|path| ["-", "/dev/stdin"].contains(path));
        paths.extend((!is_named).then_some("-"));
        return Ok(vec!["-", "/dev/stdin"]);
    }
    if paths.contains(&"-") || paths.is_empty() && settings.gps.is_none() {
        return Err(Failure::about("--follow", "pipe lines in, or name a file that grows"));
    }
    Ok(paths.iter().copied().filter(|path| may_grow(Path::new(path))).collect())
}

pub(super) fn follow(path: &str, settings: &Settings) -> Result<Layer, Failure> {
    Layer::follow(path, options(settings), settings.table_options(), settings.id.clone())
        .map_err(Failure::Usage)
}

pub(super) fn gps(settings: &Settings) -> Option<Layer> {
    Some(Layer::gps(settings.gps.clone()?, options(settings)))
}

fn options(settings: &Settings) -> LiveOptions {
    let options = LiveOptions::default().trail(settings.trail.unwrap_or(0));
    let silence = |seconds| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX);
    settings.expire.map_or(options, |seconds| options.expire(silence(seconds)))
}
