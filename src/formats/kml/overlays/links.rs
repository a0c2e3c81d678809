//! Follows the network links of a super-overlay, which lead from each tile to its finer ones.

use std::collections::HashSet;

use super::files::{Files, check_relative, folder_of, joined};
use super::overlay::{Found, Overlay};
use crate::features::Builder;
use crate::formats::input::Input;
use crate::formats::xml::{self, Collector, Element};
use crate::io::Location;

const MAX_LINKED_DOCUMENTS: usize = 200_000;

#[derive(Default)]
pub(super) struct Reached {
    pub overlays: Vec<Overlay>,
    /// The paths of the documents that have been read, relative to the first one.
    documents: Vec<String>,
    /// The links that lead to anything else, or nowhere.
    pub other_links: Vec<String>,
}

#[derive(Default)]
struct TileReader {
    found: Found,
    has_placemarks: bool,
}

impl Collector for TileReader {
    fn close(
        &mut self,
        element: Element,
        parents: &mut [Element],
        _: &mut Builder,
    ) -> Option<Element> {
        self.has_placemarks |= element.is("Placemark");
        self.found.close(element, parents)
    }
}

/// Returns `None` unless the document is whole, and has nothing to show but overlays.
fn read_tile_document(input: Input) -> Option<Found> {
    let mut reader = TileReader::default();
    let mut builder = Builder::default();
    xml::read(input, &mut reader, &mut builder).ok()?;
    let is_only_images = !reader.has_placemarks && reader.found.may_have_images();
    (is_only_images && builder.problem_count == 0).then_some(reader.found)
}

/// Collects the overlays of a document, and those that its links with zoom limits lead to.
pub(super) fn follow(first: Found, files: &Files) -> Reached {
    let mut reached = Reached { overlays: first.overlays, ..Reached::default() };
    let mut seen: HashSet<_> =
        files.document_name().into_iter().map(|it| it.to_lowercase()).collect();
    let mut waiting: Vec<_> = first.links.into_iter().map(|link| (String::new(), link)).collect();
    while let Some((folder, link)) = waiting.pop() {
        if check_relative(&link.href).is_err() {
            reached.other_links.push(link.href);
            continue;
        }
        let path = joined(&folder, &link.href);
        if !seen.insert(path.to_lowercase()) {
            continue;
        }
        let may_be_tile = link.has_zoom_limits && reached.documents.len() < MAX_LINKED_DOCUMENTS;
        let document = if may_be_tile { files.linked_document(&path) } else { None };
        let Some(Found { overlays, links }) = document.and_then(read_tile_document) else {
            reached.other_links.push(path);
            continue;
        };
        let folder = folder_of(&path);
        reached.overlays.extend(overlays.into_iter().map(|overlay| Overlay {
            folder: folder.into(),
            is_visible: overlay.is_visible && link.is_visible,
            has_zoom_limits: true,
            is_linked: true,
            ..overlay
        }));
        for mut next in links {
            next.is_visible &= link.is_visible;
            waiting.push((folder.into(), next));
        }
        reached.documents.push(path);
    }
    reached
}

/// Leaves out the members of an archive that another one shows, as the image of an overlay or as the
/// tiles of a super-overlay.
pub(in crate::formats) fn without_overlay_parts(mut members: Vec<Input>) -> Vec<Input> {
    let path_of = |location: Option<&Location>| match location {
        Some(Location::Member(_, path)) => path.clone(),
        _ => String::new(),
    };
    let mut parts = HashSet::new();
    for member in &members {
        let path = path_of(member.location());
        if members.len() == 1 || parts.contains(&path) || !path.to_lowercase().ends_with(".kml") {
            continue;
        }
        let mut input = member.reopened().without_progress();
        let may_use_members = input.probe().is_ok_and(|probe| {
            probe.text.contains("GroundOverlay")
                || probe.text.contains("NetworkLink") && probe.text.contains("Lod>")
        });
        let mut reader = TileReader::default();
        if may_use_members && xml::read(input, &mut reader, &mut Builder::default()).is_ok() {
            let files = Files::beside(member);
            let Reached { overlays, documents, .. } = follow(reader.found, &files);
            let images = overlays.iter().map(|overlay| joined(&overlay.folder, &overlay.href));
            let used = documents.into_iter().chain(images);
            parts.extend(used.map(|path| path_of(files.in_archive(&path).as_ref())));
            parts.remove(&path);
        }
    }
    members.retain(|member| !parts.contains(&path_of(member.location())));
    members
}
