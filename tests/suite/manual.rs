//! Holds the manual to the code.

use zeromesh::WarningCode;

#[test]
fn the_table_of_codes_lists_each_code_once_with_its_meaning() {
    let page = include_str!("../../docs/warnings.md");
    let (_, table) = page.split_once("## Codes").unwrap();
    let mut listed = Vec::new();
    for row in table.lines().filter_map(|line| line.strip_prefix("| `")) {
        let (name, meaning) = row.split_once("` |").unwrap();
        assert!(meaning.len() > " |".len(), "{name} has no meaning");
        listed.push(name.parse::<WarningCode>().unwrap());
    }
    assert_eq!(listed, WarningCode::ALL);
}

#[test]
fn the_front_page_lists_each_feature_with_those_that_it_brings() {
    let manifest = include_str!("../../Cargo.toml");
    let (_, features) = manifest.split_once("[features]").unwrap();
    let (features, _) = features.split_once("[dependencies]").unwrap();
    let rows = Vec::from_iter(
        include_str!("../../src/lib.rs")
            .lines()
            .filter_map(|line| Some(Vec::from_iter(line.strip_prefix("//! | `")?.split(" |")))),
    );
    let mut count = 0;
    for (name, list) in features.lines().filter_map(|line| line.split_once(" = ")) {
        if name == "default" {
            continue;
        }
        let is_named = |row: &&Vec<&str>| row[0].split(['`', ',', ' ']).any(|word| word == name);
        let row = rows.iter().find(is_named).unwrap_or_else(|| panic!("`{name}` is not listed"));
        let brought = list.split('"').skip(1).step_by(2).filter(|word| !word.starts_with("dep:"));
        let listed = row[2].split('`').skip(1).step_by(2);
        assert_eq!(Vec::from_iter(listed), Vec::from_iter(brought), "{name}");
        count += 1;
    }
    assert!(count > 25);
}
