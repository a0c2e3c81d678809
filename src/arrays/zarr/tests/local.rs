use super::super::{is_in_zip, is_store};
use super::*;
use crate::arrays::{Attribute, Element};
use crate::raster::NumberType;

const RUN_PATHS: [&str; 6] = ["lat", "lon", "name", "packed", "t", "time"];

#[test]
fn both_versions_open_as_a_folder_and_as_a_zip() {
    for run in RUNS {
        let files = unzipped(run);
        let folder = written(&files);
        let nested = zipped(&in_folder("out/run.zarr", &files), CompressionMethod::DEFLATE);
        assert!(
            is_in_zip(&archive(nested.clone())) && is_store(&Location::Path(folder.path().into()))
        );
        for set in
            [open_path(folder.path()), open_zip(archive(run.into())), open_zip(archive(nested))]
        {
            let set = set.unwrap();
            assert_eq!(paths(&set), RUN_PATHS);
            assert!(set.notes.is_empty() && set.server.is_none());
            assert_eq!(set.attributes.text("title"), Some("A model run"));
            check_run(&set);
            assert_eq!(array(&set, "name").texts().unwrap(), ["night", "dawn"]);
            let attributes = &array(&set, "t").attributes;
            assert_eq!(attributes.numbers("valid_range"), [f64::NEG_INFINITY, 350.5]);
            assert_eq!(attributes.text("note"), Some("é \"1.5\" NaN \\"));
            assert!(attributes.number("_FillValue").unwrap().is_nan());
            let mark = Attribute::Numbers(NumberType::I16, vec![-9.0]);
            assert_eq!(array(&set, "packed").attributes.get("_FillValue"), Some(&mark));
        }
    }
}

#[test]
fn other_folders_and_archives_are_no_stores() {
    let files = Files::from([("notes.json".into(), b"{}".into())]);
    let folder = written(&files);
    assert!(!is_store(&Location::Path(folder.path().into())));
    assert!(!is_store(&Location::Path(folder.path().join("notes.json"))));
    assert!(!is_in_zip(&archive(zipped(&files, CompressionMethod::STORE))));
    assert!(matches!(open_path(folder.path()), Err(ArrayError::NoStore)));
}

#[test]
fn one_array_comes_with_its_coordinates() {
    for (run, document) in RUNS.into_iter().zip(["t/.zarray", "t/zarr.json"]) {
        let folder = written(&unzipped(run));
        for path in ["t", document] {
            let set = open_path(&folder.path().join(path)).unwrap();
            assert_eq!(paths(&set), ["t", "lat", "lon", "name", "time"]);
            check_run(&set);
        }
    }
    let folder = written(&in_folder("rain.zarr", &small_array(json!({}))));
    assert_eq!(paths(&open_path(&folder.path().join("rain.zarr")).unwrap()), ["rain"]);
}

#[test]
fn the_real_files_win_over_consolidated_metadata() {
    for (run, document) in RUNS.into_iter().zip(["time/.zarray", "time/zarr.json"]) {
        let mut files = unzipped(run);
        edit(&mut files, document, |own| own["shape"] = json!([3]));
        files.retain(|path, _| !path.starts_with("packed/"));
        let set = open_path(written(&files).path()).unwrap();
        assert_eq!(array(&set, "time").dimensions[0].length, 3);
        assert!(!paths(&set).contains(&"packed"));
    }
}

#[test]
fn the_last_of_two_members_with_one_name_counts() {
    let mut files = small_array(json!({}));
    files.extend([("c/0".into(), vec![1, 2]), ("c/X".into(), vec![3, 4])]);
    let mut zip = zipped(&files, CompressionMethod::STORE);
    while let Some(start) = memchr::memmem::find(&zip, b"c/X") {
        zip[start + 2] = b'0';
    }
    assert_eq!(values(&open_zip(archive(zip)).unwrap().arrays[0]).unwrap(), [3.0, 4.0, 9.0, 9.0]);
}

#[test]
fn a_second_store_in_an_archive_is_mentioned() {
    let mut files = in_folder("a", &unzipped(RUNS[0]));
    files.extend(in_folder("a.old", &unzipped(RUNS[1])));
    let notes = open_files(&files).unwrap().notes;
    assert_eq!(notes, ["The archive holds 2 Zarr stores, and only a is read."]);
}

#[test]
fn chunks_in_subfolders_are_found_without_a_stated_separator() {
    let mut files = unzipped(RUNS[0]);
    edit(&mut files, "t/.zarray", |own| own["dimension_separator"] = Value::Null);
    let chunk = files.remove("t/0.0.0").unwrap();
    files.insert("t/0/0/0".into(), chunk);
    check_run(&open_files(&files).unwrap());
    check_run(&open_path(written(&files).path()).unwrap());
}

#[test]
fn a_shard_that_is_written_again_is_read_again() {
    let sharding = json!({"name": "sharding_indexed", "configuration": {
        "chunk_shape": [1],
        "codecs": ["bytes"],
        "index_codecs": [{"name": "bytes", "configuration": {"endian": "little"}}],
    }});
    let folder = written(&small_array(json!({"shape": [2], "codecs": [sharding]})));
    let set = open_path(folder.path()).unwrap();
    assert_eq!(values(&set.arrays[0]).unwrap(), [9.0, 9.0]);
    fs::create_dir(folder.path().join("c")).unwrap();
    let shard = |chunks: &[u8], index: [u64; 4]| {
        [chunks, index.map(u64::to_le_bytes).as_flattened()].concat()
    };
    fs::write(folder.path().join("c/0"), shard(&[5], [0, 1, u64::MAX, u64::MAX])).unwrap();
    assert_eq!(values(&set.arrays[0]).unwrap(), [5.0, 9.0]);
    fs::write(folder.path().join("c/0"), shard(&[6, 5], [1, 1, 0, 1])).unwrap();
    assert_eq!(values(&set.arrays[0]).unwrap(), [5.0, 6.0]);
}

#[test]
fn a_store_that_is_removed_does_not_read_as_fill() {
    for files in [unzipped(RUNS[0]), unzipped(RUNS[1]), small_array(json!({}))] {
        let folder = written(&files);
        let set = open_path(folder.path()).unwrap();
        drop(folder);
        assert!(matches!(values(set.arrays.last().unwrap()), Err(ArrayError::Io(_))));
    }
}

#[test]
fn a_fill_value_may_be_given_by_its_bits() {
    let codecs = json!([{"name": "bytes", "configuration": {"endian": "big"}}]);
    for (data_type, bits) in [("float16", "0x3e00"), ("float32", "0x3fc00000")] {
        let files =
            small_array(json!({"data_type": data_type, "fill_value": bits, "codecs": codecs}));
        let set = open_files(&files).unwrap();
        assert_eq!(values(&set.arrays[0]).unwrap(), [1.5; 4]);
        assert_eq!(set.arrays[0].attributes.get("_FillValue"), None);
    }
}

#[test]
fn characters_join_along_the_last_dimension() {
    let data_type = json!({"name": "null_terminated_bytes", "configuration": {"length_bytes": 1}});
    let mut files = small_array(json!({
        "data_type": data_type, "fill_value": "", "shape": [2, 3], "chunk_grid": grid(&[2, 2]),
    }));
    files.extend([("c/0/0".into(), b"abd\0".into()), ("c/0/1".into(), b"c\0\0\0".into())]);
    let set = open_files(&files).unwrap();
    assert_eq!(set.arrays[0].texts().unwrap(), ["abc", "d"]);
    assert_eq!((set.arrays[0].element, set.arrays[0].dimensions.len()), (Element::Text, 1));
}

#[test]
fn what_is_not_understood_is_listed_and_refused_by_name() {
    for (changes, name) in [
        (json!({"codecs": ["numcodecs.zfpy"]}), "the codec zfpy"),
        (json!({"codecs": ["bytes", {"name": "brotli"}]}), "the codec brotli"),
        (json!({"codecs": ["scale_offset", "bytes"]}), "the codec scale_offset"),
        (json!({"data_type": "complex64"}), "the data type complex64"),
        (json!({"chunk_grid": {"name": "rectilinear"}}), "the chunk grid rectilinear"),
        (json!({"chunk_key_encoding": {"name": "fanout"}}), "the chunk key encoding fanout"),
        (json!({"storage_transformers": [{"name": "moved"}]}), "the storage transformer moved"),
        (json!({"offset": {"name": "offset"}}), "the extension offset"),
        (json!({"zarr_format": 4}), "version 4 of Zarr"),
    ] {
        let set = open_files(&small_array(changes)).unwrap();
        assert_eq!(set.arrays[0].dimensions[0].length, 4);
        assert_eq!(
            message(set.arrays[0].storage.clone()),
            ArrayError::unsupported(name).to_string()
        );
    }
    let optional = small_array(json!({"colour": {"must_understand": false}}));
    assert_eq!(values(&open_files(&optional).unwrap().arrays[0]).unwrap(), [9.0; 4]);
    let mut files = unzipped(RUNS[1]);
    edit(&mut files, "zarr.json", |group| group["links"] = json!({}));
    assert!(message(values(array(&open_files(&files).unwrap(), "t"))).contains("extension links"));
}
