//! How a name is set: shortened, broken into lines, and with how much room around it.

use std::borrow::Cow;

use unicode_width::UnicodeWidthStr;

use super::board::{Anchor, Symbol, Wish};
use super::candidates::{Candidate, EARLY};
use crate::coords::cell_at;
use crate::paint::Scene;
use crate::tiles::LabelClass::{self, *};

pub(in crate::render) const TOWN: Symbol = ["•", "*"];
pub(in crate::render) const PEAK: Symbol = ["▲", "^"];
pub(in crate::render) const STATION: Symbol = ["■", "#"];

const LONGEST_LINE: usize = 28;
/// A sight's name is broken if it is longer.
const LONGEST_SIGHT: usize = 18;
/// From here on a town fills many cells, and a dot would mark none of them.
const DOTS_UNTIL: f64 = 11.0;
/// In an area of this many columns, a name that steps aside is still within it.
const ROOMY: f64 = 7.0;
/// An area that spans this many columns is no longer seen as a whole.
const WIDEST_AREA: f64 = 260.0;

/// Cells are scarce, and signs do the same.
const ENDINGS: [(&str, &str); 10] = [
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

const INITIALS: [(&str, &str); 3] =
    [("United States", "USA"), ("United Kingdom", "UK"), ("United Arab Emirates", "UAE")];

/// `None` for a name that is not to be written at this zoom.
pub(super) fn wish(candidate: &Candidate, scene: &Scene) -> Option<Wish> {
    let Candidate { class, span, .. } = *candidate;
    let own = || scene.rules.label_style(class, scene.zoom);
    // A style's shields are pictures, so signs keep our plates.
    let styled = candidate.styled.map(|symbol| symbol.style).filter(|style| !style.is_sign);
    let style = styled.or_else(own)?;
    let too_early = candidate.due_zoom - scene.zoom as f32;
    // The others show as soon as their tile has them and the theme says.
    let waits = candidate.is_built_in
        || candidate.styled.is_none()
            && matches!(class, RoadNumber | Landmark | Airport | Peak | Station | Park);
    if too_early > EARLY && waits || span.is_some_and(|span| span > WIDEST_AREA) {
        return None;
    }
    let is_cramped = |name: &str| span.is_some_and(|span| span < name.len() as f64);
    let initials =
        INITIALS.iter().find(|(name, _)| candidate.text.starts_with(name) && is_cramped(name));
    let text =
        initials.map_or_else(|| abbreviated(&candidate.text, class), |&(_, short)| short.into());
    let text = if style.is_capitals { text.to_uppercase().into() } else { text };
    // A name much wider than its country would seem to belong to a neighbour, and on a world
    // map a long one would cover several.
    let spill = if class == Country { 1.25 } else { 0.9 };
    let most = span.map_or(LONGEST_LINE, |span| (span * spill + 2.0) as usize);
    let most = most.min(LONGEST_LINE).min(scene.zoom as usize * 4 + 11);
    let lines = match class {
        RoadNumber if style.is_sign => vec![format!(" {text} ")],
        Country | Ocean | Region | Terrain => {
            let room = span.map_or(14, |span| (span * 0.7) as usize).min(most);
            broken(&text, room, if class == Ocean { 3 } else { 2 })
        }
        Landmark | Airport | Park | Station => broken(&text, LONGEST_SIGHT, 2),
        _ => vec![text.into()],
    };
    if lines.iter().any(|line| line.width() > most) {
        return None;
    }
    let anchor = match class {
        _ if let Some(icon) = candidate.styled.and_then(|symbol| symbol.icon) => {
            Anchor::Beside(Some(icon))
        }
        City | Town | Village if scene.zoom < DOTS_UNTIL => Anchor::Beside(Some(TOWN)),
        Peak => Anchor::Beside(Some(PEAK)),
        Station => Anchor::Beside(Some(STATION)),
        MainStreet | Street | RoadNumber | Poi => Anchor::On,
        _ => Anchor::Around { is_roomy: span.is_none_or(|span| span >= ROOMY) },
    };
    // The less a name matters yet, the more it keeps its distance.
    let gap = match class {
        Country | Ocean | City if too_early < -1.3 || candidate.due_zoom < 0.7 => 2.0,
        Country | Ocean => 3.0,
        Landmark | Park | Station => 6.0,
        RoadNumber => 7.0,
        MainStreet | Street => 4.0,
        _ => 3.0 + (1.7 * (too_early + 1.0)).clamp(0.0, 4.0),
    };
    // The smallest world repeats after 32 columns, and each copy of it has its names.
    let repeat_after = if span.is_some() || class == City { 30 } else { 56 };
    Some(Wish { lines, style, at: cell_at(candidate.at), anchor, gap: gap as i64, repeat_after })
}

fn abbreviated(name: &str, class: LabelClass) -> Cow<'_, str> {
    let ending = ENDINGS.iter().find_map(|(long, short)| Some((name.strip_suffix(long)?, short)));
    match (class, ending, name.strip_prefix("Mount ")) {
        (MainStreet | Street | Airport | Station, Some((start, short)), _) => {
            format!("{start}{short}").into()
        }
        (Peak, _, Some(rest)) => format!("Mt {rest}").into(),
        _ => name.into(),
    }
}

/// In as few lines as keep within `room`, up to `most`, and as even as its spaces allow.
fn broken(text: &str, room: usize, most: usize) -> Vec<String> {
    let widest = |lines: &Vec<String>| lines.iter().map(|line| line.width()).max();
    // One that no break can save is not worth the search.
    if text.width() <= room || most == 1 || text.width() > most * LONGEST_LINE {
        return vec![text.into()];
    }
    let ways = text.match_indices(' ').map(|(at, _)| {
        let mut lines = vec![text[..at].to_owned()];
        lines.extend(broken(&text[at + 1..], room, most - 1));
        lines
    });
    ways.min_by_key(|lines| (widest(lines).max(Some(room)), lines.len(), widest(lines)))
        .unwrap_or(vec![text.into()])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_takes_the_fewest_lines_that_fit_and_fills_them_evenly() {
        assert_eq!(broken("North Atlantic Ocean", 20, 3), ["North Atlantic Ocean"]);
        assert_eq!(broken("North Atlantic Ocean", 15, 3).len(), 2);
        assert_eq!(broken("North Atlantic Ocean", 5, 3), ["North", "Atlantic", "Ocean"]);
        assert_eq!(
            broken("Museo di Santa Maria Novella", 18, 2),
            ["Museo di Santa", "Maria Novella"]
        );
        assert_eq!(broken("Liechtenstein", 4, 2), ["Liechtenstein"]);
    }
}
