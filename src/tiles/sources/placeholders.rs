//! The placeholders of a tile's URL or path, in all the spellings that other programs use.

use crate::coords::{EQUATOR_M, MercatorBox};
use crate::text::number::trimmed;
use crate::tiles::TileId;

pub(super) const KNOWN: &str = "{z} {x} {y} {-y} {s} {r} {q} {bbox-epsg-3857}";

/// Ours, each with its other names in lower case.
const SPELLINGS: [(&str, &[&str]); 8] = [
    ("z", &["zoom", "tilematrix", "level"]),
    ("x", &["tilecol", "col", "column"]),
    ("y", &["tilerow", "row"]),
    ("-y", &["ty", "!y", "reversey"]),
    ("q", &["quadkey", "quad"]),
    ("s", &["subdomain"]),
    ("r", &["ratio"]),
    ("bbox-epsg-3857", &["bbox"]),
];

/// With our own spelling of each placeholder. Any other is left as it is.
pub(in crate::tiles) fn respelled(template: &str) -> String {
    // Browsers escape the braces when a template is copied from the address bar.
    let plain =
        template.replace("%7B", "{").replace("%7b", "{").replace("%7D", "}").replace("%7d", "}");
    let mut pieces = plain.split('{');
    let mut done = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let known = piece.split_once('}').and_then(|(name, rest)| {
            let name = name.to_lowercase();
            let is_it = |(own, others): &&(&str, &[&str])| *own == name || others.contains(&&*name);
            Some((SPELLINGS.iter().find(is_it)?.0, rest))
        });
        match known {
            Some((own, rest)) => {
                done.truncate(done.strip_suffix('$').unwrap_or(&done).len());
                done.extend(["{", own, "}", rest]);
            }
            None => done.extend(["{", piece]),
        }
    }
    done
}

/// For a respelled template.
pub(super) fn names_each_tile(pattern: &str) -> bool {
    let has = |placeholder| pattern.contains(placeholder);
    has("{bbox-epsg-3857}") || has("{q}") || has("{z}") && has("{x}") && (has("{y}") || has("{-y}"))
}

pub(super) fn fill(pattern: &str, subdomains: &[String], id: TileId) -> String {
    let digit = |bit: u8| char::from(b'0' + (id.x >> bit & 1) as u8 + 2 * (id.y >> bit & 1) as u8);
    // Always the same one for a tile, or the cache would miss.
    let subdomain = subdomains.get((id.x + id.y) as usize % subdomains.len().max(1));
    [
        ("{z}", id.z.to_string()),
        ("{x}", id.x.to_string()),
        ("{y}", id.y.to_string()),
        ("{-y}", id.flipped_y().to_string()),
        ("{q}", (0..id.z).rev().map(digit).collect()),
        ("{s}", subdomain.cloned().unwrap_or_default()),
        ("{bbox-epsg-3857}", in_metres(id)),
        // Cells cannot show what a double-resolution tile adds.
        ("{r}", String::new()),
    ]
    .iter()
    .fold(pattern.to_owned(), |url, (placeholder, value)| url.replace(placeholder, value))
}

/// West, south, east and north.
fn in_metres(id: TileId) -> String {
    let MercatorBox { min, max } = id.extent();
    [min.x - 0.5, 0.5 - max.y, max.x - 0.5, 0.5 - min.y]
        .map(|share| trimmed(share * EQUATOR_M, 6))
        .join(",")
}

#[test]
fn other_programs_spellings_become_ours_and_variables_stay() {
    for template in ["${z}/${x}/${y}", "{zoom}/{X}/{Y}", "{TileMatrix}/%7BTileCol%7D/{tilerow}"] {
        assert_eq!(respelled(&format!("{template}?k=${{KEY}}")), "{z}/{x}/{y}?k=${KEY}");
    }
}
