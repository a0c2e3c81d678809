//! Turns a candidate name into a label request: abbreviates it, breaks it into lines, and decides
//! how much room it needs around it.

use std::borrow::Cow;

use unicode_width::UnicodeWidthStr;

use super::candidates::{Candidate, MAX_ZOOMS_EARLY};
use super::occupancy::{Anchor, LabelRequest, Symbol};
use crate::paint::{LabelStyle, Scene};
use crate::tiles::LabelClass::{self, *};

pub(crate) const TOWN: Symbol = ["•", "*"];
pub(in crate::render) const PEAK: Symbol = ["▲", "^"];
pub(in crate::render) const STATION: Symbol = ["■", "#"];

/// A label with a longer line is left out. All widths and distances here are in columns.
const MAX_LINE_WIDTH: usize = 28;
/// On a world map a long name would cover several countries, so the limit starts lower and grows
/// with each zoom level.
const MAX_LINE_WIDTH_AT_ZOOM_0: usize = 11;
const LINE_WIDTH_PER_ZOOM: usize = 4;
/// The name of a landmark, airport, park or station is wrapped at this width.
const LANDMARK_WRAP_WIDTH: usize = 18;
/// The name of an area is wrapped at this share of the area's width, or at a fixed width if the
/// area's is unknown.
const AREA_WRAP_SHARE: f64 = 0.7;
const AREA_WRAP_WIDTH: usize = 14;
/// A MapLibre style says at which width its labels are wrapped, but not into how many lines.
const MAX_STYLED_LINES: usize = 3;
/// From this zoom on a town fills many cells, so it gets no dot.
const DOTS_UNTIL: f64 = 11.0;
/// In an area at least this wide, a label can move aside and still lie within the area.
const ROOMY_SPAN: f64 = 7.0;
/// A wider area is no longer seen as a whole, and gets no label.
const MAX_AREA_SPAN: f64 = 260.0;
/// The minimum distance between two labels with the same text.
const REPEAT_DISTANCE: i64 = 56;
/// The same for areas and cities. At the lowest zoom the world repeats every 32 columns, and each
/// copy should have its names.
const PLACE_REPEAT_DISTANCE: i64 = 30;

/// Suffixes and their abbreviations, as on street signs.
const SUFFIXES: [(&str, &str); 10] = [
    (" station", ""),
    (" Station", " Stn"),
    (" Street", " St"),
    (" Avenue", " Ave"),
    (" Road", " Rd"),
    (" Boulevard", " Blvd"),
    (" Drive", " Dr"),
    (" Highway", " Hwy"),
    (" Expressway", " Expy"),
    (" International Airport", " Airport"),
];

/// Used for a label that starts with one of these names, if its area is narrower than that name.
const INITIALS: [(&str, &str); 3] =
    [("United States", "USA"), ("United Kingdom", "UK"), ("United Arab Emirates", "UAE")];

/// Returns `None` if the name is not to be written at this zoom.
pub(super) fn request(candidate: &Candidate, scene: &Scene) -> Option<LabelRequest> {
    let Candidate { class, span, .. } = *candidate;
    let style = match candidate.styled {
        // A MapLibre style draws road shields as images, so signs use the theme's colours instead.
        Some(symbol) if !symbol.style.is_sign => symbol.style,
        _ => scene.rules.label_style(class, scene.zoom)?,
    };
    let zooms_early = candidate.due_zoom - scene.zoom as f32;
    let is_too_early = zooms_early > MAX_ZOOMS_EARLY && waits_until_due(candidate);
    if is_too_early || span.is_some_and(|span| span > MAX_AREA_SPAN) {
        return None;
    }
    Some(LabelRequest {
        lines: lines(candidate, style, scene.zoom)?,
        style,
        position: candidate.at,
        anchor: anchor(candidate, scene.zoom),
        gap: gap(candidate, zooms_early),
        repeat_distance: if span.is_some() || class == City {
            PLACE_REPEAT_DISTANCE
        } else {
            REPEAT_DISTANCE
        },
    })
}

/// Whether the name is held back until the zoom is near its due zoom. Other names show as soon as a
/// tile has them and the theme allows them.
fn waits_until_due(candidate: &Candidate) -> bool {
    let is_minor =
        matches!(candidate.class, RoadNumber | Landmark | Airport | Peak | Station | Park);
    candidate.is_built_in || (is_minor && candidate.styled.is_none())
}

/// The lines of the label, or `None` if they would be too wide.
fn lines(candidate: &Candidate, style: LabelStyle, zoom: f64) -> Option<Vec<String>> {
    let Candidate { class, span, .. } = *candidate;
    let is_cramped = |name: &str| span.is_some_and(|span| span < name.len() as f64);
    let initials =
        INITIALS.iter().find(|(name, _)| candidate.text.starts_with(name) && is_cramped(name));
    let text = match initials {
        Some(&(_, initials)) => initials.into(),
        None => abbreviated(&candidate.text, class),
    };
    let text = if style.is_capitals { text.to_uppercase().into() } else { text };
    let max_width = max_width(candidate, zoom);
    let styled_width = candidate.styled.and_then(|symbol| symbol.wrap_width);
    let mut lines = match class {
        RoadNumber if style.is_sign => vec![format!(" {text} ")],
        Country | Ocean | Region | Terrain => {
            let width = span.map_or(AREA_WRAP_WIDTH, |span| (span * AREA_WRAP_SHARE) as usize);
            let max_lines = if class == Ocean { 3 } else { 2 };
            wrap(&text, width.min(max_width).min(styled_width.unwrap_or(width)), max_lines)
        }
        _ if let Some(width) = styled_width => wrap(&text, width.min(max_width), MAX_STYLED_LINES),
        Landmark | Airport | Park | Station => wrap(&text, LANDMARK_WRAP_WIDTH, 2),
        _ => vec![text.into()],
    };
    for line in candidate.styled.iter().flat_map(|symbol| &symbol.further_lines) {
        lines.push(if style.is_capitals { line.to_uppercase() } else { line.clone() });
    }
    lines.iter().all(|line| line.width() <= max_width).then_some(lines)
}

/// The widest line that the label may have.
fn max_width(candidate: &Candidate, zoom: f64) -> usize {
    // A name much wider than its area would seem to belong to a neighbour. It may take this share
    // of the area's width, plus a column on each side.
    const COUNTRY_SHARE: f64 = 1.25;
    const OTHER_SHARE: f64 = 0.9;
    const OVERHANG: f64 = 2.0;

    let for_zoom = MAX_LINE_WIDTH_AT_ZOOM_0 + zoom as usize * LINE_WIDTH_PER_ZOOM;
    let limit = for_zoom.min(MAX_LINE_WIDTH);
    let Some(span) = candidate.span else { return limit };
    let share = if candidate.class == Country { COUNTRY_SHARE } else { OTHER_SHARE };
    limit.min((span * share + OVERHANG) as usize)
}

fn anchor(candidate: &Candidate, zoom: f64) -> Anchor {
    if let Some(icon) = candidate.styled.and_then(|symbol| symbol.icon) {
        return Anchor::Beside(Some(icon));
    }
    match candidate.class {
        City | Town | Village if zoom < DOTS_UNTIL => Anchor::Beside(Some(TOWN)),
        Peak => Anchor::Beside(Some(PEAK)),
        Station => Anchor::Beside(Some(STATION)),
        MainStreet | Street | RoadNumber | Poi => Anchor::On,
        _ => Anchor::Around { is_roomy: candidate.span.is_none_or(|span| span >= ROOMY_SPAN) },
    }
}

/// The free columns that the label needs on each side. The less important a name is at this zoom,
/// the more room it needs. `zooms_early` is negative for a name that is past its due zoom.
fn gap(candidate: &Candidate, zooms_early: f32) -> i64 {
    // A name is prominent if it is this many zooms past due, or is due even on a world map.
    const LONG_OVERDUE: f32 = 1.3;
    const WORLD_MAP_ZOOM: f32 = 0.7;
    // For the other classes the gap is smallest once a name is a whole zoom past due. It grows by
    // this much for each zoom before that.
    const COLUMNS_PER_ZOOM: f32 = 1.7;

    let is_prominent = zooms_early < -LONG_OVERDUE || candidate.due_zoom < WORLD_MAP_ZOOM;
    match candidate.class {
        Country | Ocean | City if is_prominent => 2,
        Country | Ocean => 3,
        MainStreet | Street => 4,
        Landmark | Park | Station => 6,
        RoadNumber => 7,
        _ => (3.0 + COLUMNS_PER_ZOOM * (zooms_early + 1.0)).clamp(3.0, 7.0) as i64,
    }
}

/// Shortens common words, so that "Baker Street" becomes "Baker St" and "Mount Kenya" "Mt Kenya".
fn abbreviated(name: &str, class: LabelClass) -> Cow<'_, str> {
    if matches!(class, MainStreet | Street | Airport | Station) {
        for (long, short) in SUFFIXES {
            if let Some(start) = name.strip_suffix(long) {
                return format!("{start}{short}").into();
            }
        }
    }
    if class == Peak
        && let Some(rest) = name.strip_prefix("Mount ")
    {
        return format!("Mt {rest}").into();
    }
    name.into()
}

/// Breaks text at spaces into at most `max_lines` lines. Lines are wider than `width` only if that
/// cannot be avoided.
fn wrap(text: &str, width: usize, max_lines: usize) -> Vec<String> {
    // A text that is too long however it is broken is not worth the search.
    let is_hopeless = text.width() > max_lines * MAX_LINE_WIDTH;
    if text.width() <= width || max_lines == 1 || is_hopeless {
        return vec![text.into()];
    }
    let options = text.match_indices(' ').map(|(space, _)| {
        let mut lines = vec![text[..space].to_owned()];
        lines.extend(wrap(&text[space + 1..], width, max_lines - 1));
        lines
    });
    // The best option overflows least, then has the fewest lines, and then the most even ones.
    let cost = |lines: &Vec<String>| {
        let widest = lines.iter().map(|line| line.width()).max().unwrap_or(0);
        (widest.saturating_sub(width), lines.len(), widest)
    };
    options.min_by_key(cost).unwrap_or_else(|| vec![text.into()])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_takes_the_fewest_lines_that_fit_and_fills_them_evenly() {
        assert_eq!(wrap("North Atlantic Ocean", 20, 3), ["North Atlantic Ocean"]);
        assert_eq!(wrap("North Atlantic Ocean", 15, 3).len(), 2);
        assert_eq!(wrap("North Atlantic Ocean", 5, 3), ["North", "Atlantic", "Ocean"]);
        assert_eq!(
            wrap("Museo di Santa Maria Novella", 18, 2),
            ["Museo di Santa", "Maria Novella"]
        );
        assert_eq!(wrap("Liechtenstein", 4, 2), ["Liechtenstein"]);
    }
}
