//! Terminals, pipes, odd names and `tar`.

use crate::sandbox::{FORMATS, Sandbox, Streams, assert_has, eventually, text};
use assert_cmd::assert::OutputAssertExt;
use nix::pty::{Winsize, openpty};
use std::ffi::OsStr;
use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::ffi::OsStrExt;
use std::process::Stdio;

/// What a person would see and type into, and what a program is attached to.
fn terminal() -> (File, OwnedFd) {
    let pty =
        openpty(&Winsize { ws_row: 24, ws_col: 80, ws_xpixel: 0, ws_ypixel: 0 }, None).unwrap();
    (pty.master.into(), pty.slave)
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    for (format, name) in FORMATS {
        let sandbox = Sandbox::encoded(format, &text(2_000_000));
        let before = sandbox.contents();
        let codes = if matches!(format, "cs133" | "rutgers") { "--codes side" } else { "" };
        for line in [
            format!("huff-decoder -c {name}"),
            format!("huff-encoder --format {format} {codes} -c in.txt"),
            format!("huff-encoder --format {format} --explain=bits in.txt"),
            format!("huff-decoder --explain=bits --as json {name}"),
        ] {
            sandbox.shell(&format!("{line} | head -c 1 >/dev/null")).success().stderr("");
        }
        assert!(sandbox.contents() == before);
    }
}

#[test]
fn a_closed_pipe_ends_the_run_although_the_input_is_still_open() {
    let sandbox = Sandbox::with(b"");
    let mut child = sandbox
        .line("huff-encoder -T2")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut input, mut output) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    // The second chunk fills the output pipe and holds one thread; the other waits for more input.
    input.write_all(&[vec![0; 1 << 20], text((1 << 20) + 200_000)].concat()).unwrap();
    output.read_exact(&mut [0; 100]).unwrap();
    drop(output);
    assert_eq!(std::os::unix::process::ExitStatusExt::signal(&child.wait().unwrap()), Some(13));
}

#[test]
fn compressed_data_meets_a_terminal_only_with_force() {
    let sandbox = Sandbox::with(b"x");
    let (_screen, tty) = terminal();
    let tty = || tty.try_clone().unwrap();
    sandbox.assert_harmless(1, "not written to a terminal", |it| {
        it.line("huff-encoder -c in.txt").stdout(tty()).assert()
    });
    sandbox.assert_harmless(1, "not read from a terminal", |it| {
        it.line("huff-decoder").stdin(tty()).assert()
    });
    sandbox.line("huff-encoder -cf in.txt").stdout(tty()).assert().success();
}

#[test]
fn typed_input_ends_at_one_control_d() {
    for line in
        ["huff-encoder -o out", "huff-encoder --format duke -o out", "huff-encoder --explain"]
    {
        let (sandbox, (mut keyboard, tty)) = (Sandbox::with(b""), terminal());
        keyboard.write_all(b"typed\n\x04").unwrap();
        let mut child = sandbox.line(line).stdin(tty).stdout(Stdio::null()).spawn().unwrap();
        assert!(eventually(|| child.try_wait().unwrap()).success(), "{line}");
    }
}

#[test]
fn slow_work_shows_progress_on_a_terminal_only() {
    let (sandbox, (mut screen, tty)) = (Sandbox::with(b""), terminal());
    let start = |line: &str, stderr: Stdio| {
        let mut child = sandbox
            .line(line)
            .env("TERM", "xterm")
            .stdin(Stdio::piped())
            .stderr(stderr)
            .spawn()
            .unwrap();
        child.stdin.as_mut().unwrap().write_all(&[7; 2048]).unwrap();
        child
    };
    let (mut quiet_screen, quiet_tty) = terminal();
    let (unseen, mut quiet) = (
        start("huff-encoder -o a", Stdio::piped()),
        start("huff-encoder -q -o b", quiet_tty.try_clone().unwrap().into()),
    );
    let mut seen = start("huff-encoder -o c", tty.into());
    let mut shown = Vec::new();
    while !String::from_utf8_lossy(&shown).contains("2.00 KiB") {
        let mut byte = [0];
        screen.read_exact(&mut byte).unwrap();
        shown.extend(byte);
    }
    assert!(seen.wait().unwrap().success() && quiet.wait().unwrap().success());
    unseen.wait_with_output().unwrap().assert().success().stderr("");
    let mut first = [0];
    File::from(quiet_tty.try_clone().unwrap())
        .write_all(b"!")
        .and_then(|()| quiet_screen.read_exact(&mut first))
        .unwrap();
    assert_eq!(&first, b"!");
}

#[test]
fn a_wide_or_long_name_keeps_the_progress_on_one_line() {
    let name = "霍夫曼编码".repeat(12);
    let (sandbox, (mut screen, tty)) = (Sandbox::with(b""), terminal());
    sandbox.write(&name, text(3 << 20));
    // Nothing reads the output, so the work stalls.
    let mut command = sandbox.line(&format!("huff-encoder -c {name}"));
    let mut child =
        command.env("TERM", "xterm").stdout(Stdio::piped()).stderr(tty).spawn().unwrap();
    let mut shown = [0; 1000];
    screen.read_exact(&mut shown).unwrap();
    child.kill().and_then(|()| child.wait()).unwrap();
    let shown = String::from_utf8_lossy(&shown).replace("\x1b[2K", "");
    let columns =
        |line: &str| line.chars().map(|c| if c.is_ascii() { 1 } else { 2 }).sum::<usize>();
    assert!(shown.contains("霍夫曼") && !shown.contains(['\n', '\x1b']), "{shown:?}");
    assert!(shown.split('\r').all(|line| columns(line) <= 80), "{shown:?}");
}

#[test]
fn names_may_hold_anything() {
    let mut names = vec![&b"with space"[..], b"-dash", b"new\nline \x1b[2J'\"$(x)", &[b'n'; 247]];
    // Other systems' file systems refuse such a name.
    names.extend(cfg!(target_os = "linux").then_some(&b"caf\xe9"[..]));
    for name in names {
        let sandbox = Sandbox::with(b"");
        let (name, packed) = (OsStr::from_bytes(name), [name, b".rutgers"].concat());
        sandbox.write(name, "abc");
        let told = sandbox
            .line("huff-encoder -v --rm --format rutgers --")
            .arg(name)
            .assert()
            .success()
            .err();
        assert!(told.lines().count() == 1 && !told.contains('\x1b'), "{told:?}");
        sandbox.line("huff-decoder --").arg(OsStr::from_bytes(&packed)).assert().success();
        assert_eq!(sandbox.read(name), b"abc");
    }
}

#[test]
fn tar_can_use_both() {
    let sandbox = Sandbox::with(&text(1_200_000));
    // BSD tar spells -I only the long way.
    let option = if cfg!(target_os = "linux") { "-I" } else { "--use-compress-program" };
    sandbox.shell(&format!("tar {option} huff-encoder -cf a.huff in.txt && rm in.txt && tar {option} huff-decoder -xf a.huff")).success();
    assert!(sandbox.read("in.txt") == text(1_200_000) && sandbox.read("a.huff").len() < 800_000);
}

#[test]
fn the_rutgers_views_keep_escape_bytes_off_a_terminal() {
    let (sandbox, (mut screen, tty)) = (Sandbox::with(b"\x1b\x1b["), terminal());
    sandbox
        .line("huff-encoder --format rutgers --explain=codes in.txt")
        .stdout(tty.try_clone().unwrap())
        .assert()
        .success();
    let mut shown = [0; 13];
    screen.read_exact(&mut shown).unwrap();
    assert_has(&String::from_utf8_lossy(&shown), &["\\x1b->1, [->0"]);
}

#[test]
fn threads_at_their_own_offsets_leave_shared_streams_where_plain_writes_would() {
    let original = [text(3 << 20), vec![0; 3 << 20], text(1 << 20), vec![0; 1 << 20]].concat();
    let sandbox = Sandbox::encoded("huff", &original);
    sandbox.write("framed", [&b"head"[..], &sandbox.read("in.txt.huff")].concat());
    let script = "{ dd bs=4 count=1 2>/dev/null; huff-decoder -T3; cat; printf tail; } <framed >out
        { printf head; huff-encoder -T3; cat; } <in.txt >again
        head -c 2000000 in.txt.huff >cut.huff; huff-decoder -T3 -c cut.huff >part";
    assert_has(&sandbox.shell(script).code(1).err(), &["truncated"]);
    assert!(sandbox.read("out") == [&b"head"[..], &original, b"tail"].concat());
    assert!(sandbox.read("again") == sandbox.read("framed"));
    assert!(sandbox.read("part") == original[..6 << 20]);
}
