//! Tests of the JSON parser. serde_json is the reference for strict JSON.

use proptest::prelude::*;
use serde_json::Value;

use super::document::parse_whole;
use super::*;
use crate::formats::limits::{Limit, MAX_FEATURE_VALUES};

fn any_value() -> impl Strategy<Value = Value> {
    let leaf = prop_oneof![
        Just(Value::Null),
        any::<bool>().prop_map(Value::from),
        any::<i64>().prop_map(Value::from),
        any::<f64>().prop_map(Value::from),
        "[a\"'\\\\/*\\[\\]{}\n\u{1}é東😀]{0,6}".prop_map(Value::from),
    ];
    leaf.prop_recursive(4, 30, 4, |inner| {
        prop_oneof![
            prop::collection::vec(inner.clone(), 0..4).prop_map(Value::from),
            prop::collection::vec(("[a-c\"]{0,2}", inner), 0..4).prop_map(Value::from_iter),
        ]
    })
}

proptest! {
    #![proptest_config(crate::testing::seeded(1000))]

    #[test]
    fn strict_json_is_read_as_serde_json_wrote_it(value in any_value()) {
        for text in [format!("{value}"), format!("{value:#}")] {
            let Document { value: parsed, rest } = Document::parse(&text);
            prop_assert_eq!(rest.unwrap(), "");
            prop_assert_eq!(to_text(&parsed).unwrap(), value.to_string());
        }
    }

    #[test]
    fn an_array_that_is_cut_anywhere_is_broken(value in any_value(), cut in 0.0..1.0) {
        let text = format!("[{value}]");
        let end = text.floor_char_boundary((text.len() as f64 * cut) as usize);
        prop_assert!(Document::parse(&text[..end]).rest.is_err());
    }
}

#[test]
fn what_python_and_javascript_write_is_read() {
    let text = "// a\nvar x = {\"//,]\": [NaN, -Infinity, -1, 'it\\'s',], /* b\n */ 'c': (None, True),\
        \"d\": \"\\ud83d\\ude00\\u00e9\"};";
    let value = parse_whole(skip_preamble(text)).unwrap();
    let strict = r#"{"//,]":[null,null,-1,"it's"],"c":[null,true],"d":"😀é"}"#;
    assert_eq!(to_text(&value).unwrap(), strict);
}

#[test]
fn a_bad_item_does_not_hide_the_items_after_it() {
    let items = Items::of(r#"[{"a":1}, {"a":01}, {"a" 3}, {"a":4}]"#);
    let read: Vec<_> = items.map(|item| item.ok()?.0.at("a").as_f64()).collect();
    assert_eq!(read, [Some(1.0), None, None, Some(4.0)]);
}

#[test]
fn vertices_do_not_count_as_values() {
    let positions = "[1,2,3],".repeat(MAX_FEATURE_VALUES / 3);
    assert!(Document::parse(&format!("{{\"coordinates\":[{positions}]}}")).rest.is_ok());
    let text = format!("{{\"other\":[{positions}]}}");
    assert_eq!(Document::parse(&text).rest.unwrap_err().cause, Limit::FeatureValues.into());
}
