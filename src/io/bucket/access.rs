//! The keys for a bucket, and the signing of a request with them.

use std::sync::Arc;

use object_store::StaticCredentialProvider;
use object_store::aws::{AwsAuthorizer, AwsCredential, AwsCredentialProvider};
use object_store::azure::{AzureAuthorizer, AzureCredential, AzureCredentialProvider};
use object_store::client::HttpRequest;
use object_store::gcp::GcpCredentialProvider;
use reqwest::header::{AUTHORIZATION, HeaderValue};

use super::environment::Given;
use super::error::{BucketError, KeyOrigin};
use super::key_program::KeyProgram;
use super::tokens::unavailable;
use crate::io::secrets;

/// How requests to a bucket are authorised.
pub(super) enum Access {
    /// No keys were found, which is enough for a public bucket.
    Anonymous,
    /// The user has turned signing off with this variable.
    Unsigned(&'static str),
    Signed(KeyOrigin, Keys),
}

pub(super) enum Keys {
    Aws(AwsCredentialProvider),
    AwsProgram(Arc<KeyProgram>),
    Google(GcpCredentialProvider),
    Azure { account: String, provider: AzureCredentialProvider },
}

impl Access {
    /// Access with a key's id and its secret, as S3 has them. Returns `None` if neither is given.
    /// `names` are what the user calls the two.
    pub fn with_key_pair(
        [id, secret]: [Option<Given>; 2],
        token: Option<Given>,
        names: [&'static str; 2],
    ) -> Result<Option<Self>, BucketError> {
        let lacking =
            |given: Given, missing| BucketError::IncompleteKeys { origin: given.origin, missing };
        let (id, secret) = match (id, secret) {
            (Some(id), Some(secret)) => (id, secret),
            (None, None) => return Ok(None),
            (None, Some(secret)) => return Err(lacking(secret, names[0])),
            (Some(id), None) => return Err(lacking(id, names[1])),
        };
        let token = token.map(|token| token.value);
        let keys = AwsCredential { key_id: id.value, secret_key: secret.value, token };
        Ok(Some(Self::Signed(id.origin, Keys::Aws(Arc::new(StaticCredentialProvider::new(keys))))))
    }

    /// Adds the signature or the token to the request. This may first have to fetch temporary keys.
    /// Only signatures for S3 depend on the `region`.
    pub async fn authorize(
        &self,
        request: &mut HttpRequest,
        region: &str,
    ) -> Result<(), BucketError> {
        let Self::Signed(origin, keys) = self else { return Ok(()) };
        let failed = |error: object_store::Error| unavailable(origin, &error);
        let sign_for_s3 = |request: &mut HttpRequest, keys: &AwsCredential| {
            check_form(&keys.key_id, origin)?;
            for text in [&keys.secret_key].into_iter().chain(&keys.token) {
                admit(text, origin)?;
            }
            AwsAuthorizer::new(keys, "s3", region).try_authorize(request, None).map_err(failed)
        };
        match keys {
            Keys::Aws(provider) => {
                let keys = provider.get_credential().await.map_err(failed)?;
                sign_for_s3(request, &keys)
            }
            Keys::AwsProgram(program) => {
                let program = program.clone();
                let keys = tokio::task::spawn_blocking(move || program.keys()).await;
                let keys = keys.map_err(|error| unavailable(origin, &error))??;
                sign_for_s3(request, &keys)
            }
            Keys::Google(provider) => {
                let token = &provider.get_credential().await.map_err(failed)?.bearer;
                // The key file for an emulator may turn tokens off.
                if !token.is_empty() {
                    admit(token, origin)?;
                    let value = HeaderValue::try_from(format!("Bearer {token}"));
                    let value = value.map_err(|error| unavailable(origin, &error))?;
                    request.headers_mut().insert(AUTHORIZATION, value);
                }
                Ok(())
            }
            Keys::Azure { account, provider } => {
                let keys = provider.get_credential().await.map_err(failed)?;
                if let AzureCredential::BearerToken(token) = &*keys {
                    admit(token, origin)?;
                }
                AzureAuthorizer::new(&keys, account).try_authorize(request).map_err(failed)
            }
        }
    }
}

/// Checks a secret key, and keeps it out of all messages.
fn admit(key: &str, origin: &KeyOrigin) -> Result<(), BucketError> {
    secrets::protect(key);
    check_form(key, origin)
}

/// object_store panics on a key that cannot stand in a header.
fn check_form(key: &str, origin: &KeyOrigin) -> Result<(), BucketError> {
    if key.contains(char::is_control) {
        return Err(BucketError::MalformedKeys(origin.clone()));
    }
    Ok(())
}
