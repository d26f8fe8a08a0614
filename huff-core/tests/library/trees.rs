//! The queues and the tree, from outside.

use huff_core::bits::{BitOrder, BitReader, BitWriter};
use huff_core::code::{Queue, Rule, Tree};

#[test]
fn a_tree_joined_by_hand_is_the_librarys_and_its_codes_lead_to_its_leaves() {
    let mut rng = fastrand::Rng::with_seed(13);
    for round in 0..60 {
        let most = [3, 1000, u64::MAX][round % 3];
        let leaves =
            Vec::from_iter((0..rng.u16(2..200)).map(|it| (u16::MAX - 300 * it, rng.u64(..=most))));
        for &rule in Rule::ALL {
            let mut queue =
                Queue::new(rule, leaves.iter().map(|&(it, weight)| (Tree::leaf(it), weight)));
            while let Some((left, right)) = queue.pop_two() {
                queue.push(left.merge(right, Tree::join));
            }
            let root = queue.pop().unwrap();
            assert_eq!(root.weight(), leaves.iter().map(|it| u128::from(it.1)).sum());
            let (tree, codes) = (root.item(), Tree::huffman(&leaves, rule).codes());
            assert!(tree.codes() == codes && codes.iter().count() == leaves.len());

            let mut writer = BitWriter::with_order(BitOrder::LsbFirst);
            for (symbol, code) in codes.iter() {
                let leaf = code.iter().try_fold(tree.root().unwrap(), |node, &bit| node.child(bit));
                assert_eq!(leaf.unwrap().symbol(), Some(symbol));
                code.iter().for_each(|&bit| writer.write_bit(bit));
            }
            let bytes = writer.finish();
            let mut reader = BitReader::with_order(&bytes, BitOrder::LsbFirst);
            assert!(
                codes.iter().all(|(symbol, _)| tree.read_symbol(&mut reader).unwrap() == symbol)
            );
        }
    }
}

#[test]
fn a_fault_leaves_the_reader_where_it_was() {
    let deep = (0..12).fold(Tree::leaf(99), |tree, it| Tree::join(tree, Tree::leaf(it)));
    let with_gap = Tree::join(Tree::default(), Tree::leaf(1));
    for (tree, words) in
        [(deep, "middle of the code"), (with_gap, "no code"), (Tree::default(), "no code")]
    {
        let mut reader = BitReader::new(&[0]);
        assert!(tree.read_symbol(&mut reader).unwrap_err().to_string().contains(words));
        assert_eq!(reader.position(), 0);
    }
}
