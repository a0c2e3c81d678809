//! Parameters that are missing, unknown or absurd.

use super::*;

#[test]
fn a_formula_can_be_shared_between_threads() {
    let formula = formula("+proj=wintri");
    let point = std::thread::scope(|scope| scope.spawn(|| formula.project(at(0.0, 0.0))).join());
    assert_eq!(point.unwrap(), Some(WorldPoint::zero()));
}

#[test]
fn a_refusal_says_what_to_change() {
    for (text, message) in [
        ("+lon_0=9", "it names no projection; add +proj=NAME"),
        ("+proj=peirce_q", "mapglass lacks its projection method, peirce_q"),
        ("+proj=ob_tran +o_lat_p=9 +o_proj=isea", "mapglass lacks its projection method, isea"),
        ("+proj=geocent", "it is geocentric"),
        ("+proj=merc +lon_0=é1'", "+lon_0 needs a valid value"),
        ("+proj=merc +x_0=nan", "+x_0 needs"),
        ("+proj=tmerc +k=0", "+k needs"),
        ("+proj=tmerc +lat_0=91", "+lat_0 needs"),
        ("+proj=tmerc +algo=best", "+algo needs"),
        ("+proj=utm", "+zone needs"),
        ("+proj=utm +zone=61", "+zone needs"),
        ("+proj=utm +zone=1 +south=maybe", "+south needs"),
        ("+proj=utm +zone=1 +R_A", "needs an ellipsoid"),
        ("+proj=geos", "+h needs"),
        ("+proj=geos +h=1e7 +sweep=z", "+sweep needs"),
        ("+proj=bonne", "+lat_1 needs"),
        ("+proj=stere_c", "+lat_ts needs"),
        ("+proj=lcc +lat_1=30 +lat_2=-30", "+lat_1 and +lat_2 make no cone"),
        ("+proj=aea", "+lat_1 and +lat_2 make no cone"),
        ("+proj=tpeqd +lon_1=170 +lon_2=-170", "add or subtract 360"),
        ("+proj=tpeqd", "its two points are the same"),
        ("+proj=ob_tran +o_lat_p=9", "+o_proj needs"),
        ("+proj=ob_tran +o_lat_p=9 +o_proj=ob_tran", "+o_proj needs"),
        ("+proj=ob_tran +o_proj=moll", "+o_lat_p needs"),
        ("+proj=ob_tran +o_lat_p=9 +o_proj=utm +zone=9", "cannot be rotated"),
    ] {
        let error = try_formula(text).unwrap_err().to_string();
        assert!(error.contains(message), "{text}: {error}");
    }
}

#[test]
fn only_keys_that_belong_to_no_projection_are_reported() {
    assert_eq!(formula("+proj=tmerc +lon0=9 +lat_1=4 +k0=2").ignored_keys(), ["k0", "lon0"]);
    assert_eq!(formula("+proj=krovak +alpha=30.288 +lon_wrap=180").ignored_keys(), [""; 0]);
}

#[test]
fn a_flag_can_be_turned_off() {
    let northing = |flag| formula(&format!("+proj=utm +zone=31 {flag}")).project(at(0.0, 3.0));
    assert_eq!(northing("+south=False").unwrap().y, 0.0);
    assert_eq!(northing("+south=true").unwrap().y, 10_000_000.0);
}

/// Uses a formula, if there is one, and checks that nothing absurd comes out.
fn exercise(definition: &Definition, ellipsoid: Ellipsoid) {
    let formula = match Formula::new(definition, ellipsoid) {
        Ok(formula) => formula,
        Err(error) => {
            let message = error.to_string();
            let is_plain =
                !["proj4rs", "ProjErr", "{", "\""].iter().any(|bad| message.contains(bad));
            assert!(is_plain, "{definition}: {message}");
            return;
        }
    };
    for position in [formula.origin(), at(90.0, 180.0), at(-33.0, 20.0)] {
        assert!(formula.project(position).is_none_or(WorldPoint::is_finite), "{definition}");
    }
    for x in [0.0, 5e6, -4e9] {
        formula.unproject(WorldPoint::new(x, x));
    }
    for x in [f64::NAN, f64::INFINITY, 1e300] {
        assert_eq!(formula.unproject(WorldPoint::new(x, 0.0)), None, "{definition}");
    }
}

#[test]
fn absurd_values_cause_no_panic_and_no_hang() {
    let ours = ["+proj=stere_c +lat_ts=-67", "+proj=tunisia_mining +lat_0=33"];
    for text in PROJ_TABLE.lines().map(|line| split_line(line).0).chain(ours) {
        let original = Definition::parse(text);
        for key in original.keys().chain(["lat_0", "k_0"]) {
            for value in ["", "nan", "0", "90", "-90", "1e-300", "1e300", "2°20'é"] {
                let mut definition = original.clone();
                definition.set(key, value);
                exercise(&definition, Ellipsoid::WGS84);
            }
        }
        for semi_major in [0.0, f64::NAN, 1e-300, 1e300, 6e6] {
            for flattening in [-1.0, f64::NAN, 0.0, 0.999_999, 1.0] {
                exercise(&original, Ellipsoid { semi_major, flattening });
            }
        }
    }
}
