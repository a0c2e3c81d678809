//! Readers for the values of settings.

use std::ffi::OsString;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::coords::Crs;
use crate::layers::LiveOptions;
use crate::paint::Theme;
use crate::text::number::read_scale;

/// An empty variable counts as unset.
pub(super) fn variable(name: &str) -> Option<OsString> {
    std::env::var_os(name).filter(|value| !value.is_empty())
}

pub(super) fn is_on(text: &str) -> bool {
    !["0", "false", "no", "off"].contains(&text.to_lowercase().as_str())
}

pub(crate) fn number(text: &str) -> Result<f64, String> {
    text.trim()
        .parse()
        .ok()
        .filter(|value: &f64| value.is_finite())
        .ok_or_else(|| "not a number".into())
}

pub(super) fn share(text: &str) -> Result<f64, String> {
    number(text)
        .ok()
        .filter(|share| (0.0..=1.0).contains(share))
        .ok_or("not a number from 0 to 1".into())
}

pub(super) fn trail(text: &str) -> Result<usize, String> {
    let count = text.trim().parse().ok().filter(|&count| count <= LiveOptions::LONGEST_TRAIL);
    count.ok_or(format!("not a whole number from 0 to {}", LiveOptions::LONGEST_TRAIL))
}

pub(super) fn seconds(text: &str) -> Result<f64, String> {
    number(text)
        .ok()
        .filter(|&seconds| seconds > 0.0)
        .ok_or("not a number of seconds above 0".into())
}

pub(super) fn scale(text: &str) -> Result<f64, String> {
    read_scale(text).ok_or_else(|| "write a scale as 25000 or 1:25000".into())
}

fn read(path: &Path) -> std::io::Result<String> {
    const LONGEST: u64 = 8 << 20;
    std::io::read_to_string(File::open(path)?.take(LONGEST))
}

/// A system, or the path from `folder` of a file that describes one.
pub(super) fn crs(folder: &Path, text: &str) -> Result<Crs, String> {
    let is_file =
        [".prj", ".wkt", ".json", ".projjson"].iter().any(|it| text.to_lowercase().ends_with(it));
    let text = if is_file {
        read(&folder.join(text)).map_err(|error| error.to_string())?
    } else {
        text.into()
    };
    text.trim_start_matches('\u{feff}').parse().map_err(|error| format!("{error}"))
}

/// What `--theme` names.
#[derive(Clone)]
pub(crate) struct ThemeChoice {
    /// `None` until the style at the URL has been fetched.
    pub theme: Option<Theme>,
    /// A path or a URL. What a style says of its sources counts from here.
    pub origin: String,
}

impl From<Theme> for ThemeChoice {
    fn from(theme: Theme) -> Self {
        Self { origin: theme.name().unwrap_or_default().into(), theme: Some(theme) }
    }
}

/// A name, a URL, or a path from `folder`.
pub(super) fn theme(folder: &Path, text: &str) -> Result<ThemeChoice, String> {
    match text {
        "dark" => Ok(Theme::dark().into()),
        "light" => Ok(Theme::light().into()),
        _ if text.starts_with("https://") || text.starts_with("http://") => {
            Ok(ThemeChoice { theme: None, origin: text.into() })
        }
        _ => {
            let path = folder.join(text);
            let text = read(&path)
                .map_err(|error| format!("not dark, light or a readable file: {error}"))?;
            Ok(ThemeChoice {
                theme: Some(text.parse().map_err(|error| format!("{error}"))?),
                origin: path.to_string_lossy().into(),
            })
        }
    }
}

/// One of a closed set, by name; help and completions list the names.
pub(crate) fn one_of<T, const N: usize>(
    all: [T; N],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T>
where
    T: Copy + Send + Sync + 'static,
{
    PossibleValuesParser::new(all.map(name)).try_map(move |text| {
        all.into_iter().find(|&value| name(value).eq_ignore_ascii_case(&text)).ok_or("unknown name")
    })
}
