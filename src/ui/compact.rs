//! Draws the pointer's coordinates in a few status lines when there is no sidebar.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::bars::inset;
use super::readout::{self, Figure, Pair};
use super::style::{HEADING, PLAIN, QUIET, STRONG, draw_left_right};
use super::surface::{Surface, copy, panel_action};
use crate::app::{App, PanelAction};
use crate::text::number::trimmed;

const SCALE_BAR_WIDTH: usize = 16;

/// Words that stay together on one line, each with the text that a click on it copies.
type Phrase = Vec<(Span<'static>, Option<String>)>;

fn plain(text: impl Into<String>) -> (Span<'static>, Option<String>) {
    (Span::styled(text.into(), QUIET), None)
}

fn strong(text: String) -> (Span<'static>, Option<String>) {
    (Span::styled(text.clone(), STRONG), Some(text))
}

/// The position in one coordinate system, such as `view x 4 y 8 px`.
fn phrase(pair: Pair) -> Phrase {
    let mut words = Vec::new();
    if !pair.system.is_empty() {
        words.push(plain(pair.system));
    }
    let style = if pair.system.is_empty() { STRONG } else { PLAIN };
    for Figure { axis, number } in pair.figures {
        let degrees = if pair.unit == "°" { "°" } else { "" };
        words.extend([
            plain(axis),
            (Span::styled(format!("{number}{degrees}"), style), Some(number)),
        ]);
    }
    // A unit that is a word is written once, after both numbers.
    if pair.unit.starts_with(' ') {
        words.push(plain(pair.unit.trim()));
    }
    words
}

/// All phrases, the most important first. Those that do not fit are left out.
fn phrases(app: &App) -> Vec<Phrase> {
    let [geodetic, world, view, document] = readout::pairs(app).map(phrase);
    let mut phrases = vec![geodetic];
    phrases.extend(readout::chosen_notation(app).map(|(_, text)| vec![strong(text)]));
    let measures = app.ruler().measures(&app.aim()).unwrap_or_default();
    if let Some((name, value)) = measures.into_iter().next() {
        phrases.push(vec![plain(name), strong(value)]);
    }
    let camera = app.map().camera();
    let cell = app.map().cell_size();
    phrases.extend([world, view, document]);
    if let Some(in_layer) = readout::in_layer_crs(app) {
        let mark = if in_layer.is_approximate { " ≈" } else { "" };
        let name = plain(format!("{}{mark}", in_layer.crs_name));
        phrases.push([vec![name], phrase(in_layer.pair)].concat());
    }
    phrases.push(vec![
        plain(readout::tolerance(app)),
        plain(format!("z{}", trimmed(camera.zoom(), 1))),
    ]);
    phrases
        .push(vec![(Span::raw(readout::scale_bar(camera, cell.width(), SCALE_BAR_WIDTH)), None)]);
    phrases
}

/// Puts each phrase in the first row that still has room for it. The first phrase is always drawn.
pub(super) fn draw(app: &App, area: Rect, surface: &mut Surface) {
    let mut rows: Vec<Rect> = inset(area).rows().collect();
    if rows.is_empty() {
        return;
    }
    if inset(area) != area {
        surface.buffer.set_string(area.x, area.y, "»", HEADING);
        surface.targets.add(Rect { width: 1, ..area }, panel_action(PanelAction::ToggleSidebar));
    }
    for (index, phrase) in phrases(app).into_iter().enumerate() {
        // Each word is counted with a space after it, which the last word can do without.
        let width: usize = phrase.iter().map(|(word, _)| word.width() + 1).sum();
        let fits = |row: &&mut Rect| index == 0 || usize::from(row.width) + 1 >= width;
        let Some(row) = rows.iter_mut().find(fits) else { continue };
        // An empty last word adds a second space before the next phrase.
        for (word, copies) in phrase.into_iter().chain([plain("")]) {
            let [cells, _] = draw_left_right(Line::from(word), Span::raw(""), *row, surface.buffer);
            if let Some(text) = copies {
                surface.targets.add(cells, copy(&text));
            }
            let used = (cells.width + 1).min(row.width);
            row.x += used;
            row.width -= used;
        }
    }
}
