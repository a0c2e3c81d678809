//! Google Cloud Storage, through its XML API.

use std::path::PathBuf;
use std::sync::Arc;

use object_store::StaticCredentialProvider;
use object_store::gcp::{GcpCredential, GoogleCloudStorageBuilder};
use serde_json::Value;

use super::access::{Access, Keys};
use super::connection::{Connection, Root};
use super::environment::{Environment, Given, read_text};
use super::error::{BucketError, KeyOrigin, safe_detail};
use super::service::Service;
use super::tokens::{Connector, few_retries, unavailable};

const DEFAULT_ENDPOINT: &str = "https://storage.googleapis.com";
/// Google accepts the signatures of S3 for this region.
const REGION: &str = "auto";
const TOKEN_VARIABLES: [&str; 3] =
    ["GOOGLE_OAUTH_ACCESS_TOKEN", "GOOGLE_BEARER_TOKEN", "CLOUDSDK_AUTH_ACCESS_TOKEN"];
const FILE_VARIABLES: [&str; 3] =
    ["GOOGLE_SERVICE_ACCOUNT", "GOOGLE_SERVICE_ACCOUNT_PATH", "GOOGLE_APPLICATION_CREDENTIALS"];

pub(super) fn connect(bucket: &str, environment: &Environment) -> Result<Connection, BucketError> {
    let endpoint = environment.first(&[Service::Google.endpoint_variable(), "CPL_GS_ENDPOINT"]);
    let root = match (endpoint, environment.first(&["STORAGE_EMULATOR_HOST"])) {
        (Some(endpoint), _) => Root::under(&endpoint.to_endpoint("https")?, bucket),
        (None, Some(emulator)) => Root::under(&emulator.to_endpoint("http")?, bucket),
        (None, None) => Root::Fixed(format!("{DEFAULT_ENDPOINT}/{bucket}")),
    };
    let mut connection = Connection::new(root, REGION, find_keys(environment));
    if let Some(project) = environment.value("GS_USER_PROJECT").and_then(|name| name.parse().ok()) {
        connection.headers.insert("x-goog-user-project", project);
    }
    Ok(connection)
}

fn find_keys(environment: &Environment) -> Result<Access, BucketError> {
    if let Some(variable) =
        environment.first_on(&[Service::Google.unsigned_variable(), "GOOGLE_SKIP_SIGNATURE"])
    {
        return Ok(Access::Unsigned(variable));
    }
    if let Some(Given { value, origin }) = environment.first(&TOKEN_VARIABLES) {
        let provider = StaticCredentialProvider::new(GcpCredential { bearer: value });
        return Ok(Access::Signed(origin, Keys::Google(Arc::new(provider))));
    }
    let names = ["GS_ACCESS_KEY_ID", "GS_SECRET_ACCESS_KEY"];
    if let Some(access) =
        Access::with_key_pair(names.map(|name| environment.first(&[name])), None, names)?
    {
        return Ok(access);
    }
    if let Some(Given { value, origin }) = environment.first(&["GOOGLE_SERVICE_ACCOUNT_KEY"]) {
        return signing_in(
            GoogleCloudStorageBuilder::new().with_service_account_key(value),
            origin,
        );
    }
    let named_file = environment.first(&FILE_VARIABLES).map(|path| path.value.into());
    if let Some(path) = named_file.or_else(|| file_of_gcloud(environment)) {
        return in_file(path);
    }
    let Some(permit) = environment.instance_permit else { return Ok(Access::Anonymous) };
    let builder =
        GoogleCloudStorageBuilder::new().with_http_connector(Connector::for_metadata(permit)?);
    provided_by(builder, KeyOrigin::Instance)
}

/// The file that `gcloud auth application-default login` writes, if it exists.
fn file_of_gcloud(environment: &Environment) -> Option<PathBuf> {
    let folder = match environment.value("CLOUDSDK_CONFIG") {
        Some(folder) => folder.into(),
        None if cfg!(windows) => PathBuf::from(environment.value("APPDATA")?).join("gcloud"),
        None => environment.home.as_ref()?.join(".config/gcloud"),
    };
    Some(folder.join("application_default_credentials.json")).filter(|path| path.exists())
}

fn in_file(path: PathBuf) -> Result<Access, BucketError> {
    let text = read_text(&path)?;
    let origin = KeyOrigin::File(path.clone());
    let Ok(json) = serde_json::from_str::<Value>(&text) else {
        return Err(BucketError::MalformedKeys(origin));
    };
    let builder = GoogleCloudStorageBuilder::new();
    match json["type"].as_str() {
        Some("service_account") | None => {
            signing_in(builder.with_service_account_key(text), origin)
        }
        Some("authorized_user") => {
            signing_in(builder.with_application_credentials(path.to_string_lossy()), origin)
        }
        Some(kind) => Err(BucketError::UnsupportedCredentials { origin, kind: safe_detail(kind) }),
    }
}

fn signing_in(
    builder: GoogleCloudStorageBuilder,
    origin: KeyOrigin,
) -> Result<Access, BucketError> {
    provided_by(builder.with_http_connector(Connector::for_sign_in(&origin)?), origin)
}

/// object_store hands out its providers of keys only as part of a whole store.
fn provided_by(
    builder: GoogleCloudStorageBuilder,
    origin: KeyOrigin,
) -> Result<Access, BucketError> {
    let store = builder.with_bucket_name("unused").with_retry(few_retries()).build();
    let store = store.map_err(|error| unavailable(&origin, &error))?;
    Ok(Access::Signed(origin, Keys::Google(store.credentials().clone())))
}
