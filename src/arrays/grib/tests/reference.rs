//! Compares values, positions, times and levels with those of ecCodes.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::{Map, Value, json};

use super::open_bytes;
use crate::arrays::chunked::copy_overlap;
use crate::arrays::grib::is_grib;
use crate::arrays::{Array, Attribute, Dimension};

const ATTRIBUTES: &str = "long_name units standard_name coordinates grid_mapping grid_mapping_name \
    earth_radius semi_major_axis semi_minor_axis standard_parallel latitude_of_projection_origin \
    longitude_of_projection_origin longitude_of_central_meridian straight_vertical_longitude_from_pole \
    grid_north_pole_latitude grid_north_pole_longitude north_pole_grid_longitude \
    perspective_point_height sweep_angle_axis";

fn python(script: &str, folder: &Path) {
    let script = Path::new(file!()).with_file_name(script);
    let status = Command::new("python3").arg("-B").arg(script).arg(folder).status().unwrap();
    assert!(status.success());
}

/// Boxes and single points must be the same as those parts of the whole array.
fn check_regions(array: &Array, whole: &[u8], element_bytes: usize) {
    let mut random = fastrand::Rng::with_seed(1);
    for round in 0..6 {
        let part = |dimension: &Dimension| {
            let start = random.usize(..dimension.length);
            start..if round % 2 == 0 {
                start + 1
            } else {
                random.usize(start + 1..=dimension.length)
            }
        };
        let region: Vec<_> = array.dimensions.iter().map(part).collect();
        let read = array.read(&region).unwrap().bytes;
        let mut expected = vec![0; read.len()];
        copy_overlap(whole, &array.whole(), &mut expected, &region, element_bytes);
        assert!(read == expected, "{} differs in {region:?}", array.path);
    }
}

/// Writes the arrays of a file beside it.
fn export(path: &Path) -> Result<(), Box<dyn std::error::Error>> {
    let bytes = fs::read(path)?;
    assert!(is_grib(&bytes), "{path:?}");
    let set = open_bytes(bytes)?;
    let is_expected = |note: &String| note.contains("JPEG 2000 with more than 21 bits");
    assert!(set.notes.iter().all(is_expected) && !set.is_cut_short, "{path:?}: {:?}", set.notes);
    let mut descriptions = Map::new();
    let mut data = Vec::new();
    for array in &set.arrays {
        let values = array.read(&array.whole())?;
        check_regions(array, &values.bytes, values.number_type.bytes());
        let attribute = |name: &str| {
            let value = match array.attributes.get(name)? {
                Attribute::Text(text) => json!(text),
                Attribute::Numbers(_, numbers) if numbers.len() == 1 => json!(numbers[0]),
                Attribute::Numbers(_, numbers) => json!(numbers),
            };
            Some((name.to_owned(), value))
        };
        let description = json!({
            "dimensions": array.dimensions.iter().map(|own| &own.name).collect::<Vec<_>>(),
            "shape": array.dimensions.iter().map(|own| own.length).collect::<Vec<_>>(),
            "attributes": ATTRIBUTES.split(' ').filter_map(attribute).collect::<Map<_, _>>(),
            "type": format!("f{}", values.number_type.bytes()),
            "offset": data.len(),
        });
        assert!(descriptions.insert(array.path.clone(), description).is_none());
        data.extend(values.bytes);
    }
    fs::write(path.with_extension("json"), Value::Object(descriptions).to_string())?;
    Ok(fs::write(path.with_extension("bin"), data)?)
}

fn compare(folder: &Path) {
    let paths: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    for path in paths.iter().filter(|path| path.extension().is_some_and(|own| own == "grib")) {
        // The script then fails on this file, after it has checked the others.
        if let Err(error) = export(path) {
            eprintln!("{path:?}: {error}");
        }
    }
    python("grib_check.py", folder);
}

#[test]
#[ignore = "needs Python with eccodes and pyproj"]
fn every_packing_grid_and_product_agrees_with_eccodes() {
    let folder = tempfile::tempdir().unwrap();
    python("grib_cases.py", folder.path());
    python("grib_grids.py", folder.path());
    compare(folder.path());
}

mod samples {
    use super::*;

    #[test]
    #[ignore = "needs the samples, and Python with eccodes and pyproj"]
    fn real_files_agree_with_eccodes() {
        let samples = std::env::var_os("MAPGLASS_SAMPLES").expect("MAPGLASS_SAMPLES is set");
        let folder = tempfile::tempdir().unwrap();
        for name in [
            "cmc-jpeg2000.grib2",
            "ecmwf-ccsds.grib2",
            "era5-edition1.grib",
            "hrrr-lambert.grib2",
            "reduced-gaussian.grib",
        ] {
            let bytes = fs::read(Path::new(&samples).join("../grids").join(name)).unwrap();
            fs::write(folder.path().join(name).with_extension("grib"), bytes).unwrap();
        }
        compare(folder.path());
    }
}
