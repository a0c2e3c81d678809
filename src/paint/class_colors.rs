//! Keeps the classes of a layer apart in a terminal with few colours, where two could get the same one.

use super::Look;
use crate::cells::Colors;
use crate::features::FeatureSet;

type Rgb = [u8; 3];

/// The levels of each channel among which a stand-in is chosen. They are those of xterm's colour cube.
const LEVELS: [u8; 6] = [0, 95, 135, 175, 215, 255];

/// The colours in which a set's classes are shown.
#[derive(Default)]
pub(crate) struct ClassColors {
    /// Each colour that an earlier class has taken, with its stand-in.
    stand_ins: Vec<[Rgb; 2]>,
    /// Whether a fill must be opaque, because any tint from below could turn it into another colour.
    pub(super) needs_opaque_fills: bool,
}

impl ClassColors {
    pub fn of(set: &FeatureSet, look: &Look) -> Self {
        let colors = look.colors;
        let has_few = look.pixels.is_none() && matches!(colors, Colors::Ansi256 | Colors::Ansi16);
        if !has_few {
            return Self::default();
        }
        let Some(classes) = set.styled().color_classes() else { return Self::default() };
        let wanted: Vec<_> =
            classes.legend_entries.iter().map(|&(rank, _)| classes.color(rank)).collect();
        let mut taken: Vec<_> = wanted.iter().map(|&color| colors.nearest(color)).collect();
        let mut stand_ins = Vec::new();
        for (index, &color) in wanted.iter().enumerate() {
            if !taken[..index].contains(&taken[index]) {
                continue;
            }
            let mut candidates: Vec<Rgb> =
                (0..216).map(|entry| [36, 6, 1].map(|place| LEVELS[entry / place % 6])).collect();
            candidates.sort_by_key(|&candidate| square_distance(candidate, color));
            let is_free = |&candidate: &Rgb| !taken.contains(&colors.nearest(candidate));
            if let Some(stand_in) = candidates.into_iter().find(is_free) {
                taken[index] = colors.nearest(stand_in);
                stand_ins.push([color, stand_in]);
            }
        }
        Self { stand_ins, needs_opaque_fills: true }
    }

    /// The colour to show for that of a class.
    pub fn shown(&self, color: Rgb) -> Rgb {
        self.stand_ins
            .iter()
            .find(|[own, _]| *own == color)
            .map_or(color, |&[_, stand_in]| stand_in)
    }
}

fn square_distance(a: Rgb, b: Rgb) -> u32 {
    (0..3).map(|channel| u32::from(a[channel].abs_diff(b[channel])).pow(2)).sum()
}
