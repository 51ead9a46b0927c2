//! Which of a document's curves are shown: those that the file shows, and that the user names.

use glob::Pattern;

use crate::io::reading::text::{folded, quote};
use crate::io::{Document, ReadOptions};

/// Applies the options `hidden`, `only` and `except`.
pub(crate) fn apply(document: &mut Document, options: &ReadOptions) {
    if !options.hidden && options.only.is_empty() && options.except.is_empty() {
        return;
    }
    let (mut only, mut except) = (Globs::new(&options.only), Globs::new(&options.except));
    let mut is_chosen = |names: &mut dyn Iterator<Item = &str>| {
        let (mut is_in, mut is_out) = (options.only.is_empty(), false);
        for name in names {
            is_in |= only.matches(name);
            is_out |= except.matches(name);
        }
        is_in && !is_out
    };
    let mut changes = Vec::new();
    for item in document.scene.iter() {
        let name = item.name.as_deref().unwrap_or_default();
        let labels = document.groups.around(item.id).map(|(_, group)| &*group.label);
        let chosen = is_chosen(&mut labels.chain([name]));
        if !chosen {
            document.unchosen.push(item.id);
        }
        if item.visible != (chosen && (item.visible || options.hidden)) {
            changes.push((item.id, !item.visible));
        }
    }
    for (id, visible) in changes {
        _ = document.scene.set_visible(id, visible);
    }
    for item in &mut document.surfaces {
        let chosen = is_chosen(&mut [item.name.as_deref().unwrap_or_default()].into_iter());
        item.visible = chosen && (item.visible || options.hidden);
    }
    for glob in only.0.iter().chain(&except.0).filter(|glob| !glob.has_matched) {
        document.warnings.push(format!("no curve has a name like {}", quote(glob.given)));
    }
}

struct Glob<'a> {
    given: &'a str,
    /// Layers have names such as `walls [old]`, so a name also matches itself.
    literal: String,
    pattern: Option<Pattern>,
    has_matched: bool,
}

struct Globs<'a>(Vec<Glob<'a>>);

impl<'a> Globs<'a> {
    fn new(globs: &'a [String]) -> Self {
        let glob = |given: &'a String| {
            let literal = folded(given);
            // A name is no path: one star crosses a slash, and two mean no more.
            let mut characters: Vec<_> = literal.chars().collect();
            characters.dedup_by(|a, b| (*a, *b) == ('*', '*'));
            let pattern = Pattern::new(&String::from_iter(characters)).ok();
            Glob { given, literal, pattern, has_matched: false }
        };
        Self(globs.iter().map(glob).collect())
    }

    fn matches(&mut self, name: &str) -> bool {
        let name = if self.0.is_empty() { return false } else { folded(name) };
        let mut any = false;
        for glob in &mut self.0 {
            if glob.literal == name || glob.pattern.as_ref().is_some_and(|p| p.matches(&name)) {
                (glob.has_matched, any) = (true, true);
            }
        }
        any
    }
}
