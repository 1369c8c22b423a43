//! The manual is true to the repository: its links lead somewhere, and its example adds up.

use std::fs;
use std::path::{Path, PathBuf};

use crate::common::{User, succeeded};

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").canonicalize().unwrap()
}

/// Every Markdown file under `folder`.
fn pages(folder: &Path) -> Vec<PathBuf> {
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let paths = paths.flat_map(|path| if path.is_dir() { pages(&path) } else { vec![path] });
    paths.filter(|path| path.extension().is_some_and(|extension| extension == "md")).collect()
}

/// A page without its fenced code blocks.
fn prose(page: &Path) -> String {
    fs::read_to_string(page).unwrap().split("```").step_by(2).collect()
}

/// The target of each `[text](target)` that is not on the web.
fn links(text: &str) -> impl Iterator<Item = &str> {
    let targets = text.split("](").skip(1).filter_map(|rest| rest.split(')').next());
    targets.filter(|target| !target.contains("://"))
}

/// The name by which GitHub links to each heading.
fn anchors(text: &str) -> Vec<String> {
    let anchor = |heading: &str| {
        let title = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        title.chars().filter(|&c| c.is_alphanumeric() || "-_".contains(c)).collect()
    };
    text.lines().filter(|line| line.starts_with('#')).map(anchor).collect()
}

/// The links and source paths in a page that lead nowhere. A source path is a `code span`
/// that begins with one of the repository's folders.
fn dead_ends(root: &Path, page: &Path) -> Vec<String> {
    let text = prose(page);
    let is_dead_link = |link: &&str| {
        let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
        let target = if file.is_empty() { page.into() } else { page.parent().unwrap().join(file) };
        !target.exists()
            || !(anchor.is_empty() || anchors(&prose(&target)).iter().any(|known| known == anchor))
    };
    let is_dead_path = |span: &&str| {
        let folder = span.split_once('/').map_or("", |(folder, _)| folder);
        // Builds make the first two. A path with one of these signs is a pattern or a command.
        !["target", "try", "", ".", ".."].contains(&folder)
            && !span.contains([' ', '*', '{', '<'])
            && root.join(folder).is_dir()
            && !root.join(span).exists()
    };
    let spans = text.split('`').skip(1).step_by(2);
    links(&text).filter(is_dead_link).chain(spans.filter(is_dead_path)).map(String::from).collect()
}

#[test]
fn every_link_and_source_path_exists() {
    let (root, mut dead) = (root(), Vec::new());
    for page in pages(&root.join("docs")).into_iter().chain([root.join("README.md")]) {
        let name = page.strip_prefix(&root).unwrap().display();
        dead.extend(dead_ends(&root, &page).iter().map(|target| format!("{name}: {target}")));
    }
    assert!(dead.is_empty(), "{dead:#?}");
}

#[test]
fn a_dead_link_heading_or_path_would_be_found() {
    let user = User::new();
    fs::create_dir(user.path("src")).unwrap();
    user.write("src/a.rs", "");
    let text = "# The `x` flag\n[a](src/a.rs) [b](b.md) [c](#the-x-flag) [d](p.md#y) \
                `src/a.rs` `src/b.rs` `and/or`\n```\n[e](e.md)\n```";
    user.write("p.md", text);
    assert_eq!(dead_ends(&user.path(""), &user.path("p.md")), ["b.md", "p.md#y", "src/b.rs"]);
}

#[test]
fn the_index_lists_every_page() {
    let docs = root().join("docs");
    let index = prose(&docs.join("README.md"));
    let listed: Vec<_> = links(&index).chain(["README.md"]).map(|link| docs.join(link)).collect();
    let unlisted: Vec<_> = pages(&docs).into_iter().filter(|page| !listed.contains(page)).collect();
    assert!(unlisted.is_empty(), "add these to docs/README.md: {unlisted:#?}");
}

/// The primer's two tables, its path and its command's output are what `align` gives.
#[test]
fn the_primers_example_is_what_the_program_computes() {
    let (user, page) =
        (User::new(), fs::read_to_string(root().join("docs/guide/primer.md")).unwrap());
    let (input, template) = ([1, 2, 5, 9, 8, 4], [1, 6, 8, 3]);
    // g(i, j) is the distance between the two series cut off after frames i and j.
    let align = |i: usize, j: usize| {
        for (name, series) in [("a.csv", &input[..=i]), ("b.csv", &template[..=j])] {
            user.write(name, series.iter().map(|value| format!("{value}\n")).collect::<String>());
        }
        user.json(["align", "a.csv", "b.csv", "--step", "white-neely"]).remove(0)
    };
    let whole = align(input.len() - 1, template.len() - 1);
    let path: Vec<[usize; 2]> = serde_json::from_value(whole["path"].clone()).unwrap();
    let table = |entry: &dyn Fn(usize, usize) -> String| {
        let row = |j: usize| {
            let entries: String = (0..input.len()).map(|i| format!("{:>5}", entry(i, j))).collect();
            format!("j={j}  {} |{}\n", template[j], entries.trim_end())
        };
        (0..template.len()).rev().map(row).collect::<String>()
    };
    let d = table(&|i, j| format!("{} ", u8::abs_diff(input[i], template[j])));
    let g = table(&|i, j| match align(i, j)["distance"].as_f64().unwrap() {
        g if path.contains(&[i, j]) => format!("[{g}]"),
        g => format!("{g} "),
    });

    let script = page.split("```sh\n").nth(1).unwrap().split("```").next().unwrap();
    let run = |flag: &str| {
        let script = format!("warpline() {{ \"$0\" \"$@\" {flag}; }}\n{script}");
        user.shell(&script).output().unwrap()
    };
    assert_eq!(succeeded(run("--json")), [whole]);
    for part in [d, g, String::from_utf8(run("").stdout).unwrap()] {
        assert!(page.contains(&part), "the primer should have:\n{part}");
    }
}
