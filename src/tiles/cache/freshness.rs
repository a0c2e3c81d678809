//! How long an answer may be reused, by RFC 9111 for a private cache.

use std::time::UNIX_EPOCH;

use reqwest::header::{AGE, CACHE_CONTROL, DATE, EXPIRES, HeaderMap};

/// When the answer goes stale, in seconds since 1970; `None` if it may not be stored.
/// `unstated` is its lifetime where the server says nothing.
pub(in crate::tiles) fn expiry(headers: &HeaderMap, now: u64, unstated: u64) -> Option<u64> {
    let text = |name| headers.get(name).and_then(|value| value.to_str().ok());
    let date = |name| {
        Some(
            httpdate::parse_http_date(text(name)?).ok()?.duration_since(UNIX_EPOCH).ok()?.as_secs(),
        )
    };
    let lines = headers.get_all(CACHE_CONTROL).iter().filter_map(|value| value.to_str().ok());
    let directives: Vec<_> =
        lines.flat_map(|line| line.split(',')).map(|word| word.trim().to_lowercase()).collect();
    let has = |wanted| directives.iter().any(|directive| directive == wanted);
    let max_age = directives
        .iter()
        .find_map(|word| word.strip_prefix("max-age=")?.trim_matches('"').parse().ok());

    let lifetime = match max_age {
        _ if has("no-store") => return None,
        _ if has("no-cache") => 0,
        Some(seconds) => seconds,
        // A date that cannot be read, such as 0, lies in the past.
        None if headers.contains_key(EXPIRES) => {
            date(EXPIRES).unwrap_or(0).saturating_sub(date(DATE).unwrap_or(now))
        }
        None => return Some(now + unstated),
    };
    let age = text(AGE).and_then(|age| age.parse().ok()).unwrap_or(0);
    Some(now.saturating_add(u64::saturating_sub(lifetime, age)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn headers_decide_and_silence_means_the_default() {
        let date = ("date", "Sun, 06 Nov 1994 08:49:37 GMT");
        let expires = ("expires", "Sun, 06 Nov 1994 08:50:37 GMT");
        for (headers, expected) in [
            (&[][..], Some(1700)),
            (&[("cache-control", "public, Max-Age=300"), ("age", "100"), expires], Some(1200)),
            (&[("cache-control", "no-cache, max-age=300")], Some(1000)),
            (&[("cache-control", "no-store")], None),
            (&[date, expires], Some(1060)),
            (&[("expires", "0")], Some(1000)),
        ] {
            let map = headers
                .iter()
                .map(|(name, value)| (name.parse().unwrap(), value.parse().unwrap()))
                .collect();
            assert_eq!(expiry(&map, 1000, 700), expected, "{headers:?}");
        }
    }
}
