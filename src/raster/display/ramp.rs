//! Colour ramps, which map the values of a single band to colours.

use std::fmt;
use std::str::FromStr;

/// Each ramp's name and its evenly spaced colour stops, as 0xRRGGBB. The first three ramps are
/// matplotlib's, and increase evenly in lightness.
#[rustfmt::skip]
const RAMPS: [(&str, &[u32]); 6] = [
    ("viridis", &[0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725]),
    ("plasma", &[0x0d0887, 0x4c02a1, 0x7e03a8, 0xaa2395, 0xcc4778, 0xe66c5c, 0xf89540, 0xfdc527, 0xf0f921]),
    ("magma", &[0x000004, 0x1c1044, 0x4f127b, 0x812581, 0xb5367a, 0xe55064, 0xfb8761, 0xfec287, 0xfcfdbf]),
    ("gray", &[0x000000, 0xffffff]),
    ("terrain", &[0x3f8a56, 0x8fb86b, 0xe3d692, 0xc29a5f, 0x96705a, 0xf5f2ee]),
    ("diverging", &[0x1f5fa8, 0x86b8db, 0xf5f5f5, 0xf0a07e, 0xb01f2e]),
];
/// The suffix that reverses a ramp, as in matplotlib: `viridis_r`.
const REVERSED_SUFFIX: &str = "_r";

/// One of the named colour ramps, possibly reversed. The default is viridis.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Ramp {
    /// The index into [`RAMPS`].
    index: usize,
    is_reversed: bool,
}

impl Ramp {
    pub(super) const GRAY: Self = Self { index: 3, is_reversed: false };
    pub(super) const TERRAIN: Self = Self { index: 4, is_reversed: false };
    pub(super) const DIVERGING: Self = Self { index: 5, is_reversed: false };

    pub fn all() -> impl Iterator<Item = Self> {
        [false, true]
            .into_iter()
            .flat_map(|is_reversed| (0..RAMPS.len()).map(move |index| Self { index, is_reversed }))
    }

    /// The colour at `share` of the way along the ramp, from 0 to 1.
    pub fn color(self, share: f64) -> [u8; 3] {
        let stops = RAMPS[self.index].1;
        let share = share.clamp(0.0, 1.0);
        let along = (if self.is_reversed { 1.0 - share } else { share }) * (stops.len() - 1) as f64;
        let before = (along as usize).min(stops.len() - 2);
        // Bytes 1 to 3 of a big-endian 0x00RRGGBB are red, green and blue.
        [1, 2, 3].map(|channel| {
            let [from, to] =
                [before, before + 1].map(|stop| f64::from(stops[stop].to_be_bytes()[channel]));
            (from + (to - from) * (along - before as f64)).round() as u8
        })
    }
}

impl fmt::Display for Ramp {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}{}", RAMPS[self.index].0, if self.is_reversed { REVERSED_SUFFIX } else { "" })
    }
}

/// The error for a name that no ramp has.
#[derive(Debug, thiserror::Error)]
#[error(
    "the ramps are {}; {REVERSED_SUFFIX} after a name reverses it",
    RAMPS.map(|(name, _)| name).join(", ")
)]
pub(crate) struct UnknownRamp;

impl FromStr for Ramp {
    type Err = UnknownRamp;

    fn from_str(text: &str) -> Result<Self, UnknownRamp> {
        let name = text.trim().to_lowercase().replace("grey", "gray");
        Self::all().find(|ramp| ramp.to_string() == name).ok_or(UnknownRamp)
    }
}
