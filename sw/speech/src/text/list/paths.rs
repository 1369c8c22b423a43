//! Finds the files of a list that may have been written on another kind of computer.

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use crate::text;

pub struct Locator<'a> {
    folder: &'a Path,
    /// The part of a path from a Windows drive or share that stands for the list's folder.
    /// All rows must agree on it, or two files of one name could be mixed up.
    old_home: Option<String>,
    /// Each folder's names by their keys. `None` where two have the same.
    listings: HashMap<PathBuf, HashMap<String, Option<OsString>>>,
}

fn is_from_windows(path: &str) -> bool {
    matches!(path.as_bytes(), [b'A'..=b'Z' | b'a'..=b'z', b':', b'/', ..] | [b'/', b'/', ..])
}

impl<'a> Locator<'a> {
    pub fn new(folder: &'a Path) -> Locator<'a> {
        Locator { folder, old_home: None, listings: HashMap::new() }
    }

    pub fn is_file(&self, path: &str) -> bool {
        self.folder.join(path.replace('\\', "/")).is_file()
    }

    /// The path as written if it exists. Otherwise Windows's separators, its drive and its
    /// disregard of case are allowed for.
    pub fn locate(&mut self, written: &str) -> PathBuf {
        let (exact, path) = (self.folder.join(written), written.replace('\\', "/"));
        if exact.exists() {
            return exact;
        } else if !is_from_windows(&path) {
            return self.in_any_case(&path).unwrap_or_else(|| self.folder.join(path));
        }
        if self.old_home.is_none() {
            let mut cuts = path.match_indices('/').map(|(at, _)| at + 1).skip_while(|&at| at < 3);
            let cut = cuts.find(|&at| self.in_any_case(&path[at..]).is_some());
            self.old_home = cut.map(|at| path[..at].into());
        }
        let inside = self.old_home.as_ref().and_then(|home| path.strip_prefix(home));
        inside.and_then(|inside| self.in_any_case(inside)).unwrap_or_else(|| written.into())
    }

    fn in_any_case(&mut self, path: &str) -> Option<PathBuf> {
        let mut found = self.folder.to_path_buf();
        for part in Path::new(path) {
            if found.join(part).exists() {
                found.push(part);
                continue;
            }
            let names = self.listings.entry(found.clone()).or_insert_with(|| listing(&found));
            found.push(names.get(&text::key(part.to_str()?))?.as_ref()?);
        }
        Some(found)
    }
}

fn listing(folder: &Path) -> HashMap<String, Option<OsString>> {
    let mut names = HashMap::new();
    for entry in folder.join(".").read_dir().into_iter().flatten().flatten() {
        let name = entry.file_name();
        let key = text::key(&name.to_string_lossy());
        names.entry(key).and_modify(|clash| *clash = None).or_insert(Some(name));
    }
    names
}
