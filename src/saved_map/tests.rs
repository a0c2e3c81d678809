//! Tests of the text of a map file.

use std::path::Path;

use super::address::{Base, relative_to};
use super::*;

fn parse(text: &str) -> MapFile {
    MapFile::parse(text, &Base::Folder("".into())).unwrap()
}

#[test]
fn any_text_comes_back_as_it_was_written() {
    let pieces = [
        "\"", "'", "\\", "\n", "\u{7f}", "\u{9b}", "é", ",", "1", "0", ".", "-", "e", "true", " ",
        "#", "inf",
    ];
    let mut random = fastrand::Rng::with_seed(31);
    for _ in 0..2000 {
        let text: String = (0..random.usize(..5)).map(|_| random.choice(pieces).unwrap()).collect();
        let layer =
            Flags::from_iter([("path", "a.csv"), ("where", &text), (&format!("x{text}"), "1")]);
        let written =
            SavedMap { layers: vec![layer], ..SavedMap::default() }.to_toml(Path::new(""));
        let read = &parse(&written).map.layers[0];
        assert_eq!(read.get("where"), Some(text.as_str()), "{written}");
        assert_eq!(read.get(&format!("x{text}")), Some("1"), "{written}");
    }
}

#[test]
fn a_map_file_sets_nothing_but_the_picture() {
    let keys = "save_map = 'x'\ntrust_map = true\ngps = 'h:1'\ngeocoder = 'http://h'\noffline = false\n\
                instance_credentials = true\nterrain = 's3://b/a.tif'\nlabels = 's3://b/a'\nmemory = '1TB'\n";
    let file = parse(&format!(
        "version = 1\n{keys}[sources.osm]\nurl = 'h'\n[[layers]]\npath = 'a.csv'\n{keys}"
    ));
    assert_eq!(file.notes.len(), 19, "{:?}", file.notes);
    for settings in [&file.settings, file.layer_settings[0].as_ref().unwrap()] {
        assert!(
            settings.save_map.is_none() && settings.trust_map.is_none() && settings.gps.is_none()
        );
        assert!(
            settings.geocoder.is_none()
                && settings.offline.is_none()
                && settings.sources.is_empty()
        );
        assert!(settings.instance_credentials.is_none() && settings.terrain.is_none());
    }
}

#[test]
fn a_map_from_a_server_names_only_urls() {
    let base = Base::Server("https://example.org/maps/a.mapglass?token=1".parse().unwrap());
    assert_eq!(base.resolve("data/a.csv").unwrap(), "https://example.org/maps/data/a.csv");
    assert_eq!(base.resolve("/etc/passwd").unwrap(), "https://example.org/etc/passwd");
    assert!(
        base.resolve("file:///etc/passwd").is_err() && base.resolve("file:/etc/passwd").is_err()
    );
}

#[test]
#[cfg(unix)]
fn a_path_is_written_from_the_real_folder_but_keeps_a_link_within_it() {
    let root = tempfile::tempdir().unwrap();
    let at = |path: &str| root.path().join(path);
    for folder in ["deep/maps", "data"] {
        std::fs::create_dir_all(at(folder)).unwrap();
    }
    std::os::unix::fs::symlink(at("deep/maps"), at("link")).unwrap();
    std::os::unix::fs::symlink(at("data"), at("deep/maps/near")).unwrap();
    let written = |folder, path| relative_to(&at(folder), &at(path).to_string_lossy());
    assert_eq!(written("link", "data/a.zip/b.shp"), "../../data/a.zip/b.shp");
    assert_eq!(written("deep/maps", "deep/maps/near/a.csv"), "near/a.csv");
    assert_eq!(written("deep/maps", "deep/maps/../a.csv"), "../a.csv");
    assert_eq!(relative_to(&at("data"), "/no/such/{z}/{x}/{y}.png"), "/no/such/{z}/{x}/{y}.png");
}
