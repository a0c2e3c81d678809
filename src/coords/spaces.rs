//! The planar coordinate systems as distinct types, so that mixing them up does not compile.

use std::str::FromStr;

use euclid::{Point2D, Size2D, Vector2D};

use super::CoordError;

/// Marks coordinates in the projected world, which are in the projection's own unit.
#[derive(Debug)]
pub enum World {}

/// Marks coordinates in pixels from the top left of the map pane, with y pointing down.
#[derive(Debug)]
pub enum View {}

/// Marks coordinates in pixels from the top left of the terminal, with y pointing down.
#[derive(Debug)]
pub enum Document {}

/// A point in the projected world.
///
/// A point in one system cannot be used where another is expected:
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

/// The size of one terminal cell in view and document pixels. The default is 8×16.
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

    /// Creates a cell size in pixels. Fails unless each side is from 1 to 128.
    pub fn new(width: u16, height: u16) -> Result<Self, CoordError> {
        let sides = 1..=Self::MAX_SIDE;
        if sides.contains(&width) && sides.contains(&height) {
            Ok(Self { width, height })
        } else {
            Err(CoordError::CellSize)
        }
    }

    /// Creates a cell that is 8 pixels wide and has the aspect ratio of the given font cell. A zoom
    /// level then covers the same ground at any font size.
    ///
    /// Returns `None` if the ratio is implausible, which means a height outside 6 to 32 pixels.
    pub fn shaped_like(font_width: u16, font_height: u16) -> Option<Self> {
        let height = (8.0 * f64::from(font_height) / f64::from(font_width)).round();
        (6.0..=32.0).contains(&height).then_some(Self { width: 8, height: height as u16 })
    }

    /// Returns the width in pixels.
    pub fn width(self) -> f64 {
        self.width.into()
    }

    /// Returns the height in pixels.
    pub fn height(self) -> f64 {
        self.height.into()
    }

    /// Converts a number of columns and rows to an offset in pixels.
    pub fn span(self, columns: i32, rows: i32) -> ViewVector {
        ViewVector::new(f64::from(columns) * self.width(), f64::from(rows) * self.height())
    }

    /// Returns the centre of a terminal cell in document pixels. Use it as the position of a mouse
    /// event in that cell.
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
