//! Telling a bug from a lack of memory. Both end the module with the same trap.

use std::sync::OnceLock;
use wasm_bindgen::prelude::wasm_bindgen;

static FIRST_PANIC: OnceLock<String> = OnceLock::new();

/// From now on, keeps the message of a panic. A failed allocation aborts without one.
#[wasm_bindgen(js_name = watchForPanics)]
pub fn watch_for_panics() {
    let usual_hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        FIRST_PANIC.get_or_init(|| panic.to_string());
        usual_hook(panic);
    }));
}

/// The place and the message of the panic that has ended a job, if one has.
#[wasm_bindgen(js_name = panicMessage)]
pub fn panic_message() -> Option<String> {
    FIRST_PANIC.get().cloned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_leaves_its_message() {
        watch_for_panics();
        assert_eq!(panic_message(), None);
        assert!(std::panic::catch_unwind(|| panic!("out of order")).is_err());
        assert!(panic_message().unwrap().contains("out of order"));
    }
}
