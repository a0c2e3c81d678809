//! How the source is doing, in plain words.

use std::time::Instant;

use crate::widget::MapState;

pub(crate) struct SourceStatus {
    pub text: String,
    pub is_trouble: bool,
}

pub(crate) fn source_status(map: &MapState, now: Instant) -> SourceStatus {
    let troubled = map.layers().shown_tiles().find(|set| set.progress().trouble.is_some());
    let tiles = troubled.or(map.layers().shown_tiles().find(|set| !set.is_names_only));
    let name = tiles.map_or(map.source(), |tiles| &tiles.source).name();
    let progress = tiles.map(|tiles| tiles.progress()).unwrap_or_default();
    let calm = |text| SourceStatus { text, is_trouble: false };
    let is_unseen = progress.shown == 0;
    match progress.trouble {
        Some((what, retry_at)) => {
            let again =
                retry_at.map(|at| match at.saturating_duration_since(now).as_secs_f64().ceil() {
                    0.0 => ", trying again".into(),
                    seconds @ ..120.0 => format!(", trying again in {seconds} s"),
                    seconds => format!(", trying again in {} min", (seconds / 60.0).ceil()),
                });
            SourceStatus {
                text: format!("{name}: {what}{}", again.unwrap_or_default()),
                is_trouble: true,
            }
        }
        None if progress.loading > 0 => calm(format!("{name} · {} loading", progress.loading)),
        None if progress.offline && is_unseen => calm("offline: built-in map".into()),
        None if progress.offline => calm(format!("offline: {name} from the cache")),
        None if is_unseen && progress.absent > 0 => calm(format!("outside {name}: built-in map")),
        None if progress.absent > 0 => calm(format!("{name} · partly outside its coverage")),
        None if is_unseen && map.is_beyond_tiles() && !map.source().is_built_in() => {
            calm(format!("{name} ends at ±85°: built-in map"))
        }
        None => match tiles.and_then(|tiles| tiles.info()).filter(|_| is_unseen) {
            Some(info) => {
                calm(format!("{name} starts at zoom {}: built-in map", info.levels.start()))
            }
            None => calm(name.into()),
        },
    }
}
