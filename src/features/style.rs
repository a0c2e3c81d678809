//! A feature's own look.

/// What a feature says of its look; its layer fills the gaps. Colours are straight RGBA.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Style {
    pub stroke: Option<[u8; 4]>,
    pub width: Option<f32>,
    pub fill: Option<[u8; 4]>,
    pub marker: Option<[u8; 3]>,
}

impl Style {
    /// This style, with its gaps filled from `base`.
    pub fn over(self, base: Self) -> Self {
        Self {
            stroke: self.stroke.or(base.stroke),
            width: self.width.or(base.width),
            fill: self.fill.or(base.fill),
            marker: self.marker.or(base.marker),
        }
    }
}
