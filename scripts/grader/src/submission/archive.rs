//! Reading the entries of ZIP and tar files.

use huff_cli::quote;
use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, BufReader, Read};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::FileExt;
use std::path::Path;
use zip::ZipArchive;

const EXTENSIONS: [&str; 12] =
    ["zip", "tar", "gz", "tgz", "bz2", "tbz", "tbz2", "xz", "txz", "zst", "rar", "7z"];

/// Whether its name says that it is an archive. Its content says which kind.
pub(crate) fn is_archive(path: &Path) -> bool {
    EXTENSIONS.iter().any(|extension| has_extension(path, extension))
}

/// The name without `.zip`, `.tar.gz` or the like.
pub(crate) fn stem(path: &Path) -> Option<&OsStr> {
    let stem = Path::new(path.file_stem()?);
    if has_extension(stem, "tar") { stem.file_stem() } else { Some(stem.as_os_str()) }
}

pub(crate) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Zip,
    Tar,
    Gzip,
    Bzip2,
    /// One that the grader cannot read, by its name.
    Other(&'static str),
}

impl Kind {
    pub(super) fn of(file: &File) -> Option<Self> {
        let mut head = [0; 512];
        file.read_at(&mut head, 0).ok()?;
        Some(match head {
            [0x1f, 0x8b, ..] => Self::Gzip,
            [b'B', b'Z', b'h', ..] => Self::Bzip2,
            [0xfd, b'7', b'z', b'X', b'Z', ..] => Self::Other("xz"),
            [0x28, 0xb5, 0x2f, 0xfd, ..] => Self::Other("Zstandard"),
            [b'R', b'a', b'r', b'!', 0x1a, 7, ..] => Self::Other("RAR"),
            [b'7', b'z', 0xbc, 0xaf, ..] => Self::Other("7-Zip"),
            _ if head[257..].starts_with(b"ustar") => Self::Tar,
            _ if head.starts_with(b"PK") || ZipArchive::new(file).is_ok() => Self::Zip,
            _ => return None,
        })
    }
}

/// A regular file in an archive.
pub(super) struct Entry<'a> {
    pub name: &'a OsStr,
    /// What the archive claims.
    pub len: u64,
    pub mode: u32,
    /// When it was last changed, in seconds since 1970.
    pub time: u64,
    pub content: io::Result<&'a mut dyn Read>,
}

/// The archive as a whole cannot be read.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(super) struct Unreadable(String);

fn unreadable(why: impl ToString) -> Unreadable {
    Unreadable(quote(why.to_string()))
}

/// A tar file has no index, so what is passed over must be read too, up to `max_len` bytes.
pub(super) fn for_each_entry(
    kind: Kind,
    mut file: File,
    max_len: u64,
    visit: impl FnMut(Entry) -> anyhow::Result<()>,
) -> anyhow::Result<()> {
    io::Seek::rewind(&mut file)?;
    let file = BufReader::new(file);
    let tar: Box<dyn Read> = match kind {
        Kind::Zip => return in_zip(file, visit),
        Kind::Tar => Box::new(file),
        Kind::Gzip => Box::new(flate2::bufread::MultiGzDecoder::new(file)),
        Kind::Bzip2 => Box::new(bzip2::bufread::MultiBzDecoder::new(file)),
        Kind::Other(name) => return Err(unreadable(format!("it is a {name} file")).into()),
    };
    in_tar(tar.take(max_len), visit)
}

fn in_zip(
    file: BufReader<File>,
    mut visit: impl FnMut(Entry) -> anyhow::Result<()>,
) -> anyhow::Result<()> {
    let mut archive = ZipArchive::new(file).map_err(unreadable)?;
    for index in 0..archive.len() {
        let entry = archive.by_index_data(index).map_err(unreadable)?;
        // Many programs write UTF-8 without saying so, and some on Windows write its own separator.
        let name = match str::from_utf8(entry.name_raw()) {
            Ok(name) => name.into(),
            Err(_) => entry.name().unwrap_or(String::from_utf8_lossy(entry.name_raw())),
        };
        let name = name.replace('\\', "/");
        if name.ends_with('/') || !entry.is_file() {
            continue;
        }
        let (len, mode) = (entry.size(), entry.unix_mode().unwrap_or(0));
        let time = entry.last_modified().map_or(0, seconds_since_1970);
        let mut visit_with = |content: io::Result<&mut dyn Read>| {
            let content = content.map(|content| content as &mut dyn Read);
            visit(Entry { name: name.as_ref(), len, mode, time, content })
        };
        match archive.by_index(index) {
            Ok(mut content) => visit_with(Ok(&mut content))?,
            Err(error) => visit_with(Err(error.into()))?,
        }
    }
    Ok(())
}

/// Right until 2100, but for the time zone, which a ZIP file does not hold.
fn seconds_since_1970(time: zip::DateTime) -> u64 {
    const DAYS_BEFORE_MONTH: [u64; 12] = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334];
    let years = u64::from(time.year()) - 1970;
    let month = usize::from(time.month()).clamp(1, 12);
    let leap_days = (years + 1 + u64::from(month > 2)) / 4;
    let days = 365 * years + leap_days + DAYS_BEFORE_MONTH[month - 1] + u64::from(time.day()) - 1;
    let minutes = (24 * days + u64::from(time.hour())) * 60 + u64::from(time.minute());
    60 * minutes + u64::from(time.second())
}

fn in_tar(
    tar: impl Read,
    mut visit: impl FnMut(Entry) -> anyhow::Result<()>,
) -> anyhow::Result<()> {
    for entry in tar::Archive::new(tar).entries().map_err(unreadable)? {
        let mut entry = entry.map_err(unreadable)?;
        let header = entry.header();
        if header.entry_type().is_file() {
            let name = entry.path_bytes().into_owned();
            visit(Entry {
                name: OsStr::from_bytes(&name),
                len: entry.size(),
                mode: header.mode().unwrap_or(0),
                time: header.mtime().unwrap_or(0),
                content: Ok(&mut entry),
            })?;
        }
    }
    Ok(())
}
