//! The file operations that differ between Unix and other systems.

pub use implementation::*;

#[cfg(unix)]
mod implementation {
    use nix::sys::stat::{Mode, umask};
    use std::fs::{File, Metadata, Permissions};
    use std::io;
    use std::os::fd::AsFd;
    use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
    use std::path::Path;

    /// What two names of one file have in common.
    pub type Identity = (u64, u64);

    pub fn identity(metadata: &Metadata, _: Option<&Path>) -> Option<Identity> {
        Some((metadata.dev(), metadata.ino()))
    }

    /// A standard stream as an unbuffered file.
    pub fn duplicate(stream: impl AsFd) -> io::Result<File> {
        Ok(stream.as_fd().try_clone_to_owned()?.into())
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

    /// Makes the names in a folder durable.
    pub fn sync_folder(folder: &Path) -> io::Result<()> {
        File::open(folder)?.sync_all()
    }
}

#[cfg(not(unix))]
mod implementation {
    use std::fs::{File, Metadata};
    use std::io;
    use std::os::windows::io::AsHandle;
    use std::path::{Path, PathBuf};

    pub type Identity = PathBuf;

    pub fn identity(_: &Metadata, path: Option<&Path>) -> Option<Identity> {
        path?.canonicalize().ok()
    }

    pub fn duplicate(stream: impl AsHandle) -> io::Result<File> {
        Ok(stream.as_handle().try_clone_to_owned()?.into())
    }

    pub fn copy_access(file: &File, source: Option<&Metadata>) -> io::Result<()> {
        source.map_or(Ok(()), |source| file.set_permissions(source.permissions()))
    }

    pub fn close(file: File) -> io::Result<()> {
        file.sync_all()
    }

    /// Folders cannot be opened here; the file system journals renames by itself.
    pub fn sync_folder(_: &Path) -> io::Result<()> {
        Ok(())
    }
}
