//! The colours and line width that a feature can set for itself.

use super::wire::wire_struct;

/// A feature's own style. Its layer provides whatever is `None`. Alpha is not premultiplied.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Style {
    pub stroke: Option<[u8; 4]>,
    pub width: Option<f32>,
    pub fill: Option<[u8; 4]>,
    pub marker: Option<[u8; 3]>,
}

wire_struct!(Style { stroke, width, fill, marker });

impl Style {
    /// This style, with each unset property taken from `base`.
    pub fn over(self, base: Self) -> Self {
        Self {
            stroke: self.stroke.or(base.stroke),
            width: self.width.or(base.width),
            fill: self.fill.or(base.fill),
            marker: self.marker.or(base.marker),
        }
    }
}
