//! Compares our results with those of MapLibre's own evaluator, which `tests/maplibre/oracle.mjs` runs.

mod generate;

use std::io::Write;
use std::process::{Command, Stdio};

use maplibre_expr::{EvaluationContext, Feature, Value};
use serde_json::{Value as Json, json};

use self::generate::Generator;
use super::super::properties::KINDS;
use super::{Expression, State};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
/// Each line has the name of a property, a value for it, and MapLibre's answer, between tabs.
const KEPT_ANSWERS: &str = include_str!("answers.tsv");
const TILE: (u32, u32, u32) = (10, 909, 403);

/// The name of a property or `filter`, and its value.
type Case = (String, Json);

fn state() -> Json {
    json!({"a": [4, 5], "any": "text", "n": 3, "o": {"n": 2, "s": "b"}})
}

/// An attribute is named after its type, but has another type in some features. The crate keeps
/// attributes in the order of the alphabet, so they are written in that order.
fn features() -> Json {
    let point = json!([[[4000, 4000]]]);
    let line = json!([[[1000, 2000], [3000, 2500], [5000, 7000]]]);
    let area = json!([[[100, 100], [8000, 100], [8000, 3000], [100, 100]]]);
    json!([
        {"zoom": 10, "type": "Point", "id": 1, "geometry": point,
         "properties": {"any": 12, "b": true, "c": "#08f", "n": 2, "s": "road", "w": "round"}},
        {"zoom": 14.5, "type": "LineString", "id": 7, "geometry": line,
         "properties": {"any": "12", "b": false, "c": "olive", "n": 0.5, "s": "a", "w": "flat"}},
        {"zoom": 1, "type": "Polygon", "geometry": area,
         "properties": {"any": true, "b": 1, "c": 5, "n": "1", "s": -3}},
        {"zoom": 3.25, "type": "Point", "id": 0, "geometry": [[[10, 10]]], "properties": {}},
        {"zoom": 22, "type": "LineString", "geometry": [[[3000, 3000], [4000, 3100]]],
         "properties": {"any": 0, "b": true, "c": "nonsense", "n": 1, "s": "École 😀"}},
    ])
}

fn context_of(feature: &Json) -> EvaluationContext {
    let (z, x, y) = TILE;
    let in_degrees = |[across, down]: [f64; 2]| {
        let share =
            |tile: u32, within: f64| (f64::from(tile) + within / 8192.0) / f64::from(1 << z);
        let lat = (std::f64::consts::PI * (1.0 - 2.0 * share(y, down))).sinh().atan();
        (share(x, across) * 360.0 - 180.0, lat.to_degrees())
    };
    let parts: Vec<Vec<[f64; 2]>> = serde_json::from_value(feature["geometry"].clone()).unwrap();
    let Value::Object(properties) = Value::from_json(&feature["properties"]) else { panic!() };
    EvaluationContext {
        zoom: feature["zoom"].as_f64(),
        canonical: Some(TILE),
        feature: Feature {
            id: feature.get("id").map(Value::from_json),
            properties,
            geometry_type: feature["type"].as_str().map(String::from),
            geometry: parts
                .into_iter()
                .map(|part| part.into_iter().map(in_degrees).collect())
                .collect(),
            ..Feature::default()
        },
        ..EvaluationContext::default()
    }
}

/// A value in the form that the oracle gives it.
fn plain(value: &Value) -> Json {
    match value {
        Value::Null => Json::Null,
        Value::Bool(flag) => json!(flag),
        Value::Number(number) if number.is_finite() => json!(number),
        Value::Color(color) => {
            json!([color.r, color.g, color.b, color.a].map(|x| x.clamp(0.0, 1.0)))
        }
        Value::Array(items) => items.iter().map(plain).collect(),
        other => other.to_string().into(),
    }
}

fn our_answer((name, json): &Case, contexts: &[EvaluationContext]) -> Json {
    let state: State = serde_json::from_value(state()).unwrap();
    let (expression, default) = if name == "filter" {
        (Expression::filter(json, &state), Some(Value::Bool(false)))
    } else {
        let mut all = KINDS.iter().flat_map(|(.., properties)| *properties);
        let property = all.find(|property| property.name == name).unwrap();
        let compile = |json| Expression::property(json, property.ty?, &property.default(), &state);
        (
            compile(json),
            compile(&property.default()).and_then(|default| default.value(&contexts[0])),
        )
    };
    let Some(expression) = expression else { return "invalid".into() };
    let result = |context| expression.value(context).or(default.clone()).as_ref().map(plain);
    contexts.iter().map(result).collect()
}

fn is_same(ours: &Json, theirs: &Json, tolerance: f64) -> bool {
    match (ours, theirs) {
        (Json::Number(ours), Json::Number(theirs)) => {
            let [ours, theirs] = [ours, theirs].map(|number| number.as_f64().unwrap());
            (ours - theirs).abs() <= tolerance * theirs.abs().max(1.0)
        }
        (Json::Array(ours), Json::Array(theirs)) => {
            ours.len() == theirs.len()
                && ours.iter().zip(theirs).all(|(a, b)| is_same(a, b, tolerance))
        }
        _ => ours == theirs,
    }
}

#[track_caller]
fn assert_same_answers(cases: &[Case], answers: &[Json]) {
    assert_eq!(cases.len(), answers.len());
    let contexts: Vec<_> = features().as_array().unwrap().iter().map(context_of).collect();
    let mut differences = Vec::new();
    for (case, theirs) in cases.iter().zip(answers).filter(|(_, answer)| **answer != "unsupported")
    {
        let ours = our_answer(case, &contexts);
        let tolerance = if case.0.ends_with("color") { 1.0 / 255.0 } else { 1e-9 };
        if !is_same(&ours, theirs, tolerance) {
            differences.push(format!("{} {}\n  ours   {ours}\n  theirs {theirs}", case.0, case.1));
        }
    }
    differences.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
    differences.dedup();
    let shortest = &differences[..differences.len().min(20)];
    assert!(differences.is_empty(), "{} differ:\n{}", differences.len(), shortest.join("\n"));
}

fn ask_maplibre(cases: &[Case]) -> Vec<Json> {
    let script = std::fs::read_to_string(format!("{ROOT}/tests/maplibre/oracle.mjs")).unwrap();
    let mut node = Command::new("node")
        .args(["--input-type=module", "--eval", &script])
        .current_dir(format!("{ROOT}/target/maplibre"))
        .env("LC_ALL", "en_US.UTF-8")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .expect("CONTRIBUTING.md says how to install MapLibre's package");
    let (z, x, y) = TILE;
    let tile = json!({"z": z, "x": x, "y": y});
    let request = json!({"state": state(), "tile": tile, "features": features(), "cases": cases});
    node.stdin.take().unwrap().write_all(request.to_string().as_bytes()).unwrap();
    serde_json::from_slice(&node.wait_with_output().unwrap().stdout).unwrap()
}

fn kept_answers() -> (Vec<Case>, Vec<Json>) {
    let row_of = |line: &str| {
        let [name, value, answer] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let parse = |text| serde_json::from_str::<Json>(text).expect(line);
        ((name.to_owned(), parse(value)), parse(answer))
    };
    KEPT_ANSWERS.lines().map(row_of).unzip()
}

#[test]
fn the_kept_answers_of_maplibre_are_ours_too() {
    let (cases, answers) = kept_answers();
    assert_same_answers(&cases, &answers);
}

#[test]
#[ignore = "needs node and MapLibre's package"]
fn the_kept_answers_are_those_of_maplibre() {
    let (cases, answers) = kept_answers();
    for ((case, kept), fresh) in cases.iter().zip(&answers).zip(ask_maplibre(&cases)) {
        assert!(kept != "unsupported" && is_same(kept, &fresh, 1e-9), "{case:?}: {fresh}");
    }
}

#[test]
#[ignore = "needs node and MapLibre's package"]
fn expressions_over_every_operator_agree_with_maplibre() {
    const COUNT: usize = 40_000;
    let targets = [
        ("line-offset", 'n'),
        ("text-field", 's'),
        ("text-field", 'v'),
        ("filter", 'b'),
        ("fill-color", 'C'),
        ("line-dasharray", 'a'),
        ("text-offset", 'a'),
        ("icon-image", 's'),
    ];
    let mut generator = Generator::new(1);
    let mut cases = Vec::new();
    for (&(name, ty), depth) in
        targets.iter().cycle().zip([1, 2, 3].into_iter().cycle()).take(COUNT)
    {
        // MapLibre leaves it to its validator to check a value that is no expression.
        let expression = generator.expression(ty, depth);
        if expression.is_array() {
            cases.push((name.to_owned(), expression));
        }
    }
    let answers = ask_maplibre(&cases);
    assert_same_answers(&cases, &answers);

    let valid = cases.iter().zip(&answers).filter(|(_, answer)| answer.is_array());
    let valid: Vec<_> = valid.map(|((_, json), _)| json.to_string()).collect();
    assert!(valid.len() > COUNT / 2 && cases.len() - valid.len() > COUNT / 10);
    let path = format!(
        "{ROOT}/target/maplibre/node_modules/@maplibre/maplibre-gl-style-spec/dist/latest.json"
    );
    let specification: Json = serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap();
    for operator in specification["expression_name"]["values"].as_object().unwrap().keys() {
        let start = format!("[\"{operator}\"");
        assert!(valid.iter().filter(|text| text.contains(&start)).nth(20).is_some(), "{operator}");
    }
}

#[test]
#[ignore = "needs node and MapLibre's package"]
fn filters_and_functions_in_the_old_syntax_agree_with_maplibre() {
    let targets = [
        ("line-width", 'n', true),
        ("line-sort-key", 'n', false),
        ("fill-color", 'C', true),
        ("fill-outline-color", 'C', true),
        ("text-offset", 'p', true),
        ("line-cap", 'w', false),
        ("text-field", 's', false),
    ];
    let mut generator = Generator::new(2);
    let mut cases = Vec::new();
    for &(name, ty, is_interpolated) in targets.iter().cycle().take(7_000) {
        cases.push(("filter".to_owned(), generator.legacy_filter(3)));
        cases.push((name.to_owned(), generator.legacy_function(ty, is_interpolated)));
    }
    assert_same_answers(&cases, &ask_maplibre(&cases));
}

#[test]
fn a_filter_may_mix_the_two_syntaxes_and_a_text_may_have_tokens() {
    let contexts: Vec<_> = features().as_array().unwrap().iter().map(context_of).collect();
    let answer = |name: &str, json| our_answer(&(name.into(), json), &contexts[..2]);
    let mixed = json!(["all", ["==", "$type", "Point"], [">", ["get", "n"], 0]]);
    assert_eq!(answer("filter", mixed), json!([true, false]));
    assert_eq!(answer("text-field", json!("{s} {n}{missing}")), json!(["road 2", "a 0.5"]));
    let by_zoom = json!({"stops": [[0, "{s}"], [12, "{w}!"]]});
    assert_eq!(answer("text-field", by_zoom), json!(["road", "flat!"]));
}
