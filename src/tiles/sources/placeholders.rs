//! Placeholders such as `{z}` in a tile's URL or path. The spellings that other programs use are
//! first normalized to ours, and then filled in for each tile.

use crate::coords::{EQUATOR_M, MercatorBox};
use crate::text::number::trimmed;
use crate::tiles::TileId;

/// The supported placeholders, as listed in error messages.
pub(super) const KNOWN_PLACEHOLDERS: &str = "{z} {x} {y} {-y} {s} {r} {q} {bbox-epsg-3857}";

/// Each placeholder's own name, with its aliases in lower case.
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

/// Rewrites every known placeholder in our spelling, so `${z}` and `{TileMatrix}` both become
/// `{z}`. Anything else in braces is left as it is.
pub(in crate::tiles) fn normalize_placeholders(template: &str) -> String {
    // Browsers escape the braces when a template is copied from the address bar.
    let unescaped =
        template.replace("%7B", "{").replace("%7b", "{").replace("%7D", "}").replace("%7d", "}");
    let mut pieces = unescaped.split('{');
    let mut normalized = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let known = piece.split_once('}').and_then(|(name, rest)| {
            let name = name.to_lowercase();
            let matches_name = |(canonical, aliases): &&(&str, &[&str])| {
                *canonical == name || aliases.contains(&&*name)
            };
            Some((SPELLINGS.iter().find(matches_name)?.0, rest))
        });
        match known {
            Some((canonical, rest)) => {
                if normalized.ends_with('$') {
                    normalized.pop();
                }
                normalized.extend(["{", canonical, "}", rest]);
            }
            None => normalized.extend(["{", piece]),
        }
    }
    normalized
}

/// Whether a normalized template has enough placeholders to tell every tile apart.
pub(super) fn identifies_tile(pattern: &str) -> bool {
    let has = |placeholder| pattern.contains(placeholder);
    let has_zxy = has("{z}") && has("{x}") && (has("{y}") || has("{-y}"));
    has_zxy || has("{q}") || has("{bbox-epsg-3857}")
}

/// Fills in a normalized template for one tile.
pub(super) fn fill(pattern: &str, subdomains: &[String], id: TileId) -> String {
    // A quadkey has one digit for each level, made from one bit of x and one of y.
    let quadkey_digit =
        |bit: u8| char::from(b'0' + (id.x >> bit & 1) as u8 + 2 * (id.y >> bit & 1) as u8);
    // A tile must always get the same subdomain, because its URL is its cache key.
    let subdomain = subdomains.get((id.x + id.y) as usize % subdomains.len().max(1));
    [
        ("{z}", id.z.to_string()),
        ("{x}", id.x.to_string()),
        ("{y}", id.y.to_string()),
        ("{-y}", id.flipped_y().to_string()),
        ("{q}", (0..id.z).rev().map(quadkey_digit).collect()),
        ("{s}", subdomain.cloned().unwrap_or_default()),
        ("{bbox-epsg-3857}", bbox_in_metres(id)),
        // `{r}` asks for "@2x" tiles. Terminal cells cannot show the extra detail.
        ("{r}", String::new()),
    ]
    .iter()
    .fold(pattern.to_owned(), |url, (placeholder, value)| url.replace(placeholder, value))
}

/// The tile's bounding box in EPSG:3857 metres, as "west,south,east,north".
fn bbox_in_metres(id: TileId) -> String {
    let MercatorBox { min, max } = id.extent();
    [min.x - 0.5, 0.5 - max.y, max.x - 0.5, 0.5 - min.y]
        .map(|share| trimmed(share * EQUATOR_M, 6))
        .join(",")
}

#[test]
fn aliases_are_normalized_and_variables_are_left_alone() {
    for template in ["${z}/${x}/${y}", "{zoom}/{X}/{Y}", "{TileMatrix}/%7BTileCol%7D/{tilerow}"] {
        assert_eq!(
            normalize_placeholders(&format!("{template}?k=${{KEY}}")),
            "{z}/{x}/{y}?k=${KEY}"
        );
    }
}
