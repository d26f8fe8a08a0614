//! Nothing is lost.

use crate::sandbox::{FORMATS, Sandbox, Streams, eventually, text};
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use std::fs::{self, File, Permissions};
use std::io::Write;
use std::os::unix::fs::{FileTypeExt, MetadataExt, PermissionsExt, symlink};
use std::os::unix::process::ExitStatusExt;
use std::path::PathBuf;
use std::process::{Child, Stdio};
use std::time::{Duration, SystemTime};

fn mode(sandbox: &Sandbox, name: impl AsRef<std::path::Path>) -> u32 {
    sandbox.path(name).metadata().unwrap().mode() & 0o7777
}

/// Starts `line` on a pipe that stays open, and waits until it has staged an output.
fn start_stalled(sandbox: &Sandbox, line: &str, input: &[u8]) -> (Child, PathBuf) {
    let mut child = sandbox
        .line(line)
        .stdin(Stdio::piped())
        .stderr(Stdio::null())
        .stdout(Stdio::null())
        .spawn()
        .unwrap();
    child.stdin.as_mut().unwrap().write_all(input).unwrap();
    let is_staged = |path: &PathBuf| path.extension().is_some_and(|it| it == "tmp");
    let look = || {
        let paths = sandbox.path("").read_dir().unwrap().map(|it| it.unwrap().path());
        paths.filter(|path| path.is_file()).find(is_staged)
    };
    (child, eventually(look))
}

/// For each format, a folder with old outputs, and both commands that would replace them from a pipe.
fn replacing_runs() -> impl Iterator<Item = (Sandbox, String, Vec<u8>)> {
    FORMATS.into_iter().flat_map(|(format, name)| {
        let original = text(200_000);
        let sandbox = || Sandbox::encoded(format, &original);
        let (encoding, decoding) = (sandbox(), sandbox());
        let side = [("cs133", "--codes in.counts"), ("rutgers", "--codes in.txt.codes")];
        let side = side.iter().find(|it| it.0 == format).map_or("", |it| it.1);
        let file = decoding.read(name);
        [
            (
                encoding,
                format!("huff-encoder -f --format {format} -o {name}"),
                original[1..].to_vec(),
            ),
            (decoding, format!("huff-decoder -f --format {format} {side} -o in.txt"), file),
        ]
    })
}

#[test]
fn a_signal_leaves_the_folder_as_it_was() {
    let ignored = Sandbox::with(b"")
        .shell("sh -c 'kill -INT $$'; a=$?; sh -c 'kill -HUP $$'; echo $a $?")
        .out();
    for (sandbox, line, input) in replacing_runs() {
        let before = sandbox.contents();
        for (signal, status) in
            [(Signal::SIGINT, "130"), (Signal::SIGHUP, "129"), (Signal::SIGTERM, "")]
        {
            // A signal that the test itself was told to ignore must be set back for the child.
            let line = if ignored.contains(status) {
                line.clone()
            } else {
                format!("env --default-signal {line}")
            };
            let (mut child, staged) = start_stalled(&sandbox, &line, &input);
            assert_eq!(mode(&sandbox, staged), 0o600, "private while it is written");
            kill(Pid::from_raw(child.id() as i32), signal).unwrap();
            let _still_open = child.stdin.take();
            assert_eq!(child.wait().unwrap().signal(), Some(signal as i32), "{line}");
            assert!(sandbox.contents() == before, "{line}");
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn every_signal_that_can_be_caught_leaves_nothing_behind() {
    let names = "QUIT USR1 USR2 ALRM VTALRM PROF XCPU ABRT TRAP SYS IO PWR RTMIN RTMAX";
    for name in names.split(' ') {
        let sandbox = Sandbox::with(b"");
        sandbox.write("run", "ulimit -c 0; exec env --default-signal huff-encoder -o out");
        let before = sandbox.contents();
        let (mut child, _) = start_stalled(&sandbox, "sh run", b"data");
        sandbox.shell(&format!("kill -s {name} {}", child.id())).success();
        let _still_open = child.stdin.take();
        assert!(!child.wait().unwrap().success(), "{name}");
        assert_eq!(sandbox.contents(), before, "{name}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn nohup_is_honoured() {
    let sandbox = Sandbox::with(b"");
    let (mut child, _) = start_stalled(&sandbox, "nohup huff-encoder -o out", b"data");
    kill(Pid::from_raw(child.id() as i32), Signal::SIGHUP).unwrap();
    assert!(child.wait().unwrap().success() && sandbox.has("out"));
}

#[test]
fn a_file_size_limit_leaves_the_folder_as_it_was() {
    for (sandbox, line, input) in replacing_runs() {
        sandbox.write("source", input);
        sandbox.assert_harmless(1, "raise the file-size limit", |it| {
            it.shell(&format!("ulimit -f 16; {line} --rm source"))
        });
    }
}

#[test]
fn a_failure_of_the_very_last_byte_leaves_the_folder_as_it_was() {
    for (format, name) in FORMATS {
        // `sh` counts the limit in blocks of 512 bytes.
        let size = |len: usize| {
            huff_core::Codec::new(format.parse().unwrap()).encode_slice(&text(len)).unwrap().0.len()
        };
        let len = (3000..20_000).find(|&len| size(len) % 512 == 1).unwrap();
        let sandbox = Sandbox::encoded(format, &text(len));
        let line =
            format!("ulimit -f {}; huff-encoder -f --rm --format {format} in.txt", size(len) / 512);
        sandbox.assert_harmless(1, "cannot write", |it| it.shell(&line));
        let sandbox = Sandbox::encoded(format, &text(4097));
        sandbox.assert_harmless(1, "in.txt: cannot write", |it| {
            it.shell(&format!("ulimit -f 8; huff-decoder -f --rm {name}"))
        });
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error_that_keeps_the_input() {
    for (format, name) in FORMATS {
        let sandbox = Sandbox::encoded(format, &text(100));
        let codes = if matches!(format, "cs133" | "rutgers") { "--codes side" } else { "" };
        sandbox.assert_refused(
            &format!("huff-encoder --rm --format {format} {codes} in.txt -o /dev/full"),
            1,
            "free some space",
        );
        sandbox.assert_harmless(1, "standard output: cannot write", |it| {
            it.shell(&format!("huff-decoder -c {name} >/dev/full"))
        });
    }
    Sandbox::with(b"ab").assert_refused(
        "huff-encoder --format cs133 in.txt --codes /dev/full",
        1,
        "/dev/full: cannot write",
    );
}

#[test]
fn a_damaged_input_leaves_the_old_output_even_with_force() {
    for (format, name) in FORMATS {
        let sandbox = Sandbox::encoded(format, &text(1_500_000));
        let file = sandbox.read(name);
        // A format without checks may take one cut for an ending, but not every cut.
        let is_refused = |cut: &usize| {
            sandbox.write(name, &file[..file.len() - cut]);
            !sandbox.run(&format!("huff-decoder -t {name}")).get_output().status.success()
        };
        assert!((1..20).any(|cut| is_refused(&cut)));
        sandbox.assert_refused(&format!("huff-decoder -f --rm {name}"), 1, name);
    }
}

#[test]
fn a_side_file_is_put_back_if_the_data_file_cannot_follow() {
    for has_old_side_file in [false, true] {
        let sandbox = Sandbox::with(b"");
        has_old_side_file.then(|| sandbox.write("x.counts", "precious"));
        let mut before = sandbox.contents();
        let (mut child, _) =
            start_stalled(&sandbox, "huff-encoder -f --format cs133 -o x.huf", b"data");
        fs::create_dir(sandbox.path("x.huf")).unwrap();
        before.insert("x.huf".into(), None);
        assert_eq!(child.wait().unwrap().code(), Some(1));
        assert_eq!(sandbox.contents(), before);
    }
}

#[test]
fn a_file_that_appears_meanwhile_is_not_replaced() {
    let sandbox = Sandbox::with(b"");
    let (mut child, _) = start_stalled(&sandbox, "huff-encoder -o out", b"data");
    sandbox.write("out", "precious");
    assert_eq!(
        (child.wait().unwrap().code(), sandbox.read("out")),
        (Some(1), b"precious".to_vec())
    );
}

#[test]
fn an_output_that_is_an_input_is_refused() {
    let sandbox = Sandbox::encoded("cs133", b"abc");
    for (input, line) in [
        ("in.txt", "huff-encoder -f --rm in.txt -o"),
        ("in.txt", "huff-encoder -f --format cs133 in.txt --codes"),
        ("in.huf", "huff-decoder -f in.huf -o"),
        ("in.counts", "huff-decoder -f in.huf -o"),
        ("in.txt", "huff-decoder -f --tree-from in.txt in.huf -o"),
    ] {
        symlink(input, sandbox.path("soft")).unwrap();
        fs::hard_link(sandbox.path(input), sandbox.path("hard")).unwrap();
        for alias in [input, &format!("./{input}"), "soft", "hard"] {
            sandbox.assert_refused(&format!("{line} {alias}"), 1, "same file as the input");
        }
        sandbox.remove("soft");
        sandbox.remove("hard");
    }
    for script in ["huff-encoder -c in.txt >>in.txt", "huff-encoder -f -o in.txt <in.txt"] {
        sandbox.assert_harmless(1, "same file as the input", |it| it.shell(script));
    }
}

#[test]
fn a_stream_and_a_side_file_cannot_share_a_place() {
    let sandbox = Sandbox::with(b"abc");
    sandbox.write("out", "");
    for script in
        ["--codes out >out", "--codes /dev/stdout >out", "--codes /dev/stdout", "--codes -"]
    {
        sandbox.assert_harmless(1, "both the data file and its side file", |it| {
            it.shell(&format!("huff-encoder -cf --format cs133 in.txt {script}"))
        });
    }
}

#[test]
fn a_sparse_file_comes_back_sparse() {
    let original = [text(5000), vec![0; 9 << 20], text(100), vec![0; (7 << 20) + 5]].concat();
    for (format, name) in FORMATS {
        let sandbox = Sandbox::encoded(format, &original);
        let on_disk = |name: &str| 512 * sandbox.path(name).metadata().unwrap().blocks();
        File::create(sandbox.path("hole")).unwrap().set_len(1 << 20).unwrap();
        let script = format!("huff-decoder {name} -o new; huff-decoder -c {name} >redirected");
        sandbox.shell(&script).success();
        assert!(sandbox.read("new") == original && sandbox.read("redirected") == original);
        assert!(on_disk("hole") > 0 || on_disk("new") < 1 << 20, "{format}");
    }
    // Where a seek would leave old bytes, or count for nothing, the zeros are written.
    let sandbox = Sandbox::encoded("huff", &original);
    sandbox.write("old", text(20_000));
    sandbox.write("log", "x");
    sandbox
        .shell("huff-decoder -c in.txt.huff 1<>old; huff-decoder -c in.txt.huff >>log")
        .success();
    assert!(sandbox.read("old") == original && sandbox.read("log")[1..] == original);
}

#[test]
fn rm_removes_the_input_only_after_a_file_is_written() {
    for (format, name) in FORMATS {
        let sandbox = Sandbox::with(b"aaaabbc");
        for options in ["-c --rm", "--rm -o /dev/null", "--rm --explain", "--rm -k -o kept"] {
            let codes = if matches!(format, "cs133" | "rutgers") { "-f --codes side" } else { "" };
            sandbox
                .run(&format!("huff-encoder --format {format} {codes} {options} in.txt"))
                .success();
            assert!(sandbox.has("in.txt"), "{options}");
        }
        sandbox.run(&format!("huff-encoder --format {format} --rm in.txt")).success();
        for options in ["-c", "-t", "-l", "--explain"] {
            sandbox.run(&format!("huff-decoder --rm {options} {name}")).success();
            assert!(sandbox.has(name) && !sandbox.has("in.txt"), "{options}");
        }
        sandbox.run(&format!("huff-decoder --rm {name}")).success();
        assert!(!sandbox.has(name) && sandbox.read("in.txt") == b"aaaabbc");
    }
}

#[test]
fn the_output_takes_the_mode_and_time_of_the_input_or_else_the_umask() {
    let long_ago = SystemTime::UNIX_EPOCH + Duration::new(1_000_000_000, 123_456_000);
    for (format, name) in FORMATS {
        let sandbox = Sandbox::with(b"aaaabbc");
        File::open(sandbox.path("in.txt")).unwrap().set_modified(long_ago).unwrap();
        fs::set_permissions(sandbox.path("in.txt"), Permissions::from_mode(0o4751)).unwrap();
        sandbox
            .shell(&format!(
                "umask 077; huff-encoder --format {format} in.txt && huff-decoder {name} -o out"
            ))
            .success();
        for name in sandbox.contents().keys().filter(|&name| name != "in.txt") {
            assert_eq!(
                (mode(&sandbox, name), sandbox.path(name).metadata().unwrap().modified().unwrap()),
                (0o751, long_ago)
            );
        }
        sandbox
            .shell(&format!("umask 027; echo ab | huff-encoder --format {format} -o piped"))
            .success();
        assert_eq!(mode(&sandbox, "piped"), 0o640);
    }
}

#[test]
fn a_named_pipe_or_a_device_is_written_into() {
    let sandbox = Sandbox::with(b"through");
    sandbox
        .shell("mkfifo -m 622 fifo; huff-encoder -f in.txt -o fifo & huff-decoder -c fifo")
        .success()
        .stdout("through");
    assert!(
        sandbox.path("fifo").metadata().unwrap().file_type().is_fifo()
            && mode(&sandbox, "fifo") == 0o622
    );
    sandbox
        .shell("huff-encoder in.txt -o /dev/stdout >out && huff-decoder -c out")
        .success()
        .stdout("through");
    sandbox.run("huff-encoder in.txt -o /dev/null").success();
    assert!(
        fs::metadata("/dev/null").unwrap().file_type().is_char_device()
            && mode(&sandbox, "/dev/null") == 0o666
    );
}
