//! Lines and rings in a file's own coordinates, as a reader hands them to the tracer.

use smallvec::SmallVec;

/// A raw coordinate pair: longitude and latitude, unless the file uses another CRS.
pub(in crate::formats) type Xy = [f64; 2];

/// The height of a vertex that has none.
pub(in crate::formats) const NO_HEIGHT: f64 = f64::NAN;

/// A `Curve` with up to this many vertices, as most buildings have, allocates nothing.
const INLINE_VERTICES: usize = 32;

/// A line or a ring, borrowed from its reader.
#[derive(Clone, Copy, Default)]
pub(in crate::formats) struct Path<'a> {
    pub points: &'a [Xy],
    /// The Z of each point. The points past its end have none.
    heights: &'a [f64],
    /// The index of the middle point of each circular arc, in ascending order.
    pub(super) arc_middles: &'a [usize],
    pub(super) has_incomplete_arc: bool,
}

impl<'a> Path<'a> {
    /// A path with straight edges. `heights` has the Z of each point, or is empty.
    pub fn new(points: &'a [Xy], heights: &'a [f64]) -> Self {
        Self { points, heights, ..Self::default() }
    }

    pub fn has_heights(&self) -> bool {
        !self.heights.is_empty()
    }

    pub(super) fn height_at(&self, index: usize) -> f64 {
        self.heights.get(index).copied().unwrap_or(NO_HEIGHT)
    }
}

/// What the tracer accepts as a line or a ring: a list of points, a [`Path`] or a [`Curve`].
pub(in crate::formats) trait AsPath {
    fn as_path(&self) -> Path<'_>;
}

impl<T: AsRef<[Xy]>> AsPath for T {
    fn as_path(&self) -> Path<'_> {
        Path::new(self.as_ref(), &[])
    }
}

impl AsPath for Path<'_> {
    fn as_path(&self) -> Path<'_> {
        *self
    }
}

impl AsPath for Curve {
    fn as_path(&self) -> Path<'_> {
        Path {
            points: &self.points,
            heights: &self.heights,
            arc_middles: &self.arc_middles,
            has_incomplete_arc: self.has_incomplete_arc,
        }
    }
}

/// How the vertices of one section of a [`Curve`] are joined.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::formats) enum Join {
    /// By straight edges, as in a LineString.
    Straight,
    /// By circular arcs, as in a CircularString. Each arc runs through three vertices, and the next
    /// arc starts at the last of them.
    Arcs,
}

/// A line or a ring that is put together from sections, as a CompoundCurve is.
///
/// A reader calls [`Curve::add_section`] for each LineString and CircularString, and passes the
/// curve to `Tracer::line`, or as one of the rings to `Tracer::area`.
#[derive(Default)]
pub(in crate::formats) struct Curve {
    points: SmallVec<[Xy; INLINE_VERTICES]>,
    /// It ends with the last vertex that has a height.
    heights: Vec<f64>,
    arc_middles: Vec<usize>,
    has_incomplete_arc: bool,
    /// The index of the first vertex of the section that has not ended yet.
    section_start: Option<usize>,
}

impl Curve {
    /// Appends a whole section. Each vertex comes with its Z or `NO_HEIGHT`.
    pub fn add_section(&mut self, join: Join, vertices: impl IntoIterator<Item = (Xy, f64)>) {
        let vertices = vertices.into_iter();
        self.points.reserve(vertices.size_hint().0);
        for (point, height) in vertices {
            self.push(point, height);
        }
        self.end_section(join);
    }

    /// Appends a vertex to the current section. The vertex at which two sections meet is kept once.
    pub fn push(&mut self, point: Xy, height: f64) {
        if self.section_start.is_none() {
            let is_repeat = self.points.last() == Some(&point);
            self.section_start = Some(self.points.len() - usize::from(is_repeat));
            if is_repeat {
                return;
            }
        }
        if !height.is_nan() {
            self.heights.resize(self.points.len(), NO_HEIGHT);
            self.heights.push(height);
        }
        self.points.push(point);
    }

    pub fn end_section(&mut self, join: Join) {
        if let (Some(start), Join::Arcs) = (self.section_start.take(), join) {
            let end = self.points.len() - 1;
            self.arc_middles.extend((start + 1..end).step_by(2));
            self.has_incomplete_arc |= end == start || (end - start) % 2 == 1;
        }
    }
}

/// The number that lies this share of the way from one number to another.
pub(super) fn between(from: f64, to: f64, share: f64) -> f64 {
    from + (to - from) * share
}
