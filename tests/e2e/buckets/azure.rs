//! The ways to give keys for Azure Blob Storage.

use serde_json::json;

use super::{Cloud, assert_fails, assert_has_stops, refusal, stops, with_program};
use crate::support::archives::range_reply;
use crate::support::assert_has;
use crate::support::command::Home;
use crate::support::server::Reply;
use crate::support::tiff::geotiff;

const URL: &str = "az://box/a.csv";
const KEY: &str = "bWFkZSB1cCBmb3IgdGhlIHRlc3Q=";
/// Prints the signature that Microsoft's own library gives each request on stdin.
const SIGN_WITH_AZURE_SDK: &str = r#"
import json, sys
from azure.core.pipeline import PipelineContext, PipelineRequest
from azure.core.pipeline.transport import HttpRequest
from azure.storage.blob._shared.authentication import SharedKeyCredentialPolicy
for url, headers in json.load(sys.stdin):
    del headers["authorization"]
    if "range" in headers:
        headers["byte_range"] = headers.pop("range")  # The library's name for this header.
    request = HttpRequest("GET", url, headers)
    SharedKeyCredentialPolicy("me", sys.argv[1]).on_request(PipelineRequest(request, PipelineContext(None)))
    print(request.headers["Authorization"])
"#;

fn with_connection_string(cloud: &Cloud) -> Home {
    let string = format!("AccountName=me;AccountKey={KEY};BlobEndpoint={}/me;", cloud.storage.url);
    cloud.home().with("AZURE_STORAGE_CONNECTION_STRING", &string)
}

#[test]
fn each_kind_of_key_is_sent() {
    let cloud = Cloud::public();
    let was_asked = |path| cloud.storage.requests().iter().any(|request| request.path == path);
    assert_has_stops(&with_connection_string(&cloud), URL);
    assert_has(&cloud.last_header("authorization"), "SharedKey me:");
    assert!(was_asked("/me/box/a.csv"));

    let home = cloud.home().with("AZURE_STORAGE_SAS_TOKEN", "?sp=r&sig=a%2Bb%3D");
    assert_has_stops(&home, "abfss://box@me.dfs.core.windows.net/a.csv");
    assert!(was_asked("/box/a.csv?sp=r&sig=a%2Bb%3D"));
    assert_has_stops(&home, "az://box/a.csv?sig=own");
    assert!(was_asked("/box/a.csv?sig=own"));

    let token = json!({ "accessToken": "of-cli", "expiresOn": "2099-01-01 00:00:00.000000", "tokenType": "Bearer" });
    let home = with_program(cloud.home(), "az", &format!("echo '{token}'"));
    assert_has_stops(&home.with("AZURE_USE_AZURE_CLI", "true"), URL);
    assert_eq!(cloud.last_header("authorization"), "Bearer of-cli");
}

#[test]
fn a_refusal_or_a_folder_is_explained() {
    let listing = "\u{feff}<EnumerationResults><Prefix>maps/</Prefix><Blobs><Blob><Name>maps/a.csv</Name></Blob>\
        <BlobPrefix><Name>maps/old/</Name></BlobPrefix></Blobs></EnumerationResults>";
    let cloud = Cloud::new(move |request| match request.path.as_str() {
        path if path.contains("comp=list") && path.contains("prefix=maps%2F") => Reply::ok(listing),
        path if path.contains("/gone") => refusal(404, "ContainerNotFound"),
        path if path.contains("/locked") => refusal(403, "AuthenticationFailed"),
        _ => refusal(404, "BlobNotFound"),
    });
    let home = with_connection_string(&cloud);
    assert_fails(&home, "az://box/maps", "such as a.csv, old/");
    home.run("info az://box/a.csv").assert_refused("no such object");
    home.run("info az://gone/a.csv").assert_refused("there is no bucket gone");
    home.run("info az://locked/a.csv").assert_refused("AZURE_STORAGE_CONNECTION_STRING is wrong");
}

#[test]
#[ignore = "needs the Python package azure-storage-blob"]
fn a_signature_is_the_one_that_the_library_of_azure_makes() {
    let raster = geotiff([400, 400], Some([10.0, 50.0]), 0.01, |_, _| 7);
    let cloud = Cloud::new(move |request| match request.path.rsplit('.').next() {
        Some("tif") => range_reply(&raster, "1", request),
        Some("csv") => stops(request),
        _ => refusal(404, "BlobNotFound"),
    });
    let home = with_connection_string(&cloud);
    assert_has_stops(&home, "az://box/Zürich (a+b)=1.csv");
    home.run("inspect 47,11 az://box/a.tif").ok();
    assert_fails(&home, "az://box/my maps/", "no such object");

    let requests = cloud.storage.requests();
    assert!(requests.iter().any(|request| request.headers.contains_key("range")));
    let described: Vec<_> = requests
        .iter()
        .map(|request| json!([cloud.storage.url.clone() + &request.path, request.headers]))
        .collect();
    let input = json!(described).to_string();
    let expected = home.pipe(input.as_bytes(), "python3", &["-c", SIGN_WITH_AZURE_SDK, KEY]).ok();
    let sent: Vec<_> = requests.iter().map(|request| &request.headers["authorization"]).collect();
    assert_eq!(sent, expected.lines().collect::<Vec<_>>());
}
