//! The positions that a receiver has recorded.

use crate::coords::LatLon;
use crate::features::{Builder, Feature, FieldType, Geometry, Value};

/// A track that comes this near to 0,0 may really pass through it.
const NEAR_DEGREES: f64 = 1.0;

#[derive(Default)]
pub(super) struct Track {
    segments: Vec<Geometry>,
    current: Vec<LatLon>,
    start: Option<String>,
    end: String,
    /// In all tracks of the file so far.
    without_fix: usize,
}

impl Track {
    pub fn push(&mut self, position: LatLon, time: Option<&str>) {
        self.current.push(position);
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
        let mut line = std::mem::take(&mut self.current);
        let is_origin = |at: &LatLon| *at == LatLon::default();
        let is_near = |at: &LatLon| at.lat().hypot(at.lon()) <= NEAR_DEGREES * 2.0_f64.sqrt();
        if !line.iter().any(|at| is_near(at) && !is_origin(at)) {
            self.without_fix += line.iter().filter(|at| is_origin(at)).count();
            line.retain(|at| !is_origin(at));
        }
        if !line.is_empty() {
            line.shrink_to_fit();
            self.segments.push(Geometry::Line(line));
        }
    }

    /// The lines since the last call.
    pub fn take_geometry(&mut self) -> Geometry {
        self.end_segment();
        Geometry::Collection(std::mem::take(&mut self.segments))
    }

    /// Moves the first and last times since the last call to the feature.
    pub fn move_times_to(&mut self, feature: &mut Feature) {
        let times = [self.start.take().unwrap_or_default(), std::mem::take(&mut self.end)];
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
