use super::*;
use crate::arrays::Element;

/// Reads a corner of each array, and returns how many could be read.
fn read_corners(set: &ArraySet) -> usize {
    let is_read = |array: &&Array| {
        let corner: Vec<_> = array.dimensions.iter().map(|own| 0..own.length.min(5)).collect();
        if array.element == Element::Text {
            array.texts().is_ok()
        } else {
            array.read(&corner).is_ok()
        }
    };
    set.arrays.iter().filter(is_read).count()
}

/// Replaces one value somewhere in a document.
fn change_a_value(value: &mut Value, random: &mut fastrand::Rng) {
    let inner: Vec<_> = match value {
        Value::Array(items) => items.iter_mut().collect(),
        Value::Object(fields) => fields.values_mut().collect(),
        _ => Vec::new(),
    };
    if random.u8(..8) > 0
        && let Some(inner) = random.choice(inner)
    {
        return change_a_value(inner, random);
    }
    let odd = json!([
        0,
        1,
        3,
        -1,
        1 << 20,
        u64::MAX,
        0.5,
        "",
        "é",
        "0x",
        "..",
        "F",
        "/",
        "|O",
        "|S1",
        ">U2",
        "<M8[9Y]",
        "<f2",
        "string",
        "bool",
        "big",
        "start",
        "delta",
        "packbits",
        "lz4",
        "shuffle",
        "numcodecs.astype",
        "vlen-utf8",
        "crc32c",
        "transpose",
        null,
        [],
        [0],
        {}
    ]);
    *value = random.choice(odd.as_array().unwrap()).unwrap().clone();
}

#[test]
fn changed_and_shortened_files_cause_no_panic() {
    let mut random = fastrand::Rng::with_seed(1);
    for run in RUNS {
        let original = unzipped(run);
        let mut refusals = 0;
        for _ in 0..1500 {
            let mut files = original.clone();
            let path = random.choice(original.keys()).unwrap();
            let bytes = files.get_mut(path).unwrap();
            let place = random.usize(..bytes.len());
            match random.u8(..4) {
                0 => bytes.truncate(place),
                2.. if bytes[0] == b'{' => {
                    edit(&mut files, path, |own| change_a_value(own, &mut random));
                }
                _ => bytes[place] = random.u8(..),
            }
            refusals += usize::from(open_files(&files).map_or(0, |set| read_corners(&set)) < 6);
        }
        assert!((500..1400).contains(&refusals), "{refusals}");
        for _ in 0..500 {
            let mut zip = run.to_vec();
            zip[random.usize(..run.len())] = random.u8(..);
            if let Ok(Ok(set)) = Archive::new(Arc::new(zip)).map(open_zip) {
                read_corners(&set);
            }
        }
    }
}

#[test]
fn a_chunk_that_is_cut_short_is_never_read() {
    for (run, path) in RUNS.into_iter().zip(["t/0.0.0", "t/c/0/0/0"]) {
        let mut files = unzipped(run);
        while files.get_mut(path).unwrap().pop().is_some() {
            let read = values(array(&open_files(&files).unwrap(), "t"));
            assert!(matches!(read, Err(ArrayError::Damaged(_))), "{}", files[path].len());
        }
    }
    let mut files = small_array(json!({}));
    files.insert("c/0".into(), vec![1]);
    let folder = written(&files);
    assert!(message(values(&open_path(folder.path()).unwrap().arrays[0])).contains("another size"));
}

#[test]
fn absurd_sizes_are_refused() {
    let read = |files: &Files| message(values(&open_files(files).unwrap().arrays[0]));
    assert!(read(&small_array(json!({"chunk_grid": grid(&[1 << 30])}))).contains("over the limit"));
    assert!(read(&small_array(json!({"shape": [u64::MAX]}))).contains("over the limit"));
    assert!(read(&small_array(json!({"shape": [1 << 28]}))).contains("over a million chunks"));
    let mut files = small_array(json!({"codecs": ["bytes", "zstd"]}));
    files.insert("c/0".into(), zstd::bulk::compress(&vec![0; 1 << 20], 1).unwrap());
    assert!(read(&files).contains("cannot be decompressed"));
    files.insert("c/0".into(), vec![0; 1 << 20]);
    assert!(read(&files).contains("larger than its array allows"));
}

#[test]
fn an_array_with_damaged_metadata_is_left_out_with_a_note() {
    let mut files = unzipped(RUNS[0]);
    files.get_mut("packed/.zattrs").unwrap().pop();
    let set = open_files(&files).unwrap();
    let note = "packed is left out, because it is damaged: packed/.zattrs is not valid JSON.";
    assert_eq!(set.notes, [note]);
    check_run(&set);
}

#[test]
fn no_key_leads_out_of_its_folder() {
    let folder = Location::Path("store".into());
    for key in ["../a", "a/../../b", "/a", "a//b", ".", ""] {
        assert!(folder.child(key).is_none(), "{key}");
    }
}
