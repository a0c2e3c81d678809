//! As much of a CRS's WKT as tells which system it is.

const DEEPEST: usize = 16;
const HORIZONTAL: [&str; 8] = [
    "PROJCS",
    "PROJCRS",
    "PROJECTEDCRS",
    "GEOGCS",
    "GEOGCRS",
    "GEOGRAPHICCRS",
    "GEODCRS",
    "GEODETICCRS",
];
const BASES: [&str; 3] = ["GEOGCS", "BASEGEOGCRS", "BASEGEODCRS"];

/// `KEYWORD[value, …, CHILD[…], …]`.
pub(super) struct Node<'a> {
    /// All of it.
    pub text: &'a str,
    keyword: &'a str,
    /// Without their quotes.
    values: Vec<&'a str>,
    children: Vec<Node<'a>>,
}

pub(super) fn begins(text: &str) -> bool {
    let keyword = text.split(['[', '(']).next().unwrap_or_default().trim().to_ascii_uppercase();
    text.contains(['[', '(']) && (keyword.ends_with("CS") || keyword.ends_with("CRS"))
}

impl<'a> Node<'a> {
    /// Esri puts a vertical system after the first, which is of no concern.
    pub fn parse(text: &'a str) -> Option<Self> {
        Self::parse_start(text, 0)
    }

    fn parse_start(text: &'a str, depth: usize) -> Option<Self> {
        let (keyword, mut rest) = text.split_once(['[', '(']).filter(|_| depth < DEEPEST)?;
        let mut node =
            Self { text, keyword: keyword.trim(), values: Vec::new(), children: Vec::new() };
        loop {
            rest = rest.trim_start_matches([',', ' ']);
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

    fn is(&self, keywords: &[&str]) -> bool {
        keywords.iter().any(|keyword| self.keyword.eq_ignore_ascii_case(keyword))
    }

    /// Itself, or the first within it, that has one of these keywords.
    pub fn find(&self, keywords: &[&str]) -> Option<&Self> {
        let within = || self.children.iter().find_map(|child| child.find(keywords));
        self.is(keywords).then_some(self).or_else(within)
    }

    /// Of a compound or a bound system, the part that says where on the earth.
    pub fn horizontal(&self) -> Option<&Self> {
        self.find(&HORIZONTAL)
    }

    pub fn name(&self) -> &str {
        self.values.first().unwrap_or(&"")
    }

    /// Its own, its base's and its datum's.
    pub fn names(&self) -> Vec<&str> {
        let parts = [Some(self), self.find(&BASES), self.find(&["DATUM", "ENSEMBLE"])];
        parts.into_iter().flatten().map(Self::name).collect()
    }

    /// As in `EPSG:27700`.
    pub fn id(&self) -> Option<String> {
        let id = self.children.iter().find(|child| child.is(&["ID", "AUTHORITY"]))?;
        Some(id.values.get(..2)?.join(":"))
    }
}
