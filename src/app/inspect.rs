//! What lies under the pointer.

use super::{App, Panel};
use crate::places;
use crate::text::Description;

impl App {
    /// With `only_features`, nothing opens where the map has none, as for a stray click.
    pub(super) fn inspect(&mut self, only_features: bool) {
        let Some(at) = self.pointer().map(|at| at.geodetic) else { return };
        let mut found = self.features_at(at);
        if found.is_empty() && only_features {
            return;
        }
        let whereabouts = places::whereabouts(at);
        let country = whereabouts.country.map(|country| ("country".into(), country.to_string()));
        let border = whereabouts.border_note().map(|note| ("border".into(), note));
        found.push(Description {
            name: whereabouts.to_string(),
            source: "built in".into(),
            attributes: country.into_iter().chain(border).collect(),
        });
        self.panel = Some(Panel::Inspect { found, scroll: 0 });
    }
}
