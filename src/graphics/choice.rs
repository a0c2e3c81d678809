//! The user's choice between drawing the map in characters and in pixels.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Graphics {
    #[default]
    Cells,
    /// Pixels if the terminal can show them, with the protocol that works best there.
    Auto,
    Kitty,
    Sixel,
}

impl Graphics {
    pub const ALL: [Self; 4] = [Self::Cells, Self::Auto, Self::Kitty, Self::Sixel];

    pub fn name(self) -> &'static str {
        ["cells", "auto", "kitty", "sixel"][self as usize]
    }

    /// Whether the user asked for one particular protocol, and so should be told if it is not
    /// available.
    pub fn is_protocol(self) -> bool {
        matches!(self, Self::Kitty | Self::Sixel)
    }
}
