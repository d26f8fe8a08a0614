//! Side files as people save them.

use huff_core::{Codes, Error};

const CLEAN: &str = "-61\n011\n-1\n010\n32\n00\n97\n1\n";

#[test]
fn every_way_to_save_one_reads_the_same() {
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(unit).collect::<Vec<u8>>()
    };
    let windows = format!("\u{feff}{}", CLEAN.replace('\n', "\r\n"));
    let mut files = vec![utf16(&windows, u16::to_le_bytes), utf16(&windows, u16::to_be_bytes)];
    files.extend([
        utf16(CLEAN, u16::to_le_bytes),
        utf16(CLEAN, u16::to_be_bytes),
        windows.into_bytes(),
    ]);
    files.extend(
        ["\r", "\r\r\n", " \t\n  ", "\u{a0}\n"]
            .map(|ending| CLEAN.replace('\n', ending).into_bytes()),
    );
    files.extend(["\n\n \n", "\x1a"].map(|end| format!("\n{CLEAN}{end}").into_bytes()));
    files.push(b"97\n1\n256\n010\n\n+32\n00\n195\n011".to_vec());
    for file in files {
        assert_eq!(Codes::parse(&file).unwrap().to_string(), CLEAN, "{}", file.escape_ascii());
    }
}

#[test]
fn a_fault_is_named_with_its_line() {
    let long = format!("97\n{}", "0".repeat(5000));
    for (file, expected) in [
        ("97\n0\nb\n1", "line 3: \"b\" is no symbol"),
        ("257\n0", "line 1: \"257\" is no symbol"),
        ("\x1b[2J\n0", "line 1: column 1 holds an invisible control character (U+001B)"),
        ("97\r\n0\r\n98\r\n12", "line 4: \"12\" is no code"),
        ("97\n0\n98\n", "line 4: the code for the symbol on line 3 is missing"),
        ("-1\n\n97\n1", "line 2: the code for the symbol on line 1 is missing"),
        ("97\n0\n98\n01", "line 4: the codes are not prefix-free: this one clashes with line 2"),
        ("97\n01\n98\n0", "line 4: the codes are not prefix-free"),
        ("97\n01\n98\n01", "line 4: the codes are not prefix-free"),
        ("-56\n0\n200\n1", "line 3: this symbol already has a code, on line 2"),
        (&long, "line 2: the codes make a tree of over 4095"),
    ] {
        let message = Codes::parse(file.as_bytes()).unwrap_err().to_string();
        assert!(message.starts_with(expected) && !message.contains('\x1b'), "{message}");
    }
    assert!(matches!(Codes::parse(&vec![b'\n'; Codes::MAX_LEN + 1]), Err(Error::Unsupported(_))));
}
