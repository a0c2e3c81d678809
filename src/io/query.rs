//! Reads and changes the parameters in a URL's query. Names are compared without regard to case, as
//! OGC services compare them. A parameter that is not changed keeps its exact spelling, because a
//! signature may depend on it.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use reqwest::Url;

/// The characters that are escaped in a value. WMS requires the commas of a list to stay as they
/// are, and some servers expect the same of the colons and slashes in `EPSG:4326` or `image/png`.
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'-')
    .remove(b'_')
    .remove(b'.')
    .remove(b'~')
    .remove(b',')
    .remove(b':')
    .remove(b'/')
    .remove(b'*');

/// The value of a parameter, or `None` if the parameter is missing or empty.
pub(crate) fn parameter(url: &Url, name: &str) -> Option<String> {
    url.query_pairs()
        .find(|(other, value)| other.eq_ignore_ascii_case(name) && !value.is_empty())
        .map(|(_, value)| value.into())
}

/// A value as it is written in a query or a path.
pub(crate) fn escaped(value: &str) -> String {
    utf8_percent_encode(value, ESCAPED).to_string()
}

/// The URL without its fragment and without the parameters of these names.
pub(crate) fn without_parameters(url: &Url, names: &[&str]) -> Url {
    let is_named = |pair: &str| names.iter().any(|name| name_in(pair).eq_ignore_ascii_case(name));
    with_pairs(url, pairs(url).filter(|pair| !is_named(pair)).map(String::from))
}

/// The URL with these parameters, which replace any of the same names.
pub(crate) fn with_parameters(url: &Url, parameters: &[(&str, &str)]) -> Url {
    let names: Vec<_> = parameters.iter().map(|(name, _)| *name).collect();
    let rest = without_parameters(url, &names);
    let added =
        parameters.iter().map(|(name, value)| format!("{}={}", escaped(name), escaped(value)));
    with_pairs(url, pairs(&rest).map(String::from).chain(added))
}

/// The URL with those parameters of `given` that it lacks. They may be the user's keys, so a URL on
/// another server gets none of them.
pub(crate) fn with_parameters_of(url: &Url, given: &Url) -> Url {
    if url.origin() != given.origin() {
        return url.clone();
    }
    let is_missing =
        |pair: &&str| !pairs(url).any(|own| name_in(own).eq_ignore_ascii_case(&name_in(pair)));
    with_pairs(url, pairs(url).chain(pairs(given).filter(is_missing)).map(String::from))
}

/// Each `name=value` of the query, as it is written.
fn pairs(url: &Url) -> impl Iterator<Item = &str> {
    url.query().unwrap_or_default().split('&').filter(|pair| !pair.is_empty())
}

fn name_in(pair: &str) -> String {
    let name = pair.split_once('=').map_or(pair, |(name, _)| name);
    percent_decode_str(name).decode_utf8_lossy().into()
}

fn with_pairs(url: &Url, pairs: impl Iterator<Item = String>) -> Url {
    // `Url` leaves braces in a query as they are, and Java's web servers refuse those.
    let query = pairs.collect::<Vec<_>>().join("&").replace('{', "%7B").replace('}', "%7D");
    let mut url = url.clone();
    url.set_query(if query.is_empty() { None } else { Some(&query) });
    url.set_fragment(None);
    url
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_parameter_is_replaced_in_any_case_and_the_others_keep_their_spelling() {
        let url = "http://a.test/?sig=a%2Fb+c&time=1&flag&".parse().unwrap();
        let changed = with_parameters(&url, &[("TIME", "12:00+01"), ("LAYERS", "a b,c&d")]);
        assert_eq!(changed.query(), Some("sig=a%2Fb+c&flag&TIME=12:00%2B01&LAYERS=a%20b,c%26d"));
    }

    #[test]
    fn parameters_are_passed_on_only_to_the_same_server() {
        let given = "http://a.test/?key=1&page=1".parse().unwrap();
        let passed = |url: &str| with_parameters_of(&url.parse().unwrap(), &given).to_string();
        assert_eq!(passed("http://a.test/x?PAGE=2"), "http://a.test/x?PAGE=2&key=1");
        assert_eq!(passed("http://a.test:81/x"), "http://a.test:81/x");
    }
}
