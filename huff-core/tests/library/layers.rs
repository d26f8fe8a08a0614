//! Imports point one way.

use std::path::Path;

const LAYERS: [&str; 9] =
    ["error", "buffer", "text", "bits", "code", "kernels", "formats", "report", "choose"];

/// Asserts that the code in `path` names only `allowed` modules of the crate. Returns how often.
fn check(path: &Path, allowed: &[&str]) -> usize {
    if path.is_dir() {
        return path.read_dir().unwrap().map(|entry| check(&entry.unwrap().path(), allowed)).sum();
    }
    let text = std::fs::read_to_string(path).unwrap();
    let code = text.lines().filter(|line| !line.trim_start().starts_with("//"));
    let uses = code.flat_map(|line| line.split("crate::").skip(1));
    uses.inspect(|used| {
        assert!(allowed.contains(&used.split([':', ';']).next().unwrap()), "{path:?}: {used}")
    })
    .count()
}

#[test]
fn each_layer_uses_only_those_below_it_and_never_the_root() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut uses = 0;
    for (level, layer) in LAYERS.iter().enumerate() {
        for path in [source.join(layer), source.join(layer).with_extension("rs")] {
            if path.exists() {
                uses += check(&path, &LAYERS[..=level]);
            }
        }
    }
    assert!(uses > 100);
}
