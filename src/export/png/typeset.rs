//! Turns text into outlines. A line is split by direction, script and font, and each piece is then
//! shaped, which joins Arabic letters and builds Indic syllables.

use std::ops::Range;

use rustybuzz::ttf_parser::{GlyphId, OutlineBuilder};
use rustybuzz::{Direction, UnicodeBuffer};
use tiny_skia::{Path, PathBuilder};
use unicode_script::{Script, UnicodeScript};
use unicode_segmentation::UnicodeSegmentation;

use super::fonts::{FontId, Fonts, Weight};
use crate::text::bidi;

/// The distance between the lines of a paragraph, as a multiple of the font size.
const LINE_SPACING: f32 = 1.3;
/// How far the baseline lies below the middle of a capital letter, as a share of the font size.
const BASELINE: f32 = 0.36;
/// The lines of a paragraph beyond this number are left out.
const MAX_LINES: usize = 40;

/// One line of text. Its origin is at its left end, halfway up a capital letter.
pub(super) struct Line {
    pub outlines: Option<Path>,
    /// Those of the outlines that should be bold, but come from a font that is not.
    pub to_thicken: Option<Path>,
    pub width: f32,
    pub size: f32,
    /// Whether the end of the text was left out.
    pub is_cut: bool,
}

impl Line {
    pub fn new(fonts: &mut Fonts, text: &str, weight: Weight, size: f32) -> Self {
        let mut outlines = PathBuilder::new();
        let mut to_thicken = PathBuilder::new();
        let mut width = 0.0;
        for run in bidi::runs(text) {
            let run_text = &text[run.bytes];
            let mut pieces = split_by_font(fonts, run_text, weight);
            let mut direction = Direction::LeftToRight;
            if run.is_right_to_left {
                pieces.reverse();
                direction = Direction::RightToLeft;
            }
            for (bytes, font) in pieces {
                let Some(face) = fonts.face(font) else { continue };
                let Some(path) = shape(&face, &run_text[bytes], direction, size, &mut width) else {
                    continue;
                };
                outlines.push_path(&path);
                if weight == Weight::Bold && font.is_fallback() {
                    to_thicken.push_path(&path);
                }
            }
        }
        Self {
            outlines: outlines.finish(),
            to_thicken: to_thicken.finish(),
            width,
            size,
            is_cut: false,
        }
    }

    /// Like `new`, but text that is wider than `max_width` is cut short and ends in "…".
    pub fn within(
        fonts: &mut Fonts,
        text: &str,
        weight: Weight,
        size: f32,
        max_width: f32,
    ) -> Self {
        let whole = Self::new(fonts, text, weight, size);
        if whole.width <= max_width {
            return whole;
        }
        let mut cut_at = |end: usize| Self::new(fonts, &format!("{}…", &text[..end]), weight, size);
        let ends: Vec<_> = text.grapheme_indices(true).map(|(start, _)| start).collect();
        let fitting = ends.partition_point(|&end| cut_at(end).width <= max_width);
        Self { is_cut: true, ..cut_at(ends[..fitting].last().copied().unwrap_or(0)) }
    }

    pub fn height(&self) -> f32 {
        self.size * LINE_SPACING
    }
}

/// Text that is broken into lines.
pub(super) struct Paragraph {
    pub lines: Vec<Line>,
}

impl Paragraph {
    /// Breaks the text at spaces, or within a word that is wider than `max_width` by itself.
    pub fn new(fonts: &mut Fonts, text: &str, weight: Weight, size: f32, max_width: f32) -> Self {
        /// No line has more graphemes than this, which bounds the work for a huge text.
        const MAX_GRAPHEMES: usize = 2000;
        let mut lines = Vec::new();
        let mut rest = text.trim();
        while !rest.is_empty() && lines.len() < MAX_LINES {
            let graphemes = rest.grapheme_indices(true).take(MAX_GRAPHEMES);
            let ends: Vec<_> = graphemes.map(|(start, grapheme)| start + grapheme.len()).collect();
            let fits =
                |&end: &usize| Line::new(fonts, &rest[..end], weight, size).width <= max_width;
            let mut end = ends[ends.partition_point(fits).saturating_sub(1)];
            if end < rest.len() && !rest[end..].starts_with(' ') {
                end = rest[..end].rfind(' ').unwrap_or(end);
            }
            lines.push(Line::new(fonts, &rest[..end], weight, size));
            rest = rest[end..].trim_start();
        }
        Self { lines }
    }

    pub fn width(&self) -> f32 {
        self.lines.iter().map(|line| line.width).fold(0.0, f32::max)
    }

    pub fn height(&self) -> f32 {
        self.lines.iter().map(Line::height).sum()
    }
}

/// Splits text where its script changes. Spaces, digits and signs stay with the letters before them.
fn split_by_script(text: &str) -> Vec<(Range<usize>, Script)> {
    let mut pieces: Vec<(Range<usize>, Script)> = Vec::new();
    for (start, grapheme) in text.grapheme_indices(true) {
        let end = start + grapheme.len();
        let script = grapheme.chars().next().map_or(Script::Common, |base| base.script());
        match pieces.last_mut() {
            Some((bytes, own)) if script == *own || script == Script::Common => bytes.end = end,
            _ => pieces.push((start..end, script)),
        }
    }
    pieces
}

/// Splits text into pieces of one script and one font.
fn split_by_font(fonts: &mut Fonts, text: &str, weight: Weight) -> Vec<(Range<usize>, FontId)> {
    let mut pieces: Vec<(Range<usize>, FontId)> = Vec::new();
    for (bytes, script) in split_by_script(text) {
        // Letters can join only within one font. In these scripts none join, and a rare sign should
        // not change the font of the letters around it.
        let may_mix_fonts =
            matches!(script, Script::Common | Script::Latin | Script::Greek | Script::Cyrillic);
        if !may_mix_fonts && let Some(font) = fonts.covering(&text[bytes.clone()], weight) {
            pieces.push((bytes, font));
            continue;
        }
        for (offset, grapheme) in text[bytes.clone()].grapheme_indices(true) {
            let start = bytes.start + offset;
            let end = start + grapheme.len();
            let font = fonts.for_grapheme(grapheme, weight);
            match pieces.last_mut() {
                Some((piece, own)) if offset > 0 && *own == font => piece.end = end,
                _ => pieces.push((start..end, font)),
            }
        }
    }
    pieces
}

/// The outlines of one piece, which starts at `pen_x`. The pen is moved to the piece's end.
fn shape(
    face: &rustybuzz::Face,
    text: &str,
    direction: Direction,
    size: f32,
    pen_x: &mut f32,
) -> Option<Path> {
    let mut buffer = UnicodeBuffer::new();
    buffer.push_str(text);
    buffer.set_direction(direction);
    let shaped = rustybuzz::shape(face, &[], buffer);
    let scale = size / face.units_per_em() as f32;
    let mut tracer = GlyphTracer { path: PathBuilder::new(), left: 0.0, baseline: 0.0, scale };
    for (glyph, position) in shaped.glyph_infos().iter().zip(shaped.glyph_positions()) {
        tracer.left = *pen_x + position.x_offset as f32 * scale;
        tracer.baseline = size * BASELINE - position.y_offset as f32 * scale;
        face.outline_glyph(GlyphId(glyph.glyph_id as u16), &mut tracer);
        *pen_x += position.x_advance as f32 * scale;
    }
    tracer.path.finish()
}

/// Copies a glyph's outline from the font, where y grows upward, into a path.
struct GlyphTracer {
    path: PathBuilder,
    left: f32,
    baseline: f32,
    scale: f32,
}

impl GlyphTracer {
    fn place(&self, x: f32, y: f32) -> (f32, f32) {
        (self.left + x * self.scale, self.baseline - y * self.scale)
    }
}

impl OutlineBuilder for GlyphTracer {
    fn move_to(&mut self, x: f32, y: f32) {
        let (x, y) = self.place(x, y);
        self.path.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        let (x, y) = self.place(x, y);
        self.path.line_to(x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        let (x1, y1) = self.place(x1, y1);
        let (x, y) = self.place(x, y);
        self.path.quad_to(x1, y1, x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        let (x1, y1) = self.place(x1, y1);
        let (x2, y2) = self.place(x2, y2);
        let (x, y) = self.place(x, y);
        self.path.cubic_to(x1, y1, x2, y2, x, y);
    }

    fn close(&mut self) {
        self.path.close();
    }
}

#[cfg(test)]
mod tests {
    use tiny_skia::Point;

    use super::*;

    fn points(text: &str) -> Vec<Point> {
        let line = Line::new(&mut Fonts::default(), text, Weight::Regular, 10.0);
        line.outlines.unwrap().points().into()
    }

    #[test]
    fn a_right_to_left_text_ends_at_its_left() {
        for (text, leftmost) in [("אב", "ב"), ("אב 12", "1"), ("אב x", "x"), ("x אב", "x")]
        {
            assert!(points(text).starts_with(&points(leftmost)), "{text}");
        }
    }

    /// Unicode has characters for the initial, medial and final forms, and for the lam-alef ligature.
    #[test]
    fn arabic_letters_join() {
        assert_eq!(points("ببب"), points("\u{fe91}\u{fe92}\u{fe90}"));
        assert_eq!(points("لا"), points("\u{fefb}"));
        assert_ne!(points("بب"), points("\u{fe8f}\u{fe8f}"));
    }

    #[test]
    fn symbols_greek_and_cyrillic_are_built_in() {
        let mut fonts = Fonts::default();
        let symbols = "≤≥±×−–…°²³µ‰©€→▲■▶★";
        let letters = ('Α'..='Ρ').chain('α'..='ω').chain('Ѐ'..='џ').chain("ŁőșệЇґ".chars());
        for character in symbols.chars().chain(letters) {
            for weight in [Weight::Regular, Weight::Bold, Weight::Italic] {
                let font = fonts.covering(&character.to_string(), weight);
                assert!(font.is_some() && !fonts.has_searched_system(), "{character}");
            }
        }
    }

    #[test]
    fn no_line_of_a_paragraph_is_wider_than_its_room() {
        for text in ["A title of quite a few short words", "Donaudampfschifffahrtsgesellschaft"] {
            let paragraph = Paragraph::new(&mut Fonts::default(), text, Weight::Bold, 10.0, 80.0);
            assert!(paragraph.lines.len() >= 3 && paragraph.width() <= 80.0, "{text}");
        }
    }
}
