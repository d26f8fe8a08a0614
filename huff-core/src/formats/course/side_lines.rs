//! The usual side file: pairs of lines, a symbol in decimal and then its code.

use crate::code::table::spell;
use crate::code::tree::{END, MAX_INNER_NODES, Symbol, Tree};
use crate::error::{Error, Result};
use crate::formats::description::SideOrder;
use crate::text::quote;

pub(crate) fn read(text: &str) -> Result<Tree> {
    let mut lines = (1..).zip(text.split('\n').map(str::trim));
    let mut tree = Tree::default();
    let mut line_of = [None; END as usize + 1];
    while let Some((symbol_line, spelling)) = lines.find(|(_, line)| !line.is_empty()) {
        let bad = |line: usize, cause: String| Error::BadSideFile { line, cause };
        let symbol = parse_symbol(spelling).ok_or_else(|| {
            bad(
                symbol_line,
                format!("{} is no symbol (a number from -128 to 256)", quote(spelling)),
            )
        })?;
        if let Some(first) = line_of[usize::from(symbol)].replace(symbol_line) {
            return Err(bad(
                symbol_line,
                format!("this symbol already has a code, on line {}", first + 1),
            ));
        }

        let (line, code) = (symbol_line + 1, lines.next().map_or("", |(_, code)| code));
        let is_only_end = symbol == END && tree.root.is_none();
        if code.is_empty() && !(is_only_end && lines.clone().all(|(_, rest)| rest.is_empty())) {
            return Err(bad(
                line,
                format!("the code for the symbol on line {symbol_line} is missing"),
            ));
        }
        if code.bytes().any(|digit| !matches!(digit, b'0' | b'1')) {
            return Err(bad(line, format!("{} is no code (only 0 and 1)", quote(code))));
        }
        let bits: Vec<bool> = code.bytes().map(|digit| digit == b'1').collect();
        if let Err(other) = tree.insert(symbol, &bits) {
            let other = line_of[usize::from(other)].map_or(0, |line| line + 1);
            return Err(bad(
                line,
                format!("the codes are not prefix-free: this one clashes with line {other}"),
            ));
        }
        if tree.nodes.len() - line_of.iter().flatten().count() > MAX_INNER_NODES {
            return Err(bad(
                line,
                format!("the codes make a tree of over {MAX_INNER_NODES} inner nodes"),
            ));
        }
    }
    Ok(tree)
}

pub(crate) fn write(
    f: &mut std::fmt::Formatter<'_>,
    tree: &Tree,
    order: SideOrder,
) -> std::fmt::Result {
    let is_signed = order == SideOrder::Signed;
    // Byte 255 keeps its unsigned spelling, because -1 is taken.
    let number = |symbol: Symbol| match symbol {
        END if is_signed => -1,
        128..=254 if is_signed => i32::from(symbol) - 256,
        _ => i32::from(symbol),
    };
    let table = tree.codes();
    let mut pairs: Vec<_> = table.iter().map(|(symbol, code)| (number(symbol), code)).collect();
    match order {
        SideOrder::Tree => pairs.sort_by_key(|&(_, code)| code),
        _ => pairs.sort(),
    }
    pairs.into_iter().try_for_each(|(number, code)| writeln!(f, "{number}\n{}", spell(code)))
}

fn parse_symbol(spelling: &str) -> Option<Symbol> {
    match spelling.parse::<i16>().ok()? {
        -1 => Some(END),
        signed @ -128..=-2 => Some((signed + 256) as Symbol),
        unsigned @ 0..=256 => Some(unsigned as Symbol),
        _ => None,
    }
}
