//! What a piece of text was read as.

use super::{Attempt, ReadError};
use crate::coords::{Bounds, LatLon};

/// One way to read a piece of text as a position.
///
/// ```
/// let reading = mapglass::notation::read("geo:31.634,-7.999?z=14")?.best;
/// assert_eq!((reading.position.lat(), reading.zoom), (31.634, Some(14.0)));
/// assert_eq!(reading.read_as, "geo: URI");
/// # Ok::<(), mapglass::notation::ReadError>(())
/// ```
#[non_exhaustive]
#[derive(Clone, Debug, PartialEq)]
pub struct Reading {
    /// The place, or the middle of the cell that a grid code or a tile stands for.
    pub position: LatLon,
    /// The notation, in a few words: "decimal degrees, longitude first".
    pub read_as: String,
    /// The zoom that came with the position, within 0 to 22.
    pub zoom: Option<f64>,
    /// The cell of a grid code or a tile, or a link's bounding box.
    pub(crate) extent: Option<Bounds>,
    /// The two numbers as they were written, if nothing said which is the latitude.
    pub(crate) unordered: Option<[f64; 2]>,
}

impl Reading {
    pub(crate) fn new(position: LatLon, read_as: impl Into<String>) -> Self {
        Self { position, read_as: read_as.into(), zoom: None, extent: None, unordered: None }
    }

    /// Whether it comes from a code that is only letters and digits in almost any order.
    pub(crate) fn is_word_like(&self) -> bool {
        self.read_as.starts_with("geohash") || self.read_as.starts_with("Maidenhead")
    }

    /// Whether it comes from metres in a UTM zone.
    pub(crate) fn is_utm(&self) -> bool {
        self.read_as.starts_with("UTM") || self.read_as.starts_with("MGRS")
    }

    /// Whether its notation or its site has settled the datum already.
    pub(super) fn has_own_datum(&self) -> bool {
        [", from ", " in EPSG:", "link"].iter().any(|mark| self.read_as.contains(mark))
    }

    /// The middle of an extent, which goes with it.
    pub(super) fn middle_of(extent: Bounds, read_as: &str) -> Self {
        Self { extent: Some(extent), ..Self::new(extent.at(0.5, 0.5), read_as) }
    }
}

/// Every way a text can be read, the likeliest first.
///
/// ```
/// let readings = mapglass::notation::read("[10.75, 59.91]")?;
/// assert_eq!(readings.best.position.lat(), 59.91);
/// assert_eq!(readings.alternatives[0].position.lat(), 10.75);
/// assert!(readings.doubt.is_some());
/// # Ok::<(), mapglass::notation::ReadError>(())
/// ```
#[non_exhaustive]
#[derive(Clone, Debug, PartialEq)]
pub struct Readings {
    /// The likeliest reading.
    pub best: Reading,
    /// The other places that the text could mean.
    pub alternatives: Vec<Reading>,
    /// What was assumed or corrected, in one sentence. Always given if there are alternatives.
    pub doubt: Option<String>,
}

impl From<Reading> for Readings {
    fn from(best: Reading) -> Self {
        Self { best, alternatives: Vec::new(), doubt: None }
    }
}

impl Readings {
    /// As many as a person will pick from.
    const MOST_ALTERNATIVES: usize = 8;

    /// The first of the positions that one text holds, or else the first error.
    pub(super) fn first_of(found: Vec<Result<Self, ReadError>>) -> Attempt {
        let first_error = found.iter().find_map(|result| result.as_ref().err()).cloned();
        let mut found = found.into_iter().flatten();
        let Some(first) = found.next() else { return first_error.map(Err) };
        let doubt = "the text holds several positions; took the first";
        Some(Ok(first.or(found.map(|other| other.best), doubt)))
    }

    /// The ways to read one code, likeliest first.
    pub(super) fn ranked(mut readings: impl Iterator<Item = Reading>) -> Option<Self> {
        let best = readings.next()?;
        Some(Self::from(best).or(readings, "the text fits more than one reading"))
    }

    /// Those of a grid code's readings that are sound, or else what is wrong with it.
    pub(super) fn best_of_grids(results: Vec<Result<Reading, String>>) -> Attempt {
        if let Some(Err(cause)) = results.first().filter(|_| results.iter().all(Result::is_err)) {
            return Some(Err(ReadError::new(cause)));
        }
        Self::ranked(results.into_iter().flatten()).map(Ok)
    }

    /// Adds those of `others` that lie elsewhere, and `doubt` if any does.
    pub(super) fn or(mut self, others: impl IntoIterator<Item = Reading>, doubt: &str) -> Self {
        let mut differs = false;
        for other in others {
            let is_same = |known: &Reading| known.position == other.position;
            if !is_same(&self.best) && !self.alternatives.iter().any(is_same) {
                differs = true;
                if self.alternatives.len() < Self::MOST_ALTERNATIVES {
                    self.alternatives.push(other);
                }
            }
        }
        if differs { self.doubting(doubt) } else { self }
    }

    pub(super) fn doubting(mut self, doubt: &str) -> Self {
        self.doubt = Some(match self.doubt {
            Some(earlier) => format!("{earlier}; {doubt}"),
            None => doubt.to_owned(),
        });
        self
    }

    pub(super) fn doubting_if(self, is_doubtful: bool, doubt: &str) -> Self {
        if is_doubtful { self.doubting(doubt) } else { self }
    }

    /// Each reading that `shift` has a place for, with `note` after its notation.
    pub(super) fn moved(
        self,
        note: &str,
        shift: impl Fn(LatLon) -> Option<LatLon>,
    ) -> Option<Self> {
        let had_alternatives = !self.alternatives.is_empty();
        let mut all = [self.best].into_iter().chain(self.alternatives).filter_map(|reading| {
            let position = shift(reading.position)?;
            let east = LatLon::wrapping(0.0, position.lon() - reading.position.lon()).lon();
            let north = position.lat() - reading.position.lat();
            let extent = reading.extent.and_then(|cell| {
                Bounds::from_edges([
                    cell.west + east,
                    cell.south + north,
                    cell.east + east,
                    cell.north + north,
                ])
            });
            let moved = Reading::new(position, reading.read_as + note);
            Some(Reading { extent, zoom: reading.zoom, ..moved })
        });
        let best = all.next()?;
        let alternatives = all.collect::<Vec<_>>();
        // A datum's area can rule out the rival hemisphere, and with it the only doubt.
        let is_settled = had_alternatives && alternatives.is_empty() && best.is_utm();
        Some(Self { best, alternatives, doubt: self.doubt.filter(|_| !is_settled) })
    }

    /// Names the wrapper that the coordinates came in.
    pub(super) fn named(mut self, read_as: &str) -> Self {
        self.best.read_as = read_as.to_owned();
        self
    }

    /// Other maps zoom closer than this one, so a zoom is clamped and not refused.
    pub(super) fn at_zoom(mut self, zoom: Option<f64>) -> Self {
        if let Some(zoom) = zoom.filter(|zoom| zoom.is_finite()) {
            for reading in self.alternatives.iter_mut().chain([&mut self.best]) {
                reading.zoom = Some(zoom.clamp(0.0, 22.0));
            }
        }
        self
    }
}
