//! The usual names of a format's files. These are rules on text: no disk is looked at.

use super::format::Format;
use std::ffi::{OsStr, OsString};
use std::path::Path;

impl Format {
    /// The name that `original` usually gets in this format.
    ///
    /// ```
    /// use huff_core::Format;
    ///
    /// let name = Format::Cs133.compressed_name("notes.txt");
    /// assert_eq!(name, "notes.huf");
    /// assert_eq!(Format::Cs133.side_file_name(&name).unwrap(), "notes.counts");
    /// assert_eq!(Format::from_name(&name), Some(Format::Cs133));
    /// assert_eq!(Format::restored_name(&name).unwrap(), "notes.txt");
    /// ```
    pub fn compressed_name(self, original: impl AsRef<OsStr>) -> OsString {
        let original = Path::new(&original);
        if self.replaces_txt() && original.extension().is_some_and(|extension| extension == "txt") {
            return original.with_extension(self.extension()).into();
        }
        let mut name = original.as_os_str().to_owned();
        name.push(".");
        name.push(self.extension());
        name
    }

    /// The name of the side file that goes with a data file, in a format that has one.
    pub fn side_file_name(self, compressed: impl AsRef<OsStr>) -> Option<OsString> {
        Some(Path::new(&compressed).with_extension(self.side_extension()?).into())
    }

    /// The format that a name's extension stands for, in any case. Content is the better guide;
    /// see [`recognise`](Self::recognise).
    pub fn from_name(compressed: impl AsRef<OsStr>) -> Option<Format> {
        let extension = Path::new(&compressed).extension()?;
        Self::ALL.iter().copied().find(|format| extension.eq_ignore_ascii_case(format.extension()))
    }

    /// The name that `compressed` is restored to, if it has the extension of a format.
    pub fn restored_name(compressed: impl AsRef<OsStr>) -> Option<OsString> {
        let compressed = Path::new(&compressed);
        let (format, bare) = (Self::from_name(compressed)?, compressed.with_extension(""));
        let lost_txt = format.replaces_txt() && bare.extension().is_none();
        Some(if lost_txt { bare.with_extension("txt").into() } else { bare.into() })
    }

    fn replaces_txt(self) -> bool {
        self.course().is_some_and(|course| course.replaces_txt)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_go_there_and_back() {
        for (original, format, expected) in [
            ("d/F.txt", Format::Huff, "d/F.txt.huff"),
            ("F.txt", Format::Cs245, "F.txt.cs245"),
            ("F.txt", Format::Duke, "F.txt.hf"),
            ("d.x/F.txt", Format::Bc, "d.x/F.zip"),
            ("a.bin", Format::Bc, "a.bin.zip"),
            ("F.txt", Format::Cs133, "F.huf"),
            (".profile", Format::Rutgers, ".profile.rutgers"),
        ] {
            assert_eq!(format.compressed_name(original), expected);
            assert_eq!(Format::restored_name(expected).unwrap(), original);
        }
        assert_eq!(Format::restored_name(".huff"), None);
        assert_eq!(Format::Rutgers.side_file_name("F.txt.rutgers").unwrap(), "F.txt.codes");
    }
}
