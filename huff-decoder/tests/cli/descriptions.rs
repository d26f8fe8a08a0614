//! Every course by its description, a teacher's own format, and bits as text.

use crate::sandbox::{Sandbox, Streams, assert_has, root, sample, text};
use huff_core::{Codec, Format};

fn courses() -> impl Iterator<Item = (Format, String)> {
    let name = |format| Codec::new(format).compressed_name("in.txt").into_string().unwrap();
    Format::ALL[1..].iter().map(move |&format| (format, name(format)))
}

#[test]
fn every_course_is_found_unasked_and_its_description_gives_its_bytes() {
    let original = [text(20_000), sample("all-bytes.bin")].concat();
    for (format, name) in courses() {
        let sandbox = Sandbox::encoded(format.name(), &original);
        assert!(sandbox.run(&format!("huff-decoder -c {name}")).success().bytes() == original);
        assert_has(
            &sandbox.run(&format!("huff-decoder -l {name}")).out(),
            &[&format!("\n{format} ")],
        );
        if format.side_extension().is_none() {
            assert!(
                sandbox.pipe("huff-decoder", &sandbox.read(&name)).success().bytes() == original
            );
            sandbox.write("x.huff", sandbox.read(&name));
            assert!(
                sandbox.run("huff-decoder -c x.huff").success().bytes() == original,
                "{format}"
            );
        }

        let before = sandbox.contents();
        let description = sandbox.run(&format!("huff-encoder --format {format} --describe"));
        sandbox.write("own.toml", description.success().bytes());
        sandbox.run("huff-encoder -f --format own.toml in.txt").success();
        assert!(
            sandbox.run(&format!("huff-decoder --format own.toml -c {name}")).bytes() == original
        );
        sandbox.remove("own.toml");
        assert!(sandbox.contents() == before, "{format}");
    }
}

#[test]
fn bits_as_text_are_read_unasked_however_they_were_saved() {
    for (format, name) in courses() {
        let sandbox = Sandbox::encoded(&format!("{format} --bits-as-text"), b"ab ab cab");
        let bits = String::from_utf8(sandbox.read(&name)).unwrap();
        assert!(format != Format::Cs133 || bits == "1011001011000101011011");
        let spaced = format!("\u{feff}{} {}\r\n", &bits[..5], &bits[5..]);
        for file in [bits.into_bytes(), spaced.encode_utf16().flat_map(u16::to_le_bytes).collect()]
        {
            sandbox.write(&name, file);
            sandbox.run(&format!("huff-decoder -c {name}")).success().stdout("ab ab cab");
            sandbox.run(&format!("huff-decoder --compare in.txt {name}")).success();
        }
        sandbox.run(&format!("huff-decoder --explain {name}")).success();
    }
    Sandbox::with(b"a").assert_refused("huff-encoder --bits-as-text in.txt", 2, "--format NAME");
}

#[test]
fn the_help_fits_one_screen_and_the_table_has_every_format() {
    for program in ["huff-encoder", "huff-decoder"] {
        let help = Sandbox::with(b"").run(&format!("{program} --help")).success().out();
        assert!(help.lines().count() <= 48, "{help}");
        let table = Sandbox::with(b"").run(&format!("{program} --formats")).success().out();
        let rows = Vec::from_iter(table.lines().skip(1));
        assert_eq!(rows.len(), Format::ALL.len());
        for format in Format::ALL {
            let start = format!("{format} ");
            assert!(
                rows.iter().any(|row| row.starts_with(&start) && row.ends_with(format.title()))
            );
        }
    }
}

#[test]
fn a_bad_description_is_refused_with_its_file_and_line() {
    let sandbox = Sandbox::with(b"a");
    sandbox.write("own.toml", "# mine\nlayout = [\"tree\", \"lenght:32\", \"codes\"]\n");
    for program in ["huff-encoder", "huff-decoder"] {
        let line = format!("{program} --format own.toml in.txt");
        sandbox.assert_refused(
            &line,
            2,
            "own.toml: line 2: there is no part \"lenght:32\"; write length",
        );
    }
    sandbox.assert_refused("huff-encoder --format gone.toml in.txt", 2, "gone.toml: cannot read");
    sandbox.assert_refused("huff-encoder --describe", 2, "--format NAME");
}

#[test]
fn the_teachers_page_builds_the_file_that_it_shows() {
    let page = std::fs::read_to_string(root().join("docs/descriptions.md")).unwrap();
    let first_block = page.split("```toml\n").nth(1).unwrap().split("```").next().unwrap();
    let sandbox = Sandbox::with(b"go go gophers");
    sandbox.write("ours.toml", first_block);
    sandbox.run("huff-encoder --format ours.toml in.txt").success();
    let hex: String = sandbox.read("in.txt.cmp").iter().map(|byte| format!("{byte:02x}")).collect();
    assert_has(&page.replace('\n', ""), &[&hex]);
    sandbox.remove("in.txt");
    sandbox.run("huff-decoder --format ours.toml in.txt.cmp").success();
    assert_eq!(sandbox.read("in.txt"), b"go go gophers");
    #[cfg(unix)]
    sandbox.run("huff-grade --format ours.toml in.txt").success();
}
