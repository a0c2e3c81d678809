//! Tests that need no other program. `netcdf_files.py seeds` wrote their files.

mod reference;
mod server;

use std::sync::Arc;

use super::{is_netcdf, open};
use crate::arrays::{Array, ArrayError, ArraySet, Element};

macro_rules! fixture {
    ($name:literal) => {
        include_bytes!(concat!("../../../../tests/data/grids/", $name))
    };
}

const CLASSIC: &[u8] = fixture!("classic.nc");
const NETCDF_4: &[u8] = fixture!("netcdf4.nc");
const EARLIEST: &[u8] = fixture!("earliest.h5");
const LATEST: &[u8] = fixture!("latest.h5");
const FIXTURES: [&[u8]; 4] = [CLASSIC, NETCDF_4, EARLIEST, LATEST];
/// One step of `time` as a float, and 20 shorts of `v`.
const RECORD_BYTES: usize = 44;

fn opened(bytes: &[u8]) -> Result<ArraySet, ArrayError> {
    open(Arc::new(bytes.to_vec()))
}

fn array<'a>(set: &'a ArraySet, path: &str) -> &'a Array {
    set.arrays.iter().find(|array| array.path == path).unwrap_or_else(|| panic!("no {path}"))
}

fn numbers(array: &Array) -> Result<Vec<f64>, ArrayError> {
    Ok(array.read(&array.whole())?.to_f64())
}

fn dimensions(array: &Array) -> Vec<(&str, usize)> {
    array.dimensions.iter().map(|own| (&own.name[..], own.length)).collect()
}

/// The first steps of `v` in every fixture.
fn steps(count: u32) -> Vec<f64> {
    (0..20 * count).map(|own| f64::from(own / 20 * 100 + own / 5 % 4 * 10 + own % 5)).collect()
}

/// A CDF-2 file whose only variable, `v`, holds floats. A length of zero is the unlimited one.
fn classic_header(record_count: u32, lengths: &[u32]) -> Vec<u8> {
    let rank = lengths.len() as u32;
    let name = |letter: u32| [1, letter << 24];
    let mut words = vec![u32::from_be_bytes(*b"CDF\x02"), record_count, 10, rank];
    for (letter, &length) in (u32::from(b'a')..).zip(lengths) {
        words.extend(name(letter));
        words.push(length);
    }
    words.extend([0, 0, 11, 1]);
    words.extend(name(b'v'.into()));
    words.push(rank);
    words.extend(0..rank);
    words.extend([0, 0, 5, u32::MAX, 0]);
    words.push(4 * (words.len() as u32 + 1));
    words.into_iter().flat_map(u32::to_be_bytes).collect()
}

#[test]
fn signatures_are_recognised() {
    assert!(FIXTURES.into_iter().all(is_netcdf));
    assert!(is_netcdf(&[&[0; 1024], LATEST].concat()));
    assert!(!is_netcdf(&[&[0; 1000], LATEST].concat()));
    assert!(!is_netcdf(b"CDF,name\n1,2"));
    assert!(!is_netcdf(b""));
}

#[test]
fn every_format_gives_the_same_values() {
    for fixture in FIXTURES {
        let set = opened(fixture).unwrap();
        assert!(!set.is_cut_short && set.notes.is_empty());
        for array in set.arrays.iter().filter(|array| array.dimensions.len() == 3) {
            assert_eq!(numbers(array).unwrap(), steps(3));
        }
        let part = array(&set, "v").read(&[1..3, 3..4, 2..4]).unwrap();
        assert_eq!(part.to_f64(), [132.0, 133.0, 232.0, 233.0]);
    }
}

#[test]
fn dimensions_have_their_names_or_numbers() {
    for fixture in [CLASSIC, NETCDF_4] {
        let set = opened(fixture).unwrap();
        assert_eq!(dimensions(array(&set, "v")), [("time", 3), ("lat", 4), ("lon", 5)]);
        assert_eq!(array(&set, "v").default_fill, Some(-32767.0));
        assert_eq!(array(&set, "lat").attributes.text("units"), Some("degrees_north"));
    }
    let set = opened(LATEST).unwrap();
    assert_eq!(dimensions(array(&set, "v")), [("dim_0", 3), ("dim_1", 4), ("dim_2", 5)]);
    assert_eq!(array(&set, "v").default_fill, None);
    assert_eq!(array(&set, "v").chunk, [2, 3, 3]);
    assert_eq!(array(&set, "plain").chunk, [1, 1, 1]);
}

#[test]
fn only_complete_records_are_given() {
    let one_short = &CLASSIC[..CLASSIC.len() - 1];
    let with_count = |count: u32| [&one_short[..4], &count.to_be_bytes(), &one_short[8..]].concat();
    for (stated, given, is_cut_short) in
        [(3, 2, true), (2, 2, false), (1, 1, false), (u32::MAX, 2, false)]
    {
        let set = opened(&with_count(stated)).unwrap();
        assert_eq!(numbers(array(&set, "v")).unwrap(), steps(given));
        assert_eq!(numbers(array(&set, "time")).unwrap().len(), given as usize);
        assert_eq!(set.is_cut_short, is_cut_short);
    }
}

#[test]
fn a_fixed_variable_is_read_as_far_as_the_file_goes() {
    let set = opened(&CLASSIC[..CLASSIC.len() - 3 * RECORD_BYTES - 1]).unwrap();
    assert!(set.is_cut_short);
    let lon = array(&set, "lon");
    assert_eq!(lon.read(&[1..4; 1]).unwrap().to_f64(), [1.0, 2.0, 3.0]);
    assert!(matches!(numbers(lon), Err(ArrayError::CutShort)));
}

#[test]
fn a_variable_may_be_larger_than_its_size_field_can_state() {
    let mut file = classic_header(0, &[u32::MAX, u32::MAX, 1000, 1000]);
    file.extend(2.5_f32.to_be_bytes());
    let set = opened(&file).unwrap();
    let read = |step: usize| array(&set, "v").read(&[step..step + 1, 0..1, 0..1, 0..1]);
    assert_eq!(read(0).unwrap().to_f64(), [2.5]);
    assert!(matches!(read(1 << 31), Err(ArrayError::CutShort)));
    assert!(matches!(numbers(array(&set, "v")), Err(ArrayError::TooLarge { .. })));
}

#[test]
fn a_file_that_is_being_written_may_state_any_end() {
    const FLAGS: usize = 11;
    const END: usize = 28;
    const CHECKSUM: usize = 44;
    for (flags, end, is_cut_short) in [(1, 48_u64, false), (1, 1 << 30, false), (0, 1 << 30, true)]
    {
        let mut file = LATEST.to_vec();
        file[FLAGS] = flags;
        file[END..][..8].copy_from_slice(&end.to_le_bytes());
        let checksum = hdf5_reader::checksum::jenkins_lookup3(&file[..CHECKSUM]);
        file[CHECKSUM..][..4].copy_from_slice(&checksum.to_le_bytes());
        let set = opened(&file).unwrap();
        assert_eq!(numbers(array(&set, "v")).unwrap(), steps(3));
        assert_eq!(set.is_cut_short, is_cut_short);
    }
}

#[test]
fn a_damaged_variable_is_left_out_with_a_note() {
    let mut file = NETCDF_4.to_vec();
    let place = file.windows(13).position(|own| own == b"degrees_north").unwrap();
    file[place] = b'D';
    let set = opened(&file).unwrap();
    let note =
        "lat is left out, because it is damaged: a header or an index does not match its checksum";
    assert_eq!(set.notes, [note]);
    assert_eq!(numbers(array(&set, "v")).unwrap(), steps(3));
}

#[test]
fn a_truncated_file_says_so_and_gives_no_wrong_value() {
    for fixture in FIXTURES {
        for length in (8..fixture.len()).step_by(fixture.len() / 400) {
            let Ok(set) = opened(&fixture[..length]) else { continue };
            assert!(set.is_cut_short, "at {length}");
            for array in set.arrays.iter().filter(|array| array.dimensions.len() == 3) {
                match numbers(array) {
                    Ok(numbers) => assert!(steps(3).starts_with(&numbers), "at {length}"),
                    Err(error) => assert!(matches!(error, ArrayError::CutShort), "{error}"),
                }
            }
        }
    }
}

/// Reads the first and the last corner of each array.
fn read_corners(set: &ArraySet) -> Result<(), ArrayError> {
    for array in set.arrays.iter().filter(|array| array.element != Element::Text) {
        let lengths = array.dimensions.iter().map(|own| own.length);
        array.read(&lengths.clone().map(|own| 0..own.min(6)).collect::<Vec<_>>())?;
        array.read(&lengths.map(|own| own.saturating_sub(2)..own).collect::<Vec<_>>())?;
    }
    Ok(())
}

#[test]
fn mutated_files_are_read_or_refused() {
    const ROUNDS: usize = 2000;
    let mut random = fastrand::Rng::with_seed(33);
    for fixture in FIXTURES {
        // Most of an HDF5 file is unused room, so the changes go near bytes that are in use.
        let used: Vec<_> = (0..fixture.len()).filter(|&place| fixture[place] != 0).collect();
        let mut refusals = 0;
        for _ in 0..ROUNDS {
            let mut file = fixture.to_vec();
            for _ in 0..random.usize(1..4) {
                let place = used[random.usize(..used.len())] + random.usize(..4);
                let byte = [0, 1, 0x7f, 0xff, random.u8(..)][random.usize(..5)];
                let count = [1, 1, 4, 8][random.usize(..4)];
                for own in file.iter_mut().skip(place).take(count) {
                    *own = byte;
                }
            }
            if let Err(error) = opened(&file).and_then(|set| read_corners(&set)) {
                assert!(!matches!(error, ArrayError::Io(_)), "{error}");
                refusals += 1;
            }
        }
        assert!((1..ROUNDS).contains(&refusals));
    }
}
