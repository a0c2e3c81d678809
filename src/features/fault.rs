//! `Fault`: something that is wrong with one record of a file.

use super::id::Id;
use crate::coords::{Bounds, LatLon};

/// The first eight kinds are those for which GEOS calls a geometry invalid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum FaultKind {
    /// Two edges of a polygon or multipolygon cross, or run along each other.
    SelfIntersection,
    /// A ring meets itself at one of its vertices.
    RingSelfIntersection,
    HoleOutsideShell,
    NestedHoles,
    NestedShells,
    /// Holes touch each other or the shell so that they cut the polygon in two.
    DisconnectedInterior,
    TooFewPoints,
    InvalidCoordinate,
    UnclosedRing,
    EmptyRing,
    MissingGeometry,
    Unreadable,
    DuplicateGeometry,
    DuplicateId,
    NullIsland,
    Outlier,
}

impl FaultKind {
    /// The name in JSON, and the words for people.
    fn name_and_title(self) -> (&'static str, &'static str) {
        match self {
            Self::SelfIntersection => ("self-intersection", "self-intersection"),
            Self::RingSelfIntersection => ("ring-self-intersection", "ring self-intersection"),
            Self::HoleOutsideShell => ("hole-outside-shell", "hole outside shell"),
            Self::NestedHoles => ("nested-holes", "nested holes"),
            Self::NestedShells => ("nested-shells", "nested shells"),
            Self::DisconnectedInterior => ("disconnected-interior", "disconnected interior"),
            Self::TooFewPoints => ("too-few-points", "too few points"),
            Self::InvalidCoordinate => ("invalid-coordinate", "invalid coordinate"),
            Self::UnclosedRing => ("unclosed-ring", "unclosed ring"),
            Self::EmptyRing => ("empty-ring", "empty ring"),
            Self::MissingGeometry => ("missing-geometry", "missing geometry"),
            Self::Unreadable => ("unreadable", "unreadable record"),
            Self::DuplicateGeometry => ("duplicate-geometry", "duplicate geometry"),
            Self::DuplicateId => ("duplicate-id", "duplicate id"),
            Self::NullIsland => ("null-island", "point at 0,0"),
            Self::Outlier => ("outlier", "outlier"),
        }
    }

    pub fn name(self) -> &'static str {
        self.name_and_title().0
    }

    pub fn title(self) -> &'static str {
        self.name_and_title().1
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Fault {
    pub kind: FaultKind,
    /// The record's row number. Damage to a file may belong to no one record.
    pub row: Option<u64>,
    /// The feature's own id.
    pub id: Option<Id>,
    /// The feature's name, by which its owner is likelier to know it.
    pub name: Option<String>,
    pub position: Option<LatLon>,
    /// The bounds of the whole feature.
    pub bounds: Option<Bounds>,
    /// What else there is to say, such as why a record is unreadable.
    pub detail: Option<String>,
}

impl Fault {
    pub fn new(kind: FaultKind, position: Option<LatLon>) -> Self {
        Self { kind, row: None, id: None, name: None, position, bounds: None, detail: None }
    }

    /// What the user knows the feature by: its own id, or else its row number.
    pub fn shown_id(&self) -> Option<Id> {
        self.id.clone().or(self.row.map(Id::from))
    }
}
