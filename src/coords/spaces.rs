//! The planar coordinate systems as types, so that a mix-up does not compile.

use std::str::FromStr;

use euclid::{Point2D, Size2D, Vector2D};

use super::CoordError;

/// The projected world, in the projection's own unit.
#[derive(Debug)]
pub enum World {}

/// Pixels from the top left of the map pane, y down.
#[derive(Debug)]
pub enum View {}

/// Pixels from the top left of the terminal, y down.
#[derive(Debug)]
pub enum Document {}

/// A point in the projected world.
///
/// A point of one system is not accepted for another:
///
/// ```compile_fail
/// use mapglass::coords::{ViewPoint, WorldPoint};
/// let world: WorldPoint = ViewPoint::new(4.0, 8.0);
/// ```
pub type WorldPoint = Point2D<f64, World>;

/// A point in the map pane.
pub type ViewPoint = Point2D<f64, View>;

/// A movement in the map pane.
pub type ViewVector = Vector2D<f64, View>;

/// The size of the map pane.
pub type ViewSize = Size2D<f64, View>;

/// A point in the terminal.
pub type DocumentPoint = Point2D<f64, Document>;

/// How many view and document pixels one terminal cell spans; 8×16 by default.
///
/// ```
/// use mapglass::coords::CellSize;
/// assert_eq!("8x16".parse::<CellSize>()?, CellSize::default());
/// # Ok::<(), mapglass::coords::CoordError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CellSize {
    width: u16,
    height: u16,
}

impl CellSize {
    const MAX_SIDE: u16 = 128;

    /// A cell of this many pixels, each side from 1 to 128.
    pub fn new(width: u16, height: u16) -> Result<Self, CoordError> {
        let sides = 1..=Self::MAX_SIDE;
        if sides.contains(&width) && sides.contains(&height) {
            Ok(Self { width, height })
        } else {
            Err(CoordError::CellSize)
        }
    }

    /// A cell 8 pixels wide with the shape of a font's cell, so that a zoom level
    /// covers the same ground at any font size. `None` for a shape no font has.
    pub fn shaped_like(font_width: u16, font_height: u16) -> Option<Self> {
        let height = (8.0 * f64::from(font_height) / f64::from(font_width)).round();
        (6.0..=32.0).contains(&height).then_some(Self { width: 8, height: height as u16 })
    }

    /// The width in pixels.
    pub fn width(self) -> f64 {
        self.width.into()
    }

    /// The height in pixels.
    pub fn height(self) -> f64 {
        self.height.into()
    }

    /// The movement that spans this many columns and rows.
    pub fn span(self, columns: i32, rows: i32) -> ViewVector {
        ViewVector::new(f64::from(columns) * self.width(), f64::from(rows) * self.height())
    }

    /// Where a pointer in this cell of the terminal stands: at the cell's centre.
    pub fn center_of(self, column: u16, row: u16) -> DocumentPoint {
        let corner = self.span(column.into(), row.into());
        DocumentPoint::new(corner.x + self.width() / 2.0, corner.y + self.height() / 2.0)
    }
}

impl Default for CellSize {
    fn default() -> Self {
        Self { width: 8, height: 16 }
    }
}

impl FromStr for CellSize {
    type Err = CoordError;

    fn from_str(text: &str) -> Result<Self, CoordError> {
        let (width, height) = text.split_once(['x', 'X', '×']).ok_or(CoordError::CellSize)?;
        let side = |text: &str| text.trim().parse().map_err(|_| CoordError::CellSize);
        Self::new(side(width)?, side(height)?)
    }
}
