//! Readers for the values of flags.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::paint::Theme;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use ratatui::layout::Size;

use crate::coords::{DocumentPoint, ViewSize, WorldPoint};
use crate::text::number::read_scale;

const MAX_RENDER_SIDE: f64 = 2000.0;

pub(super) fn number(text: &str) -> Result<f64, String> {
    text.trim()
        .parse()
        .ok()
        .filter(|value: &f64| value.is_finite())
        .ok_or_else(|| "not a number".into())
}

pub(super) fn scale(text: &str) -> Result<f64, String> {
    read_scale(text).ok_or_else(|| "write a scale as 25000 or 1:25000".into())
}

/// A point of whichever system the caller asks for.
pub(super) fn point<System>(text: &str) -> Result<euclid::Point2D<f64, System>, String> {
    let numbers: Result<Vec<_>, _> =
        text.split([',', ' ']).filter(|part| !part.is_empty()).map(number).collect();
    match numbers.as_deref() {
        Ok(&[x, y]) => Ok(euclid::point2(x, y)),
        _ => Err("write two numbers, as in 100,250".into()),
    }
}

pub(super) fn world_point(text: &str) -> Result<WorldPoint, String> {
    point(text)
}

pub(super) fn document_point(text: &str) -> Result<DocumentPoint, String> {
    point(text)
}

pub(super) fn view_size(text: &str) -> Result<ViewSize, String> {
    let sides =
        text.split_once(['x', 'X', '×']).map(|(width, height)| (number(width), number(height)));
    match sides {
        Some((Ok(width), Ok(height))) if width > 0.0 && height > 0.0 => {
            Ok(ViewSize::new(width, height))
        }
        _ => Err("write a width and a height above 0, as in 80x24".into()),
    }
}

pub(super) fn cells(text: &str) -> Result<Size, String> {
    let size = view_size(text)?;
    if size != size.round() || size.width.max(size.height) > MAX_RENDER_SIDE {
        return Err(format!("columns and rows are whole numbers up to {MAX_RENDER_SIDE}"));
    }
    Ok(Size::new(size.width as u16, size.height as u16))
}

pub(super) fn theme(text: &str) -> Result<Theme, String> {
    theme_in(Path::new(""), text)
}

/// A name, or a path from `folder`.
pub(super) fn theme_in(folder: &Path, text: &str) -> Result<Theme, String> {
    const LONGEST: u64 = 1 << 20;
    let read = |path| File::open(path).and_then(|file| std::io::read_to_string(file.take(LONGEST)));
    match text {
        "dark" => Ok(Theme::dark()),
        "light" => Ok(Theme::light()),
        _ => {
            let toml = read(folder.join(text))
                .map_err(|error| format!("not dark, light or a readable file: {error}"))?;
            toml.parse().map_err(|error| format!("{error}"))
        }
    }
}

/// One of a closed set, by name; help and completions list the names.
pub(super) fn one_of<T, const N: usize>(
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
