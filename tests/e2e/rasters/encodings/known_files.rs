//! Single files that were once misread, and damage in each codec. The expected values are GDAL's.

use image::{ImageFormat, RgbImage};
use serde_json::{Value, json};

use super::FIXTURES;
use crate::rasters::{SIZE, export, inspected};
use crate::support::assert_has;
use crate::support::command::Home;
use crate::support::tiff::geotiff;
use crate::support::tiles::encoded;

/// The centre of the two orthophotos, which are magenta and have a collar without data.
const CENTER: &str = "47.792,11.542";

fn fixture(name: &str) -> String {
    format!("{}/tests/data/rasters/{name}.tif", env!("CARGO_MANIFEST_DIR"))
}

fn means(home: &Home, file: &str) -> Vec<f64> {
    let info = home.run_words(&["info", "--stats", "--json", file]).json();
    let bands = info["layers"][0]["stats"].as_array().unwrap();
    bands.iter().map(|band| band["mean"].as_f64().unwrap()).collect()
}

fn notes(home: &Home, file: &str) -> Value {
    home.run_words(&["info", "--json", file]).json()["notes"].take()
}

#[test]
fn fax_lzma_half_floats_and_two_bands_of_jpeg_are_decoded() {
    let home = Home::new();
    assert!((means(&home, &fixture("fax4"))[0] - 0.2).abs() < 1e-9);
    assert_eq!(means(&home, &fixture("lzma")), [1.0]);
    assert_eq!(means(&home, &fixture("half")), [1.0]);
    assert_eq!(means(&home, &fixture("jpeg-2-bands")), [100.0, 100.0]);
}

#[test]
fn a_webp_block_without_alpha_is_opaque() {
    let found = inspected(&Home::new(), CENTER, &fixture("cog_webp_rgba"));
    assert_eq!(found["values"], json!([255, 1, 255, 255]));
}

#[test]
fn a_mask_without_overviews_hides_the_collar_in_the_overviews() {
    let home = Home::new();
    let view = ["--theme", "light", "--zoom", "13", CENTER];
    let base_map = export(&home, &view);
    let picture = export(&home, &[&view[..], &[&fixture("msk_intovr")]].concat());
    // The centre itself has a marker.
    assert_eq!(picture[(SIZE[0] / 2 + 40, SIZE[1] / 2 + 40)].0, [255, 0, 255]);
    let black_pixels = |picture: &RgbImage| {
        picture.pixels().filter(|pixel| pixel.0.iter().all(|&level| level < 40)).count()
    };
    assert_eq!(black_pixels(&picture), black_pixels(&base_map));
}

#[test]
fn a_damaged_later_directory_leaves_the_image_and_gives_a_note() {
    const DIRECTORY: usize = 8;
    const ENTRY_BYTES: usize = 12;
    let home = Home::new();
    let mut bytes = geotiff([4, 4], Some([10.0, 50.0]), 0.25, |_, _| 7);
    let next = DIRECTORY + 2 + usize::from(bytes[DIRECTORY]) * ENTRY_BYTES;
    bytes[next..next + 4].copy_from_slice(&1_000_000_u32.to_le_bytes());
    home.write("a.tif", bytes);
    assert_has(&notes(&home, "a.tif").to_string(), "overviews or a mask may be missing");
    assert_eq!(means(&home, "a.tif"), [7.0]);
}

#[test]
fn a_block_that_ends_too_soon_is_damage_in_every_codec() {
    /// The start of the entry `StripByteCounts`, if that has one value of the type LONG.
    const ONE_BYTE_COUNT: &[u8] = b"\x17\x01\x04\0\x01\0\0\0";
    let home = Home::new();
    for name in
        ["lzma-9", "packbits", "lzw-reversed", "fax-reversed", "jpeg-grey-2", "lerc-alpha-as-mask"]
    {
        let mut bytes = std::fs::read(format!("{FIXTURES}/{name}.tif")).unwrap();
        let entry = bytes.windows(8).rposition(|bytes| bytes == ONE_BYTE_COUNT).expect(name);
        let count: &mut [u8; 4] = bytes[entry + 8..].first_chunk_mut().unwrap();
        *count = (u32::from_le_bytes(*count) * 3 / 4).to_le_bytes();
        home.write("a.tif", bytes);
        let outcome = home.run("inspect 49.01,10.99 a.tif");
        assert!(outcome.stderr.contains("it is damaged there"), "{name}: {outcome:?}");
    }
}

#[test]
fn the_exif_orientation_of_a_picture_is_reported() {
    /// A JPEG segment with a TIFF directory, whose only tag says to turn the picture by 90°.
    const EXIF: &[u8] =
        b"\xff\xe1\0\x22Exif\0\0II*\0\x08\0\0\0\x01\0\x12\x01\x03\0\x01\0\0\0\x06\0\0\0\0\0\0\0";
    let home = Home::new();
    let plain = encoded(&RgbImage::new(8, 8), ImageFormat::Jpeg);
    home.write("a.jpg", [&plain[..2], EXIF, &plain[2..]].concat());
    home.write("a.jgw", "0.1\n0\n0\n-0.1\n10\n50\n");
    assert_has(&notes(&home, "a.jpg").to_string(), "EXIF orientation");
}
