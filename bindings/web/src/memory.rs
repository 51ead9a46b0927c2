//! Refuses what would not fit, since a failed allocation stops the whole module.

use wasm_bindgen::JsError;

use crate::Result;

/// Fails unless `count` things of about `bytes` each can be allocated now.
pub fn check_room(count: u32, bytes: usize, what: &str) -> Result {
    let fits = |size| std::hint::black_box(&mut Vec::<u8>::new()).try_reserve_exact(size).is_ok();
    match (count as usize).checked_mul(bytes).is_some_and(fits) {
        true => Ok(()),
        false => Err(JsError::new(&format!("{count} {what} do not fit in WebAssembly's memory"))),
    }
}
