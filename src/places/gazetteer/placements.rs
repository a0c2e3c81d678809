//! Decodes the kind of block that holds the positions and the text of a run of places. The tables
//! of towns and of geography both use it.

use super::archive::Reader;
use super::files::degrees;
use crate::coords::LatLon;

/// The position of each place in a block, and one line of text for each, which starts with its
/// name.
pub(super) struct Placements {
    pub positions: Vec<LatLon>,
    text: String,
}

impl Placements {
    pub fn read(bytes: &[u8]) -> Self {
        let mut reader = Reader(bytes);
        let count = reader.unsigned();
        let lats = reader.deltas(count);
        let lons = reader.deltas(count);
        let position = |(lat, lon)| LatLon::wrapping(degrees(lat), degrees(lon));
        Self {
            positions: lats.into_iter().zip(lons).map(position).collect(),
            text: String::from_utf8_lossy(reader.0).into_owned(),
        }
    }

    pub fn line(&self, index: usize) -> Option<&str> {
        self.text.lines().nth(index)
    }
}
