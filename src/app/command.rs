//! The command line that reopens the present view.

use super::App;
use crate::coords::{Crs, METRES_PER_DEGREE};
use crate::text::clean;
use crate::text::number::{decimals_for, fixed, trimmed};
use crate::tiles::Source;
use crate::widget::Map;

fn quoted(word: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "-_.,/:+=".contains(c);
    if !word.is_empty() && word.chars().all(is_plain) {
        word.into()
    } else {
        format!("'{}'", clean(word).replace('\'', r"'\''"))
    }
}

impl App {
    /// Only what differs from the defaults, and nothing that depends on the terminal.
    pub(super) fn command_line(&self) -> String {
        let (camera, look, usual) = (self.map.camera(), &self.look, Map::new());
        let decimals = decimals_for(camera.metres_per_pixel() / 100.0 / METRES_PER_DEGREE).max(1);
        let center = format!(
            "{},{}",
            fixed(camera.center().lat(), decimals),
            fixed(camera.center().lon(), decimals)
        );
        // A URL that may hold a key is left for the user to fill in.
        let spec = |source: &Source| source.spec().unwrap_or("URL").to_owned();
        let labels =
            if look.shows_labels { self.map.label_source().map(spec) } else { Some("off".into()) };
        let options = [
            ("--zoom", Some(trimmed(camera.zoom(), 4))),
            ("--bearing", (camera.bearing() != 0.0).then(|| trimmed(camera.bearing(), 4))),
            ("--crs", (*camera.crs() != Crs::default()).then(|| camera.crs().to_string())),
            ("--dpi", (camera.dpi() != 72.0).then(|| camera.dpi().to_string())),
            ("--source", Some(spec(self.map.source()))),
            ("--labels", labels),
            ("--glyphs", (look.glyphs != usual.glyphs).then(|| look.glyphs.name().into())),
            ("--detail", (look.detail != usual.detail).then(|| look.detail.name().into())),
            ("--grid", (look.grid != usual.grid).then(|| look.grid.name().into())),
            ("--theme", look.theme.name().filter(|_| self.has_chosen_theme).map(String::from)),
        ];
        let options =
            options.into_iter().filter_map(|(flag, value)| Some([flag.into(), value?])).flatten();
        let files = self.files.iter().filter(|file| file.is_shown).map(|file| file.path.clone());
        let words = ["mapglass".into(), center]
            .into_iter()
            .chain(files)
            .chain(options)
            .chain(self.kept_arguments.iter().cloned());
        words.map(|word| quoted(&word)).collect::<Vec<_>>().join(" ")
    }
}
