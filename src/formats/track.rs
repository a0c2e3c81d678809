//! Collects the fixes of a recorded GPS track into line features. GPX, TCX and NMEA all use this.

use std::mem::take;
use std::sync::Arc;

use crate::coords::LatLon;
use crate::features::{Builder, Feature, FieldType, Fix, Geometry, ProfileBuilder, Time, Value};

/// A track that comes this close to latitude 0, longitude 0 may really pass through that point. The
/// radius reaches to 1°N 1°E.
const NEAR_ORIGIN_DEGREES: f64 = std::f64::consts::SQRT_2;

/// The track that is being read. One value is reused for all the tracks of a file.
#[derive(Default)]
pub(super) struct Track {
    segments: Vec<Geometry>,
    /// The fixes of the segment that has not ended yet.
    current: Vec<Fix>,
    profiler: ProfileBuilder,
    /// The first and the latest timestamp, as text. `end` is empty until there is a second one.
    start: Option<String>,
    end: String,
    /// How many points were left out for having no fix, over all the tracks of the file.
    without_fix: usize,
}

impl Track {
    pub fn push(&mut self, fix: Fix, time: Option<&str>) {
        let seconds = fix.seconds.or_else(|| Some(Time::parse(time?)?.seconds()));
        self.current.push(Fix { seconds, ..fix });
        match time {
            Some(time) if self.start.is_none() => self.start = Some(time.into()),
            Some(time) => time.clone_into(&mut self.end),
            None => {}
        }
    }

    pub fn skip_without_fix(&mut self) {
        self.without_fix += 1;
    }

    /// Finishes the current segment. Receivers write 0,0 while they have no fix, so such points are
    /// dropped unless the segment really passes nearby.
    pub fn end_segment(&mut self) {
        let mut fixes = take(&mut self.current);
        let is_origin = |fix: &Fix| fix.position == LatLon::default();
        let is_near =
            |position: LatLon| position.lat().hypot(position.lon()) <= NEAR_ORIGIN_DEGREES;
        if !fixes.iter().any(|fix| is_near(fix.position) && !is_origin(fix)) {
            self.without_fix += fixes.extract_if(.., |fix| is_origin(fix)).count();
        }
        if !fixes.is_empty() {
            self.profiler.add_segment(fixes.iter().copied());
            // `collect` reuses the allocation of `fixes`, which is large for a long track.
            let mut line: Vec<_> = fixes.into_iter().map(|fix| fix.position).collect();
            line.shrink_to_fit();
            self.segments.push(Geometry::Line(line));
        }
    }

    /// Returns the segments read since the last call as one feature.
    pub fn take_feature(&mut self) -> Feature {
        self.end_segment();
        let profile = take(&mut self.profiler).finish().map(Arc::new);
        Feature { profile, ..Feature::new(Geometry::Collection(take(&mut self.segments))) }
    }

    /// Moves the track's first and last timestamps into the feature's `start` and `end` attributes.
    pub fn move_times_to(&mut self, feature: &mut Feature) {
        let times = [self.start.take().unwrap_or_default(), take(&mut self.end)];
        for (key, time) in ["start", "end"].into_iter().zip(times) {
            if !time.is_empty() {
                feature.push_attribute(key, Value::read(&time, FieldType::Time));
            }
        }
    }

    /// Adds a note about the points that were left out, if there were any.
    pub fn finish(self, builder: &mut Builder) {
        match self.without_fix {
            0 => {}
            1 => builder.note("left out 1 point without a fix".into()),
            count => builder.note(format!("left out {count} points without a fix")),
        }
    }
}
