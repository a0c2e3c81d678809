//! The command line that reopens the present view.

use super::App;
use crate::layers::Role;
use crate::settings::Shown;
use crate::tiles::Source;

/// A URL that may hold a key is left for the user to fill in.
fn spec(source: &Source) -> &str {
    source.spec().unwrap_or("URL")
}

impl App {
    pub(super) fn command_line(&self) -> String {
        let files = self.map.layers().shown().map(|(_, layer)| layer).filter(|layer| {
            layer.role == Role::Data && layer.tile_set().is_none_or(|tiles| !tiles.is_names_only)
        });
        let names = self.map.layers().shown_tiles().find(|tiles| tiles.is_names_only);
        self.settings.reopening_command(&Shown {
            camera: self.map.camera(),
            look: &self.look,
            has_chosen_theme: self.has_chosen_theme,
            source: spec(self.map.source()),
            labels: names.map(|tiles| spec(&tiles.source)),
            files: files.map(|layer| layer.origin.clone().unwrap_or("URL".into())).collect(),
        })
    }
}
