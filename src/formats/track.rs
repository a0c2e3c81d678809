//! The positions that a receiver has recorded.

use std::mem::take;
use std::sync::Arc;

use crate::coords::LatLon;
use crate::features::{Builder, Feature, FieldType, Fix, Geometry, Profiler, Time, Value};

/// A track that comes this near to 0,0 may really pass through it.
const NEAR_DEGREES: f64 = 1.0;

#[derive(Default)]
pub(super) struct Track {
    segments: Vec<Geometry>,
    current: Vec<Fix>,
    profiler: Profiler,
    start: Option<String>,
    end: String,
    /// In all tracks of the file so far.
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

    /// Receivers write 0,0 while they have no fix.
    pub fn end_segment(&mut self) {
        let mut fixes = take(&mut self.current);
        let is_origin = |fix: &Fix| fix.position == LatLon::default();
        let is_near = |at: LatLon| at.lat().hypot(at.lon()) <= NEAR_DEGREES * 2.0_f64.sqrt();
        if !fixes.iter().any(|fix| is_near(fix.position) && !is_origin(fix)) {
            self.without_fix += fixes.extract_if(.., |fix| is_origin(fix)).count();
        }
        if !fixes.is_empty() {
            self.profiler.add_segment(fixes.iter().copied());
            // In the same memory, which a long track has much of.
            let mut line: Vec<_> = fixes.into_iter().map(|fix| fix.position).collect();
            line.shrink_to_fit();
            self.segments.push(Geometry::Line(line));
        }
    }

    /// The lines since the last call.
    pub fn take_feature(&mut self) -> Feature {
        self.end_segment();
        let profile = take(&mut self.profiler).finish().map(Arc::new);
        Feature { profile, ..Feature::new(Geometry::Collection(take(&mut self.segments))) }
    }

    /// Moves the first and last times since the last call to the feature.
    pub fn move_times_to(&mut self, feature: &mut Feature) {
        let times = [self.start.take().unwrap_or_default(), take(&mut self.end)];
        for (key, time) in ["start", "end"].into_iter().zip(times) {
            if !time.is_empty() {
                feature.push_attribute(key, Value::read(&time, FieldType::Time));
            }
        }
    }

    pub fn finish(self, builder: &mut Builder) {
        match self.without_fix {
            0 => {}
            1 => builder.note("left out 1 point without a fix".into()),
            count => builder.note(format!("left out {count} points without a fix")),
        }
    }
}
