//! `WideEdges`, the value of `--wide-edges`.

use std::fmt;

/// The user's choice of the way that an edge goes if its ends are over 180° of longitude apart.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum WideEdges {
    #[default]
    Auto,
    /// The short way, across the date line.
    Short,
    /// The long way, through all the longitudes between the two numbers.
    Long,
}

impl WideEdges {
    pub const ALL: [Self; 3] = [Self::Auto, Self::Short, Self::Long];

    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Short => "short",
            Self::Long => "long",
        }
    }
}

impl fmt::Display for WideEdges {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.name())
    }
}
