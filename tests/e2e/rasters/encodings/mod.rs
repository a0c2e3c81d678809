//! Every way in which GDAL can encode a raster. mapglass must read the values that GDAL reads and
//! draw the same colours, or refuse the file with the true cause.
//!
//! `generate.py` writes the files that `cases.py` lists, and says what GDAL finds in them. Some are
//! kept as fixtures, so that they are checked without GDAL too.

mod known_files;

use image::RgbImage;
use rayon::prelude::*;
use serde::Deserialize;
use serde_json::Value;

use super::{export, pixel_of};
use crate::reading::gdal::shell;
use crate::support::command::Home;

const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/rasters/encodings");
/// The places whose values are compared, as shares of the width and the height.
const PLACES: [[f64; 2]; 5] =
    [[0.001, 0.001], [0.63, 0.13], [0.37, 0.61], [0.87, 0.39], [0.999, 0.999]];
/// A raster is a board of this many patches across and down.
const PATCHES: usize = 4;
const ZOOM: u32 = 8;
const VIEW: [&str; 3] = ["--zoom", "8", "49.5,10.5"];
/// Blending with the map rounds a colour by up to this much.
const COLOR_ROUNDING: f64 = 2.0;

/// What GDAL reads in one file.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Expected {
    file: String,
    /// Words of the refusal, if the file must be refused.
    refusal: String,
    /// Words of the only note. Without them, the file must have no note.
    note: String,
    /// How far a value may be from GDAL's, because decoders of a lossy codec round differently.
    tolerance: f64,
    r#type: String,
    overviews: u64,
    stats: Vec<Value>,
    /// The values of the bands at each of the [`PLACES`].
    values: Vec<Vec<Value>>,
    /// Whether mapglass gives the alpha of a palette as a second band.
    has_added_alpha: bool,
    /// The red, green, blue and alpha of each patch.
    colors: Vec<[f64; 4]>,
    /// The same, for a raster that mapglass stretches, so that only the alpha can be compared.
    transparency: Vec<[f64; 4]>,
}

impl Expected {
    fn is_near(&self, ours: &Value, theirs: &Value, relative_error: f64) -> bool {
        match (ours.as_f64(), theirs.as_f64()) {
            _ if ours == theirs => true,
            _ if self.tolerance == 0.0 && !ours.is_f64() && !theirs.is_f64() => false,
            (Some(ours), Some(theirs)) => {
                (ours - theirs).abs() <= self.tolerance + theirs.abs() * relative_error
            }
            _ => false,
        }
    }

    /// How far a number may be from GDAL's because it is printed with the digits of its own type.
    fn printing_error(&self) -> f64 {
        if self.r#type == "float32" { f32::EPSILON.into() } else { 4.0 * f64::EPSILON }
    }

    fn has_bands(&self, found: &Value) -> bool {
        let count = self.stats.len() + usize::from(self.has_added_alpha);
        found.as_array().is_some_and(|bands| bands.len() == count)
    }

    /// Compares the report of `info --stats`, and returns what differs.
    fn check_info(&self, info: &Value) -> Option<String> {
        const SUMMING_ERROR: f64 = 1e-6;
        let layer = &info["layers"][0];
        let has_right_notes = match &info["notes"].as_array().unwrap()[..] {
            [] => self.note.is_empty(),
            [note] => !self.note.is_empty() && note.as_str().unwrap().contains(&self.note),
            _ => false,
        };
        let is_same_band = |(band, theirs): (usize, &Value)| {
            let ours = &layer["stats"][band];
            let is_near = |key| self.is_near(&ours[key], &theirs[key], SUMMING_ERROR);
            ours["count"] == theirs["count"] && ["min", "max", "mean"].into_iter().all(is_near)
        };
        if !has_right_notes {
            Some(format!("the notes are {}", info["notes"]))
        } else if layer["type"] != self.r#type || layer["overviews"] != self.overviews {
            Some(format!("it is {} with {} overviews", layer["type"], layer["overviews"]))
        } else if self.has_bands(&layer["stats"]) && self.stats.iter().enumerate().all(is_same_band)
        {
            None
        } else {
            Some(format!("{} for {}", layer["stats"], Value::from(&self.stats[..])))
        }
    }

    fn check_values(&self, place: usize, ours: &Value) -> Option<String> {
        let theirs = &self.values[place];
        let is_same = |(band, value)| self.is_near(&ours[band], value, self.printing_error());
        if self.has_bands(ours) && theirs.iter().enumerate().all(is_same) {
            return None;
        }
        Some(format!("at {:?}, {ours} for {}", PLACES[place], Value::from(&theirs[..])))
    }

    fn check_picture(&self, path: &str, base_map: &RgbImage) -> Option<String> {
        let patches = if self.colors.is_empty() { &self.transparency } else { &self.colors };
        if patches.is_empty() {
            return None;
        }
        let picture = export(&Home::new(), &[&VIEW[..], &[path]].concat());
        patches.iter().enumerate().find_map(|(patch, color)| {
            let center = [patch % PATCHES, patch / PATCHES]
                .map(|index| (index as f64 + 0.5) / PATCHES as f64);
            let [x, y] = pixel_of(position(center), [49.5, 10.5], ZOOM).map(|value| value as u32);
            let ours = picture[(x, y)].0;
            let below = base_map[(x, y)].0;
            let opacity = color[3] / 255.0;
            let is_blended = |channel: usize| {
                let theirs = color[channel] * opacity + f64::from(below[channel]) * (1.0 - opacity);
                (f64::from(ours[channel]) - theirs).abs() <= self.tolerance + COLOR_ROUNDING
            };
            let is_right = if self.colors.is_empty() {
                (ours == below) == (opacity == 0.0)
            } else {
                (0..3).all(is_blended)
            };
            (!is_right).then(|| format!("patch {patch} is {ours:?} for {color:?} over {below:?}"))
        })
    }
}

/// The latitude and longitude of a place that is given as shares of the width and the height.
fn position([across, down]: [f64; 2]) -> [f64; 2] {
    [50.0 - down, 10.0 + across]
}

/// Checks the files in `folder` against the JSON lines of `generate.py`.
fn check_all(folder: &str, listing: &str) {
    let home = Home::new();
    let path_of = |case: &Expected| format!("{folder}/{}", case.file);
    let cases = listing.lines().map(|line| serde_json::from_str::<Expected>(line).unwrap());
    let (readable, refused): (Vec<_>, Vec<_>) = cases.partition(|case| case.refusal.is_empty());
    for case in &refused {
        home.run_words(&["info", &path_of(case)]).assert_refused(&case.refusal);
    }
    let base_map = export(&home, &VIEW);
    let check = |case: &Expected| {
        let info = home.run_words(&["info", "--stats", "--json", &path_of(case)]);
        if info.code != 0 {
            return Some(info.stderr);
        }
        case.check_info(&info.json()).or_else(|| case.check_picture(&path_of(case), &base_map))
    };
    let mut faults: Vec<_> = readable.par_iter().map(check).collect();
    // One run inspects a place in all the files that are right so far.
    let sound: Vec<_> = (0..readable.len()).filter(|&index| faults[index].is_none()).collect();
    for (place, shares) in PLACES.into_iter().enumerate() {
        let [lat, lon] = position(shares);
        let mut words = vec!["inspect".into(), "--json".into(), format!("{lat:.4},{lon:.4}")];
        words.extend(sound.iter().map(|&index| path_of(&readable[index])));
        let found = home.run_words(&words.iter().map(String::as_str).collect::<Vec<_>>()).json();
        for (layer, &index) in sound.iter().enumerate() {
            let fault = readable[index].check_values(place, &found["layers"][layer]["values"]);
            faults[index] = faults[index].take().or(fault);
        }
    }
    let describe = |(case, fault): (&Expected, _)| Some(format!("{}: {}", case.file, fault?));
    let faults: Vec<String> = readable.iter().zip(faults).filter_map(describe).collect();
    println!("{} files are right, and {} refused", readable.len() - faults.len(), refused.len());
    assert!(faults.is_empty(), "{} files are wrong:\n{}", faults.len(), faults.join("\n"));
}

#[test]
fn each_kind_of_encoding_is_read_as_gdal_read_it() {
    check_all(FIXTURES, &std::fs::read_to_string(format!("{FIXTURES}/expected.jsonl")).unwrap());
}

#[test]
#[ignore = "needs GDAL"]
fn every_creation_option_of_gdal_is_read_or_refused_with_its_cause() {
    let home = Home::new();
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/e2e/rasters/encodings/generate.py");
    // GDAL's bindings belong to the system's Python. -B keeps compiled files out of the sources.
    let listing = shell(&home, &format!("/usr/bin/python3 -B '{script}' ."));
    check_all(&home.path(""), &listing);
}
