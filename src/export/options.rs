//! The user's choices for an export.

use super::parts::{Omitted, Part};
use crate::layers::Role;
use crate::text::bidi::Bidi;
use crate::text::units::Units;
use crate::widget::MapState;

pub(crate) const MAX_PIXEL_RATIO: u8 = 8;

#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    /// It is empty if the map has no title.
    pub title: String,
    pub omitted: Omitted,
    /// The units of the scale bar.
    pub units: Units,
    /// How many pixels of a PNG lie along one view pixel. `None` asks for enough for a report.
    pub pixel_ratio: Option<u8>,
    /// Whether the user has asked for a size, to which the legend should add nothing if possible.
    pub keeps_size: bool,
    /// Unless the user has chosen a theme, a PNG has a light one, because it is meant for a page.
    pub has_chosen_theme: bool,
    pub bidi: Bidi,
}

impl Options {
    pub(super) fn has(&self, part: Part) -> bool {
        !self.omitted.contains(part)
    }

    pub(super) fn title(&self) -> Option<&str> {
        (self.has(Part::Title) && !self.title.is_empty()).then_some(&self.title)
    }

    pub(super) fn credit(&self, map: &MapState) -> Option<String> {
        self.has(Part::Credit).then(|| map.credit())
    }

    /// A note for the user who leaves out a credit that a source asks for.
    pub fn credit_reminder(&self, map: &MapState) -> Option<String> {
        let mut sources = map.layers().shown().filter(|(_, layer)| layer.role != Role::World);
        let is_owed = sources.any(|(_, layer)| layer.credit().is_some());
        (is_owed && !self.has(Part::Credit)).then(|| {
            format!("the credit is left out, so give it wherever you use the map: {}", map.credit())
        })
    }
}
