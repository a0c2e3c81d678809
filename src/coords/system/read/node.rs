//! Parses the syntax of WKT into a tree of elements.

/// Limits the nesting, so that no text can overflow the stack.
const MAX_DEPTH: usize = 16;

/// One element of WKT: `KEYWORD[value, …, CHILD[…], …]`.
pub(super) struct Node {
    /// In upper case.
    pub keyword: String,
    /// The strings, numbers and bare words in the element. Strings are stored without their quotes.
    pub values: Vec<String>,
    pub children: Vec<Node>,
}

impl Node {
    /// Parses the first element and ignores the rest. Esri appends a vertical system there, which a
    /// map does not need.
    pub fn parse(mut text: &str) -> Option<Self> {
        Self::take(&mut text, 0)
    }

    /// Parses the element at the start of `rest`, and moves `rest` past it.
    fn take(rest: &mut &str, depth: usize) -> Option<Self> {
        if depth >= MAX_DEPTH {
            return None;
        }
        let (keyword, inside) = rest.split_once(['[', '('])?;
        let keyword = keyword.trim().to_ascii_uppercase();
        let mut node = Self { keyword, values: Vec::new(), children: Vec::new() };
        *rest = inside;
        loop {
            *rest = rest.trim_start_matches([',', ' ']);
            // The next delimiter shows whether a string, a child or a bare value comes next.
            let end = rest.find([',', '[', '(', ']', ')', '"'])?;
            match rest.as_bytes()[end] {
                b']' | b')' if end == 0 => {
                    *rest = &rest[1..];
                    return Some(node);
                }
                b'"' => {
                    *rest = &rest[end..];
                    node.values.push(take_string(rest)?);
                }
                b'[' | b'(' => node.children.push(Self::take(rest, depth + 1)?),
                _ => {
                    node.values.push(rest[..end].trim().into());
                    *rest = &rest[end..];
                }
            }
        }
    }

    /// Whether the keyword is one of these, which have spaces between them.
    pub fn is(&self, keywords: &str) -> bool {
        keywords.split(' ').any(|keyword| self.keyword == keyword)
    }

    /// The children that have one of these keywords.
    pub fn all<'a>(&'a self, keywords: &'a str) -> impl Iterator<Item = &'a Self> {
        self.children.iter().filter(move |child| child.is(keywords))
    }

    pub fn child(&self, keywords: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.is(keywords))
    }

    pub fn name(&self) -> &str {
        self.value(0)
    }

    /// The value at this index, or an empty string if there is none.
    pub fn value(&self, index: usize) -> &str {
        self.values.get(index).map_or("", String::as_str)
    }

    pub fn number(&self, index: usize) -> Option<f64> {
        self.value(index).parse().ok().filter(|number: &f64| number.is_finite())
    }
}

/// Parses the quoted string at the start of `rest`. A doubled quote stands for one.
fn take_string(rest: &mut &str) -> Option<String> {
    let mut pieces = Vec::new();
    while let Some(inside) = rest.strip_prefix('"') {
        let (piece, after) = inside.split_once('"')?;
        pieces.push(piece);
        *rest = after;
    }
    Some(pieces.join("\""))
}
