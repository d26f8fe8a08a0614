//! What goes into the choice of a format, and what comes of it.

use crate::formats::codec::Codec;
use crate::formats::format::Format;
use crate::report::Comparison;
use std::ffi::OsStr;
use std::io::{self, Read, Seek};

/// Anything that can be read more than once.
pub trait SeekableInput: Read + Seek + Send {}

impl<T: Read + Seek + Send> SeekableInput for T {}

/// The other files that there are, by name. The library itself looks at no disk.
pub trait OtherFiles {
    /// Whether there is a file of this name.
    fn has(&self, name: &OsStr) -> bool;

    /// Opens a side file, or an original.
    fn open(&mut self, name: &OsStr) -> io::Result<Box<dyn Read + '_>>;
}

/// All that is known of a file beside its bytes. Start from [`named`](Self::named).
#[non_exhaustive]
pub struct Clues<'a> {
    /// The file's name or path. It may be empty.
    pub name: &'a OsStr,
    /// The format that the user named.
    pub format: Option<Codec>,
    /// A codec whose kernel, threads, limit on size and tie rule the chosen one gets.
    pub settings: Codec,
    /// Whether the file may be slow to give its bytes, so that it is looked at only if need be.
    pub is_pipe: bool,
    /// Where side files are looked for, and where the next two are opened.
    pub other_files: Option<&'a mut dyn OtherFiles>,
    /// The side file that the user named.
    pub side_file: Option<&'a OsStr>,
    /// An original whose codes stand in for a side file.
    pub tree_from: Option<&'a OsStr>,
    /// An original to compare the file with.
    pub original: Option<&'a mut dyn SeekableInput>,
    /// That original's name, which helps to see that the two are swapped. It may be empty.
    pub original_name: &'a OsStr,
}

impl<'a> Clues<'a> {
    /// No clue but the file's name.
    pub fn named(name: &'a (impl AsRef<OsStr> + ?Sized)) -> Self {
        Self {
            name: name.as_ref(),
            format: None,
            settings: Codec::new(Format::Huff),
            is_pipe: false,
            other_files: None,
            side_file: None,
            tree_from: None,
            original: None,
            original_name: OsStr::new(""),
        }
    }
}

/// How to decode a file.
#[derive(Debug)]
#[non_exhaustive]
pub struct Choice {
    /// It has the settings, and the codes of any side file.
    pub codec: Codec,
    /// How the file stands to the original in that format, if an original was given.
    pub comparison: Option<Comparison>,
}

impl Choice {
    pub(super) fn of(codec: Codec) -> Self {
        Self { codec, comparison: None }
    }
}
