//! The four coordinate systems in a few lines, where there is no sidebar.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::bars::inset;
use super::readout::{self, Figure, Pair};
use super::style::{HEADING, PLAIN, QUIET, STRONG, spread};
use super::surface::{Surface, copy, panel_action};
use crate::app::{App, PanelAction};
use crate::text::number::trimmed;

/// Words that stay on one line, each with what a click on it copies.
type Phrase = Vec<(Span<'static>, Option<String>)>;

fn plain(text: impl Into<String>) -> (Span<'static>, Option<String>) {
    (Span::styled(text.into(), QUIET), None)
}

fn strong(text: String) -> (Span<'static>, Option<String>) {
    (Span::styled(text.clone(), STRONG), Some(text))
}

fn phrase(pair: Pair) -> Phrase {
    let mut words = Vec::from_iter((!pair.system.is_empty()).then(|| plain(pair.system)));
    let style = if pair.system.is_empty() { STRONG } else { PLAIN };
    for Figure { axis, number } in pair.figures {
        let degrees = if pair.unit == "°" { "°" } else { "" };
        words.extend([
            plain(axis),
            (Span::styled(format!("{number}{degrees}"), style), Some(number)),
        ]);
    }
    words.extend((pair.unit.starts_with(' ')).then(|| plain(pair.unit.trim())));
    words
}

/// In the order in which they get room.
fn phrases(app: &App) -> Vec<Phrase> {
    let [geodetic, world, view, document] = readout::pairs(app).map(phrase);
    let mut phrases = vec![geodetic];
    phrases.extend(readout::chosen_notation(app).map(|(_, text)| vec![strong(text)]));
    let measures = app.ruler().measures(app.pointed().place()).unwrap_or_default();
    phrases
        .extend(measures.into_iter().take(1).map(|(name, value)| vec![plain(name), strong(value)]));
    let camera = app.map().camera();
    let cell = app.map().cell_size();
    phrases.extend([world, view, document]);
    phrases.push(vec![
        plain(readout::tolerance(app)),
        plain(format!("z{}", trimmed(camera.zoom(), 1))),
    ]);
    phrases.push(vec![(Span::raw(readout::scale_bar(camera, cell.width(), 16)), None)]);
    phrases
}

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
        let width: usize = phrase.iter().map(|(word, _)| word.width() + 1).sum();
        let fits = |row: &&mut Rect| index == 0 || usize::from(row.width) + 1 >= width;
        let Some(row) = rows.iter_mut().find(fits) else { continue };
        for (word, copies) in phrase.into_iter().chain([plain("")]) {
            let [cells, _] = spread(Line::from(word), Span::raw(""), *row, surface.buffer);
            copies.iter().for_each(|text| surface.targets.add(cells, copy(text)));
            let used = (cells.width + 1).min(row.width);
            row.x += used;
            row.width -= used;
        }
    }
}
