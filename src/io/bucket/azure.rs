//! Azure Blob Storage. The URLs of Data Lake Storage name the same objects.

use std::sync::Arc;

use object_store::StaticCredentialProvider;
use object_store::azure::{
    AzureAccessKey, AzureConfigKey as Key, AzureCredential, MicrosoftAzureBuilder, split_sas,
};
use reqwest::header::HeaderValue;

use super::access::{Access, Keys};
use super::address::Address;
use super::connection::{Connection, Root};
use super::environment::{Environment, Given};
use super::error::{BucketError, KeyOrigin, safe_detail};
use super::service::Service;
use super::tokens::{Connector, few_retries, unavailable};
use crate::io::secrets;

/// A request that names no version is answered by the rules of 2009.
const API_VERSION: &str = "2021-08-06";
/// The domains of Azure's clouds, the public one first. A URL can send keys to no others.
const DOMAINS: [&str; 4] =
    ["core.windows.net", "core.chinacloudapi.cn", "core.usgovcloudapi.net", "fabric.microsoft.com"];
const EMULATOR_ACCOUNT: &str = "devstoreaccount1";
const EMULATOR_SERVER: &str = "http://127.0.0.1:10000";
const KEY_VARIABLES: [&str; 3] =
    ["AZURE_STORAGE_ACCOUNT_KEY", "AZURE_STORAGE_ACCESS_KEY", "AZURE_STORAGE_KEY"];

/// What the connection string and the variables say about one storage account.
#[derive(Default)]
struct Account {
    name: Option<String>,
    endpoint: Option<Given>,
    key: Option<Given>,
    shared_access_signature: Option<Given>,
    /// Whether the account is that of Azurite, whose key is the same everywhere.
    emulator: Option<KeyOrigin>,
}

impl Account {
    fn configured(environment: &Environment) -> Self {
        let string = environment.first(&["AZURE_STORAGE_CONNECTION_STRING"]);
        let field = |wanted: &str| {
            let Given { value, origin } = string.as_ref()?;
            let mut fields = value.split(';').filter_map(|field| field.split_once('='));
            let (_, value) = fields.find(|(name, _)| name.trim().eq_ignore_ascii_case(wanted))?;
            Some(Given { value: value.trim().into(), origin: origin.clone() })
        };
        if let Some(Given { origin, .. }) = field("UseDevelopmentStorage") {
            let value = format!("{EMULATOR_SERVER}/{EMULATOR_ACCOUNT}");
            return Self {
                name: Some(EMULATOR_ACCOUNT.into()),
                endpoint: Some(Given { value, origin: origin.clone() }),
                emulator: Some(origin),
                ..Self::default()
            };
        }
        let name = field("AccountName")
            .or(environment.first(&["AZURE_STORAGE_ACCOUNT", "AZURE_STORAGE_ACCOUNT_NAME"]));
        let name = name.map(|name| name.value);
        let by_suffix = field("EndpointSuffix").zip(name.as_ref()).map(|(suffix, name)| {
            let scheme =
                field("DefaultEndpointsProtocol").map_or("https".into(), |scheme| scheme.value);
            Given { value: format!("{scheme}://{name}.blob.{}", suffix.value), ..suffix }
        });
        let endpoint = environment.first(&[Service::Azure.endpoint_variable(), "AZURE_ENDPOINT"]);
        let signature = environment.first(&["AZURE_STORAGE_SAS_TOKEN", "AZURE_STORAGE_SAS_KEY"]);
        Self {
            endpoint: field("BlobEndpoint").or(endpoint).or(by_suffix),
            key: field("AccountKey").or(environment.first(&KEY_VARIABLES)),
            shared_access_signature: field("SharedAccessSignature").or(signature),
            emulator: None,
            name,
        }
    }
}

pub(super) fn connect(
    address: &Address,
    environment: &Environment,
) -> Result<Connection, BucketError> {
    let mut account = Account::configured(environment);
    let mut domain = DOMAINS[0];
    if let Some(host) = &address.account_host {
        let name;
        (name, domain) = split_host(host).ok_or_else(|| invalid_account(host))?;
        if account.name.as_ref().is_some_and(|configured| configured != name) {
            // The keys of one account are not for another to see.
            account = Account::default();
        }
        account.name = Some(name.into());
    }
    let root = match (&account.endpoint, &account.name) {
        (Some(endpoint), _) => Root::under(&endpoint.to_endpoint("https")?, &address.bucket),
        (None, Some(name)) if name.chars().all(|c| c.is_ascii_alphanumeric()) => {
            Root::Fixed(format!("https://{name}.blob.{domain}/{}", address.bucket))
        }
        (None, Some(name)) => return Err(invalid_account(name)),
        (None, None) => return Err(BucketError::NoAccount),
    };
    let mut connection = Connection::new(root, "", find_keys(account, environment));
    connection.headers.insert("x-ms-version", HeaderValue::from_static(API_VERSION));
    Ok(connection)
}

fn invalid_account(name: &str) -> BucketError {
    BucketError::InvalidAccount { name: safe_detail(name) }
}

/// The account and the domain of `account.dfs.core.windows.net`, or of a bare `account`.
fn split_host(host: &str) -> Option<(&str, &'static str)> {
    let Some((name, rest)) = host.split_once('.') else { return Some((host, DOMAINS[0])) };
    let domain = rest.strip_prefix("dfs.").or(rest.strip_prefix("blob."))?;
    Some((name, DOMAINS.into_iter().find(|&known| known == domain)?))
}

fn find_keys(account: Account, environment: &Environment) -> Result<Access, BucketError> {
    if let Some(variable) =
        environment.first_on(&[Service::Azure.unsigned_variable(), "AZURE_SKIP_SIGNATURE"])
    {
        return Ok(Access::Unsigned(variable));
    }
    let name = account.name.clone().unwrap_or_default();
    if let Some((origin, keys)) = stored_keys(&account, environment)? {
        let provider = Arc::new(StaticCredentialProvider::new(keys));
        return Ok(Access::Signed(origin, Keys::Azure { account: name, provider }));
    }
    let Some((origin, builder)) = sign_in(account, environment)? else {
        return Ok(Access::Anonymous);
    };
    // object_store hands out its providers of keys only as part of a whole store.
    let builder = builder.with_account("unused").with_container_name("unused");
    let store =
        builder.with_retry(few_retries()).build().map_err(|error| unavailable(&origin, &error))?;
    Ok(Access::Signed(origin, Keys::Azure { account: name, provider: store.credentials().clone() }))
}

fn stored_keys(
    account: &Account,
    environment: &Environment,
) -> Result<Option<(KeyOrigin, AzureCredential)>, BucketError> {
    if let Some(Given { value, origin }) = account.key.clone() {
        if account.name.is_none() {
            return Err(BucketError::IncompleteKeys { origin, missing: "AZURE_STORAGE_ACCOUNT" });
        }
        let Ok(key) = AzureAccessKey::try_new(&value) else {
            return Err(BucketError::MalformedKeys(origin));
        };
        return Ok(Some((origin, AzureCredential::AccessKey(key))));
    }
    if let Some(Given { value, origin }) = account.shared_access_signature.clone() {
        let pairs = split_sas(&value).unwrap_or_default();
        let Some((_, signature)) = pairs.iter().find(|(name, _)| name == "sig") else {
            return Err(BucketError::MalformedKeys(origin));
        };
        secrets::protect(signature);
        return Ok(Some((origin, AzureCredential::SASToken(pairs))));
    }
    let token = environment.first(&["AZURE_STORAGE_ACCESS_TOKEN", "AZURE_STORAGE_TOKEN"]);
    Ok(token.map(|token| (token.origin, AzureCredential::BearerToken(token.value))))
}

/// Configures the way to get a token, if the user has set one up. The type of the credential is
/// always stated, because object_store's own choice ends at the metadata service.
fn sign_in(
    account: Account,
    environment: &Environment,
) -> Result<Option<(KeyOrigin, MicrosoftAzureBuilder)>, BucketError> {
    let mut builder = MicrosoftAzureBuilder::new();
    for (variable, key) in [
        ("AZURE_CLIENT_ID", Key::ClientId),
        ("AZURE_TENANT_ID", Key::AuthorityId),
        ("AZURE_AUTHORITY_HOST", Key::AuthorityHost),
        ("AZURE_CLIENT_SECRET", Key::ClientSecret),
        ("AZURE_FEDERATED_TOKEN_FILE", Key::FederatedTokenFile),
        ("IDENTITY_ENDPOINT", Key::MsiEndpoint),
    ] {
        if let Some(value) = environment.value(variable) {
            builder = builder.with_config(key, value);
        }
    }
    let (origin, kind) = if let Some(origin) = account.emulator {
        builder = builder.with_use_emulator(true);
        (origin, "access_key")
    } else if let Some(secret) = environment.first(&["AZURE_CLIENT_SECRET"]) {
        secrets::protect(&secret.value);
        (of_application(secret.origin, environment)?, "client_secret")
    } else if let Some(file) = environment.first(&["AZURE_FEDERATED_TOKEN_FILE"]) {
        (of_application(file.origin, environment)?, "workload_identity")
    } else if environment.switch("AZURE_USE_AZURE_CLI") == Some(true) {
        (KeyOrigin::AzureCli, "azure_cli")
    } else if let Some(permit) = environment.instance_permit {
        let builder = builder.with_config(Key::CredentialType, "managed_identity");
        return Ok(Some((
            KeyOrigin::Instance,
            builder.with_http_connector(Connector::for_metadata(permit)?),
        )));
    } else {
        return Ok(None);
    };
    let builder = builder.with_http_connector(Connector::for_sign_in(&origin)?);
    Ok(Some((origin, builder.with_config(Key::CredentialType, kind))))
}

/// Checks that the variables name the application to which the keys from `origin` belong.
fn of_application(origin: KeyOrigin, environment: &Environment) -> Result<KeyOrigin, BucketError> {
    let mut needed = ["AZURE_CLIENT_ID", "AZURE_TENANT_ID"].into_iter();
    match needed.find(|name| environment.value(name).is_none()) {
        Some(missing) => Err(BucketError::IncompleteKeys { origin, missing }),
        None => Ok(origin),
    }
}
