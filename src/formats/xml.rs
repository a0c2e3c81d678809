//! XML as a stream of elements, without namespaces. Declared entities are never expanded.

use std::io::BufReader;

use html_escape::decode_html_entities;
use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::input::Input;
use super::limits::{self, MAX_DEPTH, MAX_ELEMENTS, MAX_HELD_ELEMENTS};
use super::numbers;
use crate::coords::LatLon;
use crate::features::Builder;

#[derive(Default)]
pub(super) struct Element {
    pub line: u32,
    /// Those that its reader has chosen to keep.
    pub children: Vec<Element>,
    /// How many elements it holds at any depth.
    descendants: u32,
    /// As written between `<` and `>`, but without a prefix.
    tag: Box<str>,
    text: String,
}

impl Element {
    fn new(tag: &str, line: u32) -> Self {
        let name = tag.split_ascii_whitespace().next().unwrap_or_default();
        let prefix_length = name.rfind(':').map_or(0, |colon| colon + 1);
        Self { line, tag: tag.trim_ascii_start()[prefix_length..].into(), ..Self::default() }
    }

    pub fn name(&self) -> &str {
        self.tag.split_ascii_whitespace().next().unwrap_or_default()
    }

    pub fn is(&self, name: &str) -> bool {
        self.tag.as_bytes().split_at_checked(name.len()).is_some_and(|(own, rest)| {
            own.eq_ignore_ascii_case(name.as_bytes())
                && rest.first().is_none_or(u8::is_ascii_whitespace)
        })
    }

    pub fn is_any(&self, names: &[&str]) -> bool {
        names.iter().any(|name| self.is(name))
    }

    pub fn text(&self) -> &str {
        self.text.trim()
    }

    pub fn all(&self, name: &str) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(move |child| child.is(name))
    }

    pub fn child(&self, name: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.is(name))
    }

    pub fn text_of(&self, name: &str) -> Option<&str> {
        self.child(name).map(Self::text).filter(|text| !text.is_empty())
    }

    /// The first of this name at any depth.
    pub fn find(&self, name: &str) -> Option<&Self> {
        self.children
            .iter()
            .find_map(|child| if child.is(name) { Some(child) } else { child.find(name) })
    }

    pub fn attribute(&self, name: &str) -> Option<String> {
        let tag = BytesStart::from_content(&*self.tag, self.name().len());
        let value = tag.try_get_attribute(name).ok()??.value;
        Some(decode_html_entities(&value).into_owned())
    }

    pub fn push_text(&mut self, text: &str) {
        // The blanks between elements are no text.
        let is_leaf = self.children.is_empty() && !self.text.is_empty();
        if is_leaf || !text.trim_ascii().is_empty() {
            self.text.push_str(text);
        }
    }
}

/// The name of the first element in the start of a document, without its prefix.
pub(super) fn root_name(start: &str) -> Option<String> {
    let mut reader = Reader::from_str(Some(start).filter(|text| text.starts_with('<'))?);
    loop {
        match reader.read_event().ok()? {
            Event::Start(tag) | Event::Empty(tag) => {
                return Some(Element::new(&tag, 0).name().into());
            }
            Event::Eof => return None,
            _ => {}
        }
    }
}

pub(super) fn has_root(start: &str, name: &str) -> bool {
    root_name(start).is_some_and(|root| root.eq_ignore_ascii_case(name))
}

/// Takes each element as it ends, so that a long file is never held whole.
pub(super) trait Collector {
    /// Returns the element if its parent is to keep it. `parents` has the outermost first.
    fn close(
        &mut self,
        element: Element,
        parents: &mut [Element],
        builder: &mut Builder,
    ) -> Option<Element>;
}

/// What comes before a fault is kept: a recorder whose battery dies leaves half a file.
pub(super) fn read(
    input: Input,
    collector: &mut dyn Collector,
    builder: &mut Builder,
) -> Result<(), String> {
    let mut reader = Reader::from_reader(BufReader::new(input.into_utf8()?));
    reader.config_mut().allow_dangling_amp = true;
    let mut tree = Tree { open: Vec::new(), seen: 0, held: 0, collector, builder };
    let mut line = 1;
    let mut written = Vec::new();
    loop {
        match reader.read_event_into(&mut written) {
            Ok(Event::Start(tag)) => tree.start(Element::new(&tag, line))?,
            Ok(Event::Empty(tag)) => {
                tree.start(Element::new(&tag, line))?;
                tree.end();
            }
            Ok(Event::End(_)) => tree.end(),
            Ok(Event::Text(text)) => tree.push_text(&text),
            Ok(Event::CData(text)) => tree.push_text(&text),
            // HTML's entities are not XML's, but they are in many files.
            Ok(Event::GeneralRef(name)) => {
                tree.push_text(&decode_html_entities(&format!("&{};", &*name)));
            }
            Ok(Event::Eof) => break tree.note_early_end(line),
            Ok(_) => {}
            Err(quick_xml::Error::Io(error)) if error.kind() == std::io::ErrorKind::Other => {
                return Err(error.to_string());
            }
            Err(error) => {
                let cause = format_args!("the XML cannot be read from here on: {error}");
                break tree.builder.problem(line.into(), cause);
            }
        }
        line += written.iter().filter(|&&byte| byte == b'\n').count() as u32;
        written.clear();
    }
    while !tree.open.is_empty() {
        tree.end();
    }
    Ok(())
}

/// The elements that have started and not ended, with what they keep.
struct Tree<'a> {
    open: Vec<Element>,
    seen: usize,
    held: usize,
    collector: &'a mut dyn Collector,
    builder: &'a mut Builder,
}

impl Tree<'_> {
    fn start(&mut self, element: Element) -> Result<(), String> {
        self.seen += 1;
        self.held += 1;
        if self.seen > MAX_ELEMENTS {
            return Err(limits::too_many_elements());
        }
        if self.held > MAX_HELD_ELEMENTS {
            return Err(limits::too_large_a_feature());
        }
        if self.open.len() >= MAX_DEPTH {
            return Err(limits::too_deep());
        }
        self.open.push(element);
        Ok(())
    }

    fn end(&mut self) {
        let Some(element) = self.open.pop() else { return };
        let size = element.descendants + 1;
        let kept = self.collector.close(element, &mut self.open, self.builder);
        match kept.zip(self.open.last_mut()) {
            Some((element, parent)) => {
                parent.descendants += size;
                parent.children.push(element);
            }
            None => self.held -= size as usize,
        }
    }

    fn push_text(&mut self, text: &str) {
        if let Some(element) = self.open.last_mut() {
            element.push_text(text);
        }
    }

    fn note_early_end(&mut self, line: u32) {
        let Some(last) = self.open.last_mut() else { return };
        self.builder.problem(line.into(), format_args!("the file ends inside <{}>", last.name()));
        // A number that was cut short would be a wrong position.
        let whole = last.text.rfind(char::is_whitespace).filter(|_| last.text.contains(','));
        last.text.truncate(whole.unwrap_or(0));
    }
}

pub(super) fn position(lat: &str, lon: &str) -> Result<LatLon, String> {
    let number = |text: &str, axis: &str| match text.trim() {
        "" => Err(format!("a point has no {axis}")),
        text => text.parse().map_err(|_| format!("the {axis} \"{text}\" is not a number")),
    };
    numbers::position(number(lat, "latitude")?, number(lon, "longitude")?)
}

/// The words of a description that may be HTML.
pub(super) fn without_tags(html: &str) -> String {
    let mut pieces = html.split('<');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let is_tag = piece.starts_with(|c: char| c.is_ascii_alphabetic() || c == '/' || c == '!');
        match piece.split_once('>').filter(|_| is_tag) {
            Some((tag, _)) if tag.starts_with("script") || tag.starts_with("style") => {}
            Some((_, words)) => text.extend([" ", words]),
            None => text.extend(["<", piece]),
        }
    }
    decode_html_entities(&text).into_owned()
}
