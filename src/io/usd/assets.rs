//! Hands openusd its layers: from memory or disk, as clean text, and within the limits.

use std::collections::HashMap;
use std::io::{self, Cursor, Read};
use std::path::{Component, Path, PathBuf};

use openusd::ar::{Asset, DefaultResolver, ResolvedPath, Resolver};
use openusd::usd::Stage;
use openusd::usda::parser::Parser;
use zip::ZipArchive;

use super::{damaged, layer_binary, layer_text};
use crate::io::Format;
use crate::io::error::{Error, Result, bail};
use crate::io::reading::bytes;

const CRATE_MARK: &[u8] = b"PXR-USDC";
const PACKAGE_MARK: &[u8] = b"PK";

pub(super) fn open(bytes: &[u8], path: Option<&Path>) -> Result<Stage> {
    let home = std::path::absolute(path.unwrap_or(Path::new("/stage")))?;
    let home = home.canonicalize().unwrap_or(home);
    let layers = if bytes.starts_with(PACKAGE_MARK) {
        unpack(bytes, &home, false)?
    } else {
        // openusd looks at the content of a `.usd` file, and trusts any other extension.
        let mut name = home.into_os_string();
        name.push(".usd");
        vec![(name.into(), clean(bytes)?)]
    };
    let Some((root, content)) = layers.first() else { bail!("the package holds no USD layer") };
    let root = root.clone();
    let text =
        str::from_utf8(content).ok().filter(|_| !content.starts_with(CRATE_MARK)).map(String::from);
    let disk = DefaultResolver::new();
    let assets =
        Assets { memory: layers.into_iter().collect(), disk, may_read_disk: path.is_some() };
    Stage::builder().resolver(assets).open(&root.to_string_lossy()).map_err(|error| {
        // Only the parser itself knows the line.
        let mut parser = Parser::new(text.as_deref().unwrap_or_default());
        match (parser.parse(), parser.last_error_highlight()) {
            (Err(cause), Some(place)) if text.is_some() => {
                // Its lexer's error prints as "()".
                let is_lexical = cause.root_cause().to_string().ends_with("()");
                let cause = if is_lexical {
                    Error::invalid("a character is out of place")
                } else {
                    damaged(cause)
                };
                cause.at(format_args!("line {}", place.line))
            }
            _ => damaged(error.root_cause()).at("it is damaged or cut short"),
        }
    })
}

/// The layers of a package, the root first, as if the package were a folder.
fn unpack(bytes: &[u8], home: &Path, is_nested: bool) -> Result<Vec<(PathBuf, Vec<u8>)>> {
    let broken = |error| damaged(error).at("the package is damaged or cut short");
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(broken)?;
    let claimed = archive.decompressed_size().unwrap_or_default();
    bytes::check_unpacked(bytes.len(), claimed.try_into().unwrap_or(u64::MAX))?;
    let (mut layers, mut unpacked) = (Vec::new(), 0);
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(broken)?;
        let (name, size) = (home.join(entry.name()), entry.size());
        if Format::from_path(&name) == Some(Format::Usd) {
            unpacked = size.saturating_add(unpacked);
            bytes::check_unpacked(bytes.len(), unpacked)?;
            let mut content = Vec::new();
            entry.take(size).read_to_end(&mut content)?;
            if content.starts_with(PACKAGE_MARK) {
                // openusd unpacks it by itself, so its layers are only checked.
                if is_nested {
                    bail!("its packages are nested more than twice");
                }
                unpack(&content, &name, true)?;
            }
            layers.push((normalized(&name), clean(&content)?));
        }
    }
    Ok(layers)
}

/// A layer that is safe to hand to openusd.
fn clean(bytes: &[u8]) -> Result<Vec<u8>> {
    if bytes.starts_with(CRATE_MARK) {
        layer_binary::check(bytes)?;
    } else if !bytes.starts_with(PACKAGE_MARK) {
        return layer_text::clean(bytes);
    }
    Ok(bytes.to_vec())
}

fn normalized(path: &Path) -> PathBuf {
    let mut result = PathBuf::new();
    for component in path.components() {
        match component {
            Component::ParentDir => _ = result.pop(),
            other => result.push(other),
        }
    }
    result
}

struct Assets {
    memory: HashMap<PathBuf, Vec<u8>>,
    disk: DefaultResolver,
    may_read_disk: bool,
}

impl Resolver for Assets {
    fn create_identifier(&self, path: &str, anchor: Option<&ResolvedPath>) -> String {
        let identifier = self.disk.create_identifier(path, anchor);
        let normal = normalized(Path::new(&identifier));
        if self.memory.contains_key(&normal) { normal.to_string_lossy().into() } else { identifier }
    }

    fn resolve(&self, path: &str) -> Option<ResolvedPath> {
        if self.memory.contains_key(Path::new(path)) {
            return Some(ResolvedPath::new(path));
        }
        // A device or a pipe might never end.
        let is_special = Path::new(path).metadata().is_ok_and(|file| !file.is_file());
        if self.may_read_disk && !is_special { self.disk.resolve(path) } else { None }
    }

    fn resolve_for_new_asset(&self, _: &str) -> Option<ResolvedPath> {
        None
    }

    fn open_asset(&self, path: &ResolvedPath) -> io::Result<Box<dyn Asset>> {
        if let Some(layer) = self.memory.get::<Path>(path) {
            return Ok(Box::new(Cursor::new(layer.clone())));
        }
        let bytes = self.disk.open_asset(path)?.read_all()?;
        if bytes.starts_with(PACKAGE_MARK) {
            unpack(&bytes, path, false).map_err(io::Error::other)?;
        }
        Ok(Box::new(Cursor::new(clean(&bytes).map_err(io::Error::other)?)))
    }
}
