//! Lays out the inspector's descriptions as a [`Page`] that does not cover what they describe.

use ratatui::layout::{Position, Rect};
use unicode_width::UnicodeWidthStr;

use crate::app::page::{FRAME_HEIGHT, FRAME_WIDTH, Page, Row};
use crate::app::request::Subject;
use crate::places::{Kind, Location};
use crate::text::{Description, shortened, wrapped};
use crate::widget::MapState;

/// The limits of the page's size include its frame. The minimum width still has room for the key
/// hints on the lower edge.
const MIN_WIDTH: u16 = 24;
const MAX_WIDTH: u16 = 100;
const MIN_HEIGHT: u16 = 4;
const MAX_NAME_WIDTH: usize = 24;
const MAX_VALUE_WIDTH: usize = 400;
const MAX_TITLE_WIDTH: usize = 44;
/// The columns that the `×` and its margins take on the upper edge, beside the title.
const CLOSE_BUTTON_WIDTH: usize = 4;
/// The card of a country or a state has up to five rows in its frame.
const AREA_CARD_HEIGHT: u16 = 7;

pub(in crate::app) fn page(found: &[Description], subject: Subject, map: &MapState) -> Page {
    placed("Here", found, subject, map)
}

/// The page of a found place's card, which has the place's name as its title.
pub(in crate::app) fn card_page(card: Description, place: &Location, map: &MapState) -> Page {
    let title = shortened(&card.name, MAX_TITLE_WIDTH);
    let untitled = [Description { name: String::new(), ..card }];
    let in_room =
        area_card_room(place, map).map(|room| page_in(&title, &untitled, room, map.view.area));
    // A card cannot be scrolled, so one whose rows are broken in a narrow pane needs more room.
    let whole = in_room.filter(|page| page.overflow() == 0);
    whole.unwrap_or_else(|| placed(&title, &untitled, Subject::Spot(place.position), map))
}

/// The rows at the foot of the pane that are kept for the card of a country or a state. Other
/// places have none, and neither has a pane that would lose over half of its height.
pub(in crate::app) fn area_card_room(place: &Location, map: &MapState) -> Option<Rect> {
    let pane = map.view.area;
    let is_area = matches!(place.kind, Kind::Country | Kind::State) && place.extent.is_some();
    (is_area && pane.height >= 2 * AREA_CARD_HEIGHT).then(|| Rect {
        y: pane.bottom() - AREA_CARD_HEIGHT,
        height: AREA_CARD_HEIGHT,
        ..pane
    })
}

/// Tries the page on all four sides of the subject, and returns the one that is easiest to read.
fn placed(title: &str, found: &[Description], subject: Subject, map: &MapState) -> Page {
    let pane = map.view.area;
    let keep_clear = match subject {
        Subject::UpperHalf => Rect { height: pane.height.div_ceil(2), ..pane },
        Subject::Spot(at) => {
            let middle = Position::new(pane.x + pane.width / 2, pane.y + pane.height / 2);
            let Position { x, y } = map.cell_of(at).unwrap_or(middle);
            // The crosshair covers 5×3 cells, and the mark's name stands to the right of it.
            let name = if map.mark == Some(at) { map.mark_name.as_ref() } else { None };
            let name_width = name.map_or(0, |name| name.width().min(pane.width.into())) as u16;
            Rect::new(x.saturating_sub(2), y.saturating_sub(1), 5 + name_width, 3)
                .intersection(pane)
        }
    };
    let sides = [
        Rect { x: keep_clear.right(), width: pane.right() - keep_clear.right(), ..pane },
        Rect { width: keep_clear.x.saturating_sub(pane.x), ..pane },
        Rect { y: keep_clear.bottom(), height: pane.bottom() - keep_clear.bottom(), ..pane },
        Rect { height: keep_clear.y.saturating_sub(pane.y), ..pane },
    ];
    let usable =
        sides.into_iter().filter(|side| side.width >= MIN_WIDTH && side.height >= MIN_HEIGHT);
    // Each row that has to be broken or scrolled to makes it harder to read.
    let cost = |page: &Page| page.rows.len() + page.overflow();
    let best = usable.map(|side| page_in(title, found, side, pane)).min_by_key(cost);
    best.unwrap_or_else(|| page_in(title, found, pane, pane))
}

/// Lays the page out inside `room`, against the outer edge of the map pane.
fn page_in(title: &str, found: &[Description], room: Rect, pane: Rect) -> Page {
    let attributes = || found.iter().flat_map(|description| &description.attributes);
    let widest_name = attributes().map(|(name, _)| name.width()).max().unwrap_or(0);
    let name_width = widest_name.min(MAX_NAME_WIDTH);
    let attribute_widths = attributes().map(|(_, value)| name_width + value.width() + 2);
    let title_widths = found.iter().map(|title| title.name.width() + title.source.width() + 1);
    let widest_row = attribute_widths.chain(title_widths).max().unwrap_or(0);
    let widest_row = widest_row.max(title.width() + CLOSE_BUTTON_WIDTH);
    let wanted_width = widest_row.min(MAX_WIDTH.into()) as u16 + FRAME_WIDTH;
    let width = wanted_width.clamp(MIN_WIDTH, MAX_WIDTH).min(room.width);

    let text_width = usize::from(width.saturating_sub(FRAME_WIDTH));
    // The names get at most two fifths of a row, which leaves the rest for the values.
    let name_width = name_width.min(text_width * 2 / 5);
    let rows: Vec<_> =
        found.iter().flat_map(|description| rows(description, name_width, text_width)).collect();
    let height = (rows.len() + FRAME_HEIGHT).min(room.height.into()) as u16;
    let x = if room.x > pane.x { room.right() - width } else { room.x };
    let y = if room.y > pane.y { room.bottom() - height } else { room.y };
    Page { title: title.into(), area: Rect::new(x, y, width, height), rows, has_search_line: false }
}

/// A heading and the attributes of one description, wrapped to `width`.
fn rows(description: &Description, name_width: usize, width: usize) -> Vec<Row> {
    let Description { name, source, attributes } = description;
    let (title, aside) = if name.is_empty() { (source, "") } else { (name, source.as_str()) };
    let aside = if title.width() + aside.width() < width { aside } else { "" };
    let mut rows = Vec::new();
    for text in wrapped(title, width).into_iter().filter(|text| !text.is_empty()) {
        rows.push(Row::Heading { text, aside: aside.into(), copies: Some(title.clone()) });
    }
    for (name, whole) in attributes {
        let mut name = shortened(name, name_width);
        let value_width = width.saturating_sub(name_width + 2);
        for value in wrapped(&shortened(whole, MAX_VALUE_WIDTH), value_width) {
            let padding = " ".repeat(name_width - name.width());
            rows.push(Row::Attribute {
                name: format!(" {name}{padding} "),
                value,
                copies: whole.clone(),
            });
            // Only the first row of a wrapped value shows the name.
            name.clear();
        }
    }
    rows
}
