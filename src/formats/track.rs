//! Collects the fixes of a recorded GPS track into line features. GPX, TCX and NMEA all use this.

use std::mem::take;
use std::sync::Arc;

use super::format::OpenOptions;
use super::tracer::{NO_HEIGHT, Path, Tracer, Xy};
use super::wide_edges::WideEdges;
use crate::coords::LatLon;
use crate::features::{
    Builder, Detail, Feature, FieldType, Fix, Geometry, GeometryType, Loss, ProfileBuilder, Step,
    Time, Value,
};

/// A track that comes this close to latitude 0, longitude 0 may really pass through that point. The
/// radius reaches to 1°N 1°E.
const NEAR_ORIGIN_DEGREES: f64 = std::f64::consts::SQRT_2;

/// The track that is being read. One value is reused for all the tracks of a file.
#[derive(Default)]
pub(super) struct Track {
    segments: Vec<Geometry>,
    /// The fixes of the segment that has not ended yet, each with all the digits of its height.
    current: Vec<(Fix, f64)>,
    /// The times of those fixes in JSON, each followed by a line break.
    current_times: String,
    /// The times of each of `segments`, as a list in JSON.
    times: Vec<String>,
    has_skipped_readings: bool,
    /// The height of each position of `segments`.
    heights: Vec<f64>,
    profiler: ProfileBuilder,
    /// The first and the latest timestamp, as text. `end` is empty until there is a second one.
    start: Option<String>,
    end: String,
    /// How many points were left out for having no fix, over all the tracks of the file.
    without_fix: usize,
    /// Whether the user has asked for wide edges to go the long way round the world.
    takes_long_way: bool,
    added_vertices: usize,
}

impl Track {
    pub fn new(options: &OpenOptions) -> Self {
        Self { takes_long_way: options.table.crs.wide_edges == WideEdges::Long, ..Self::default() }
    }

    /// Adds a fix at this height in metres. `time` stands in if the fix has no time of its own.
    pub fn push(&mut self, fix: Fix, height: Option<f64>, time: Option<&str>) {
        let seconds = fix.seconds.or_else(|| Some(Time::parse(time?)?.seconds()));
        let height_m = height.map(|metres| metres as f32);
        self.current.push((Fix { height_m, seconds, ..fix }, height.unwrap_or(NO_HEIGHT)));
        // A time that can be parsed has no character that JSON would escape.
        match time {
            Some(time) if seconds.is_some() => self.current_times.extend(["\"", time, "\"\n"]),
            _ => self.current_times.push_str("null\n"),
        }
        match time {
            Some(time) if self.start.is_none() => self.start = Some(time.into()),
            Some(time) => time.clone_into(&mut self.end),
            None => {}
        }
    }

    /// Notes that a fix has further values, such as a heart rate, which are not read.
    pub fn skip_readings(&mut self) {
        self.has_skipped_readings = true;
    }

    pub fn skip_without_fix(&mut self) {
        self.without_fix += 1;
    }

    /// Finishes the current segment.
    pub fn end_segment(&mut self) {
        let mut fixes = take(&mut self.current);
        let points = fixes.iter().map(|(fix, _)| point_of(fix));
        let skips_origin = origin_means_no_fix(points);
        let is_skipped = |(fix, _): &(Fix, f64)| skips_origin && fix.position == LatLon::default();
        let mut times = String::new();
        for (fix, time) in fixes.iter().zip(take(&mut self.current_times).lines()) {
            if !is_skipped(fix) {
                times.extend([if times.is_empty() { "[" } else { "," }, time]);
            }
        }
        self.without_fix += fixes.extract_if(.., |fix| is_skipped(fix)).count();
        if !fixes.is_empty() {
            self.times.push(times + "]");
            self.profiler.add_segment(fixes.iter().map(|(fix, _)| *fix));
            self.add_line(fixes);
        }
    }

    fn add_line(&mut self, fixes: Vec<(Fix, f64)>) {
        let heights: Vec<_> = fixes.iter().map(|(_, height)| *height).collect();
        // The points reuse the memory of the fixes, and what is left over is freed.
        let mut points: Vec<_> = fixes.into_iter().map(|(fix, _)| point_of(&fix)).collect();
        points.shrink_to_fit();
        let way = if self.takes_long_way { WideEdges::Long } else { WideEdges::Short };
        let mut tracer = Tracer::new(None).with_wide_edges(way);
        tracer.line(Path::new(&points, &heights));
        let traced = tracer.finish();
        let vertex_count = self.heights.len() + points.len() + traced.added_vertices;
        self.heights.extend(traced.heights);
        self.heights.resize(vertex_count, NO_HEIGHT);
        self.added_vertices += traced.added_vertices;
        self.segments.extend(traced.parts);
    }

    /// Returns the segments read since the last call as one feature.
    pub fn take_feature(&mut self) -> Feature {
        self.end_segment();
        let profile = take(&mut self.profiler).finish().map(Arc::new);
        let heights = take(&mut self.heights).into();
        let segments = Geometry::Collection(take(&mut self.segments));
        let mut feature = Feature { profile, heights, ..Feature::new(segments) };
        let times = take(&mut self.times);
        if times.iter().any(|list| list.contains('"')) {
            let lists = format!("[{}]", times.join(","));
            feature.as_written.push(Detail::Property("times".into(), lists.into()));
        }
        if take(&mut self.has_skipped_readings) {
            feature.as_written.lose(Loss::TrackReadings);
        }
        feature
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
        builder.added_vertices += self.added_vertices;
        note_points_without_fix(self.without_fix, builder);
    }
}

/// Has a track saved as a list of lines, however many segments it has and however short they are.
pub(super) fn write_as_multi_line(feature: &mut Feature) {
    let lines = feature.parts.iter().map(|_| Step::Part(GeometryType::LineString));
    let steps = [Step::Open(GeometryType::MultiLineString)].into_iter().chain(lines);
    feature.as_written.0.extend(steps.chain([Step::Close]).map(Detail::Step));
}

fn point_of(fix: &Fix) -> Xy {
    [fix.position.lon(), fix.position.lat()]
}

/// Whether the points of a track at 0,0 are to be left out. Receivers write 0,0 while they have no
/// fix, but a track that comes nearby may really pass there.
pub(super) fn origin_means_no_fix(mut points: impl Iterator<Item = Xy>) -> bool {
    !points.any(|[lon, lat]| [lon, lat] != [0.0; 2] && lat.hypot(lon) <= NEAR_ORIGIN_DEGREES)
}

pub(super) fn note_points_without_fix(count: usize, builder: &mut Builder) {
    match count {
        0 => {}
        1 => builder.note("left out 1 point without a fix".into()),
        count => builder.note(format!("left out {count} points without a fix")),
    }
}
