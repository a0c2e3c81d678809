//! Text in whatever encoding it was saved in, as a stream of UTF-8.

use std::io::{self, Cursor, Read};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Decoder, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

const CHUNK: usize = 128 << 10;

/// Drops a byte-order mark. It hands on what has arrived, so a slow pipe is not held up.
pub(crate) fn to_utf8<'a>(input: impl Read + 'a) -> io::Result<impl Read + 'a> {
    let raw = Vec::new();
    let ready = Cursor::default();
    let mut text = Utf8 { input, raw, ready, decoder: None, declared: None, ended: false };
    while text.raw.len() < 4 && !text.ended {
        text.fetch()?;
    }
    let marked = Encoding::for_bom(&text.raw).map(|(encoding, _)| encoding);
    text.decoder = marked.or_else(|| unmarked_utf16(&text.raw)).map(Encoding::new_decoder);
    text.declared = declared(&text.raw);
    text.decode();
    Ok(text)
}

struct Utf8<R> {
    input: R,
    raw: Vec<u8>,
    ready: Cursor<Vec<u8>>,
    /// None while all has been ASCII, which every candidate reads alike.
    decoder: Option<Decoder>,
    declared: Option<&'static Encoding>,
    ended: bool,
}

impl<R: Read> Utf8<R> {
    fn fetch(&mut self) -> io::Result<()> {
        self.ended = read_more(&mut self.input, &mut self.raw)? == 0;
        Ok(())
    }

    fn decode(&mut self) {
        if self.decoder.is_none() && !self.raw.is_ascii() {
            // The last bytes may be half a character, which settles nothing.
            if !self.ended && self.raw.iter().rev().skip(3).all(u8::is_ascii) {
                let is_cut = str::from_utf8(&self.raw).is_err_and(|e| e.error_len().is_none());
                if is_cut {
                    return;
                }
            }
            self.decoder = Some(guess(&self.raw, self.declared).new_decoder_without_bom_handling());
        }
        let mut raw = std::mem::take(&mut self.raw);
        if let Some(decoder) = &mut self.decoder {
            // No byte becomes more than three, so this much room takes all of the input.
            let mut text = String::with_capacity(raw.len() * 3 + 32);
            let _ = decoder.decode_to_string(&raw, &mut text, self.ended);
            raw = text.into_bytes();
        }
        self.ready = Cursor::new(raw);
    }
}

impl<R: Read> Read for Utf8<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.ready.read(buffer)?;
            if count > 0 || self.ended || buffer.is_empty() {
                return Ok(count);
            }
            self.fetch()?;
            self.decode();
        }
    }
}

/// Appends what one read gives, and counts it.
pub(super) fn read_more(input: &mut impl Read, bytes: &mut Vec<u8>) -> io::Result<usize> {
    let start = bytes.len();
    bytes.resize(start + CHUNK, 0);
    let result = loop {
        match input.read(&mut bytes[start..]) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => break result,
        }
    };
    bytes.truncate(start + result.as_ref().map_or(0, |&count| count));
    result
}

/// Digits and punctuation leave every other byte zero.
fn unmarked_utf16(start: &[u8]) -> Option<&'static Encoding> {
    let pairs = start.chunks_exact(2).take(512);
    let zeros = |side: usize| pairs.clone().filter(|pair| pair[side] == 0).count();
    let leads = |side: usize| zeros(side) * 4 > pairs.len() && zeros(side) > zeros(1 - side) * 4;
    leads(1).then_some(UTF_16LE).or(leads(0).then_some(UTF_16BE))
}

/// The legacy page that an XML declaration names.
fn declared(start: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&start[..start.len().min(256)]);
    let declaration = head.trim_start().strip_prefix("<?xml")?.split('>').next()?;
    let label = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes())
        .filter(|page| page.is_ascii_compatible() && *page != UTF_8)
}

fn guess(bytes: &[u8], declared: Option<&'static Encoding>) -> &'static Encoding {
    let text = String::from_utf8_lossy(bytes);
    let broken = text.matches(char::REPLACEMENT_CHARACTER).count();
    let sound = text.chars().filter(|c| !c.is_ascii()).count() - broken;
    // Legacy text is hardly ever valid UTF-8, and editors convert a file but not its declaration.
    if sound >= broken * 2 || str::from_utf8(bytes).is_ok() {
        return UTF_8;
    }
    declared.unwrap_or_else(|| {
        // A few lone accents are too little for statistics, and Western files are the commonest.
        if broken < 8 && !bytes.windows(3).any(|run| run.iter().all(|byte| !byte.is_ascii())) {
            return WINDOWS_1252;
        }
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(bytes, false);
        detector.guess(None, Utf8Detection::Deny)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decoded(input: impl Read) -> String {
        io::read_to_string(to_utf8(input).unwrap()).unwrap()
    }

    #[test]
    fn unicode_reads_alike_with_or_without_a_mark() {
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
    fn a_legacy_page_is_found_however_late_it_shows() {
        let late = ["a".repeat(CHUNK * 3).as_bytes(), b"Z\xfcrich \x80"].concat();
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
