//! Descriptions as a page, beside what they describe.

use ratatui::layout::{Position, Rect};
use unicode_width::UnicodeWidthStr;

use crate::app::page::{FRAME_HEIGHT, FRAME_WIDTH, Page, Row};
use crate::app::request::Subject;
use crate::text::{Description, shortened, wrapped};
use crate::widget::MapState;

/// With the frame. The narrowest still has room for the keys on its edge.
const WIDTHS: [u16; 2] = [24, 100];
const LEAST_HEIGHT: u16 = 4;
const LONGEST_NAME: usize = 24;
const LONGEST_VALUE: usize = 400;

/// On whichever side of the subject shows most of it.
pub(in crate::app) fn page(found: &[Description], subject: Subject, map: &MapState) -> Page {
    let pane = map.area();
    let clear = match subject {
        Subject::UpperHalf => Rect { height: pane.height.div_ceil(2), ..pane },
        Subject::Spot(at) => {
            let middle = Position::new(pane.x + pane.width / 2, pane.y + pane.height / 2);
            let Position { x, y } = map.cell_of(at).unwrap_or(middle);
            Rect::new(x.saturating_sub(2), y.saturating_sub(1), 5, 3).intersection(pane)
        }
    };
    let sides = [
        Rect { x: clear.right(), width: pane.right() - clear.right(), ..pane },
        Rect { width: clear.x.saturating_sub(pane.x), ..pane },
        Rect { y: clear.bottom(), height: pane.bottom() - clear.bottom(), ..pane },
        Rect { height: clear.y.saturating_sub(pane.y), ..pane },
    ];
    let usable =
        sides.into_iter().filter(|side| side.width >= WIDTHS[0] && side.height >= LEAST_HEIGHT);
    // Each row that has to be broken or scrolled to makes it harder to read.
    let cost = |page: &Page| page.rows.len() + page.overflow();
    let best = usable.map(|side| page_in(found, side, pane)).min_by_key(cost);
    best.unwrap_or_else(|| page_in(found, pane, pane))
}

/// At the edges of `room` that are those of the pane.
fn page_in(found: &[Description], room: Rect, pane: Rect) -> Page {
    let attributes = || found.iter().flat_map(|each| &each.attributes);
    let names = attributes().map(|(name, _)| name.width()).max().unwrap_or(0).min(LONGEST_NAME);
    let values = attributes().map(|(_, value)| names + value.width() + 2);
    let titles = found.iter().map(|each| each.name.width() + each.source.width() + 1);
    let wanted = values.chain(titles).max().unwrap_or(0).min(WIDTHS[1].into()) as u16 + FRAME_WIDTH;
    let width = wanted.clamp(WIDTHS[0], WIDTHS[1]).min(room.width);
    let text_width = usize::from(width.saturating_sub(FRAME_WIDTH));
    let names = names.min(text_width * 2 / 5);
    let rows: Vec<_> = found.iter().flat_map(|each| rows(each, names, text_width)).collect();
    let height = (rows.len() + FRAME_HEIGHT).min(room.height.into()) as u16;
    let x = if room.x > pane.x { room.right() - width } else { room.x };
    let y = if room.y > pane.y { room.bottom() - height } else { room.y };
    Page { title: "Here", area: Rect::new(x, y, width, height), rows, has_search_line: false }
}

fn rows(description: &Description, name_width: usize, width: usize) -> Vec<Row> {
    let Description { name, source, attributes } = description;
    let (title, aside) = if name.is_empty() { (source, "") } else { (name, source.as_str()) };
    let aside = if title.width() + aside.width() < width { aside } else { "" };
    let mut rows = Vec::new();
    for text in wrapped(title, width) {
        rows.push(Row::Heading { text, aside: aside.into(), copies: Some(title.clone()) });
    }
    for (name, whole) in attributes {
        let mut name = shortened(name, name_width);
        for value in wrapped(&shortened(whole, LONGEST_VALUE), width.saturating_sub(name_width + 2))
        {
            let padding = " ".repeat(name_width - name.width());
            rows.push(Row::Attribute {
                name: format!(" {name}{padding} "),
                value,
                copies: whole.clone(),
            });
            name.clear();
        }
    }
    rows
}
