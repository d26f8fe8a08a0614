//! The three views of the Rutgers driver, byte for byte, since students `diff` against them.

use super::Part;
use crate::report::{Coding, TreeNode};
use std::io::{Result, Write};

const NOTE: &str = "Note that the decimals are rounded to 2 decimal places";

pub(crate) fn write(
    part: Part,
    coding: &Coding,
    for_terminal: bool,
    out: &mut dyn Write,
) -> Result<()> {
    let nodes = &coding.tree;
    let shares = shares(nodes);
    let name = |symbol: u16| match symbol as u8 {
        byte @ (b'\n' | b'\t' | b'\r' | 0x80..) => byte.escape_ascii().to_string(),
        byte if for_terminal && byte.is_ascii_control() => byte.escape_ascii().to_string(),
        byte => char::from(byte).to_string(),
    };
    let show = |node: &TreeNode| {
        let leaf = node.symbol.map_or(String::new(), |symbol| name(symbol) + "->");
        leaf + &two_decimals(shares[node.id])
    };
    match part {
        Part::Counts => {
            let mut leaves: Vec<&TreeNode> =
                nodes.iter().filter(|node| node.symbol.is_some()).collect();
            leaves.sort_by_key(|leaf| (leaf.weight, leaf.symbol));
            writeln!(out, "{NOTE}.\n\n{}", crate::error::list(leaves.into_iter().map(show)))
        }
        Part::Codes => {
            let codes =
                coding.codes.iter().map(|row| format!("{}->{}", name(row.symbol), row.code));
            writeln!(out, "{}", crate::error::list(codes))
        }
        _ => {
            writeln!(out, "{NOTE}\n")?;
            let mut stack = Vec::from_iter(nodes.first().map(|root| (root, String::new())));
            while let Some((node, indent)) = stack.pop() {
                let (branch, below) = match node.bit {
                    None => ("+---", "     "),
                    Some(0) => ("+-0-", "     "),
                    Some(_) => ("|-1-", "|    "),
                };
                writeln!(out, "{indent}{branch} {} ", show(node))?;
                let children = nodes.iter().filter(|child| child.parent == Some(node.id));
                stack.extend(children.map(|child| (child, format!("{indent}{below}"))));
            }
            writeln!(out)
        }
    }
}

/// Each node's share, added up in floating point as the course does.
fn shares(nodes: &[TreeNode]) -> Vec<f64> {
    let mut shares = vec![0.0; nodes.len()];
    for node in nodes.iter().rev() {
        if node.symbol.is_some() {
            shares[node.id] = node.weight as f64 / nodes[0].weight as f64;
        }
        if let Some(parent) = node.parent {
            shares[parent] += shares[node.id];
        }
    }
    shares
}

/// Rounds half up on the shortest decimal form, as Java's `%.2f` does and Rust's `{:.2}` does not.
fn two_decimals(share: f64) -> String {
    let shortest = share.to_string();
    let (whole, fraction) = shortest.split_once('.').unwrap_or((&shortest, ""));
    let thousandths: u64 = format!("{whole}{fraction:0<3.3}").parse().unwrap_or(0);
    let hundredths = thousandths.saturating_add(5) / 10;
    format!("{}.{:02}", hundredths / 100, hundredths % 100)
}

#[cfg(test)]
mod tests {
    #[test]
    fn halves_round_up_on_the_shortest_decimal_form() {
        let rounded =
            [0.125, 0.145, 0.015, 0.0, 1.0, 0.995, 1e-9, 0.144_999].map(super::two_decimals);
        assert_eq!(rounded, ["0.13", "0.15", "0.02", "0.00", "1.00", "1.00", "0.00", "0.14"]);
    }
}
