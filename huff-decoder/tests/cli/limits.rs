//! Little memory, and disks that lack a system call.

use crate::sandbox::{Sandbox, Streams, assert_has, text};
use assert_cmd::assert::OutputAssertExt;
use huff_core::{Codec, Error, Format};

#[test]
fn a_limit_on_memory_costs_threads_or_is_a_clean_error() {
    let sandbox = Sandbox::encoded("huff", &text(40 << 20));
    let mut refusals = 0;
    for mebibytes in [12, 14, 16, 18, 22, 30, 100, 170, 300, 450, 586, 1000] {
        for (line, expected) in
            [("huff-encoder in.txt", "in.txt.huff"), ("huff-decoder in.txt.huff", "in.txt")]
        {
            let run = sandbox.shell(&format!("ulimit -v {}; {line} -T16 -o out", mebibytes << 10));
            if mebibytes < 30 && !sandbox.has("out") {
                assert_has(&run.code(1).err(), &["out of memory"]);
                refusals += 1;
            } else {
                run.success();
                assert!(sandbox.read("out") == sandbox.read(expected));
                sandbox.remove("out");
            }
            assert_eq!(sandbox.path("").read_dir().unwrap().count(), 2);
        }
    }
    assert!(refusals > 0);
}

#[test]
fn a_slice_too_large_for_memory_is_an_error() {
    const INNER: &str = "HUFF_TEST_UNDER_LIMIT";
    if std::env::var_os(INNER).is_none() {
        let script = r#"ulimit -v 400000; exec "$0" a_slice_too_large_for_memory"#;
        let mut command = Sandbox::with(b"").command("sh");
        command.current_dir("/").args(["-c", script]).arg(std::env::current_exe().unwrap());
        return assert_has(&command.env(INNER, "1").assert().success().out(), &["1 passed"]);
    }
    let native = huff_core::compress(&vec![0; 1 << 20]).repeat(2048);
    for (format, bomb) in
        [(Format::Bc, &b"\x0b\xc0\0\0\0\x01a\x7f\xff\xff\xff"[..]), (Format::Huff, &native)]
    {
        let result = Codec::new(format).decode_slice(bomb);
        assert!(
            matches!(result, Err(Error::Write(it)) if it.kind() == std::io::ErrorKind::OutOfMemory)
        );
    }
}

#[test]
#[ignore = "needs strace"]
fn a_disk_that_cannot_sync_is_no_failure_but_one_that_fails_to_is() {
    let with_fault =
        |fault: &str| format!("strace -fo /dev/null -e inject={fault} huff-encoder --rm in.txt");
    for fault in ["fsync:error=EINVAL", "fsync:error=EOPNOTSUPP:when=2+", "ftruncate:error=ENOSYS"]
    {
        let original = [text(100), vec![0; 20_000]].concat();
        let sandbox = Sandbox::with(&original);
        sandbox.run(&with_fault(fault)).success().stderr("");
        sandbox
            .run(&with_fault(fault).replace("encoder --rm in.txt", "decoder --rm in.txt.huff"))
            .success();
        assert!(sandbox.read("in.txt") == original && sandbox.contents().len() == 1);
    }
    let sandbox = Sandbox::with(b"precious");
    sandbox.assert_refused(&with_fault("fsync:error=EIO"), 1, "cannot write");
    sandbox.run(&with_fault("fsync:error=EIO:when=2")).code(1);
    assert!(sandbox.has("in.txt"));
}

#[test]
#[ignore = "needs strace"]
fn names_are_kept_apart_where_no_folder_can_be_made_to_try_them() {
    let line =
        "strace -fo /dev/null -e inject=mkdir:error=EPERM huff-encoder -f --format cs133 in.txt";
    let sandbox = Sandbox::with(b"abc");
    sandbox.assert_refused(&format!("{line} -o out --codes OUT"), 1, "both the data file");
    sandbox.run(line).success();
}
