//! The three kinds of bucket, and what a message advises for each.

/// A protocol for buckets. Many servers besides Amazon's speak that of S3.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Service {
    S3,
    Google,
    Azure,
}

impl Service {
    pub fn of_scheme(scheme: &str) -> Option<Self> {
        match scheme.to_ascii_lowercase().as_str() {
            "s3" | "s3a" => Some(Self::S3),
            "gs" | "gcs" => Some(Self::Google),
            "az" | "azure" | "abfs" | "abfss" => Some(Self::Azure),
            _ => None,
        }
    }

    pub(super) fn how_to_give_keys(self) -> &'static str {
        match self {
            Self::S3 => "set AWS_PROFILE, or AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY",
            Self::Google => {
                "run `gcloud auth application-default login`, or set GOOGLE_APPLICATION_CREDENTIALS"
            }
            Self::Azure => "set AZURE_STORAGE_CONNECTION_STRING or AZURE_STORAGE_SAS_TOKEN",
        }
    }

    /// The variable that turns signing off, under the name that GDAL gives it.
    pub(super) fn unsigned_variable(self) -> &'static str {
        match self {
            Self::S3 => "AWS_NO_SIGN_REQUEST",
            Self::Google => "GS_NO_SIGN_REQUEST",
            Self::Azure => "AZURE_NO_SIGN_REQUEST",
        }
    }

    pub(super) fn endpoint_variable(self) -> &'static str {
        match self {
            Self::S3 => "AWS_ENDPOINT_URL",
            Self::Google => "GOOGLE_BASE_URL",
            Self::Azure => "AZURE_STORAGE_ENDPOINT",
        }
    }
}
