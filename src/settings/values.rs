//! Parsers for the values of settings. An error holds only the cause, because the caller names the
//! flag, variable or key.

use std::ffi::OsString;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::error::ValueError;
use crate::coords::{Crs, LatLon, System};
use crate::export::MAX_PIXEL_RATIO;
use crate::formats::encoding::to_utf8;
use crate::formats::fixed_system;
use crate::io::secrets;
use crate::layers::LiveOptions;
use crate::paint::Theme;
use crate::text::number::parse_scale;

/// Reads an environment variable. An empty one counts as unset.
pub(super) fn variable(name: &str) -> Option<OsString> {
    std::env::var_os(name).filter(|value| !value.is_empty())
}

/// Parses a switch. Anything but 0, false, no and off turns it on.
pub(super) fn is_on(text: &str) -> bool {
    !["0", "false", "no", "off"].contains(&text.to_lowercase().as_str())
}

/// Parses a finite number.
pub(crate) fn number(text: &str) -> Result<f64, ValueError> {
    match text.trim().parse::<f64>() {
        Ok(value) if value.is_finite() => Ok(value),
        _ => Err(ValueError::NotANumber),
    }
}

/// Parses the number of positions in a trail.
pub(super) fn trail(text: &str) -> Result<usize, ValueError> {
    let count = text.trim().parse().ok().filter(|&count| count <= LiveOptions::MAX_TRAIL);
    count.ok_or(ValueError::NotATrailLength)
}

pub(super) fn pixel_ratio(text: &str) -> Result<u8, ValueError> {
    let ratio = text.trim().parse().ok().filter(|ratio| (1..=MAX_PIXEL_RATIO).contains(ratio));
    ratio.ok_or(ValueError::NotAPixelRatio)
}

pub(super) fn seconds(text: &str) -> Result<f64, ValueError> {
    match number(text) {
        Ok(seconds) if seconds > 0.0 => Ok(seconds),
        _ => Err(ValueError::NotADuration),
    }
}

pub(super) fn scale(text: &str) -> Result<f64, ValueError> {
    parse_scale(text).ok_or(ValueError::NotAScale)
}

/// Reads at most 8 MiB of a text file in any encoding. The limit keeps a path such as `/dev/zero`
/// from filling the memory.
fn read_text_file(path: &Path) -> std::io::Result<String> {
    const MAX_BYTES: u64 = 8 << 20;
    std::io::read_to_string(to_utf8(File::open(path)?.take(MAX_BYTES))?)
}

/// Whether the text is the path of a file that describes a CRS, judging by its extension.
pub(crate) fn names_crs_file(text: &str) -> bool {
    let extensions = [".prj", ".qpj", ".wkt", ".json", ".projjson"];
    extensions.iter().any(|extension| text.to_lowercase().ends_with(extension))
}

/// Parses a CRS. If `text` is the path of a file that describes one, reads that file. A relative
/// path starts from `folder`.
pub(super) fn crs(folder: &Path, text: &str) -> Result<Crs, ValueError> {
    let text = if names_crs_file(text) {
        read_text_file(&folder.join(text)).map_err(ValueError::UnreadableCrsFile)?
    } else {
        text.into()
    };
    let text = text.trim_matches(['\u{feff}', '\0']);
    text.parse().map_err(|source| match system_named(text) {
        Some((code, title)) => ValueError::CrsByTitle { source, code, title },
        // The error would quote the start of the URL, in which a secret can no longer be told.
        None if !text.contains(' ') && !secrets::may_be_stored(text) => ValueError::UrlAsCrs,
        None => ValueError::refused(source),
    })
}

/// The code and the title of the likeliest system that has these words in its title.
fn system_named(words: &str) -> Option<(String, String)> {
    if words.len() < 4 || !words.chars().all(|c| c.is_alphanumeric() || " -/".contains(c)) {
        return None;
    }
    let found = System::search(words, LatLon::default(), 1).pop()?;
    Some((found.code.to_string(), found.title.to_string()))
}

/// Parses a CRS or the path of one, for a flag that is not in the table of settings.
pub(crate) fn crs_argument(text: &str) -> Result<Crs, ValueError> {
    crs(Path::new(""), text)
}

/// Like `crs`, but refuses `web` and `utm`, which depend on the view.
pub(super) fn fixed_crs(folder: &Path, text: &str) -> Result<Crs, ValueError> {
    let crs = crs(folder, text)?;
    fixed_system(&crs).map_err(ValueError::refused)?;
    Ok(crs)
}

/// The value of `--theme`.
#[derive(Clone)]
pub(crate) struct ThemeChoice {
    /// `None` until the style at the URL has been fetched.
    pub theme: Option<Theme>,
    /// The theme's name, path or URL. Relative URLs in a MapLibre style are resolved against it.
    pub origin: String,
    /// Whether a map file has chosen it, so that its addresses must not get the user's keys.
    pub is_untrusted: bool,
}

impl From<Theme> for ThemeChoice {
    fn from(theme: Theme) -> Self {
        Self {
            origin: theme.name().unwrap_or_default().into(),
            theme: Some(theme),
            is_untrusted: false,
        }
    }
}

/// Parses the name, URL or path of a theme. A file is read at once, with a relative path starting
/// from `folder`. A URL is fetched later.
pub(super) fn theme(folder: &Path, text: &str) -> Result<ThemeChoice, ValueError> {
    match text {
        "dark" => Ok(Theme::dark().into()),
        "light" => Ok(Theme::light().into()),
        _ if text.contains("://") && !text.starts_with("file:") => {
            Ok(ThemeChoice { theme: None, origin: text.into(), is_untrusted: false })
        }
        _ => {
            let path = folder.join(text);
            let text = read_text_file(&path).map_err(ValueError::UnreadableTheme)?;
            Ok(ThemeChoice {
                theme: Some(text.parse::<Theme>().map_err(ValueError::refused)?),
                origin: path.to_string_lossy().into(),
                is_untrusted: false,
            })
        }
    }
}

/// A clap parser for one of the values in `all`, chosen by name. The help and the shell completions
/// list the names.
pub(crate) fn one_of<T, const N: usize>(
    all: [T; N],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T>
where
    T: Copy + Send + Sync + 'static,
{
    PossibleValuesParser::new(all.map(name)).try_map(move |text| {
        let found = all.into_iter().find(|&value| name(value).eq_ignore_ascii_case(&text));
        found.ok_or_else(|| ValueError::UnknownName { choices: all.map(name).into() })
    })
}
