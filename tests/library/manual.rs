//! The commands in the manual print what it shows.

use std::fs::read_to_string;

use crate::command::assert_prints;

/// Each command in a `console` block, without the program's name, and the lines under it.
fn sessions(page: &str) -> Vec<(&str, &str)> {
    let blocks = page.split("```console").skip(1).map(|rest| rest.split_once("```").unwrap().0);
    let commands = blocks.flat_map(|block| block.split("$ ").skip(1));
    commands.map(|text| text.split_once("kplex ").unwrap().1.split_once('\n').unwrap()).collect()
}

#[test]
fn the_examples() {
    for name in ["README.md", "docs/guide.md", "docs/architecture.md"] {
        let page = read_to_string(name).unwrap();
        assert!(!sessions(&page).is_empty(), "{name}");
        for (command, shown) in sessions(&page) {
            match command.split_once(" > ") {
                Some((command, file)) => {
                    assert_prints(command, "", &read_to_string(format!("docs/{file}")).unwrap())
                }
                None => assert_prints(command, "", shown),
            }
        }
    }
}
