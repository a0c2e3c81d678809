//! Parses the XML that a server sends.

use roxmltree::{Document, ParsingOptions};

/// A document's own entities are expanded only if they cannot add up to more than this.
const MAX_EXPANDED_BYTES: usize = 128 << 20;
/// The parser follows no more than this many references for each one in the document's text.
const MAX_NESTED_REFERENCES: usize = 255;

/// A document type is allowed, since the capabilities of WMS 1.1 have one. It is an error if it
/// declares entities, and the document has so many references that those might fill the memory.
pub(crate) fn parse_xml(text: &str) -> Result<Document<'_>, roxmltree::Error> {
    let options = ParsingOptions { allow_dtd: !may_expand_too_far(text), ..Default::default() };
    Document::parse_with_options(text, options)
}

fn may_expand_too_far(text: &str) -> bool {
    let is_built_in = |name: &str| {
        ["#", "amp;", "apos;", "gt;", "lt;", "quot;"].iter().any(|start| name.starts_with(start))
    };
    let references = || text.split('&').skip(1).filter(|name| !is_built_in(name)).count();
    text.contains("<!ENTITY")
        && references().saturating_mul(MAX_NESTED_REFERENCES).saturating_mul(text.len())
            > MAX_EXPANDED_BYTES
}

#[test]
fn an_entity_is_expanded_unless_it_is_repeated_beyond_the_limit() {
    let document = |value: &str, count| {
        format!("<!DOCTYPE a [<!ENTITY e '{value}'>]><a>{}</a>", "&e;".repeat(count))
    };
    assert_eq!(parse_xml(&document("x", 3)).unwrap().root_element().text(), Some("xxx"));
    assert!(parse_xml(&document(&"x".repeat(20_000), 10_000)).is_err());
}
