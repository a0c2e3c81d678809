//! Tests of filters. SQLite is the reference for what a condition should select.

use super::*;
use crate::coords::LatLon;
use crate::features::{Feature, Time};

/// The fields `mag`, `the place` and `felt`.
type Row = (Option<f64>, Option<&'static str>, bool);

const ROWS: [Row; 5] = [
    (Some(4.0), Some("Gulf of Alaska"), true),
    (Some(-1.5), Some("alaska"), false),
    (None, Some("O'Hare"), true),
    (Some(10.0), None, false),
    (None, None, false),
];

fn set() -> FeatureSet {
    let feature = |((mag, place, felt), day): (Row, u32)| {
        let time = Time::parse(&format!("2024-05-0{day}T12:00Z")).unwrap();
        Feature::point(LatLon::default())
            .with("mag", mag)
            .with("the place", place)
            .with("felt", felt)
            .with("time", time)
    };
    ROWS.into_iter().zip(1..).map(feature).collect()
}

fn matching_rows(text: &str) -> Vec<usize> {
    let set = set();
    let filter = Filter::parse(text, &set).unwrap_or_else(|cause| panic!("{cause}"));
    (0..set.len()).filter(|&index| filter.matches(&set, index)).collect()
}

fn random_condition(random: &mut fastrand::Rng, depth: u32) -> String {
    let predicates = [
        "mag >= 4",
        "MAG<0",
        "mag <> 10",
        "4 = mag",
        "mag is null",
        "mag not between -2 and 4",
        "mag in (4, 10.0)",
        "felt",
        "felt = false",
        "\"the place\" like '%Alaska%'",
        "\"the place\" not like 'a_a%a'",
        "\"the place\" like '%a%s_a'",
        "\"the place\" not in ('O''Hare', 'Alaska')",
        "\"the place\" is not null",
        "\"the place\" > 'H'",
    ];
    let kind = random.u8(..6);
    let mut inner = || random_condition(&mut random.fork(), depth + 1);
    match kind {
        0 if depth < 4 => format!("{} and {}", inner(), inner()),
        1 if depth < 4 => format!("{} OR {}", inner(), inner()),
        2 if depth < 4 => format!("not {}", inner()),
        3 if depth < 4 => format!("({})", inner()),
        _ => random.choice(predicates).unwrap().into(),
    }
}

#[test]
fn any_condition_selects_the_same_rows_as_sqlite() {
    let database = rusqlite::Connection::open_in_memory().unwrap();
    database.execute("CREATE TABLE t (mag REAL, \"the place\" TEXT, felt BOOLEAN)", []).unwrap();
    for row in ROWS {
        database.execute("INSERT INTO t VALUES (?, ?, ?)", row).unwrap();
    }
    let mut random = fastrand::Rng::with_seed(1);
    for text in (0..500).map(|_| random_condition(&mut random, 0)) {
        let mut query =
            database.prepare(&format!("SELECT rowid - 1 FROM t WHERE {text} ORDER BY 1")).unwrap();
        let rows = query.query_map([], |row| row.get::<_, u32>(0)).unwrap();
        let expected: Vec<_> = rows.map(|row| row.unwrap() as usize).collect();
        assert_eq!(matching_rows(&text), expected, "{text}");
    }
}

#[test]
fn times_compare_as_instants_and_c_style_operators_are_accepted() {
    assert_eq!(matching_rows("time >= 2024-05-04"), [3, 4]);
    assert_eq!(matching_rows("time < '2024-05-02T13:30+02:00'"), [0]);
    assert_eq!(matching_rows("mag == '4' || \"the place\" == \"alaska\" && not felt"), [0, 1]);
}

#[test]
fn an_error_marks_where_the_problem_is() {
    for (text, expected) in [
        (
            "magg > 4",
            "`▶magg > 4`: no field is called magg; the fields are mag, the place, felt, time",
        ),
        ("mag > and felt", "`mag > ▶and felt`"),
        ("mag > 'big'", "▶'big'`: expected a number to compare with mag"),
        ("mag > '1,500'", "▶'1,500'`: write numbers as 1500 or 1.5"),
        ("mag = null", "is null"),
        ("(mag > 4", "`(mag > 4▶`: expected `)`"),
        ("felt felt", "`felt ▶felt`"),
        ("\"the place\" = Alaska", "text goes in 'quotes'"),
        ("mag like '%", "never closed"),
        (&"(".repeat(1000), "nested too deeply"),
    ] {
        let cause = Filter::parse(text, &set()).err().unwrap().to_string();
        assert!(cause.contains(expected), "{cause}");
    }
}
