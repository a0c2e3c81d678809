//! Writes the map's cells as a self-contained web page.
//!
//! Each row is a `<div>`, and each cell is an `<i>` box of a fixed size. Neighbouring cells of text
//! share one box, so that a label can be selected and searched for.

use std::fmt::Write;

use html_escape::encode_safe;
use ratatui::buffer::{Buffer, Cell};
use ratatui::style::{Color, Modifier};
use unicode_width::UnicodeWidthStr;

/// The boxes have a fixed size, so the rows line up even if a glyph comes from a fallback font.
const STYLE: &str = "body{background:#111;color:#ccc;font:14px/17px 'DejaVu Sans Mono',Menlo,Consolas,monospace}\
    h1{font:bold 20px sans-serif;color:#eee}div{height:17px;white-space:pre}i{display:inline-block;width:8px;height:17px;overflow:hidden;\
    vertical-align:top;font-style:normal}";
/// The width of a cell in CSS pixels. It must match the width of `i` in `STYLE`.
const CELL_WIDTH: usize = 8;
/// The font size in CSS pixels at which a character of the monospace font is one cell wide.
const TEXT_FONT_SIZE: f64 = 13.28;

pub(super) fn page(cells: &Buffer, title: Option<&str>, credit: Option<&str>) -> String {
    let name = encode_safe(title.unwrap_or("mapglass"));
    let mut page = format!(
        "<!doctype html>\n<meta charset=\"utf-8\">\n<title>{name}</title>\n<style>{STYLE}</style>\n"
    );
    if title.is_some() {
        let _ = writeln!(page, "<h1><bdi>{name}</bdi></h1>");
    }
    for row in cells.content.chunks(cells.area.width.into()) {
        page.push_str("<div>");
        let mut column = 0;
        while column < row.len() {
            let (text, width) = first_run(&row[column..]);
            write_box(&mut page, &row[column], &text, width);
            column += width;
        }
        page.push_str("</div>\n");
    }
    if let Some(credit) = credit {
        let _ = writeln!(page, "<p>{}</p>", encode_safe(credit));
    }
    page
}

/// Returns the content of the box that starts at the first cell, and its width in cells. The box
/// holds either one drawing glyph or a run of text in one style.
fn first_run(cells: &[Cell]) -> (String, usize) {
    let first = &cells[0];
    let mut text = first.symbol().to_owned();
    let mut width = first.symbol().width().max(1);
    if is_text(&text) {
        while let Some(cell) = cells.get(width)
            && cell.style() == first.style()
            && is_text(cell.symbol())
        {
            text.push_str(cell.symbol());
            width += cell.symbol().width().max(1);
        }
    }
    (text, width)
}

/// Whether a symbol is ordinary text, and not one of the line, block, braille, sextant or octant glyphs
/// that the map is drawn with.
fn is_text(symbol: &str) -> bool {
    !symbol.starts_with(|c| matches!(c, '─'..='▟' | '⠀'..='⣿' | '\u{1cd00}'..='\u{1fbff}'))
}

/// Writes a box that is `width` cells wide, in the colours and the weight of the cell `first`.
fn write_box(page: &mut String, first: &Cell, text: &str, width: usize) {
    let foreground = css_color(first.fg);
    let background = css_color(first.bg);
    let _ = write!(page, "<i style=\"color:{foreground};background:{background}");
    if first.modifier.contains(Modifier::BOLD) {
        page.push_str(";font-weight:bold");
    }
    if is_text(text) {
        let _ = write!(page, ";width:{}px;font-size:{TEXT_FONT_SIZE}px", width * CELL_WIDTH);
    }
    let _ = write!(page, "\">{}</i>", encode_safe(text));
}

fn css_color(color: Color) -> String {
    match color {
        Color::Rgb(red, green, blue) => format!("#{red:02x}{green:02x}{blue:02x}"),
        _ => "transparent".into(),
    }
}
