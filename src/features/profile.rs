//! A track's length, climb and duration, and its heights along the way.

use super::geometry::Geometry;
use super::measure::short_leg_m;
use crate::coords::LatLon;

/// A receiver's height wanders by this much while it stands still, so a lesser turn is no climb.
const NOISE_M: f32 = 5.0;
/// Several for each column of the widest terminal.
const MOST_STATIONS: usize = 4096;

/// What a receiver records at one moment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Fix {
    pub position: LatLon,
    pub height_m: Option<f32>,
    /// On any clock that is the same for the whole track.
    pub seconds: Option<f64>,
}

/// A fix, and how far along the track it is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Station {
    pub metres: f64,
    pub fix: Fix,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Heights {
    pub lowest_m: f32,
    pub highest_m: f32,
    pub up_m: f64,
    pub down_m: f64,
}

/// The totals are of every fix, however few of them are kept.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Profile {
    /// At least two. A gap in the recording has no length.
    stations: Vec<Station>,
    pub heights: Option<Heights>,
    /// The first and the last time.
    seconds: Option<[f64; 2]>,
}

#[derive(Default)]
pub(crate) struct Profiler {
    stations: Vec<Station>,
    /// Between the stations that are kept.
    spacing_m: f64,
    last: Option<Station>,
    climb: Option<Climb>,
    seconds: Option<[f64; 2]>,
}

struct Climb {
    heights: Heights,
    /// The height up to which the climb is counted.
    counted_m: f32,
    /// 1 going up, -1 going down, and 0 before either.
    heading: f32,
}

impl Fix {
    pub fn at(position: LatLon) -> Self {
        Self { position, height_m: None, seconds: None }
    }
}

impl Profiler {
    pub fn add_segment(&mut self, fixes: impl IntoIterator<Item = Fix>) {
        self.keep_last();
        for (index, mut fix) in fixes.into_iter().enumerate() {
            fix.height_m.take_if(|height| !height.is_finite());
            let leg = |last: Station| {
                if index == 0 { 0.0 } else { short_leg_m(last.fix.position, fix.position) }
            };
            let metres = self.last.map_or(0.0, |last| last.metres + leg(last));
            self.last = Some(Station { metres, fix });
            if index == 0
                || self.stations.last().is_some_and(|kept| metres > kept.metres + self.spacing_m)
            {
                self.keep_last();
            }
            if let Some(height) = fix.height_m {
                self.climb.get_or_insert_with(|| Climb::from(height)).go_to(height);
            }
            if let Some(seconds) = fix.seconds {
                self.seconds.get_or_insert([seconds; 2])[1] = seconds;
            }
        }
    }

    /// `None` for one that goes nowhere.
    pub fn finish(mut self) -> Option<Profile> {
        self.keep_last();
        self.stations.shrink_to_fit();
        // Programs write one height, mostly 0, all along a line that has none.
        let heights = self.climb.map(|climb| climb.heights).filter(|it| it.highest_m > it.lowest_m);
        (self.last?.metres > 0.0).then_some(Profile {
            stations: self.stations,
            heights,
            seconds: self.seconds,
        })
    }

    fn keep_last(&mut self) {
        let Some(last) = self.last.filter(|last| self.stations.last() != Some(last)) else {
            return;
        };
        if self.stations.len() == MOST_STATIONS {
            self.spacing_m = last.metres * 2.0 / MOST_STATIONS as f64;
            self.stations.dedup_by(|next, kept| next.metres <= kept.metres + self.spacing_m);
        }
        self.stations.push(last);
    }
}

impl Climb {
    fn from(height: f32) -> Self {
        let heights = Heights { lowest_m: height, highest_m: height, up_m: 0.0, down_m: 0.0 };
        Self { heights, counted_m: height, heading: 0.0 }
    }

    fn go_to(&mut self, height: f32) {
        let heights = &mut self.heights;
        let rise = height - self.counted_m;
        heights.lowest_m = heights.lowest_m.min(height);
        heights.highest_m = heights.highest_m.max(height);
        if rise * self.heading > 0.0 || rise.abs() >= NOISE_M {
            *(if rise > 0.0 { &mut heights.up_m } else { &mut heights.down_m }) +=
                f64::from(rise.abs());
            self.counted_m = height;
            self.heading = rise.signum();
        }
    }
}

impl Profile {
    /// Of the lines among these parts.
    pub fn of_lines(parts: &[Geometry]) -> Option<Self> {
        let mut profiler = Profiler::default();
        for part in parts {
            if let Geometry::Line(line) = part {
                profiler.add_segment(line.iter().copied().map(Fix::at));
            }
        }
        profiler.finish()
    }

    /// This many steps from one end to the other.
    pub fn even_stations(&self, steps: u32) -> Vec<Station> {
        (0..=steps)
            .map(|step| self.at(self.length_m() * f64::from(step) / f64::from(steps)))
            .collect()
    }

    /// The same track through `stations`, which are its own with other heights.
    pub fn through(&self, stations: Vec<Station>) -> Self {
        let mut heights = stations.iter().filter_map(|station| station.fix.height_m);
        let mut climb = heights.next().map(Climb::from);
        climb.iter_mut().for_each(|climb| heights.by_ref().for_each(|height| climb.go_to(height)));
        Self { stations, heights: climb.map(|climb| climb.heights), seconds: self.seconds }
    }

    pub fn ends(&self) -> [Station; 2] {
        [self.stations[0], self.stations[self.stations.len() - 1]]
    }

    pub fn length_m(&self) -> f64 {
        self.ends()[1].metres
    }

    pub fn duration_s(&self) -> Option<f64> {
        self.seconds.map(|[first, last]| last - first).filter(|&seconds| seconds >= 1.0)
    }

    /// From the start to this station.
    pub fn elapsed_s(&self, station: Station) -> Option<f64> {
        Some(station.fix.seconds? - self.duration_s().and(self.seconds)?[0])
            .filter(|&seconds| seconds >= 0.0)
    }

    /// Beyond an end, that end.
    pub fn at(&self, metres: f64) -> Station {
        let next = self
            .stations
            .partition_point(|station| station.metres < metres)
            .clamp(1, self.stations.len() - 1);
        let from = self.stations[next - 1];
        let to = self.stations[next];
        let share = ((metres - from.metres) / (to.metres - from.metres).max(1e-9)).clamp(0.0, 1.0);
        let between = |from: f64, to: f64| from + (to - from) * share;
        let a = from.fix;
        let b = to.fix;
        let lon = a.position.lon() + eastward(a.position, b.position) * share;
        let fix = Fix {
            position: LatLon::wrapping(between(a.position.lat(), b.position.lat()), lon),
            height_m: a.height_m.zip(b.height_m).map(|(a, b)| between(a.into(), b.into()) as f32),
            seconds: a.seconds.zip(b.seconds).map(|(a, b)| between(a, b)),
        };
        Station { metres: between(from.metres, to.metres), fix }
    }

    /// The highest on a stretch of the track.
    pub fn height_between(&self, from_m: f64, to_m: f64) -> Option<f32> {
        let after =
            &self.stations[self.stations.partition_point(|station| station.metres < from_m)..];
        let within = after.iter().copied().take_while(|station| station.metres <= to_m);
        within
            .chain([self.at(from_m.midpoint(to_m))])
            .filter_map(|station| station.fix.height_m)
            .reduce(f32::max)
    }

    /// `None` if the track does not come within `reach_m`.
    pub fn nearest(&self, position: LatLon, reach_m: f64) -> Option<Station> {
        let narrowing = position.lat().to_radians().cos();
        let offset = |station: &Station| {
            let at = station.fix.position;
            euclid::default::Vector2D::new(
                eastward(position, at) * narrowing,
                at.lat() - position.lat(),
            )
        };
        let closest = |[from, to]: &[Station; 2]| {
            let start = offset(from);
            let step = offset(to) - offset(from);
            let share = (-start.dot(step) / step.square_length().max(1e-30)).clamp(0.0, 1.0);
            ((start + step * share).length(), from.metres + (to.metres - from.metres) * share)
        };
        let legs = self.stations.array_windows().filter(|[from, to]| to.metres > from.metres);
        let (_, metres) = legs.map(closest).min_by(|a, b| a.0.total_cmp(&b.0))?;
        Some(self.at(metres))
            .filter(|station| short_leg_m(station.fix.position, position) <= reach_m)
    }
}

/// In degrees, the short way round.
fn eastward(from: LatLon, to: LatLon) -> f64 {
    (to.lon() - from.lon() + 180.0).rem_euclid(360.0) - 180.0
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_near;

    /// Along the equator, where a degree is 111,319.49 m.
    fn profile_of(heights: impl IntoIterator<Item = f32>, step: f64) -> Profile {
        let fix = |(height, at): (f32, u32)| Fix {
            position: LatLon::wrapping(0.0, 179.9 + f64::from(at) * step),
            height_m: Some(height),
            seconds: Some(f64::from(at) * 2.0),
        };
        let mut profiler = Profiler::default();
        profiler.add_segment(heights.into_iter().zip(0..).map(fix));
        profiler.finish().unwrap()
    }

    #[test]
    fn noise_is_no_climb_and_a_hill_counts_in_full() {
        let heights = [100., 102., 99., 101., 110., 108., 150., 151., 140., 143., 120.];
        let Heights { up_m, down_m, lowest_m, highest_m } =
            profile_of(heights, 0.001).heights.unwrap();
        assert_eq!((up_m, down_m, lowest_m, highest_m), (51.0, 31.0, 99.0, 151.0));
    }

    #[test]
    fn a_long_track_across_the_date_line_is_thinned_and_keeps_its_totals() {
        let profile = profile_of((0..=100_000).map(|at| at as f32 / 100.0), 1e-5);
        assert!(profile.stations.len() <= MOST_STATIONS);
        assert_near(profile.length_m(), 111_319.49, 0.01);
        assert_eq!(profile.duration_s(), Some(200_000.0));
        let halfway = profile.nearest(LatLon::new(0.001, -179.6).unwrap(), 200.0).unwrap();
        assert_near(halfway.metres, 55_659.75, 0.01);
        assert_near(halfway.fix.height_m.unwrap().into(), 500.0, 0.01);
        assert_eq!(profile.nearest(LatLon::new(0.01, -179.6).unwrap(), 200.0), None);
    }
}
