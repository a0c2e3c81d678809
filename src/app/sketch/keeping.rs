//! Keeps an unsaved drawing on disk, so that it outlasts the explorer however that ends.
//!
//! Each drawing has a file of its own in one folder. The file is plain GeoJSON with one further member,
//! the [`Header`]. An explorer locks the file that it is using, so any file that is not locked has been
//! left behind, and can be offered to the user.

use std::fs::{self, File};
use std::io::{self, BufReader};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{SystemTime, UNIX_EPOCH};

use serde::{Deserialize, Serialize};

use super::files::{self, Loaded, Members, NotEditable, SavedFile};
use super::history::{Content, Unfinished};
use crate::coords::LatLon;
use crate::folders::Draft;
use crate::text::os_error;
use crate::tiles::Waker;

/// A file of a later version is left alone, for the release that wrote it.
const VERSION: u32 = 1;
const HEADER_KEY: &str = "mapglass_unsaved";
const EXTENSION: &str = "geojson";

/// What a kept file says besides its shapes.
#[derive(Deserialize, Serialize)]
struct Header {
    version: u32,
    /// The absolute path of the file that the drawing belongs to, if it has one yet.
    file: Option<String>,
    shapes: usize,
    /// The longitudes and latitudes of a line or an area that was still being drawn.
    unfinished: Vec<[f64; 2]>,
    is_unfinished_area: bool,
}

impl Header {
    fn read(path: &Path) -> io::Result<Self> {
        #[derive(Deserialize)]
        struct Collection {
            mapglass_unsaved: Header,
        }
        let collection: Collection = serde_json::from_reader(BufReader::new(File::open(path)?))?;
        Ok(collection.mapglass_unsaved)
    }

    fn unfinished(&self) -> Option<Unfinished> {
        let positions = self.unfinished.iter().filter_map(|&[lon, lat]| LatLon::new(lat, lon).ok());
        let vertices: Vec<_> = positions.collect();
        (!vertices.is_empty()).then_some(Unfinished { is_area: self.is_unfinished_area, vertices })
    }
}

/// An unsaved drawing that no explorer has open.
#[derive(Clone, Debug)]
pub(crate) struct Kept {
    pub(super) path: PathBuf,
    pub(super) changed_at: SystemTime,
    /// This includes an unfinished one.
    pub(super) shape_count: usize,
    pub(super) file: Option<SavedFile>,
}

/// The drawings that have been left behind in a folder, the latest first.
pub(super) fn list(folder: &Path) -> Vec<Kept> {
    let kept = |path: PathBuf| {
        let header = Header::read(&path).ok().filter(|header| header.version == VERSION)?;
        let is_locked =
            |lock: File| matches!(lock.try_lock_shared(), Err(fs::TryLockError::WouldBlock));
        if File::open(lock_of(&path)).is_ok_and(is_locked) {
            return None;
        }
        Some(Kept {
            changed_at: path.metadata().ok()?.modified().ok()?,
            shape_count: header.shapes + usize::from(!header.unfinished.is_empty()),
            file: header.file.map(|spec| SavedFile { spec, origin: None }),
            path,
        })
    };
    let paths = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let mut all: Vec<_> = paths
        .filter(|path| path.extension() == Some(EXTENSION.as_ref()))
        .filter_map(kept)
        .collect();
    all.sort_by_key(|kept| std::cmp::Reverse(kept.changed_at));
    all
}

/// The lock is taken on a separate file, because each change replaces the drawing's.
fn lock_of(path: &Path) -> PathBuf {
    path.with_extension("lock")
}

/// A file in the folder that no other explorer uses for as long as this exists.
#[derive(Debug)]
pub(crate) struct Slot {
    path: PathBuf,
    _lock: File,
}

impl Slot {
    fn new(folder: &Path) -> io::Result<Self> {
        fs::create_dir_all(folder)?;
        let seconds = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_secs();
        // Explorers on several machines may share the folder, so a process id would not be unique.
        let path = folder.join(format!("{seconds}-{:08x}.{EXTENSION}", fastrand::u32(..)));
        let lock = File::create_new(lock_of(&path))?;
        // On a disk without locks, it is better to keep the drawing than to refuse.
        _ = lock.lock();
        Ok(Self { path, _lock: lock })
    }

    fn remove(&self) {
        _ = fs::remove_file(&self.path);
        _ = fs::remove_file(lock_of(&self.path));
    }
}

#[derive(Debug, thiserror::Error)]
pub(super) enum NotRecovered {
    #[error("Another mapglass has opened that drawing.")]
    Taken,
    #[error("Cannot recover the drawing: {}", os_error(.0))]
    Io(#[from] io::Error),
    #[error("Cannot recover the drawing: {0}")]
    Content(#[from] NotEditable),
}

/// Reads a drawing that has been left behind, and takes over its file.
pub(super) fn recover(path: PathBuf) -> Result<(Loaded, Slot), NotRecovered> {
    if !path.exists() {
        return Err(NotRecovered::Taken);
    }
    let lock = File::create(lock_of(&path))?;
    if let Err(fs::TryLockError::WouldBlock) = lock.try_lock() {
        return Err(NotRecovered::Taken);
    }
    let header = Header::read(&path)?;
    let (shapes, mut members) =
        if header.shapes == 0 { Default::default() } else { files::read(&path.to_string_lossy())? };
    members.retain(|(key, _)| key != HEADER_KEY);
    let content = Content { shapes, unfinished: header.unfinished() };
    let file = header.file.map(|spec| SavedFile { spec, origin: None });
    let saved = file.is_none().then(Default::default);
    Ok((Loaded { content, members, file, saved }, Slot { path, _lock: lock }))
}

/// A drawing as it is to be kept.
pub(super) struct Unsaved {
    pub content: Content,
    pub members: Members,
    pub file: Option<String>,
}

impl Unsaved {
    fn write(self, path: &Path) -> io::Result<()> {
        let Self { content, mut members, file } = self;
        let Unfinished { is_area, vertices } = content.unfinished.unwrap_or_default();
        let file = file.map(std::path::absolute).transpose()?;
        let header = Header {
            version: VERSION,
            file: file.map(|path| path.to_string_lossy().into()),
            shapes: content.shapes.len(),
            unfinished: vertices.iter().map(|vertex| [vertex.lon(), vertex.lat()]).collect(),
            is_unfinished_area: is_area,
        };
        members.retain(|(key, _)| key != HEADER_KEY);
        members.insert(0, (HEADER_KEY.into(), serde_json::to_string(&header)?));
        files::write(&content.shapes, members, Draft::private(path)?, path).map(drop)
    }
}

pub(super) enum Order {
    Keep(Unsaved),
    /// Removes the file, because the drawing has been saved or discarded.
    Forget,
    /// Goes on in the file of a recovered drawing.
    Adopt(Arc<Slot>),
}

/// What has come of the orders so far.
#[derive(Clone, Default)]
pub(super) enum Status {
    #[default]
    Nothing,
    Kept(PathBuf),
    Failed(Arc<io::Error>),
}

/// Carries out orders on a thread of its own, so that a long save of something else cannot hold them up.
pub(super) struct Keeper {
    /// `None` if the user has no home folder.
    pub folder: Option<PathBuf>,
    waker: Waker,
    status: Arc<Mutex<Status>>,
    /// The thread starts with the first order.
    worker: Option<(Sender<Order>, JoinHandle<()>)>,
}

impl Keeper {
    pub fn new(folder: Option<PathBuf>, waker: Waker) -> Self {
        Self { folder, waker, status: Arc::default(), worker: None }
    }

    pub fn status(&self) -> Status {
        self.status.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub fn order(&mut self, order: Order) {
        let (orders, _) = self.worker.get_or_insert_with(|| {
            let (sender, orders) = channel();
            let worker = Worker {
                folder: self.folder.clone(),
                slot: None,
                status: self.status.clone(),
                waker: self.waker.clone(),
            };
            (sender, thread::spawn(move || worker.run(&orders)))
        });
        _ = orders.send(order);
    }

    /// Waits until all orders have been carried out.
    pub fn finish(&mut self) -> Status {
        if let Some((orders, thread)) = self.worker.take() {
            drop(orders);
            _ = thread.join();
        }
        self.status()
    }
}

#[derive(Debug, thiserror::Error)]
#[error("there is no home folder")]
struct NoHome;

struct Worker {
    folder: Option<PathBuf>,
    slot: Option<Arc<Slot>>,
    status: Arc<Mutex<Status>>,
    waker: Waker,
}

impl Worker {
    fn run(mut self, orders: &Receiver<Order>) {
        while let Ok(first) = orders.recv() {
            let mut waiting = [first]
                .into_iter()
                .chain(orders.try_iter())
                .collect::<Vec<_>>()
                .into_iter()
                .peekable();
            while let Some(order) = waiting.next() {
                // On a slow disk, only the latest of several changes is worth writing.
                if !matches!((&order, waiting.peek()), (Order::Keep(_), Some(Order::Keep(_)))) {
                    self.carry_out(order);
                }
            }
        }
    }

    fn carry_out(&mut self, order: Order) {
        let status = match order {
            Order::Keep(unsaved) => {
                self.keep(unsaved).map_or_else(|cause| Status::Failed(cause.into()), Status::Kept)
            }
            Order::Forget => {
                self.slot.take().inspect(|slot| slot.remove());
                Status::Nothing
            }
            Order::Adopt(slot) => Status::Kept(self.slot.insert(slot).path.clone()),
        };
        let has_failed = matches!(status, Status::Failed(_));
        *self.status.lock().unwrap_or_else(PoisonError::into_inner) = status;
        if has_failed {
            (self.waker)();
        }
    }

    fn keep(&mut self, unsaved: Unsaved) -> io::Result<PathBuf> {
        let folder = self.folder.as_ref().ok_or_else(|| io::Error::other(NoHome))?;
        let slot = match &self.slot {
            Some(slot) => slot,
            None => self.slot.insert(Arc::new(Slot::new(folder)?)),
        };
        // The user may have cleared the state folder meanwhile.
        fs::create_dir_all(folder)?;
        unsaved.write(&slot.path)?;
        Ok(slot.path.clone())
    }
}
