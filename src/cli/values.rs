//! Parsers for the points and sizes that `transform` and `render` take as arguments.

use ratatui::layout::Size;

use crate::coords::{DocumentPoint, ViewSize, WorldPoint};
use crate::settings::number;

/// The most columns or rows that `render --size` accepts.
const MAX_RENDER_SIDE: f64 = 2000.0;

/// What is wrong with the value of an argument. The caller names the argument.
#[derive(Debug, thiserror::Error)]
pub(super) enum ArgumentError {
    #[error("write two numbers, as in 100,250")]
    NotAPoint,
    #[error("write a width and a height above 0, as in 80x24")]
    NotASize,
    #[error("the columns and rows must be whole numbers up to {MAX_RENDER_SIDE}")]
    ImpossibleCells,
    #[error("the name must end in .png, .gif, .html or .txt")]
    UnknownOutputFormat,
}

/// Parses `100,250` or `100 250` as a point in the coordinate system that the caller asks for.
pub(super) fn point<System>(text: &str) -> Result<euclid::Point2D<f64, System>, ArgumentError> {
    let numbers: Result<Vec<_>, _> =
        text.split([',', ' ']).filter(|part| !part.is_empty()).map(number).collect();
    match numbers.as_deref() {
        Ok(&[x, y]) => Ok(euclid::point2(x, y)),
        _ => Err(ArgumentError::NotAPoint),
    }
}

pub(super) fn world_point(text: &str) -> Result<WorldPoint, ArgumentError> {
    point(text)
}

pub(super) fn document_point(text: &str) -> Result<DocumentPoint, ArgumentError> {
    point(text)
}

/// Parses a size in pixels, such as `500x500`.
pub(super) fn view_size(text: &str) -> Result<ViewSize, ArgumentError> {
    let sides =
        text.split_once(['x', 'X', '×']).map(|(width, height)| (number(width), number(height)));
    match sides {
        Some((Ok(width), Ok(height))) if width > 0.0 && height > 0.0 => {
            Ok(ViewSize::new(width, height))
        }
        _ => Err(ArgumentError::NotASize),
    }
}

/// Parses a size in whole cells, such as `80x24`.
pub(super) fn cells(text: &str) -> Result<Size, ArgumentError> {
    let size = view_size(text)?;
    if size != size.round() || size.width.max(size.height) > MAX_RENDER_SIDE {
        return Err(ArgumentError::ImpossibleCells);
    }
    Ok(Size::new(size.width as u16, size.height as u16))
}
