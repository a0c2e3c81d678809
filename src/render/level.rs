//! Which level of the pyramid a frame is drawn from.

use crate::paint::{Chunk, Look, Scene};
use crate::tiles::SourceInfo;

/// The level whose 256-pixel tiles match the view best. Where the projection
/// stretches them unevenly, the level that suits the middle share of the pane.
pub(super) fn frame_level<'a>(scene: &Scene, chunks: impl Iterator<Item = &'a Chunk>) -> i32 {
    let camera = scene.chain.camera();
    let window = scene.window;
    if camera.projection().is_web_mercator() {
        return camera.zoom().round() as i32;
    }
    let mut levels: Vec<_> = chunks.flat_map(|chunk| chunk.levels_within(window)).collect();
    levels.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut left = levels.iter().map(|(_, area)| area).sum::<i32>() / 2;
    let median = levels.iter().find(|(_, area)| {
        left -= area;
        left <= 0
    });
    median.map_or(0, |(level, _)| level.round() as i32)
}

/// The level to ask a source for. `None` where even its lowest level is so much
/// finer than the view that it would take hundreds of tiles.
pub(super) fn source_level(info: &SourceInfo, frame_level: i32, look: &Look) -> Option<u8> {
    let is_finer = info.has_no_lettering && (look.pixels.is_some() || look.is_for_export);
    let below = (look.detail as i32 - i32::from(is_finer)).max(0);
    let matching = frame_level - info.size_in_levels() as i32;
    let lowest = i32::from(*info.levels.start());
    let highest = i32::from(*info.levels.end());
    (lowest <= matching.max(0) + 1).then(|| (matching - below).min(highest).max(lowest) as u8)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::paint::Detail;

    fn with(detail: Detail) -> Look {
        Look { detail, ..Look::default() }
    }

    #[test]
    fn detail_counts_down_from_the_zoom_within_the_sources_levels() {
        let info = SourceInfo { levels: 13..=16, ..SourceInfo::default() };
        assert_eq!(
            Detail::ALL.map(|detail| source_level(&info, 16, &with(detail))),
            [Some(16), Some(15), Some(14)]
        );
        assert_eq!(
            [22, 12, 11].map(|z| source_level(&info, z, &with(Detail::Normal))),
            [Some(16), Some(13), None]
        );
        let large = SourceInfo { tile_size: 512, ..info };
        assert_eq!(source_level(&large, 16, &with(Detail::Fine)), Some(15));
    }
}
