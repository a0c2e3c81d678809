//! Shades the part of the earth where the sun has set, in one band for each kind of twilight.

use std::fmt;
use std::str::FromStr;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use euclid::vec2;

use super::Canvas;
use super::canvas::blend_pixel;
use super::sun::{elevation, subsolar_point};
use super::traces::Traces;
use crate::coords::{LatLon, Sheet, SheetBox, SheetPoint};
use crate::features::Time;

/// The sun's elevation in degrees at sunset, and at the ends of civil, nautical and astronomical
/// twilight.
const BAND_LIMITS: [f64; 4] = [-0.833, -6.0, -12.0, -18.0];
/// The opacity of the shade in each band, out of 255.
const BAND_OPACITIES: [u32; 5] = [0, 70, 100, 125, 145];
const BAND_NAMES: [&str; 5] =
    ["day", "civil twilight", "nautical twilight", "astron. twilight", "night"];
const SHADE: [u8; 3] = [0, 4, 28];
/// This keeps a grey sea apart from the black around the globe.
const GREY_LIFT: u8 = 14;
const SECONDS_PER_MINUTE: u64 = 60;

/// The moment whose night is shown.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Night {
    subsolar: LatLon,
    /// The time as it was written, or `None` if the night follows the clock.
    time: Option<String>,
}

#[derive(Debug, thiserror::Error)]
#[error("write now, or a time such as 2026-06-21T18:00Z")]
pub(crate) struct NotATime;

/// From 0 by day to 4 at night.
fn band_of(elevation: f64) -> usize {
    BAND_LIMITS.partition_point(|&limit| elevation < limit)
}

fn since_epoch() -> Duration {
    SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default()
}

impl Night {
    /// The night of the present minute.
    pub fn now() -> Self {
        let minute = since_epoch().as_secs() / SECONDS_PER_MINUTE;
        Self { subsolar: subsolar_point((minute * SECONDS_PER_MINUTE) as f64), time: None }
    }

    pub fn catch_up(&mut self) {
        if self.time.is_none() {
            *self = Self::now();
        }
    }

    /// How long it is until [`Self::catch_up`] has an effect, if it ever has.
    pub fn until_it_moves(&self) -> Option<Duration> {
        let into_minute = since_epoch().as_secs() % SECONDS_PER_MINUTE;
        self.time.is_none().then(|| Duration::from_secs(SECONDS_PER_MINUTE - into_minute))
    }

    /// The sun's height above the horizon at a place in degrees, and what that time of day is called.
    pub fn sun_at(&self, position: LatLon) -> (f64, &'static str) {
        let elevation = elevation(position, self.subsolar);
        (elevation, BAND_NAMES[band_of(elevation)])
    }

    /// The band at a point of the sheet, or `None` off the map.
    fn band_at(&self, sheet: &Sheet, point: SheetPoint) -> Option<usize> {
        Some(band_of(elevation(sheet.geodetic_at(point)?, self.subsolar)))
    }

    /// Notes the cells in whose middle the sun has set, for a look that has no darker colours.
    pub(super) fn trace(&self, traces: &mut Traces, sheet: &Sheet, cells: SheetBox) {
        let columns = traces.columns;
        for (index, trace) in traces.cells.iter_mut().enumerate() {
            let middle = vec2(index % columns, index / columns).to_f64() + vec2(0.5, 0.5);
            let band = self.band_at(sheet, cells.min.to_f64() + middle);
            trace.is_night = band.is_some_and(|band| band > 0);
        }
    }

    /// Shades a canvas that covers `cells`. Of 256 colours only the greys have dark shades, so with
    /// `in_greys` the night loses its colours.
    pub(super) fn paint(
        &self,
        canvas: &mut Canvas,
        sheet: &Sheet,
        cells: SheetBox,
        in_greys: bool,
    ) {
        let band_at = |x: f64, y: f64| self.band_at(sheet, cells.min.to_f64() + vec2(x, y));
        let [columns, rows] = cells.size().to_usize().to_array();
        let corners: Vec<_> = (0..(columns + 1) * (rows + 1))
            .map(|index| band_at((index % (columns + 1)) as f64, (index / (columns + 1)) as f64))
            .collect();
        let across = canvas.resolution.across;
        let down = canvas.resolution.down;
        for (index, pixel) in canvas.pixels.iter_mut().enumerate().filter(|(_, pixel)| pixel[3] > 0)
        {
            let x = index % canvas.width;
            let y = index / canvas.width;
            let first = y / down * (columns + 1) + x / across;
            let around = [0, 1, columns + 1, columns + 2].map(|offset| corners[first + offset]);
            // Only where a band or the map ends does each pixel need its own position.
            let band = if around[0].is_some() && around == [around[0]; 4] {
                around[0]
            } else {
                band_at((x as f64 + 0.5) / across as f64, (y as f64 + 0.5) / down as f64)
            };
            // A painted pixel may lie just beyond the map's edge.
            let band = band.or_else(|| around.into_iter().flatten().next());
            let opacity = BAND_OPACITIES[band.unwrap_or_default()];
            blend_pixel(pixel, SHADE, opacity);
            if in_greys && opacity > 0 {
                let [red, green, blue, alpha] = *pixel;
                let grey = (red / 4 + green / 2 + blue / 4).saturating_add(GREY_LIFT);
                *pixel = [grey, grey, grey, alpha];
            }
        }
    }
}

impl FromStr for Night {
    type Err = NotATime;

    /// A time without a zone is in UTC.
    fn from_str(text: &str) -> Result<Self, NotATime> {
        if text.eq_ignore_ascii_case("now") {
            return Ok(Self::now());
        }
        let time = Time::parse(text).ok_or(NotATime)?;
        Ok(Self { subsolar: subsolar_point(time.seconds()), time: Some(time.to_string()) })
    }
}

impl fmt::Display for Night {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.time.as_deref().unwrap_or("now"))
    }
}
