//! Why a theme or a MapLibre style cannot be read.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use crate::text::clean;

/// A theme that cannot be read. Its text names the cause, and the line if the fault lies in one.
///
/// ```
/// let error = "base = 'sepia'".parse::<mapglass::Theme>().unwrap_err();
/// assert!(error.to_string().starts_with("line 1"));
/// ```
#[derive(Clone, Debug, thiserror::Error)]
#[error(transparent)]
pub struct ThemeError(Arc<Cause>);

// The JSON parser's error lacks these traits, but nothing here can change it.
impl UnwindSafe for ThemeError {}
impl RefUnwindSafe for ThemeError {}

#[derive(Debug, thiserror::Error)]
pub(super) enum Cause {
    #[error("line {line}: {}", clean(.source.message()))]
    Toml { line: usize, source: toml::de::Error },
    #[error("line {line}: unknown key `{}`; the valid keys are {}", clean(.key), .keys.join(", "))]
    UnknownKey { line: usize, key: String, keys: &'static [&'static str] },
    #[error("{}", describe_json(.0))]
    Json(#[source] serde_json::Error),
    #[error("the JSON is not a MapLibre style: it has no list of layers")]
    NoLayers,
    #[error(
        "the {:.30} of layer {:.30} builds values of more than the limit of {} kB",
        clean(.property),
        clean(.layer),
        .limit >> 10
    )]
    TooLarge { layer: String, property: String, limit: u64 },
    #[error(
        "with the {:.30} of layer {:.30}, the style's variables expand to more than the limit of {} MB",
        clean(.property),
        clean(.layer),
        .limit >> 20
    )]
    TooLong { layer: String, property: String, limit: u64 },
    #[error("the style's layers copy more than the limit of {} MB through ref", .limit >> 20)]
    TooManyRefs { limit: usize },
}

impl From<Cause> for ThemeError {
    fn from(cause: Cause) -> Self {
        Self(Arc::new(cause))
    }
}

fn describe_json(error: &serde_json::Error) -> String {
    if error.is_eof() {
        format!("line {}: the JSON cannot be read: it ends too early", error.line())
    } else {
        // The parser's own sentence ends with the line and the column.
        format!("the JSON cannot be read: {error}")
    }
}
