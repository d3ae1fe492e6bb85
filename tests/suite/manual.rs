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
