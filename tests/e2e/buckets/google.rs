//! The ways to give keys for Google Cloud Storage.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use serde_json::{Value, json};

use super::{Cloud, assert_has_stops, refusal};
use crate::support::assert_has;

const URL: &str = "gs://b/a b.csv";
const FILE_OF_GCLOUD: &str = ".config/gcloud/application_default_credentials.json";

#[test]
fn a_token_or_an_hmac_key_is_sent() {
    let cloud = Cloud::public();
    let home = cloud.home().with("GS_ACCESS_KEY_ID", "GOOG1").with("GS_SECRET_ACCESS_KEY", "s");
    assert_has_stops(&home, URL);
    assert_has(&cloud.last_header("authorization"), "Credential=GOOG1/");
    let home = home.with("GOOGLE_OAUTH_ACCESS_TOKEN", "ya29.x").with("GS_USER_PROJECT", "mine");
    assert_has_stops(&home, URL);
    assert_eq!(cloud.last_header("authorization"), "Bearer ya29.x");
    assert_eq!(cloud.last_header("x-goog-user-project"), "mine");
    assert_eq!(cloud.storage.requests()[0].path, "/b/a%20b.csv");
}

#[test]
fn a_fault_in_the_keys_names_where_they_are() {
    let cloud = Cloud::new(|_| refusal(401, "AuthenticationRequired"));
    let home = cloud.home();
    home.write(FILE_OF_GCLOUD, r#"{"type": "external_account"}"#);
    home.run_words(&["info", URL]).assert_refused("gcloud auth print-access-token");
    home.write(FILE_OF_GCLOUD, "nonsense");
    home.run_words(&["info", URL]).assert_refused("application_default_credentials.json are not");
    let home = home.with("GOOGLE_APPLICATION_CREDENTIALS", "gone.json");
    home.run_words(&["info", URL]).assert_refused("cannot read gone.json: no such file");
    let home = home.with("GOOGLE_OAUTH_ACCESS_TOKEN", "old");
    home.run_words(&["info", URL])
        .assert_refused("GOOGLE_OAUTH_ACCESS_TOKEN is wrong or has expired");
}

#[test]
#[ignore = "needs openssl"]
fn the_token_of_a_service_account_passes_the_check_of_openssl() {
    let cloud = Cloud::public();
    let home = cloud.home();
    let key = home.run_program("openssl", "genpkey -algorithm RSA").ok();
    home.write("key.pem", &key);
    let account = json!({
        "type": "service_account", "private_key": key, "private_key_id": "1", "client_email": "me@test",
    });
    home.write(FILE_OF_GCLOUD, account.to_string());
    assert_has_stops(&home, URL);

    let header = cloud.last_header("authorization");
    let (message, signature) = header.strip_prefix("Bearer ").unwrap().rsplit_once('.').unwrap();
    home.write("signature", URL_SAFE_NO_PAD.decode(signature).unwrap());
    let check = ["dgst", "-sha256", "-prverify", "key.pem", "-signature", "signature"];
    home.pipe(message.as_bytes(), "openssl", &check).ok();
    let claims = URL_SAFE_NO_PAD.decode(message.split_once('.').unwrap().1).unwrap();
    assert_eq!(serde_json::from_slice::<Value>(&claims).unwrap()["iss"], "me@test");
}
