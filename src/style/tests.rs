//! Tests of the classes, and of the texts of the properties.

use super::*;

fn steps(method: Method, count: u8, values: &[f64]) -> Steps {
    let count = count.to_string().parse().ok();
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    Steps::of_numbers(&Classing { method: Some(method), count, breaks: None }, &sorted)
}

fn counts(steps: &Steps, values: &[f64]) -> Vec<usize> {
    let count_in = |class| values.iter().filter(|&&value| steps.class_of(value) == class).count();
    (0..steps.names.len()).map(count_in).collect()
}

/// The employment density of California's 58 counties, which is mapclassify's own example.
#[rustfmt::skip]
const CALIFORNIA: [f64; 58] = [
    329.92, 0.42, 5.9, 14.03, 2.78, 1.34, 181.27, 1.65, 10.03, 16.7, 1.32, 3.99, 3.16, 0.22, 8.7,
    6.56, 3.27, 0.33, 370.5, 4.51, 75.29, 0.99, 2.74, 8.68, 0.14, 0.92, 12.63, 28.7, 12.02,
    722.85, 36.68, 0.74, 29.82, 192.05, 3.38, 11.15, 110.74, 4111.45, 49.47, 10.33, 317.11, 20.47,
    264.93, 66.26, 5.39, 0.13, 0.61, 50.65, 40.48, 36.67, 13.09, 1.81, 0.2, 7.6, 2.51, 57.26,
    24.32, 6.97,
];

#[test]
fn the_classes_of_california_are_those_of_mapclassify() {
    for (method, expected) in [
        (Method::Equal, [57, 0, 0, 0, 1]),
        (Method::Quantile, [12, 11, 12, 11, 12]),
        (Method::Natural, [49, 3, 4, 1, 1]),
    ] {
        assert_eq!(counts(&steps(method, 5, &CALIFORNIA), &CALIFORNIA), expected, "{method}");
    }
}

#[test]
fn limits_are_round_and_named_as_they_are() {
    let hundred: Vec<_> = (0..=100).map(f64::from).collect();
    assert_eq!(steps(Method::Equal, 4, &hundred).names, ["≤ 25", "25 – 50", "50 – 75", "> 75"]);
    assert_eq!(steps(Method::Equal, 3, &hundred).names, ["≤ 33", "33 – 66", "> 66"]);
    assert_eq!(
        steps(Method::Log, 3, &[0.0, 1.0, 1e6]).names,
        ["≤ 100", "100 – 10,000", "> 10,000"]
    );
    assert_eq!(
        steps(Method::Equal, 3, &[-0.3, 0.1, 0.3]).names,
        ["≤ -0.1", "-0.1 to 0.1", "> 0.1"]
    );
    assert_eq!(steps(Method::Equal, 2, &[1000.0001, 1000.0003]).names[0], "≤ 1000.0002");
    assert_eq!(steps(Method::Quantile, 4, &[7.0; 9]).names, ["any"]);
}

#[test]
fn extreme_values_give_rising_limits() {
    for method in Method::ALL {
        for values in
            [&[][..], &[f64::MIN, 0.0, 1.0, f64::MAX], &[5e-324, 1e-320, 1e-310], &[-2.0, -1.0]]
        {
            let steps = steps(method, 12, values);
            assert!(values.iter().map(|&value| steps.class_of(value)).is_sorted());
            assert!(steps.names.iter().all(|name| !name.contains("NaN") && !name.contains("inf")));
        }
    }
}

#[test]
fn natural_breaks_have_the_least_spread_of_all_divisions() {
    let spread = |class: &[f64]| {
        let mean = class.iter().sum::<f64>() / class.len() as f64;
        class.iter().map(|value| (value - mean).powi(2)).sum::<f64>()
    };
    let mut random = fastrand::Rng::with_seed(31);
    for _ in 0..50 {
        let mut values: Vec<_> = (0..20).map(|_| 1e6 + random.f64().powi(3)).collect();
        values.sort_by(f64::total_cmp);
        let total = |a, b| spread(&values[..a]) + spread(&values[a..b]) + spread(&values[b..]);
        let all = (1..19).flat_map(|a| (a + 1..20).map(move |b| (a, b)));
        let best = all.min_by(|&(a, b), &(c, d)| total(a, b).total_cmp(&total(c, d))).unwrap();
        let found = counts(&steps(Method::Natural, 3, &values), &values);
        assert_eq!((found[0], found[0] + found[1]), best);
    }
}

#[test]
fn breaks_must_rise_and_a_date_holds_its_whole_day() {
    for bad in ["", "3,2", "1,1", "1,a", "nan", "1,2020-01-01", "1,2,3,4,5,6,7,8,9,10,11,12"] {
        assert!(bad.parse::<Breaks>().is_err(), "{bad}");
    }
    let breaks: Breaks = "1969-12-31, 1970-01-01".parse().unwrap();
    assert_eq!(breaks.to_string(), "1969-12-31,1970-01-01");
    let steps = Steps::between(&breaks);
    assert_eq!([-1.0, 0.0, 86_399.0, 86_400.0].map(|time| steps.class_of(time)), [0, 1, 1, 2]);
}

#[test]
fn the_keys_are_in_the_order_of_the_properties() {
    assert!(Property::all().enumerate().all(|(index, property)| property as usize == index));
}
