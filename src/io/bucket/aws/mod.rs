//! Amazon S3, and the other servers that speak its protocol.

mod keys;
mod profile;

use reqwest::Url;
use reqwest::header::HeaderValue;

use self::profile::Profile;
use super::connection::{Connection, Root, is_region};
use super::environment::Environment;
use super::error::BucketError;

/// A bucket elsewhere answers a request to this region with the name of its own.
const DEFAULT_REGION: &str = "us-east-1";
const ENDPOINT_VARIABLES: [&str; 4] =
    ["AWS_ENDPOINT_URL_S3", "AWS_ENDPOINT_URL", "AWS_ENDPOINT", "AWS_S3_ENDPOINT"];

pub(super) fn connect(bucket: &str, environment: &Environment) -> Result<Connection, BucketError> {
    let profile = Profile::chosen(environment)?;
    let region = environment.first(&["AWS_REGION", "AWS_DEFAULT_REGION"]);
    let region = match region.or(profile.first(&["region"])) {
        Some(region) if is_region(&region.value) => region.value,
        Some(region) => return Err(BucketError::InvalidRegion(region.origin)),
        None => DEFAULT_REGION.into(),
    };
    let root = root(bucket, environment, &profile)?;
    let mut connection = Connection::new(root, &region, keys::find(environment, &profile, &region));
    if environment.switch("AWS_REQUEST_PAYER") == Some(true) {
        connection.headers.insert("x-amz-request-payer", HeaderValue::from_static("requester"));
    }
    Ok(connection)
}

fn root(bucket: &str, environment: &Environment, profile: &Profile) -> Result<Root, BucketError> {
    let style = profile.first(&["s3.addressing_style"]).filter(|style| style.value != "auto");
    let wants_bucket_in_host =
        environment.switch("AWS_VIRTUAL_HOSTING").or(style.map(|style| style.value == "virtual"));
    let scheme = if environment.switch("AWS_HTTPS") == Some(false) { "http" } else { "https" };
    let endpoint = environment
        .first(&ENDPOINT_VARIABLES)
        .or(profile.first(&["s3.endpoint_url", "endpoint_url"]));
    let endpoint = endpoint.map(|endpoint| endpoint.to_endpoint(scheme)).transpose()?;

    // GDAL's default endpoint is often spelled out, and stands for all of Amazon's regions.
    let Some(endpoint) = endpoint.filter(|url| url.host_str() != Some("s3.amazonaws.com")) else {
        // Amazon's certificates do not cover a bucket with a dot in its name.
        let fits_host =
            bucket.chars().all(|c| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '-');
        let is_in_host = fits_host && wants_bucket_in_host != Some(false);
        return Ok(Root::Amazon { bucket: bucket.into(), is_in_host });
    };
    let in_host =
        if wants_bucket_in_host == Some(true) { with_subdomain(&endpoint, bucket) } else { None };
    Ok(in_host.unwrap_or_else(|| Root::under(&endpoint, bucket)))
}

/// Returns `None` for a server that is known only by its IP address.
fn with_subdomain(endpoint: &Url, bucket: &str) -> Option<Root> {
    let mut url = endpoint.clone();
    url.set_host(Some(&format!("{bucket}.{}", endpoint.domain()?))).ok()?;
    Some(Root::Fixed(url.as_str().trim_end_matches('/').into()))
}
