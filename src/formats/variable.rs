//! [`VariableInfo`]: one entry in the list of a dataset of grids.

/// What is known of a variable without reading any values.
pub(crate) struct VariableInfo {
    /// The name for `--layer`. It has no control characters.
    pub name: String,
    pub title: Option<String>,
    pub unit: Option<String>,
    /// The name and the length of each.
    pub dimensions: Vec<(String, usize)>,
    /// Why it cannot be drawn, if that is known.
    pub obstacle: Option<String>,
    pub(super) path: String,
    /// The lowest opens first. Each flag is a reason against the variable, the gravest first.
    pub(super) rank: [bool; 5],
}
