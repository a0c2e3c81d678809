//! Where the map lies in the terminal.

use super::{CellSize, DocumentPoint, ViewPoint, ViewSize};

/// The map's rectangle in the document, which fixes the view CS.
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
    /// A pane with its top left corner at `origin`.
    pub fn new(origin: DocumentPoint, size: ViewSize) -> Self {
        Self { origin, size }
    }

    pub(crate) fn of_cells([column, row, columns, rows]: [u16; 4], cell: CellSize) -> Self {
        let origin = cell.span(column.into(), row.into()).to_point().cast_unit();
        Self::new(origin, cell.span(columns.into(), rows.into()).to_size())
    }

    /// The top left corner.
    pub fn origin(&self) -> DocumentPoint {
        self.origin
    }

    /// The width and height.
    pub fn size(&self) -> ViewSize {
        self.size
    }

    /// The middle, where the map's centre is drawn.
    pub fn center(&self) -> ViewPoint {
        (self.size / 2.0).to_vector().to_point()
    }

    /// View to document: adds the pane's offset.
    pub fn to_document(&self, point: ViewPoint) -> DocumentPoint {
        self.origin + point.to_vector().cast_unit()
    }

    /// Document to view: takes the pane's offset away.
    pub fn to_view(&self, point: DocumentPoint) -> ViewPoint {
        (point - self.origin).cast_unit().to_point()
    }
}
