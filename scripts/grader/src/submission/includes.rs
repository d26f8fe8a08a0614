//! Making C and C++ from Windows, macOS or an IDE compile here.

use super::files::Files;
use super::names::is_c;
use huff_core::text;
use std::collections::HashMap;
use std::ffi::OsStr;
use std::fs;
use std::io::Result;
use std::path::{Path, PathBuf};

/// Puts each header that the sources in `folder` include beside them, under the name that they use.
/// It may have another case, or lie in another folder. UTF-16 becomes UTF-8.
pub(crate) fn gather(folder: &Path, files: &Files, libraries: &[Files]) -> Result<()> {
    let folded = |name: &OsStr| name.to_string_lossy().to_lowercase();
    let mut waiting = Vec::new();
    for entry in folder.read_dir()? {
        let path = entry?.path();
        if path.is_file() && is_c(&path) {
            waiting.push(path);
        }
    }
    let elsewhere = [files]
        .into_iter()
        .chain(libraries)
        .flat_map(|files| files.paths.iter().map(|path| files.root.join(path)));
    let mut by_name: HashMap<String, PathBuf> = HashMap::new();
    for path in waiting.iter().cloned().chain(elsewhere) {
        by_name.entry(folded(path.file_name().unwrap_or_default())).or_insert(path);
    }

    while let Some(path) = waiting.pop() {
        let bytes = fs::read(&path)?;
        let source = text::decode(&bytes);
        if text::is_utf16(&bytes) {
            fs::write(&path, &source)?;
        }
        for name in source.lines().filter_map(included_name) {
            let target = folder.join(name);
            let Some(header) = by_name
                .get(&folded(name.as_ref()))
                .filter(|header| header.is_file() && !target.exists())
            else {
                continue;
            };
            // A link, so that `#pragma once` knows it for the same file.
            std::os::unix::fs::symlink(header, &target)?;
            waiting.push(target);
        }
    }
    Ok(())
}

fn included_name(line: &str) -> Option<&str> {
    let rest = line.trim_start().strip_prefix('#')?.trim_start().strip_prefix("include")?;
    Some(rest.trim_start().strip_prefix('"')?.split_once('"')?.0)
}
