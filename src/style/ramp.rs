//! Colour ramps, which map values to colours.

use std::fmt;
use std::str::FromStr;

use super::error::InvalidValue;

/// Each ramp's name and its evenly spaced colour stops, as 0xRRGGBB. Those from `viridis` to `magma`,
/// `inferno` and `cividis` are matplotlib's, and increase evenly in lightness. Those from `blues` on
/// are Cynthia Brewer's. All but `terrain` and `rdylgn` can be read by colour-blind people.
#[rustfmt::skip]
const RAMPS: [(&str, &[u32]); 16] = [
    ("viridis", &[0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725]),
    ("plasma", &[0x0d0887, 0x4c02a1, 0x7e03a8, 0xaa2395, 0xcc4778, 0xe66c5c, 0xf89540, 0xfdc527, 0xf0f921]),
    ("magma", &[0x000004, 0x1c1044, 0x4f127b, 0x812581, 0xb5367a, 0xe55064, 0xfb8761, 0xfec287, 0xfcfdbf]),
    ("gray", &[0x000000, 0xffffff]),
    ("terrain", &[0x3f8a56, 0x8fb86b, 0xe3d692, 0xc29a5f, 0x96705a, 0xf5f2ee]),
    ("diverging", &[0x1f5fa8, 0x86b8db, 0xf5f5f5, 0xf0a07e, 0xb01f2e]),
    ("inferno", &[0x000004, 0x210c4a, 0x57106e, 0x8a226a, 0xbc3754, 0xe45a31, 0xf98e09, 0xf9cb35, 0xfcffa4]),
    ("cividis", &[0x00224e, 0x1a386f, 0x434e6c, 0x61656f, 0x7d7c78, 0x9b9476, 0xbcae6c, 0xdec958, 0xfee838]),
    ("blues", &[0xf7fbff, 0xdeebf7, 0xc6dbef, 0x9ecae1, 0x6baed6, 0x4292c6, 0x2171b5, 0x08519c, 0x08306b]),
    ("greens", &[0xf7fcf5, 0xe5f5e0, 0xc7e9c0, 0xa1d99b, 0x74c476, 0x41ab5d, 0x238b45, 0x006d2c, 0x00441b]),
    ("reds", &[0xfff5f0, 0xfee0d2, 0xfcbba1, 0xfc9272, 0xfb6a4a, 0xef3b2c, 0xcb181d, 0xa50f15, 0x67000d]),
    ("ylorrd", &[0xffffcc, 0xffeda0, 0xfed976, 0xfeb24c, 0xfd8d3c, 0xfc4e2a, 0xe31a1c, 0xbd0026, 0x800026]),
    ("ylgnbu", &[0xffffd9, 0xedf8b1, 0xc7e9b4, 0x7fcdbb, 0x41b6c4, 0x1d91c0, 0x225ea8, 0x253494, 0x081d58]),
    ("brbg", &[0x543005, 0x8c510a, 0xbf812d, 0xdfc27d, 0xf6e8c3, 0xf5f5f5, 0xc7eae5, 0x80cdc1, 0x35978f, 0x01665e, 0x003c30]),
    ("puor", &[0x7f3b08, 0xb35806, 0xe08214, 0xfdb863, 0xfee0b6, 0xf7f7f7, 0xd8daeb, 0xb2abd2, 0x8073ac, 0x542788, 0x2d004b]),
    ("rdylgn", &[0xa50026, 0xd73027, 0xf46d43, 0xfdae61, 0xfee08b, 0xffffbf, 0xd9ef8b, 0xa6d96a, 0x66bd63, 0x1a9850, 0x006837]),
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
    pub const GRAY: Self = Self { index: 3, is_reversed: false };
    pub const TERRAIN: Self = Self { index: 4, is_reversed: false };
    pub const DIVERGING: Self = Self { index: 5, is_reversed: false };

    pub fn has_neutral_middle(self) -> bool {
        ["diverging", "brbg", "puor", "rdylgn"].contains(&RAMPS[self.index].0)
    }

    pub fn all() -> impl Iterator<Item = Self> {
        [false, true]
            .into_iter()
            .flat_map(|is_reversed| (0..RAMPS.len()).map(move |index| Self { index, is_reversed }))
    }

    /// The colour at `share` of the way along the ramp, from 0 to 1.
    pub fn color(self, share: f64) -> [u8; 3] {
        color_between(RAMPS[self.index].1, if self.is_reversed { 1.0 - share } else { share })
    }
}

/// Interpolates between evenly spaced stops. A `share` outside 0 to 1 gives the colour of that end.
pub(super) fn color_between(stops: &[u32], share: f64) -> [u8; 3] {
    let along = share.clamp(0.0, 1.0) * (stops.len() - 1) as f64;
    let before = (along as usize).min(stops.len() - 2);
    // Bytes 1 to 3 of a big-endian 0x00RRGGBB are red, green and blue.
    [1, 2, 3].map(|channel| {
        let [from, to] =
            [before, before + 1].map(|stop| f64::from(stops[stop].to_be_bytes()[channel]));
        (from + (to - from) * (along - before as f64)).round() as u8
    })
}

impl fmt::Display for Ramp {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}{}", RAMPS[self.index].0, if self.is_reversed { REVERSED_SUFFIX } else { "" })
    }
}

impl FromStr for Ramp {
    type Err = InvalidValue;

    fn from_str(text: &str) -> Result<Self, InvalidValue> {
        let name = text.trim().to_lowercase().replace("grey", "gray");
        Self::all()
            .find(|ramp| ramp.to_string() == name)
            .ok_or_else(|| InvalidValue::Ramp { names: RAMPS.map(|(name, _)| name).join(", ") })
    }
}
