//! The README's first audit.

use crate::{Desk, ROOT, absolute, copy_folder, has, with_slashes};

#[test]
#[ignore = "slow"]
fn the_readme_shows_the_example_and_what_its_command_prints() {
    let (desk, readme) =
        (Desk::new(), std::fs::read_to_string(format!("{ROOT}/README.md")).unwrap());
    copy_folder(&absolute(ROOT).join("examples/roads"), &desk.folder());
    assert!(readme.contains(&desk.read("roads.spec")));
    if has("c++") && has("python3") {
        let (command, rest) = readme.split_once("\n$ ").unwrap().1.split_once('\n').unwrap();
        let untimed = |text: &str| {
            let (head, tail) = text.split_once(" s)\n").unwrap();
            head.split_once(',').unwrap().0.to_owned() + tail
        };
        // On a busy machine the clock might put off the failing input, and another come first.
        let ran = desk.run(&format!("{command} --cases 99")).expect(1, "");
        // A busy machine adds lines of progress to standard error.
        let printed = format!("{}\n{}", ran.err.lines().next().unwrap(), ran.out);
        assert_eq!(untimed(&with_slashes(&printed)), untimed(rest.split_once("```").unwrap().0));
    }
}
