//! An SQLite file system (VFS) whose one file is any [`SharedBytes`]. With it, a database on a
//! server is read by range, and one in an archive needs no copy with a name.
//!
//! This needs `unsafe`, because SQLite takes a file system only as a table of C functions and
//! rusqlite has no wrapper for that. The crates that do have one need bindgen or are unmaintained.

#![allow(unsafe_code, reason = "SQLite calls a file system through C function pointers")]

use std::cell::RefCell;
use std::ffi::{CStr, c_char, c_int, c_void};
use std::sync::LazyLock;
use std::{ptr, slice};

use rusqlite::{Connection, OpenFlags, ffi};

use super::limits::off_the_clock;
use crate::guard::guarded;
use crate::io::random_access::SharedBytes;

const NAME: &CStr = c"mapglass";
/// Only one thread at a time can use a `Connection`, so SQLite need not lock it for every value.
pub(super) const READING: OpenFlags =
    OpenFlags::SQLITE_OPEN_READ_ONLY.union(OpenFlags::SQLITE_OPEN_NO_MUTEX);

thread_local! {
    /// The bytes for the database that this thread is opening. SQLite hands `open` only a name.
    static OPENING: RefCell<Option<SharedBytes>> = const { RefCell::new(None) };
}

/// SQLite allocates this, and passes it to each method as a pointer to its first field.
#[repr(C)]
struct OpenFile {
    base: ffi::sqlite3_file,
    /// Owned, from `open` until `close`. It is boxed because SQLite aligns only to eight bytes.
    bytes: *mut SharedBytes,
}

pub(super) fn connect(bytes: SharedBytes) -> rusqlite::Result<Connection> {
    LazyLock::force(&REGISTRATION);
    OPENING.set(Some(bytes));
    // SQLite takes no locks on an immutable file, and looks for no journal beside it.
    let flags = READING | OpenFlags::SQLITE_OPEN_URI;
    let database = Connection::open_with_flags_and_vfs("file:/bytes?immutable=1", flags, NAME);
    OPENING.set(None);
    database
}

/// Registers a copy of the system's file system, with `open` replaced. If that fails, `connect`
/// reports that there is no such file system.
static REGISTRATION: LazyLock<()> = LazyLock::new(|| {
    // SAFETY: SQLite returns null or a pointer to a file system that is never freed.
    let Some(system) = (unsafe { ffi::sqlite3_vfs_find(ptr::null()).as_ref() }) else { return };
    let ours = Box::leak(Box::new(ffi::sqlite3_vfs {
        szOsFile: system.szOsFile.max(size_of::<OpenFile>() as c_int),
        pNext: ptr::null_mut(),
        zName: NAME.as_ptr(),
        xOpen: Some(open),
        ..*system
    }));
    // SAFETY: The file system has been leaked, so it lives for as long as SQLite may use it.
    unsafe { ffi::sqlite3_vfs_register(ours, 0) };
});

static METHODS: ffi::sqlite3_io_methods = ffi::sqlite3_io_methods {
    iVersion: 1,
    xClose: Some(close),
    xRead: Some(read),
    xWrite: Some(refuse_to_write),
    xTruncate: Some(refuse_to_truncate),
    xSync: Some(do_nothing),
    xFileSize: Some(file_size),
    xLock: Some(do_nothing),
    xUnlock: Some(do_nothing),
    xCheckReservedLock: Some(report_no_lock),
    xFileControl: Some(know_no_control),
    xSectorSize: None,
    xDeviceCharacteristics: Some(device_characteristics),
    xShmMap: None,
    xShmLock: None,
    xShmBarrier: None,
    xShmUnmap: None,
    xFetch: None,
    xUnfetch: None,
};

/// Opens the database. The temporary files for sorting are left to the system's file system.
unsafe extern "C" fn open(
    _: *mut ffi::sqlite3_vfs,
    name: *const c_char,
    file: *mut ffi::sqlite3_file,
    flags: c_int,
    opened_flags: *mut c_int,
) -> c_int {
    // SAFETY: `file` has room for either kind of file, as `szOsFile` asked. `opened_flags` is null
    // or can be written to. The other arguments are passed on as SQLite gave them.
    unsafe {
        (*file).pMethods = ptr::null();
        if flags & ffi::SQLITE_OPEN_MAIN_DB == 0 {
            let system = ffi::sqlite3_vfs_find(ptr::null());
            let Some(open) = (*system).xOpen else { return ffi::SQLITE_CANTOPEN };
            return open(system, name, file, flags, opened_flags);
        }
        let Some(bytes) = OPENING.take() else { return ffi::SQLITE_CANTOPEN };
        let base = ffi::sqlite3_file { pMethods: &raw const METHODS };
        file.cast::<OpenFile>().write(OpenFile { base, bytes: Box::into_raw(Box::new(bytes)) });
        if let Some(opened_flags) = opened_flags.as_mut() {
            *opened_flags = flags;
        }
    }
    ffi::SQLITE_OK
}

unsafe extern "C" fn close(file: *mut ffi::sqlite3_file) -> c_int {
    // SAFETY: `open` has filled in this file, and SQLite closes it once and never uses it again.
    drop(unsafe { Box::from_raw((*file.cast::<OpenFile>()).bytes) });
    ffi::SQLITE_OK
}

unsafe extern "C" fn read(
    file: *mut ffi::sqlite3_file,
    buffer: *mut c_void,
    count: c_int,
    offset: i64,
) -> c_int {
    let (Ok(count), Ok(offset)) = (usize::try_from(count), u64::try_from(offset)) else {
        return ffi::SQLITE_IOERR_READ;
    };
    // SAFETY: The file is open, and `buffer` has room for `count` bytes. They are zeroed first,
    // which a slice needs, and which SQLite also requires beyond the end of the file.
    let (bytes, buffer) = unsafe {
        buffer.cast::<u8>().write_bytes(0, count);
        (&*(*file.cast::<OpenFile>()).bytes, slice::from_raw_parts_mut(buffer.cast::<u8>(), count))
    };
    let available = bytes.length().saturating_sub(offset).min(count as u64) as usize;
    // A panic must not unwind into SQLite.
    let fetch = || guarded(|| bytes.read_at(offset, &mut buffer[..available]));
    if available > 0 && !matches!(off_the_clock(fetch), Some(Ok(()))) {
        return ffi::SQLITE_IOERR_READ;
    }
    if available < count { ffi::SQLITE_IOERR_SHORT_READ } else { ffi::SQLITE_OK }
}

unsafe extern "C" fn file_size(file: *mut ffi::sqlite3_file, size: *mut i64) -> c_int {
    // SAFETY: The file is open, and `size` can be written to.
    unsafe { *size = (*(*file.cast::<OpenFile>()).bytes).length().try_into().unwrap_or(i64::MAX) };
    ffi::SQLITE_OK
}

unsafe extern "C" fn report_no_lock(_: *mut ffi::sqlite3_file, is_locked: *mut c_int) -> c_int {
    // SAFETY: `is_locked` can be written to.
    unsafe { *is_locked = 0 };
    ffi::SQLITE_OK
}

extern "C" fn refuse_to_write(
    _: *mut ffi::sqlite3_file,
    _: *const c_void,
    _: c_int,
    _: i64,
) -> c_int {
    ffi::SQLITE_READONLY
}

extern "C" fn refuse_to_truncate(_: *mut ffi::sqlite3_file, _: i64) -> c_int {
    ffi::SQLITE_READONLY
}

extern "C" fn do_nothing(_: *mut ffi::sqlite3_file, _: c_int) -> c_int {
    ffi::SQLITE_OK
}

extern "C" fn know_no_control(_: *mut ffi::sqlite3_file, _: c_int, _: *mut c_void) -> c_int {
    ffi::SQLITE_NOTFOUND
}

extern "C" fn device_characteristics(_: *mut ffi::sqlite3_file) -> c_int {
    ffi::SQLITE_IOCAP_IMMUTABLE
}
