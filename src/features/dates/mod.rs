//! Dates as people and programs write them, such as `25/07/2020` or `Jul 25, 2020 1:30 PM`.
//!
//! One such date may not show which number is the day. So `written` takes a text apart without
//! deciding that, and a `Survey` decides it from all the values of a column.

mod clock;
mod survey;
#[cfg(test)]
mod tests;
mod words;
mod written;

pub(super) use survey::{Survey, Verdict};
pub(crate) use written::DateOrder;
pub(super) use written::{is_date, read_date};
