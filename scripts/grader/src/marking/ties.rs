//! Finding the one tie rule that a decoder expects, where the file does not say how ties were broken.

use super::files::{Packed, from_start, is_same};
use super::steps::Steps;
use super::trial::Trial;
use crate::sheet::{Cause, Verdict};
use anyhow::Result;
use huff_core::report::{EvidenceKind, Mistake, explain};
use huff_core::{Codec, Description, Ties};
use std::collections::BTreeMap;

/// Each tie rule, with the leaves in the format's order and in that of the map that most students use.
pub(crate) fn variants_of(reference: &Codec) -> Vec<Codec> {
    let Some(description) = reference.description().filter(|_| reference.takes_ties()) else {
        return vec![reference.clone()];
    };
    let by_map = Description::parse(format!("leaf_order = 'java_map'\n{description}").as_bytes());
    let orders = [reference.clone()].into_iter().chain(by_map.map(Codec::from_description));
    orders.flat_map(|codec| Ties::ALL.iter().map(move |&ties| codec.clone().ties(ties))).collect()
}

/// What speaks for a variant. Each field counts only among equals in those before it.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
struct Support {
    nearly_right: usize,
    /// The files on which the decoder is not seen to use another tree.
    unrefuted: usize,
    /// The files that the submission's own encoder writes in this way.
    as_its_encoder: usize,
    shares: f64,
}

pub(super) struct Search<'a> {
    variants: &'a [Codec],
    /// The variants that the decoder may still expect.
    candidates: BTreeMap<usize, Support>,
    /// For each check that it passes under none: its place on the sheet, and the verdict under each.
    failures: Vec<(usize, BTreeMap<usize, Verdict>)>,
}

impl<'a> Search<'a> {
    pub(super) fn new(variants: &'a [Codec]) -> Self {
        let candidates = (0..variants.len()).map(|variant| (variant, Support::default())).collect();
        Self { variants, candidates, failures: Vec::new() }
    }

    /// The likeliest variant so far; of equals, the first.
    pub(super) fn best(&self) -> usize {
        let better =
            |best: (&'_ usize, &'_ Support), next: (&'_ usize, &'_ Support)| next.1 > best.1;
        let candidates = self.candidates.iter();
        candidates
            .reduce(|best, next| if better(best, next) { next } else { best })
            .map_or(0, |best| *best.0)
    }

    /// The checks that failed, each with its verdict under the likeliest variant.
    pub(super) fn verdicts(&self) -> impl Iterator<Item = (usize, &Verdict)> {
        let best = self.best();
        self.failures.iter().map(move |(check, verdicts)| (*check, &verdicts[&best]))
    }

    /// Lets the decoder read the reference's file, for the check at the place `check`.
    pub(super) fn judge(
        &mut self,
        check: usize,
        trial: &mut Trial,
        steps: &mut Steps,
    ) -> Result<Verdict> {
        let mut tried: Vec<(Packed, Verdict)> = Vec::new();
        let mut verdicts = BTreeMap::new();
        for (&variant, support) in &mut self.candidates {
            let packed = trial.pack(variant)?;
            let mut known = None;
            for (other, verdict) in &tried {
                known = known.or(is_same(&other.data, &packed.data)?.then(|| verdict.clone()));
            }
            let verdict = known.map_or_else(|| trial.decode_packed(variant, &packed, steps), Ok)?;
            if verdict.is_full() {
                return self.keep_those_like(variant, trial).map(|()| verdict);
            }
            let other_tree: [Cause; 2] =
                [EvidenceKind::OtherTree.into(), Mistake::OtherTieRule.into()];
            support.nearly_right += usize::from(verdict.fraction() > 0.9 || trial.was_output_right);
            support.unrefuted +=
                usize::from(!verdict.causes.iter().any(|cause| other_tree.contains(cause)));
            support.as_its_encoder += usize::from(trial.has_encoded_as(&packed)?);
            support.shares += verdict.fraction();
            verdicts.insert(variant, verdict.clone());
            tried.push((packed, verdict));
        }
        let verdict = verdicts[&self.best()].clone();
        self.failures.push((check, verdicts));
        Ok(verdict)
    }

    /// The decoder has built the tree of the variant `passed`, so it follows none that builds another.
    fn keep_those_like(&mut self, passed: usize, trial: &Trial) -> Result<()> {
        if self.candidates.len() == 1 {
            return Ok(());
        }
        let codes = |variant: usize| -> Result<Vec<(u16, String)>> {
            let coding =
                explain(&self.variants[variant], from_start(&trial.case.original)?)?.coding;
            Ok(coding
                .into_iter()
                .flat_map(|coding| coding.codes)
                .map(|row| (row.symbol, row.code))
                .collect())
        };
        let right = codes(passed)?;
        // Those before it have just failed.
        for variant in Vec::from_iter(self.candidates.keys().copied()) {
            if variant < passed || codes(variant)? != right {
                self.candidates.remove(&variant);
            }
        }
        Ok(())
    }
}
