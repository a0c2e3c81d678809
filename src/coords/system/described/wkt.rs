//! A small parser for the WKT of a coordinate system. It reads only enough to identify the system:
//! its structure, names and id.

/// Limits the nesting, so that no text can overflow the stack.
const MAX_DEPTH: usize = 16;
/// The keywords of projected and geographic systems, in WKT 1 and 2.
const HORIZONTAL_KEYWORDS: [&str; 8] = [
    "PROJCS",
    "PROJCRS",
    "PROJECTEDCRS",
    "GEOGCS",
    "GEOGCRS",
    "GEOGRAPHICCRS",
    "GEODCRS",
    "GEODETICCRS",
];
/// The keywords of the geographic system that a projected system is based on.
const BASE_KEYWORDS: [&str; 3] = ["GEOGCS", "BASEGEOGCRS", "BASEGEODCRS"];

/// One element of WKT: `KEYWORD[value, …, CHILD[…], …]`.
pub(super) struct Node<'a> {
    /// The element's whole text, from its keyword to its closing bracket.
    pub text: &'a str,
    keyword: &'a str,
    /// The strings and numbers in the element. Strings are stored without their quotes.
    values: Vec<&'a str>,
    children: Vec<Node<'a>>,
}

pub(super) fn looks_like_wkt(text: &str) -> bool {
    let keyword = text.split(['[', '(']).next().unwrap_or_default().trim().to_ascii_uppercase();
    text.contains(['[', '(']) && (keyword.ends_with("CS") || keyword.ends_with("CRS"))
}

impl<'a> Node<'a> {
    /// Parses the first element and ignores the rest. Esri appends a vertical system there, which a
    /// map does not need.
    pub fn parse(text: &'a str) -> Option<Self> {
        Self::parse_start(text, 0)
    }

    fn parse_start(text: &'a str, depth: usize) -> Option<Self> {
        if depth >= MAX_DEPTH {
            return None;
        }
        let (keyword, mut rest) = text.split_once(['[', '('])?;
        let mut node =
            Self { text, keyword: keyword.trim(), values: Vec::new(), children: Vec::new() };
        loop {
            rest = rest.trim_start_matches([',', ' ']);
            // The next delimiter shows whether a string, a child or a bare value comes next.
            let end = rest.find([',', '[', '(', ']', ')', '"'])?;
            match rest.as_bytes()[end] {
                b']' | b')' if end == 0 => {
                    return Some(Self { text: &text[..=text.len() - rest.len()], ..node });
                }
                b'"' => {
                    let (value, after) = rest[end + 1..].split_once('"')?;
                    node.values.push(value);
                    rest = after;
                }
                b'[' | b'(' => {
                    let child = Self::parse_start(rest, depth + 1)?;
                    rest = &rest[child.text.len()..];
                    node.children.push(child);
                }
                _ => {
                    node.values.push(rest[..end].trim());
                    rest = &rest[end..];
                }
            }
        }
    }

    fn has_keyword(&self, keywords: &[&str]) -> bool {
        keywords.iter().any(|keyword| self.keyword.eq_ignore_ascii_case(keyword))
    }

    /// The first element with one of these keywords, searching this one and then its descendants.
    pub fn find(&self, keywords: &[&str]) -> Option<&Self> {
        if self.has_keyword(keywords) {
            return Some(self);
        }
        self.children.iter().find_map(|child| child.find(keywords))
    }

    /// The horizontal system, which may be nested in a compound or a bound system.
    pub fn horizontal(&self) -> Option<&Self> {
        self.find(&HORIZONTAL_KEYWORDS)
    }

    pub fn name(&self) -> &str {
        self.values.first().unwrap_or(&"")
    }

    /// The names of the system, its base system and its datum.
    pub fn names(&self) -> Vec<&str> {
        let parts = [Some(self), self.find(&BASE_KEYWORDS), self.find(&["DATUM", "ENSEMBLE"])];
        parts.into_iter().flatten().map(Self::name).collect()
    }

    /// The authority and code, such as `EPSG:27700`.
    pub fn id(&self) -> Option<String> {
        let id = self.children.iter().find(|child| child.has_keyword(&["ID", "AUTHORITY"]))?;
        Some(id.values.get(..2)?.join(":"))
    }
}
