//! A plain encoder and decoder as a student would write them, with a switch for each small slip.
//! They share no code with the library, and have slips that it has no name for.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A slip: its name here, the first part that it spoils, and the names that would be true of it.
pub(crate) type Slip = (&'static str, &'static str, &'static str);

pub(crate) const OF_ENCODER: &[Slip] = &[
    ("no magic", "magic", "magic_missing"),
    ("magic twice", "magic", "magic_repeated"),
    ("magic less one", "magic", "magic_wrong"),
    ("magic in 16 bits", "magic", "magic_wrong"),
    ("copy while counting", "magic", "input_copied_before_file"),
    ("print the size", "magic", "text_in_output"),
    ("count plus one", "header", "wrong_counts"),
    ("counts in 16 bits", "header", "field_width"),
    ("length less one", "header", "wrong_number"),
    ("length in 16 bits", "header", "field_width"),
    ("no length", "header", "field_missing"),
    ("no tree", "header", "tree_not_written"),
    ("tree twice", "header", "tree_repeated"),
    ("no leaf flag", "header", "leaf_flag_missing"),
    ("leaf flag 0", "header", "leaf_flag_zero flags_swapped"),
    ("inner flag 1", "header", "inner_flag_one flags_swapped"),
    ("no inner flag", "header", "inner_flag_missing leaf_values_missing"),
    ("flags in 8 bits", "header", "flag_width"),
    ("leaf a bit wider", "header", "leaf_width"),
    ("leaf a bit narrower", "header", "leaf_width"),
    ("weight in leaf", "header", "weight_for_symbol"),
    ("symbol plus one in leaf", "header", ""),
    ("no return after leaf", "header", "extra_zero_after_leaf"),
    ("right first", "header", "header_right_child_first"),
    ("flag between", "header", "header_in_order"),
    ("flag after", "header", "header_post_order"),
    ("left twice", "header", "header_child_missing"),
    ("flag before and after", "header", ""),
    ("align after tree", "header", ""),
    ("queue every byte", "data", "zero_count_leaves"),
    ("newest first", "data", "other_tie_rule"),
    ("bits swapped", "data", "left_and_right_swapped"),
    ("both zero", "data", "same_bit_for_both_children"),
    ("bit in front", "data", "codes_reversed"),
    ("path in place", "data", "path_shared_between_children"),
    ("path starts with 0", "data", "extra_bit_on_every_code code_width"),
    ("length of code plus one", "data", "extra_bit_on_every_code code_width"),
    ("length of code less one", "data", "code_bit_lost"),
    ("code in 8 bits", "data", "code_width"),
    ("code as decimal", "data", "code_parsed_as_decimal"),
    ("code of next byte", "data", ""),
    ("no rewind", "data", "data_missing"),
    ("read twice", "data", "part_of_input"),
    ("first byte skipped", "data", "part_of_input"),
    ("stop at space", "data", "part_of_input"),
    ("skip high bytes", "data", "high_bytes_dropped part_of_input"),
    ("loop over table", "data", "table_instead_of_data"),
    ("last twice", "data", "last_symbol_repeated"),
    ("end in loop", "data", "end_code_after_every_byte"),
    ("end first", "data", "end_code_first"),
    ("end not written", "ending", "end_code_missing"),
    ("end raw", "ending", "end_symbol_written_raw"),
    ("end as code of space", "ending", ""),
    ("no flush", "ending", "last_byte_not_flushed"),
];

pub(crate) const OF_DECODER: &[Slip] = &[
    ("queue every byte", "decoding", "zero_count_leaves"),
    ("newest first", "decoding", "other_tie_rule"),
    ("start a byte late", "decoding", ""),
    ("write 9 bits", "decoding", "symbol_width"),
    ("write 32 bits", "decoding", "symbol_width"),
    ("write the bit", "decoding", "last_bit_for_symbol"),
    ("echo bits", "decoding", "code_bits_echoed"),
    ("write outside the test", "decoding", "byte_at_every_node"),
    ("write twice", "decoding", "data_repeated"),
    ("write the weight", "decoding", ""),
    ("write the end", "decoding", "end_symbol_written extra_last_byte"),
    ("ignore the end", "decoding", "padding_read_as_symbols end_symbol_written extra_last_byte"),
    ("lose the last", "decoding", "last_symbol_lost"),
    ("children swapped", "decoding", "left_and_right_swapped"),
    ("skip a bit at a leaf", "decoding", ""),
    ("stop after one", "decoding", "not_back_to_root"),
    ("text mode", "decoding", "line_endings_converted"),
    ("as characters", "decoding", "charset_converted"),
];

/// The layouts that it can write.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Layout {
    /// A magic number, the tree with 9-bit leaves, the codes and an end code.
    Duke,
    /// A magic number, the length, the tree with 8-bit leaves, and the codes.
    Own,
    /// A magic number, a count for each of the 256 bytes, the codes and an end code.
    Counts,
    /// A magic number, the number of pairs, each byte with its count, and the codes.
    Pairs,
}

impl Layout {
    pub(crate) fn description(self) -> &'static str {
        match self {
            Self::Duke => "layout = ['0xFACE8201', 'tree', 'codes']\nleaf_bits = 9\nend_weight = 1",
            Self::Own => "layout = ['0xC0DEF11E', 'length:32', 'tree', 'codes']",
            Self::Counts => "layout = ['0xC0DEF11E', 'counts:32', 'codes']\nend_weight = 1",
            Self::Pairs => "layout = ['0xC0DEF11E', 'leaves:32', 'pairs:32', 'codes']",
        }
    }

    fn has_end(self) -> bool {
        matches!(self, Self::Duke | Self::Counts)
    }

    fn has_tree(self) -> bool {
        matches!(self, Self::Duke | Self::Own)
    }
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Node {
    weight: u64,
    /// Breaks ties as none of the library's queues does.
    rank: u64,
    symbol: u64,
    children: Vec<Node>,
}

pub(crate) struct Program<'a> {
    pub layout: Layout,
    pub slips: Vec<&'a str>,
    /// Whether ties are broken by a scrambled order, instead of first in, first out.
    pub has_odd_ties: bool,
}

fn put(out: &mut String, width: usize, value: u64) {
    out.extend((0..width).rev().map(|at| if at < 64 && value >> at & 1 == 1 { '1' } else { '0' }));
}

fn to_bytes(bits: &str) -> Vec<u8> {
    bits.as_bytes()
        .chunks(8)
        .map(|byte| byte.iter().zip((0..8).rev()).map(|(bit, at)| (bit & 1) << at).sum())
        .collect()
}

impl Program<'_> {
    fn has(&self, slip: &str) -> bool {
        assert!(OF_ENCODER.iter().chain(OF_DECODER).any(|it| it.0 == slip));
        self.slips.contains(&slip)
    }

    fn tree(&self, text: &[u8]) -> Node {
        let (mut queue, mut arrivals) = (BinaryHeap::new(), 0u64);
        let mut node = |weight, symbol, children| {
            arrivals += 1;
            Reverse(Node {
                weight,
                rank: match (self.has_odd_ties, self.has("newest first") && !self.layout.has_tree())
                {
                    (true, _) => arrivals * 7919 % 1009,
                    (_, true) => u64::MAX - arrivals,
                    _ => arrivals,
                },
                symbol,
                children,
            })
        };
        for symbol in 0..=256 {
            let weight = text.iter().filter(|&&byte| u64::from(byte) == symbol).count() as u64;
            let weight = weight + u64::from(symbol == 256 && self.layout.has_end());
            let is_forced = self.has("queue every byte") && symbol < 256 && !self.layout.has_tree();
            queue.extend((weight > 0 || is_forced).then(|| node(weight, symbol, Vec::new())));
        }
        while queue.len() > 1 {
            let (left, right) = (queue.pop().unwrap().0, queue.pop().unwrap().0);
            queue.push(node(left.weight + right.weight, 0, vec![left, right]));
        }
        queue.pop().unwrap().0
    }

    fn write_tree(&self, node: &Node, out: &mut String) {
        let flag_width = if self.has("flags in 8 bits") { 8 } else { 1 };
        if node.children.is_empty() {
            if !self.has("no leaf flag") {
                put(out, flag_width, u64::from(!self.has("leaf flag 0")));
            }
            let width = 8
                + usize::from(self.layout == Layout::Duke)
                + usize::from(self.has("leaf a bit wider"))
                - usize::from(self.has("leaf a bit narrower"));
            let value = if self.has("weight in leaf") { node.weight } else { node.symbol };
            put(out, width, value + u64::from(self.has("symbol plus one in leaf")));
            if !self.has("no return after leaf") {
                return;
            }
        }
        let flag = |out: &mut String, is_here: bool| {
            if is_here && !self.has("no inner flag") {
                put(out, flag_width, u64::from(self.has("inner flag 1")));
            }
        };
        let order = if self.has("left twice") {
            [0, 0]
        } else if self.has("right first") {
            [1, 0]
        } else {
            [0, 1]
        };
        flag(out, !self.has("flag between") && !self.has("flag after"));
        node.children.get(order[0]).into_iter().for_each(|child| self.write_tree(child, out));
        flag(out, self.has("flag between"));
        node.children.get(order[1]).into_iter().for_each(|child| self.write_tree(child, out));
        flag(out, self.has("flag after") || self.has("flag before and after"));
    }

    fn write_counts(&self, text: &[u8], out: &mut String) {
        let count = |byte: u8| text.iter().filter(|&&other| other == byte).count() as u64;
        let has_pairs = self.layout == Layout::Pairs;
        let listed = Vec::from_iter((0..=255).filter(|&byte| !has_pairs || count(byte) > 0));
        if has_pairs {
            put(out, 32, listed.len() as u64);
        }
        for byte in listed {
            put(out, if has_pairs { 8 } else { 0 }, byte.into());
            let width = if self.has("counts in 16 bits") { 16 } else { 32 };
            put(out, width, count(byte) + u64::from(self.has("count plus one") && count(byte) > 0));
        }
    }

    fn make_codes(&self, node: &Node, mut path: String, codes: &mut [String]) {
        if node.children.is_empty() {
            codes[node.symbol as usize] = path;
            return;
        }
        for (side, child) in node.children.iter().enumerate() {
            let bit = if self.has("both zero") || (side == 1) == self.has("bits swapped") {
                "0"
            } else {
                "1"
            };
            let longer = if self.has("bit in front") {
                format!("{bit}{path}")
            } else {
                format!("{path}{bit}")
            };
            self.make_codes(child, longer.clone(), codes);
            if self.has("path in place") {
                path = longer;
            }
        }
    }

    fn write_code(&self, code: &str, out: &mut String) {
        let radix = if self.has("code as decimal") { 10 } else { 2 };
        let value = code.bytes().fold(0u64, |value, digit| {
            value.wrapping_mul(radix).wrapping_add(u64::from(digit & 1))
        });
        let width = code.len() + usize::from(self.has("length of code plus one"))
            - usize::from(self.has("length of code less one") && !code.is_empty());
        put(out, if self.has("code in 8 bits") { 8 } else { width }, value);
    }

    pub(crate) fn encode(&self, text: &[u8]) -> Vec<u8> {
        let (tree, has_end, out) = (self.tree(text), self.layout.has_end(), &mut String::new());
        if self.has("print the size") {
            format!("size: {}\n", text.len()).bytes().for_each(|byte| put(out, 8, byte.into()));
        }
        if self.has("copy while counting") {
            text.iter().for_each(|&byte| put(out, 8, byte.into()));
        }
        let magic = if self.layout == Layout::Duke { 0xface8201 } else { 0xc0def11e };
        let magic = magic - u64::from(self.has("magic less one"));
        for _ in 0..1 + usize::from(self.has("magic twice")) - usize::from(self.has("no magic")) {
            put(out, if self.has("magic in 16 bits") { 16 } else { 32 }, magic);
        }
        if self.layout == Layout::Own && !self.has("no length") {
            put(
                out,
                if self.has("length in 16 bits") { 16 } else { 32 },
                text.len() as u64 - u64::from(self.has("length less one")),
            );
        }
        if self.layout.has_tree() {
            let times = 1 + usize::from(self.has("tree twice")) - usize::from(self.has("no tree"));
            (0..times).for_each(|_| self.write_tree(&tree, out));
        } else {
            self.write_counts(text, out);
        }
        if self.has("align after tree") {
            put(out, out.len().wrapping_neg() % 8, 0);
        }

        let mut codes = vec![String::new(); 258];
        self.make_codes(&tree, "0".repeat(usize::from(self.has("path starts with 0"))), &mut codes);
        let mut input = Vec::from_iter(text.iter().map(|&byte| usize::from(byte)));
        input.retain(|&byte| byte < 128 || !self.has("skip high bytes"));
        if self.has("loop over table") {
            input = (0..256).filter(|&byte| !codes[byte].is_empty()).collect();
        }
        let input = input
            .iter()
            .skip(usize::from(self.has("first byte skipped")))
            .step_by(1 + usize::from(self.has("read twice")));
        let mut input = Vec::from_iter(input.take_while(|&&byte| {
            !self.has("no rewind") && (byte != 32 || !self.has("stop at space"))
        }));
        input.extend(input.last().copied().filter(|_| self.has("last twice")));

        let write_end = |out: &mut String| match has_end {
            true if self.has("end raw") => put(out, 9, 256),
            true if !self.has("end not written") => self
                .write_code(&codes[if self.has("end as code of space") { 32 } else { 256 }], out),
            _ => {}
        };
        if self.has("end first") {
            write_end(out);
        }
        for &byte in input {
            self.write_code(&codes[byte + usize::from(self.has("code of next byte"))], out);
            if self.has("end in loop") {
                write_end(out);
            }
        }
        if !self.has("end first") && !self.has("end in loop") {
            write_end(out);
        }
        if self.has("no flush") {
            out.truncate(out.len() / 8 * 8);
        }
        to_bytes(out)
    }

    /// Decodes the right file of `text`, in a layout with an end code.
    pub(crate) fn decode(&self, text: &[u8]) -> Vec<u8> {
        let right = Program { slips: Vec::new(), ..*self };
        let (tree, mut header, out) = (self.tree(text), String::new(), &mut String::new());
        if self.layout.has_tree() {
            right.write_tree(&tree, &mut header);
        } else {
            right.write_counts(text, &mut header);
        }
        let file = right.encode(text);
        let mut bits = file
            .iter()
            .flat_map(|byte| (0..8).rev().map(move |at| usize::from(byte >> at & 1)))
            .skip(32 + header.len() + 8 * usize::from(self.has("start a byte late")));

        let width = if self.has("write 9 bits") {
            9
        } else if self.has("write 32 bits") {
            32
        } else {
            8
        };
        let (mut node, mut last_start) = (&tree, 0);
        while let Some(bit) = bits.next() {
            node = &node.children[bit ^ usize::from(self.has("children swapped"))];
            if self.has("echo bits") {
                put(out, width, bit as u64);
            }
            let is_leaf = node.children.is_empty();
            if node.symbol == 256 && !self.has("ignore the end") {
                if self.has("write the end") {
                    put(out, width, 256);
                }
                break;
            }
            if is_leaf || self.has("write outside the test") {
                last_start = out.len();
                let value = if self.has("write the bit") {
                    bit as u64
                } else if self.has("write the weight") {
                    node.weight
                } else {
                    node.symbol
                };
                (0..1 + usize::from(self.has("write twice"))).for_each(|_| put(out, width, value));
            }
            if is_leaf && self.has("stop after one") {
                break;
            }
            if is_leaf {
                node = &tree;
                bits.by_ref().take(usize::from(self.has("skip a bit at a leaf"))).count();
            }
        }
        if self.has("lose the last") {
            out.truncate(last_start);
        }
        let mut bytes = to_bytes(out);
        if self.has("text mode") {
            bytes = bytes.split(|&byte| byte == b'\n').collect::<Vec<_>>().join(&b"\r\n"[..]);
        }
        if self.has("as characters") {
            bytes = String::from_iter(bytes.into_iter().map(char::from)).into_bytes();
        }
        bytes
    }
}
