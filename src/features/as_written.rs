//! `AsWritten`: what a file says about a feature beyond what the map and the table show. Only
//! saving needs it, and most features have none of it.

/// The types of geometry that GeoJSON and WKT share.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum GeometryType {
    Point,
    LineString,
    Polygon,
    MultiPoint,
    MultiLineString,
    MultiPolygon,
    GeometryCollection,
}

impl GeometryType {
    /// In the order of declaration, so that `kind as usize` is an index into this array.
    pub const ALL: [Self; 7] = [
        Self::Point,
        Self::LineString,
        Self::Polygon,
        Self::MultiPoint,
        Self::MultiLineString,
        Self::MultiPolygon,
        Self::GeometryCollection,
    ];

    /// The name as GeoJSON spells it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Point => "Point",
            Self::LineString => "LineString",
            Self::Polygon => "Polygon",
            Self::MultiPoint => "MultiPoint",
            Self::MultiLineString => "MultiLineString",
            Self::MultiPolygon => "MultiPolygon",
            Self::GeometryCollection => "GeometryCollection",
        }
    }

    /// The type with this name, in any case.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| kind.name().eq_ignore_ascii_case(name))
    }

    /// Whether a geometry of this type is made of other geometries.
    pub fn is_group(self) -> bool {
        !matches!(self, Self::Point | Self::LineString | Self::Polygon)
    }

    /// The narrowest type that can hold members of these types.
    pub fn holding(mut members: impl Iterator<Item = Self>) -> Self {
        match members.next().filter(|&first| members.all(|other| other == first)) {
            Some(Self::Point) => Self::MultiPoint,
            Some(Self::LineString) => Self::MultiLineString,
            Some(Self::Polygon) => Self::MultiPolygon,
            _ => Self::GeometryCollection,
        }
    }
}

/// One step of a walk through a geometry. A multipolygon of one polygon is `Open`, `Part`, `Close`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Step {
    /// The next of the feature's parts.
    Part(GeometryType),
    Empty(GeometryType),
    Open(GeometryType),
    Close,
}

/// Something in the file that the reader has not kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Loss {
    /// All or a part of the record could not be read.
    Unreadable,
    Curves,
    /// The geometry is a TIN, a triangle or a polyhedral surface.
    Surface,
    /// Vertices were added to edges that are not straight in longitude and latitude.
    BentEdges,
    Measures,
    /// The points of a track have values besides their positions, heights and times.
    TrackReadings,
    TrackTimes,
}

impl Loss {
    /// In the order of declaration, so that `loss as usize` is an index into this array.
    pub(super) const ALL: [Self; 7] = [
        Self::Unreadable,
        Self::Curves,
        Self::Surface,
        Self::BentEdges,
        Self::Measures,
        Self::TrackReadings,
        Self::TrackTimes,
    ];
}

/// Vertices are counted through all the parts and rings of a feature.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Detail {
    /// The steps are listed only if the parts alone would suggest another geometry.
    Step(Step),
    /// From this vertex on, the file's x and y are greater by this much, as when it counts its
    /// longitudes from 0 to 360.
    Shift {
        vertex: usize,
        by: [f64; 2],
    },
    /// This vertex is not the file's. It only leads an edge the long way round the world.
    Added(usize),
    /// The M value of the file's next vertex.
    Measure(f64),
    /// The file gives every vertex a height of 0, which is not shown.
    ZeroHeights,
    /// An edge may cross the date line, and no file has said how to write that in degrees.
    ShortEdges,
    /// The name of the attribute with this index, before it was made safe to show.
    Key(usize, Box<str>),
    /// An attribute that is not shown, as its name and its value in JSON.
    Property(Box<str>, Box<str>),
    /// A member of a GeoJSON feature that the standard does not define, in the same form.
    Member(Box<str>, Box<str>),
    Loss(Loss),
}

/// None of the text in here is safe to show.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct AsWritten(pub Vec<Detail>);

impl AsWritten {
    pub fn push(&mut self, detail: Detail) {
        self.0.push(detail);
    }

    pub fn append(&mut self, mut other: Self) {
        if self.0.is_empty() {
            *self = other;
        } else {
            self.0.append(&mut other.0);
        }
    }

    pub fn has(&self, detail: &Detail) -> bool {
        self.0.contains(detail)
    }

    /// Records a loss, unless it is known already.
    pub fn lose(&mut self, loss: Loss) {
        // A search through all details would take quadratic time for a long geometry.
        let mut known = self.0.iter().take_while(|detail| matches!(detail, Detail::Loss(_)));
        if !known.any(|detail| *detail == Detail::Loss(loss)) {
            self.0.insert(0, Detail::Loss(loss));
        }
    }

    /// Keeps a text as an attribute that is saved but not shown.
    pub fn keep_text(&mut self, key: &str, text: &str) {
        self.push(Detail::Property(key.into(), serde_json::Value::from(text).to_string().into()));
    }

    pub fn steps(&self) -> impl Iterator<Item = Step> {
        self.0.iter().filter_map(|detail| match detail {
            Detail::Step(step) => Some(*step),
            _ => None,
        })
    }

    /// About how much memory the details take.
    pub(super) fn bytes(&self) -> usize {
        let text_bytes = |detail: &Detail| match detail {
            Detail::Key(_, key) => key.len(),
            Detail::Property(key, json) | Detail::Member(key, json) => key.len() + json.len(),
            _ => 0,
        };
        size_of_val(&self.0[..]) + self.0.iter().map(text_bytes).sum::<usize>()
    }
}
