//! Compares every projected EPSG code with PROJ, in the middle of its area of use. `sweep.py`
//! prints PROJ's results.
//!
//! Each code must agree within 5 m, be marked as approximate, or be refused. The three counts must
//! also match the table in `docs/world-systems.md`.

use std::process::Command;

use mapglass::coords::{Camera, Crs, DocumentPoint, LatLon, Pane, ViewSize, WorldPoint};

const TOLERANCE_M: f64 = 5.0;

/// The x and y of `position` in `crs`, by the crate's public API.
fn project(crs: Crs, position: LatLon) -> Option<WorldPoint> {
    let mut camera = Camera::new(position, 10.0).ok()?;
    camera.set_crs(crs).ok()?;
    let pane = Pane::new(DocumentPoint::zero(), ViewSize::new(1.0, 1.0));
    camera.chain(pane).geodetic_to_world(position)
}

#[test]
#[ignore = "needs pyproj"]
fn no_epsg_code_is_silently_wrong() {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/e2e/sweep.py");
    let output = Command::new("python3").arg(script).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));

    let mut agreeing = 0;
    let mut approximate = 0;
    let mut refused = 0;
    let mut wrong = Vec::new();
    for line in String::from_utf8(output.stdout).unwrap().lines() {
        let numbers: Vec<f64> = line.split(' ').map(|word| word.parse().unwrap()).collect();
        let [code, lat, lon, x, y, metres_per_unit, ballpark] = numbers[..] else {
            panic!("unexpected line {line:?}");
        };
        let Ok(crs) = format!("EPSG:{code}").parse::<Crs>() else {
            refused += 1;
            continue;
        };
        let position = LatLon::new(lat, lon).unwrap();
        let is_approximate = crs.is_approximate_at(position);
        let miss_m = project(crs, position)
            .map(|point| point.distance_to(WorldPoint::new(x, y)) * metres_per_unit);
        match miss_m {
            // A missing datum shift causes an error of some hundred metres. More than that is a
            // bug.
            Some(miss_m) if is_approximate && miss_m < 1000.0 => approximate += 1,
            Some(miss_m) if miss_m <= TOLERANCE_M && ballpark == 0.0 => agreeing += 1,
            _ => wrong.push(format!("EPSG:{code} is {miss_m:?} m off")),
        }
    }
    println!("{agreeing} agree, {approximate} are approximate, {refused} are refused");
    assert!(wrong.is_empty(), "{wrong:#?}");

    let page = include_str!("../../docs/world-systems.md");
    for row in [
        format!("| Within 5 m | {agreeing} |"),
        format!("| Marked approximate | {approximate} |"),
        format!("| Refused | {refused} |"),
    ] {
        assert!(page.contains(&row), "docs/world-systems.md lacks the row {row}");
    }
}
