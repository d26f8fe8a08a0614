//! `--explain` and `--compare`.

use crate::sandbox::{FORMATS, Sandbox, Streams, assert_has, sample, text};

#[test]
fn the_handouts_trace_is_explained() {
    let sandbox = Sandbox::with(b"Compsci 201: Duke\n");
    let stats = sandbox.run("huff-encoder --format duke --explain=stats in.txt").success().out();
    let figures: Vec<&str> =
        stats.lines().take(4).map(|line| line[12..].split_whitespace().next().unwrap()).collect();
    assert_eq!(figures, ["144", "309", "312", "-165"]);
    let all = sandbox.run("huff-encoder --format duke --explain --as json in.txt").success().json();
    let lengths =
        ["counts", "merges", "tree", "codes", "bits"].map(|key| all[key].as_array().unwrap().len());
    assert_eq!((lengths, &all["stats"]["bits_saved"]), ([17, 17, 35, 18, 19], &(-165).into()));
    assert_eq!(sandbox.contents().len(), 1);
}

#[test]
fn each_part_has_its_text() {
    let text = Sandbox::with(b"aaab\n")
        .run("huff-encoder --format cs245 --explain=counts,merges,tree,codes,bits in.txt")
        .success()
        .out();
    assert_has(
        &text,
        &[
            "'a'        97             3     0.600000",
            "queue: \\n:1 'b':1 'a':3\nstep 1: \\n:1 + 'b':1 -> #1:2",
            "(5)\n|-0- (2)\n|    |-0- \\n (1)\n|    `-1- 'b' (1)\n`-1- 'a' (3)\n",
            "'b'        98     2  01",
            "  'a' 'a' 'a' 'b' \\n\n  1   1   1   01  00\n",
        ],
    );
}

#[test]
fn the_rutgers_views_are_the_drivers() {
    let view = |part: &str| {
        Sandbox::with(b"aaaaabb\t")
            .run(&format!("huff-encoder --format rutgers --explain={part} in.txt"))
            .success()
            .out()
    };
    assert_eq!(view("codes"), "\\t->00, a->1, b->01\n");
    assert!(view("counts").ends_with("places.\n\n\\t->0.13, b->0.25, a->0.63\n"));
    assert!(view("tree").ends_with("places\n\n+--- 1.00 \n     |-1- a->0.63 \n     +-0- 0.38 \n          |-1- b->0.25 \n          +-0- \\t->0.13 \n\n"));
}

#[test]
fn every_form_works_in_every_format_and_keeps_text_as_text() {
    for original in [Vec::new(), b"x".to_vec(), [sample("all-bytes.bin"), text(2000)].concat()] {
        for (format, name) in FORMATS {
            let sandbox = Sandbox::encoded(format, &original);
            let explain = |options: &str| {
                sandbox
                    .run(&format!("huff-encoder --format {format} in.txt --explain{options}"))
                    .success()
            };
            let annotate = |options: &str| {
                sandbox.run(&format!("huff-decoder {name} --explain{options}")).success()
            };
            assert!(explain("").out().lines().count() <= 28, "a screenful");
            assert_eq!(
                (&explain(" --as json").json()["format"], &annotate(" --as json").json()["format"]),
                (&format.into(), &format.into())
            );
            let (dot, svg) = (explain("=tree --as dot").out(), explain(" --as svg").out());
            for output in [
                &explain("=counts,merges,tree,codes,bits,stats,blocks").out(),
                &annotate("=bits").out(),
                &dot,
                &svg,
            ] {
                assert!(!output.is_empty());
                assert!(output.bytes().all(|byte| matches!(byte, b'\n' | b' '..=b'~')));
            }
            let picture = roxmltree::Document::parse(&svg).unwrap();
            let labels: String = picture
                .descendants()
                .filter(|node| node.has_tag_name("text"))
                .filter_map(|node| node.text())
                .collect();
            if original.len() > 1 {
                assert_has(&labels, &["'<'", "'&'", "'\"'", "0x1B", "space"]);
                assert_has(&dot, &[r#""'\"'\n"#, r#""'\\'\n"#, r#""\\n\n"#]);
            }
        }
    }
}

#[test]
fn a_native_tree_names_its_block() {
    let sandbox = Sandbox::with(&[text(32_768), sample("image.pgm")].concat());
    for form in ["text", "dot", "svg"] {
        let tree =
            sandbox.run(&format!("huff-encoder --explain=tree --as {form} in.txt")).success().out();
        assert_has(
            &tree,
            &["chunk 0, block 0 (bytes 0 to 32767)", "chunk 0, block 1 (bytes 32768 to"],
        );
    }
}

#[test]
fn a_broken_file_is_annotated_up_to_its_fault() {
    for (format, name, field) in [
        ("duke", "in.txt.hf", "byte 0: 'T'"),
        ("bc", "in.zip", "byte 0: 'T'"),
        ("huff", "in.txt.huff", "original size: 3000"),
    ] {
        let sandbox = Sandbox::encoded(format, &text(3000));
        sandbox.write(name, &sandbox.read(name)[..1000]);
        let run = sandbox.run(&format!("huff-decoder --explain {name}")).code(1);
        assert_has(&run.out(), &["magic number", field]);
        assert!(
            run.out().lines().last().unwrap().starts_with("fault: ")
                && run.err().contains("byte 1000")
        );
    }
}

#[test]
fn compare_exits_0_only_on_a_match() {
    for (format, name) in FORMATS {
        let sandbox = Sandbox::encoded(format, &text(1001));
        // Without a side file, the codes come from the original.
        let _ = ["in.counts", "in.txt.codes"].map(|side| std::fs::remove_file(sandbox.path(side)));
        let good = sandbox
            .run(&format!("huff-decoder --compare in.txt {name} --as json"))
            .success()
            .json();
        assert!(
            good["matches"] == true
                && good["recovered_percent"] == 100.0
                && good["size"] == good["optimal_size"]
                && good["diagnosis"].is_null()
        );

        let file = sandbox.read(name);
        for name in [name, "unnamed"] {
            sandbox.write(name, &file[..file.len() - 1]);
            assert_has(
                &sandbox.run(&format!("huff-decoder --compare in.txt {name}")).code(1).out(),
                &["NOT match", format, "not flushed"],
            );
        }
    }
}
