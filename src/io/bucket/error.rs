//! Why an object in a bucket cannot be read, and what the user can do about it.

use std::fmt;
use std::path::PathBuf;

use super::service::Service;

/// Where the keys come from, so that a message can say which ones to correct.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum KeyOrigin {
    Variable(&'static str),
    Profile(String),
    File(PathBuf),
    AzureCli,
    Url,
    /// The metadata service of the machine in the cloud.
    Instance,
}

impl fmt::Display for KeyOrigin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Variable(name) => f.write_str(name),
            Self::Profile(name) => write!(f, "the AWS profile {name}"),
            Self::File(path) => write!(f, "{}", path.display()),
            Self::AzureCli => f.write_str("the Azure CLI"),
            Self::Url => f.write_str("the URL"),
            Self::Instance => f.write_str("this machine's metadata service"),
        }
    }
}

/// Each `detail` is what another program or a server has said, made safe to show.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum BucketError {
    // The URL.
    #[error("the URL names no bucket; write it as in s3://bucket/folder/file")]
    NoBucketName,
    #[error("keys do not belong in the URL; {}", .0.how_to_give_keys())]
    KeysInUrl(Service),
    #[error("the URL must start with the bucket; name the server in {}", .0.endpoint_variable())]
    ServerInUrl(Service),
    #[error("the URL is too long for a request")]
    UrlTooLong,
    #[error(
        "the storage account is not known; set AZURE_STORAGE_ACCOUNT, or write abfs://CONTAINER@ACCOUNT/PATH"
    )]
    NoAccount,
    #[error(
        "{name} is not a storage account of Azure; name another server in AZURE_STORAGE_ENDPOINT"
    )]
    InvalidAccount { name: String },

    // The user's configuration.
    #[error("the endpoint in {0} is not a URL such as https://example.org:9000")]
    InvalidEndpoint(KeyOrigin),
    #[error("the region in {0} is not a name such as eu-west-1")]
    InvalidRegion(KeyOrigin),
    #[error("there is no AWS profile {name}; {}", profile_advice(known))]
    NoSuchProfile { name: String, known: Vec<String> },
    #[error("cannot read {}: {detail}", path.display())]
    UnreadableFile { path: PathBuf, detail: String },
    #[error("the keys from {origin} are incomplete without {missing}")]
    IncompleteKeys { origin: KeyOrigin, missing: &'static str },
    #[error("the keys from {0} are not in the form that such keys have")]
    MalformedKeys(KeyOrigin),
    #[error(
        "{origin} has credentials of the type {kind}, which mapglass does not read; set GOOGLE_OAUTH_ACCESS_TOKEN to what `gcloud auth print-access-token` prints"
    )]
    UnsupportedCredentials { origin: KeyOrigin, kind: String },
    #[error(
        "{0} takes its keys from this machine's metadata service; allow that with --instance-credentials"
    )]
    InstanceNotAllowed(KeyOrigin),
    #[error(
        "{0} signs in by SSO or takes on a role, which needs the aws command; install version 2 of it, or set AWS_ACCESS_KEY_ID, AWS_SECRET_ACCESS_KEY and AWS_SESSION_TOKEN"
    )]
    NoAwsCommand(KeyOrigin),
    #[error("cannot get keys from {origin}: {detail}")]
    KeysUnavailable { origin: KeyOrigin, detail: String },
    #[error("the program of {origin} gave no keys within {seconds} seconds")]
    KeysTooLate { origin: KeyOrigin, seconds: u64 },

    // The server's answer.
    #[error("there is no bucket {bucket} at {host}")]
    NoSuchBucket { bucket: String, host: String },
    #[error("access denied, and no keys were found; {}, or in the cloud use --instance-credentials", .0.how_to_give_keys())]
    NeedsKeys(Service),
    #[error("it is not public, and a map file may use your keys only if you add --trust-map")]
    KeysWithheld,
    #[error("access denied, and no keys were sent because {variable} is set")]
    SigningIsOff { variable: &'static str },
    #[error("access denied to the keys from {origin}, or there is no such object{}", payer_advice(*service))]
    Denied { origin: KeyOrigin, service: Service },
    #[error("{host} does not know the access key from {origin}; correct it or {}, or for a public bucket set {}=YES", service.endpoint_variable(), service.unsigned_variable())]
    UnknownKey { origin: KeyOrigin, service: Service, host: String },
    #[error("the secret key or token from {origin} is wrong or has expired; correct it, or for a public bucket set {}=YES", service.unsigned_variable())]
    WrongKey { origin: KeyOrigin, service: Service },
    #[error("the keys from {0} have expired; sign in again")]
    ExpiredKeys(KeyOrigin),
    #[error("this machine's clock is too far off for a signed request; set the clock")]
    WrongClock,
    #[error("the bucket is in another region; set AWS_REGION, and AWS_ENDPOINT_URL if you use one")]
    WrongRegion,
    #[error("the object is in an archive tier; restore it first")]
    Archived,
    #[error("the reader of this bucket pays; name the project to bill in GS_USER_PROJECT")]
    NoProjectToBill,
    #[error("{status}, {code}: {detail}")]
    Other { status: u16, code: String, detail: String },
    #[error("the bucket has no such object")]
    NoSuchObject,
    #[error("it is a folder; name an object in it, such as {}", examples.join(", "))]
    Folder { examples: Vec<String> },
}

impl BucketError {
    /// Whether the answer may only mean that the object is missing. A bucket does not admit that to
    /// someone who may not list it.
    pub fn may_mean_missing(&self) -> bool {
        match self {
            // The signature in a URL may be good for one object only.
            Self::WrongKey { origin, .. } => *origin == KeyOrigin::Url,
            _ => {
                matches!(
                    self,
                    Self::NeedsKeys(_)
                        | Self::KeysWithheld
                        | Self::SigningIsOff { .. }
                        | Self::Denied { .. }
                )
            }
        }
    }
}

fn profile_advice(known: &[String]) -> String {
    if known.is_empty() {
        return "make it with `aws configure`, or unset AWS_PROFILE".into();
    }
    format!("set AWS_PROFILE to one of {}", known.join(", "))
}

fn payer_advice(service: Service) -> &'static str {
    if service == Service::S3 {
        "; if the reader pays, set AWS_REQUEST_PAYER=requester"
    } else {
        ""
    }
}

/// Makes the words of a server or of another program fit for a message.
pub(super) fn safe_detail(text: &str) -> String {
    const MAX_WIDTH: usize = 240;
    let text = crate::io::secrets::hidden_in(&crate::text::clean(text));
    crate::text::shortened(&text, MAX_WIDTH)
}
