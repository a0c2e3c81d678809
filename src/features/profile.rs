//! The profile of a track: its length, duration, ascent and descent, and its height along the way.

use super::geometry::Geometry;
use super::measure::short_leg_m;
use super::wire::wire_struct;
use crate::coords::LatLon;

/// A GPS receiver's height wanders by this much while it stands still. A smaller change of
/// direction does not count as ascent or descent.
const NOISE_M: f32 = 5.0;
/// Enough for several stations in each column of the widest terminal.
const MAX_STATIONS: usize = 4096;

/// What a GPS receiver records at one moment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Fix {
    pub position: LatLon,
    pub height_m: Option<f32>,
    /// The time, on any clock that is the same for the whole track.
    pub seconds: Option<f64>,
}

/// A fix, and its distance along the track.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Station {
    pub metres: f64,
    pub fix: Fix,
}

/// The range of a track's heights, and its total ascent and descent.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Heights {
    pub lowest_m: f32,
    pub highest_m: f32,
    pub up_m: f64,
    pub down_m: f64,
}

/// A track's profile. The totals are computed from every fix, although a long track keeps only some
/// of them as stations.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Profile {
    /// There are always at least two. A gap in the recording adds no distance.
    stations: Vec<Station>,
    pub heights: Option<Heights>,
    /// The first and the last time.
    seconds: Option<[f64; 2]>,
}

wire_struct!(Fix { position, height_m, seconds });
wire_struct!(Station { metres, fix });
wire_struct!(Heights { lowest_m, highest_m, up_m, down_m });
wire_struct!(Profile { stations, heights, seconds });

/// Builds a `Profile` from a stream of fixes, in limited memory.
#[derive(Default)]
pub(crate) struct ProfileBuilder {
    stations: Vec<Station>,
    /// The minimum distance between the stations that are kept. It grows with the track.
    spacing_m: f64,
    /// The latest fix, whether or not it was kept.
    last: Option<Station>,
    climb: Option<Climb>,
    seconds: Option<[f64; 2]>,
}

/// Adds up ascent and descent, and ignores noise.
struct Climb {
    heights: Heights,
    /// The last height that was counted in the totals.
    counted_m: f32,
    /// 1 while going up, -1 while going down, and 0 before either.
    direction: f32,
}

impl Fix {
    pub fn at(position: LatLon) -> Self {
        Self { position, height_m: None, seconds: None }
    }
}

impl ProfileBuilder {
    /// Adds a continuous part of the track. The gap since the previous segment is not measured.
    pub fn add_segment(&mut self, fixes: impl IntoIterator<Item = Fix>) {
        self.keep_last();
        for (index, mut fix) in fixes.into_iter().enumerate() {
            fix.height_m.take_if(|height| !height.is_finite());
            let starts_segment = index == 0;
            let metres = match self.last {
                None => 0.0,
                Some(last) if starts_segment => last.metres,
                Some(last) => last.metres + short_leg_m(last.fix.position, fix.position),
            };
            self.last = Some(Station { metres, fix });
            let is_far_enough =
                self.stations.last().is_some_and(|kept| metres > kept.metres + self.spacing_m);
            if starts_segment || is_far_enough {
                self.keep_last();
            }
            if let Some(height) = fix.height_m {
                self.climb.get_or_insert_with(|| Climb::starting_at(height)).add_height(height);
            }
            if let Some(seconds) = fix.seconds {
                let [_, last_time] = self.seconds.get_or_insert([seconds; 2]);
                *last_time = seconds;
            }
        }
    }

    /// Returns `None` for a track of zero length.
    pub fn finish(mut self) -> Option<Profile> {
        self.keep_last();
        self.stations.shrink_to_fit();
        // Many programs write one constant height, usually 0, for a line that has no heights.
        let is_varied = |heights: &Heights| heights.highest_m > heights.lowest_m;
        let heights = self.climb.map(|climb| climb.heights).filter(is_varied);
        let profile = Profile { stations: self.stations, heights, seconds: self.seconds };
        (self.last?.metres > 0.0).then_some(profile)
    }

    /// Keeps the latest fix as a station. If the list is full, about half of it is dropped first.
    fn keep_last(&mut self) {
        let Some(last) = self.last.filter(|last| self.stations.last() != Some(last)) else {
            return;
        };
        if self.stations.len() == MAX_STATIONS {
            // At this spacing, the track so far fills at most half of the list.
            self.spacing_m = last.metres * 2.0 / MAX_STATIONS as f64;
            self.stations.dedup_by(|next, kept| next.metres <= kept.metres + self.spacing_m);
        }
        self.stations.push(last);
    }
}

impl Climb {
    fn starting_at(height: f32) -> Self {
        let heights = Heights { lowest_m: height, highest_m: height, up_m: 0.0, down_m: 0.0 };
        Self { heights, counted_m: height, direction: 0.0 }
    }

    fn add_height(&mut self, height: f32) {
        let heights = &mut self.heights;
        let rise = height - self.counted_m;
        heights.lowest_m = heights.lowest_m.min(height);
        heights.highest_m = heights.highest_m.max(height);
        // Any change in the current direction counts, but a turn must exceed the noise.
        if rise * self.direction > 0.0 || rise.abs() >= NOISE_M {
            if rise > 0.0 {
                heights.up_m += f64::from(rise);
            } else {
                heights.down_m += f64::from(rise.abs());
            }
            self.counted_m = height;
            self.direction = rise.signum();
        }
    }
}

impl Profile {
    /// Whether a profile that has been decoded can be used.
    pub(super) fn is_valid(&self) -> bool {
        self.stations.len() >= 2
    }

    pub(super) fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&self.stations[..])
    }

    /// The profile of the lines among these parts. It has distances, but no heights or times.
    pub fn from_lines(parts: &[Geometry]) -> Option<Self> {
        let mut profiler = ProfileBuilder::default();
        for part in parts {
            if let Geometry::Line(line) = part {
                profiler.add_segment(line.iter().copied().map(Fix::at));
            }
        }
        profiler.finish()
    }

    /// Returns `steps + 1` evenly spaced stations, from the start of the track to its end.
    pub fn even_stations(&self, steps: u32) -> Vec<Station> {
        (0..=steps)
            .map(|step| self.at(self.length_m() * f64::from(step) / f64::from(steps)))
            .collect()
    }

    /// The same track with new `stations`, for example with heights taken from a terrain layer.
    pub fn through(&self, stations: Vec<Station>) -> Self {
        let mut heights = stations.iter().filter_map(|station| station.fix.height_m);
        let mut climb = heights.next().map(Climb::starting_at);
        if let Some(climb) = &mut climb {
            for height in heights {
                climb.add_height(height);
            }
        }
        Self { stations, heights: climb.map(|climb| climb.heights), seconds: self.seconds }
    }

    pub fn ends(&self) -> [Station; 2] {
        [self.stations[0], self.stations[self.stations.len() - 1]]
    }

    pub fn length_m(&self) -> f64 {
        self.ends()[1].metres
    }

    /// The time from start to end, if the track has times and they span at least a second.
    pub fn duration_s(&self) -> Option<f64> {
        self.seconds.map(|[first, last]| last - first).filter(|&seconds| seconds >= 1.0)
    }

    /// The time from the start of the track to this station.
    pub fn elapsed_s(&self, station: Station) -> Option<f64> {
        // A track without a duration has no usable times.
        self.duration_s()?;
        let [start, _] = self.seconds?;
        let elapsed = station.fix.seconds? - start;
        (elapsed >= 0.0).then_some(elapsed)
    }

    /// Interpolates the station at this distance along the track. A distance beyond an end gives
    /// that end.
    pub fn at(&self, metres: f64) -> Station {
        let next = self
            .stations
            .partition_point(|station| station.metres < metres)
            .clamp(1, self.stations.len() - 1);
        let from = self.stations[next - 1];
        let to = self.stations[next];
        let fraction =
            ((metres - from.metres) / (to.metres - from.metres).max(1e-9)).clamp(0.0, 1.0);
        let between = |from: f64, to: f64| from + (to - from) * fraction;
        let a = from.fix;
        let b = to.fix;
        let lon = a.position.lon() + eastward(a.position, b.position) * fraction;
        let fix = Fix {
            position: LatLon::wrapping(between(a.position.lat(), b.position.lat()), lon),
            height_m: a.height_m.zip(b.height_m).map(|(a, b)| between(a.into(), b.into()) as f32),
            seconds: a.seconds.zip(b.seconds).map(|(a, b)| between(a, b)),
        };
        Station { metres: between(from.metres, to.metres), fix }
    }

    /// The greatest height of the stations between two distances along the track. The point halfway
    /// between the distances counts too, because there may be no station between them.
    pub fn height_between(&self, from_m: f64, to_m: f64) -> Option<f32> {
        let after =
            &self.stations[self.stations.partition_point(|station| station.metres < from_m)..];
        let within = after.iter().copied().take_while(|station| station.metres <= to_m);
        within
            .chain([self.at(from_m.midpoint(to_m))])
            .filter_map(|station| station.fix.height_m)
            .reduce(f32::max)
    }

    /// The point of the track that is nearest to `position`, or `None` if that is more than
    /// `radius_m` metres away.
    pub fn nearest(&self, position: LatLon, radius_m: f64) -> Option<Station> {
        // Work in a flat plane around `position`, measured in degrees of latitude.
        let lon_scale = position.lat().to_radians().cos();
        let offset = |station: &Station| {
            let vertex = station.fix.position;
            euclid::default::Vector2D::new(
                eastward(position, vertex) * lon_scale,
                vertex.lat() - position.lat(),
            )
        };
        // The distance to the closest point of one leg, and how far along the track that point is.
        let closest = |[from, to]: &[Station; 2]| {
            let start = offset(from);
            let step = offset(to) - offset(from);
            let fraction = (-start.dot(step) / step.square_length().max(1e-30)).clamp(0.0, 1.0);
            ((start + step * fraction).length(), from.metres + (to.metres - from.metres) * fraction)
        };
        let legs = self.stations.array_windows().filter(|[from, to]| to.metres > from.metres);
        let (_, metres) = legs.map(closest).min_by(|a, b| a.0.total_cmp(&b.0))?;
        let station = self.at(metres);
        (short_leg_m(station.fix.position, position) <= radius_m).then_some(station)
    }
}

/// How many degrees `to` lies east of `from`, the short way round.
fn eastward(from: LatLon, to: LatLon) -> f64 {
    (to.lon() - from.lon() + 180.0).rem_euclid(360.0) - 180.0
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_near;

    /// A track along the equator, where a degree is 111,319.49 m.
    fn profile_of(heights: impl IntoIterator<Item = f32>, step: f64) -> Profile {
        let fix = |(height, index): (f32, u32)| Fix {
            position: LatLon::wrapping(0.0, 179.9 + f64::from(index) * step),
            height_m: Some(height),
            seconds: Some(f64::from(index) * 2.0),
        };
        let mut profiler = ProfileBuilder::default();
        profiler.add_segment(heights.into_iter().zip(0..).map(fix));
        profiler.finish().unwrap()
    }

    #[test]
    fn noise_is_ignored_and_a_hill_counts_in_full() {
        let heights = [100., 102., 99., 101., 110., 108., 150., 151., 140., 143., 120.];
        let Heights { up_m, down_m, lowest_m, highest_m } =
            profile_of(heights, 0.001).heights.unwrap();
        assert_eq!((up_m, down_m, lowest_m, highest_m), (51.0, 31.0, 99.0, 151.0));
    }

    #[test]
    fn a_long_track_across_the_date_line_is_thinned_and_keeps_its_totals() {
        let profile = profile_of((0..=100_000).map(|index| index as f32 / 100.0), 1e-5);
        assert!(profile.stations.len() <= MAX_STATIONS);
        assert_near(profile.length_m(), 111_319.49, 0.01);
        assert_eq!(profile.duration_s(), Some(200_000.0));
        let halfway = profile.nearest(LatLon::new(0.001, -179.6).unwrap(), 200.0).unwrap();
        assert_near(halfway.metres, 55_659.75, 0.01);
        assert_near(halfway.fix.height_m.unwrap().into(), 500.0, 0.01);
        assert_eq!(profile.nearest(LatLon::new(0.01, -179.6).unwrap(), 200.0), None);
    }
}
