//! Stores the user's pins in one GeoJSON file, which several mapglass processes may change at once.
//!
//! Each change locks the file, reads it again and edits it as plain JSON, so that members and
//! features added by other programs are preserved.

use std::collections::HashSet;
use std::fs;
use std::io::{self, ErrorKind};
use std::path::PathBuf;

use serde_json::{Value, json};

use crate::coords::LatLon;
use crate::folders::LockedFile;
use crate::text::{clean, os_error};

/// The version of the file's layout, stored as `mapglass_version`. A newer file is refused.
const VERSION: u64 = 1;

/// Why the pins cannot be read or changed.
#[derive(Debug, thiserror::Error)]
pub(crate) enum PinError {
    #[error("cannot read the pins in {}: {cause}", clean(&.path.to_string_lossy()))]
    Read {
        path: PathBuf,
        #[source]
        cause: PinFileFault,
    },
    #[error("cannot save the pins in {}: {}", clean(&.path.to_string_lossy()), os_error(.cause))]
    Save {
        path: PathBuf,
        #[source]
        cause: io::Error,
    },
    #[error("that pin has been deleted")]
    Deleted,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum PinFileFault {
    #[error("{}", os_error(.0))]
    Io(#[from] io::Error),
    #[error("{0}; repair or move the file")]
    NotJson(#[from] serde_json::Error),
    #[error("it is not a GeoJSON FeatureCollection; repair or move the file")]
    NotACollection,
    #[error("version {} needs a newer mapglass", clean(&.0.to_string()))]
    Newer(Box<Value>),
}

/// A named position that the user has saved.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Pin {
    pub id: String,
    pub name: String,
    pub position: LatLon,
}

/// The file of pins. Each method that changes it returns all of the pins afterwards, including any
/// that other processes have added.
#[derive(Clone)]
pub(crate) struct PinFile {
    path: PathBuf,
}

impl PinFile {
    pub fn new(path: PathBuf) -> Self {
        Self { path }
    }

    pub fn read(&self) -> Result<Vec<Pin>, PinError> {
        Ok(pins_in(&self.document()?))
    }

    pub fn add(&self, name: &str, position: LatLon) -> Result<Vec<Pin>, PinError> {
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

    pub fn rename(&self, id: &str, name: &str) -> Result<Vec<Pin>, PinError> {
        self.change(|features| {
            let index = index_of(id, features).ok_or(PinError::Deleted)?;
            let properties = &mut features[index]["properties"];
            if !properties.is_object() {
                *properties = json!({});
            }
            properties["name"] = clean(name).into();
            Ok(())
        })
    }

    pub fn remove(&self, id: &str) -> Result<Vec<Pin>, PinError> {
        self.change(|features| {
            if let Some(index) = index_of(id, features) {
                features.remove(index);
            }
            Ok(())
        })
    }

    /// Applies `edit` to the array of features and saves the result, all under the file's lock.
    fn change(
        &self,
        edit: impl FnOnce(&mut Vec<Value>) -> Result<(), PinError>,
    ) -> Result<Vec<Pin>, PinError> {
        let save_error = |cause| PinError::Save { path: self.path.clone(), cause };
        let file = LockedFile::new(&self.path).map_err(save_error)?;
        let mut document = self.document()?;
        if let Value::Array(features) = &mut document["features"] {
            edit(features)?;
        }
        document["mapglass_version"] = VERSION.into();
        file.replace(&format!("{document:#}\n")).map_err(save_error)?;
        Ok(pins_in(&document))
    }

    fn document(&self) -> Result<Value, PinError> {
        self.parse().map_err(|cause| PinError::Read { path: self.path.clone(), cause })
    }

    /// Reads the file as a FeatureCollection. A missing or blank file counts as an empty
    /// collection.
    fn parse(&self) -> Result<Value, PinFileFault> {
        let text = match fs::read_to_string(&self.path) {
            Err(error) if error.kind() == ErrorKind::NotFound => String::new(),
            text => text?,
        };
        let text = text.trim_start_matches('\u{feff}');
        if text.trim().is_empty() {
            return Ok(
                json!({ "type": "FeatureCollection", "mapglass_version": VERSION, "features": [] }),
            );
        }
        let document: Value = serde_json::from_str(text)?;
        if let Some(version) = document.get("mapglass_version")
            && version.as_u64().is_none_or(|version| version > VERSION)
        {
            return Err(PinFileFault::Newer(Box::new(version.clone())));
        }
        if document["type"] != "FeatureCollection" || !document["features"].is_array() {
            return Err(PinFileFault::NotACollection);
        }
        Ok(document)
    }
}

fn pins_in(document: &Value) -> Vec<Pin> {
    let features = document["features"].as_array().map_or(&[][..], Vec::as_slice);
    parse_pins(features).into_iter().flatten().collect()
}

/// Returns one entry per feature, which is `None` if the feature is not a valid point. A point
/// added by hand may have no id or a duplicate one, so it is given a unique id here.
fn parse_pins(features: &[Value]) -> Vec<Option<Pin>> {
    let mut used_ids = HashSet::new();
    let pin = |feature: &Value| {
        let point = Some(&feature["geometry"]).filter(|geometry| geometry["type"] == "Point")?;
        let [lon, lat] = [0, 1].map(|axis| point["coordinates"][axis].as_f64());
        let position = LatLon::new(lat?, lon?).ok()?;
        let name = clean(feature["properties"]["name"].as_str().unwrap_or_default());
        let generated_id = || format!("{name}@{:.6},{:.6}", position.lat(), position.lon());
        let mut id = feature["id"].as_str().map_or_else(generated_id, str::to_owned);
        while !used_ids.insert(id.clone()) {
            id.push('+');
        }
        Some(Pin { id, name, position })
    };
    features.iter().map(pin).collect()
}

fn index_of(id: &str, features: &[Value]) -> Option<usize> {
    parse_pins(features).iter().position(|pin| pin.as_ref().is_some_and(|pin| pin.id == id))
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
                scope.spawn(|| {
                    for _ in 0..5 {
                        file.add("a", at(1.0, 2.0)).unwrap();
                    }
                });
            }
        });
        let pins = file.read().unwrap();
        assert_eq!(file.rename(&pins[3].id, "b").unwrap()[3].name, "b");
        assert_eq!(file.remove(&pins[0].id).unwrap().len(), 19);
    }

    #[test]
    fn existing_content_of_a_pin_file_is_never_lost() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("pins.geojson");
        let file = PinFile::new(path.clone());
        for text in
            ["{", "[]", r#"{"type":"FeatureCollection","features":[],"mapglass_version":2}"#]
        {
            fs::write(&path, text).unwrap();
            assert!(file.add("a", at(1.0, 2.0)).unwrap_err().to_string().contains("pins.geojson"));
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
