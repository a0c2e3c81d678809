//! Decides in which encoding the text of a `.dbf` file is read, and words the note if that is a guess.

use std::borrow::Cow;
use std::sync::OnceLock;

use encoding_rs::{
    Encoding, ISO_8859_2, ISO_8859_4, ISO_8859_13, UTF_8, WINDOWS_1250, WINDOWS_1252, WINDOWS_1254,
    WINDOWS_1257, WINDOWS_1258,
};

use super::code_page::CodePage;
use crate::formats::encoding;

const ADVICE: &str = "if that is wrong, name the right encoding in a .cpg file beside it";

pub(super) struct Charset {
    /// The encoding that the file states, if that can be trusted.
    stated: Option<CodePage>,
    /// Whether the header states Windows-1252, which many programs write whatever the text is in.
    claims_western: bool,
    /// It is made from the first text that is not UTF-8.
    guess: OnceLock<&'static Encoding>,
}

impl Charset {
    /// `named` is the encoding that a `.cpg` file names, and `driver` the id in the header. `sample`
    /// is text from the start of the table.
    pub fn new(named: Option<CodePage>, driver: u8, sample: &[u8]) -> Self {
        let is_utf8 = str::from_utf8(sample).is_ok();
        let by_driver = CodePage::from_driver(driver);
        let claims_western = matches!(by_driver, Some(CodePage::Web(web)) if web == WINDOWS_1252);
        // Text in a DOS code page is hardly ever valid UTF-8, so such an id has been left over.
        let is_left_over =
            matches!(by_driver, Some(CodePage::Table(_))) && is_utf8 && !sample.is_ascii();
        let stated = if claims_western || is_left_over { named } else { named.or(by_driver) };
        let charset = Self { stated, claims_western, guess: OnceLock::new() };
        if charset.is_undecided() && (is_left_over || !is_utf8) {
            charset.decide(sample);
        }
        charset
    }

    /// Whether all text so far has been UTF-8, and no encoding is stated.
    pub fn is_undecided(&self) -> bool {
        self.stated.is_none() && self.guess.get().is_none()
    }

    /// Guesses the encoding from some text, unless that has been done.
    pub fn decide(&self, sample: &[u8]) {
        self.guess.get_or_init(|| {
            let guess = encoding::guess(sample, None);
            let latin = [
                WINDOWS_1250,
                WINDOWS_1254,
                WINDOWS_1257,
                WINDOWS_1258,
                ISO_8859_2,
                ISO_8859_4,
                ISO_8859_13,
            ];
            // Only another script is clear enough to overrule the header.
            if self.claims_western && latin.contains(&guess) { WINDOWS_1252 } else { guess }
        });
    }

    /// The note for the user, if the encoding is a guess.
    pub fn note(&self) -> Option<String> {
        let guess = *self.guess.get()?;
        if guess == WINDOWS_1252 && self.claims_western {
            return None;
        }
        Some(format!("the text in its .dbf file was taken to be {}; {ADVICE}", guess.name()))
    }

    pub fn decode<'a>(&self, bytes: &'a [u8]) -> Cow<'a, str> {
        if let Some(stated) = &self.stated {
            return stated.decode(bytes);
        }
        let guess = self.guess.get().copied().unwrap_or(UTF_8);
        // Some files mix UTF-8 with another encoding. A short word in Chinese may only look like it.
        match str::from_utf8(bytes) {
            Ok(text) if guess == UTF_8 || guess.is_single_byte() => text.into(),
            _ => guess.decode_without_bom_handling(bytes).0,
        }
    }
}
