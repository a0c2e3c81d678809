//! Decides what in a URL is a secret, and hides it.
//!
//! A URL may have a secret in four places: its user name and password, a segment of its path, a
//! value in its query, and a value in its fragment. The functions here take text rather than a
//! parsed URL, because a tile template or a mistyped URL must be protected too.

mod judging;

use std::sync::{Mutex, PoisonError};

use percent_encoding::percent_decode_str;

pub(crate) use self::judging::is_key_parameter;
use self::judging::{is_harmless_parameter, is_key_name, is_key_segment};

/// What stands in the place of a secret.
const MASK: &str = "***";
/// A shorter value is not looked for in other text, where it would match ordinary words.
const MIN_QUOTED_LENGTH: usize = 6;
/// The characters that belong to the sentence around a URL, if they follow the URL.
const CLOSING_PUNCTUATION: [char; 8] = [':', ',', ';', '.', ')', '\'', '"', '`'];
/// The schemes whose URLs name a bucket and an object, and get their keys from elsewhere.
const BUCKET_SCHEMES: [&str; 8] = ["s3", "s3a", "gs", "gcs", "az", "azure", "abfs", "abfss"];

/// The values that [`protect`] was given.
static PROTECTED: Mutex<Vec<String>> = Mutex::new(Vec::new());

/// A URL as it may be shown, with `***` in the place of each secret. Any other text, such as a
/// path, is returned as it is.
pub(crate) fn shown(url: &str) -> String {
    replace_secrets(url, &mut |_| MASK.into())
}

/// Whether a URL may be written to a file or to the clipboard. A path or a name always may.
pub(crate) fn may_be_stored(url: &str) -> bool {
    secrets_of(url).is_empty()
}

/// Whether a URL has `***` in the place of a secret, as it has if it was copied from mapglass.
pub(crate) fn is_masked(url: &str) -> bool {
    secrets_of(url).iter().any(|secret| secret == MASK) || url.contains(&format!("/{MASK}/"))
}

/// A message as it may be shown: its URLs are as in [`shown`], and protected values are hidden.
/// Call this before shortening a message, because half of a URL cannot be judged.
pub(crate) fn hidden_in(message: &str) -> String {
    let words = message.split_inclusive(char::is_whitespace);
    let message: String = words.map(hidden_in_word).collect();
    let protected = PROTECTED.lock().unwrap_or_else(PoisonError::into_inner);
    without_values(message, &protected)
}

/// Like [`hidden_in`], for a message from the server at `url`, which may quote the URL's secrets on
/// their own.
pub(crate) fn hidden_in_reply(message: &str, url: &str) -> String {
    without_values(hidden_in(message), &secrets_of(url))
}

/// Has [`hidden_in`] hide this value from now on. This is for a secret that its looks or its place
/// would not give away, such as a bucket's key.
pub(crate) fn protect(secret: &str) {
    let mut protected = PROTECTED.lock().unwrap_or_else(PoisonError::into_inner);
    if !protected.iter().any(|known| known == secret) {
        protected.push(secret.into());
    }
}

/// Protects the value of a header that holds a key. That is its last word, as in `Bearer KEY`.
pub(crate) fn protect_header(name: &str, value: &str) {
    if is_key_name(name) {
        protect(value.rsplit(' ').next().unwrap_or(value));
    }
}

/// The host of a URL with its port, and without its user name and password.
pub(crate) fn host_of(url: &str) -> Option<&str> {
    Parts::of(url).map(|parts| parts.host)
}

fn secrets_of(url: &str) -> Vec<String> {
    let mut secrets = Vec::new();
    replace_secrets(url, &mut |secret| {
        // A server sees the name and the password of `name:password` apart, and decoded.
        for part in [secret].into_iter().chain(secret.split(':')) {
            secrets.push(part.to_owned());
            secrets.push(percent_decode_str(part).decode_utf8_lossy().into_owned());
        }
        String::new()
    });
    secrets
}

fn without_values(message: String, secrets: &[String]) -> String {
    let long_enough = secrets.iter().filter(|secret| secret.len() >= MIN_QUOTED_LENGTH);
    long_enough.fold(message, |message, secret| message.replace(secret, MASK))
}

fn hidden_in_word(word: &str) -> String {
    let core = word.trim_end().trim_end_matches(CLOSING_PUNCTUATION);
    let ending = &word[core.len()..];
    if core.contains("://") {
        return shown(core) + ending;
    }
    // This may be a URL without its scheme, or what follows a space within a URL.
    let Some(index) = core.find(['?', '&']) else { return word.into() };
    let (start, query) = core.split_at(index + 1);
    let query = replace_values(query, is_key_parameter, &mut |_| MASK.into());
    format!("{start}{query}{ending}")
}

/// The pieces of a URL, without the characters that divide them.
struct Parts<'a> {
    /// The scheme, and any text before it.
    scheme: &'a str,
    user: Option<&'a str>,
    host: &'a str,
    path: &'a str,
    query: Option<&'a str>,
    fragment: Option<&'a str>,
}

impl<'a> Parts<'a> {
    fn of(url: &'a str) -> Option<Self> {
        let (scheme, rest) = url.split_once("://")?;
        let user = user_length(rest).map(|length| &rest[..length]);
        let rest = user.map_or(rest, |user| &rest[user.len() + 1..]);
        let (rest, fragment) = split_off(rest, '#');
        let (rest, query) = split_off(rest, '?');
        let (host, path) = rest.split_at(rest.find('/').unwrap_or(rest.len()));
        Some(Self { scheme, user, host, path, query, fragment })
    }

    fn has_scheme(&self, schemes: &[&str]) -> bool {
        let last_word = self.scheme.rsplit(|c: char| !c.is_ascii_alphanumeric()).next();
        schemes.contains(&last_word.unwrap_or_default().to_ascii_lowercase().as_str())
    }
}

fn split_off(text: &str, divider: char) -> (&str, Option<&str>) {
    match text.split_once(divider) {
        Some((start, end)) => (start, Some(end)),
        None => (text, None),
    }
}

/// The length of the user name and password at the start of what follows `://`.
fn user_length(rest: &str) -> Option<usize> {
    let authority = rest.split(['/', '?', '#']).next().unwrap_or_default();
    if let Some(length) = authority.rfind('@') {
        return Some(length);
    }
    // People forget to encode a `/`, `?` or `#` in a password. What looks like a port that is no
    // number is then the start of the password.
    let (_, port) = authority.rsplit_once(':')?;
    let is_port = port.parse::<u16>().is_ok() || port.ends_with([']', '}']);
    if is_port { None } else { rest.find('@') }
}

/// Rebuilds the URL, with each secret replaced by what `replace` makes of it.
fn replace_secrets(url: &str, replace: &mut dyn FnMut(&str) -> String) -> String {
    let Some(parts) = Parts::of(url).filter(|parts| !parts.has_scheme(&["file"])) else {
        return url.into();
    };
    let is_bucket = parts.has_scheme(&BUCKET_SCHEMES);
    let mut result = format!("{}://", parts.scheme);
    match parts.user {
        // In `abfs://container@account`, the name is no user's.
        Some(container) if is_bucket && !container.contains(':') => {
            result += &format!("{container}@");
        }
        Some(user) => result += &format!("{}@", replace(user)),
        None => {}
    }
    result += parts.host;
    result += &if is_bucket { parts.path.into() } else { replace_segments(parts.path, replace) };
    if let Some(query) = parts.query {
        let is_secret = |name: &str, value: &str| !is_harmless_parameter(name, value);
        result += &format!("?{}", replace_values(query, is_secret, replace));
    }
    if let Some(fragment) = parts.fragment {
        // Web maps keep their view in the fragment, under all kinds of names.
        let is_secret = |name: &str, _: &str| is_key_name(name);
        result += &format!("#{}", replace_values(fragment, is_secret, replace));
    }
    result
}

fn replace_segments(path: &str, replace: &mut dyn FnMut(&str) -> String) -> String {
    let segments: Vec<&str> = path.split('/').collect();
    let mut replaced = Vec::new();
    for (index, &segment) in segments.iter().enumerate() {
        let previous = segments[..index].last().copied();
        let next = segments.get(index + 1).copied();
        let is_key = is_key_segment(previous, segment, next);
        replaced.push(if is_key { replace(segment) } else { segment.into() });
    }
    replaced.join("/")
}

/// Replaces the secret values among `name=value` pairs. A value that stands alone has an empty name.
fn replace_values(
    pairs: &str,
    is_secret: impl Fn(&str, &str) -> bool,
    replace: &mut dyn FnMut(&str) -> String,
) -> String {
    let mut replaced = Vec::new();
    for pair in pairs.split('&') {
        let (name, value) = pair.split_once('=').unwrap_or(("", pair));
        if !value.is_empty() && is_secret(name, value) {
            let start = &pair[..pair.len() - value.len()];
            replaced.push(format!("{start}{}", replace(value)));
        } else {
            replaced.push(pair.into());
        }
    }
    replaced.join("&")
}

#[cfg(test)]
mod tests;
