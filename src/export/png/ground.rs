//! Measures the ground under a picture: how long a scale bar is, and which way north lies. It asks
//! only where points of the view lie on the globe, and so works in every coordinate system.

use euclid::vec2;
use geographiclib_rs::{Geodesic, InverseGeodesic};

use crate::coords::{Chain, LatLon, View, ViewPoint};
use crate::text::number::{grouped, round_below, significant, trimmed};
use crate::text::units::Units;

type Step = euclid::Vector2D<f64, View>;

const RIGHT: Step = vec2(1.0, 0.0);
const DOWN: Step = vec2(0.0, 1.0);
/// The longest scale bar, as a share of the map's width and in view pixels.
const MAX_BAR_SHARE: f64 = 0.25;
const MAX_BAR_LENGTH: f64 = 200.0;
/// If the scale differs by more than this factor from that of the bar, the bar says where it holds.
const NOTICEABLE_FACTOR: f64 = 1.1;
/// Beyond this factor, the bar is of no use for the rest of the map, and says so.
const MISLEADING_FACTOR: f64 = 1.5;
/// The scale is compared at this many points along each side of the map.
const SAMPLES: u8 = 15;

pub(super) struct ScaleBar {
    /// In view pixels.
    pub length: f64,
    /// Into how many parts of a round length the bar divides.
    pub parts: u8,
    /// The length on the ground, and where the bar holds if not everywhere.
    pub label: String,
}

fn position_at(chain: &Chain, point: ViewPoint) -> Option<LatLon> {
    Some(chain.shown_at(chain.pane().to_document(point))?.geodetic)
}

/// The length in metres of the geodesic between the ends of `span`, when its middle is on `middle`.
fn metres_along(chain: &Chain, middle: ViewPoint, span: Step) -> Option<f64> {
    let from = position_at(chain, middle - span / 2.0)?;
    let to = position_at(chain, middle + span / 2.0)?;
    let metres: f64 = Geodesic::wgs84().inverse(from.lat(), from.lon(), to.lat(), to.lon());
    (metres > 0.0).then_some(metres)
}

/// A bar that is true if it is laid across the centre of the map. There is none if the centre shows
/// no ground.
pub(super) fn scale_bar(chain: &Chain, units: Units) -> Option<ScaleBar> {
    /// Each step of the search halves the error of the bar's length.
    const SEARCH_STEPS: usize = 24;
    /// A longer bar could reach round the world, after which its ends come closer again.
    const MAX_METRES: f64 = 6e6;
    let center = chain.pane().center();
    let metres_across = |length: f64| metres_along(chain, center, RIGHT * length);
    let room = (chain.pane().size().width * MAX_BAR_SHARE).min(MAX_BAR_LENGTH);
    let room = room.min(MAX_METRES / metres_across(1.0)?);
    // If the map is narrower than the room for the bar, the bar must be shorter.
    let mut lengths = std::iter::successors(Some(room), |length| Some(length / 2.0));
    let (mut long, most_metres) = (lengths.by_ref().take(SEARCH_STEPS))
        .find_map(|length| Some((length, metres_across(length)?)))?;

    let (unit_metres, unit_name) = units.for_length(most_metres);
    let count = round_below(most_metres / unit_metres);
    let mut short = 0.0;
    for _ in 0..SEARCH_STEPS {
        let middle = f64::midpoint(short, long);
        if metres_across(middle)? < count * unit_metres {
            short = middle;
        } else {
            long = middle;
        }
    }
    let number = if count < 1.0 { significant(count, 1) } else { grouped(count) };
    let parts = if number.contains('2') { 4 } else { 5 };
    Some(ScaleBar { length: long, parts, label: format!("{number} {unit_name}{}", caveat(chain)?) })
}

/// Says where and in which direction the bar holds. It is empty if the bar holds all over the map.
fn caveat(chain: &Chain) -> Option<String> {
    let pane = chain.pane();
    let at_center = metres_along(chain, pane.center(), RIGHT)?;
    let factor_at = |point: ViewPoint, step: Step| {
        metres_along(chain, point, step).map_or(1.0, |own| (own / at_center).max(at_center / own))
    };
    let share = |index: u8| (f64::from(index) + 0.5) / f64::from(SAMPLES);
    let point = |index: u8| {
        let size = pane.size();
        ViewPoint::new(size.width * share(index % SAMPLES), size.height * share(index / SAMPLES))
    };
    let factors = (0..SAMPLES * SAMPLES)
        .flat_map(|index| [RIGHT, DOWN].map(|step| factor_at(point(index), step)));
    let worst = factors.fold(1.0, f64::max);
    if worst <= NOTICEABLE_FACTOR {
        return Some(String::new());
    }
    let is_stretched = factor_at(pane.center(), DOWN) > NOTICEABLE_FACTOR;
    let direction = if is_stretched { " from left to right," } else { "" };
    let place = if chain.camera().projection().is_web_mercator() {
        parallel_name(position_at(chain, pane.center())?.lat())
    } else {
        "the centre".into()
    };
    let warning = if worst > MISLEADING_FACTOR { " only" } else { "" };
    Some(format!("{direction} at {place}{warning}"))
}

fn parallel_name(latitude: f64) -> String {
    let degrees = trimmed(latitude.abs(), 0);
    if degrees == "0" {
        return "the equator".into();
    }
    format!("{degrees}°{}", if latitude > 0.0 { 'N' } else { 'S' })
}

/// The direction of true north at a point of the view, in degrees clockwise from up.
pub(super) fn north_at(chain: &Chain, point: ViewPoint) -> Option<f64> {
    /// In degrees of latitude, which makes about a metre.
    const STEP: f64 = 1e-5;
    let position = position_at(chain, point)?;
    let in_view =
        |latitude: f64| Some(chain.at_geodetic(LatLon::new(latitude, position.lon()).ok()?)?.view);
    let northward = in_view(position.lat() + STEP)? - in_view(position.lat() - STEP)?;
    Some(northward.x.atan2(-northward.y).to_degrees())
}

/// Whether a pole is in view, around which north lies in every direction.
pub(super) fn surrounds_pole(chain: &Chain) -> bool {
    let view = euclid::Box2D::from_size(chain.pane().size());
    [90.0, -90.0].into_iter().any(|latitude| {
        let pole = chain.at_geodetic(LatLon::wrapping(latitude, 0.0)).map(|pole| pole.view);
        pole.is_some_and(|pole| {
            let around = [RIGHT, DOWN, -RIGHT, -DOWN].map(|step| position_at(chain, pole + step));
            view.contains(pole) && around.iter().all(Option::is_some)
        })
    })
}

#[cfg(test)]
mod tests {
    use euclid::{point2, size2};

    use super::*;
    use crate::coords::{Camera, Pane};

    /// From PROJ: the metres on the ground for a unit of x at a position, and the direction of true
    /// north there in degrees clockwise from the y axis.
    const SYSTEMS: [(&str, [f64; 2], f64, f64); 9] = [
        ("EPSG:3857", [60.0, 10.0], 0.50126, 0.0),
        ("EPSG:32633", [64.0, 21.0], 0.999348, -5.40),
        ("EPSG:3035", [40.0, -8.0], 1.00344, 12.41),
        ("EPSG:27700", [57.0, -6.0], 0.999647, 3.36),
        ("EPSG:2263", [40.7, -74.0], 0.304801, 0.0),
        ("EPSG:4326", [50.0, 8.0], 71695.8, 0.0),
        ("EPSG:3031", [-75.0, 120.0], 1.01048, 120.0),
        ("EPSG:8857", [45.0, 100.0], 0.959436, -28.87),
        ("EPSG:5070", [47.0, -122.0], 0.996076, 15.68),
    ];

    fn chain(crs: &str, [lat, lon]: [f64; 2], zoom: f64, bearing: f64) -> Chain {
        let center = LatLon::new(lat, lon).unwrap();
        let mut camera = Camera::default();
        camera.set_crs_at(crs.parse().unwrap(), center).unwrap();
        camera.look_at(center, zoom).unwrap();
        camera.set_bearing(bearing);
        camera.chain(Pane::new(point2(16.0, 16.0), size2(640.0, 384.0)))
    }

    fn stated_metres(label: &str) -> f64 {
        let words: Vec<_> = label.split(' ').collect();
        let units = [("m", 1.0), ("km", 1e3), ("ft", 0.3048), ("mi", 1609.344), ("NM", 1852.0)];
        let (_, unit) = units.into_iter().find(|(name, _)| *name == words[1]).unwrap();
        assert!(["1", "2", "5"].contains(&words[0].trim_matches(['0', '.', ','])), "{label}");
        words[0].replace(',', "").parse::<f64>().unwrap() * unit
    }

    #[test]
    fn the_bar_is_as_long_as_it_says_in_every_system_and_unit() {
        for (crs, center, metres_per_unit, _) in SYSTEMS {
            for (zoom, units) in (8..=20).flat_map(|zoom| Units::ALL.map(|units| (zoom, units))) {
                let chain = chain(crs, center, zoom.into(), 0.0);
                let bar = scale_bar(&chain, units).unwrap();
                let metres = bar.length * chain.camera().scale_factor() * metres_per_unit;
                let error = metres / stated_metres(&bar.label) - 1.0;
                assert!(error.abs() < 5e-4, "{crs} at zoom {zoom}: {metres} m for {}", bar.label);
                assert!((60.0..=160.0).contains(&bar.length), "{crs} at zoom {zoom}");
            }
        }
    }

    #[test]
    fn the_bar_says_where_it_holds_only_if_the_scale_varies() {
        for (crs, center, zoom, ending) in [
            ("web", [48.0, 10.0], 9.0, " km"),
            ("web", [48.0, 10.0], 4.0, " km at 48°N"),
            ("web", [0.0, 10.0], 1.0, " km at the equator only"),
            ("web", [-30.0, 10.0], 0.0, " km at 30°S only"),
            ("EPSG:4326", [60.0, 10.0], 9.0, " km from left to right, at the centre only"),
            ("EPSG:8857", [0.0, 0.0], 1.0, " km from left to right, at the centre only"),
            ("EPSG:3035", [52.0, 10.0], 5.0, " km"),
        ] {
            let label = scale_bar(&chain(crs, center, zoom, 0.0), Units::Metric).unwrap().label;
            assert!(label.ends_with(ending), "{crs} at zoom {zoom}: {label}");
        }
    }

    #[test]
    fn north_follows_both_the_system_and_the_bearing() {
        for (crs, center, _, convergence) in SYSTEMS {
            for bearing in [0.0, 30.0] {
                let chain = chain(crs, center, 10.0, bearing);
                let north = north_at(&chain, chain.pane().center()).unwrap();
                assert!((north - (convergence - bearing)).abs() < 0.01, "{crs}: {north}");
                assert!(!surrounds_pole(&chain));
            }
        }
        assert!(surrounds_pole(&chain("EPSG:3031", [-88.0, 40.0], 3.0, 0.0)));
    }
}
