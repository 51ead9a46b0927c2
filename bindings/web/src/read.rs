//! Turns any file into a scene file. This runs in a worker that is used once, so a reader that
//! traps on a damaged file takes nothing with it.

use deboor::io::{self, ReadOptions};
use wasm_bindgen::prelude::*;

use crate::Result;

/// The options of a reader.
#[wasm_bindgen]
#[derive(Default)]
pub struct Reader {
    options: ReadOptions,
    notices: Vec<String>,
}

#[wasm_bindgen]
impl Reader {
    #[wasm_bindgen(constructor)]
    pub fn new(
        strict: bool,
        hidden: bool,
        tension: Option<f64>,
        frame: Option<f64>,
        text: Option<String>,
    ) -> Self {
        let mut options = ReadOptions::default().with_strict(strict).with_hidden(hidden);
        (options.smooth, options.tension) = (tension.is_some(), tension.unwrap_or(0.0));
        (options.frame, options.text) = (frame, text);
        Self { options, notices: Vec::new() }
    }

    pub fn choose(&mut self, only: Vec<String>, except: Vec<String>) {
        (self.options.only, self.options.except) = (only, except);
    }

    pub fn read(&mut self, name: &str, bytes: &[u8]) -> Result<Vec<u8>> {
        let mut document = io::read_named(name, bytes, &self.options)?.with_isolines()?;
        document.shading = Some(document.preferred_shading());
        self.notices = document.notices();
        let mut json = Vec::new();
        document.write_json(&mut json)?;
        Ok(json)
    }

    pub fn notices(&self) -> Vec<String> {
        self.notices.clone()
    }
}
