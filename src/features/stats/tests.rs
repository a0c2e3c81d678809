//! The expected means and deviations are from Python's `statistics` module, which computes with
//! exact fractions.

use super::*;

fn numbers_of<T: Into<Value>>(values: impl IntoIterator<Item = T>) -> Numbers {
    let mut numbers = Numbers::default();
    for value in values {
        numbers.add(&value.into());
    }
    numbers
}

#[test]
fn integers_beyond_the_precision_of_a_float_keep_their_range_and_spread() {
    let numbers = numbers_of([u64::MAX - 2, u64::MAX, u64::MAX - 4]);
    let range = numbers.range().unwrap().map(Value::to_string);
    assert_eq!(range, ["18446744073709551611", "18446744073709551615"]);
    assert_eq!(numbers.standard_deviation(), Some(2.0));
    assert_eq!(numbers_of([i64::MAX, 4, -i64::MAX, 0]).mean(), Some(1.0));
}

#[test]
fn large_floats_do_not_swallow_small_ones() {
    assert_eq!(numbers_of([1e30, 0.5, -1e30, 1.5]).mean(), Some(0.5));
    assert_eq!(numbers_of([1e9 + 0.25, 1e9 + 0.5, 1e9 + 0.75]).standard_deviation(), Some(0.25));
    assert_eq!(numbers_of([f64::MAX, f64::MAX]).mean(), Some(f64::MAX));
}

#[test]
fn too_few_numbers_have_no_mean_or_spread() {
    assert_eq!(numbers_of([None::<f64>]).mean(), None);
    assert_eq!(numbers_of([7]).standard_deviation(), None);
}

#[test]
fn times_are_ordered_by_their_moment() {
    let mut stats = FieldStats::new(Field::new("at", FieldType::Time));
    let times = ["2024-05-01T09:00:00.000000001Z", "2024-05-01T10:00+02:00", "2024-05-01T09:00Z"];
    for text in times {
        stats.add(&Time::parse(text).into());
    }
    stats.add(&"NA".into());
    let Summary::Times(Times { range: Some(range), .. }) = &stats.summary else { panic!() };
    assert_eq!(range.each_ref().map(Time::to_string), [times[1], times[0]]);
    assert_eq!([stats.count(), stats.missing()], [3, 1]);
}

#[test]
fn common_texts_are_found_among_more_than_can_be_counted() {
    let mut texts = Frequencies::default();
    texts.add("late");
    for number in 0..100_100 {
        texts.add(&number.to_string());
        if number % 100 == 0 {
            texts.add("steady");
        }
        if number == 99_997 {
            assert_eq!(texts.distinct(), Tally { count: 100_000, is_exact: true });
        }
    }
    for _ in 0..50 {
        texts.add("late");
    }
    assert_eq!(texts.distinct(), Tally { count: 100_000, is_exact: false });
    let steady = Tally { count: 1001, is_exact: true };
    let late = Tally { count: 50, is_exact: false };
    assert_eq!(texts.commonest(), [("steady", steady), ("late", late)]);
}
