//! The encodings that a `.cpg` file or the header of a `.dbf` file can state.

use std::borrow::Cow;

use encoding_rs::Encoding;

use super::upper_halves::UPPER_HALVES;

pub(super) enum CodePage {
    Web(&'static Encoding),
    /// The characters for the bytes from 128 on.
    Table(Vec<char>),
}

impl CodePage {
    /// Looks up the encoding named in a `.cpg` file, such as `UTF-8`, `1251`, `OEM 850` or `88592`.
    pub fn from_name(name: &str) -> Option<Self> {
        let number = name.trim_start_matches(|c: char| !c.is_ascii_digit());
        let by_number = || match number.strip_prefix("8859") {
            _ if name.starts_with("LDID/") => Self::from_driver(number.parse().ok()?),
            Some(part) => {
                Self::from_label(&format!("iso-8859-{}", part.trim_start_matches(['-', '_'])))
            }
            None => Self::from_number(number.parse().ok()?),
        };
        Self::from_label(name).or_else(|| Self::from_loose_name(name)).or_else(by_number)
    }

    /// Looks up a name whatever its spaces and hyphens, and knows those that only iconv or Esri use.
    fn from_loose_name(name: &str) -> Option<Self> {
        let name: String = name.chars().filter(char::is_ascii_alphanumeric).collect();
        Self::from_number(match name.to_ascii_lowercase().as_str() {
            "euc" | "eucjp" => 51932,
            "euckr" => 51949,
            "euccn" => 936,
            "koi8r" => 20866,
            "koi8u" => 21866,
            "shiftjis" => 932,
            "tis620" => 874,
            "macroman" => 10000,
            "macgreek" => 10006,
            "maccyrillic" => 10007,
            "maccentraleurope" => 10029,
            "maciceland" => 10079,
            "macturkish" => 10081,
            other => return Self::from_label(other),
        })
    }

    fn from_label(label: &str) -> Option<Self> {
        let encoding = Encoding::for_label(label.as_bytes())?;
        encoding.is_ascii_compatible().then_some(Self::Web(encoding))
    }

    /// Looks up a code page by the number that Windows gives it.
    fn from_number(number: u16) -> Option<Self> {
        if let Some((_, characters)) = UPPER_HALVES.iter().find(|(known, _)| *known == number) {
            return Some(Self::Table(characters.chars().collect()));
        }
        Self::from_label(match number {
            866 => "ibm866",
            932 => "shift_jis",
            936 => "gbk",
            949 | 51949 => "euc-kr",
            950 => "big5",
            10000 => "macintosh",
            10007 => "x-mac-cyrillic",
            20866 => "koi8-r",
            20932 | 51932 => "euc-jp",
            21866 => "koi8-u",
            28591..=28606 => return Self::from_label(&format!("iso-8859-{}", number - 28590)),
            54936 => "gb18030",
            65001 => "utf-8",
            _ => return Self::from_label(&format!("windows-{number}")),
        })
    }

    /// Looks up the encoding for the language driver id in a `.dbf` file's header.
    pub fn from_driver(id: u8) -> Option<Self> {
        Self::from_number(match id {
            0x01 | 0x09 | 0x0b | 0x0d | 0x0f | 0x11 | 0x15 | 0x18 | 0x19 | 0x1b => 437,
            0x02 | 0x0a | 0x0e | 0x10 | 0x12 | 0x14 | 0x16 | 0x1a | 0x1d | 0x25 | 0x37 => 850,
            0x03 | 0x57..=0x59 => 1252,
            0x04 => 10000,
            0x08 | 0x17 | 0x66 => 865,
            0x13 | 0x7b => 932,
            0x1c | 0x6c => 863,
            0x1f | 0x22 | 0x23 | 0x40 | 0x64 | 0x87 => 852,
            0x24 => 860,
            0x26 | 0x65 => 866,
            0x4d | 0x7a => 936,
            0x4e | 0x79 => 949,
            0x4f | 0x78 => 950,
            0x50 | 0x7c => 874,
            0x67 => 861,
            0x68 => 895,
            0x69 => 620,
            0x6a | 0x86 => 737,
            0x6b | 0x88 => 857,
            0x7d => 1255,
            0x7e => 1256,
            0x85 => 862,
            0x96 => 10007,
            0x97 => 10029,
            0x98 => 10006,
            0xc8 => 1250,
            0xc9 => 1251,
            0xca => 1254,
            0xcb => 1253,
            0xcc => 1257,
            _ => return None,
        })
    }

    pub fn decode<'a>(&self, bytes: &'a [u8]) -> Cow<'a, str> {
        match self {
            Self::Web(encoding) => encoding.decode_without_bom_handling(bytes).0,
            Self::Table(_) if bytes.is_ascii() => String::from_utf8_lossy(bytes),
            Self::Table(upper_half) => {
                let character = |&byte: &u8| match byte.checked_sub(128) {
                    Some(index) => upper_half[usize::from(index)],
                    None => char::from(byte),
                };
                bytes.iter().map(character).collect()
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_table_has_a_character_for_every_byte() {
        assert!(UPPER_HALVES.iter().all(|(_, characters)| characters.chars().count() == 128));
    }

    /// The bytes are from iconv.
    #[test]
    fn a_code_page_is_found_by_each_way_of_naming_it() {
        for (names, bytes, text) in [
            ("850,CP850,OEM 850,IBM850,LDID/2", &b"Gr\x94\xe1e"[..], "Größe"),
            ("852,cp852", b"\x9d\xa2d\xab", "Łódź"),
            ("88592,8859-2,ISO 88592,ISO-8859-2,28592", b"\xa3\xf3d\xbc", "Łódź"),
            ("1251,ANSI 1251,windows-1251", b"\xcc\xe8\xf0", "Мир"),
            ("932,SJIS,Shift_JIS", b"\x93\x8c\x8b\x9e", "東京"),
            ("UTF-8,utf8,65001", "é".as_bytes(), "é"),
        ] {
            for name in names.split(',') {
                assert_eq!(CodePage::from_name(name).unwrap().decode(bytes), text, "{name}");
            }
        }
        assert!(
            ["System", "UTF-16", "9999"].iter().all(|name| CodePage::from_name(name).is_none())
        );
    }
}
