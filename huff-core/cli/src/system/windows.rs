//! Files on Windows.

use super::Identity;
use glob::MatchOptions;
use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, IsTerminal, Read};
use std::path::{Component, Path, PathBuf, Prefix};
use winapi_util::{AsHandleRef, Handle};

pub(crate) use std::os::windows::io::AsHandle as Stream;

/// Whether [`read_pipe`] ever gives up waiting.
pub(crate) const PIPE_READS_TIME_OUT: bool = false;
/// Whether what a seek skips in a new file becomes a hole.
pub(crate) const CAN_LEAVE_HOLES: bool = false;

/// Expands `*` and `?`, which shells here leave to the program. No file name can hold either, so
/// it does not matter whether they were quoted.
pub(crate) fn expand_wildcards(paths: &mut Vec<PathBuf>) {
    let expand = |path: PathBuf| {
        let found = matches_of(&path).filter(|found| !found.is_empty());
        found.unwrap_or_else(|| vec![path])
    };
    *paths = std::mem::take(paths).into_iter().flat_map(expand).collect();
}

fn matches_of(path: &Path) -> Option<Vec<PathBuf>> {
    let pattern = path.to_str().filter(|text| text.contains(['*', '?']) && !path.exists())?;
    // Brackets are common in names, and mean nothing to Windows.
    let pattern = pattern.replace('[', "[[]");
    let options = MatchOptions { case_sensitive: false, ..MatchOptions::new() };
    Some(glob::glob_with(&pattern, options).ok()?.flatten().collect())
}

/// A standard stream as an unbuffered file.
pub(crate) fn duplicate(stream: impl Stream) -> io::Result<File> {
    Ok(stream.as_handle().try_clone_to_owned()?.into())
}

/// Pipes pass for files in their metadata, and even let a seek succeed. Only their type tells.
fn is_on_disk(handle: impl AsHandleRef) -> bool {
    winapi_util::file::typ(handle).is_ok_and(|kind| kind.is_disk())
}

/// The metadata of a regular file; `None` for a pipe or a device.
pub(crate) fn regular_metadata(file: &File) -> Option<Metadata> {
    if is_on_disk(file) { file.metadata().ok().filter(Metadata::is_file) } else { None }
}

fn identity_of(handle: impl AsHandleRef) -> Option<Identity> {
    let about = winapi_util::file::information(&handle).ok().filter(|_| is_on_disk(&handle))?;
    // Some network disks give every file one of these numbers.
    let is_known = !matches!(about.file_index(), 0 | u64::MAX);
    is_known.then(|| (about.volume_serial_number(), about.file_index()))
}

pub(crate) fn identity(file: &File) -> Option<Identity> {
    identity_of(file)
}

pub(crate) fn identity_at(path: &Path) -> Option<Identity> {
    // Opening a named pipe would use up its connection.
    if is_stream(path) { None } else { identity_of(Handle::from_path_any(path).ok()?) }
}

/// The name of an open file. Only Linux tells.
pub(crate) fn path_of(_: &File) -> Option<PathBuf> {
    None
}

/// Whether `path` is a device such as `NUL`, or a named pipe.
pub(crate) fn is_stream_name(path: &Path) -> bool {
    let Ok(path) = std::path::absolute(path) else { return false };
    let Some(Component::Prefix(prefix)) = path.components().next() else { return false };
    match prefix.kind() {
        // `\\.\C:\name` is an ordinary file.
        Prefix::DeviceNS(device) => !device.as_encoded_bytes().ends_with(b":"),
        _ => false,
    }
}

/// Whether `path` is written into, and not replaced.
pub(crate) fn is_stream(path: &Path) -> bool {
    is_stream_name(path)
}

/// Reads from a pipe or a device.
pub(crate) fn read_pipe(mut file: &File, buffer: &mut [u8]) -> io::Result<usize> {
    // `Stdin` gives typed text as UTF-8, and does not take Ctrl-C for the end of the input.
    if file.is_terminal() && io::stdin().is_terminal() {
        return io::stdin().read(buffer);
    }
    file.read(buffer)
}

/// Standard streams always block here.
pub(crate) fn wait_until_writable(_: &impl Stream) -> io::Result<()> {
    Err(ErrorKind::WouldBlock.into())
}

/// No name stands for an open stream here.
pub(crate) fn inherited_stream(_: &Path) -> Option<io::Result<File>> {
    None
}

/// Makes a new file. Its folder decides who can read it.
pub(crate) fn create_private(path: &Path) -> io::Result<File> {
    File::create_new(path)
}

/// Makes `file` read-only if `source` is.
pub(crate) fn copy_access(file: &File, source: Option<&Metadata>) -> io::Result<()> {
    let mut permissions = file.metadata()?.permissions();
    permissions.set_readonly(source.is_some_and(|source| source.permissions().readonly()));
    file.set_permissions(permissions)
}

/// Does `action`, which needs `path` gone. Unix does not ask a file's leave for that.
fn despite_read_only(path: &Path, action: impl Fn() -> io::Result<()>) -> io::Result<()> {
    let Err(error) = action() else { return Ok(()) };
    let before = match fs::symlink_metadata(path) {
        Ok(metadata) if metadata.is_file() && metadata.permissions().readonly() => {
            metadata.permissions()
        }
        _ => return Err(error),
    };
    let mut writable = before.clone();
    #[allow(clippy::permissions_set_readonly_false, reason = "here it clears one attribute")]
    writable.set_readonly(false);
    fs::set_permissions(path, writable)?;
    action().inspect_err(|_| drop(fs::set_permissions(path, before)))
}

pub(crate) fn remove_file(path: impl AsRef<Path>) -> io::Result<()> {
    despite_read_only(path.as_ref(), || fs::remove_file(&path))
}

pub(crate) fn rename(from: impl AsRef<Path>, to: impl AsRef<Path>) -> io::Result<()> {
    despite_read_only(to.as_ref(), || fs::rename(&from, &to))
}

/// Closes a file. Closing reports no failed write here, so it is synced first.
pub(crate) fn close(file: File) -> io::Result<()> {
    sync(&file)
}

/// Makes a file durable, on a disk that can.
pub(crate) fn sync(file: &File) -> io::Result<()> {
    const INVALID_FUNCTION: i32 = 1;
    const NOT_SUPPORTED: i32 = 50;
    match file.sync_all() {
        Err(error) if matches!(error.raw_os_error(), Some(INVALID_FUNCTION | NOT_SUPPORTED)) => {
            Ok(())
        }
        result => result,
    }
}

/// Folders cannot be synced here; the file system journals renames by itself.
pub(crate) fn sync_folder(_: &Path) -> io::Result<()> {
    Ok(())
}
