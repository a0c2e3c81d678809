//! Computes how long an HTTP response may be reused, following RFC 9111 for a private cache.

use std::time::UNIX_EPOCH;

use reqwest::header::{AGE, CACHE_CONTROL, DATE, EXPIRES, HeaderMap};

/// Returns when the response goes stale, in seconds since 1970, or `None` if it must not be stored.
/// `default_lifetime`, in seconds, applies if the headers give no lifetime.
pub(in crate::io) fn expiry(headers: &HeaderMap, now: u64, default_lifetime: u64) -> Option<u64> {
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

    if has("no-store") {
        return None;
    }
    let lifetime = if has("no-cache") {
        0
    } else if let Some(seconds) = max_age {
        seconds
    } else if headers.contains_key(EXPIRES) {
        // An invalid date, such as "0", means that the response has already expired.
        date(EXPIRES).unwrap_or(0).saturating_sub(date(DATE).unwrap_or(now))
    } else {
        return Some(now + default_lifetime);
    };
    let age = text(AGE).and_then(|age| age.parse().ok()).unwrap_or(0);
    Some(now.saturating_add(u64::saturating_sub(lifetime, age)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn headers_set_the_expiry_and_the_default_applies_without_them() {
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
