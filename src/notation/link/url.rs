//! Finds links in a text and splits them into their parts.
//!
//! This is more lenient than a standard URL parser, because people paste links without a scheme, or
//! only the end of a link such as `#map=12/48.5/2.25`.

use percent_encoding::percent_decode_str;

/// The parts of a link, with percent escapes decoded.
pub struct Url<'a> {
    /// The link as it stands in the text.
    pub whole: &'a str,
    /// The scheme in lower case, or empty if there is none.
    pub scheme: String,
    /// The host in lower case, without its port.
    pub host: String,
    /// The path, which always starts with a slash.
    pub path: String,
    pub query: String,
    /// The non-empty segments of the path.
    pub segments: Vec<String>,
    pub fragment: String,
    /// The parameters of the query, followed by those of the fragment.
    pub parameters: Parameters,
}

impl<'a> Url<'a> {
    /// Every link in the text, with a scheme or without.
    pub fn all_in(text: &'a str) -> impl Iterator<Item = Self> {
        // A quote mark after a digit is the seconds of an angle in the link.
        let mut previous = ' ';
        let words = text.split(move |c: char| {
            let before = std::mem::replace(&mut previous, c);
            matches!(c, ' ' | '<' | '>') || c == '"' && !before.is_ascii_digit()
        });
        words.filter_map(|word| {
            let start = word.find("://").map_or(0, |colon| {
                word[..colon].trim_end_matches(|c: char| c.is_ascii_alphanumeric()).len()
            });
            let word = word[start..].trim_start_matches(['(', '[', '\'']);
            let word = word.trim_end_matches(['.', ',', ';', '!', '?', ')', ']', '}', '\'', '"']);
            let word = word.split("\",").next()?;
            Self::parse(word)
        })
    }

    /// Splits a word into the parts of a link, or returns `None` if it does not look like a link.
    fn parse(whole: &'a str) -> Option<Self> {
        let after_scheme =
            whole.split_once("://").filter(|(scheme, _)| !scheme.contains(['/', '?']));
        let rest = after_scheme.map_or(whole, |(_, rest)| rest);
        let (host, rest) = rest.split_at(rest.find(['/', '?', '#']).unwrap_or(rest.len()));
        // The end of a link may come alone: `#map=12/48.5/2.25`, `?lat=…` or `@48.5,2.25,15z`.
        let is_fragment =
            host.is_empty() && rest.starts_with('#') && rest.matches('/').count() >= 2;
        let is_query = host.is_empty() && rest.starts_with('?') && rest.contains('=');
        let is_google_view =
            host.starts_with('@') && host.ends_with(['z', 'm']) && host.contains(',');
        let is_link_end = is_fragment || is_query || is_google_view;
        if after_scheme.is_none() && !is_link_end && !is_host(host, rest) {
            return None;
        }
        let (host, rest) = if host.starts_with('@') { ("", whole) } else { (host, rest) };
        let (rest, fragment) = rest.split_once('#').unwrap_or((rest, ""));
        let (path, query) = rest.split_once('?').or(rest.split_once('&')).unwrap_or((rest, ""));
        Some(Self {
            whole,
            scheme: after_scheme.map_or("", |(scheme, _)| scheme).to_ascii_lowercase(),
            host: host.split(':').next()?.to_ascii_lowercase(),
            path: format!("/{}", decoded(path.trim_start_matches('/'))),
            query: decoded(query),
            segments: path.split('/').filter(|part| !part.is_empty()).map(decoded).collect(),
            fragment: decoded(fragment),
            parameters: Parameters::new(&format!("{query}&{}", fragment.replace('?', "&"))),
        })
    }

    /// Whether the link belongs to `site`, which has one of these forms:
    ///
    /// - a domain, such as `osm.org`, `google.*` (any country's) or `strava.com/heatmap`;
    /// - a scheme, such as `waze:`;
    /// - `@` or `#`, for the end of a link that starts with that character.
    pub fn is_on(&self, site: &str) -> bool {
        if let Some(scheme) = site.strip_suffix(':') {
            return self.scheme == scheme;
        }
        if matches!(site, "@" | "#") {
            return self.whole.starts_with(site);
        }
        let (domain, path) = site.split_at(site.find('/').unwrap_or(site.len()));
        let is_under = |host: &str, domain: &str| {
            host.strip_suffix(domain).is_some_and(|sub| sub.is_empty() || sub.ends_with('.'))
        };
        let is_host = match domain.strip_suffix(".*") {
            None => is_under(&self.host, domain),
            Some(name) => {
                let host = self.host.rsplit_once('.').map_or("", |(host, _)| host);
                let second_level = host.strip_suffix(".co").or(host.strip_suffix(".com"));
                is_under(second_level.unwrap_or(host), name)
            }
        };
        is_host && self.path.starts_with(path)
    }

    /// The segment of the path that follows one of these words.
    pub fn after(&self, words: &[&str]) -> Option<&str> {
        self.segments.windows(2).find(|two| words.contains(&&*two[0])).map(|two| &*two[1])
    }
}

/// Whether a word without a scheme starts with a host name. `osm.org/…` does, but `St.Gallen/Ost`
/// does not.
fn is_host(host: &str, rest: &str) -> bool {
    if host.starts_with("localhost") {
        return true;
    }
    let Some((name, domain)) = host.rsplit_once('.') else { return false };
    let domain = domain.split(':').next().unwrap_or(domain).to_ascii_lowercase();
    let is_domain = domain.len() >= 2 && domain.bytes().all(|b| b.is_ascii_lowercase());
    let well_known = name.starts_with("www.") || matches!(&*domain, "com" | "org" | "net");
    let has_path = rest.contains(|c: char| c == '=' || c.is_ascii_digit())
        || !rest.is_empty() && (domain.len() <= 3 || name.contains('.'));
    is_domain && name.contains(char::is_alphabetic) && (well_known || has_path)
}

/// The decoded `key=value` pairs of a query, with the keys in lower case.
pub struct Parameters(Vec<(String, String)>);

impl Parameters {
    pub fn new(query: &str) -> Self {
        let pairs = query.split('&').filter_map(|pair| pair.split_once('='));
        // A link copied from HTML has `&amp;` for `&`.
        let key = |key: &str| decoded(key).trim_start_matches("amp;").to_ascii_lowercase();
        Self(pairs.map(|(name, value)| (key(name), decoded(value))).collect())
    }

    /// The first non-empty value of a key.
    pub fn get(&self, key: &str) -> Option<&str> {
        self.0
            .iter()
            .find(|(name, value)| name == key && !value.is_empty())
            .map(|(_, value)| &**value)
    }

    /// The last non-empty value of a key, which for a route is its destination. A `*` in the key
    /// stands for an index, as in `p[*][loc]`.
    pub fn last(&self, key: &str) -> Option<&str> {
        let is_key = |name: &str| match key.split_once('*') {
            Some((start, end)) => name.starts_with(start) && name.ends_with(end),
            None => name == key,
        };
        let mut pairs = self.0.iter().rev();
        pairs.find(|(name, value)| is_key(name) && !value.is_empty()).map(|(_, value)| &**value)
    }

    pub fn keys(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|(name, _)| &**name)
    }

    /// The values of those keys that are present, in the order of `keys`.
    pub fn among<'a>(&'a self, keys: &'a [&str]) -> impl Iterator<Item = &'a str> {
        keys.iter().filter_map(|key| self.get(key))
    }
}

/// The text with the escapes undone that hide a link's structure. Mail filters and chat programs
/// escape a link's fragment, or all of the link, and some do so twice.
pub fn with_structure_unescaped(text: &str) -> String {
    let mut unescaped = text.to_owned();
    // The percent sign comes first, which undoes a second escaping.
    for mark in ['%', '#', '&', '/', ':', '=', '?'] {
        let code = u32::from(mark);
        for escape in [format!("%{code:X}"), format!("%{code:x}")] {
            unescaped = unescaped.replace(&escape, &mark.to_string());
        }
    }
    unescaped
}

fn decoded(text: &str) -> String {
    let once = percent_decode_str(&text.replace('+', " ")).decode_utf8_lossy().into_owned();
    // Some apps escape a link that was escaped already.
    once.replace("%2C", ",").replace("%2c", ",").trim().to_owned()
}
