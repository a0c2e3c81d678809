//! Objects in buckets, from a real MinIO server and from stand-ins for the three clouds.
//!
//! Every test starts from [`Cloud::home`], in which each endpoint and each metadata service is on
//! loopback. No mistake in a test or in mapglass can then reach a real cloud.

mod azure;
mod google;
mod instance;
mod minio;
mod s3;

use std::os::unix::fs::PermissionsExt;

use crate::support::archives::range_reply;
use crate::support::assert_has;
use crate::support::command::Home;
use crate::support::server::{Reply, Request, Server};

const STOPS: &str = "name,lat,lon\nBig Ben,51.5007,-0.1246\n";

/// Stands in for the storage and the metadata service of all three clouds.
struct Cloud {
    storage: Server,
    metadata: Server,
}

impl Cloud {
    fn new(answer: impl Fn(&Request) -> Reply + Send + Sync + 'static) -> Self {
        Self { storage: Server::new(answer), metadata: Server::new(instance::metadata_reply) }
    }

    /// A cloud in which every object is the table [`STOPS`], and anyone may read it.
    fn public() -> Self {
        Self::new(stops)
    }

    fn home(&self) -> Home {
        let metadata = &self.metadata.url;
        let metadata_host = metadata.trim_start_matches("http://");
        Home::online()
            .with("AWS_ENDPOINT_URL", &self.storage.url)
            .with("GOOGLE_BASE_URL", &self.storage.url)
            .with("AZURE_STORAGE_ENDPOINT", &self.storage.url)
            .with("AWS_EC2_METADATA_SERVICE_ENDPOINT", metadata)
            .with("GCE_METADATA_HOST", metadata_host)
            .with("GCE_METADATA_IP", metadata_host)
            .with("IDENTITY_ENDPOINT", &format!("{metadata}/azure"))
    }

    /// A header of the latest request to the storage, or "" if it had none.
    fn last_header(&self, name: &str) -> String {
        self.storage.requests().last().unwrap().headers.get(name).cloned().unwrap_or_default()
    }
}

fn stops(request: &Request) -> Reply {
    range_reply(STOPS.as_bytes(), "1", request)
}

/// An error as all three services send it.
fn refusal(status: u16, code: &str) -> Reply {
    let body =
        format!("<?xml version='1.0'?><Error><Code>{code}</Code><Message>No.</Message></Error>");
    Reply::Whole(status, Vec::new(), body.into())
}

#[track_caller]
fn assert_has_stops(home: &Home, url: &str) {
    let found = home.run_words(&["inspect", "--json", "51.5007,-0.1246", url]).json();
    assert_eq!(found["layers"][0]["features"][0]["name"], "Big Ben");
}

/// Asserts that `info` cannot open the URL, and gives this cause in one line.
#[track_caller]
fn assert_fails(home: &Home, url: &str, cause: &str) {
    let outcome = home.run_words(&["info", url]);
    assert!(matches!(outcome.code, 1 | 2) && outcome.stderr.lines().count() == 1, "{outcome:?}");
    assert_has(&outcome.stderr, cause);
}

/// Makes a shell script the only program of this name that mapglass can find.
fn with_program(home: Home, name: &str, script: &str) -> Home {
    let path = home.write(&format!("bin/{name}"), format!("#!/bin/sh\n{script}\n"));
    std::fs::set_permissions(path, PermissionsExt::from_mode(0o755)).unwrap();
    let folders = format!("{}:/usr/bin:/bin", home.path("bin"));
    home.with("PATH", &folders)
}
