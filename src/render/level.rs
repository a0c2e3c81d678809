//! Chooses the level of the tile pyramid that a frame is drawn from.

use crate::paint::{Chunk, Look, Scene};
use crate::tiles::SourceInfo;

/// The level whose 256-pixel tiles match the view best. If the projection stretches tiles unevenly,
/// this is the median level, weighted by area on the screen.
pub(super) fn frame_level<'a>(scene: &Scene, chunks: impl Iterator<Item = &'a Chunk>) -> i32 {
    let camera = scene.chain.camera();
    let window = scene.window;
    if camera.projection().is_web_mercator() {
        return camera.zoom().round() as i32;
    }
    let mut levels: Vec<_> = chunks.flat_map(|chunk| chunk.levels_within(window)).collect();
    levels.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut remaining_area = levels.iter().map(|(_, area)| area).sum::<i32>() / 2;
    let median = levels.iter().find(|(_, area)| {
        remaining_area -= area;
        remaining_area <= 0
    });
    median.map_or(0, |(level, _)| level.round() as i32)
}

/// The level to request from a source. Returns `None` if even the source's lowest level is two or
/// more levels finer than the view, which would take at least 16 times as many tiles.
pub(super) fn source_level(info: &SourceInfo, frame_level: i32, look: &Look) -> Option<u8> {
    let levels_below = look.levels_below(info.has_no_labels);
    let matching = frame_level - info.size_in_levels() as i32;
    let lowest = i32::from(*info.levels.start());
    let highest = i32::from(*info.levels.end());
    if lowest > matching.max(0) + 1 {
        return None;
    }
    Some((matching - levels_below).min(highest).max(lowest) as u8)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::paint::Detail;

    fn look_with(detail: Detail) -> Look {
        Look { detail, ..Look::default() }
    }

    #[test]
    fn detail_counts_down_from_the_zoom_within_the_sources_levels() {
        let info = SourceInfo { levels: 13..=16, ..SourceInfo::default() };
        assert_eq!(
            Detail::ALL.map(|detail| source_level(&info, 16, &look_with(detail))),
            [Some(16), Some(15), Some(14)]
        );
        assert_eq!(
            [22, 12, 11].map(|z| source_level(&info, z, &look_with(Detail::Normal))),
            [Some(16), Some(13), None]
        );
        let large = SourceInfo { tile_size: 512, ..info };
        assert_eq!(source_level(&large, 16, &look_with(Detail::Fine)), Some(15));
    }
}
