//! Files on Linux, macOS and their kin.

use super::Identity;
use nix::errno::Errno;
use nix::fcntl::{FcntlArg, OFlag, fcntl};
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::sys::stat::{Mode, umask};
use std::fs::{self, File, Metadata, OpenOptions, Permissions};
use std::io::{self, ErrorKind, Read};
use std::os::fd::AsRawFd;
use std::os::unix::fs::{FileTypeExt, MetadataExt, OpenOptionsExt, PermissionsExt, fchown};
use std::path::{Path, PathBuf};

pub use std::fs::{remove_file, rename};
pub use std::os::fd::AsFd as Stream;

/// Whether [`read_pipe`] ever gives up waiting.
pub const PIPE_READS_TIME_OUT: bool = true;
const PIPE_TIMEOUT_MS: u8 = 100;

/// The shell has already expanded any wildcard.
pub fn expand_wildcards(_: &mut Vec<PathBuf>) {}

/// A standard stream as an unbuffered file.
pub fn duplicate(stream: impl Stream) -> io::Result<File> {
    Ok(stream.as_fd().try_clone_to_owned()?.into())
}

/// The metadata of a regular file; `None` for a pipe or a device.
pub fn regular_metadata(file: &File) -> Option<Metadata> {
    file.metadata().ok().filter(Metadata::is_file)
}

/// A terminal or `/dev/null` has none, since any number of streams may share it.
fn identity_of(metadata: Metadata) -> Option<Identity> {
    (!metadata.file_type().is_char_device()).then(|| (metadata.dev(), metadata.ino()))
}

pub fn identity(file: &File) -> Option<Identity> {
    identity_of(file.metadata().ok()?)
}

pub fn identity_at(path: &Path) -> Option<Identity> {
    identity_of(fs::metadata(path).ok()?)
}

/// The name of an open file. Only Linux tells.
pub fn path_of(file: &File) -> Option<PathBuf> {
    fs::read_link(format!("/proc/self/fd/{}", file.as_raw_fd())).ok()
}

/// Whether `path` lies among devices and open streams, where no file can be made beside it.
pub fn is_stream_name(path: &Path) -> bool {
    let folders = ["/dev", "/dev/fd", "/proc/self/fd"].map(Path::new);
    path.parent().is_some_and(|folder| folders.contains(&folder))
}

/// Whether `path` is written into, and not replaced.
pub fn is_stream(path: &Path) -> bool {
    let Ok(metadata) = fs::metadata(path) else { return false };
    // A name like /dev/stdout stands for an open stream, even if that leads to a file.
    !metadata.is_file() || path.is_symlink() && is_stream_name(path)
}

/// Reads from a pipe or a device, blocking or not. Gives `Interrupted` while nothing comes.
pub fn read_pipe(mut file: &File, buffer: &mut [u8]) -> io::Result<usize> {
    if poll(&mut [PollFd::new(file.as_fd(), PollFlags::POLLIN)], PIPE_TIMEOUT_MS)? == 0 {
        return Err(ErrorKind::Interrupted.into());
    }
    match file.read(buffer) {
        Err(error) if error.kind() == ErrorKind::WouldBlock => Err(ErrorKind::Interrupted.into()),
        result => result,
    }
}

pub fn wait_until_writable(stream: &impl Stream) -> io::Result<()> {
    match poll(&mut [PollFd::new(stream.as_fd(), PollFlags::POLLOUT)], PollTimeout::NONE) {
        Ok(_) | Err(Errno::EINTR) => Ok(()),
        Err(error) => Err(error.into()),
    }
}

/// Whether what a seek skips in `file` becomes a hole.
pub fn can_leave_holes(file: &File) -> bool {
    let flags = fcntl(file, FcntlArg::F_GETFL).map(OFlag::from_bits_truncate);
    flags.is_ok_and(|flags| !flags.contains(OFlag::O_APPEND))
}

/// Makes a new file that only its owner can read.
pub fn create_private(path: &Path) -> io::Result<File> {
    OpenOptions::new().write(true).create_new(true).mode(0o600).open(path)
}

/// Gives `file` the owner and mode of `source` as far as that is allowed, or else the umask's.
pub fn copy_access(file: &File, source: Option<&Metadata>) -> io::Result<()> {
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
pub fn close(file: File) -> io::Result<()> {
    Ok(nix::unistd::close(file)?)
}

/// Makes a file durable, on a disk that can.
pub fn sync(file: &File) -> io::Result<()> {
    const CANNOT: [Errno; 6] = [
        Errno::EINVAL,
        Errno::ENOSYS,
        Errno::ENOTSUP,
        Errno::EOPNOTSUPP,
        Errno::ENOTTY,
        Errno::EBADF,
    ];
    match file.sync_all() {
        Err(error) if CANNOT.iter().any(|&it| error.raw_os_error() == Some(it as i32)) => {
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
pub fn sync_folder(folder: &Path) -> io::Result<()> {
    match File::open(folder).and_then(|folder| sync(&folder)) {
        // A drop box can be written to, but not opened.
        Err(error) if error.kind() == ErrorKind::PermissionDenied => Ok(()),
        result => result,
    }
}
