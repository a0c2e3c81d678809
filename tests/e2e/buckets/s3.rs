//! The configuration of S3, and the answers that only Amazon's own servers give.

use super::{Cloud, assert_has_stops, refusal, stops, with_program};
use crate::reading::fixture;
use crate::support::archives::range_reply;
use crate::support::assert_has;
use crate::support::command::Home;
use crate::support::server::Reply;
use crate::support::tiff::geotiff;
use crate::support::tiles::{RED, flat};

const URL: &str = "s3://b/a.csv";
const PRINT_KEYS: &str = r#"echo '{"Version":1,"AccessKeyId":"PRINTED","SecretAccessKey":"s","SessionToken":"t","Expiration":"2099-01-01T00:00:00+00:00"}'"#;

fn with_keys(home: Home) -> Home {
    home.with("AWS_ACCESS_KEY_ID", "VARIABLE").with("AWS_SECRET_ACCESS_KEY", "secret")
}

#[test]
fn variables_come_before_the_profile_and_can_turn_signing_off() {
    let cloud = Cloud::public();
    let home = cloud.home();
    let config = "[default]\nregion = eu-north-1\n\n[profile  work] # mine\nRegion=eu-west-3 ; Paris\n\
        s3 =\n  region = nested\n[work]\nregion = not-a-profile";
    home.write(".aws/config", config.replace('\n', "\r\n"));
    home.write(
        ".aws/credentials",
        "[default]\naws_access_key_id = DEFAULT\naws_secret_access_key = s\n\
         [work]\naws_access_key_id = WORK\naws_secret_access_key = s\naws_session_token = a=b",
    );
    let assert_signed = |home: &Home, id: &str, region: &str| {
        assert_has_stops(home, URL);
        assert_has(&cloud.last_header("authorization"), &format!("Credential={id}/"));
        assert_has(&cloud.last_header("authorization"), &format!("/{region}/s3/"));
    };
    assert_signed(&home, "DEFAULT", "eu-north-1");
    let home = home.with("AWS_PROFILE", "work");
    assert_signed(&home, "WORK", "eu-west-3");
    assert_eq!(cloud.last_header("x-amz-security-token"), "a=b");
    let home =
        with_keys(home).with("AWS_REGION", "sa-east-1").with("AWS_REQUEST_PAYER", "requester");
    assert_signed(&home, "VARIABLE", "sa-east-1");
    assert_has(&cloud.last_header("authorization"), "x-amz-request-payer");

    let home = home.with("AWS_NO_SIGN_REQUEST", "YES");
    assert_has_stops(&home, URL);
    assert_eq!(cloud.last_header("authorization"), "");
    home.with("AWS_PROFILE", "wrok")
        .run_words(&["info", URL])
        .assert_refused("one of default, work");
}

#[test]
fn a_profile_may_get_its_keys_from_a_program() {
    let cloud = Cloud::public();
    let script = format!("echo \"$@ $AWS_EC2_METADATA_DISABLED\" >>calls; {PRINT_KEYS}");
    let home = with_program(cloud.home(), "aws", &script);
    home.write(
        ".aws/config",
        "[default]\ncredential_process = aws 'my own'\n[profile sso]\nsso_session = x",
    );
    home.run("info s3://b/a.csv s3://b/b.csv").ok();
    assert_has(&cloud.last_header("authorization"), "Credential=PRINTED/");
    let home = home.with("AWS_PROFILE", "sso");
    assert_has_stops(&home, URL);
    home.run_words(&["info", URL, "--offline"]).assert_refused("offline");
    let calls = std::fs::read_to_string(home.path("calls")).unwrap();
    assert_eq!(calls, "my own true\nconfigure export-credentials --profile sso true\n");

    let home = with_program(home, "aws", "echo 'The SSO session has expired' >&2; exit 1");
    home.run_words(&["info", URL]).assert_refused("AWS profile sso: The SSO session has expired");
    let home = with_program(home, "aws", "echo my-secret");
    home.run_words(&["info", URL]).assert_refused("are not in the form");
    home.with("PATH", "/nowhere").run_words(&["info", URL]).assert_refused("needs the aws command");
}

#[test]
fn keys_that_cannot_be_used_are_refused() {
    let cloud = Cloud::public();
    let half = cloud.home().with("AWS_ACCESS_KEY_ID", "id");
    half.run_words(&["info", URL]).assert_refused("incomplete without AWS_SECRET_ACCESS_KEY");
    let broken = with_keys(cloud.home()).with("AWS_SESSION_TOKEN", "two\nlines");
    broken.run_words(&["info", URL]).assert_refused("are not in the form");
}

#[test]
fn the_region_that_the_server_names_is_kept() {
    let cloud = Cloud::new(|request| {
        if request.headers["authorization"].contains("/ap-south-1/") {
            return stops(request);
        }
        refusal(301, "PermanentRedirect").header("x-amz-bucket-region", "ap-south-1")
    });
    with_keys(cloud.home()).run("info s3://b/a.csv s3://b/b.csv").ok();
    let requests = cloud.storage.requests();
    let astray =
        requests.iter().filter(|request| request.headers["authorization"].contains("us-east-1"));
    assert_eq!(astray.count(), 1);
}

#[test]
fn a_refusal_is_explained() {
    for (status, code, expected) in [
        (400, "ExpiredToken", "the keys from AWS_ACCESS_KEY_ID have expired"),
        (403, "AccessDenied", "access denied to the keys from AWS_ACCESS_KEY_ID"),
        (403, "InvalidObjectState", "restore it first"),
        (403, "RequestTimeTooSkewed", "set the clock"),
        (301, "PermanentRedirect", "set AWS_REGION"),
        (400, "Unheard\u{9b}Of", "400, UnheardOf: No."),
    ] {
        let cloud = Cloud::new(move |_| refusal(status, code));
        with_keys(cloud.home()).run_words(&["info", URL]).assert_refused(expected);
    }
}

#[test]
fn a_redirect_takes_no_keys_along_and_cannot_lead_into_a_bucket() {
    let elsewhere = Cloud::public();
    let target = format!("{}/a.csv", elsewhere.storage.url);
    let cloud = Cloud::new(move |request| {
        Reply::status(302)
            .header("Location", if request.path == "/b/a.csv" { &target } else { URL })
    });
    let home = with_keys(cloud.home());
    assert_has_stops(&home, URL);
    assert_eq!(elsewhere.last_header("authorization"), "");
    let web_url = format!("{}/web.csv", cloud.storage.url);
    home.run_words(&["info", &web_url]).assert_refused("redirects to an invalid URL");
}

/// A bucket that may not be listed answers 403 for whatever it lacks.
#[test]
fn a_denied_tile_or_sidecar_counts_as_missing() {
    let raster = geotiff([8, 8], Some([10.0, 50.0]), 0.1, |_, _| 7);
    let cloud = Cloud::new(move |request| match request.path.as_str() {
        "/b/a.tif" => range_reply(&raster, "1", request),
        path if path.ends_with("/0.png") => Reply::ok(flat(RED)),
        _ => refusal(403, "AccessDenied"),
    });
    let home = cloud.home();
    assert_has(&home.run("inspect 49.9,10.1 s3://b/a.tif").ok(), "7");
    let map = home.run("render --source s3://b/{z}/{x}/{y}.png --zoom 1 --detail fine 1,1").ok();
    assert_has(&map, "255;0;0");
    let denied = home.run("render --source s3://b/{z}/{x}/{y}.jpg --zoom 1 1,1");
    assert_has(&denied.stderr, "no keys were found");
}

#[test]
fn the_cache_tells_buckets_of_one_name_on_two_servers_apart() {
    let cloud_with = |value| {
        let raster = geotiff([8, 8], Some([10.0, 50.0]), 0.1, move |_, _| value);
        Cloud::new(move |request| {
            if request.path == "/b/a.tif" {
                range_reply(&raster, "1", request)
            } else {
                refusal(404, "NoSuchKey")
            }
        })
    };
    let clouds = [cloud_with(111), cloud_with(222)];
    let mut home = clouds[0].home();
    for flag in ["", "--offline"] {
        for (cloud, value) in clouds.iter().zip(["111", "222"]) {
            home = home.with("AWS_ENDPOINT_URL", &cloud.storage.url);
            assert_has(&home.run(&format!("inspect 49.9,10.1 s3://b/a.tif {flag}")).ok(), value);
        }
    }
}

#[test]
fn a_folder_is_listed_page_by_page() {
    let part = std::fs::read(fixture("stops.parquet")).unwrap();
    let cloud = Cloud::new(move |request| {
        let page = |name: &str, next: &str| {
            let entry = format!("<Contents><Key>stops/{name}.parquet</Key></Contents>");
            Reply::ok(format!("<ListBucketResult>{entry}{next}</ListBucketResult>"))
        };
        if request.path.contains("continuation-token=a%2Fb%3D") {
            page("second", "")
        } else if request.path.contains("list-type=2") {
            page("first", "<NextContinuationToken>a/b=</NextContinuationToken>")
        } else {
            range_reply(&part, "1", request)
        }
    });
    let found = cloud.home().run("inspect --json 51.5007,-0.1246 s3://b/stops/").json();
    assert_eq!(found["layers"][0]["features"].as_array().unwrap().len(), 2);
}

#[test]
fn a_map_file_gets_no_keys_and_runs_no_program_unless_it_is_trusted() {
    let cloud = Cloud::new(|request| {
        let is_open =
            request.headers.contains_key("authorization") || request.path.contains("public");
        if is_open { stops(request) } else { refusal(403, "AccessDenied") }
    });
    let home = with_program(cloud.home(), "print-keys", &format!("touch $HOME/ran\n{PRINT_KEYS}"));
    home.write(".aws/config", "[default]\ncredential_process = print-keys");
    home.write(
        "style.json",
        r#"{"version":8,"sources":{"a":{"type":"vector","url":"s3://b/a.pmtiles"}},"layers":[]}"#,
    );
    let layers = "[[layers]]\nurl = 's3://b/a.csv'\n[[layers]]\nurl = 's3://public/b.csv'";
    home.write("m.mapglass", format!("version = 1\n{layers}"));
    home.write("theme.mapglass", "version = 1\ntheme = 's3://b/style.json'");
    home.write("sources.mapglass", "version = 1\ntheme = 'style.json'");
    let outcome = home.run("render m.mapglass");
    assert_has(&outcome.stdout, "Big Ben");
    assert_has(&outcome.stderr, "only if you add --trust-map");
    // The style's own source is opened only if no other is named. Should that fail, the default source
    // must still be on loopback.
    home.write(
        ".config/mapglass/config.toml",
        format!("[sources.osm]\nurl = '{}/{{z}}/{{x}}/{{y}}'", cloud.storage.url),
    );
    let home = home.without("MAPGLASS_SOURCE");
    for command in [
        "info m.mapglass",
        "inspect 0,0 m.mapglass",
        "render --source builtin theme.mapglass",
        "render sources.mapglass",
    ] {
        let before = cloud.storage.requests().len();
        home.run(command);
        assert!(cloud.storage.requests().len() > before, "{command}");
    }
    assert!(
        cloud
            .storage
            .requests()
            .iter()
            .all(|request| !request.headers.contains_key("authorization"))
    );
    assert!(!home.root().join("ran").exists());
    home.run("render m.mapglass --trust-map --source builtin").ok();
    assert!(home.root().join("ran").exists());
}
