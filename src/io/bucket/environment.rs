//! The environment variables and files from which the user's other tools take their configuration.

use std::collections::HashMap;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use reqwest::Url;

use super::error::{BucketError, KeyOrigin};
use crate::text::os_error;

const MAX_FILE_BYTES: u64 = 8 << 20;

static ALLOWS_INSTANCE_CREDENTIALS: AtomicBool = AtomicBool::new(false);

/// Lets buckets that have no other keys ask the machine's metadata service for some.
pub(crate) fn allow_instance_credentials() {
    ALLOWS_INSTANCE_CREDENTIALS.store(true, Ordering::Relaxed);
}

/// Proof that the user has allowed requests to the metadata service. Only this file can make one,
/// and no client that could reach the service can be made without one.
#[derive(Clone, Copy, Debug)]
pub(super) struct InstancePermit(());

/// A value, and where the user has set it.
#[derive(Clone)]
pub(super) struct Given {
    pub value: String,
    pub origin: KeyOrigin,
}

impl Given {
    /// Reads the value as the URL of a server, without a slash at its end. GDAL's variables leave
    /// the scheme out, which is then `default_scheme`.
    pub fn to_endpoint(&self, default_scheme: &str) -> Result<Url, BucketError> {
        let text = self.value.trim_end_matches('/');
        let has_scheme = text.contains("://");
        let url = Url::parse(&if has_scheme {
            text.into()
        } else {
            format!("{default_scheme}://{text}")
        });
        let is_server = |url: &Url| {
            let has_extras =
                url.query().or(url.fragment()).is_some() || url.authority().contains('@');
            matches!(url.scheme(), "http" | "https") && !has_extras
        };
        url.ok().filter(is_server).ok_or_else(|| BucketError::InvalidEndpoint(self.origin.clone()))
    }
}

pub(super) struct Environment {
    variables: HashMap<String, String>,
    pub home: Option<PathBuf>,
    pub instance_permit: Option<InstancePermit>,
}

impl Environment {
    pub fn current() -> Self {
        let variables = std::env::vars_os().filter_map(|(name, value)| {
            Some((name.into_string().ok()?, value.into_string().ok()?))
        });
        let is_allowed = ALLOWS_INSTANCE_CREDENTIALS.load(Ordering::Relaxed);
        Self {
            variables: variables.collect(),
            home: std::env::home_dir(),
            instance_permit: is_allowed.then_some(InstancePermit(())),
        }
    }

    #[cfg(test)]
    pub fn with_only(variables: &[(&str, &str)]) -> Self {
        let variables = variables.iter().map(|&(name, value)| (name.into(), value.into()));
        Self { variables: variables.collect(), home: None, instance_permit: None }
    }

    /// The first of these variables that is set and not empty.
    pub fn first(&self, names: &[&'static str]) -> Option<Given> {
        names.iter().find_map(|&name| {
            Some(Given { value: self.value(name)?.into(), origin: KeyOrigin::Variable(name) })
        })
    }

    pub fn value(&self, name: &str) -> Option<&str> {
        self.variables.get(name).map(|value| value.trim()).filter(|value| !value.is_empty())
    }

    /// The state of a switch, or `None` if it is not set.
    pub fn switch(&self, name: &str) -> Option<bool> {
        let value = self.value(name)?.to_lowercase();
        Some(!["0", "false", "no", "off"].contains(&value.as_str()))
    }

    /// The name of the first of these switches that is on.
    pub fn first_on(&self, names: &[&'static str]) -> Option<&'static str> {
        names.iter().copied().find(|name| self.switch(name) == Some(true))
    }
}

pub(super) fn read_text(path: &Path) -> Result<String, BucketError> {
    let read = || -> io::Result<String> {
        let mut bytes = Vec::new();
        std::fs::File::open(path)?.take(MAX_FILE_BYTES).read_to_end(&mut bytes)?;
        Ok(String::from_utf8_lossy(&bytes).trim_start_matches('\u{feff}').into())
    };
    read().map_err(|error| BucketError::UnreadableFile {
        path: path.into(),
        detail: os_error(&error),
    })
}
