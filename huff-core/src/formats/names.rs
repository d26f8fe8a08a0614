//! The usual names of a format's files. These are rules on text: no disk is looked at.

use super::codec::Codec;
use super::format::Format;
use std::ffi::{OsStr, OsString};
use std::path::Path;

impl Codec {
    /// The usual extension of a file, without the dot.
    pub fn extension(&self) -> &str {
        self.description().map_or(self.format.extension(), |course| &course.extension)
    }

    /// The usual extension of the side file, for a format whose files need [`Codes`](crate::Codes).
    pub fn side_extension(&self) -> Option<&str> {
        self.description()?.side_extension.as_deref()
    }

    /// The name that `original` usually gets in this format.
    ///
    /// ```
    /// use huff_core::{Codec, Format};
    ///
    /// let cs133 = Codec::new(Format::Cs133);
    /// let name = cs133.compressed_name("notes.txt");
    /// assert_eq!(name, "notes.huf");
    /// assert_eq!(cs133.side_file_name(&name).unwrap(), "notes.counts");
    /// assert_eq!(Format::from_name(&name), Some(Format::Cs133));
    /// assert_eq!(cs133.restored_name(&name).unwrap(), "notes.txt");
    /// ```
    pub fn compressed_name(&self, original: impl AsRef<OsStr>) -> OsString {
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
    pub fn side_file_name(&self, compressed: impl AsRef<OsStr>) -> Option<OsString> {
        Some(Path::new(&compressed).with_extension(self.side_extension()?).into())
    }

    /// The names under which to look for that side file: with its extension in each usual case.
    pub fn side_file_spellings(&self, compressed: impl AsRef<OsStr>) -> Vec<OsString> {
        let compressed = Path::new(&compressed);
        let is_side_file =
            |usual: &str| compressed.extension().is_some_and(|own| own.eq_ignore_ascii_case(usual));
        let Some(usual) = self.side_extension().filter(|usual| !is_side_file(usual)) else {
            return Vec::new();
        };
        let capitalised = usual[..1].to_uppercase() + &usual[1..];
        let extensions = [usual, &usual.to_uppercase(), &capitalised];
        extensions.map(|extension| compressed.with_extension(extension).into()).into()
    }

    /// The name that `compressed` is restored to, if it has this format's extension, in any case.
    pub fn restored_name(&self, compressed: impl AsRef<OsStr>) -> Option<OsString> {
        let compressed = Path::new(&compressed);
        compressed.extension().filter(|own| own.eq_ignore_ascii_case(self.extension()))?;
        let bare = compressed.with_extension("");
        let lost_txt = self.replaces_txt() && bare.extension().is_none();
        Some(if lost_txt { bare.with_extension("txt").into() } else { bare.into() })
    }

    fn replaces_txt(&self) -> bool {
        self.description().is_some_and(|course| course.replaces_txt)
    }
}

impl Format {
    /// The first format that has a name's extension, in any case. Content is the better guide; see
    /// [`identify`](Self::identify).
    pub fn from_name(compressed: impl AsRef<OsStr>) -> Option<Format> {
        let extension = Path::new(&compressed).extension()?;
        Self::ALL.iter().copied().find(|format| extension.eq_ignore_ascii_case(format.extension()))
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
            ("F.txt", Format::Cse123, "F.short"),
            ("F", Format::Cs106b, "F.huf"),
        ] {
            assert_eq!(Codec::new(format).compressed_name(original), expected);
            assert_eq!(Codec::new(format).restored_name(expected).unwrap(), original);
        }
        assert_eq!(Codec::new(Format::Huff).restored_name(".huff"), None);
        assert_eq!(
            Codec::new(Format::Rutgers).side_file_name("F.txt.rutgers").unwrap(),
            "F.txt.codes"
        );
    }
}
