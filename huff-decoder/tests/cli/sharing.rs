//! Files that other programs write to as well.

use crate::sandbox::{Sandbox, Streams, assert_has, text};
use std::fs::File;
use std::io::Read;
use std::process::Stdio;

#[test]
fn two_runs_that_share_an_output_lose_no_byte() {
    let original = [text(3 << 20), vec![0; 2 << 20], text(1 << 20), vec![0; 1 << 20]].concat();
    let letters = |bytes: &[u8]| bytes.iter().filter(|&&byte| byte != 0).count();
    for (format, name) in [("huff", "in.txt.huff"), ("duke", "in.txt.hf")] {
        let sandbox = Sandbox::encoded(format, &original);
        for output in ["-c", "-o /dev/stdout"] {
            let run = format!("huff-decoder {output} {name}");
            sandbox.shell(&format!("{{ {run} & {run} & wait; }} >out")).success();
            let out = sandbox.read("out");
            assert_eq!((out.len(), letters(&out)), (2 * original.len(), 2 * letters(&original)));
        }
    }
    let sandbox = Sandbox::encoded("huff", &original);
    sandbox.shell("{ huff-encoder -c in.txt & huff-encoder -c in.txt & wait; } >out").success();
    assert_eq!(sandbox.read("out").len(), 2 * sandbox.read("in.txt.huff").len());
}

#[test]
fn a_name_for_an_open_stream_shares_its_offset() {
    let sandbox = Sandbox::encoded("huff", b"decoded\n");
    for (name, number) in
        [("/dev/stdout", 1), ("/dev/stderr", 2), ("/dev/fd/1", 1), ("/dev/fd/7", 7)]
    {
        let run = format!("huff-decoder -o {name} in.txt.huff");
        let script = format!("{{ echo hi >&{number}; {run}; echo bye >&{number}; }} {number}>out");
        sandbox.shell(&script).success();
        assert_eq!(sandbox.read("out"), b"hi\ndecoded\nbye\n", "{name}");
    }
    // These are the program's own descriptors, if they are open at all.
    for number in 3..9 {
        sandbox.shell(&format!("huff-decoder -o /dev/fd/{number} in.txt.huff {number}>&-")).code(1);
    }
}

#[test]
fn an_input_that_shrinks_is_an_error_and_one_that_grows_is_not() {
    let original = text(8 << 20);
    let joined = huff_core::compress(&original[..1 << 20]).repeat(8);
    for (line, input, new_len, is_error) in [
        ("huff-encoder -T1 -c in.txt", &original, 0, true),
        ("huff-encoder -T2 -c in.txt", &original, 5 << 20, true),
        ("huff-encoder -T1 -c in.txt", &original, 9 << 20, false),
        ("huff-encoder --format duke -c in.txt", &original, 5 << 20, true),
        ("huff-decoder -T1 -c in.txt", &joined, joined.len() / 2, true),
    ] {
        let sandbox = Sandbox::with(input);
        let mut command = sandbox.line(line);
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        // The program now waits for the pipe, early in its input.
        child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        let file = File::options().write(true).open(sandbox.path("in.txt")).unwrap();
        file.set_len(new_len as u64).unwrap();
        let output = child.wait_with_output().unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(is_error.into()), "{line}: {message}");
        assert_eq!(message.contains("in.txt: cannot read: it shrank"), is_error, "{line}");
    }
}

#[test]
fn rm_keeps_an_input_that_a_plain_decode_would_not_restore() {
    for (options, is_kept) in [
        ("--format bc --ties minus", true),
        ("--format own.toml", true),
        ("--format cs133 --codes elsewhere", true),
        ("--format bc", false),
        ("--format cs133", false),
        ("--format duke --bits-as-text -o other", false),
    ] {
        let sandbox = Sandbox::with(b"abcd");
        sandbox.write("own.toml", "layout = ['0x01', 'length:8', 'tree', 'codes']");
        let run = sandbox.run(&format!("huff-encoder --rm {options} in.txt")).success();
        assert_eq!(sandbox.has("in.txt"), is_kept, "{options}");
        if is_kept {
            assert_has(&run.err(), &["not removed", "would not restore"]);
        }
    }
}
