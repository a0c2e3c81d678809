//! `Pane`, the rectangle that the map occupies in the terminal.

use super::{CellSize, DocumentPoint, ViewPoint, ViewSize};

/// The map's rectangle within the terminal, in pixels. View coordinates are measured from its top
/// left corner.
///
/// ```
/// use mapglass::coords::{DocumentPoint, Pane, ViewPoint, ViewSize};
/// let pane = Pane::new(DocumentPoint::new(184.0, 16.0), ViewSize::new(456.0, 352.0));
/// assert_eq!(pane.to_view(DocumentPoint::new(188.0, 24.0)), ViewPoint::new(4.0, 8.0));
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pane {
    origin: DocumentPoint,
    size: ViewSize,
}

impl Pane {
    /// Creates a pane with its top left corner at `origin`.
    pub fn new(origin: DocumentPoint, size: ViewSize) -> Self {
        Self { origin, size }
    }

    /// Creates a pane from a rectangle of terminal cells.
    pub(crate) fn from_cells([column, row, columns, rows]: [u16; 4], cell: CellSize) -> Self {
        let origin = cell.span(column.into(), row.into()).to_point().cast_unit();
        Self::new(origin, cell.span(columns.into(), rows.into()).to_size())
    }

    /// Returns the top left corner.
    pub fn origin(&self) -> DocumentPoint {
        self.origin
    }

    /// Returns the width and height.
    pub fn size(&self) -> ViewSize {
        self.size
    }

    /// Returns the middle of the pane, where the map's centre is drawn.
    pub fn center(&self) -> ViewPoint {
        (self.size / 2.0).to_vector().to_point()
    }

    /// Converts a view point to the document, by adding the pane's origin.
    pub fn to_document(&self, point: ViewPoint) -> DocumentPoint {
        self.origin + point.to_vector().cast_unit()
    }

    /// Converts a document point to the view, by subtracting the pane's origin.
    pub fn to_view(&self, point: DocumentPoint) -> ViewPoint {
        (point - self.origin).cast_unit().to_point()
    }
}
