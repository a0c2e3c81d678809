//! Tells the parameters and path segments that may be keys from those that cannot.
//!
//! The lists of names were chosen by a language model.

/// A parameter or a header whose name contains one of these holds a key.
const KEY_WORDS: [&str; 11] = [
    "key",
    "token",
    "secret",
    "auth",
    "pass",
    "pwd",
    "sig",
    "app",
    "credential",
    "session",
    "cookie",
];
/// In a path, a key follows a segment that is one of these.
const KEY_LABELS: [&str; 6] = ["key", "apikey", "api_key", "api-key", "token", "access_token"];
/// The parameters of WMS, WMTS, WFS, OGC API, ArcGIS, geocoders, bucket listings and links to web
/// maps. Their values say what is wanted, and not who wants it.
const HARMLESS_NAMES: &str = "service request version acceptversions layer layers style styles \
    format transparent bgcolor exceptions crs srs bbox width height time elevation map dpi tiled \
    tilematrix tilematrixset tilerow tilecol typename typenames outputformat srsname count \
    maxfeatures startindex resulttype propertyname featureid resourceid sortby filter cql_filter \
    namespaces f limit offset datetime properties bbox-crs filter-lang filter-crs collections \
    where outfields outsr insr bboxsr imagesr size geometry geometrytype spatialrel objectids \
    returngeometry orderbyfields resultoffset resultrecordcount starttime endtime orderby \
    lang language q query ll center zoom lat lon mlat mlon x y z hl entry raw dl download \
    list-type prefix delimiter max-keys maxresults restype comp";
/// Under an unknown name, a number of up to this many digits is taken for a count or a coordinate.
const MAX_PLAIN_DIGITS: usize = 4;
/// Keys are at least this long.
const KEY_LENGTH: usize = 16;
/// A key in Base64 may be broken up by `-` and `_`, and is then known by a part of this length.
const KEY_PART_LENGTH: usize = 10;
/// The lengths of the groups of a UUID, which some services use as a key.
const UUID_GROUPS: [usize; 5] = [8, 4, 4, 4, 12];
const MAX_EXTENSION_LENGTH: usize = 12;

pub(super) fn is_key_name(name: &str) -> bool {
    let name = name.to_lowercase();
    !is_harmless_name(&name) && KEY_WORDS.iter().any(|word| name.contains(word))
}

fn is_harmless_name(name: &str) -> bool {
    HARMLESS_NAMES.split(' ').any(|harmless| harmless.eq_ignore_ascii_case(name))
}

/// Whether a query parameter is likely to be a key, so that no other server should be sent it.
pub(crate) fn is_key_parameter(name: &str, value: &str) -> bool {
    is_key_name(name) || (value.len() >= KEY_LENGTH && !is_harmless_parameter(name, value))
}

/// Whether a query parameter is known to be no key. Services name their keys as they please, so a
/// parameter that is neither likely to be a key nor harmless is hidden too.
pub(super) fn is_harmless_parameter(name: &str, value: &str) -> bool {
    let is_plain = is_small_numbers(value) || ["true", "false"].contains(&value);
    is_harmless_name(name) || is_placeholder(value) || (is_plain && !is_key_name(name))
}

/// Whether the text is a placeholder of a template, or a variable of the config file.
fn is_placeholder(text: &str) -> bool {
    text.trim_start_matches('$').starts_with('{') && text.ends_with('}')
}

/// Whether the text is like `12`, `-33.8568,151.2153` or `2024-05-01`.
fn is_small_numbers(text: &str) -> bool {
    text.split([',', '-']).all(|number| {
        let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
        let is_numeric = whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit());
        is_numeric && whole.len() <= MAX_PLAIN_DIGITS
    })
}

/// Whether a segment of a path is a key, given the segments before and after it.
pub(super) fn is_key_segment(previous: Option<&str>, segment: &str, next: Option<&str>) -> bool {
    let is_label = |text: &str| KEY_LABELS.iter().any(|label| label.eq_ignore_ascii_case(text));
    // This is a password in the URL that a proxy takes as its path.
    let has_password = segment.split_once('@').is_some_and(|(user, _)| user.contains(':'));
    let has_named_key = segment.split_once('=').is_some_and(|(name, _)| is_key_name(name));
    if has_password || has_named_key {
        return true;
    }
    // ArcGIS Online has the public id of an organisation before `/arcgis/`.
    let is_public_id = next.is_some_and(|next| next.eq_ignore_ascii_case("arcgis"));
    let is_file_name = next.is_none() && has_extension(segment);
    if segment.is_empty() || is_placeholder(segment) || is_public_id || is_file_name {
        return false;
    }
    previous.is_some_and(is_label) || looks_random(segment)
}

fn has_extension(name: &str) -> bool {
    name.rsplit_once('.').is_some_and(|(_, extension)| extension.len() <= MAX_EXTENSION_LENGTH)
}

/// Whether the text looks as if a machine had drawn it by lot, and not like a name.
fn looks_random(text: &str) -> bool {
    let decoded = percent_encoding::percent_decode_str(text).decode_utf8_lossy();
    let runs: Vec<&str> = decoded.split(|c: char| !c.is_ascii_alphanumeric()).collect();
    let is_uuid = runs
        .windows(UUID_GROUPS.len())
        .any(|groups| groups.iter().map(|group| group.len()).eq(UUID_GROUPS));
    let is_random = |run: &&str| {
        let has_both_cases = run.contains(char::is_lowercase) && run.contains(char::is_uppercase);
        let min_length = if has_both_cases { KEY_PART_LENGTH } else { KEY_LENGTH };
        run.len() >= min_length && !reads_as_words(run)
    };
    decoded.len() >= KEY_LENGTH && (is_uuid || runs.iter().any(is_random))
}

/// Whether ASCII letters and digits make a name such as `WorldImagery2020`: a few long pieces, with
/// the vowels of a language and no long number.
fn reads_as_words(run: &str) -> bool {
    const MIN_MEAN_PIECE_LENGTH: f64 = 3.3;
    const MIN_SHARE_OF_VOWELS: f64 = 0.24;
    /// A date has this many.
    const MAX_DIGITS: usize = 8;
    const MAX_NUMBERS: usize = 2;

    let continues_piece = |before: &u8, after: &u8| {
        let starts_word = before.is_ascii_lowercase() && after.is_ascii_uppercase();
        before.is_ascii_digit() == after.is_ascii_digit() && !starts_word
    };
    let pieces: Vec<&[u8]> = run.as_bytes().chunk_by(continues_piece).collect();
    // A word also starts at the last capital of several, as in `USGSImagery`.
    let ends_acronym = |three: &&[u8]| {
        three[..2].iter().all(u8::is_ascii_uppercase) && three[2].is_ascii_lowercase()
    };
    let piece_count = pieces.len() + run.as_bytes().windows(3).filter(ends_acronym).count();
    let numbers = pieces.iter().filter(|piece| piece[0].is_ascii_digit()).count();
    let digits = run.bytes().filter(u8::is_ascii_digit).count();
    let vowels = run.chars().filter(|&c| "aeiouyAEIOUY".contains(c)).count();
    run.len() as f64 >= MIN_MEAN_PIECE_LENGTH * piece_count as f64
        && vowels as f64 >= MIN_SHARE_OF_VOWELS * (run.len() - digits) as f64
        && digits <= MAX_DIGITS
        && numbers <= MAX_NUMBERS
}
