//! The user's choice between characters and pixels.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Graphics {
    #[default]
    Cells,
    /// Pixels if the terminal has them, by the protocol that serves it best.
    Auto,
    Kitty,
    Sixel,
}

impl Graphics {
    pub const ALL: [Self; 4] = [Self::Cells, Self::Auto, Self::Kitty, Self::Sixel];

    pub fn name(self) -> &'static str {
        ["cells", "auto", "kitty", "sixel"][self as usize]
    }

    /// Whether it names one protocol, so that doing without needs a remark.
    pub fn is_protocol(self) -> bool {
        matches!(self, Self::Kitty | Self::Sixel)
    }
}
