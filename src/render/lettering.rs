//! The text of a map as a picture needs it: at exact positions, and not in character cells.

use crate::coords::ViewPoint;
use crate::paint::Typography;
use crate::render::Ink;

/// One label.
pub(crate) struct Lettering {
    pub lines: Vec<String>,
    pub at: ViewPoint,
    pub side: Side,
    /// The symbol to draw at the position, such as a town's dot.
    pub symbol: Option<&'static str>,
    pub ink: Ink,
    /// The background colour, if the label looks like a road sign.
    pub plate: Option<[u8; 3]>,
    /// The look that a MapLibre style gives the text, which overrides the ink and the side.
    pub typography: Option<Typography>,
}

/// Where a label stands, relative to its position.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Side {
    Middle,
    Right,
    Left,
    Above,
    Below,
}
