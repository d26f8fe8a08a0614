//! The mistakes by name, with the step of a program that causes each, and what to change.

use crate::text::counted;
use serde::Serialize;

/// A part of a file, or of what happens to one, in the order in which they can go wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Stage {
    /// The file, or its original, was changed afterwards.
    Handling,
    /// The magic number.
    Magic,
    /// The rest of what precedes the codes.
    Header,
    /// The codes.
    Data,
    /// The end code, the padding, and what follows.
    Ending,
    /// The file is sound, but a decoder's output is not.
    Decoding,
}

impl Stage {
    /// Its name in JSON.
    pub fn name(self) -> &'static str {
        ["handling", "magic", "header", "data", "ending", "decoding"][self as usize]
    }
}

macro_rules! mistakes {
    ($($variant:ident $name:literal $stage:ident $summary:literal $step:literal $fix:literal,)*) => {
        /// What has gone wrong.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Mistake {
            $(#[doc = concat!($summary, ".")] $variant,)*
        }

        impl Mistake {
            /// Every mistake.
            pub const ALL: &[Mistake] = &[$(Self::$variant),*];

            /// Its name in JSON.
            pub fn name(self) -> &'static str {
                [$($name),*][self as usize]
            }

            /// What it is, in a few words.
            pub fn summary(self) -> &'static str {
                [$($summary),*][self as usize]
            }

            /// The part that it usually spoils first.
            pub fn stage(self) -> Stage {
                [$(Stage::$stage),*][self as usize]
            }

            fn step_and_fix(self) -> (&'static str, &'static str) {
                [$(($step, $fix)),*][self as usize]
            }
        }
    };
}

// New ones go last, so that none changes its number.
mistakes! {
    LastByteNotFlushed "last_byte_not_flushed" Ending "The file lacks only its last byte"
        "Closing the output"
        "Flush and close the bit writer after the last code",
    EndCodeMissing "end_code_missing" Ending "The data is all there, but the end code is not"
        "The line after the data loop"
        "Give the end symbol a leaf, and write its code last",
    CutShort "cut_short" Ending "The file is right as far as it goes"
        "Closing the output, or copying the file"
        "That depends on the cause. Likely ones: the output is not closed, so its buffer is lost; the loop ends early; the program stops with an error; the file was copied in part",
    MagicMissing "magic_missing" Magic "The magic number is left out"
        "The first write"
        "Write the magic number before anything else",
    MagicRepeated "magic_repeated" Magic "The file starts with its magic number twice"
        "The first write, and the start of the header"
        "Write the magic number once",
    MagicWrong "magic_wrong" Magic "The magic number has another value or width"
        "The first write"
        "Check the constant, and the number of bits written",
    LineEndingsConverted "line_endings_converted" Handling "Line endings were converted, as if it were text"
        "Opening the output, or what handled the file later"
        "Write in binary mode, and keep Git and editors from treating the file as text",
    SavedAsUtf8 "saved_as_utf8" Handling "The compressed file was read as text and saved as UTF-8"
        "The kind of output stream, or an editor"
        "Write bytes, not characters, and do not save the file from an editor",
    LeftAndRightSwapped "left_and_right_swapped" Data "The codes take 1 for left and 0 for right"
        "Walking the tree"
        "Take 0 for the left child and 1 for the right, and check which of the two the handout takes from the queue first",
    BitOrder "bit_order" Data "Bytes were filled from their other end"
        "The bit writer"
        "Fill each byte from the end that the handout names",
    LeafWidth "leaf_width" Header "The tree's leaves have another width"
        "Writing a leaf"
        "Write each leaf's symbol in the number of bits that the handout names",
    WrongK "wrong_k" Header "The header's length of the tree is wrong"
        "Working out that length"
        "Count every bit of the tree: one for each node, and the symbol of each leaf",
    LoneLeaf "lone_leaf" Header "The tree is one leaf, so the length was lost"
        "Building the tree"
        "Give the tree a second leaf when only one byte occurs",
    OtherTieRule "other_tie_rule" Data "The tree was built with another order of equal weights"
        "The priority queue"
        "Fill the queue, work out the weights and break ties exactly as the handout says",
    OriginalDiffers "original_differs" Handling "The text differs only in line endings or a final newline"
        "Reading the input"
        "Compare with the very file that was encoded, and read bytes, not lines",
    PartOfInput "part_of_input" Data "Only a part of the original was encoded"
        "The loop that reads the input"
        "That depends on the cause. Likely ones: the input is not rewound to its very start after counting; a turn of the loop reads twice; it reads lines or words, not bytes; it takes some byte for the end",
    Unknown "unknown" Data "No experiment explains the file"
        ""
        "",
    ForeignFile "foreign_file" Handling "It is a file of another kind, such as a saved web page"
        "Downloading or handing in the file"
        "Get the raw file that the program wrote",
    EmptyFile "empty_file" Magic "Nothing was written"
        "Opening or closing the output"
        "That depends on the cause. Likely ones: the output is not closed; the program stops before it writes; it writes to another file",
    CopyOfInput "copy_of_input" Magic "The output is a copy of the program's input"
        "The whole method, which may still be the starter's"
        "Replace the loop that copies bytes by the coding",
    InputCopiedBeforeFile "input_copied_before_file" Magic "The original stands in front of the file"
        "The loop that counts"
        "Only count there, and write nothing",
    MagicAtEveryNode "magic_at_every_node" Header "The magic number stands before each node"
        "The recursion that writes the tree"
        "Write the magic number once, outside the recursion",
    TreeNotWritten "tree_not_written" Header "The tree is left out"
        "Writing the header"
        "Write the tree before the data",
    TreeRepeated "tree_repeated" Header "The tree is written twice"
        "Writing the header"
        "Write the tree once",
    LeafFlagMissing "leaf_flag_missing" Header "A leaf has no mark before its symbol"
        "Writing a leaf"
        "Write the leaf's mark, then its symbol",
    LeafFlagZero "leaf_flag_zero" Header "Leaves are marked like inner nodes"
        "Writing a leaf"
        "Give a leaf the other mark",
    LeafFlagAfterValue "leaf_flag_after_value" Header "A leaf's mark follows its symbol"
        "Writing a leaf"
        "Write the mark first",
    InnerFlagMissing "inner_flag_missing" Header "Inner nodes leave no mark"
        "Writing an inner node"
        "Write a mark for each inner node",
    InnerFlagOne "inner_flag_one" Header "Inner nodes are marked like leaves"
        "Writing an inner node"
        "Give an inner node the other mark",
    FlagsSwapped "flags_swapped" Header "Leaves and inner nodes have each other's marks"
        "Writing the tree"
        "Swap the two marks",
    FlagWidth "flag_width" Header "The tree's marks have another width"
        "Writing the tree"
        "Check the order of the arguments, and the width, where a mark is written",
    ExtraZeroAfterLeaf "extra_zero_after_leaf" Header "An inner node's mark follows each leaf too"
        "Writing a leaf"
        "Return after a leaf, or put the rest in an else",
    ZeroBeforeEachChild "zero_before_each_child" Header "An inner node writes its mark before each child"
        "Writing an inner node"
        "Write the mark once, before both children",
    HeaderRightChildFirst "header_right_child_first" Header "The header visits right before left, and the codes do not"
        "The recursion that writes the tree"
        "Visit the left child first",
    HeaderPostOrder "header_post_order" Header "An inner node's mark follows its children"
        "The recursion that writes the tree"
        "Write the mark before the two calls",
    HeaderInOrder "header_in_order" Header "An inner node's mark stands between its children"
        "The recursion that writes the tree"
        "Move the mark out from between the two calls",
    HeaderPreOrder "header_pre_order" Header "An inner node's mark comes before its children"
        "The recursion that writes the tree"
        "Write the mark after the two calls",
    HeaderChildMissing "header_child_missing" Header "The header follows only one child of each node"
        "The recursion that writes the tree"
        "Make one call for the left child, and one for the right",
    LeafTestInverted "leaf_test_inverted" Header "The root is written as a leaf"
        "The test for a leaf"
        "A leaf is a node without children; turn the test around",
    LeafValuesMissing "leaf_values_missing" Header "The leaves' symbols are left out"
        "Writing the tree"
        "Write a mark for every node, and after a leaf's mark its symbol",
    WeightForSymbol "weight_for_symbol" Header "A leaf holds its count, not its symbol"
        "Writing a leaf"
        "Write the node's symbol",
    InnerValueWritten "inner_value_written" Header "Inner nodes are followed by a symbol too"
        "Writing an inner node"
        "Write only the mark",
    EndLeafNotInHeader "end_leaf_not_in_header" Header "The header skips the end symbol's leaf"
        "Writing a leaf"
        "Write that leaf like any other, and queue the end symbol once",
    ByteZeroTakenForInner "byte_zero_taken_for_inner" Header "The leaf of byte 0 is written as an inner node"
        "The test for a leaf"
        "Test for children, not for the value 0",
    FieldMissing "field_missing" Header "A part of the header is left out"
        "Writing the header"
        "Write every part that the handout lists",
    FieldRepeated "field_repeated" Header "A part of the header is written twice"
        "Writing the header"
        "Write it once",
    FieldMoved "field_moved" Header "Two parts of the header have changed places"
        "Writing the header"
        "Write them in the handout's order",
    FieldWidth "field_width" Header "A number of the header has another width"
        "Writing the header"
        "Write it in the number of bits that the handout names",
    ByteOrder "byte_order" Header "Numbers have their bytes in the other order"
        "Writing a number"
        "Write its bytes in the order that the handout names",
    WrongNumber "wrong_number" Header "A number of the header is wrong"
        "Working out that number"
        "Compute it from what is really written",
    WrongCounts "wrong_counts" Header "The table's counts are not the original's"
        "The loop that counts"
        "That depends on the cause. Likely ones: the counts do not start at 0; a byte is counted twice or not at all; a count is changed on its way into the file",
    TreeNotOptimal "tree_not_optimal" Data "The code is a valid one, but not Huffman's"
        "Building the tree"
        "That depends on the cause. Likely ones: the queue does not give the lightest node; a parent's weight is not the sum of its children's; a leaf has the wrong weight",
    DataMissing "data_missing" Data "No codes follow the header"
        "The loop that writes the codes"
        "That depends on the cause. Likely ones: the input is not rewound after counting; the table of codes is empty; a test skips every code",
    TableInsteadOfData "table_instead_of_data" Data "The code table is written, not the input's codes"
        "The loop that writes the codes"
        "Loop over the input's bytes, and look each one up",
    EndCodeAfterEveryByte "end_code_after_every_byte" Data "The end code follows every byte"
        "The loop that writes the codes"
        "Move the end code out of the loop",
    EndCodeFirst "end_code_first" Data "The end code comes before the data"
        "The lines around the data loop"
        "Write the end code after the loop",
    PathSharedBetweenChildren "path_shared_between_children" Data "The second child's code inherits the first child's bit"
        "The recursion that makes the codes"
        "Pass each child its own copy of the path, without changing yours",
    ExtraBitOnEveryCode "extra_bit_on_every_code" Data "Each code has a bit too many"
        "Making or writing a code"
        "That depends on the cause. Likely ones: the path does not start empty; a bit is added at the leaf too; the length that is written is one too high",
    CodeBitLost "code_bit_lost" Data "Each code has a bit too few"
        "Making or writing a code"
        "Write every bit of the path",
    SameBitForBothChildren "same_bit_for_both_children" Data "Left and right add the same bit"
        "Making or writing a code"
        "That depends on the cause. Likely ones: both children add the same bit; the test of a code's bit always gives the same answer, as when a character is compared with 0 and not with '0'",
    CodesReversed "codes_reversed" Data "Each code is written last bit first"
        "Making or writing a code"
        "Start with the bit nearest the root",
    CodeWidth "code_width" Data "Codes are written in another width than their own"
        "Writing a code"
        "Pass the code's length as the number of bits",
    SymbolsWrittenRaw "symbols_written_raw" Data "The bytes themselves are written, not their codes"
        "The loop that writes the codes"
        "Look the byte up, and write its code",
    DataRepeated "data_repeated" Data "Each symbol, or all of them, are written twice"
        "The main loop"
        "Write each once",
    LastSymbolRepeated "last_symbol_repeated" Data "The last character is written twice"
        "The test at the end of the input"
        "Test each read itself; eof() turns true only after a read has failed",
    EndSymbolWrittenRaw "end_symbol_written_raw" Ending "The end symbol's number stands in place of its code"
        "The line after the data loop"
        "Look the end symbol up, and write its code",
    EndCodeRepeated "end_code_repeated" Ending "The end code is written twice"
        "The line after the data loop"
        "Write it once",
    LastByteNotShifted "last_byte_not_shifted" Ending "The last bits lie at the wrong end of their byte"
        "Flushing the bit writer"
        "Shift them, so that the padding comes after them",
    PaddingNotZero "padding_not_zero" Ending "The last byte is filled with ones"
        "Flushing the bit writer"
        "Fill it with zeros",
    WrongBitCount "wrong_bit_count" Ending "The count of the last byte's bits is wrong"
        "Flushing the bit writer"
        "Check whether the handout counts the bits that are used, or the padding",
    ExtraLastByte "extra_last_byte" Ending "One more byte follows the end"
        "What runs after the main loop"
        "That depends on the cause. Likely ones: a write or a flush is left over after the loop; the loop runs once too often",
    SymbolWidth "symbol_width" Decoding "Each byte is written in another width"
        "Writing a leaf's symbol"
        "Write 8 bits",
    LastBitForSymbol "last_bit_for_symbol" Decoding "The last bit read is written in place of the symbol"
        "Reaching a leaf"
        "Write the leaf's symbol",
    CodeBitsEchoed "code_bits_echoed" Decoding "Each bit that is read is also written"
        "The loop that reads bits"
        "Write only at a leaf",
    ByteAtEveryNode "byte_at_every_node" Decoding "A byte is written for every bit read"
        "The loop that reads bits"
        "Write only at a leaf, and write that leaf's symbol",
    LastSymbolLost "last_symbol_lost" Decoding "The last byte is missing"
        "The end of the loop that reads bits"
        "That depends on the cause. Likely ones: the test for a leaf comes before the next read, not after each step; the count of bits or bytes is one too low; the output is not flushed",
    PaddingReadAsSymbols "padding_read_as_symbols" Decoding "The padding is decoded too"
        "The end of the loop that reads bits"
        "Stop where the format says that the data ends",
    EndSymbolWritten "end_symbol_written" Decoding "The end symbol is written out as a byte"
        "Reaching a leaf"
        "Test for the end symbol before you write",
    NotBackToRoot "not_back_to_root" Decoding "Only the first symbol comes out"
        "Reaching a leaf"
        "That depends on the cause. Likely ones: the walk does not go back to the root after a leaf; the loop ends at the first leaf",
    CharsetConverted "charset_converted" Decoding "Bytes were converted as if they were characters"
        "The kind of output stream"
        "Write bytes, not characters",
    ZeroCountLeaves "zero_count_leaves" Data "The tree has one or more leaves whose count is 0"
        "Filling the queue"
        "Put a symbol into the queue only if its count is above 0",
    HighBytesDropped "high_bytes_dropped" Data "Bytes over 127 are left out"
        "Where a byte is tested, or used as an index"
        "Treat a byte as a number from 0 to 255, not as a signed or an ASCII character",
    BytesOrderedAsSigned "bytes_ordered_as_signed" Data "Among equal weights, bytes over 127 come first, as if they were negative"
        "Filling the queue, or comparing two nodes"
        "Keep and compare bytes as unsigned numbers",
    EndSymbolNotInTree "end_symbol_not_in_tree" Decoding "The decoder's tree has no leaf for the end symbol"
        "Building the tree from the counts"
        "Put the end symbol into the queue, as the encoder does",
    CodeParsedAsDecimal "code_parsed_as_decimal" Data "Each code's digits are read as a decimal number"
        "Turning a code's string into a number"
        "Parse it in base 2, or write it one bit at a time",
    TextInOutput "text_in_output" Data "Text is printed into the output"
        "A statement that prints"
        "Print messages to standard error, or remove them",
}

/// A mistake that has been proven.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// Its name.
    pub mistake: Mistake,
    /// The part that it spoils first.
    pub stage: Stage,
    /// What it has done here.
    pub bug: String,
    /// The step of a program that would cause it.
    pub step: &'static str,
    /// What to change.
    pub fix: &'static str,
}

impl Mistake {
    /// This mistake, told by its summary.
    pub(super) fn found(self) -> Finding {
        self.found_as(self.summary())
    }

    pub(super) fn found_as(self, bug: impl Into<String>) -> Finding {
        let (step, fix) = self.step_and_fix();
        Finding { mistake: self, stage: self.stage(), bug: bug.into(), step, fix }
    }

    /// A compressed file stops after `len` bytes, and has `lost` so many.
    pub(super) fn cut_short(len: usize, lost: Option<usize>) -> Finding {
        let more = lost.map_or("more".to_owned(), |lost| format!("{lost} more"));
        let bytes = counted(len, "byte");
        Self::CutShort.found_as(format!(
            "The file is cut short: it stops after {bytes}, and {more} should follow"
        ))
    }
}

impl Finding {
    pub(super) fn at(self, stage: Stage) -> Self {
        Self { stage, ..self }
    }
}

/// The mistake of several programs that give the same bits, if they all have the same. Otherwise
/// the error is a note that lists theirs.
pub(super) fn shared_cause(causes: Vec<Option<Finding>>) -> Result<Finding, Option<String>> {
    let mut mistakes = Vec::new();
    for finding in causes.iter().flatten() {
        if !mistakes.contains(&finding.mistake) {
            mistakes.push(finding.mistake);
        }
    }
    match mistakes[..] {
        [] => Err(None),
        [_] => causes.into_iter().flatten().next().ok_or(None),
        _ => Err(Some(rivals_note(&mistakes))),
    }
}

pub(super) fn rivals_note(mistakes: &[Mistake]) -> String {
    let in_lower_case = |mistake: &Mistake| {
        let (initial, rest) = mistake.summary().split_at(1);
        initial.to_lowercase() + rest
    };
    let causes = Vec::from_iter(mistakes.iter().map(in_lower_case)).join("; ");
    format!(
        "Several mistakes give these very bits, and a longer original may tell them apart. The likely causes are: {causes}"
    )
}
