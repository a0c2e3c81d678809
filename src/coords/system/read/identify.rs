//! Recognises the datum and the system that a source describes, so that it gets the same datum
//! shifts as its EPSG code does. A code or a name counts only if the stated numbers agree with it.

use std::cmp::Reverse;

use crate::coords::system::code::Code;
use crate::coords::system::ellipsoid::Ellipsoid;
use crate::coords::system::mapping::Mapping;
use crate::coords::system::model::{Datum, Model, is_placeholder, normalized_name};
use crate::coords::system::table::{self, Entry, Relevance};
use crate::coords::{Bounds, wrap_degrees};

/// Two projections are the same if they agree to this many metres. Files round their parameters.
const TOLERANCE_M: f64 = 0.02;
const TOLERANCE_DEGREES: f64 = 1e-7;
/// Files round the flattening too, at times to two decimals, which moves the pole by about 1 m.
const ELLIPSOID_TOLERANCE_M: f64 = 1.5;

/// Fills in the codes of the model's datum and of the model itself, as far as they can be found.
pub(super) fn identify(mut model: Model) -> Model {
    model.datum.code = datum_code(&model.datum);
    let claimed = model.code.take().and_then(|code| table::find(code).ok());
    if is_web_mercator(&model) {
        let listed = table::find(Code::WEB_MERCATOR).ok().and_then(|entry| entry.model().ok());
        return listed.unwrap_or(model);
    }
    let name = normalized_name(&model.name);
    let found = claimed.and_then(|entry| same_system(&model, &entry, true)).or_else(|| {
        candidates(&model)
            .into_iter()
            .find_map(|entry| same_system(&model, entry, entry.is_named(&name)))
    });
    match found {
        Some(mut listed) => {
            listed.datum.own_shift = model.datum.own_shift;
            listed.ignored = model.ignored;
            listed
        }
        // An edited copy of a listed system is still meant for that system's area.
        None => Model { area: model.area.or(claimed.and_then(|entry| entry.area())), ..model },
    }
}

fn datum_code(stated: &Datum) -> Option<Code> {
    // A few of Esri's geographic systems are on an EPSG datum, but have shifts of their own.
    let of_system =
        stated.names.last().and_then(|name| table::datums_named(name).into_iter().next());
    if let Some(listed) = of_system
        && listed.code.is_some_and(Code::is_esri)
        && has_same_ellipsoid(stated, &listed)
    {
        return listed.code;
    }
    let claimed = stated.code.and_then(|code| Some(table::find(code).ok()?.model().ok()?.datum));
    if let Some(listed) = claimed.filter(|listed| has_same_ellipsoid(stated, listed)) {
        return listed.code;
    }
    let names = stated.names.iter().filter(|name| !is_placeholder(name));
    let mut named: Vec<_> = names.flat_map(|name| table::datums_named(name)).collect();
    named.retain(|listed| has_same_ellipsoid(stated, listed));
    // Esri has one name for a datum whatever its prime meridian is, but EPSG has one for each. After
    // that, a datum that has both of the stated names is preferred.
    let rank = |listed: &&Datum| {
        let has_other_meridian = (listed.prime_meridian - stated.prime_meridian).abs() > 1e-6;
        (
            has_other_meridian,
            Reverse(named.iter().filter(|other| other.code == listed.code).count()),
        )
    };
    named.iter().min_by_key(rank)?.code
}

fn has_same_ellipsoid(a: &Datum, b: &Datum) -> bool {
    (a.ellipsoid.semi_major - b.ellipsoid.semi_major).abs() < ELLIPSOID_TOLERANCE_M
        && (a.ellipsoid.semi_minor() - b.ellipsoid.semi_minor()).abs() < ELLIPSOID_TOLERANCE_M
}

/// Web Mercator is often described as plain Mercator, on the ellipsoid or on a made-up sphere, so
/// that only its name tells it.
fn is_web_mercator(model: &Model) -> bool {
    let name = normalized_name(&model.name);
    let names = ["webmercator", "pseudomercator", "googlemercator", "googlemapsglobalmercator"];
    let is_named = names.iter().any(|known| name.contains(known));
    let is_neutral = |key: &str| {
        let neutral = if key == "k_0" { 1.0 } else { 0.0 };
        key == "proj" || model.projection.number(key).is_ok_and(|value| value == Some(neutral))
    };
    is_named
        && ["merc", "webmerc"].contains(&model.method())
        && model.projection.keys().all(is_neutral)
        && model.unit.size() == 1.0
        && model.datum.ellipsoid.semi_major == Ellipsoid::WGS84.semi_major
}

/// The systems that the model could be, the likeliest first. Without a known datum, only those with
/// the model's name qualify.
fn candidates(model: &Model) -> Vec<&'static Entry> {
    let name = normalized_name(&model.name);
    let is_candidate = |entry: &&Entry| match model.datum.code {
        Some(datum) => entry.datum == datum && entry.unit().is_like(model.unit),
        None => !is_placeholder(&name) && entry.is_named(&name),
    };
    let mut entries: Vec<_> = table::all().filter(is_candidate).collect();
    // A title with brackets belongs to a variant, such as one with its axes swapped.
    entries.sort_by_cached_key(|entry| {
        let is_deprecated = entry.relevance == Relevance::Deprecated;
        (is_deprecated, !entry.is_named(&name), entry.relevance, entry.title.contains('('))
    });
    entries
}

/// The entry's model, if the entry has the stated datum and gives the same coordinates. `is_named`
/// says whether the source gives the entry's code or name.
fn same_system(stated: &Model, entry: &Entry, is_named: bool) -> Option<Model> {
    if stated.datum.code.is_some_and(|code| code != entry.datum)
        || !stated.unit.is_like(entry.unit())
    {
        return None;
    }
    let listed = entry.model().ok()?;
    if !has_same_ellipsoid(&stated.datum, &listed.datum) {
        return None;
    }
    // Projecting is slow, and most candidates are other zones of the same grid.
    let meridian = |model: &Model| {
        let stated = model.projection.number("lon_0").ok()??;
        Some(stated + model.datum.prime_meridian)
    };
    if meridian(stated)
        .zip(meridian(&listed))
        .is_some_and(|(a, b)| wrap_degrees(a - b).abs() > 1e-4)
    {
        return None;
    }
    // WKT 1 often leaves the axes out. If it names the entry, the entry's axes are meant.
    let axes = if is_named { stated.axes.or(listed.axes) } else { stated.axes };
    let stated = Model { axes, ..stated.clone() };
    let ours = Mapping::new(&stated).ok()?;
    let theirs = Mapping::new(&listed).ok()?;
    let tolerance = if stated.unit.is_angle() { TOLERANCE_DEGREES } else { TOLERANCE_M };
    let origin = theirs.origin();
    let area =
        listed.area.or(Bounds::from_edges([origin.lon(), 10.0, origin.lon() + 1.0, 11.0]))?;
    let agrees_at = |[x, y]: [f64; 2]| {
        let [a, b] = [&ours, &theirs].map(|mapping| mapping.project_unchecked(area.at(x, y)));
        a.zip(b).is_some_and(|(a, b)| a.distance_to(b) * stated.unit.size() < tolerance)
    };
    [[0.3, 0.3], [0.7, 0.8], [0.4, 0.6]].into_iter().all(agrees_at).then_some(listed)
}
