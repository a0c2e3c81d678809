//! The colour and type style of a label.

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct LabelStyle {
    pub color: [u8; 3],
    pub is_bold: bool,
    pub is_italic: bool,
    pub is_capitals: bool,
    /// Whether the label looks like a road sign. If so, `color` is the colour of its background.
    pub is_sign: bool,
}
