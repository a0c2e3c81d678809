//! Reads the elements of a capabilities document, whatever namespace they are in.

use std::str::FromStr;

use reqwest::Url;
use roxmltree::Node;

use crate::text::clean;

/// The child elements with this name.
pub(super) fn children<'a, 'b>(
    node: Node<'a, 'b>,
    name: &str,
) -> impl Iterator<Item = Node<'a, 'b>> {
    node.children().filter(move |child| child.tag_name().name() == name)
}

/// Follows a path of element names, such as `Capability/Request/GetMap`.
pub(super) fn find<'a, 'b>(node: Node<'a, 'b>, path: &str) -> Option<Node<'a, 'b>> {
    path.split('/').try_fold(node, |node, name| children(node, name).next())
}

/// The cleaned text of an element, or `None` if it is empty.
pub(super) fn own_text(node: Node) -> Option<String> {
    Some(clean(node.text()?.trim())).filter(|text| !text.is_empty())
}

/// The cleaned text of the element at `path`.
pub(super) fn text(node: Node, path: &str) -> Option<String> {
    own_text(find(node, path)?)
}

/// The texts of the child elements with this name.
pub(super) fn texts(node: Node, name: &str) -> Vec<String> {
    children(node, name).filter_map(own_text).collect()
}

/// The number in the element at `path`.
pub(super) fn number<T: FromStr>(node: Node, path: &str) -> Option<T> {
    text(node, path)?.parse().ok()
}

/// The two numbers in the element at `path`, such as a corner.
pub(super) fn two_numbers(node: Node, path: &str) -> Option<[f64; 2]> {
    let text = text(node, path)?;
    let mut numbers = text.split_whitespace().map(|word| word.parse().ok());
    Some([numbers.next()??, numbers.next()??])
}

/// The cleaned value of an attribute, or `None` if it is empty.
pub(super) fn attribute(node: Node, name: &str) -> Option<String> {
    Some(clean(node.attribute(name)?.trim())).filter(|text| !text.is_empty())
}

pub(super) fn number_attribute<T: FromStr>(node: Node, name: &str) -> Option<T> {
    node.attribute(name)?.trim().parse().ok()
}

/// An attribute of XML's type boolean, which has two spellings of each value.
pub(super) fn flag(node: Node, name: &str) -> Option<bool> {
    node.attribute(name).map(|value| matches!(value.trim(), "1" | "true"))
}

/// The URL in an element's `xlink:href`.
pub(super) fn link(node: Node) -> Option<Url> {
    node.attributes().find(|attribute| attribute.name() == "href")?.value().trim().parse().ok()
}
