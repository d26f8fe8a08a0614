//! Choosing a file's format.

use crate::inputs::{courses, random, sample, skewed};
use huff_core::choose::{Choice, Clues, OtherFiles, Refusal, choose_format};
use huff_core::report::Mistake;
use huff_core::{Codec, Format};
use std::ffi::{OsStr, OsString};
use std::io::{self, Cursor, Read};

struct OneFile(OsString, Vec<u8>);

impl OtherFiles for OneFile {
    fn has(&self, name: &OsStr) -> bool {
        name == self.0
    }

    fn open(&mut self, _: &OsStr) -> io::Result<Box<dyn Read + '_>> {
        Ok(Box::new(&self.1[..]))
    }
}

fn text() -> Vec<u8> {
    sample("prose.txt")[..200].to_vec()
}

fn encoded(format: Format) -> Vec<u8> {
    Codec::new(format).encode_slice(&text()).unwrap().0
}

fn compare(original: (&str, &[u8]), file: (&str, &[u8])) -> Result<Choice, Refusal> {
    let mut reader = Cursor::new(original.1);
    let mut clues = Clues::named(file.0);
    clues.original = Some(&mut reader);
    clues.original_name = original.0.as_ref();
    choose_format(Cursor::new(file.1), clues)
}

#[test]
fn the_rules_apply_in_their_order() {
    let duke = encoded(Format::Duke);
    let choose = |file: &[u8], name: &str, named: Option<Format>| {
        let codes = Codec::new(Format::Cs133).codes_of(&text()[..]).unwrap();
        let mut beside = OneFile("f.counts".into(), codes.to_string().into_bytes());
        let mut clues = Clues::named(name);
        clues.format = named.map(Codec::new);
        clues.other_files = Some(&mut beside);
        let mut file = Cursor::new(file);
        let choice = choose_format(&mut file, clues);
        assert_eq!(file.position(), 0);
        choice.map(|choice| choice.codec.format())
    };
    assert_eq!(choose(&duke, "f.hf", Some(Format::Algs4)).ok(), None);
    assert_eq!(choose(&duke[4..], "f.hf", Some(Format::Cs245)).unwrap(), Format::Cs245);
    assert_eq!(choose(&duke, "f.cs245", None).unwrap(), Format::Duke);
    assert_eq!(choose(&duke[4..], "f.cs245", None).unwrap(), Format::Cs245);
    assert_eq!(choose(&encoded(Format::Cs133), "f.data", None).unwrap(), Format::Cs133);
    assert!(matches!(choose(&text(), "f.txt", None), Err(Refusal::PlainText { .. })));
    assert!(matches!(
        choose(&encoded(Format::Cs133), "g.huf", None),
        Err(Refusal::NoSideFile { .. })
    ));

    let by_original = compare(("", &text()), ("", &duke[4..])).unwrap();
    assert_eq!(by_original.codec.format(), Format::Duke);
    assert_eq!(by_original.comparison.unwrap().mistakes, [Mistake::MagicMissing]);
}

#[test]
fn each_format_with_a_header_is_found_by_content_and_a_short_file_by_its_name() {
    for codec in courses().map(Codec::new).filter(|codec| codec.side_extension().is_none()) {
        assert_eq!(Format::recognise(&encoded(codec.format())).unwrap(), codec.format());
        for len in 0..12 {
            for text in [skewed(len as u64, len, b'a'), vec![b'x'; len]] {
                let (file, _) = codec.encode_slice(&text).unwrap();
                let name = codec.compressed_name("f");
                let choice = choose_format(Cursor::new(&file), Clues::named(&name)).unwrap();
                assert_eq!(choice.codec.decode_slice(&file).unwrap().0, text, "{name:?}");
            }
        }
    }
}

#[test]
fn a_file_with_a_side_file_is_not_taken_for_a_format_that_yields() {
    // These bits are sound in both formats.
    let file = encoded(Format::Cmput275);
    let padded = [&file[..], &[0]].concat();
    for (name, side_name) in [("f.short", "f.code"), ("f.data", "f.code")] {
        let mut beside = OneFile(side_name.into(), b"97\n0\n98\n1\n".to_vec());
        let mut clues = Clues::named(name);
        clues.other_files = Some(&mut beside);
        assert_eq!(
            choose_format(Cursor::new(&padded), clues).unwrap().codec.format(),
            Format::Cse123
        );
    }
    let alone = choose_format(Cursor::new(&padded), Clues::named("f.huf")).unwrap();
    assert_eq!(alone.codec.format(), Format::Cmput275);
    for text in ["12 34", "1 2 3 4\ny", "{}", "{1:2}", "\0\0\0\0", "\0\0\0\0\0"] {
        assert!(Format::recognise(text.as_bytes()).is_err(), "{text:?}");
    }
}

#[test]
fn swapped_arguments_are_seen_in_every_format() {
    for format in courses() {
        for text in [&b"go go gophers\n"[..], &text()] {
            let (file, _) = Codec::new(format).encode_slice(text).unwrap();
            let name = Codec::new(format).compressed_name("a.txt").into_string().unwrap();
            let choice = compare((&name, &file), ("a.txt", text));
            assert!(matches!(choice, Err(Refusal::Swapped)), "{format}: {choice:?}");
        }
    }
}

#[test]
fn a_file_that_nothing_supports_gets_no_format() {
    let prose = sample("prose.txt");
    for len in [1, 3, 8, 30] {
        for file in [&random(len as u64, len), &prose[700..700 + len]] {
            let choice = compare(("", b"go go gophers\n"), ("", file));
            assert!(choice.is_err(), "{file:?}: {choice:?}");
        }
    }
    // One that is really cut short still does.
    let cut = compare(("", &text()), ("", &encoded(Format::Ece368)[..20])).unwrap();
    assert_eq!(cut.codec.format(), Format::Ece368);
}
