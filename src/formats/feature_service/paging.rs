//! Follows the pages of a service to the last one, or says why it stopped before that.

use std::collections::HashSet;

use reqwest::Url;

use super::client::{Client, is_objection};
use super::error::FeatureServiceError;
use super::joined::Joined;
use super::page::{NextLink, Page};
use crate::formats::error::ReadError;
use crate::io::query::{parameter, with_parameters, with_parameters_of, without_parameters};
use crate::io::secrets::is_key_parameter;
use crate::text::number::grouped;

/// No further page is requested after this many features or pages, unless the URL has a limit of
/// its own.
const MAX_FEATURES: usize = 100_000;
const MAX_PAGES: usize = 1000;
/// No further page is requested after this much text.
const MAX_BYTES: usize = 256 << 20;
/// The parameters with which a URL limits the features, in OGC API, WFS 2, WFS 1 and ArcGIS.
const LIMIT_PARAMETERS: [&str; 4] = ["limit", "count", "maxFeatures", "resultRecordCount"];
const OFFSET_PARAMETERS: [&str; 3] = ["offset", WFS_OFFSET, ARCGIS_OFFSET];
const WFS_OFFSET: &str = "startIndex";
const ARCGIS_OFFSET: &str = "resultOffset";
/// The limits that administrators set are multiples of this.
const ROUND_NUMBER: usize = 10;

/// The most features that the user's URL asks for.
#[derive(Clone, Copy)]
pub(super) struct UserLimit {
    parameter: &'static str,
    count: usize,
}

/// Why fewer than all features were read.
enum Stop {
    Limit(UserLimit),
    TooManyFeatures,
    TooManyPages,
    TooManyBytes,
    /// The service ignores the offset, or its links form a loop.
    Repeats,
    NoNextPage,
    Failed(ReadError),
}

/// Reads the pages that follow the first.
pub(super) struct Pager<'a> {
    client: &'a Client<'a>,
    /// The URL of the first page.
    first_url: &'a Url,
    /// A WFS may cut its answer short without saying so. It is asked for more until it has none.
    is_wfs: bool,
    limit: Option<UserLimit>,
    pub joined: Joined,
    /// How many features there are, if the service has said so.
    pub total: Option<usize>,
    /// The position of the next feature in the service's list.
    offset: usize,
    visited: HashSet<Url>,
    /// Whether the latest page has said that there are more.
    is_more_stated: bool,
    stop: Option<Stop>,
}

impl UserLimit {
    pub fn in_url(url: &Url) -> Option<Self> {
        LIMIT_PARAMETERS.into_iter().find_map(|name| {
            let count = parameter(url, name)?.parse().ok().filter(|&count| count > 0)?;
            Some(Self { parameter: name, count })
        })
    }
}

/// How many features the URL skips.
fn offset_in(url: &Url) -> usize {
    OFFSET_PARAMETERS.iter().find_map(|name| parameter(url, name)?.parse().ok()).unwrap_or(0)
}

impl<'a> Pager<'a> {
    /// Reads `first` and the pages after it.
    pub fn run(client: &'a Client, first_url: &'a Url, first: &Page, is_wfs: bool) -> Self {
        let mut pager = Self {
            client,
            first_url,
            is_wfs,
            limit: UserLimit::in_url(client.url()),
            joined: Joined::like(first),
            total: None,
            offset: offset_in(first_url),
            visited: HashSet::from([first_url.clone()]),
            is_more_stated: false,
            stop: None,
        };
        let mut next = pager.take(first, first_url);
        while let Ok(Some(url)) = next {
            next = pager.fetch(url);
        }
        pager.stop = next.err().filter(|stop| pager.may_lack_features(stop));
        tracing::debug!(
            pages = pager.visited.len(),
            features = pager.joined.count(),
            "read the pages"
        );
        pager
    }

    fn fetch(&mut self, url: Url) -> Result<Option<Url>, Stop> {
        self.check_caps()?;
        if !self.visited.insert(url.clone()) {
            return Err(Stop::Repeats);
        }
        let reply = self.client.get(url).map_err(Stop::Failed)?;
        let page =
            Page::parse(&reply.text).ok_or(Stop::Failed(FeatureServiceError::NotAPage.into()))?;
        self.take(&page, &reply.url)
    }

    fn check_caps(&self) -> Result<(), Stop> {
        match self.limit {
            Some(limit) if self.joined.count() >= limit.count => Err(Stop::Limit(limit)),
            None if self.joined.count() >= MAX_FEATURES => Err(Stop::TooManyFeatures),
            None if self.visited.len() >= MAX_PAGES => Err(Stop::TooManyPages),
            _ if self.joined.bytes() >= MAX_BYTES => Err(Stop::TooManyBytes),
            _ => Ok(()),
        }
    }

    /// Adds a page's features, and returns the URL of the next page, or `None` if this is the last.
    fn take(&mut self, page: &Page, url: &Url) -> Result<Option<Url>, Stop> {
        let added = self.joined.add(page, self.limit.map_or(usize::MAX, |limit| limit.count));
        if added.on_page > 0 && added.taken == 0 {
            return Err(Stop::Repeats);
        }
        self.total = self.total.max(page.total());
        self.offset = self.offset.saturating_add(added.on_page);
        let link = page.next_link();
        let is_short_of_total = self.total.is_some_and(|total| self.offset < total);
        // Some services link to a next page from every page, even an empty one.
        let has_link = link.is_some() && added.on_page > 0;
        self.is_more_stated =
            added.is_cut || is_short_of_total || page.exceeds_transfer_limit() || has_link;
        if let Some(limit) = self.limit
            && added.is_cut
        {
            return Err(Stop::Limit(limit));
        }
        let by_offset = |name| with_parameters(self.first_url, &[(name, &self.offset.to_string())]);
        let may_have_more = self.is_more_stated || self.total.is_none();
        match link {
            _ if added.on_page == 0 && self.is_more_stated => Err(Stop::NoNextPage),
            _ if added.on_page == 0 => Ok(None),
            Some(NextLink::Get(link)) => match self.follow(url, &link) {
                // Many servers know themselves by an address that works only in their own network.
                Some(next) if self.is_wfs && next.origin() != url.origin() => {
                    Ok(Some(by_offset(WFS_OFFSET)))
                }
                Some(next) => Ok(Some(next)),
                None => Err(Stop::Failed(FeatureServiceError::UnusableLink.into())),
            },
            Some(NextLink::Post) => Err(Stop::Failed(FeatureServiceError::UnusableLink.into())),
            None if self.is_wfs && may_have_more => Ok(Some(by_offset(WFS_OFFSET))),
            None if page.exceeds_transfer_limit() => Ok(Some(by_offset(ARCGIS_OFFSET))),
            None if self.is_more_stated => Err(Stop::NoNextPage),
            None => Ok(None),
        }
    }

    /// Resolves a link on the page at `current`. Services often leave the user's keys out of their
    /// links, or copy them into a link to another host. The keys are sent to the user's server, and
    /// to no other.
    fn follow(&self, current: &Url, link: &str) -> Option<Url> {
        let given = self.first_url;
        let mut next =
            current.join(link).ok().filter(|url| matches!(url.scheme(), "http" | "https"))?;
        // A server behind a proxy may not know that it is reached through HTTPS.
        if given.scheme() == "https" && next.host() == given.host() && next.port() == given.port() {
            next.set_scheme("https").ok()?;
        }
        let (keys, others): (Vec<_>, Vec<_>) =
            given.query_pairs().partition(|(name, value)| is_key_parameter(name, value));
        if next.origin() == given.origin() {
            next.set_username(given.username()).ok()?;
            next.set_password(given.password()).ok()?;
            // MapServer leaves the box out of its links too. An offset counts the features of one
            // query, so it needs all of that query. Any other link may hold the query in a cursor.
            let left_out: Vec<_> = if offset_in(&next) > 0 {
                OFFSET_PARAMETERS.into()
            } else {
                others.iter().map(|(name, _)| &**name).collect()
            };
            return Some(with_parameters_of(&next, &without_parameters(given, &left_out)));
        }
        next.set_username("").ok()?;
        next.set_password(None).ok()?;
        let copied =
            next.query_pairs().filter(|(_, value)| keys.iter().any(|(_, key)| key == value));
        let names: Vec<_> = copied.map(|(name, _)| name).collect();
        Some(without_parameters(&next, &names.iter().map(|name| &**name).collect::<Vec<_>>()))
    }

    /// Whether there is reason to think that features are missing after this stop.
    fn may_lack_features(&self, stop: &Stop) -> bool {
        if let Some(total) = self.total {
            return self.joined.count().saturating_add(offset_in(self.first_url)) < total
                || matches!(stop, Stop::TooManyFeatures | Stop::TooManyPages | Stop::TooManyBytes);
        }
        // A WFS without paging objects to an offset or ignores it. Its answer is taken to be whole
        // unless it ends at a round number.
        let is_round = self.joined.count().is_multiple_of(ROUND_NUMBER);
        match stop {
            _ if self.is_more_stated => true,
            Stop::Limit(_) => false,
            Stop::Repeats => is_round,
            Stop::Failed(error) if is_objection(error) => is_round,
            _ => true,
        }
    }

    pub fn has_stopped_early(&self) -> bool {
        self.stop.is_some()
    }

    /// Says how many features were read and why not all, unless all were.
    pub fn note(&self) -> Option<String> {
        let reason = match self.stop.as_ref()? {
            Stop::Limit(UserLimit { parameter, count }) => {
                format!("remove {parameter}={count} from the URL to read all")
            }
            Stop::TooManyFeatures => format!(
                "mapglass stops at {}, unless the URL has a higher limit, and --bbox reads a part",
                grouped(MAX_FEATURES as f64)
            ),
            Stop::TooManyPages => {
                format!(
                    "mapglass stops after {} pages, and --bbox reads a part",
                    grouped(MAX_PAGES as f64)
                )
            }
            Stop::TooManyBytes => {
                format!("mapglass stops at {} MB, and --bbox reads a part", MAX_BYTES >> 20)
            }
            Stop::Repeats => {
                "the service repeats itself when asked for the next page; --bbox reads another part"
                    .into()
            }
            Stop::NoNextPage => "the service gives no next page; --bbox reads another part".into(),
            Stop::Failed(error) => format!("the next page failed: {error}"),
        };
        Some(format!(
            "read {}; {reason}",
            share(self.joined.count(), self.total, self.is_more_stated)
        ))
    }
}

/// Words a number of features that are not all there are, as in "10 of 25 features".
pub(super) fn share(count: usize, total: Option<usize>, is_more_stated: bool) -> String {
    let shown = grouped(count as f64);
    let features = if count == 1 { "feature" } else { "features" };
    match total {
        Some(total) if total > count => format!("{shown} of {} features", grouped(total as f64)),
        _ if is_more_stated => format!("{shown} {features}, and there are more"),
        _ => format!("{shown} {features}, and there may be more"),
    }
}
