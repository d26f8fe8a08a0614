//! Pipes that stay open, and pipes that do not block.

use crate::sandbox::{Sandbox, eventually, text};
use std::io::{Read, Write};
use std::process::{Child, Stdio};

fn start(sandbox: &Sandbox, line: &str, stdout: Stdio) -> Child {
    sandbox.line(line).stdin(Stdio::piped()).stdout(stdout).stderr(Stdio::null()).spawn().unwrap()
}

#[test]
fn a_complete_stream_comes_out_while_the_pipe_stays_open() {
    for (format, name, options) in [
        ("huff", "in.txt.huff", "-T2"),
        ("duke", "in.txt.hf", ""),
        ("bc", "in.zip", "-q"),
        ("cs133", "in.huf", "--format cs133 --codes in.counts"),
    ] {
        let sandbox = Sandbox::encoded(format, &text(300));
        let mut child = start(&sandbox, &format!("huff-decoder {options}"), Stdio::piped());
        child.stdin.as_mut().unwrap().write_all(&sandbox.read(name)).unwrap();
        let mut output = child.stdout.take().unwrap();
        let reading = std::thread::spawn(move || {
            let mut restored = vec![0; 300];
            output.read_exact(&mut restored).map(|()| restored)
        });
        eventually(|| reading.is_finished().then_some(()));
        assert_eq!(reading.join().unwrap().unwrap(), text(300));
        assert!(child.wait().unwrap().success(), "{format}");
    }
}

#[test]
fn damage_is_told_while_the_pipe_stays_open() {
    let sandbox = Sandbox::with(b"");
    let mut file = huff_core::compress(&text(4 << 20));
    let in_last_chunk = file.len() - 9000;
    file[in_last_chunk] ^= 1;
    for threads in [1, 2, 2, 2, 8] {
        let mut child = start(&sandbox, &format!("huff-decoder -T{threads} -o out"), Stdio::null());
        let _ = child.stdin.as_mut().unwrap().write_all(&file);
        assert_eq!(eventually(|| child.try_wait().unwrap()).code(), Some(1));
        assert_eq!(sandbox.contents().len(), 1);
    }
}

#[cfg(unix)]
#[test]
fn non_blocking_streams_are_waited_for() {
    use crate::sandbox::Streams;
    use nix::fcntl::{FcntlArg, OFlag, fcntl};

    let (sandbox, original) = (Sandbox::with(b""), text(400_000));
    let packed = huff_core::compress(&original);
    for (line, input) in [
        ("huff-encoder", &original),
        ("huff-encoder --format duke", &original),
        ("huff-encoder --explain=bits", &original),
        ("huff-decoder", &packed),
        ("huff-decoder --explain=bits", &packed),
    ] {
        let ((stdin, mut to_child), (mut from_child, stdout)) =
            (std::io::pipe().unwrap(), std::io::pipe().unwrap());
        fcntl(&stdin, FcntlArg::F_SETFL(OFlag::O_NONBLOCK)).unwrap();
        fcntl(&stdout, FcntlArg::F_SETFL(OFlag::O_NONBLOCK)).unwrap();
        let mut child = sandbox.line(line).stdin(stdin).stdout(stdout).spawn().unwrap();
        let pause = || std::thread::sleep(std::time::Duration::from_millis(150));
        let mut output = Vec::new();
        std::thread::scope(|scope| {
            // The child first finds its input empty, and then its output full.
            scope.spawn(move || (pause(), to_child.write_all(input)));
            (0..2).for_each(|_| pause());
            from_child.read_to_end(&mut output).unwrap();
        });
        assert!(
            child.wait().unwrap().success() && output == sandbox.pipe(line, input).bytes(),
            "{line}"
        );
    }
}
