//! Makes up expressions, filters and functions. Most are valid, and some have arguments of the
//! wrong type or number.

use fastrand::Rng;
use serde_json::{Value as Json, json};

/// The shapes of expression. Each line has a type and a pattern, in which `$` and a letter stands
/// for any expression of that type: number, string, boolean, colour, array, object or any value.
/// The type `T` is whichever is wanted. A `C` is a colour that may come from another colour space,
/// which is only computed to within a 255th, and so never goes into a further calculation.
///
/// Powers and distances are rounded, because their last bit depends on the platform.
const SHAPES: &str = include_str!("shapes.txt");
const WRONG_TYPE_CHANCE: f32 = 0.025;
const WRONG_COUNT_CHANCE: f32 = 0.015;

pub struct Generator {
    rng: Rng,
    shapes: Vec<(char, Json)>,
}

impl Generator {
    pub fn new(seed: u64) -> Self {
        let shape_of = |line: &str| {
            let pattern = serde_json::from_str(&line[2..]).expect(line);
            (line.chars().next().unwrap(), pattern)
        };
        Self { rng: Rng::with_seed(seed), shapes: SHAPES.lines().map(shape_of).collect() }
    }

    fn pick(&mut self, choices: &Json) -> Json {
        self.rng.choice(choices.as_array().unwrap()).unwrap().clone()
    }

    fn type_among(&mut self, types: &str) -> char {
        self.rng.choice(types.bytes()).unwrap().into()
    }

    pub fn expression(&mut self, ty: char, depth: u32) -> Json {
        let is_wrong = self.rng.f32() < WRONG_TYPE_CHANCE;
        let ty = if is_wrong || ty == 'v' { self.type_among("nnssbcaou") } else { ty };
        if depth == 0 || self.rng.u8(..6) == 0 {
            return self.leaf(ty);
        }
        let wanted = if self.rng.u8(..4) == 0 { 'T' } else { ty };
        let fitting: Vec<_> = self.shapes.iter().filter(|shape| shape.0 == wanted).collect();
        let mut pattern = self.rng.choice(fitting).unwrap().1.clone();
        if self.rng.f32() < WRONG_COUNT_CHANCE {
            let items = pattern.as_array_mut().unwrap();
            if self.rng.bool() {
                items.push("$v".into());
            } else if items.len() > 1 {
                items.pop();
            }
        }
        self.filled(&pattern, ty, depth - 1)
    }

    fn filled(&mut self, pattern: &Json, own_type: char, depth: u32) -> Json {
        match pattern {
            Json::String(text) if text == "$T" => self.expression(own_type, depth),
            Json::String(text) if text == "$curve" => self.pick(&json!([
                ["linear"],
                ["exponential", 1],
                ["exponential", 1.6],
                ["exponential", 0.5]
            ])),
            Json::String(text) if let Some(ty) = text.strip_prefix('$') => {
                self.expression(ty.parse().unwrap(), depth)
            }
            Json::Array(items) => {
                items.iter().map(|item| self.filled(item, own_type, depth)).collect()
            }
            Json::Object(members) => {
                let fill =
                    |(key, value): (&String, _)| (key.clone(), self.filled(value, own_type, depth));
                members.iter().map(fill).collect()
            }
            _ => pattern.clone(),
        }
    }

    fn leaf(&mut self, ty: char) -> Json {
        if self.rng.u8(..5) < 2 {
            let key = if self.rng.u8(..5) == 0 {
                "any".into()
            } else {
                ty.to_ascii_lowercase().to_string()
            };
            return json!([if "ao".contains(ty) { "global-state" } else { "get" }, key]);
        }
        match ty {
            'a' => json!(["literal", self.constant(ty)]),
            'o' => json!(["literal", {"n": 1, "s": "x"}]),
            _ => self.constant(ty),
        }
    }

    fn constant(&mut self, ty: char) -> Json {
        self.pick(&match ty {
            'n' => json!([0, 1, 1, 2, 3, -1, 0.5, -2.5, 7, 12.25, 255, 1000, 1e21, 1e-7]),
            's' => json!([
                "", "a", "b", "A", "n", "s", "road", "Straße", "é", "e", "a,b c", "12", " 1e3 ",
                "0x1f", "red", "😀x", "ﬁ"
            ]),
            'b' => json!([true, false]),
            'c' => json!([
                "red",
                "#123",
                "#11223380",
                "rgb(10, 20, 30)",
                "hsla(200, 50%, 40%, 0.3)",
                "transparent",
                "White",
                "black",
                "rgb(0 50% 100%)"
            ]),
            'C' => json!([
                "red",
                "#0a8",
                "#888",
                "black",
                "white",
                "rgba(0, 0, 255, 0.4)",
                "transparent",
                "oklch(0.7 0.15 200)",
                "oklch(63% 0.26 29deg / 0.5)",
                "oklab(0.5 -0.1 0.1)",
                "color(display-p3 0.1 1 0.2)"
            ]),
            'a' => json!([
                [],
                [1, 2],
                [3, 1, 2],
                ["a", "b"],
                [1, "a", null],
                [true],
                [10, 20, 30, 0.5],
                [[1], [2]]
            ]),
            'w' => json!(["butt", "round", "square"]),
            'p' => json!([[0, 0], [1, -2], [8, 4.5]]),
            _ => json!([null]),
        })
    }

    pub fn legacy_filter(&mut self, depth: u32) -> Json {
        if depth > 0 && self.rng.bool() {
            let mut items = vec![self.pick(&json!(["all", "any", "none"]))];
            items.extend((0..self.rng.u8(..4)).map(|_| self.legacy_filter(depth - 1)));
            return items.into();
        }
        let operator =
            self.pick(&json!(["==", "!=", "<", "<=", ">", ">=", "in", "!in", "has", "!has"]));
        let key = self.pick(&json!(["n", "s", "b", "any", "missing", "$type", "$id"]));
        let count = match operator.as_str().unwrap().trim_start_matches('!') {
            "has" => 0,
            "in" => self.rng.u8(..4),
            _ => 1,
        };
        let mut items = vec![operator, key.clone()];
        items.extend((0..count).map(|_| {
            if key == "$type" {
                return self.pick(&json!(["Point", "LineString", "Polygon"]));
            }
            let ty = self.type_among("nnnssb");
            self.constant(ty)
        }));
        items.into()
    }

    /// A function in the old syntax whose outputs have this type.
    pub fn legacy_function(&mut self, ty: char, is_interpolated: bool) -> Json {
        let mut function = json!({});
        let kinds = json!([null, "interval", "categorical", "identity", "exponential"]);
        let kind = kinds[self.rng.usize(..4 + usize::from(is_interpolated))].clone();
        let reads_attribute = kind == "categorical" || kind == "identity" || self.rng.bool();
        if !kind.is_null() {
            function["type"] = kind.clone();
        }
        if reads_attribute {
            function["property"] = self.pick(&json!(["n", "n", "s", "b", "c", "w", "any"]));
            if self.rng.bool() {
                function["default"] = self.constant(ty);
            }
        }
        if self.rng.bool() {
            function["base"] = self.pick(&json!([1, 1.4, 0.5, 2]));
        }
        if ty == 'C' && self.rng.bool() {
            function["colorSpace"] = self.pick(&json!(["rgb", "lab", "hcl", "oklab", "oklch"]));
        }
        if kind == "identity" {
            return function;
        }
        let inputs = self.pick(&if kind == "categorical" {
            json!([[1, 2, 0], ["a", "road", "12"], [true, false], ["a"]])
        } else {
            json!([[2], [0, 10], [1, 2, 14.5], [1, 1, 7], [0, 2, 2, 10], [0, 10, 10]])
        });
        let mut inputs = inputs.as_array().unwrap().clone();
        if reads_attribute && self.rng.u8(..3) == 0 {
            let at =
                |zoom: u8| inputs.iter().map(move |value| json!({"zoom": zoom, "value": value}));
            inputs = [1, 10, 15].into_iter().flat_map(at).collect();
        }
        function["stops"] =
            inputs.into_iter().map(|input| json!([input, self.constant(ty)])).collect();
        function
    }
}
