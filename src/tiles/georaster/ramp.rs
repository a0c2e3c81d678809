//! Colours for a range of values.

use std::fmt;
use std::str::FromStr;

/// Evenly spaced stops. The first three are matplotlib's, and rise evenly in lightness.
#[rustfmt::skip]
const RAMPS: [(&str, &[u32]); 6] = [
    ("viridis", &[0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725]),
    ("plasma", &[0x0d0887, 0x4c02a1, 0x7e03a8, 0xaa2395, 0xcc4778, 0xe66c5c, 0xf89540, 0xfdc527, 0xf0f921]),
    ("magma", &[0x000004, 0x1c1044, 0x4f127b, 0x812581, 0xb5367a, 0xe55064, 0xfb8761, 0xfec287, 0xfcfdbf]),
    ("gray", &[0x000000, 0xffffff]),
    ("terrain", &[0x3f8a56, 0x8fb86b, 0xe3d692, 0xc29a5f, 0x96705a, 0xf5f2ee]),
    ("diverging", &[0x1f5fa8, 0x86b8db, 0xf5f5f5, 0xf0a07e, 0xb01f2e]),
];
const REVERSED: &str = "_r";

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Ramp {
    index: usize,
    is_reversed: bool,
}

impl Ramp {
    pub(super) const GRAY: Self = Self { index: 3, is_reversed: false };
    pub(super) const TERRAIN: Self = Self { index: 4, is_reversed: false };

    pub fn all() -> impl Iterator<Item = Self> {
        [false, true]
            .into_iter()
            .flat_map(|is_reversed| (0..RAMPS.len()).map(move |index| Self { index, is_reversed }))
    }

    /// `share` runs from 0 to 1.
    pub fn color(self, share: f64) -> [u8; 3] {
        let stops = RAMPS[self.index].1;
        let share = share.clamp(0.0, 1.0);
        let along = (if self.is_reversed { 1.0 - share } else { share }) * (stops.len() - 1) as f64;
        let before = (along as usize).min(stops.len() - 2);
        [1, 2, 3].map(|channel| {
            let [from, to] =
                [before, before + 1].map(|stop| f64::from(stops[stop].to_be_bytes()[channel]));
            (from + (to - from) * (along - before as f64)).round() as u8
        })
    }
}

impl fmt::Display for Ramp {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}{}", RAMPS[self.index].0, if self.is_reversed { REVERSED } else { "" })
    }
}

impl FromStr for Ramp {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let name = text.trim().to_lowercase().replace("grey", "gray");
        let names = RAMPS.map(|(name, _)| name).join(", ");
        Self::all()
            .find(|ramp| ramp.to_string() == name)
            .ok_or(format!("the ramps are {names}; {REVERSED} after a name reverses it"))
    }
}
