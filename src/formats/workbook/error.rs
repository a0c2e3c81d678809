//! Why a workbook cannot be read.

use zip::result::ZipError;

use crate::formats::error::ContentError;
use crate::formats::limits::Limit;

#[derive(Debug, thiserror::Error)]
pub(super) enum WorkbookError {
    #[error("the workbook is empty")]
    Empty,
    #[error(
        "the workbook cannot be read: {0}; if a spreadsheet program opens it, save it from there as CSV"
    )]
    Damaged(#[from] Damage),
    #[error(transparent)]
    Limit(#[from] Limit),
}

impl ContentError for WorkbookError {}

#[derive(Debug, thiserror::Error)]
pub(super) enum Damage {
    #[error(transparent)]
    Zip(#[from] ZipError),
    #[error(transparent)]
    Xml(#[from] quick_xml::Error),
    #[error("it lacks the part {path:.80}")]
    MissingPart { path: String },
    #[error("one of its parts ends too early")]
    CutShort,
    #[error("a cell in row {row} has an invalid address, or is out of order")]
    MisplacedCell { row: u64 },
    #[error("a cell in row {row} refers to a text that the workbook lacks")]
    MissingText { row: u64 },
}
