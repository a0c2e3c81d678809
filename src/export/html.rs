//! Cells as a web page that needs nothing else.

use std::fmt::Write;

use html_escape::encode_safe;
use ratatui::buffer::Buffer;
use ratatui::style::{Color, Modifier};
use unicode_width::UnicodeWidthStr;

/// Every cell is a box of its own, so rows line up whichever font has a glyph.
const STYLE: &str = "body{background:#111;color:#ccc;font:14px/17px 'DejaVu Sans Mono',Menlo,Consolas,monospace}\
    div{height:17px;white-space:pre}i{display:inline-block;width:8px;height:17px;overflow:hidden;\
    vertical-align:top;font-style:normal}";

pub(super) fn page(cells: &Buffer, credit: &str) -> String {
    let css = |color| match color {
        Color::Rgb(red, green, blue) => format!("#{red:02x}{green:02x}{blue:02x}"),
        _ => "transparent".into(),
    };
    let mut page = format!(
        "<!doctype html>\n<meta charset=\"utf-8\">\n<title>mapglass</title>\n<style>{STYLE}</style>\n"
    );
    for row in cells.content.chunks(cells.area.width.into()) {
        page.push_str("<div>");
        let mut rest = row;
        while let Some(first) = rest.first() {
            // A label is one run, so that it can be selected and searched for.
            let is_text = |symbol: &str| {
                !symbol
                    .starts_with(|c| matches!(c, '▀'..='▟' | '⠀'..='⣿' | '\u{1cd00}'..='\u{1fbff}'))
            };
            let mut text = String::new();
            let mut width = 0;
            while let Some(cell) = rest.get(width).filter(|cell| {
                width == 0
                    || cell.style() == first.style() && is_text(cell.symbol()) && is_text(&text)
            }) {
                text.push_str(cell.symbol());
                width += cell.symbol().width().max(1);
            }
            let weight =
                if first.modifier.contains(Modifier::BOLD) { ";font-weight:bold" } else { "" };
            let sizing = if is_text(&text) {
                format!(";width:{}px;font-size:13.28px", width * 8)
            } else {
                String::new()
            };
            let ink = css(first.fg);
            let paper = css(first.bg);
            let _ = write!(
                page,
                "<i style=\"color:{ink};background:{paper}{weight}{sizing}\">{}</i>",
                encode_safe(&text)
            );
            rest = &rest[width.min(rest.len())..];
        }
        page.push_str("</div>\n");
    }
    page + &format!("<p>{}</p>\n", encode_safe(credit))
}
