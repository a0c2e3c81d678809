//! Why a setting cannot be used.

use std::error::Error;
use std::io;
use std::path::PathBuf;

use crate::coords::CoordError;
use crate::layers::LiveOptions;
use crate::text::os_error;

/// The error of another module, which has a type for each of its subjects.
type Cause = Box<dyn Error + Send + Sync>;

/// What is wrong with a value. The caller names the flag, the variable or the key.
#[derive(Debug, thiserror::Error)]
pub(crate) enum ValueError {
    #[error("not a number")]
    NotANumber,
    #[error("expected a whole number from 1 to {}", crate::export::MAX_PIXEL_RATIO)]
    NotAPixelRatio,
    #[error("not a whole number from 0 to {}", LiveOptions::MAX_TRAIL)]
    NotATrailLength,
    #[error("not a number of seconds above 0")]
    NotADuration,
    #[error("write a scale as 25000 or 1:25000")]
    NotAScale,
    #[error("expected one of {}", choices.join(", "))]
    UnknownName { choices: Vec<&'static str> },
    #[error("{}", os_error(.0))]
    UnreadableCrsFile(#[source] io::Error),
    #[error("{source}; did you mean {code} ({title})?")]
    CrsByTitle { source: CoordError, code: String, title: String },
    #[error("a CRS is not read from a URL; download the file and give its path")]
    UrlAsCrs,
    #[error("not dark, light or a readable file: {}", os_error(.0))]
    UnreadableTheme(#[source] io::Error),
    /// The config file has, for example, a string in the place of a number.
    #[error("{}", .0.message())]
    WrongType(#[source] toml::de::Error),
    /// The type of the value has refused the text.
    #[error(transparent)]
    Refused(Cause),
}

impl ValueError {
    pub(super) fn refused(cause: impl Into<Cause>) -> Self {
        Self::Refused(cause.into())
    }
}

/// A fault in the settings, together with the place where the user gave them.
#[derive(Debug, thiserror::Error)]
pub(crate) enum SettingsError {
    #[error("{}: {}", path.display(), os_error(source))]
    UnreadableConfig { path: PathBuf, source: io::Error },
    #[error("{}, line {line}, key `{key}`: {}", path.display(), without_value(source))]
    InvalidConfig { path: PathBuf, line: usize, key: String, source: Box<toml::de::Error> },
    #[error("{name}: {source}")]
    InvalidVariable { name: String, source: ValueError },
    /// The style at the URL of `--theme` cannot be fetched or parsed.
    #[error("--theme: {0}")]
    RemoteTheme(#[source] Cause),
    #[error(
        "cannot save {}: {}; to stop saving it, put `remember = false` in the config file",
        path.display(),
        os_error(source)
    )]
    UnsavedState { path: PathBuf, source: io::Error },
}

impl SettingsError {
    pub(super) fn remote_theme(cause: impl Into<Cause>) -> Self {
        Self::RemoteTheme(cause.into())
    }
}

/// The message of the TOML reader. Serde quotes a string that it did not expect, and offers no way
/// to prevent that. The string may be an API key, so it is left out.
fn without_value(error: &toml::de::Error) -> String {
    let message = error.message();
    match (message.split_once('"'), message.rsplit_once('"')) {
        (Some((start, _)), Some((_, end))) => format!("{}{end}", start.trim_end()),
        _ => message.to_owned(),
    }
}
