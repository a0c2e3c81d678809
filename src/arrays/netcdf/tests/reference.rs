//! Compares what we read with what netCDF4 and h5py read.

use std::collections::BTreeMap;
use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::{Value, json};

use super::{array, opened};
use crate::arrays::chunked::indices_in;
use crate::arrays::{Array, ArrayError, Attribute, Attributes, Element, Region};

const RANDOM_REGIONS: usize = 6;

/// The script's form of attributes, by name.
fn described(attributes: &Attributes) -> BTreeMap<String, Value> {
    let value = |attribute: &Attribute| match attribute {
        Attribute::Text(text) => json!(text),
        Attribute::Numbers(number_type, numbers) => {
            let bits: Vec<_> = numbers.iter().map(|number| number.to_bits()).collect();
            json!({"type": number_type.name(), "bits": bits})
        }
    };
    attributes.iter().map(|(name, attribute)| (name.into(), value(attribute))).collect()
}

/// `stored` starts with the values that the array should have.
fn check_region(array: &Array, region: &Region, stored: &[u8]) -> Result<bool, ArrayError> {
    let values = array.read(region)?;
    let size = values.number_type.bytes();
    let element = |index: Vec<usize>| {
        let axes = index.iter().zip(&array.dimensions);
        &stored[axes.fold(0, |place, (own, axis)| place * axis.length + own) * size..][..size]
    };
    Ok(indices_in(region).flat_map(element).eq(&values.bytes))
}

/// Returns what differs.
fn differences(array: &Array, expected: &Value, stored: &[u8]) -> Result<Vec<String>, ArrayError> {
    let mut differences = Vec::new();
    let mut compare = |key: &str, own: Value| {
        if own != expected[key] {
            differences.push(format!("{key} is {own}, not {}", expected[key]));
        }
    };
    compare("shape", array.dimensions.iter().map(|own| own.length).collect());
    compare("attributes", json!(described(&array.attributes)));
    if expected.get("dimensions").is_some() {
        compare("dimensions", array.dimensions.iter().map(|own| &own.name[..]).collect());
    }
    if let Some(fill) = expected["default_fill"].as_str() {
        assert_eq!(array.default_fill, fill.parse().ok(), "{}", array.path);
    }
    match (array.element, array.attributes.text("refused")) {
        (_, Some(words)) => match array.read(&array.whole()) {
            Err(ArrayError::Unsupported(what)) if what.contains(words) => {}
            _ => differences.push("it is not refused by name".into()),
        },
        (Element::Other, _) => {
            compare("type", Value::Null);
            compare("texts", Value::Null);
        }
        (Element::Text, _) => compare("texts", json!(array.texts()?)),
        (Element::Number(number_type), _) => {
            compare("type", json!(number_type.name()));
            let stored = &stored[expected["start"].as_u64().unwrap() as usize..];
            let mut random = fastrand::Rng::with_seed(stored.len() as u64);
            let mut part = |whole: Range<usize>| {
                let start = random.usize(..whole.end.max(1));
                let length = if random.bool() { 1 } else { random.usize(1..=whole.end.max(1)) };
                start..(start + length).min(whole.end)
            };
            let parts =
                (0..RANDOM_REGIONS).map(|_| array.whole().into_iter().map(&mut part).collect());
            for region in parts.chain([array.whole()]) {
                if !check_region(array, &region, stored)? {
                    differences.push(format!("the values of {region:?} differ"));
                }
            }
        }
    }
    Ok(differences)
}

fn run(script: &str, arguments: impl IntoIterator<Item = PathBuf>) {
    let output = Command::new("python3").args(["-c", script]).args(arguments).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

/// Compares every array of every NetCDF and HDF5 file in a folder, and returns their number.
fn compare(inputs: &Path) -> usize {
    let folder = tempfile::tempdir().unwrap();
    let paths = fs::read_dir(inputs).unwrap().map(|entry| entry.unwrap().path());
    let paths = paths.filter(|path| path.extension().is_some_and(|own| own == "nc" || own == "h5"));
    run(include_str!("netcdf_expected.py"), [folder.path().into()].into_iter().chain(paths));
    let read = |name: &str| fs::read(folder.path().join(name)).unwrap();
    let stored = read("expected.bin");
    let files: BTreeMap<String, Value> = serde_json::from_slice(&read("expected.json")).unwrap();
    let mut failures = Vec::new();
    let mut count = 0;
    for (path, expected) in &files {
        let name = Path::new(path).file_name().unwrap().display();
        let set =
            opened(&fs::read(path).unwrap()).unwrap_or_else(|error| panic!("{name}: {error}"));
        assert!(!set.is_cut_short, "{name}");
        assert_eq!(json!(set.notes), *expected.get("notes").unwrap_or(&json!([])), "{name}");
        assert!(json!(described(&set.attributes)) == expected["attributes"], "{name}");
        let arrays = expected["arrays"].as_array().unwrap();
        assert_eq!(set.arrays.len(), arrays.len(), "{name}");
        count += arrays.len();
        for expected in arrays {
            let array = array(&set, expected["path"].as_str().unwrap());
            let found = differences(array, expected, &stored);
            let found = found.unwrap_or_else(|error| vec![error.to_string()]);
            failures.extend(found.first().map(|own| format!("{name} {}: {own}", array.path)));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    println!("{count} arrays in {} files", files.len());
    count
}

#[test]
#[ignore = "needs Python with netCDF4, h5py, h5netcdf, hdf5plugin and scipy"]
fn every_option_of_the_libraries_is_read_as_they_read_it() {
    let folder = tempfile::tempdir().unwrap();
    run(include_str!("netcdf_files.py"), ["sweep".into(), folder.path().into()]);
    assert!(compare(folder.path()) > 2000);
}

mod samples {
    use super::*;

    #[test]
    #[ignore = "needs the sample files, and Python with netCDF4"]
    fn real_files_are_read_as_netcdf4_reads_them() {
        let samples = std::env::var_os("MAPGLASS_SAMPLES").expect("MAPGLASS_SAMPLES is set");
        assert!(compare(&Path::new(&samples).join("../grids")) > 40);
    }
}
