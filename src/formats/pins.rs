//! The user's pins, in one GeoJSON file that several instances may change at once.

use std::collections::HashSet;
use std::fmt::Display;
use std::fs;
use std::io::ErrorKind;
use std::path::PathBuf;

use serde_json::{Value, json};

use crate::coords::LatLon;
use crate::folders::Locked;
use crate::text::clean;

const VERSION: u64 = 1;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Pin {
    pub id: String,
    pub name: String,
    pub position: LatLon,
}

/// Each change returns all the pins, with those that other instances have added.
#[derive(Clone)]
pub(crate) struct PinFile {
    path: PathBuf,
}

impl PinFile {
    pub fn new(path: PathBuf) -> Self {
        Self { path }
    }

    pub fn read(&self) -> Result<Vec<Pin>, String> {
        Ok(pins(&self.document()?).into_iter().flatten().collect())
    }

    pub fn add(&self, name: &str, position: LatLon) -> Result<Vec<Pin>, String> {
        self.change(|features| {
            features.push(json!({
                "type": "Feature",
                "id": format!("{:016x}", fastrand::u64(..)),
                "properties": { "name": clean(name) },
                "geometry": { "type": "Point", "coordinates": [position.lon(), position.lat()] },
            }));
            Ok(())
        })
    }

    pub fn rename(&self, id: &str, name: &str) -> Result<Vec<Pin>, String> {
        self.change(|features| {
            let at = index_of(id, features).ok_or("that pin has been deleted")?;
            let properties = &mut features[at]["properties"];
            if !properties.is_object() {
                *properties = json!({});
            }
            properties["name"] = clean(name).into();
            Ok(())
        })
    }

    pub fn remove(&self, id: &str) -> Result<Vec<Pin>, String> {
        self.change(|features| {
            if let Some(at) = index_of(id, features) {
                features.remove(at);
            }
            Ok(())
        })
    }

    fn change(
        &self,
        edit: impl FnOnce(&mut Vec<Value>) -> Result<(), String>,
    ) -> Result<Vec<Pin>, String> {
        let unsaved = |error| self.error("save", error);
        let file = Locked::new(&self.path).map_err(unsaved)?;
        let mut document = self.document()?;
        if let Value::Array(features) = &mut document["features"] {
            edit(features)?;
        }
        document["mapglass_version"] = VERSION.into();
        file.replace(&format!("{document:#}\n")).map_err(unsaved)?;
        Ok(pins(&document).into_iter().flatten().collect())
    }

    /// An object with an array of features.
    fn document(&self) -> Result<Value, String> {
        let text = match fs::read_to_string(&self.path) {
            Err(error) if error.kind() == ErrorKind::NotFound => String::new(),
            text => text.map_err(|error| self.error("read", error))?,
        };
        let text = text.trim_start_matches('\u{feff}');
        if text.trim().is_empty() {
            return Ok(
                json!({ "type": "FeatureCollection", "mapglass_version": VERSION, "features": [] }),
            );
        }
        let broken = |cause: &str| self.error("read", format!("{cause}; repair or move the file"));
        let document: Value = serde_json::from_str(text).map_err(|e| broken(&e.to_string()))?;
        match document.get("mapglass_version") {
            Some(version) if version.as_u64().is_none_or(|version| version > VERSION) => {
                Err(self.error("read", format!("version {version} needs a newer mapglass")))
            }
            _ if document["type"] != "FeatureCollection" || !document["features"].is_array() => {
                Err(broken("it is not a GeoJSON FeatureCollection"))
            }
            _ => Ok(document),
        }
    }

    fn error(&self, verb: &str, cause: impl Display) -> String {
        clean(&format!("cannot {verb} the pins in {}: {cause}", self.path.display()))
    }
}

fn pins(document: &Value) -> Vec<Option<Pin>> {
    pins_of(document["features"].as_array().map_or(&[], Vec::as_slice))
}

/// One for each feature. A point added by hand may have no id, or that of another.
fn pins_of(features: &[Value]) -> Vec<Option<Pin>> {
    let mut taken = HashSet::new();
    let pin = |feature: &Value| {
        let point = Some(&feature["geometry"]).filter(|geometry| geometry["type"] == "Point")?;
        let [lon, lat] = [0, 1].map(|axis| point["coordinates"][axis].as_f64());
        let position = LatLon::new(lat?, lon?).ok()?;
        let name = clean(feature["properties"]["name"].as_str().unwrap_or_default());
        let made_up = || format!("{name}@{:.6},{:.6}", position.lat(), position.lon());
        let mut id = feature["id"].as_str().map_or_else(made_up, str::to_owned);
        while !taken.insert(id.clone()) {
            id.push('+');
        }
        Some(Pin { id, name, position })
    };
    features.iter().map(pin).collect()
}

fn index_of(id: &str, features: &[Value]) -> Option<usize> {
    pins_of(features).iter().position(|pin| pin.as_ref().is_some_and(|pin| pin.id == id))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at(lat: f64, lon: f64) -> LatLon {
        LatLon::new(lat, lon).unwrap()
    }

    #[test]
    fn racing_writers_lose_no_pin() {
        let folder = tempfile::tempdir().unwrap();
        let file = PinFile::new(folder.path().join("new/pins.geojson"));
        std::thread::scope(|scope| {
            for _ in 0..4 {
                scope.spawn(|| (0..5).for_each(|_| drop(file.add("a", at(1.0, 2.0)).unwrap())));
            }
        });
        let pins = file.read().unwrap();
        assert_eq!(file.rename(&pins[3].id, "b").unwrap()[3].name, "b");
        assert_eq!(file.remove(&pins[0].id).unwrap().len(), 19);
    }

    #[test]
    fn what_a_pin_file_holds_is_never_lost() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("pins.geojson");
        let file = PinFile::new(path.clone());
        for text in
            ["{", "[]", r#"{"type":"FeatureCollection","features":[],"mapglass_version":2}"#]
        {
            fs::write(&path, text).unwrap();
            assert!(file.add("a", at(1.0, 2.0)).unwrap_err().contains("pins.geojson"));
            assert_eq!(fs::read_to_string(&path).unwrap(), text);
        }
        fs::write(&path, r#"{"type":"FeatureCollection","mine":1,"features":["odd"]}"#).unwrap();
        assert_eq!(file.add("a", at(1.0, 2.0)).unwrap().len(), 1);
        let text = fs::read_to_string(&path).unwrap();
        assert!(text.contains("mine") && text.contains("odd"));
    }

    #[cfg(unix)]
    #[test]
    fn a_linked_pin_file_stays_linked() {
        let folder = tempfile::tempdir().unwrap();
        let link = folder.path().join("link");
        std::os::unix::fs::symlink("real", &link).unwrap();
        PinFile::new(link.clone()).add("a", at(1.0, 2.0)).unwrap();
        assert!(link.is_symlink() && folder.path().join("real").is_file());
    }
}
