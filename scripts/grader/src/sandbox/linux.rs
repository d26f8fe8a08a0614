//! The calls to Landlock.

use anyhow::{Result, ensure};
use landlock::{
    ABI, Access, AccessFs, AccessNet, CompatLevel, Compatible, Ruleset, RulesetAttr,
    RulesetCreatedAttr, RulesetStatus, Scope, path_beneath_rules,
};
use std::path::PathBuf;

/// The version of Landlock whose rights are asked for. An older kernel grants those that it knows.
const VERSION: ABI = ABI::V6;

/// What this kernel cannot keep a program from. `None` if it has no Landlock at all.
pub(super) fn gaps() -> Option<Vec<&'static str>> {
    let strict = || Ruleset::default().set_compatibility(CompatLevel::HardRequirement);
    // Some containers report a version, and then refuse the other calls.
    let trial = std::thread::Builder::new().spawn(|| confine_thread([].iter(), &[])).ok()?;
    trial.join().ok()?.ok()?;
    let rights = [
        (strict().handle_access(AccessFs::Truncate).is_ok(), "emptying a file"),
        (strict().handle_access(AccessNet::ConnectTcp).is_ok(), "opening TCP connections"),
        (strict().scope(Scope::Signal).is_ok(), "sending signals to other processes"),
    ];
    Some(rights.into_iter().filter(|(is_known, _)| !is_known).map(|(_, act)| act).collect())
}

/// Confines the calling thread for good. Paths that do not exist are passed over.
pub(super) fn confine_thread<'a>(
    readable: impl Iterator<Item = &'a PathBuf>,
    writable: &[PathBuf],
) -> Result<()> {
    let all = AccessFs::from_all(VERSION);
    // With a device file of its own, root could read the whole disk.
    let all_but_devices = all & !(AccessFs::MakeBlock | AccessFs::MakeChar);
    let status = Ruleset::default()
        .handle_access(all)?
        .handle_access(AccessNet::from_all(VERSION))?
        .scope(Scope::from_all(VERSION))?
        .create()?
        // Java and Python list a folder to find a class or a module, and a secret may lie beside it.
        .add_rules(path_beneath_rules(["/"], AccessFs::ReadDir))?
        .add_rules(path_beneath_rules(readable, AccessFs::from_read(VERSION)))?
        .add_rules(path_beneath_rules(writable, all_but_devices))?
        .restrict_self()?;
    ensure!(status.ruleset != RulesetStatus::NotEnforced, "this system has no Landlock");
    Ok(())
}
