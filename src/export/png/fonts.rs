//! Finds a font for each piece of text.
//!
//! Noto Sans is built in for Latin, Greek and Cyrillic, and DejaVu Sans for symbols, Hebrew, Arabic
//! and a few more. The system's fonts are looked at only when a character is in neither.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use fontdb::{Database, FaceInfo};
use rustybuzz::ttf_parser::Face;
use unicode_script::{Script, UnicodeScript};

/// The index of DejaVu Sans among the loaded fonts. The three weights of Noto Sans come before it.
const FIRST_FALLBACK: usize = 3;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Weight {
    Regular,
    Bold,
    Italic,
}

/// One of the fonts that have been loaded.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct FontId(usize);

impl FontId {
    /// Only the regular weight of a fallback font is loaded.
    pub fn is_fallback(self) -> bool {
        self.0 >= FIRST_FALLBACK
    }
}

struct FontFile {
    bytes: Cow<'static, [u8]>,
    /// Which font of a collection is meant.
    index: u32,
}

pub(super) struct Fonts {
    loaded: Vec<FontFile>,
    system: Option<Database>,
    /// The characters that no font has.
    missing: BTreeSet<char>,
}

impl Default for Fonts {
    fn default() -> Self {
        let built_in = [
            notosans::REGULAR_TTF,
            notosans::BOLD_TTF,
            notosans::ITALIC_TTF,
            dejavu::sans::regular(),
        ];
        let loaded = built_in.map(|bytes| FontFile { bytes: bytes.into(), index: 0 }).into();
        Self { loaded, system: None, missing: BTreeSet::new() }
    }
}

impl Fonts {
    pub fn face(&self, font: FontId) -> Option<rustybuzz::Face<'_>> {
        let file = &self.loaded[font.0];
        rustybuzz::Face::from_slice(&file.bytes, file.index)
    }

    /// A font that has every character of the text, if there is one.
    pub fn covering(&mut self, text: &str, weight: Weight) -> Option<FontId> {
        let mut candidates = [weight as usize].into_iter().chain(FIRST_FALLBACK..self.loaded.len());
        let has_text = |&index: &usize| {
            let file = &self.loaded[index];
            covers(&file.bytes, file.index, text)
        };
        if let Some(index) = candidates.find(has_text) {
            return Some(FontId(index));
        }
        if text.chars().any(|character| self.missing.contains(&character)) {
            return None;
        }
        let file = self.find_in_system(text)?;
        self.loaded.push(file);
        Some(FontId(self.loaded.len() - 1))
    }

    /// The font for one grapheme. If none has it, the result is a font that draws a box for it.
    pub fn for_grapheme(&mut self, grapheme: &str, weight: Weight) -> FontId {
        if let Some(font) = self.covering(grapheme, weight) {
            return font;
        }
        let mut fonts = Vec::new();
        for character in grapheme.chars() {
            match self.covering(&character.to_string(), weight) {
                Some(font) => fonts.push(font),
                None => _ = self.missing.insert(character),
            }
        }
        fonts.first().copied().unwrap_or(FontId(weight as usize))
    }

    fn find_in_system(&mut self, text: &str) -> Option<FontFile> {
        let system = self.system.get_or_insert_with(|| {
            let mut database = Database::new();
            database.load_system_fonts();
            database
        });
        let mut faces: Vec<_> = system.faces().collect();
        faces.sort_by_key(|&face| unlikeness(face));
        let load = |bytes: &[u8], index| {
            covers(bytes, index, text).then(|| FontFile { bytes: bytes.to_vec().into(), index })
        };
        faces.into_iter().find_map(|face| system.with_face_data(face.id, load)?)
    }

    #[cfg(test)]
    pub fn has_searched_system(&self) -> bool {
        self.system.is_some()
    }

    /// Tells the user which scripts no font had, and how to get one.
    pub fn missing_note(&self) -> Option<String> {
        let examples: BTreeMap<_, _> = (self.missing.iter().rev())
            .map(|&character| (script_name(character.script()), character))
            .collect();
        let packages: BTreeSet<_> =
            self.missing.iter().map(|character| package_for(character.script())).collect();
        let scripts: Vec<_> = (examples.into_iter())
            .map(|(script, example)| format!("{script} (U+{:04X})", u32::from(example)))
            .collect();
        (!scripts.is_empty()).then(|| {
            format!(
                "no font on this machine has {}, so the picture shows boxes there; on Debian or \
                 Ubuntu, install {}",
                scripts.join(" or "),
                Vec::from_iter(packages).join(" and "),
            )
        })
    }
}

/// Sorts first the fonts that look most like the built-in ones. The name only makes the order the
/// same in every run.
fn unlikeness(face: &FaceInfo) -> (bool, u16, bool, bool, &str) {
    let is_slanted = face.style != fontdb::Style::Normal;
    let extra_weight = face.weight.0.abs_diff(fontdb::Weight::NORMAL.0);
    let is_sans = face.families.iter().any(|(family, _)| family.contains("Sans"));
    (is_slanted, extra_weight, face.monospaced, !is_sans, &face.post_script_name)
}

/// Whether a font has outlines for all of the text. A font of coloured bitmaps has none.
fn covers(bytes: &[u8], index: u32, text: &str) -> bool {
    let Ok(face) = Face::parse(bytes, index) else { return false };
    let tables = face.tables();
    let has_outlines = tables.glyf.is_some() || tables.cff.is_some() || tables.cff2.is_some();
    // Joiners and variation selectors steer the shaping, and need no glyph.
    let is_invisible =
        |character| matches!(character, '\u{200b}'..='\u{200d}' | '\u{fe00}'..='\u{fe0f}');
    let has = |character| is_invisible(character) || face.glyph_index(character).is_some();
    has_outlines && text.chars().all(has)
}

fn script_name(script: Script) -> String {
    match script {
        Script::Common | Script::Inherited | Script::Unknown => "some symbols".into(),
        _ => format!("the {} script", script.full_name().replace('_', " ")),
    }
}

fn package_for(script: Script) -> &'static str {
    match script {
        Script::Han | Script::Hiragana | Script::Katakana | Script::Hangul | Script::Bopomofo => {
            "fonts-noto-cjk"
        }
        Script::Common | Script::Inherited | Script::Unknown => "fonts-symbola",
        _ => "fonts-noto-core",
    }
}
