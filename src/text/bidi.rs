//! Puts text that has right-to-left scripts, such as Hebrew and Arabic, into the order in which it
//! is seen. Text is stored in the order in which it is read, which is called logical order.

use std::ops::Range;
use std::sync::LazyLock;

use ar_reshaper::{ArabicReshaper, ReshaperConfig};
use unicode_bidi::ParagraphBidiInfo;
use unicode_bidi_mirroring::get_mirrored;

use super::is_right_to_left;

/// Joins Arabic letters one for one. A ligature would take fewer cells than its letters do.
static JOINER: LazyLock<ArabicReshaper> = LazyLock::new(|| {
    ArabicReshaper::new(ReshaperConfig {
        support_ligatures: false,
        use_unshaped_instead_of_isolated: true,
        ..ReshaperConfig::default()
    })
});

/// How much of the reordering a terminal leaves to mapglass.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Bidi {
    /// Whichever of the others suits the terminal.
    #[default]
    Auto,
    /// The terminal shows its cells from left to right, whatever they hold.
    Letters,
    /// The terminal turns each word round, but does not reorder the words.
    Words,
    /// The terminal does it all.
    Off,
}

impl Bidi {
    pub const ALL: [Self; 4] = [Self::Auto, Self::Letters, Self::Words, Self::Off];

    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Letters => "letters",
            Self::Words => "words",
            Self::Off => "off",
        }
    }
}

/// A stretch of a line that is written in one direction.
pub(crate) struct Run {
    pub bytes: Range<usize>,
    pub is_right_to_left: bool,
}

/// The runs of one line from left to right, by the Unicode Bidirectional Algorithm.
pub(crate) fn runs(line: &str) -> Vec<Run> {
    if line.is_empty() {
        return Vec::new();
    }
    let (levels, ranges) = ParagraphBidiInfo::new(line, None).visual_runs(0..line.len());
    let run = |bytes: Range<usize>| Run { is_right_to_left: levels[bytes.start].is_rtl(), bytes };
    ranges.into_iter().map(run).collect()
}

/// Takes the graphemes of a line in logical order, and returns what its cells must hold from left
/// to right. Each comes with the index of the grapheme that it stands for.
pub(crate) fn for_cells(graphemes: &[&str], bidi: Bidi) -> Vec<(usize, String)> {
    let shapes = if bidi == Bidi::Words {
        graphemes.iter().map(|&grapheme| grapheme.into()).collect()
    } else {
        joined(graphemes)
    };
    let mut starts = Vec::new();
    let mut line = String::new();
    for grapheme in graphemes {
        starts.push(line.len());
        line += grapheme;
    }
    let mut cells = Vec::new();
    for run in runs(&line) {
        let indices = (0..graphemes.len()).filter(|&index| run.bytes.contains(&starts[index]));
        if run.is_right_to_left {
            cells.extend(indices.rev().map(|index| (index, mirrored(&shapes[index]))));
        } else {
            cells.extend(indices.map(|index| (index, shapes[index].clone())));
        }
    }
    if bidi == Bidi::Words {
        let is_letter = |(_, shape): &(usize, String)| {
            is_right_to_left(shape) && !shape.starts_with(char::is_numeric)
        };
        for word in cells.chunk_by_mut(|left, right| is_letter(left) && is_letter(right)) {
            word.reverse();
        }
    }
    cells
}

/// Gives each Arabic letter the form in which it joins its neighbours, and keeps its accents.
fn joined(graphemes: &[&str]) -> Vec<String> {
    let base_of = |grapheme: &&str| grapheme.chars().next().filter(|base| base.is_alphabetic());
    let bases: String = graphemes.iter().map(|grapheme| base_of(grapheme).unwrap_or(' ')).collect();
    let forms: Vec<char> = JOINER.reshape(&bases).chars().collect();
    // The joiner drops an accent that has no letter, after which the forms cannot be matched up.
    let is_one_for_one = forms.len() == graphemes.len();
    let shape = |(index, grapheme): (usize, &&str)| match base_of(grapheme) {
        Some(base) if is_one_for_one => format!("{}{}", forms[index], &grapheme[base.len_utf8()..]),
        _ => grapheme.to_string(),
    };
    graphemes.iter().enumerate().map(shape).collect()
}

/// An opening bracket faces the other way in right-to-left text.
fn mirrored(grapheme: &str) -> String {
    grapheme.chars().map(|character| get_mirrored(character).unwrap_or(character)).collect()
}

#[cfg(test)]
mod tests {
    use unicode_segmentation::UnicodeSegmentation;

    use super::*;

    fn shown(text: &str, bidi: Bidi) -> String {
        let graphemes: Vec<_> = text.graphemes(true).collect();
        for_cells(&graphemes, bidi).into_iter().map(|(_, symbol)| symbol).collect()
    }

    /// The expected texts are those of GNU FriBidi 1.0.8. It writes a letter that joins no other in
    /// a form of its own, which looks the same as the plain letter that mapglass keeps.
    #[test]
    fn text_is_ordered_and_joined_as_by_fribidi() {
        for (text, expected) in [
            ("תל אביב", "\u{5d1}\u{5d9}\u{5d1}\u{5d0} \u{5dc}\u{5ea}"),
            ("רחוב הרצל 12", "12 \u{5dc}\u{5e6}\u{5e8}\u{5d4} \u{5d1}\u{5d5}\u{5d7}\u{5e8}"),
            ("חיפה (Haifa) 3", "3 (Haifa) \u{5d4}\u{5e4}\u{5d9}\u{5d7}"),
            (
                "Cafe שלום עולם 2",
                "Cafe 2 \u{5dd}\u{5dc}\u{5d5}\u{5e2} \u{5dd}\u{5d5}\u{5dc}\u{5e9}",
            ),
            ("القاهرة", "\u{629}\u{feae}\u{feeb}\u{fe8e}\u{fed8}\u{fedf}\u{627}"),
            (
                "شارع 26 يوليو",
                "\u{feee}\u{fef4}\u{fedf}\u{feee}\u{fef3} 26 \u{639}\u{631}\u{fe8e}\u{feb7}",
            ),
            ("بندر عباس…", "…\u{633}\u{fe8e}\u{fe92}\u{fecb} \u{631}\u{feaa}\u{fee8}\u{fe91}"),
        ] {
            assert_eq!(shown(text, Bidi::Letters), expected, "{text}");
        }
    }

    #[test]
    fn an_accent_stays_on_its_letter_and_does_not_break_the_joining() {
        assert_eq!(shown("\u{628}\u{64e}\u{628}", Bidi::Letters), "\u{fe90}\u{fe91}\u{64e}");
        assert_eq!(shown("\u{6e5}\u{5d0}", Bidi::Letters).chars().count(), 2);
    }

    #[test]
    fn a_terminal_that_turns_words_gets_their_letters_in_logical_order() {
        let words: Vec<_> =
            shown("شارع 26 يوليو", Bidi::Words).split(' ').map(String::from).collect();
        assert_eq!(words, ["يوليو", "26", "شارع"]);
    }
}
