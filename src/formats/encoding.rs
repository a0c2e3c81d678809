//! Detects the character encoding of a text stream and converts the stream to UTF-8.
//!
//! A byte-order mark or the zero bytes of UTF-16 decide at once. Otherwise the decision waits for
//! the first non-ASCII byte, which may come late in the file.

use std::io::{self, Cursor, Read};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Decoder, EUC_KR, Encoding, GBK, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::hangul;

/// The most that one call of `read_more` reads.
const CHUNK_BYTES: usize = 128 << 10;

/// Wraps `input` in a reader that yields UTF-8 without a byte-order mark. Text is passed on as soon
/// as it arrives, so a slow pipe is not delayed.
pub(crate) fn to_utf8<'a>(input: impl Read + 'a) -> io::Result<impl Read + 'a> {
    let raw = Vec::new();
    let decoded_bytes = Cursor::default();
    let mut text =
        Utf8Reader { input, raw, decoded_bytes, decoder: None, declared: None, ended: false };
    while text.raw.len() < 4 && !text.ended {
        text.fetch()?;
    }
    let from_bom = Encoding::for_bom(&text.raw).map(|(encoding, _)| encoding);
    text.decoder = from_bom.or_else(|| utf16_without_bom(&text.raw)).map(Encoding::new_decoder);
    text.declared = declared(&text.raw);
    text.decode();
    Ok(text)
}

struct Utf8Reader<R> {
    input: R,
    /// Bytes that have been read from `input` but not yet decoded.
    raw: Vec<u8>,
    /// UTF-8 that is waiting for the caller to read it.
    decoded_bytes: Cursor<Vec<u8>>,
    /// `None` while the input has been pure ASCII, which is the same in every candidate encoding.
    decoder: Option<Decoder>,
    /// The encoding named in an XML declaration at the start of the input.
    declared: Option<&'static Encoding>,
    ended: bool,
}

impl<R: Read> Utf8Reader<R> {
    fn fetch(&mut self) -> io::Result<()> {
        self.ended = read_more(&mut self.input, &mut self.raw)? == 0;
        Ok(())
    }

    /// Decodes `raw` into `decoded_bytes`, first choosing an encoding if that has become necessary.
    fn decode(&mut self) {
        if self.decoder.is_none() && !self.raw.is_ascii() {
            // If the only non-ASCII bytes are the last three, they may be the start of a UTF-8
            // character. Wait for the rest before guessing.
            if !self.ended && self.raw.iter().rev().skip(3).all(u8::is_ascii) {
                let ends_mid_character =
                    str::from_utf8(&self.raw).is_err_and(|e| e.error_len().is_none());
                if ends_mid_character {
                    return;
                }
            }
            self.decoder = Some(guess(&self.raw, self.declared).new_decoder_without_bom_handling());
        }
        let mut raw = std::mem::take(&mut self.raw);
        if let Some(decoder) = &mut self.decoder {
            // One input byte decodes to at most three, so this capacity fits all of the input.
            let mut text = String::with_capacity(raw.len() * 3 + 32);
            let _ = decoder.decode_to_string(&raw, &mut text, self.ended);
            raw = text.into_bytes();
        }
        self.decoded_bytes = Cursor::new(raw);
    }
}

impl<R: Read> Read for Utf8Reader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.decoded_bytes.read(buffer)?;
            if count > 0 || self.ended || buffer.is_empty() {
                return Ok(count);
            }
            self.fetch()?;
            self.decode();
        }
    }
}

/// Reads all of the input. Bytes that are not UTF-8 become replacement characters.
pub(super) fn read_lossy(mut input: impl Read) -> io::Result<String> {
    let mut bytes = Vec::new();
    input.read_to_end(&mut bytes)?;
    let text = String::from_utf8(bytes);
    Ok(text.unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned()))
}

/// Reads once from `input` and appends to `bytes`. Returns the number of bytes read, which is 0 at
/// the end of the input.
pub(super) fn read_more(input: &mut impl Read, bytes: &mut Vec<u8>) -> io::Result<usize> {
    let start = bytes.len();
    bytes.resize(start + CHUNK_BYTES, 0);
    let result = loop {
        match input.read(&mut bytes[start..]) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => break result,
        }
    };
    bytes.truncate(start + result.as_ref().map_or(0, |&count| count));
    result
}

/// Recognises UTF-16 by its zero bytes. Digits and punctuation have a zero high byte, which comes
/// second in little-endian text and first in big-endian text.
fn utf16_without_bom(start: &[u8]) -> Option<&'static Encoding> {
    let pairs = start.chunks_exact(2).take(512);
    let count_zeros = |side: usize| pairs.clone().filter(|pair| pair[side] == 0).count();
    let is_high_byte = |side: usize| {
        let zeros = count_zeros(side);
        zeros * 4 > pairs.len() && zeros > count_zeros(1 - side) * 4
    };
    if is_high_byte(1) {
        Some(UTF_16LE)
    } else if is_high_byte(0) {
        Some(UTF_16BE)
    } else {
        None
    }
}

/// The legacy encoding named in an XML declaration, as in `<?xml encoding="ISO-8859-2"?>`.
fn declared(start: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&start[..start.len().min(256)]);
    let declaration = head.trim_start().strip_prefix("<?xml")?.split('>').next()?;
    let label = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes())
        .filter(|encoding| encoding.is_ascii_compatible() && *encoding != UTF_8)
}

/// Chooses between UTF-8 and the legacy encodings for text that is not pure ASCII.
pub(super) fn guess(bytes: &[u8], declared: Option<&'static Encoding>) -> &'static Encoding {
    let text = String::from_utf8_lossy(bytes);
    let invalid = text.matches(char::REPLACEMENT_CHARACTER).count();
    let valid = text.chars().filter(|c| !c.is_ascii()).count() - invalid;
    // Legacy text is hardly ever valid UTF-8, so mostly valid text is UTF-8. That overrides the
    // declaration, which editors leave unchanged when they convert a file.
    if valid >= invalid * 2 || str::from_utf8(bytes).is_ok() {
        return UTF_8;
    }
    declared.unwrap_or_else(|| {
        // A few isolated accents are too little for statistical detection. Assume the Western
        // European encoding, which is the most common.
        if invalid < 8 && !bytes.windows(3).any(|run| run.iter().all(|byte| !byte.is_ascii())) {
            return WINDOWS_1252;
        }
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(bytes, false);
        let guess = detector.guess(None, Utf8Detection::Deny);
        if guess == EUC_KR && hangul::is_misread_chinese(bytes) { GBK } else { guess }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decoded(input: impl Read) -> String {
        io::read_to_string(to_utf8(input).unwrap()).unwrap()
    }

    #[test]
    fn unicode_reads_the_same_with_or_without_a_bom() {
        let text = "Zürich,47.4,8.5\n";
        for saved in [text.to_owned(), format!("\u{feff}{text}")] {
            assert_eq!(decoded(saved.as_bytes()), text);
            for order in [u16::to_le_bytes, u16::to_be_bytes] {
                let bytes: Vec<_> = saved.encode_utf16().flat_map(order).collect();
                assert_eq!(decoded(&bytes[..]), text);
            }
        }
    }

    #[test]
    fn a_word_of_korean_is_told_from_one_of_chinese() {
        for (encoding, words) in
            [(GBK, "测量点,北京市,高程点"), (EUC_KR, "서울특별시,측량점,부산광역시")]
        {
            for word in words.split(',') {
                assert_eq!(guess(&encoding.encode(word).0, None), encoding, "{word}");
            }
        }
    }

    #[test]
    fn a_legacy_encoding_is_detected_even_late_in_the_file() {
        let late = ["a".repeat(CHUNK_BYTES * 3).as_bytes(), b"Z\xfcrich \x80"].concat();
        assert!(decoded(&late[..]).ends_with("aZürich €"));
        let russian = "Москва, Санкт-Петербург, Новосибирск";
        assert_eq!(decoded(&encoding_rs::WINDOWS_1251.encode(russian).0[..]), russian);
        assert!(decoded(&b"<?xml encoding='ISO-8859-2'?>\xa3"[..]).ends_with('Ł'));
    }

    #[test]
    fn a_character_may_be_split_between_reads() {
        assert_eq!(decoded(b"in Z\xc3".chain(&b"\xbcrich"[..])), "in Zürich");
    }
}
