//! Comparisons with PROJ 9.5.1. `sweep.py` prints PROJ's values, and describes their format.

use std::process::Command;

use super::*;

const TOLERANCE_M: f64 = 0.001;

/// Checks one position in both directions, and describes the fault if there is one.
fn fault_at(formula: &Formula, field: &str) -> Option<String> {
    let may_refuse = field.ends_with('?');
    let numbers: Vec<f64> = field.split(' ').take(4).map(|word| word.parse().unwrap()).collect();
    let position = at(numbers[0], numbers[1]);
    let expected = WorldPoint::new(numbers[2], numbers[3]);
    let Some(point) = formula.project(position) else {
        return (!may_refuse).then(|| "it is refused".into());
    };
    let error_m = distance_m(formula, point, expected);
    if error_m > TOLERANCE_M {
        return Some(format!("the point is {error_m} m off"));
    }
    let Some(back) = formula.unproject(expected) else {
        return Some("the point has no position".into());
    };
    // Where a map is squashed flat, the last digit of a coordinate is a long way on the ground.
    let is_as_good = formula
        .forward(back)
        .is_some_and(|again| distance_m(formula, again, expected) < TOLERANCE_M / 10.0);
    let allowed_m = if is_as_good { MAX_ROUND_TRIP_ERROR_M } else { TOLERANCE_M };
    let error_m = metres_between(back, position);
    (error_m > allowed_m + formula.method.seam_width_m())
        .then(|| format!("the position is {error_m} m off"))
}

/// Returns how many positions were checked.
fn assert_agreement(table: &str) -> usize {
    let mut faults = Vec::new();
    let mut count = 0;
    for line in table.lines() {
        let (text, ellipsoid, fields) = split_line(line);
        match Formula::new(&Definition::parse(text), ellipsoid) {
            Ok(formula) => {
                assert_eq!(formula.ignored_keys(), [""; 0], "{text}");
                count += fields.len();
                faults.extend(fields.iter().find_map(|field| {
                    let fault = fault_at(&formula, field)?;
                    Some(format!("{text} on {}: at {field}, {fault}", ellipsoid.semi_major))
                }));
            }
            Err(error) => faults.push(format!("{text}: {error}")),
        }
    }
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults.join("\n"));
    count
}

#[test]
fn every_method_gives_the_values_that_proj_gave() {
    assert!(assert_agreement(PROJ_TABLE) > 250);
}

#[test]
#[ignore = "needs pyproj"]
fn every_method_agrees_with_pyproj_for_random_parameters() {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/src/coords/system/formula/tests/sweep.py");
    let seed = std::env::var("SWEEP_SEED").ok();
    let output = Command::new("python3").arg(script).args(seed).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let count = assert_agreement(&String::from_utf8(output.stdout).unwrap());
    println!("{count} positions agree");
    assert!(count > 50_000);
}
