//! Reads the source, to hold the recogniser and the binary to their documented layout.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

fn read(path: impl AsRef<Path>) -> String {
    let path = path.as_ref();
    fs::read_to_string(path).unwrap_or_else(|cause| panic!("{}: {cause}", path.display()))
}

fn rust_files(folder: &Path) -> Vec<PathBuf> {
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let files = paths.flat_map(|path| if path.is_dir() { rust_files(&path) } else { vec![path] });
    files.filter(|path| path.extension().is_some_and(|extension| extension == "rs")).collect()
}

/// Each line that is no comment, up to the file's own tests.
fn code_lines(source: &str) -> impl Iterator<Item = &str> {
    let code = source.split("#[cfg(test)]\nmod tests {").next().unwrap_or(source);
    code.lines().filter(|line| !line.trim_start().starts_with("//"))
}

/// The name after each path to the crate's root, in a file that is `depth` modules below it.
/// It is empty for a `{` group, which would hide what is imported.
fn names_from_root(line: &str, depth: usize) -> Vec<String> {
    let line = line.replace(&"super::".repeat(depth), "crate::");
    let is_in_name = |c: &char| c.is_alphanumeric() || *c == '_';
    line.split("crate::")
        .skip(1)
        .map(|rest| rest.chars().take_while(is_in_name).collect())
        .collect()
}

/// The table in the crate's root file lists its modules. Each may use only those before it.
fn assert_imports_run_one_way(source: &str, root: &str) {
    let table = read(Path::new(source).join(root));
    let rows = table.lines().filter_map(|line| line.strip_prefix("//! | `")?.split('`').next());
    let layers: Vec<_> = rows.collect();
    let mut imports = 0;
    for file in rust_files(Path::new(source)) {
        let path = file.strip_prefix(source).unwrap().with_extension("");
        let modules: Vec<_> = path.iter().filter(|&part| part != "mod").collect();
        if modules == ["lib"] || modules == ["main"] {
            continue;
        }
        let layer = layers.iter().position(|&layer| modules[0] == layer);
        let layer = layer.unwrap_or_else(|| panic!("{file:?} is not in the table in {root}"));
        for line in code_lines(&read(&file)) {
            for name in names_from_root(line, modules.len()) {
                let allowed = &layers[..=layer];
                assert!(allowed.contains(&&*name), "{file:?} may use only {allowed:?}: {line}");
                imports += 1;
            }
        }
    }
    assert!(imports > layers.len(), "only {imports} imports were found in {source}");
}

#[test]
fn imports_run_one_way_in_the_recogniser() {
    assert_imports_run_one_way("../speech/src", "lib.rs");
}

#[test]
fn imports_run_one_way_in_the_binary() {
    assert_imports_run_one_way("src", "main.rs");
}

#[test]
fn the_recognisers_errors_name_no_flag_or_command() {
    let mut files = rust_files(Path::new("../speech/src"));
    files.push("../dp/src/error.rs".into());
    for file in files {
        for line in code_lines(&read(&file)) {
            let has_flag =
                line.split("--").skip(1).any(|rest| rest.starts_with(char::is_alphabetic));
            assert!(!has_flag && !line.contains("`warpline "), "{file:?}: {line}");
        }
    }
}

#[test]
fn the_recogniser_needs_no_argument_parser_hardware_or_simulator() {
    let lock = read("../../Cargo.lock");
    let (mut needed, mut unread) = (BTreeSet::new(), vec!["warpline-speech"]);
    while let Some(name) = unread.pop() {
        let heading = format!("\nname = \"{name}\"\n");
        let packages = lock.split("[[package]]").filter(|package| package.starts_with(&heading));
        // A dependency is a line ` "name",` or ` "name version",`.
        let lines = packages.flat_map(str::lines).filter_map(|line| line.strip_prefix(" \""));
        let names = lines.filter_map(|line| line.split([' ', '"']).next());
        unread.extend(names.filter(|&name| needed.insert(name)));
    }
    let own: Vec<_> = needed.iter().filter(|name| name.starts_with("warpline")).collect();
    assert_eq!(own, [&"warpline-dp", &"warpline-features", &"warpline-spec"]);
    for unwanted in ["clap", "cpal", "libloading", "rust-hdl", "serialport"] {
        assert!(!needed.contains(unwanted), "warpline-speech depends on {unwanted}");
    }
}
