//! Files that were built before they were handed in.

use super::archive::has_extension;
use super::files::Files;
use super::names::{is_compiled, is_source};
use std::collections::HashSet;
use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

/// What a compiler makes of a source with the same stem, besides a program without an extension.
const EXTENSIONS: [&str; 8] = ["o", "obj", "d", "gch", "pch", "class", "exe", "out"];

/// Equal for two copies of a program, also if a jar was packed again.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Fingerprint(u64);

impl Fingerprint {
    /// `None` unless it is a jar or a program in machine code.
    pub(super) fn of(path: &Path) -> Option<Self> {
        let mut hasher = DefaultHasher::new();
        if has_extension(path, "jar") {
            let archive = zip::ZipArchive::new(File::open(path).ok()?).ok()?;
            let entries = (0..archive.len()).filter_map(|index| archive.by_index_data(index).ok());
            let classes = entries.filter(|entry| entry.name_raw().ends_with(b".class"));
            let mut classes =
                Vec::from_iter(classes.map(|class| (class.name_raw().to_owned(), class.crc32())));
            classes.sort();
            classes.hash(&mut hasher);
        } else if is_machine_code(path) {
            fs::read(path).ok()?.hash(&mut hasher);
        } else {
            return None;
        }
        Some(Self(hasher.finish()))
    }
}

/// For Linux, macOS or Windows.
fn is_machine_code(path: &Path) -> bool {
    let mut head = [0; 4];
    File::open(path).and_then(|mut file| file.read_exact(&mut head)).is_ok()
        && matches!(
            head,
            [0x7f, b'E', b'L', b'F']
                | [0xcf, 0xfa, 0xed, 0xfe]
                | [0xca, 0xfe, 0xba, 0xbe]
                | [b'M', b'Z', 0x90, 0]
        )
}

/// Makes sure that a build starts from the sources, but leaves the files in `kept`.
///
/// What was surely built from them is removed. The rest is made to look old, because a course may
/// hand out an object file without its source.
pub(super) fn clear_stale(files: &mut Files, kept: &[PathBuf]) -> io::Result<()> {
    let stem = |path: &Path| {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        name.split(['.', '$']).next().unwrap_or_default().to_owned()
    };
    let is_header = |path: &Path| has_extension(path, "h") || has_extension(path, "hpp");
    let compiled = files.paths.iter().filter(|path| is_compiled(path) && !is_header(path));
    let stems: HashSet<String> = compiled.map(|path| stem(path)).collect();
    let is_product = |path: &Path| {
        let is_program =
            path.extension().is_none() || has_extension(path, "out") || has_extension(path, "exe");
        let may_be_product =
            is_program || EXTENSIONS.iter().any(|ending| has_extension(path, ending));
        may_be_product && stems.contains(&stem(path))
            || is_program && !stems.is_empty() && is_machine_code(&files.root.join(path))
            || has_extension(path, "gch")
            || path.ends_with("CMakeCache.txt")
    };
    let others = files.paths.iter().filter(|path| !is_source(path) && !kept.contains(path));
    let (products, rest): (Vec<PathBuf>, Vec<PathBuf>) =
        others.cloned().partition(|path| is_product(path));
    for path in products {
        files.remove(&path)?;
    }
    let yesterday = SystemTime::now() - Duration::from_secs(24 * 60 * 60);
    rest.iter().try_for_each(|path| File::open(files.root.join(path))?.set_modified(yesterday))
}
