//! Files on Linux, macOS and their kin.

use super::Identity;
use nix::errno::Errno;
use nix::libc;
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::sys::stat::{Mode, umask};
use std::fs::{self, File, Metadata, OpenOptions, Permissions};
use std::io::{self, ErrorKind, Read};
use std::os::fd::{AsRawFd, BorrowedFd, RawFd};
use std::os::unix::fs::{FileTypeExt, MetadataExt, OpenOptionsExt, PermissionsExt, fchown};
use std::path::{Path, PathBuf};

pub(crate) use std::fs::{remove_file, rename};
pub(crate) use std::os::fd::AsFd as Stream;

/// Whether [`read_pipe`] ever gives up waiting.
pub(crate) const PIPE_READS_TIME_OUT: bool = true;
const PIPE_TIMEOUT_MS: u8 = 100;
/// Whether what a seek skips in a new file becomes a hole.
pub(crate) const CAN_LEAVE_HOLES: bool = true;

/// The shell has already expanded any wildcard.
pub(crate) fn expand_wildcards(_: &mut Vec<PathBuf>) {}

/// A standard stream as an unbuffered file.
pub(crate) fn duplicate(stream: impl Stream) -> io::Result<File> {
    Ok(stream.as_fd().try_clone_to_owned()?.into())
}

/// The metadata of a regular file; `None` for a pipe or a device.
pub(crate) fn regular_metadata(file: &File) -> Option<Metadata> {
    file.metadata().ok().filter(Metadata::is_file)
}

/// A terminal or `/dev/null` has none, since any number of streams may share it.
fn identity_of(metadata: Metadata) -> Option<Identity> {
    (!metadata.file_type().is_char_device()).then(|| (metadata.dev(), metadata.ino()))
}

pub(crate) fn identity(file: &File) -> Option<Identity> {
    identity_of(file.metadata().ok()?)
}

pub(crate) fn identity_at(path: &Path) -> Option<Identity> {
    identity_of(fs::metadata(path).ok()?)
}

/// The name of an open file. Only Linux tells.
pub(crate) fn path_of(file: &File) -> Option<PathBuf> {
    fs::read_link(format!("/proc/self/fd/{}", file.as_raw_fd())).ok()
}

/// Whether `path` lies among devices and open streams, where no file can be made beside it.
pub(crate) fn is_stream_name(path: &Path) -> bool {
    let folders = ["/dev", "/dev/fd", "/proc/self/fd"].map(Path::new);
    path.parent().is_some_and(|folder| folders.contains(&folder))
}

/// Whether `path` is written into, and not replaced.
pub(crate) fn is_stream(path: &Path) -> bool {
    let Ok(metadata) = fs::metadata(path) else { return false };
    // A name like /dev/stdout stands for an open stream, even if that leads to a file.
    !metadata.is_file() || path.is_symlink() && is_stream_name(path)
}

/// Reads from a pipe or a device, blocking or not. Gives `Interrupted` while nothing comes.
pub(crate) fn read_pipe(mut file: &File, buffer: &mut [u8]) -> io::Result<usize> {
    if poll(&mut [PollFd::new(file.as_fd(), PollFlags::POLLIN)], PIPE_TIMEOUT_MS)? == 0 {
        return Err(ErrorKind::Interrupted.into());
    }
    match file.read(buffer) {
        Err(error) if error.kind() == ErrorKind::WouldBlock => Err(ErrorKind::Interrupted.into()),
        result => result,
    }
}

pub(crate) fn wait_until_writable(stream: &impl Stream) -> io::Result<()> {
    match poll(&mut [PollFd::new(stream.as_fd(), PollFlags::POLLOUT)], PollTimeout::NONE) {
        Ok(_) | Err(Errno::EINTR) => Ok(()),
        Err(error) => Err(error.into()),
    }
}

/// The stream of ours that a name like `/dev/stdout` or `/dev/fd/3` stands for, if it is such a name.
#[allow(unsafe_code, reason = "no crate offers a safe way to duplicate a descriptor by its number")]
pub(crate) fn inherited_stream(path: &Path) -> Option<io::Result<File>> {
    let name = path.file_name().filter(|_| is_stream_name(path))?.to_str()?;
    let number: RawFd = match path.parent() {
        Some(folder) if folder != Path::new("/dev") => name.parse().ok()?,
        _ => ["stdin", "stdout", "stderr"].iter().position(|&known| known == name)? as RawFd,
    };
    // SAFETY: this only asks for the flags, and fails cleanly on a number that is not open.
    let flags = unsafe { libc::fcntl(number, libc::F_GETFD) };
    // All that we open ourselves has this flag, and nothing that we inherited has.
    if flags < 0 || flags & libc::FD_CLOEXEC != 0 {
        return Some(Err(Errno::EBADF.into()));
    }
    // SAFETY: it is open, and since it was inherited, nothing in this process ever closes it.
    Some(duplicate(unsafe { BorrowedFd::borrow_raw(number) }))
}

/// Makes a new file that only its owner can read.
pub(crate) fn create_private(path: &Path) -> io::Result<File> {
    OpenOptions::new().write(true).create_new(true).mode(0o600).open(path)
}

/// Gives `file` the owner and mode of `source` as far as that is allowed, or else the umask's.
pub(crate) fn copy_access(file: &File, source: Option<&Metadata>) -> io::Result<()> {
    let mode = match source {
        Some(source) => {
            let has_group = fchown(file, None, Some(source.gid())).is_ok();
            let _ = fchown(file, Some(source.uid()), None);
            let mode = source.mode() & 0o777;
            // Another group must get no more than everybody has.
            if has_group { mode } else { mode & (0o707 | mode << 3) }
        }
        None => {
            let mask = umask(Mode::from_bits_truncate(0o077));
            umask(mask);
            #[allow(clippy::useless_conversion, reason = "`mode_t` is narrower on macOS")]
            let mask = u32::from(mask.bits());
            0o666 & !mask
        }
    };
    file.set_permissions(Permissions::from_mode(mode))
}

/// Closes a file. A network file system may report a failed write only now.
pub(crate) fn close(file: File) -> io::Result<()> {
    Ok(nix::unistd::close(file)?)
}

/// Makes a file durable, on a disk that can.
pub(crate) fn sync(file: &File) -> io::Result<()> {
    const CANNOT: [Errno; 6] = [
        Errno::EINVAL,
        Errno::ENOSYS,
        Errno::ENOTSUP,
        Errno::EOPNOTSUPP,
        Errno::ENOTTY,
        Errno::EBADF,
    ];
    match file.sync_all() {
        Err(error) if CANNOT.iter().any(|&errno| error.raw_os_error() == Some(errno as i32)) => {
            // macOS was asked for a stronger sync, which network disks lack.
            match nix::unistd::fsync(file) {
                Err(error) if !CANNOT.contains(&error) => Err(error.into()),
                _ => Ok(()),
            }
        }
        result => result,
    }
}

/// Makes the names in a folder durable, if it can be synced.
pub(crate) fn sync_folder(folder: &Path) -> io::Result<()> {
    match File::open(folder).and_then(|folder| sync(&folder)) {
        // A drop box can be written to, but not opened.
        Err(error) if error.kind() == ErrorKind::PermissionDenied => Ok(()),
        result => result,
    }
}
