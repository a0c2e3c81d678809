//! A block of positions, with a line of text for each.

use super::archive::Reader;
use super::files::degrees;
use crate::coords::LatLon;

pub(super) struct Sites {
    pub positions: Vec<LatLon>,
    text: String,
}

impl Sites {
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
