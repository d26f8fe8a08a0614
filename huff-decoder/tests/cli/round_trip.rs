//! The everyday options.

use crate::sandbox::{FORMATS, Sandbox, Streams, assert_has, root, text};
use assert_cmd::assert::OutputAssertExt;

#[test]
fn every_sample_round_trips_in_every_format() {
    let folders =
        ["testdata", "testdata/golden"].map(|folder| root().join(folder).read_dir().unwrap());
    for path in folders
        .into_iter()
        .flatten()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.is_file())
    {
        let original = std::fs::read(&path).unwrap();
        for (format, name) in FORMATS {
            let sandbox = Sandbox::encoded(format, &original);
            sandbox.remove("in.txt");
            sandbox.run(&format!("huff-decoder -q {name}")).success().stdout("").stderr("");
            assert!(sandbox.read("in.txt") == original && sandbox.has(name), "{path:?}, {format}");
        }
    }
}

#[test]
fn pipes_threads_and_kernels_give_the_bytes_that_files_do() {
    let original = text(3_300_000);
    for (format, name) in FORMATS {
        let sandbox = Sandbox::encoded(format, &original);
        let codes = if matches!(format, "cs133" | "rutgers") { "--codes side" } else { "" };
        for options in ["-T1", "-T 3 -", "-c"] {
            let file = sandbox
                .pipe(&format!("huff-encoder -qf --format {format} {codes} {options}"), &original)
                .success()
                .stderr("")
                .bytes();
            assert!(file == sandbox.read(name), "{format} {options}");
            assert!(
                sandbox
                    .pipe(&format!("huff-decoder -d {codes} {options}"), &file)
                    .success()
                    .bytes()
                    == original
            );
        }
        for kernel in huff_core::Kernel::available() {
            let mut command =
                sandbox.line(&format!("huff-encoder -cf --format {format} {codes} in.txt"));
            assert!(
                command.env("HUFF_KERNEL", kernel.name()).assert().success().bytes()
                    == sandbox.read(name)
            );
        }
    }
}

#[test]
fn a_kernel_that_the_cpu_lacks_is_an_error() {
    let foreign = if cfg!(target_arch = "aarch64") { "avx2" } else { "neon" };
    Sandbox::with(b"x").assert_harmless(1, "HUFF_KERNEL: this CPU has no kernel called", |it| {
        it.line("huff-encoder in.txt").env("HUFF_KERNEL", foreign).assert()
    });
}

#[test]
fn an_existing_output_needs_force() {
    let sandbox = Sandbox::encoded("huff", b"old");
    sandbox.write("in.txt", "new");
    sandbox.assert_refused("huff-encoder in.txt", 1, "in.txt.huff: already exists; pass -f");
    sandbox.assert_refused("huff-decoder in.txt.huff", 1, "in.txt: already exists");
    sandbox.run("huff-encoder -fk in.txt").success().stdout("").stderr("");
    sandbox.run("huff-decoder in.txt.huff -o out").success();
    assert_eq!(sandbox.read("out"), b"new");
}

#[test]
fn one_failing_file_does_not_stop_the_others() {
    let sandbox = Sandbox::with(b"one");
    sandbox.write("two", "two");
    assert_has(
        &sandbox.run("huff-encoder in.txt missing two").code(1).err(),
        &["missing: cannot open"],
    );
    sandbox.run("huff-decoder -c in.txt.huff two two.huff").code(1).stdout("onetwo");
    let joined = sandbox.run("huff-encoder -c in.txt two").success().bytes();
    sandbox.pipe("huff-decoder", &joined).success().stdout("onetwo");
}

#[test]
fn wrong_usage_is_status_2_and_does_nothing() {
    let sandbox = Sandbox::encoded("huff", b"x");
    for (line, words) in [
        ("huff-encoder in.txt out.huff", "use -o"),
        ("huff-decoder in.txt.huff out.txt", "use -o"),
        ("huff-encoder in.txt in.txt.huff -o out", "single input"),
        ("huff-encoder -c in.txt -o out", "cannot be used with"),
        ("huff-encoder --format zip in.txt", "cs245"),
        ("huff-encoder --ties zero in.txt", "--format bc"),
        ("huff-encoder --codes side in.txt", "no side file"),
        ("huff-encoder --format cs133 -c in.txt", "pass --codes"),
        ("huff-encoder --format duke -c in.txt in.txt", "one FILE at a time"),
        ("huff-encoder --as json in.txt", "add --explain"),
        ("huff-encoder --explain=counts --as svg in.txt", "only the tree"),
        ("huff-encoder --explain=leaves in.txt", "merges"),
        ("huff-decoder --max-size lots in.txt.huff", "such as"),
        ("huff-decoder --format duke --tree-from in.txt in.txt.huff", "holds its own tree"),
        ("huff-decoder -t --compare in.txt in.txt.huff", "cannot be used with"),
    ] {
        sandbox.assert_refused(line, 2, words);
    }
}

#[test]
fn test_list_and_verbose_write_no_file() {
    for (format, name) in FORMATS {
        let sandbox = Sandbox::encoded(format, &text(5000));
        let (before, size) = (sandbox.contents(), sandbox.read(name).len().to_string());
        sandbox.run(&format!("huff-decoder -qt {name}")).success().stdout("").stderr("");
        assert_has(
            &sandbox.run(&format!("huff-decoder -l {name}")).success().out(),
            &[format, &size, "5000", name],
        );
        assert_has(
            &sandbox.run(&format!("huff-decoder -tv {name}")).success().err(),
            &[&size, "5000", name],
        );
        assert!(sandbox.contents() == before);
    }
}

#[test]
fn a_bad_file_gets_one_line_and_leaves_no_output() {
    let sandbox = Sandbox::encoded("huff", &text(2_500_000));
    let good = sandbox.read("in.txt.huff");
    let mut flipped = good.clone();
    flipped[good.len() - 9000] ^= 1;
    for (file, words) in [
        (&good[..good.len() - 1], "bad.huff: truncated"),
        (&flipped, "bad.huff: damaged"),
        (&[&good[..], b"x"].concat(), "trailing garbage"),
        (b"\x89HUF\x09", "upgrade huff-decoder"),
        (b"plain text", "not a huff file"),
        (b"", "truncated"),
    ] {
        sandbox.write("bad.huff", file);
        sandbox.assert_refused("huff-decoder bad.huff", 1, words);
        sandbox.assert_refused("huff-decoder -t bad.huff", 1, words);
    }
}

#[test]
fn max_size_refuses_in_every_format() {
    for (format, name) in FORMATS {
        let sandbox = Sandbox::encoded(format, &text(2049));
        sandbox.assert_refused(
            &format!("huff-decoder --max-size 2K {name} -o out"),
            1,
            "limit of 2048 bytes; raise --max-size",
        );
        sandbox.run(&format!("huff-decoder --max-size 2049 {name} -o out")).success();
    }
}

#[test]
fn help_completions_and_manuals_come_from_the_options() {
    let sandbox = Sandbox::with(b"");
    for program in ["huff-encoder", "huff-decoder"] {
        assert_has(
            &sandbox.run(&format!("{program} --help")).success().out(),
            &["Examples:", "--threads"],
        );
        assert_has(
            &sandbox.run(&format!("{program} --generate man")).success().out(),
            &[".TH", "threads"],
        );
        for shell in ["bash", "zsh", "fish"] {
            assert_has(
                &sandbox.run(&format!("{program} --generate {shell}")).success().out(),
                &[program, "rutgers"],
            );
        }
    }
}
