//! The metadata service of a machine in the cloud is asked only if the user allows it.

use serde_json::json;

use super::{Cloud, assert_has_stops, refusal};
use crate::support::assert_has;
use crate::support::server::{Reply, Request};

/// An object in each cloud, and a part of the authorisation that the metadata service leads to.
const OBJECTS: [(&str, &str); 3] = [
    ("s3://b/a.csv", "Credential=INSTANCEID/"),
    ("gs://b/a.csv", "Bearer of-google"),
    ("az://b/a.csv", "Bearer of-azure"),
];

pub(super) fn metadata_reply(request: &Request) -> Reply {
    let json = match request.path.split('?').next().unwrap() {
        "/latest/api/token" => return Reply::ok("session"),
        "/latest/meta-data/iam/security-credentials/" => return Reply::ok("role"),
        "/latest/meta-data/iam/security-credentials/role" => json!({
            "AccessKeyId": "INSTANCEID", "SecretAccessKey": "s", "Token": "t",
            "Expiration": "2099-01-01T00:00:00Z",
        }),
        "/computeMetadata/v1/instance/service-accounts/default/token" => {
            json!({ "access_token": "of-google", "expires_in": 3600 })
        }
        "/azure" => json!({ "access_token": "of-azure", "expires_on": "4070908800" }),
        _ => return Reply::status(404),
    };
    Reply::ok(json.to_string())
}

#[test]
fn without_keys_a_request_is_unsigned_and_the_metadata_service_is_left_alone() {
    let public = Cloud::public();
    let private = Cloud::new(|_| refusal(403, "AccessDenied"));
    for (url, _) in OBJECTS {
        assert_has_stops(&public.home(), url);
        assert_eq!(public.last_header("authorization"), "");
        let outcome = private.home().run_words(&["info", url]);
        outcome.assert_refused("no keys were found");
        outcome.assert_refused("--instance-credentials");
    }
    assert_eq!(public.metadata.requests().len() + private.metadata.requests().len(), 0);
}

#[test]
fn the_flag_the_variable_and_the_config_key_allow_the_metadata_service() {
    let cloud = Cloud::public();
    let by_variable = cloud.home().with("MAPGLASS_INSTANCE_CREDENTIALS", "1");
    let by_config = cloud.home();
    by_config.write(".config/mapglass/config.toml", "instance_credentials = true");
    for (url, authorization) in OBJECTS {
        cloud.home().run_words(&["info", url, "--instance-credentials"]).ok();
        assert_has(&cloud.last_header("authorization"), authorization);
        for home in [&by_variable, &by_config] {
            assert_has_stops(home, url);
            assert_has(&cloud.last_header("authorization"), authorization);
        }
    }
}

#[test]
fn an_offline_run_asks_nobody_for_keys() {
    let cloud = Cloud::public();
    for (url, _) in OBJECTS {
        let words = ["info", url, "--instance-credentials", "--offline"];
        cloud.home().run_words(&words).assert_refused("offline");
    }
    assert_eq!(cloud.metadata.requests().len() + cloud.storage.requests().len(), 0);
}

#[test]
fn no_other_source_of_keys_leads_to_the_metadata_service() {
    let cloud = Cloud::public();
    let metadata = &cloud.metadata.url;
    let home = cloud
        .home()
        .with("AWS_WEB_IDENTITY_TOKEN_FILE", "token")
        .with("AWS_ROLE_ARN", "role")
        .with("AWS_ENDPOINT_URL_STS", metadata)
        .with("AZURE_CLIENT_ID", "id")
        .with("AZURE_TENANT_ID", "tenant")
        .with("AZURE_CLIENT_SECRET", "secret")
        .with("AZURE_AUTHORITY_HOST", metadata);
    home.write("token", "token");
    for url in ["s3://b/a.csv", "az://b/a.csv"] {
        home.run_words(&["info", url]).assert_refused("cannot get keys from");
    }
    home.write(
        ".aws/config",
        "[default]\nrole_arn = role\ncredential_source = Ec2InstanceMetadata",
    );
    let home = home.with("PATH", "/nowhere");
    home.run("info s3://b/a.csv").assert_refused("allow that with --instance-credentials");
    assert_eq!(cloud.metadata.requests().len(), 0);
}
