//! The choices of glyph set and colour depth.

/// The characters that the map is drawn with.
///
/// ```
/// assert_eq!(mapglass::Glyphs::default(), mapglass::Glyphs::Blocks);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Glyphs {
    /// Quadrants and eighth blocks, which nearly every font has.
    #[default]
    Blocks,
    /// The lower half block: two pixels a cell.
    Half,
    /// 2×3 pixels a cell. Needs Unicode 13's legacy computing symbols.
    Sextant,
    /// 2×4 pixels a cell. Needs Unicode 16's octants.
    Octant,
    /// 2×4 braille dots a cell.
    Braille,
    /// Printable ASCII only.
    Ascii,
}

impl Glyphs {
    pub(crate) const ALL: [Self; 6] =
        [Self::Blocks, Self::Half, Self::Sextant, Self::Octant, Self::Braille, Self::Ascii];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Blocks => "blocks",
            Self::Half => "half",
            Self::Sextant => "sextant",
            Self::Octant => "octant",
            Self::Braille => "braille",
            Self::Ascii => "ascii",
        }
    }
}

/// The colours that the map is drawn with.
///
/// ```
/// assert_eq!(mapglass::Colors::default(), mapglass::Colors::Ansi256);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Colors {
    /// 24-bit colour.
    TrueColor,
    /// Entries 16 to 255 of xterm's palette, which terminal colour schemes leave alone.
    #[default]
    Ansi256,
    /// The 16 named colours, in the terminal's own shades.
    Ansi16,
    /// No colour: the characters alone carry the map.
    None,
}

impl Colors {
    pub(crate) const ALL: [Self; 4] = [Self::TrueColor, Self::Ansi256, Self::Ansi16, Self::None];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::TrueColor => "truecolor",
            Self::Ansi256 => "256",
            Self::Ansi16 => "16",
            Self::None => "none",
        }
    }
}
