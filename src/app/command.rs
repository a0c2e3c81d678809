//! The command line that reopens the present view.

use super::App;
use crate::settings::Shown;
use crate::tiles::Source;

/// A URL that may hold a key is left for the user to fill in.
fn spec(source: &Source) -> &str {
    source.spec().unwrap_or("URL")
}

impl App {
    pub(super) fn command_line(&self) -> String {
        let files = self.files.iter().filter(|file| file.is_shown);
        self.settings.reopening_command(&Shown {
            camera: self.map.camera(),
            look: &self.look,
            has_chosen_theme: self.has_chosen_theme,
            source: spec(self.map.source()),
            labels: self.map.label_source().map(spec),
            files: files.map(|file| file.path.clone()).collect(),
        })
    }
}
