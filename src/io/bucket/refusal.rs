//! Reads the XML in which all three services say why they refuse a request.

use reqwest::header::HeaderMap;

use super::address::Address;
use super::connection::is_region;
use super::error::{BucketError, KeyOrigin, safe_detail};

const MOVED: u16 = 301;
const BAD_REQUEST: u16 = 400;
const UNAUTHORIZED: u16 = 401;
const FORBIDDEN: u16 = 403;
const NOT_FOUND: u16 = 404;

pub(super) struct Refusal {
    status: u16,
    /// Such as `NoSuchKey`. It is empty if the server gave none.
    code: String,
    message: String,
    region: Option<String>,
}

impl Refusal {
    pub fn read(status: u16, headers: &HeaderMap, body: &[u8]) -> Self {
        let text = String::from_utf8_lossy(body);
        let document =
            roxmltree::Document::parse(text.trim_start_matches('\u{feff}').trim_start()).ok();
        let element = |name: &str| {
            let node = document.as_ref()?.descendants().find(|node| node.has_tag_name(name))?;
            Some(node.text()?.trim().to_owned())
        };
        let header = |name: &str| Some(headers.get(name)?.to_str().ok()?.to_owned());
        Self {
            status,
            code: element("Code").or(header("x-ms-error-code")).unwrap_or_default(),
            message: element("Message").unwrap_or_default(),
            region: header("x-amz-bucket-region")
                .or(element("Region"))
                .filter(|name| is_region(name)),
        }
    }

    /// The bucket's region, if the request failed because it went to another.
    pub fn true_region(&self) -> Option<&str> {
        if self.is_about_region() { self.region.as_deref() } else { None }
    }

    fn is_about_region(&self) -> bool {
        let codes =
            ["AuthorizationHeaderMalformed", "IllegalLocationConstraintException", "InvalidRegion"];
        (MOVED..BAD_REQUEST).contains(&self.status) || codes.contains(&self.code.as_str())
    }

    /// `sent` is where the request's keys came from, or else the error that says why it had none.
    /// Returns `None` if the status needs no explanation.
    pub fn into_error(
        self,
        address: &Address,
        host: &str,
        sent: Result<KeyOrigin, BucketError>,
    ) -> Option<BucketError> {
        let service = address.service;
        let host = host.to_owned();
        let is_denial = matches!(self.status, UNAUTHORIZED | FORBIDDEN);
        Some(match (self.code.as_str(), sent) {
            ("NoSuchBucket" | "ContainerNotFound" | "InvalidBucketName", _) => {
                BucketError::NoSuchBucket { bucket: address.bucket.clone(), host }
            }
            ("PermanentRedirect" | "IllegalLocationConstraintException", _) => {
                BucketError::WrongRegion
            }
            ("InvalidObjectState" | "BlobArchived", _) => BucketError::Archived,
            ("RequestTimeTooSkewed", _) => BucketError::WrongClock,
            ("UserProjectMissing", _) => BucketError::NoProjectToBill,
            // Azure hides a private container from strangers behind these.
            ("ResourceNotFound" | "PublicAccessNotPermitted", Err(no_keys)) => no_keys,
            (_, Err(no_keys)) if is_denial => no_keys,
            ("InvalidAccessKeyId", Ok(origin)) => BucketError::UnknownKey { origin, service, host },
            ("ExpiredToken" | "TokenRefreshRequired", Ok(origin)) => {
                BucketError::ExpiredKeys(origin)
            }
            (
                "SignatureDoesNotMatch"
                | "InvalidToken"
                | "InvalidTokenId"
                | "AuthenticationFailed"
                | "AuthenticationRequired"
                | "InvalidAuthenticationInfo",
                Ok(origin),
            ) => BucketError::WrongKey { origin, service },
            ("", Ok(origin)) if is_denial => BucketError::Denied { origin, service },
            ("AccessDenied" | "AuthorizationPermissionMismatch", Ok(origin)) => {
                BucketError::Denied { origin, service }
            }
            ("", _) => return None,
            _ if self.status == NOT_FOUND => return None,
            (code, _) => BucketError::Other {
                status: self.status,
                code: safe_detail(code),
                detail: safe_detail(&self.message),
            },
        })
    }
}
