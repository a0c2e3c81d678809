mod damage;
mod local;
mod reference;
mod remote;
mod server;

use std::collections::BTreeMap;
use std::fs;
use std::io::{Cursor, Read, Write};
use std::path::Path;
use std::sync::Arc;

use serde_json::{Value, json};
use tempfile::TempDir;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use super::{open, open_zip};
use crate::arrays::{Array, ArrayError, ArraySet};
use crate::io::{Archive, Location};

/// `zarr_stores.py` has written these with xarray. The second keeps `t` in a shard.
const RUNS: [&[u8]; 2] = [
    include_bytes!("../../../../tests/data/grids/run-v2.zarr.zip"),
    include_bytes!("../../../../tests/data/grids/run-v3.zarr.zip"),
];

/// The files of a store, by their paths.
type Files = BTreeMap<String, Vec<u8>>;

fn unzipped(zip: &[u8]) -> Files {
    let mut zip = ZipArchive::new(Cursor::new(zip)).unwrap();
    let count = zip.len();
    let member = |index| {
        let mut file = zip.by_index(index).unwrap();
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes).unwrap();
        (file.name().unwrap().into_owned(), bytes)
    };
    (0..count).map(member).collect()
}

fn zipped(files: &Files, method: CompressionMethod) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (path, bytes) in files {
        zip.start_file(path, SimpleFileOptions::default().compression_method(method)).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn archive(zip: Vec<u8>) -> Archive {
    Archive::new(Arc::new(zip)).unwrap()
}

fn open_files(files: &Files) -> Result<ArraySet, ArrayError> {
    open_zip(archive(zipped(files, CompressionMethod::STORE)))
}

fn in_folder(folder: &str, files: &Files) -> Files {
    files.iter().map(|(path, bytes)| (format!("{folder}/{path}"), bytes.clone())).collect()
}

fn written(files: &Files) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (path, bytes) in files {
        let path = folder.path().join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }
    folder
}

fn open_path(path: &Path) -> Result<ArraySet, ArrayError> {
    open(&Location::Path(path.into()))
}

fn edit(files: &mut Files, path: &str, change: impl FnOnce(&mut Value)) {
    let mut document = super::json::parse(&files[path]).unwrap();
    change(&mut document);
    files.insert(path.into(), document.to_string().into());
}

/// A store that is one array of version 3. It has four bytes in two chunks, unless `changes` say otherwise.
fn small_array(changes: Value) -> Files {
    let mut document = json!({
        "zarr_format": 3,
        "node_type": "array",
        "shape": [4],
        "data_type": "uint8",
        "chunk_grid": {"name": "regular", "configuration": {"chunk_shape": [2]}},
        "chunk_key_encoding": "default",
        "fill_value": 9,
        "codecs": ["bytes"],
    });
    document.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    Files::from([("zarr.json".into(), document.to_string().into())])
}

fn grid(chunk: &[usize]) -> Value {
    json!({"name": "regular", "configuration": {"chunk_shape": chunk}})
}

fn paths(set: &ArraySet) -> Vec<&str> {
    set.arrays.iter().map(|array| array.path.as_str()).collect()
}

fn array<'a>(set: &'a ArraySet, path: &str) -> &'a Array {
    set.arrays.iter().find(|array| array.path == path).expect(path)
}

fn values(array: &Array) -> Result<Vec<f64>, ArrayError> {
    Ok(array.read(&array.whole())?.to_f64())
}

fn message<T>(outcome: Result<T, ArrayError>) -> String {
    outcome.err().expect("it should fail").to_string()
}

/// Checks the temperatures of one of the `RUNS`, which count up from zero with one gap.
fn check_run(set: &ArraySet) {
    let mut read = values(array(set, "t")).unwrap();
    assert!(read.remove(1).is_nan());
    assert_eq!(read, (0..24).filter(|&own| own != 1).map(f64::from).collect::<Vec<_>>());
}
