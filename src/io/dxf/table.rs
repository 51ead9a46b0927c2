//! A drawing's tables of named things.

use std::collections::HashMap;
use std::sync::Arc;

/// Things that are named in any letter case, and may be used before they are defined.
pub(super) struct Table<T> {
    indices: HashMap<String, usize>,
    /// The last name as it was spelled. Neighbours mostly share theirs.
    latest: Option<(String, usize)>,
    pub entries: Vec<(Arc<str>, Option<T>)>,
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Self { indices: HashMap::new(), latest: None, entries: Vec::new() }
    }
}

impl<T> Table<T> {
    pub fn index(&mut self, spelled: &str) -> usize {
        if let Some((_, index)) = self.latest.as_ref().filter(|(latest, _)| latest == spelled) {
            return *index;
        }
        let name = unescape(spelled);
        let index = *self.indices.entry(name.to_uppercase()).or_insert_with(|| {
            self.entries.push((name.into(), None));
            self.entries.len() - 1
        });
        self.latest = Some((spelled.into(), index));
        index
    }

    pub fn define(&mut self, name: &str, value: T) -> usize {
        let index = self.index(name);
        self.entries[index].1 = Some(value);
        index
    }
}

/// Before R2007, a character outside the code page is written as `\U+20AC`.
fn unescape(name: &str) -> String {
    let mut parts = name.split("\\U+");
    let mut result = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let code = part.get(..4).and_then(|hex| u32::from_str_radix(hex, 16).ok());
        match code.and_then(char::from_u32) {
            Some(character) => result.extend([character].into_iter().chain(part[4..].chars())),
            None => result.extend(["\\U+", part]),
        }
    }
    result
}
