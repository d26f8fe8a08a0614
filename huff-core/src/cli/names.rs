//! The default names of outputs and side files.

use crate::Format;
use std::path::{Path, PathBuf};

fn replaces_txt(format: Format) -> bool {
    format.course().is_some_and(|course| course.replaces_txt)
}

/// The name that `original` gets in `format`.
pub fn compressed(original: &Path, format: Format) -> PathBuf {
    if replaces_txt(format) && original.extension().is_some_and(|extension| extension == "txt") {
        return original.with_extension(format.extension());
    }
    let mut name = original.as_os_str().to_owned();
    name.push(".");
    name.push(format.extension());
    name.into()
}

/// The format that a file's extension stands for.
pub fn format_of(compressed: &Path) -> Option<Format> {
    let extension = compressed.extension()?;
    Format::ALL.iter().copied().find(|format| extension.eq_ignore_ascii_case(format.extension()))
}

/// The name that `compressed` is restored to, if it has one of our extensions.
pub fn restored(compressed: &Path) -> Option<PathBuf> {
    let (format, stem) = (format_of(compressed)?, Path::new(compressed.file_stem()?));
    let bare = compressed.with_file_name(stem);
    Some(if replaces_txt(format) && stem.extension().is_none() {
        bare.with_extension("txt")
    } else {
        bare
    })
}

/// The side file of a data file, in a format that has one.
pub fn side_file(compressed: &Path, format: Format) -> Option<PathBuf> {
    Some(compressed.with_extension(format.side_extension()?))
}

/// The side file that lies beside a data file, with its extension in any usual case.
pub fn find_side_file(compressed: &Path, format: Format) -> Option<PathBuf> {
    let lower = format.side_extension()?;
    let capitalised = lower[..1].to_uppercase() + &lower[1..];
    let spellings =
        [lower, &lower.to_uppercase(), &capitalised].map(|it| compressed.with_extension(it));
    let is_side_file = compressed.extension().is_some_and(|it| it.eq_ignore_ascii_case(lower));
    spellings.into_iter().find(|path| !is_side_file && path.exists())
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
            assert_eq!(compressed(original.as_ref(), format), Path::new(expected));
            assert_eq!(restored(expected.as_ref()).unwrap(), Path::new(original));
        }
        assert_eq!(restored(".huff".as_ref()), None);
        assert_eq!(side_file("F.huf".as_ref(), Format::Cs133).unwrap(), Path::new("F.counts"));
        assert_eq!(
            side_file("F.txt.rutgers".as_ref(), Format::Rutgers).unwrap(),
            Path::new("F.txt.codes")
        );
    }
}
