//! Builds the command line that reopens the explorer's current view.

use super::setting::CurrentView;
use super::table::{Settings, TABLE};
use crate::coords::{Camera, METRES_PER_DEGREE};
use crate::text::number::{decimals_for, fixed};
use crate::text::shell_quoted;

impl Settings {
    /// The shell command that brings back `shown`, given that mapglass was started with these
    /// settings. It leaves out default values, and everything that depends on the terminal.
    pub fn reopening_command(&self, shown: &CurrentView) -> String {
        let mut words = vec!["mapglass".into(), center(shown.camera)];
        words.extend(shown.files.iter().cloned());
        for entry in TABLE.iter() {
            words.extend(entry.reopening_words(shown, self));
        }
        words.iter().map(|word| shell_quoted(word)).collect::<Vec<_>>().join(" ")
    }
}

/// The camera's centre as `LAT,LON`, with enough decimals to be exact to a hundredth of a pixel.
fn center(camera: &Camera) -> String {
    let decimals = decimals_for(camera.metres_per_pixel() / 100.0 / METRES_PER_DEGREE).max(1);
    let center = camera.center();
    format!("{},{}", fixed(center.lat(), decimals), fixed(center.lon(), decimals))
}
