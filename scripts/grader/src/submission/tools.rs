//! The grader's own files that a build or a step may use.

use crate::process::Script;
use crate::recipe::Recipe;
use crate::scratch::write_with_folders;
use std::fs::{self, Permissions};
use std::io::Result;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

const DRIVERS: [(&str, &str); 3] = [
    ("Call.java", include_str!("../drivers/huffgrade/Call.java")),
    ("cs133.cpp", include_str!("../drivers/cs133.cpp")),
    ("compile.sh", include_str!("../drivers/compile.sh")),
];
/// Compiling takes time, so each of these is written only if the recipe names it.
const JAVA_DRIVERS: [(&str, &str); 3] = [
    ("Methods", include_str!("../drivers/huffgrade/Methods.java")),
    ("Processor", include_str!("../drivers/huffgrade/Processor.java")),
    ("CodeFile", include_str!("../drivers/huffgrade/CodeFile.java")),
];

const COMPILERS: [&str; 6] = ["cc", "c++", "gcc", "g++", "clang", "clang++"];
const SANITIZE: &str = include_str!("../drivers/sanitize.sh");

pub(super) fn write_drivers(recipe: &Recipe, folder: &Path) -> Result<()> {
    for (name, text) in DRIVERS {
        write_with_folders(&folder.join(name), text)?;
    }
    for (class, text) in JAVA_DRIVERS {
        if recipe.commands().any(|(_, command)| command.contains(class)) {
            fs::write(folder.join(format!("{class}.java")), text)?;
        }
    }
    Ok(())
}

/// Fills `folder` with stand-ins for the compilers, which add sanitizers whatever a Makefile says.
pub(super) fn write_compilers(folder: &Path) -> Result<()> {
    for name in COMPILERS {
        write_with_folders(&folder.join(name), SANITIZE)?;
        fs::set_permissions(folder.join(name), Permissions::from_mode(0o755))?;
    }
    Ok(())
}

/// Makes `script` use the compilers of [`write_compilers`], and its programs print their stack.
pub(super) fn with_sanitizers(script: Script, folder: &Path) -> Script {
    let mut path = folder.as_os_str().to_owned();
    path.push(":");
    path.push(std::env::var_os("PATH").unwrap_or_default());
    let options =
        "detect_leaks=0:handle_abort=1:handle_sigill=1:allow_addr2line=1:hard_rss_limit_mb=2048";
    script.with("PATH", path).with("ASAN_OPTIONS", options)
}
