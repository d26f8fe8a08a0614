//! What a file's name says of it, and making a name safe.

use super::archive::has_extension;
use std::ffi::{OsStr, OsString};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::os::unix::ffi::OsStringExt;
use std::path::{Component, Path, PathBuf};

/// C and C++.
const C_EXTENSIONS: [&str; 6] = ["c", "cc", "cpp", "cxx", "h", "hpp"];
/// Other languages of which a build makes programs.
const COMPILED_EXTENSIONS: [&str; 10] =
    ["java", "rs", "go", "cs", "kt", "scala", "hs", "ml", "swift", "s"];
const SCRIPT_EXTENSIONS: [&str; 9] = ["py", "sh", "js", "ts", "rb", "pl", "rkt", "lua", "jl"];

/// File systems allow 255 bytes, and an archive's name gets an ending.
const MAX_NAME_LEN: usize = 200;

/// Whether a name is one that systems and tools leave in a folder.
pub(crate) fn is_junk(name: &OsStr) -> bool {
    name.as_encoded_bytes().starts_with(b".") || name == "__MACOSX"
}

fn has_one_of(path: &Path, extensions: &[&str]) -> bool {
    extensions.iter().any(|extension| has_extension(path, extension))
}

pub(super) fn is_c(path: &Path) -> bool {
    has_one_of(path, &C_EXTENSIONS)
}

pub(super) fn is_compiled(path: &Path) -> bool {
    is_c(path) || has_one_of(path, &COMPILED_EXTENSIONS)
}

pub(super) fn is_makefile(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.eq_ignore_ascii_case("makefile"))
}

pub(super) fn is_source(path: &Path) -> bool {
    is_compiled(path) || has_one_of(path, &SCRIPT_EXTENSIONS) || is_makefile(path)
}

/// The path of an archive's entry, without what leads out of its folder, and short enough to be made.
pub(super) fn inside(name: &OsStr) -> PathBuf {
    let parts = Path::new(name).components().filter_map(|part| match part {
        Component::Normal(part) => Some(shortened(part)),
        _ => None,
    });
    parts.collect()
}

/// A name in an encoding that we do not know may triple in length when it is read.
fn shortened(name: &OsStr) -> OsString {
    const KEPT_LEN: usize = 80;
    let bytes = name.as_encoded_bytes();
    if bytes.len() <= MAX_NAME_LEN {
        return name.to_owned();
    }
    let mut hasher = DefaultHasher::new();
    name.hash(&mut hasher);
    let text = |part: &[u8]| String::from_utf8_lossy(part).replace('\u{fffd}', "");
    let (start, end) = (text(&bytes[..KEPT_LEN]), text(&bytes[bytes.len() - KEPT_LEN..]));
    OsString::from_vec(format!("{start}~{:x}~{end}", hasher.finish()).into_bytes())
}
