//! The order of imports that docs/architecture.md describes.

use std::path::Path;

/// The library's modules, from the top. Each may name only those after it.
const ORDER: &str = "replay host protocol glossary lesson edit map view study chart report param link plan network trace simulate \
                     model traffic law numerics parallel text units error";

/// Each source file under `folder`, as the path of its module and its code without comments.
fn modules(folder: &Path, parent: &[String]) -> Vec<(Vec<String>, String)> {
    let mut all = Vec::new();
    for entry in folder.read_dir().unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        let module = [parent, &[name.into()][..usize::from(name != "mod")]].concat();
        if path.is_dir() {
            all.extend(modules(&path, &module));
        } else if path.extension().is_some_and(|ending| ending == "rs") {
            let text = std::fs::read_to_string(&path).unwrap();
            let code: Vec<&str> = text.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
            all.push((module, code.join("\n")));
        }
    }
    all
}

/// The paths that a tree such as `a::{b, c::d}` lists, from the start of `text` to the end of the tree.
fn leaves(text: &str) -> Vec<Vec<String>> {
    let (mut all, mut path, mut open) = (Vec::new(), vec![String::new()], Vec::new());
    for c in text.replace("::", ":").chars() {
        match c {
            ':' => path.push(String::new()),
            '{' if path.last().is_some_and(String::is_empty) => open.push(path.clone()),
            ',' | '}' if !open.is_empty() => {
                all.push(std::mem::replace(&mut path, open[open.len() - 1].clone()));
                open.truncate(open.len() - usize::from(c == '}'));
            }
            _ if c.is_alphanumeric() || c == '_' || c == '*' => path.last_mut().unwrap().push(c),
            _ if open.is_empty() => break,
            _ => {}
        }
    }
    all.push(path);
    all.retain(|path| path.last().is_some_and(|name| !name.is_empty()));
    all
}

/// What the `code` of `module` names through `crate::` or `super::`, as paths from the root.
fn named(module: &[String], code: &str) -> Vec<Vec<String>> {
    let tests = code.find("mod tests {").unwrap_or(code.len());
    let starts = code.match_indices("crate::").chain(code.match_indices("super::"));
    let mut all = Vec::new();
    for (start, _) in starts.filter(|(start, _)| !code[..*start].ends_with("::")) {
        let text: String = code[start..].chars().take_while(|c| *c != ';').collect();
        for leaf in leaves(&text) {
            let mut path = module.to_vec();
            path.extend((start > tests).then(|| "tests".into()));
            for name in leaf {
                match name.as_str() {
                    "crate" => path.clear(),
                    "super" => _ = path.pop(),
                    _ => path.push(name),
                }
            }
            all.push(path);
        }
    }
    all
}

/// What is wrong with the imports of one file.
fn faults(module: &[String], code: &str) -> Vec<String> {
    let place = |name: &str| ORDER.split_whitespace().position(|known| known == name);
    let Some(own) = place(&module[0]) else {
        return vec![format!("{} has no place in the order", module[0])];
    };
    let family = |path: &[String]| {
        let name = path.get(1).filter(|name| path[0] == "study" && *name != "kit")?;
        Path::new(env!("CARGO_MANIFEST_DIR")).join("src/study").join(name).is_dir().then(|| name.clone())
    };
    let is_wrong = |path: &Vec<String>| match place(&path[0]) {
        Some(other) if other == own => {
            module.len() > 1 && family(path).is_some() && family(path) != family(module)
        }
        Some(other) => other < own,
        // The root's own items, such as `run`, stand above every module. Only a test may call them.
        None => module.last().is_none_or(|name| name != "tests"),
    };
    let wrong = named(module, code).into_iter().filter(is_wrong);
    wrong.map(|path| format!("{} names {}", module.join("::"), path.join("::"))).collect()
}

#[test]
fn imports_run_only_downward_and_never_between_families_of_studies() {
    let mut all = modules(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &[]);
    all.retain(|(module, _)| !["bin", "lib"].contains(&module[0].as_str()));
    assert!(all.len() > 200);
    let faults: Vec<String> = all.iter().flat_map(|(module, code)| faults(module, code)).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn every_way_to_write_an_upward_import_is_seen() {
    for (module, code, count) in [
        ("traffic mix", "use crate::law::Law; use super::{Class, Part};", 0),
        ("traffic mix", "use crate::plan::Tilt;", 1),
        ("traffic mix", "use crate::{law::{Law, Shape}, model::fluid,\n study};", 2),
        ("traffic mix", "fn f() { super::super::plan::exact::solve(x) }", 1),
        ("text", "use super::link;", 1),
        ("text", "mod tests { use super::*; }", 0),
        ("chart export", "fn f() { g(&mut crate::run) }", 1),
        ("study laws", "use super::kit::*; use crate::study::buffer::parts;", 1),
        ("study kit tail", "use crate::study::fluid;", 1),
        ("unlisted", "", 1),
    ] {
        let module: Vec<String> = module.split(' ').map(String::from).collect();
        assert_eq!(faults(&module, code).len(), count, "{code}");
    }
}

#[test]
fn the_manual_lists_the_modules_in_that_order() {
    let rows =
        include_str!("../../docs/architecture.md").lines().filter_map(|line| line.strip_prefix("| `src/"));
    let names =
        rows.filter_map(|row| row.split(['/', '.']).next()).filter(|name| !["bin", "lib"].contains(name));
    assert_eq!(names.collect::<Vec<_>>(), ORDER.split_whitespace().collect::<Vec<_>>());
}
