//! Habits that users bring, and where the messages send them.

use crate::sandbox::{Sandbox, Streams, assert_has, sample, text};

#[test]
fn an_option_of_another_program_is_explained() {
    let sandbox = Sandbox::encoded("huff", b"x");
    for (line, words) in [
        ("huff-encoder -d in.txt.huff", "run huff-decoder FILE"),
        ("huff-encoder -dc in.txt.huff", "run huff-decoder FILE"),
        ("huff-encoder --test in.txt.huff", "huff-decoder -t"),
        ("huff-encoder -l in.txt.huff", "huff-decoder -l"),
        ("huff-encoder --compare=in.txt in.txt.huff", "huff-decoder"),
        ("huff-encoder -r .", "tar -I huff-encoder"),
        ("huff-decoder -r .", "tar -I huff-decoder"),
        ("huff-encoder --explain tree in.txt", "--explain=tree"),
        ("huff-decoder in.txt.huff --explain tree,codes", "--explain=tree,codes"),
        ("huff-encoder -f duke in.txt", "--format duke"),
        ("huff-encoder in.txt -vf cs201", "--format duke"),
        ("huff-encoder -fduke in.txt", "--format duke"),
        ("huff-encoder -format duke", "--format duke"),
    ] {
        sandbox.assert_refused(line, 2, words);
    }
    sandbox.write("duke", "a file after all");
    sandbox.write("tree", "a file after all");
    sandbox.run("huff-encoder -f duke").success();
    sandbox.run("huff-encoder --explain tree").success();
}

#[test]
fn gzips_levels_change_nothing() {
    let sandbox = Sandbox::encoded("huff", &text(999));
    for option in ["-1", "-5", "-9", "-19", "-9n", "--fast", "--best", "-n", "--no-name"] {
        sandbox
            .run(&format!("huff-encoder -c {option} in.txt"))
            .success()
            .stdout(sandbox.read("in.txt.huff"));
        sandbox.run(&format!("huff-decoder -t {option} in.txt.huff")).success();
    }
}

#[test]
fn a_course_goes_by_its_number_and_the_help_points_to_the_table() {
    let sandbox = Sandbox::encoded("cs201", b"x");
    assert!(sandbox.has("in.txt.hf"));
    let unknown = sandbox.run("huff-encoder --format cs244 in.txt").code(2).err();
    assert!(!unknown.contains("similar"), "{unknown}");
    let help =
        sandbox.run("huff-encoder --help").out().split_whitespace().collect::<Vec<_>>().join(" ");
    assert_has(&help, &["a course's name from --formats", "which the encoder writes"]);
}

#[test]
fn encoding_twice_and_a_misleading_name_are_warnings() {
    let sandbox = Sandbox::encoded("huff", b"x");
    sandbox.run("huff-encoder --format duke in.txt").success();
    for (line, words) in [
        ("huff-encoder in.txt.huff", "already compressed, in the huff format"),
        ("huff-encoder in.txt.hf", "already compressed, in the duke format"),
        ("huff-encoder in.txt -o q.hf", "pass --format duke"),
    ] {
        assert_has(&sandbox.run(line).success().err(), &["warning", words]);
    }
    sandbox.run("huff-encoder -f --format huff in.txt -o q.hf").success().stderr("");
}

#[cfg(unix)]
#[test]
fn a_stream_needs_a_name_for_its_output() {
    let sandbox = Sandbox::with(b"");
    sandbox.assert_refused("huff-encoder /dev/fd/0", 1, "pass -o NAME or -c");
    sandbox.run("huff-encoder -c /dev/fd/0").success();
}

#[test]
fn an_empty_side_file_is_blamed() {
    for (format, name, side) in
        [("cs133", "in.huf", "in.counts"), ("rutgers", "in.txt.rutgers", "in.txt.codes")]
    {
        let sandbox = Sandbox::encoded(format, b"abracadabra");
        sandbox.write("data", sandbox.read(name));
        for blank in ["", "\u{feff}\r\n"] {
            sandbox.write(side, blank);
            for options in
                [name, &format!("--codes {side} data"), &format!("--compare in.txt {name}")]
            {
                sandbox.assert_refused(
                    &format!("huff-decoder -c {options}"),
                    1,
                    &format!("{side}: the side file is empty"),
                );
            }
        }
    }
}

#[test]
fn text_and_side_files_are_called_what_they_are() {
    let sandbox = Sandbox::encoded("cs133", &text(500));
    for original in
        [text(20_000), sample("utf16.txt"), sample("utf8.txt"), b"caf\xe9 au lait\r\n".to_vec()]
    {
        sandbox.write("a.txt", &original);
        sandbox.write("a.hf", &original);
        sandbox.write("a.counts", sandbox.read("in.counts"));
        sandbox.assert_refused(
            "huff-decoder a.txt",
            1,
            "a.txt: this is plain text, not a compressed file",
        );
        sandbox.assert_refused("huff-decoder a.hf", 1, "plain text, not a duke file");
    }
    for options in ["", "--format cs133 --codes in.huf", "--compare in.txt"] {
        sandbox.assert_refused(
            &format!("huff-decoder {options} in.counts"),
            1,
            "in.counts: this is a side file",
        );
    }
}

#[test]
fn swapped_arguments_of_compare_are_called_so() {
    for original in [text(500), sample("random.bin")] {
        for (format, name) in crate::sandbox::FORMATS {
            let sandbox = Sandbox::encoded(format, &original);
            let advice = format!("swapped; pass --compare in.txt {name}");
            for option in ["", &format!("--format {format}")] {
                sandbox.assert_refused(
                    &format!("huff-decoder {option} --compare {name} in.txt"),
                    1,
                    &advice,
                );
            }
        }
    }
}

#[test]
fn a_swap_is_seen_where_the_name_suggests_another_format() {
    let sandbox = Sandbox::encoded("cse123", &sample("random.bin")[..100]);
    sandbox.remove("in.code");
    let advice = "swapped; pass --compare in.txt in.short";
    sandbox.assert_refused("huff-decoder --compare in.short in.txt", 1, advice);
}

#[test]
fn a_first_experiment_shows_its_tree() {
    let sandbox = Sandbox::with(b"go go gophers");
    let explain =
        |options: &str| sandbox.run(&format!("huff-encoder in.txt --explain{options}")).success();
    for options in ["", "=tree", "=tree --as dot", "=tree --as svg"] {
        assert_has(&explain(options).out(), &["'g'", "13", "not used", "37 bits", "104"]);
    }
    assert_has(&explain("").out(), &["- 'g' (3)"]);
    let block = &explain(" --as json").json()["chunks"][0]["blocks"][0];
    assert!(block["kind"] == "stored" && block["unused"]["codes"].as_array().unwrap().len() == 8);
}
