//! Why a fuzz target did not accept the whole of its input.

use std::error::Error;

/// A refusal is no failure of the target: only a panic is.
#[derive(Debug, thiserror::Error)]
pub enum Refusal {
    /// The parser's own error.
    #[error(transparent)]
    Parser(Box<dyn Error + Send + Sync>),
    #[error("a feature was skipped: {problem}")]
    SkippedFeature { problem: String },
    #[error("the stream left no feature")]
    NoFeature,
    #[error("the grid lies elsewhere")]
    GridElsewhere,
    #[error("the text describes no service")]
    NoService,
    #[error("the bytes hold no event or reply")]
    NoTerminalInput,
    #[error("the bytes are neither WKB nor WKT")]
    NoGeometry,
    #[error("the source has no tiles to load")]
    NoTiles,
    #[error("the source does not describe itself")]
    NoDescription,
    #[error("the source has no tile in its middle")]
    NoMiddleTile,
}

impl Refusal {
    pub(super) fn by_parser(error: impl Into<Box<dyn Error + Send + Sync>>) -> Self {
        Self::Parser(error.into())
    }
}
