//! Tests of the GRIB reader. Those in this file build their messages octet by octet.

mod reference;
mod remote;

use std::sync::Arc;

use super::is_grib;
use crate::arrays::{Array, ArrayError, ArraySet};
use crate::io::{Access, Body, Location};

/// ecCodes wrote these. They have the main packings and grids.
const FIXTURES: [&[u8]; 3] = [
    include_bytes!("../../../../tests/data/grids/edition1.grib"),
    include_bytes!("../../../../tests/data/grids/packings.grib2"),
    include_bytes!("../../../../tests/data/grids/grids.grib2"),
];
/// 2024-01-01 at 00:00.
const RUN: f64 = 1_704_067_200.0;

fn open_bytes(bytes: Vec<u8>) -> Result<ArraySet, ArrayError> {
    super::open(Arc::new(bytes))
}

/// The sections 1, 3, 4, 5, 6 and 7 of a message of edition 2.
#[derive(Clone)]
struct Message([Vec<u8>; 6]);

impl Message {
    /// NCEP's temperature at 850 hPa, with the values 1 to 6 on two rows from 359°E to 1°E.
    fn new() -> Self {
        let sections = [(1, 21), (3, 72), (4, 34), (5, 21), (6, 6), (7, 11)];
        let empty = Self(sections.map(|(number, length)| {
            let mut section = vec![0; length];
            section[4] = number;
            section
        }));
        empty
            .set(1, &[(6, 2, 7), (10, 1, 2), (13, 2, 2024), (15, 1, 1), (16, 1, 1)])
            .set(3, &[(7, 4, 6), (31, 4, 3), (35, 4, 2), (47, 4, 1_000_000)])
            .set(3, &[(51, 4, 359_000_000), (60, 4, 1_000_000)])
            .set(4, &[(18, 1, 1), (23, 1, 100), (25, 4, 85_000), (29, 1, 255)])
            .set(5, &[(6, 4, 6), (20, 1, 8)])
            .set(6, &[(6, 1, 255)])
            .set(7, &[(6, 3, 0x01_02_03), (9, 3, 0x04_05_06)])
    }

    /// Each change has the first octet, the number of octets and the value.
    fn set(mut self, number: u8, changes: &[(usize, usize, u32)]) -> Self {
        let section = self.0.iter_mut().find(|section| section[4] == number).unwrap();
        for &(first, count, value) in changes {
            section.resize(section.len().max(first - 1 + count), 0);
            section[first - 1..][..count].copy_from_slice(&value.to_be_bytes()[4 - count..]);
        }
        self
    }

    fn parameter(self, category: u32, number: u32) -> Self {
        self.set(4, &[(10, 1, category), (11, 1, number)])
    }

    fn level(self, kind: u32, value: u32) -> Self {
        self.set(4, &[(23, 1, kind), (25, 4, value)])
    }

    /// Template 4.8, between two hours of the first day.
    fn over(self, statistic: u32, start: u32, end: u32) -> Self {
        self.set(4, &[(8, 2, 8), (19, 4, start), (35, 2, 2024), (37, 2, 0x0101), (39, 1, end)])
            .set(4, &[(42, 1, 1), (47, 1, statistic), (58, 1, 0)])
    }

    fn bytes(&self) -> Vec<u8> {
        let mut bytes = b"GRIB\0\0\0\x02".to_vec();
        bytes.extend((20 + self.0.iter().map(Vec::len).sum::<usize>() as u64).to_be_bytes());
        for section in &self.0 {
            bytes.extend((section.len() as u32).to_be_bytes());
            bytes.extend(&section[4..]);
        }
        [&bytes[..], b"7777"].concat()
    }
}

fn open_all(messages: &[Message]) -> ArraySet {
    open_bytes(messages.iter().flat_map(Message::bytes).collect()).unwrap()
}

fn array<'a>(set: &'a ArraySet, name: &str) -> &'a Array {
    set.arrays.iter().find(|array| array.path == name).expect(name)
}

fn values(set: &ArraySet, name: &str) -> Vec<f64> {
    array(set, name).read(&array(set, name).whole()).unwrap().to_f64()
}

fn text<'a>(set: &'a ArraySet, name: &str, attribute: &str) -> &'a str {
    array(set, name).attributes.text(attribute).unwrap_or_default()
}

fn variables(set: &ArraySet) -> Vec<&str> {
    set.arrays
        .iter()
        .filter(|own| own.attributes.text("long_name").is_some())
        .map(Array::name)
        .collect()
}

#[test]
fn a_message_becomes_a_variable_with_coordinates() {
    let set = open_all(&[Message::new().set(4, &[(19, 4, 6)])]);
    assert_eq!(values(&set, "t"), [1.0, 2.0, 3.0, 4.0, 5.0, 6.0]);
    assert_eq!(array(&set, "t").chunk, [1, 2, 3]);
    assert_eq!(text(&set, "t", "long_name"), "Temperature at 850 hPa");
    assert_eq!(text(&set, "t", "units"), "K");
    assert_eq!(values(&set, "time"), [RUN + 6.0 * 3600.0]);
    assert_eq!(values(&set, "latitude"), [1.0, 0.0]);
    assert_eq!(values(&set, "longitude"), [-1.0, 0.0, 1.0]);
}

#[test]
fn names_do_not_depend_on_the_order_or_on_later_additions() {
    let surface = Message::new().level(1, 0);
    let first = [surface.clone(), Message::new().level(103, 2), Message::new()];
    assert_eq!(variables(&open_all(&first)), ["t_surface", "t2m", "t"]);
    let later =
        [Message::new(), surface.clone().over(0, 0, 3), surface.clone().over(2, 0, 3), surface];
    let set = open_all(&later);
    assert_eq!(variables(&set), ["t", "t_surface_avg", "t_max", "t_surface"]);
    assert_eq!(text(&set, "t_max", "long_name"), "Temperature at the surface, maximum");
}

#[test]
fn accumulations_that_end_together_are_all_kept() {
    let rain = Message::new().parameter(1, 8).level(1, 0);
    let set = open_all(&[rain.clone().over(1, 0, 9), rain.over(1, 6, 9)]);
    assert_eq!(text(&set, "tp", "cell_methods"), "time: sum (over 3 h)");
    assert_eq!(text(&set, "tp_2", "cell_methods"), "time: sum (over 9 h)");
    assert_eq!(values(&set, "time"), [RUN + 9.0 * 3600.0]);
}

#[test]
fn a_probability_is_in_percent_and_names_its_limit() {
    let changes = [(8, 2, 5), (37, 1, 1), (43, 1, 3), (44, 4, 254)];
    let set = open_all(&[Message::new().parameter(1, 8).level(1, 0).set(4, &changes)]);
    assert_eq!(text(&set, "tp_prob_gt0p254", "units"), "%");
}

#[test]
fn a_local_number_is_named_only_for_its_own_centre() {
    let local = Message::new().parameter(16, 196);
    assert_eq!(variables(&open_all(std::slice::from_ref(&local))), ["refc"]);
    let set = open_all(&[local.set(1, &[(6, 2, 78)])]);
    assert_eq!(text(&set, "p0_16_196", "units"), "");
}

#[test]
fn the_flag_says_which_way_the_wind_is_measured() {
    for (flags, name) in [(0, "eastward_wind"), (8, "x_wind")] {
        let set = open_all(&[Message::new().parameter(2, 2).set(3, &[(55, 1, flags)])]);
        assert_eq!(text(&set, "u", "standard_name"), name);
    }
}

#[test]
fn layers_lie_at_their_middles_and_have_bounds() {
    let layer = |top, bottom| {
        Message::new()
            .level(106, top)
            .set(4, &[(24, 1, 1), (29, 1, 106), (30, 1, 1), (31, 4, bottom)])
    };
    let set = open_all(&[layer(1, 4), layer(0, 1)]);
    assert_eq!(values(&set, "soil_depth_layer"), [0.05, 0.25]);
    assert_eq!(values(&set, text(&set, "soil_depth_layer", "bounds")), [0.0, 0.1, 0.1, 0.4]);
    assert_eq!(text(&set, "soil_depth_layer", "positive"), "down");
}

#[test]
fn months_follow_the_calendar() {
    let set = open_all(&[Message::new().set(4, &[(18, 1, 3), (19, 4, 2)])]);
    assert_eq!(values(&set, "time"), [RUN + (31.0 + 29.0) * 86_400.0]);
}

#[test]
fn what_cannot_be_read_is_named() {
    for (section, change, name) in [
        (3, (13, 2, 50), "spherical harmonics"),
        (3, (13, 2, 101), "an unstructured grid"),
        (3, (72, 1, 8), "staggered rows"),
        (4, (8, 2, 1000), "product template 4.1000"),
        (5, (10, 2, 61), "packing template 5.61"),
        (3, (31, 4, 4_000_000_000), "another number of points"),
    ] {
        let odd = Message::new().set(section, &[change]);
        assert!(open_bytes(odd.bytes()).err().unwrap().to_string().contains(name), "{name}");
        let set = open_all(&[odd.clone(), Message::new(), odd]);
        assert_eq!(variables(&set), ["t"]);
        assert!(matches!(&set.notes[..], [note] if note.starts_with("2 ") && note.contains(name)));
    }
}

#[test]
fn a_message_that_is_being_written_is_left_out() {
    for file in [Message::new().bytes(), FIXTURES[0].to_vec()] {
        for length in 1..150 {
            let set = open_bytes([&Message::new().bytes(), &file[..length]].concat()).unwrap();
            assert!(set.is_cut_short && set.notes.is_empty(), "{length}");
            assert_eq!(variables(&set), ["t"]);
        }
    }
}

#[test]
fn a_broken_message_does_not_hide_the_next() {
    let whole = Message::new().bytes();
    let set = open_bytes([&whole[..100], &whole].concat()).unwrap();
    assert_eq!((variables(&set), set.notes.len(), set.is_cut_short), (vec!["t"], 1, false));
}

#[test]
fn one_value_needs_only_its_own_bytes_and_a_failed_read_is_no_damage() {
    let bytes = Message::new().bytes();
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, &bytes).unwrap();
    let Ok(Body::Ranged(shared)) = Location::from_path(file.path()).open(Access::View) else {
        panic!("a file can be read at any offset");
    };
    let set = super::open(shared).unwrap();
    // This takes away the end mark and the last four values.
    file.as_file().set_len(bytes.len() as u64 - 8).unwrap();
    assert_eq!(array(&set, "t").read(&[0..1, 0..1, 1..2]).unwrap().to_f64(), [2.0]);
    assert!(matches!(array(&set, "t").read(&[0..1, 0..1, 2..3]), Err(ArrayError::Io(_))));
}

#[test]
fn only_messages_are_recognised() {
    assert!(FIXTURES.into_iter().all(is_grib));
    assert!(!is_grib(b"name,format\nforecast,GRIB 2 from the archive\n"));
    assert!(!is_grib(b"GRIB"));
}

#[test]
fn damage_causes_no_panic() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut reads = 0;
    for fixture in FIXTURES {
        assert!(open_bytes(fixture.to_vec()).unwrap().notes.is_empty());
        for round in 0..1500 {
            let mut bytes = fixture.to_vec();
            for _ in 0..8 {
                bytes[random.usize(..fixture.len())] = [0, 0x80, 0xff, random.u8(..)][round % 4];
            }
            if round % 10 == 0 {
                bytes.truncate(random.usize(..fixture.len()));
            }
            for array in open_bytes(bytes).unwrap_or_default().arrays {
                let region: Vec<_> = array.whole().iter().map(|all| 0..all.end.min(64)).collect();
                match array.read(&region) {
                    Err(ArrayError::Io(error)) => panic!("a read went past the end: {error}"),
                    result => reads += usize::from(result.is_ok()),
                }
            }
        }
    }
    assert!(reads > 10_000);
}
