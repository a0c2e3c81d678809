//! Compares stores with what xarray, zarr and NetCDF's library read from them.

use std::ops::Range;
use std::path::PathBuf;
use std::process::Command;

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::Deserialize;

use super::remote::Client;
use super::server::Server;
use super::*;
use crate::arrays::{Attribute, Attributes, Element};

#[derive(Deserialize)]
struct ExpectedStore {
    path: PathBuf,
    is_consolidated: bool,
    attributes: BTreeMap<String, Value>,
    arrays: BTreeMap<String, ExpectedArray>,
}

#[derive(Deserialize)]
struct ExpectedArray {
    dimensions: Vec<(String, usize)>,
    attributes: BTreeMap<String, Value>,
    texts: Option<Vec<String>>,
    #[serde(rename = "type")]
    number_type: Option<String>,
    bytes: Option<String>,
}

fn run_script(folder: &Path, zips: &[PathBuf]) -> Vec<ExpectedStore> {
    let script = Path::new(file!()).with_file_name("zarr_stores.py");
    let output = Command::new("python3").arg(script).arg(folder).args(zips).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

fn files_in(folder: &Path) -> Files {
    let mut files = Files::new();
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        if entry.path().is_dir() {
            files.extend(in_folder(&name, &files_in(&entry.path())));
        } else {
            files.insert(name, fs::read(entry.path()).unwrap());
        }
    }
    files
}

fn attributes_agree(read: &Attributes, expected: &BTreeMap<String, Value>) -> bool {
    let agrees = |(name, value): (&String, &Value)| match (read.get(name), value) {
        (Some(Attribute::Text(text)), _) => value == text,
        (Some(Attribute::Numbers(_, numbers)), Value::Array(items)) => {
            let items = items.iter().map(|item| item.as_str().unwrap().parse::<f64>().unwrap());
            format!("{numbers:?}") == format!("{:?}", items.collect::<Vec<_>>())
        }
        _ => false,
    };
    expected.iter().all(agrees)
        && read.get("_FillValue").is_some() == expected.contains_key("_FillValue")
}

fn cut(bytes: &[u8], shape: &[Range<usize>], region: &[Range<usize>]) -> Vec<u8> {
    let Some(first) = region.first() else { return bytes.into() };
    let slices = bytes.chunks(bytes.len() / shape[0].len()).take(first.end).skip(first.start);
    slices.flat_map(|slice| cut(slice, &shape[1..], &region[1..])).collect()
}

/// Says how an array differs from what the reference has read.
fn difference(
    array: &Array,
    expected: &ExpectedArray,
    regions: usize,
) -> Result<Option<String>, ArrayError> {
    let dimensions: Vec<_> =
        array.dimensions.iter().map(|own| (own.name.clone(), own.length)).collect();
    if dimensions != expected.dimensions
        || !attributes_agree(&array.attributes, &expected.attributes)
    {
        return Ok(Some(format!(
            "{dimensions:?} {:?}, not {:?}",
            array.attributes, expected.attributes
        )));
    }
    let Element::Number(number_type) = array.element else {
        let texts = Some(array.texts()?);
        return Ok((texts != expected.texts).then(|| format!("{texts:?}")));
    };
    let bytes = BASE64_STANDARD.decode(expected.bytes.as_ref().unwrap()).unwrap();
    let whole = array.whole();
    if Some(number_type.name()) != expected.number_type || array.read(&whole)?.bytes != bytes {
        return Ok(Some("the whole array".into()));
    }
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..if bytes.is_empty() { 0 } else { regions } {
        let part = |all: &Range<usize>| {
            let start = random.usize(all.clone());
            start..random.usize(start..all.end) + 1
        };
        let region: Vec<_> = whole.iter().map(part).collect();
        if array.read(&region)?.bytes != cut(&bytes, &whole, &region) {
            return Ok(Some(format!("{region:?}")));
        }
    }
    Ok(None)
}

fn compare(set: &ArraySet, expected: &ExpectedStore, regions: usize) {
    assert_eq!(set.notes, [""; 0]);
    assert_eq!(paths(set), expected.arrays.keys().collect::<Vec<_>>());
    assert!(attributes_agree(&set.attributes, &expected.attributes), "{:?}", set.attributes);
    let differing = set.arrays.iter().filter_map(|array| {
        let difference = difference(array, &expected.arrays[&array.path], regions).transpose()?;
        Some(format!("{}/{}: {difference:?}\n", expected.path.display(), array.path))
    });
    let differing: String = differing.collect();
    assert!(differing.is_empty(), "{differing}");
}

#[test]
#[ignore = "needs Python with xarray, zarr and netCDF4"]
fn generated_stores_read_as_in_the_reference_from_any_location() {
    let folder = tempfile::tempdir().unwrap();
    let stores = run_script(folder.path(), &[]);
    assert_eq!(stores.iter().map(|store| store.arrays.len()).sum::<usize>(), 460);
    for expected in stores {
        compare(&open_path(&expected.path).unwrap(), &expected, 12);
        let files = files_in(&expected.path);
        for method in [CompressionMethod::STORE, CompressionMethod::DEFLATE] {
            let zip = zipped(&in_folder("inner.zarr", &files), method);
            compare(&open_zip(archive(zip)).unwrap(), &expected, 4);
        }
        if expected.is_consolidated {
            let client = Client::new();
            compare(&client.open(&Server::start(files).url).unwrap(), &expected, 0);
        }
    }
}

mod samples {
    use super::*;

    #[test]
    #[ignore = "needs the sample files, and Python with xarray and zarr"]
    fn real_stores_read_as_in_xarray() {
        let grids = Path::new(&std::env::var("MAPGLASS_SAMPLES").unwrap()).join("../grids");
        let zips =
            ["v2-blosc-seaice.zarr.zip", "v3-sharded-zstd.zarr.zip"].map(|name| grids.join(name));
        let folder = tempfile::tempdir().unwrap();
        let stores = run_script(folder.path(), &zips);
        assert_eq!(stores.len(), zips.len());
        for (zip, expected) in zips.iter().zip(stores) {
            compare(&open_zip(archive(fs::read(zip).unwrap())).unwrap(), &expected, 8);
            compare(&open_path(&expected.path).unwrap(), &expected, 8);
        }
    }
}
