//! Reloads open files when they change on disk. The view and the layers' styles are kept.

use std::sync::Arc;
use std::time::Instant;

use super::layers::warm_up;
use super::request::{Request, Requests};
use super::tasks::discard;
use super::watcher::{Change, Watcher};
use crate::layers::{Layer, LayerId, ReloadError, ReloadRequest, Stack, read_again};
use crate::tiles::Waker;

#[derive(Clone, Debug)]
pub(crate) enum ReloadAction {
    /// Starts reloading the files that the watcher has seen change.
    Check,
    /// A file has been read again, with a result for each of its layers. The `Arc` has only one
    /// owner. It is needed because actions can be cloned and layers cannot.
    Read { spec: String, outcomes: Arc<Vec<(LayerId, Result<Layer, ReloadError>)>> },
}

pub(super) struct Reload {
    /// `None` while no file is open, so that no thread runs.
    watcher: Option<Watcher>,
    waker: Waker,
    being_read: Vec<(String, Instant)>,
}

impl Reload {
    pub fn new(waker: Waker) -> Self {
        Self { watcher: None, waker, being_read: Vec::new() }
    }

    pub fn being_read(&self) -> &[(String, Instant)] {
        &self.being_read
    }

    /// Watches the files that are open now.
    pub fn settle(&mut self, stack: &Stack) {
        let origins = stack.iter().filter_map(|(_, layer)| layer.origin.file.as_deref());
        let files: Vec<_> = origins.map(|file| (file.spec.as_str(), file.stamp)).collect();
        if files.is_empty() {
            self.watcher = None;
        } else {
            self.watcher.get_or_insert_with(|| Watcher::start(self.waker.clone())).watch(&files);
        }
    }

    /// Installs any layers that were read again, then starts reading the files that have changed.
    pub fn update(&mut self, action: ReloadAction, stack: &mut Stack) -> Requests<ReloadAction> {
        if let ReloadAction::Read { spec, outcomes } = action {
            self.being_read.retain(|(other, _)| *other != spec);
            for (id, outcome) in Arc::into_inner(outcomes).unwrap_or_default() {
                let Some(layer) = stack.get_mut(id).filter(|layer| is_from_file(layer, &spec))
                else {
                    continue;
                };
                match outcome {
                    Ok(new) => {
                        let old_features = layer.feature_source();
                        layer.replace_content(new);
                        discard(old_features);
                    }
                    Err(cause) => {
                        layer.origin.reload_error = Some(format!("shown as it was: {cause}"));
                    }
                }
            }
        }
        let Some(watcher) = &self.watcher else { return Vec::new() };
        let busy: Vec<_> = self.being_read.iter().map(|(spec, _)| spec.clone()).collect();
        let changes = watcher.take_changes(&busy);
        changes.into_iter().map(|change| self.read(change, stack)).collect()
    }

    fn read(
        &mut self,
        Change { spec, is_settled }: Change,
        stack: &Stack,
    ) -> Request<ReloadAction> {
        let layers = stack.iter().filter(|(_, layer)| is_from_file(layer, &spec));
        let layers = layers.filter_map(|(id, layer)| ReloadRequest::of(id, layer)).collect();
        self.being_read.push((spec.clone(), Instant::now()));
        Request::run(move || {
            let outcomes = read_again(layers, is_settled);
            outcomes.iter().flat_map(|(_, outcome)| outcome).for_each(warm_up);
            Ok(ReloadAction::Read { spec, outcomes: outcomes.into() })
        })
    }
}

fn is_from_file(layer: &Layer, spec: &str) -> bool {
    layer.origin.file.as_ref().is_some_and(|file| file.spec == spec)
}
