//! The files of a trial. They have no names, so no program can find them.

use anyhow::Result;
use huff_core::{Codec, Codes};
use nix::fcntl::OFlag;
use std::fs::File;
use std::io::{self, Read, Seek};
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;

/// A compressed file and its side file.
pub(crate) struct Packed {
    pub data: File,
    pub side: Option<File>,
}

impl Packed {
    pub(crate) fn by(codec: &Codec, original: &File) -> Result<Self> {
        let data = tempfile::tempfile()?;
        let codes = codec.encode(from_start(original)?, &data)?.codes;
        Ok(Self { data, side: codes.map(|codes| copy_of(&codes.to_bytes()[..])).transpose()? })
    }
}

/// The file of a trial, and what the reference makes of it.
pub(crate) struct Case {
    pub original: File,
    pub reference: Packed,
}

pub(crate) fn from_start(mut file: &File) -> io::Result<&File> {
    file.rewind().map(|()| file)
}

pub(crate) fn len_of(file: &File) -> io::Result<u64> {
    Ok(file.metadata()?.len())
}

pub(crate) fn copy_of(mut content: impl Read) -> io::Result<File> {
    let mut copy = tempfile::tempfile()?;
    io::copy(&mut content, &mut copy)?;
    Ok(copy)
}

pub(super) fn place(file: &File, path: &Path) -> io::Result<()> {
    io::copy(&mut from_start(file)?, &mut File::create(path)?).map(drop)
}

/// A link could lead to an original, and a named pipe would never end.
pub(super) fn take(path: &Path) -> io::Result<Option<File>> {
    let flags = OFlag::O_NOFOLLOW | OFlag::O_NONBLOCK;
    let file = File::options().read(true).custom_flags(flags.bits()).open(path).ok();
    file.filter(|file| file.metadata().is_ok_and(|metadata| metadata.is_file()))
        .map(copy_of)
        .transpose()
}

pub(super) fn codes_in(codec: &Codec, side: &File) -> io::Result<huff_core::Result<Codes>> {
    let mut bytes = Vec::new();
    from_start(side)?.take(Codes::MAX_LEN as u64 + 1).read_to_end(&mut bytes)?;
    Ok(codec.parse_codes(&bytes))
}

/// How two files agree.
pub(super) struct Agreement {
    /// How many bytes are equal at the same position.
    pub equal: u64,
    pub longer_len: u64,
    /// Where they first differ, or one ends before the other.
    pub first_difference: Option<u64>,
}

impl Agreement {
    pub(super) fn of(first: &File, second: &File) -> io::Result<Self> {
        let bytes = |file| from_start(file).map(|file| io::BufReader::new(file).bytes());
        let (mut equal, mut first_difference) = (0, None);
        for (offset, (one, other)) in (0..).zip(bytes(first)?.zip(bytes(second)?)) {
            if one? == other? {
                equal += 1;
            } else {
                first_difference.get_or_insert(offset);
            }
        }
        let longer_len = len_of(first)?.max(len_of(second)?);
        let first_difference = first_difference.or((equal < longer_len).then_some(equal));
        Ok(Self { equal, longer_len, first_difference })
    }
}

pub(super) fn is_same(first: &File, second: &File) -> io::Result<bool> {
    Ok(len_of(first)? == len_of(second)?
        && Agreement::of(first, second)?.first_difference.is_none())
}
