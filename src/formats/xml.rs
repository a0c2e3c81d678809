//! A streaming XML reader, shared by GPX, KML and TCX.
//!
//! [`read`] passes each element to a [`Collector`] when its end tag is reached. The collector
//! consumes the element or lets the parent keep it, so a long file is never held in memory whole.
//! Namespace prefixes are dropped, and entities declared in the document are never expanded.

use std::io::{self, BufReader, ErrorKind, Read};

use html_escape::decode_html_entities;
use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::allowance::Allowance;
use super::error::ReadError;
use super::input::Input;
use super::limits::{Limit, MAX_BYTES, MAX_DEPTH, MAX_HELD_ELEMENTS};
use super::numbers::{self, PositionError};
use crate::coords::{LatLon, wrap_degrees};
use crate::features::{Builder, Feature, Original};
use crate::io::IoError;
use crate::text::clean;

/// An XML element. Names are compared without regard to case.
#[derive(Default)]
pub(super) struct Element {
    /// The line of the start tag, counted from 1.
    pub line: u32,
    /// The child elements that the collector chose to keep.
    pub children: Vec<Element>,
    /// How many kept elements this one holds, at any depth.
    descendants: u32,
    /// The text between `<` and `>` of the start tag, including attributes but not the namespace
    /// prefix.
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
        self.tag.as_bytes().split_at_checked(name.len()).is_some_and(|(start, rest)| {
            start.eq_ignore_ascii_case(name.as_bytes())
                && rest.first().is_none_or(u8::is_ascii_whitespace)
        })
    }

    pub fn is_any(&self, names: &[&str]) -> bool {
        names.iter().any(|name| self.is(name))
    }

    pub fn text(&self) -> &str {
        self.text.trim()
    }

    /// All children with this name.
    pub fn all(&self, name: &str) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(move |child| child.is(name))
    }

    pub fn child(&self, name: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.is(name))
    }

    /// The text of the first child with this name, unless that text is empty.
    pub fn text_of(&self, name: &str) -> Option<&str> {
        self.child(name).map(Self::text).filter(|text| !text.is_empty())
    }

    /// The first descendant with this name, at any depth.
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
        // Whitespace is kept only within the text of a leaf. Between elements it is indentation.
        let is_leaf = self.children.is_empty() && !self.text.is_empty();
        if is_leaf || !text.trim_ascii().is_empty() {
            self.text.push_str(text);
        }
    }
}

/// The name of the root element without its prefix, given the start of a document.
pub(super) fn root_name(start: &str) -> Option<String> {
    if !start.starts_with('<') {
        return None;
    }
    let mut reader = Reader::from_str(start);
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

/// The format-specific part of reading an XML file.
pub(super) trait Collector {
    /// Called when an element ends. Return the element to make it a child of its parent, or `None`
    /// to drop it. `parents` lists the open elements, starting with the root.
    fn close(
        &mut self,
        element: Element,
        parents: &mut [Element],
        builder: &mut Builder,
    ) -> Option<Element>;
}

/// Reads a document and passes its elements to `collector`. A syntax error is reported to
/// `builder`, and what came before it is kept, because a recorder whose battery dies leaves half a
/// file.
pub(super) fn read(
    input: Input,
    collector: &mut dyn Collector,
    builder: &mut Builder,
) -> Result<(), ReadError> {
    let allowance = input.allowance().clone();
    read_text(&mut input.into_utf8()?, allowance, collector, builder)
}

/// Like `read`, for a document in UTF-8.
pub(super) fn read_text(
    text: &mut dyn Read,
    allowance: Allowance,
    collector: &mut dyn Collector,
    builder: &mut Builder,
) -> Result<(), ReadError> {
    let mut reader = Reader::from_reader(BufReader::new(text.take(MAX_BYTES)));
    reader.config_mut().allow_dangling_amp = true;
    let mut tree =
        Tree { open: Vec::new(), total_count: 0, held_count: 0, allowance, collector, builder };
    let mut line = 1_u32;
    let mut event_bytes = Vec::new();
    loop {
        let event = reader.read_event_into(&mut event_bytes);
        // All the text since the last feature may be in memory, so that has a limit.
        if reader.get_ref().get_ref().limit() == 0 {
            return Err(IoError::TOO_LARGE.into());
        }
        let features_before = tree.builder.len();
        match event {
            Ok(Event::Start(tag)) => tree.start(Element::new(&tag, line))?,
            Ok(Event::Empty(tag)) => {
                tree.start(Element::new(&tag, line))?;
                tree.end();
            }
            Ok(Event::End(_)) => tree.end(),
            Ok(Event::Text(text)) => tree.push_text(&text),
            Ok(Event::CData(text)) => tree.push_text(&text),
            // HTML entities such as `&nbsp;` are not valid XML, but many files contain them.
            Ok(Event::GeneralRef(name)) => {
                tree.push_text(&decode_html_entities(&format!("&{};", &*name)));
            }
            Ok(Event::Eof) => break tree.report_truncation(line),
            Ok(_) => {}
            // A compressed file that is cut short or corrupt is damaged like any other. All other
            // errors of the input, such as a failed download or the size limit, are fatal.
            Err(quick_xml::Error::Io(error)) if !is_damage(&error) => {
                return Err(ReadError::Io(
                    IoError::inside(&error).cloned().unwrap_or(IoError::System(error)),
                ));
            }
            Err(error) => {
                let cause = format_args!("the XML cannot be read from here on: {error}");
                break tree.builder.problem(line.into(), cause);
            }
        }
        if tree.builder.len() != features_before {
            reader.get_mut().get_mut().set_limit(MAX_BYTES);
        }
        let line_breaks = event_bytes.iter().filter(|&&byte| byte == b'\n').count();
        line = line.saturating_add(line_breaks as u32);
        event_bytes.clear();
    }
    while !tree.open.is_empty() {
        tree.end();
    }
    Ok(())
}

fn is_damage(error: &io::Error) -> bool {
    matches!(
        error.kind(),
        ErrorKind::UnexpectedEof | ErrorKind::InvalidData | ErrorKind::InvalidInput
    )
}

/// The stack of open elements, with counts for enforcing the limits.
struct Tree<'a> {
    open: Vec<Element>,
    /// How many elements have started so far.
    total_count: u64,
    allowance: Allowance,
    /// How many elements are in memory now.
    held_count: usize,
    collector: &'a mut dyn Collector,
    builder: &'a mut Builder,
}

impl Tree<'_> {
    fn start(&mut self, element: Element) -> Result<(), Limit> {
        self.total_count += 1;
        self.held_count += 1;
        let limit = self.allowance.elements();
        if self.total_count > limit {
            return Err(Limit::Elements { limit });
        }
        if self.held_count > MAX_HELD_ELEMENTS {
            return Err(Limit::HeldElements);
        }
        if self.open.len() >= MAX_DEPTH {
            return Err(Limit::Depth);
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
            None => self.held_count -= size as usize,
        }
    }

    fn push_text(&mut self, text: &str) {
        if let Some(element) = self.open.last_mut() {
            element.push_text(text);
        }
    }

    fn report_truncation(&mut self, line: u32) {
        let Some(last) = self.open.last_mut() else { return };
        self.builder.problem(line.into(), format_args!("the file ends inside <{}>", last.name()));
        // A truncated number would give a wrong position. Keep the complete tuples of a list of
        // coordinates, and drop any other text.
        let complete =
            if last.text.contains(',') { last.text.rfind(char::is_whitespace) } else { None };
        last.text.truncate(complete.unwrap_or(0));
    }
}

/// Parses a latitude and a longitude in decimal degrees, and returns them as x and y.
pub(super) fn point(lat: &str, lon: &str) -> Result<[f64; 2], PositionError> {
    let number = |text: &str, axis: &'static str| match text.trim() {
        "" => Err(PositionError::Missing { axis }),
        text => text.parse().map_err(|_| PositionError::NotANumber { axis, text: text.into() }),
    };
    let lat = number(lat, "latitude")?;
    Ok([number(lon, "longitude")?, lat])
}

/// Like `point`, but also checks the ranges. Any assumption is noted in `builder`.
pub(super) fn position(
    lat: &str,
    lon: &str,
    builder: &mut Builder,
) -> Result<LatLon, PositionError> {
    let [lon, lat] = point(lat, lon)?;
    if !numbers::is_beyond_360(lon) {
        return numbers::position(lat, lon);
    }
    let position = numbers::position(lat, wrap_degrees(lon))?;
    builder.note(numbers::BEYOND_360_NOTE.into());
    Ok(position)
}

/// Converts a description that may be HTML to plain text.
fn without_tags(html: &str) -> String {
    let mut pieces = html.split('<');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let is_tag = piece.starts_with(|c: char| c.is_ascii_alphabetic() || c == '/' || c == '!');
        match piece.split_once('>') {
            Some((tag, words)) if is_tag => {
                if !tag.starts_with("script") && !tag.starts_with("style") {
                    text.extend([" ", words]);
                }
            }
            _ => text.extend(["<", piece]),
        }
    }
    // The spacing in HTML means nothing, but plain text keeps its line breaks.
    let has_tags = text != html;
    let text = decode_html_entities(&text);
    if has_tags { clean(&text) } else { text.into_owned() }
}

/// Gives a feature an attribute whose text may be HTML. Its words are shown, and all of it is saved.
pub(super) fn push_html(feature: &mut Feature, key: &str, html: &str) {
    let words = without_tags(html);
    if words == html {
        feature.push_attribute(key, words);
    } else {
        feature.push_original(key, words.into(), Original::Markup(html.into()));
    }
}
