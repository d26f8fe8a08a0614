//! An explanation as text.

use super::{Part, Section};
use crate::report::{Code, Coding, Count, Explanation, Stats, TreeNode};
use crate::text::counted;
use std::io::{Result, Write};

const WIDTH: usize = 80;
/// How many symbols, and how many lines of blocks, the overview shows.
const OVERVIEW_SYMBOLS: usize = 8;
const OVERVIEW_BLOCK_LINES: usize = 4;
const OVERVIEW_TREE_LEAVES: usize = 12;
const NO_CODE: &str = "No block has a code: the input is empty, or one repeated byte, which needs none.\nA course format, such as cs245, codes any input.";

fn bytes_become(count: u64) -> String {
    counted(count, "byte") + if count == 1 { " becomes" } else { " become" }
}

pub(crate) fn overview(explanation: &Explanation, out: &mut dyn Write) -> Result<()> {
    let Explanation { format, stats, counts, .. } = explanation;
    let (read, on_disk) = (stats.bits_read / 8, stats.bits_on_disk / 8);
    writeln!(
        out,
        "In the {format} format, {} {on_disk}. {}.",
        bytes_become(read),
        counted(counts.len(), "different byte")
            + if counts.len() == 1 { " occurs" } else { " occur" }
    )?;
    let lines = block_lines(explanation);
    lines.iter().take(OVERVIEW_BLOCK_LINES).try_for_each(|line| writeln!(out, "{line}"))?;
    if lines.len() > OVERVIEW_BLOCK_LINES || !lines.is_empty() && explanation.omitted_bytes() > 0 {
        writeln!(out, "  ...")?;
    }
    let in_use = explanation.sections().find(|section| section.unused.is_none());
    match in_use.or(explanation.sections().next()) {
        Some(section) => {
            common_codes(&section, out)?;
            write_small_tree(&section.coding.tree, out)?;
        }
        None => writeln!(out, "{NO_CODE}")?,
    }
    writeln!(out)?;
    write_stats(stats, out)?;
    let blocks = if explanation.coding.is_none() { ",blocks" } else { "" };
    writeln!(out, "\nFor more, choose from --explain=counts,merges,tree,codes,bits,stats{blocks}")
}

/// The overview has room for the tree of a first experiment, and no more.
fn write_small_tree(nodes: &[TreeNode], out: &mut dyn Write) -> Result<()> {
    if nodes.is_empty() || nodes.len() > 2 * OVERVIEW_TREE_LEAVES {
        return Ok(());
    }
    writeln!(out, "\nThe tree, with each node's count:")?;
    write_tree(nodes, out)
}

fn common_codes(section: &Section, out: &mut dyn Write) -> Result<()> {
    let mut leaves: Vec<&TreeNode> = section
        .coding
        .tree
        .iter()
        .filter(|node| node.symbol.is_some() && node.weight > 0)
        .collect();
    leaves.sort_by_key(|leaf| (std::cmp::Reverse(leaf.weight), leaf.symbol));
    let place =
        if section.title.is_empty() { String::new() } else { format!(", in {}", section.title) };
    writeln!(out, "Common bytes get short codes{place}:\n  {:<8}{:>10}  code", "symbol", "count")?;
    for leaf in leaves.iter().take(OVERVIEW_SYMBOLS) {
        if let Some(Code { label, code, .. }) =
            leaf.symbol.and_then(|symbol| section.coding.code(symbol))
        {
            writeln!(out, "  {label:<8}{:>10}  {code}", leaf.weight)?;
        }
    }
    if leaves.len() > OVERVIEW_SYMBOLS {
        writeln!(out, "  ... and {} more", leaves.len() - OVERVIEW_SYMBOLS)?;
    }
    if let Some(row) = bit_rows(section).next() {
        let starts = if section.unused.is_some() { "would start" } else { "starts" };
        writeln!(out, "The data {starts}:\n{row}")?;
    }
    section.unused.iter().try_for_each(|reason| writeln!(out, "{reason}"))
}

pub(crate) fn parts(explanation: &Explanation, parts: &[Part], out: &mut dyn Write) -> Result<()> {
    for (index, &part) in parts.iter().enumerate() {
        if parts.len() > 1 {
            writeln!(out, "{}== {part} ==", if index > 0 { "\n" } else { "" })?;
        }
        match part {
            Part::Counts => write_counts(&explanation.counts, out)?,
            Part::Stats => write_stats(&explanation.stats, out)?,
            Part::Blocks if explanation.coding.is_some() => {
                writeln!(out, "This format has one code, and no blocks.")?
            }
            Part::Blocks => {
                block_lines(explanation).iter().try_for_each(|line| writeln!(out, "{line}"))?
            }
            _ if explanation.sections().next().is_none() => writeln!(out, "{NO_CODE}")?,
            _ => {
                explanation.sections().try_for_each(|section| write_section(&section, part, out))?
            }
        }
        let is_cut = part == Part::Bits
            || explanation.coding.is_none() && !matches!(part, Part::Counts | Part::Stats);
        if is_cut && explanation.omitted_bytes() > 0 {
            writeln!(
                out,
                "... only the first 4 MiB are shown; {} bytes follow",
                explanation.omitted_bytes()
            )?;
        }
    }
    Ok(())
}

fn write_section(section: &Section, part: Part, out: &mut dyn Write) -> Result<()> {
    if !section.title.is_empty() {
        writeln!(out, "-- {}", section.title)?;
    }
    if let Some(reason) = &section.unused {
        writeln!(out, "{reason}")?;
    }
    match part {
        Part::Merges => write_merges(section.coding, out),
        Part::Tree => write_tree(&section.coding.tree, out),
        Part::Codes => write_codes(&section.coding.codes, out),
        _ => bit_rows(section).try_for_each(|row| writeln!(out, "{row}")),
    }
}

fn block_lines(explanation: &Explanation) -> Vec<String> {
    let mut lines = Vec::new();
    for (number, chunk) in explanation.chunks.iter().enumerate() {
        let lanes = match chunk.lanes {
            0 => "no lanes".to_owned(),
            lanes => format!("{lanes} lanes"),
        };
        let planes = match (chunk.planes, chunk.is_rotated) {
            (1, _) => String::new(),
            (planes, false) => format!(", in {planes} byte planes"),
            (planes, true) => format!(", rotated by a bit, in {planes} byte planes"),
        };
        let sparse = chunk.sparse.as_ref().map_or(String::new(), |sparse| {
            let (values, width) = (counted(sparse.values, "value"), counted(sparse.width, "byte"));
            format!(", as a mask and {values} of {width}")
        });
        lines.push(format!(
            "  chunk {number}: {} {}{sparse}{planes}, {lanes}",
            bytes_become(chunk.original_size),
            chunk.compressed_size
        ));
        lines.extend(chunk.blocks.iter().enumerate().map(|(number, block)| {
            let each = block.data_bits as f64 / block.original_size as f64;
            let place = match &block.within[..] {
                [] => format!("from byte {}", block.offset),
                [plane] if block.plane.is_some() => {
                    format!("of {plane} from byte {}", block.offset)
                }
                within => format!("in {}", within.join(" > ")),
            };
            format!(
                "    block {number}: {} {place}, {}, {each:.2} bits each",
                counted(block.original_size, "byte"),
                block.kind
            )
        }));
    }
    lines
}

fn write_counts(counts: &[Count], out: &mut dyn Write) -> Result<()> {
    writeln!(out, "{:<8}{:>5}{:>14}{:>13}", "symbol", "byte", "count", "probability")?;
    counts.iter().try_for_each(|row| {
        writeln!(out, "{:<8}{:>5}{:>14}{:>13.6}", row.label, row.symbol, row.count, row.probability)
    })
}

pub(crate) fn write_codes(codes: &[Code], out: &mut dyn Write) -> Result<()> {
    writeln!(out, "{:<8}{:>5}{:>6}  code", "symbol", "value", "bits")?;
    codes.iter().try_for_each(|row| {
        writeln!(out, "{:<8}{:>5}{:>6}  {}", row.label, row.symbol, row.code.len(), row.code)
    })
}

fn write_stats(stats: &Stats, out: &mut dyn Write) -> Result<()> {
    writeln!(out, "bits read     {:>12}", stats.bits_read)?;
    writeln!(
        out,
        "bits written  {:>12}  (header {}, data {})",
        stats.bits_written, stats.header_bits, stats.data_bits
    )?;
    writeln!(out, "bits on disk  {:>12}  (padding {})", stats.bits_on_disk, stats.padding_bits)?;
    writeln!(out, "bits saved    {:>12}", stats.bits_saved)?;
    writeln!(
        out,
        "entropy       {:>12.4}  bits for each byte: the least that one code can average",
        stats.entropy
    )?;
    writeln!(out, "mean code length {:>9.4}  bits for each byte", stats.mean_code_length)
}

fn write_merges(coding: &Coding, out: &mut dyn Write) -> Result<()> {
    let mut step_of = vec![0; coding.tree.len()];
    coding.merges.iter().zip(1..).for_each(|(merge, step)| step_of[merge.parent] = step);
    let name = |&id: &usize| {
        let node = &coding.tree[id];
        format!(
            "{}:{}",
            node.label.clone().unwrap_or_else(|| format!("#{}", step_of[id])),
            node.weight
        )
    };
    match coding.merges.first() {
        None => writeln!(out, "There is nothing to merge.")?,
        Some(merge) if merge.queue.is_empty() => {
            writeln!(out, "No queue built this code. Its tree implies these merges:")?;
        }
        Some(_) => {
            writeln!(out, "Each queue is in the order of taking; #N is the node that step N made.")?
        }
    }
    for (merge, step) in coding.merges.iter().zip(1..) {
        if !merge.queue.is_empty() {
            writeln!(out, "queue: {}", merge.queue.iter().map(name).collect::<Vec<_>>().join(" "))?;
        }
        writeln!(
            out,
            "step {step}: {} + {} -> {}",
            name(&merge.left),
            name(&merge.right),
            name(&merge.parent)
        )?;
    }
    Ok(())
}

pub(crate) fn write_tree(nodes: &[TreeNode], out: &mut dyn Write) -> Result<()> {
    let mut last_child = vec![0; nodes.len()];
    nodes
        .iter()
        .for_each(|node| node.parent.into_iter().for_each(|parent| last_child[parent] = node.id));
    // For each ancestor below the root, whether its line down to a sibling passes here.
    let mut passing: Vec<bool> = Vec::new();
    for node in nodes {
        passing.truncate(node.depth.saturating_sub(1));
        passing
            .iter()
            .try_for_each(|&passes| out.write_all(if passes { b"|    " } else { b"     " }))?;
        if let (Some(parent), Some(bit)) = (node.parent, node.bit) {
            let is_last = last_child[parent] == node.id;
            write!(out, "{}-{bit}- ", if is_last { '`' } else { '|' })?;
            passing.push(!is_last);
        }
        match &node.label {
            Some(label) => writeln!(out, "{label} ({})", node.weight)?,
            None => writeln!(out, "({})", node.weight)?,
        }
    }
    if nodes.is_empty() { writeln!(out, "The tree is empty.") } else { Ok(()) }
}

/// Pairs of lines: symbols above their codes.
fn bit_rows<'a>(section: &Section<'a>) -> impl Iterator<Item = String> + 'a {
    let mut codes = section.coding.coded(section.data, section.is_whole).peekable();
    std::iter::from_fn(move || {
        let (mut labels, mut bits) = (String::new(), String::new());
        let width = |row: &Code| row.label.len().max(row.code.len());
        while let Some(row) =
            codes.next_if(|row| bits.is_empty() || bits.len() + width(row) + 2 <= WIDTH)
        {
            for (line, text) in [(&mut labels, &row.label), (&mut bits, &row.code)] {
                *line += text;
                *line += &" ".repeat(width(row) - text.len() + 1);
            }
        }
        (!bits.is_empty()).then(|| format!("  {}\n  {}", labels.trim_end(), bits.trim_end()))
    })
}
