//! How a name on the map is written.

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct LabelStyle {
    pub color: [u8; 3],
    pub is_bold: bool,
    pub is_italic: bool,
    pub is_capitals: bool,
    /// The colour is that of a plate under the text, as on a road sign.
    pub is_sign: bool,
}
