//! No files import each other in a circle, in any crate.
//!
//! A module may use its own submodules, and they may use what it defines: that is one unit in Rust.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

const CRATES: [&str; 7] =
    [".", "cli", "web", "bench", "../huff-encoder", "../huff-decoder", "../scripts/grader"];

/// The path of a module or an item, from the crate's root.
type ItemPath = Vec<String>;

/// Each module's code, without its comments and its tests.
fn read_modules(path: &Path, module: &[String], modules: &mut BTreeMap<ItemPath, String>) {
    for entry in path.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let name = entry.file_stem().unwrap().to_str().unwrap().to_owned();
        let is_own = ["mod", "lib", "main"].contains(&name.as_str());
        let inner = if is_own { module.to_vec() } else { [module, &[name]].concat() };
        if entry.is_dir() {
            read_modules(&entry, &inner, modules);
        } else if entry.extension().is_some_and(|extension| extension == "rs") {
            let text = std::fs::read_to_string(&entry).unwrap();
            let lines = text.lines().take_while(|line| *line != "mod tests {");
            let code = lines.filter(|line| !line.trim_start().starts_with("//"));
            modules.insert(inner, Vec::from_iter(code).join("\n"));
        }
    }
}

/// The paths at the start of `text`: one for `a::b`, and two for `a::{b, c}`.
fn paths_at(text: &str) -> Vec<ItemPath> {
    let (mut paths, mut path, mut group_starts) = (Vec::new(), ItemPath::new(), Vec::new());
    let is_in_name = |character: char| character.is_alphanumeric() || character == '_';
    for piece in text.split_inclusive(|character| !is_in_name(character)) {
        let name = piece.trim_end_matches(|character| !is_in_name(character));
        path.extend((!name.is_empty()).then(|| name.to_owned()));
        match &piece[name.len()..] {
            ":" => {}
            "{" => group_starts.push(path.len()),
            " " | "\n" if !group_starts.is_empty() => {}
            end => {
                paths.push(path.clone());
                path.truncate(group_starts.last().copied().unwrap_or(0));
                if end == "}" {
                    group_starts.pop();
                }
                if group_starts.is_empty() {
                    break;
                }
            }
        }
    }
    paths
}

fn from_root(module: &[String], path: &[String]) -> ItemPath {
    match path.first().map(String::as_str) {
        Some("crate") => path[1..].to_vec(),
        Some("super") => from_root(&module[..module.len() - 1], &path[1..]),
        _ => [module, path].concat(),
    }
}

/// The module that defines an item, however often it is exported again.
fn home_of(path: &[String], modules: &BTreeMap<ItemPath, String>) -> ItemPath {
    let depth = (0..=path.len()).rfind(|&depth| modules.contains_key(&path[..depth])).unwrap();
    let module = &path[..depth];
    let code = modules[module].replace("pub(crate) use ", "pub use ");
    let mut exports = code.split("pub use ").skip(1).flat_map(paths_at);
    let export = exports.find(|export| export.last() == path.get(depth));
    match export.map(|export| from_root(module, &export)) {
        Some(source) if source != path => home_of(&source, modules),
        _ => module.to_vec(),
    }
}

/// The modules that are in a circle of imports, or between two circles.
fn in_circles(modules: &BTreeMap<ItemPath, String>) -> Vec<String> {
    let mut imports = BTreeSet::new();
    for (module, code) in modules {
        for (start, _) in code.match_indices("crate::").chain(code.match_indices("super::")) {
            let paths = paths_at(&code[start..]).into_iter();
            let homes = paths.map(|path| home_of(&from_root(module, &path), modules));
            let others = homes.filter(|home| !home.starts_with(module));
            imports.extend(others.map(|home| (module.join("::"), home.join("::"))));
        }
    }
    loop {
        let (users, used): (BTreeSet<_>, BTreeSet<_>) = imports.iter().cloned().unzip();
        let before = imports.len();
        imports.retain(|(user, home)| used.contains(user) && users.contains(home));
        if imports.len() == before {
            return imports.iter().map(|(user, home)| format!("{user} uses {home}")).collect();
        }
    }
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let mut circles = Vec::new();
    for folder in CRATES {
        let mut modules = BTreeMap::new();
        let source = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder).join("src");
        read_modules(&source, &[], &mut modules);
        circles.extend(in_circles(&modules).iter().map(|import| format!("{folder}: {import}")));
    }
    assert!(circles.is_empty(), "{circles:#?}");
}

#[test]
fn a_circle_is_seen_through_a_group_and_an_export() {
    let module = |path: &[&str], code: &str| {
        (path.iter().map(|name| name.to_string()).collect(), code.to_owned())
    };
    let modules = BTreeMap::from([
        module(&[], "pub use a::A;"),
        module(&["a"], "use crate::{b::B, c::C};"),
        module(&["b"], "fn b(a: super::A) {}"),
        module(&["c"], ""),
    ]);
    assert_eq!(in_circles(&modules), ["a uses b", "b uses a"]);
}
