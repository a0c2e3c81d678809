//! The state file, in which the explorer keeps its view, its look and the search history from one
//! run to the next. The file is only a convenience, so any part that cannot be read is ignored.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::PathBuf;

use serde_json::{Map, Value, json};

use super::error::SettingsError;
use super::table::Settings;
use crate::cells::Glyphs;
use crate::coords::{Camera, Crs, LatLon, ViewVector};
use crate::folders::{self, LockedFile};
use crate::graphics::Graphics;
use crate::io::secrets;
use crate::paint::Theme;
use crate::text::clean;

/// The version of the file's format.
const VERSION: u64 = 1;
const MAX_FILE_BYTES: u64 = 1 << 20;
const MAX_SEARCHES: usize = 100;
const MAX_SEARCH_BYTES: usize = 1000;

/// Where the camera was looking.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct View {
    pub center: LatLon,
    pub zoom: f64,
    pub bearing: f64,
    pub crs: Crs,
    /// See [`Camera::set_panned`].
    pub panned: ViewVector,
    pub mark: Option<RememberedMark>,
}

/// The place that the user went to last.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct RememberedMark {
    pub position: LatLon,
    /// Whether the pointer was on the mark, and so showed its exact position.
    pub holds_pointer: bool,
}

/// Either the whole content of the state file, or only the values that one run has changed.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Remembered {
    pub view: Option<View>,
    pub glyphs: Option<Glyphs>,
    /// Whether the map was drawn in pixels. The graphics protocol is not saved, because the next
    /// run may be in a different terminal.
    pub wants_pixels: Option<bool>,
    pub theme: Option<Theme>,
    pub notation: Option<String>,
    pub has_sidebar: Option<bool>,
    /// The search history, oldest first.
    pub searches: Vec<String>,
}

/// The path of the state file.
pub(crate) struct StateFile(PathBuf);

impl View {
    pub fn of(camera: &Camera, mark: Option<RememberedMark>) -> Self {
        let center = camera.center();
        let zoom = camera.zoom();
        let bearing = camera.bearing();
        Self { center, zoom, bearing, crs: camera.crs().clone(), panned: camera.panned(), mark }
    }

    fn read(view: &Value) -> Option<Self> {
        let number = |key: &str| view[key].as_f64();
        let center = position_in(view)?;
        let crs = view["crs"].as_str()?.parse().ok()?;
        let panned = [0, 1].map(|axis| view["panned"][axis].as_f64().unwrap_or(0.0)).into();
        let holds_pointer = view["mark"]["pointer"] == true;
        let mark =
            position_in(&view["mark"]).map(|position| RememberedMark { position, holds_pointer });
        Some(Self { center, zoom: number("zoom")?, bearing: number("bearing")?, crs, panned, mark })
    }

    fn to_json(&self) -> Value {
        let mut view = json!({
            "lat": self.center.lat(),
            "lon": self.center.lon(),
            "zoom": self.zoom,
            "bearing": self.bearing,
            "crs": self.crs.to_string(),
            "panned": self.panned.to_array(),
        });
        if let Some(RememberedMark { position, holds_pointer }) = self.mark {
            view["mark"] =
                json!({ "lat": position.lat(), "lon": position.lon(), "pointer": holds_pointer });
        }
        view
    }
}

fn position_in(object: &Value) -> Option<LatLon> {
    LatLon::new(object["lat"].as_f64()?, object["lon"].as_f64()?).ok()
}

impl Remembered {
    /// Fills in the settings that `given` leaves unset with the remembered ones. If `given` names a
    /// glyph set, the user wants characters, so pixel graphics are not restored.
    pub fn under(&self, given: Settings) -> Settings {
        let wants_pixels = self.wants_pixels == Some(true) && given.glyphs.is_none();
        given.or(Settings {
            glyphs: self.glyphs,
            configured: self.glyphs.iter().map(|_| "glyphs").collect(),
            graphics: wants_pixels.then_some(Graphics::Auto),
            theme: self.theme.clone().map(Into::into),
            ..Settings::default()
        })
    }
}

impl Settings {
    /// `None` if remembering is turned off, or if there is no home folder.
    pub fn state_file(&self) -> Option<StateFile> {
        if self.remember == Some(false) {
            return None;
        }
        folders::state_file().map(StateFile)
    }
}

impl StateFile {
    pub fn read(&self) -> Remembered {
        let state = Value::Object(self.document().unwrap_or_default());
        let themes = [Theme::dark(), Theme::light()];
        Remembered {
            view: View::read(&state["view"]),
            glyphs: Glyphs::ALL.into_iter().find(|set| state["glyphs"] == set.name()),
            wants_pixels: state["pixels"].as_bool(),
            theme: themes.into_iter().find(|theme| theme.name() == state["theme"].as_str()),
            notation: state["notation"].as_str().map(String::from),
            has_sidebar: state["sidebar"].as_bool(),
            searches: searches_in(&state["searches"]),
        }
    }

    /// Merges the changes into the file. The file is read again first, because another instance of
    /// mapglass may have changed it in the meantime.
    pub fn save(&self, changes: &Remembered) -> Result<(), SettingsError> {
        if *changes == Remembered::default() {
            return Ok(());
        }
        self.merge(changes)
            .map_err(|source| SettingsError::UnsavedState { path: self.0.clone(), source })
    }

    fn merge(&self, changes: &Remembered) -> io::Result<()> {
        let file = LockedFile::new(&self.0)?;
        let Some(mut state) = self.document() else { return Ok(()) };
        let mut searches = state.get("searches").map(searches_in).unwrap_or_default();
        searches.retain(|search| !changes.searches.contains(search));
        searches.extend(changes.searches.iter().filter(|text| is_worth_storing(text)).cloned());
        searches.drain(..searches.len().saturating_sub(MAX_SEARCHES));
        for (key, value) in [
            ("mapglass_version", Some(VERSION.into())),
            ("view", changes.view.as_ref().map(View::to_json)),
            ("glyphs", changes.glyphs.map(|set| set.name().into())),
            ("pixels", changes.wants_pixels.map(Value::from)),
            ("theme", changes.theme.as_ref().and_then(Theme::name).map(Value::from)),
            ("notation", changes.notation.as_deref().map(Value::from)),
            ("sidebar", changes.has_sidebar.map(Value::from)),
            ("searches", Some(searches.into())),
        ] {
            if let Some(value) = value {
                state.insert(key.to_owned(), value);
            }
        }
        file.replace(&format!("{:#}\n", Value::Object(state)))
    }

    /// The file's JSON object, which is empty if the file is missing or damaged. Returns `None` for
    /// a file in a later format, which must be neither used nor changed.
    fn document(&self) -> Option<Map<String, Value>> {
        let state = self.read_json().unwrap_or_default();
        let version = state.get("mapglass_version").and_then(Value::as_u64);
        (version <= Some(VERSION)).then_some(state)
    }

    fn read_json(&self) -> Option<Map<String, Value>> {
        // Opening a named pipe would block for ever.
        if !fs::metadata(&self.0).ok()?.is_file() {
            return None;
        }
        let file = File::open(&self.0).ok()?;
        let text = io::read_to_string(file.take(MAX_FILE_BYTES)).ok()?;
        serde_json::from_str(&text).ok()
    }
}

fn is_worth_storing(search: &str) -> bool {
    let has_secret = !secrets::may_be_stored(search) || secrets::hidden_in(search) != search;
    (1..=MAX_SEARCH_BYTES).contains(&search.len()) && !has_secret
}

/// A secret that an earlier version has stored is left out, and so vanishes at the next save.
fn searches_in(list: &Value) -> Vec<String> {
    let texts = list.as_array().into_iter().flatten().filter_map(Value::as_str);
    texts.map(clean).filter(|text| is_worth_storing(text)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn racing_instances_keep_each_others_changes() {
        let folder = tempfile::tempdir().unwrap();
        let file = StateFile(folder.path().join("new/state.json"));
        file.save(&Remembered { glyphs: Some(Glyphs::Braille), ..Default::default() }).unwrap();
        std::thread::scope(|scope| {
            for number in 0..8 {
                let changes =
                    Remembered { searches: vec![number.to_string()], ..Default::default() };
                let file = &file;
                scope.spawn(move || file.save(&changes).unwrap());
            }
        });
        let state = file.read();
        assert_eq!((state.glyphs, state.searches.len()), (Some(Glyphs::Braille), 8));
    }

    #[test]
    fn a_damaged_part_is_skipped_and_a_later_version_is_left_alone() {
        let folder = tempfile::tempdir().unwrap();
        let file = StateFile(folder.path().join("state.json"));
        let change = Remembered { has_sidebar: Some(false), ..Default::default() };
        let partly_invalid =
            r#"{"view":{"lat":91},"glyphs":"half","theme":7,"searches":[1,"a\u001b"],"new":1}"#;
        fs::write(&file.0, partly_invalid).unwrap();
        let searches = vec!["a".into()];
        assert_eq!(
            file.read(),
            Remembered { glyphs: Some(Glyphs::Half), searches, ..Default::default() }
        );
        file.save(&change).unwrap();
        assert!(fs::read_to_string(&file.0).unwrap().contains(r#""new": 1"#));

        for damaged in [&b"{\"view\":"[..], b"[]", b"\xff\0"] {
            fs::write(&file.0, damaged).unwrap();
            assert_eq!(file.read(), Remembered::default());
            file.save(&change).unwrap();
            assert_eq!(file.read(), change);
        }
        let later = r#"{"mapglass_version":2,"sidebar":true}"#;
        fs::write(&file.0, later).unwrap();
        file.save(&change).unwrap();
        assert_eq!(
            (file.read(), fs::read_to_string(&file.0).unwrap()),
            (Remembered::default(), later.into())
        );
    }
}
