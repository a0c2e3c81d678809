//! Replaces characters by ASCII, for a terminal that can show nothing else.

use unicode_normalization::UnicodeNormalization;
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use super::fold::fold;

/// Each stand-in, with the symbols that it stands for.
const SYMBOLS: [(char, &str); 19] = [
    ('-', "─━═╌┄–—−‐‑·"),
    ('|', "│┃║╎┆"),
    ('<', "←‹«◀◂≤"),
    ('>', "→›»▶▸≥"),
    ('^', "↑▲▴"),
    ('v', "↓▼▾✓✔"),
    ('/', "↗↙÷"),
    ('\\', "↖↘"),
    ('~', "±≈░"),
    ('x', "×✕✗"),
    ('.', "…∙"),
    ('*', "•●★◆"),
    ('o', "○◦◯"),
    ('@', "◉"),
    ('#', "■"),
    ('+', "✚†"),
    ('c', "©"),
    ('\'', "‘’′ʻʼ"),
    ('"', "“”„″"),
];
/// The Cyrillic and Greek letters without accents, and the nearest Latin letter for each.
const ALPHABETS: [(&str, &str); 2] = [
    ("абвгдежзиклмнопрстуфхцчшщъыьэюяієґјљњћђџѕ", "abvgdezziklmnoprstufhccss'y'euaiegjlncddz"),
    ("αβγδεζηθικλμνξοπρστυφχψω", "avgdezitiklmnxoprstyfhpo"),
];

/// The text in ASCII. Every character keeps its width, so tables stay aligned.
pub(crate) fn to_ascii(text: &str) -> String {
    let mut ascii = String::with_capacity(text.len());
    for (start, grapheme) in text.grapheme_indices(true) {
        if grapheme.is_ascii() {
            ascii += grapheme;
        } else {
            let stand_in = stand_in_for(grapheme, &text[start + grapheme.len()..]);
            ascii.extend(std::iter::repeat_n(stand_in, grapheme.width()));
        }
    }
    ascii
}

/// The one ASCII character that best replaces a grapheme, given the text that follows it.
pub(crate) fn stand_in_for(grapheme: &str, following: &str) -> char {
    let symbol = grapheme.chars().next().unwrap_or(' ');
    if let Some(&(stand_in, _)) = SYMBOLS.iter().find(|(_, symbols)| symbols.contains(symbol)) {
        return stand_in;
    }
    match symbol {
        // PROJ writes 48d51'29" too. At the end of a number, a d would only confuse.
        '°' if following.starts_with(|c: char| c.is_ascii_digit()) => 'd',
        '°' => ' ',
        // The corners and junctions of frames, and then the block elements.
        '\u{2500}'..='\u{257f}' => '+',
        '\u{2580}'..='\u{259f}' => '#',
        _ if symbol.is_alphabetic() => latin_letter(symbol).unwrap_or('?'),
        _ => symbol.nfkd().next().filter(char::is_ascii).unwrap_or('?'),
    }
}

fn latin_letter(letter: char) -> Option<char> {
    let plain = fold(&letter.to_string()).chars().next()?;
    let transliterated = ALPHABETS.iter().find_map(|(alphabet, latin)| {
        alphabet.chars().zip(latin.chars()).find(|&(own, _)| own == plain)
    });
    let latin = transliterated.map_or(plain, |(_, latin)| latin);
    let cased = if letter.is_uppercase() { latin.to_ascii_uppercase() } else { latin };
    cased.is_ascii().then_some(cased)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_stays_readable_and_keeps_its_width() {
        for (text, ascii) in [
            ("48°51'N 2.34°E ±7 km²", "48d51'N 2.34 E ~7 km2"),
            ("São Paulo, Łódź, Århus, Đà Nẵng", "Sao Paulo, Lodz, Arhus, Da Nang"),
            ("Москва, Київ, Σπάρτη", "Moskva, Kiiv, Sparti"),
            ("╭─ 東京 ─╮\n│ a… │", "+- ???? -+\n| a. |"),
        ] {
            assert_eq!(to_ascii(text), ascii);
        }
        assert!(ALPHABETS.iter().all(|(own, latin)| own.chars().count() == latin.len()));
    }
}
