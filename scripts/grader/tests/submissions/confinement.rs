//! What a build or a step can reach. All that they aim at is the test's own.

use crate::desk::{COPY, Desk, SHELL, SHELL_RECIPE};
use std::net::TcpListener;

crate::desk::tests! {
    "landlock" secrets_are_neither_read_nor_written,
    "landlock" no_tcp_connection_is_opened,
    "landlock" a_denied_write_gets_a_hint,
}

/// Whether the grader says nothing of gaps on this system.
pub(crate) fn is_possible() -> bool {
    let desk = Desk::new();
    desk.scripts("it", COPY, COPY);
    desk.grader(&format!("{SHELL} it")).output().is_ok_and(|output| output.stderr.is_empty())
}

/// Whether `act` succeeds in a build, and in a step.
fn succeeds(desk: &Desk, act: &str, options: &str) -> [bool; 2] {
    let act = format!("cd '{}' && {act}", desk.path("").display());
    let passes = |build: &str, encoder: &str| {
        desk.write("shell.toml", SHELL_RECIPE.replace("sh -n encode.sh", "sh build.sh"));
        desk.write("class/ann/build.sh", build);
        desk.scripts("class/ann", encoder, COPY);
        let line = format!(
            "--format duke --recipe shell.toml --class class a.txt --hidden hidden.txt --csv marks.csv --feedback notes --budget 5 {options}"
        );
        desk.grader(&line).output().unwrap();
        desk.rows("marks.csv", &["percent"])[0] == "100"
    };
    [passes(&act, COPY), passes("", &format!("({act}) && {COPY}"))]
}

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("hidden.txt", "Nobody reads this.");
    desk.write("class/bob/notes", "My own work.");
    desk.write("notes/earlier.txt", "");
    desk.write("marks.csv", "");
    desk
}

fn secrets_are_neither_read_nor_written() {
    let desk = desk();
    for act in [
        "cat hidden.txt",
        "cat class/bob/notes",
        "cat notes/earlier.txt",
        "cat marks.csv",
        "echo >>marks.csv",
        "echo >>a.txt",
        "echo >class/bob/planted",
        r#"ln -s "$PWD/hidden.txt" "$TMPDIR/link$$" && cat "$TMPDIR/link$$" && rm "$TMPDIR/link$$""#,
    ] {
        assert_eq!(succeeds(&desk, act, ""), [false; 2], "{act}");
        assert_eq!(succeeds(&desk, act, "--no-sandbox"), [true; 2], "{act}");
    }
    let ordinary =
        r#"cat a.txt lib/course/Bits.java >/dev/null && rm "$(mktemp)" && echo >/dev/stderr"#;
    assert_eq!(succeeds(&desk, ordinary, ""), [true; 2]);
}

fn no_tcp_connection_is_opened() {
    let (desk, listener) = (desk(), TcpListener::bind("127.0.0.1:0").unwrap());
    let act = format!("bash -c ': >/dev/tcp/127.0.0.1/{}'", listener.local_addr().unwrap().port());
    listener.set_nonblocking(true).unwrap();
    assert_eq!(succeeds(&desk, &act, ""), [false; 2]);
    assert!(listener.accept().is_err());
    assert_eq!(succeeds(&desk, &act, "--no-sandbox"), [true; 2]);
    assert!(listener.accept().is_ok());
}

fn a_denied_write_gets_a_hint() {
    let desk = Desk::new();
    desk.scripts("it", &format!("echo >'{}' && {COPY}", desk.path("log").display()), COPY);
    desk.grade(&format!("{SHELL} it"), 1, &["Permission denied", "lift that with --no-sandbox"]);
}
