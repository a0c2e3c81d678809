//! Reorders the right-to-left text in a finished frame, so that it reads the right way.
//!
//! A row of cells holds many separate texts, such as a field of the sidebar and two labels of the
//! map. Each is reordered within its own cells, so that no name moves to another place.

use std::ops::Range;

use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::Position;
use unicode_width::UnicodeWidthStr;

use crate::graphics::SEE_THROUGH_TEXT;
use crate::text::bidi::{Bidi, for_cells};
use crate::text::is_right_to_left;

/// The signs that can stand by themselves between the words of one text.
const CONNECTIVES: [&str; 5] = ["-", "–", "—", "/", "&"];

/// Reorders the frame's text, and moves the text cursor with the letter that it is on.
pub(crate) fn reorder(frame: &mut Buffer, cursor: &mut Option<Position>, bidi: Bidi) {
    let area = frame.area;
    let is_affected = |cells: &[Cell]| {
        let mut symbols = cells.iter().map(Cell::symbol);
        symbols.any(|symbol| symbol != SEE_THROUGH_TEXT && is_right_to_left(symbol))
    };
    if bidi == Bidi::Off || !is_affected(&frame.content) {
        return;
    }
    let logical_cursor = *cursor;
    for (y, row) in (area.y..).zip(frame.content.chunks_mut(area.width.into())) {
        if !is_affected(row) {
            continue;
        }
        for text in texts_in(row) {
            let left = area.x + text.start as u16;
            let cells = &mut row[text];
            if !is_affected(cells) {
                continue;
            }
            for [from, to] in reorder_text(cells, bidi) {
                if logical_cursor == Some(Position::new(left + from as u16, y)) {
                    *cursor = Some(Position::new(left + to as u16, y));
                }
            }
        }
    }
}

/// The column of each grapheme, which leaves out the second cell of a wide one.
fn grapheme_columns(cells: &[Cell]) -> Vec<usize> {
    let next = |&column: &usize| Some(column + cells.get(column)?.symbol().width().max(1));
    std::iter::successors(Some(0), next).take_while(|&column| column < cells.len()).collect()
}

/// Whether a symbol is one that maps, frames and markers are drawn with.
fn is_drawing(symbol: &str) -> bool {
    symbol.starts_with(|first| {
        matches!(first, '•' | '›' | '·' | '\u{2190}'..='\u{2bff}' | '\u{1cd00}'..='\u{1fbff}' | '\u{10eeee}')
    })
}

/// The columns of each word in a row.
fn words_in(row: &[Cell]) -> Vec<Range<usize>> {
    let mut words: Vec<Range<usize>> = Vec::new();
    for column in grapheme_columns(row) {
        let symbol = row[column].symbol();
        if symbol == " " || is_drawing(symbol) {
            continue;
        }
        let end = (column + symbol.width().max(1)).min(row.len());
        match words.last_mut() {
            Some(word) if word.end == column => word.end = end,
            _ => words.push(column..end),
        }
    }
    words.retain(|word| {
        let cells = &row[word.clone()];
        let is_connective = cells.len() == 1 && CONNECTIVES.contains(&cells[0].symbol());
        is_connective || cells.iter().any(|cell| cell.symbol().starts_with(char::is_alphanumeric))
    });
    words
}

/// The columns of each text in a row. Words belong together if they have one style, and a single
/// space between them.
fn texts_in(row: &[Cell]) -> Vec<Range<usize>> {
    let mut texts: Vec<Range<usize>> = Vec::new();
    for word in words_in(row) {
        // The crosshair reverses one cell of a label, so the modifiers are not compared.
        let looks_alike =
            |cell: &Cell| cell.fg == row[word.start].fg && cell.bg == row[word.start].bg;
        match texts.last_mut() {
            Some(text)
                if text.end + 1 == word.start
                    && row[text.end].symbol() == " "
                    && looks_alike(&row[text.end])
                    && looks_alike(&row[text.start]) =>
            {
                text.end = word.end;
            }
            _ => texts.push(word),
        }
    }
    texts
}

/// Reorders the symbols of one text, and leaves the styles in their cells. Returns the column that
/// each symbol has moved from and to.
fn reorder_text(cells: &mut [Cell], bidi: Bidi) -> Vec<[usize; 2]> {
    let columns = grapheme_columns(cells);
    let graphemes: Vec<&str> = columns.iter().map(|&column| cells[column].symbol()).collect();
    let reordered = for_cells(&graphemes, bidi);
    let mut moves = Vec::new();
    let mut column = 0;
    for (index, symbol) in reordered {
        let width = columns.get(index + 1).unwrap_or(&cells.len()) - columns[index];
        for cell in &mut cells[column..column + width] {
            cell.set_char(' ');
        }
        cells[column].set_symbol(&symbol);
        moves.push([columns[index], column]);
        column += width;
    }
    moves
}
