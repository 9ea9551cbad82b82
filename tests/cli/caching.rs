//! Builds are kept from one audit to the next, and a stale one is never used.

use crate::{Desk, Ran};
use crate::{desk_with, printing};

/// Counts the times that it builds.
const COMPILER: &str = "#!/bin/sh\ncase \"$*\" in *' -o '*) echo >> built;; esac\nexec cc \"$@\"";

fn desk_with_header() -> Desk {
    let desk = desk_with("a.c", &format!("#include \"more.h\"\n{}", printing("n + MORE", "")));
    desk.write("last/more.h", "#ifndef MORE\n#define MORE 0\n#endif").write("cc.sh", COMPILER);
    desk.write("built", "").run("chmod +x cc.sh; mkdir first").expect(0, "");
    desk
}

/// Without the second run of `Desk::run`, in another folder.
fn audit(desk: &Desk, variables: &str, source: &str) -> i32 {
    let line = format!(
        "GAINSAY_CACHE=cache CC=./cc.sh CPPFLAGS='-Ifirst -I last' {variables} \
         gainsay audit --input 1.in --no-sanitize {source}"
    );
    Ran::from(desk.shell(&line).output().unwrap()).code
}

fn code_and_builds(desk: &Desk, variables: &str) -> (i32, usize) {
    (audit(desk, variables, "a.c"), desk.read("built").len())
}

#[test]
fn a_build_is_used_again_until_a_header_changes() {
    let desk = desk_with_header();
    assert_eq!([code_and_builds(&desk, ""), code_and_builds(&desk, "")], [(0, 1); 2]);
    desk.write("last/more.h", "#define MORE 1");
    assert_eq!(code_and_builds(&desk, ""), (1, 2));
}

#[test]
#[ignore = "slow"]
fn whatever_could_change_the_program_leads_to_a_new_build() {
    let desk = desk_with_header();
    assert_eq!(code_and_builds(&desk, ""), (0, 1));
    assert_eq!(code_and_builds(&desk, "CFLAGS=-DMORE=1"), (1, 2));
    assert_eq!(code_and_builds(&desk, "GAINSAY_CACHE="), (0, 3));
    desk.write("first/more.h", "#define MORE 1");
    assert_eq!(code_and_builds(&desk, ""), (1, 4));
    desk.run("rm first/more.h");
    assert_eq!(code_and_builds(&desk, ""), (0, 4));
    desk.write(
        "cc.sh",
        &COMPILER.replace("echo >> built", "echo >> built; set -- \"$@\" -DMORE=1"),
    );
    assert_eq!(code_and_builds(&desk, ""), (1, 5));
}

#[test]
#[ignore = "slow"]
fn a_build_that_takes_in_a_file_past_the_preprocessor_is_not_kept() {
    let desk = desk_with_header();
    for (more, code) in [(0, 0), (1, 1)] {
        desk.write("last/more.h", "extern int more;\n#define MORE more");
        desk.write("more.c", &format!("int more = {more};")).run("cc -c more.c").expect(0, "");
        assert_eq!(audit(&desk, "CFLAGS=more.o", "a.c"), code);

        let included = r#"__asm__(".data\nmore: .incbin \"more.txt\"\n.text"); extern char more;"#;
        desk.write("last/more.h", &format!("{included}\n#define MORE more - 48"));
        assert_eq!(audit(desk.write("more.txt", &more.to_string()), "", "a.c"), code);

        desk.write("a.rs", r#"mod more; fn main() { println!("{}", 7 + more::MORE) }"#);
        assert_eq!(
            audit(desk.write("more.rs", &format!("pub const MORE: u8 = {more};")), "", "a.rs"),
            code
        );
    }
    assert!(!desk.path("cache").exists());
    desk.write("a.rs", r#"fn main() { println!("{}", env!("ANSWER")) }"#);
    assert_eq!(["ANSWER=7", "ANSWER=8", "ANSWER=7"].map(|it| audit(&desk, it, "a.rs")), [0, 1, 0]);
    assert_eq!(std::fs::read_dir(desk.path("cache")).unwrap().count(), 2);
}

#[test]
#[ignore = "slow"]
fn a_file_that_is_saved_during_its_build_leaves_no_entry() {
    let desk = desk_with_header();
    let saves = "echo >> built; [ -e saved ] || echo '#define MORE 1' > first/more.h; touch saved";
    desk.write("cc.sh", &COMPILER.replace("echo >> built", saves));
    assert_eq!(code_and_builds(&desk, ""), (1, 1));
    desk.run("rm first/more.h");
    assert_eq!(code_and_builds(&desk, ""), (0, 2));
}

#[test]
#[ignore = "slow"]
fn a_cache_that_cannot_be_written_stops_no_audit() {
    assert_eq!(code_and_builds(&desk_with_header(), "GAINSAY_CACHE=1.ans/cache"), (0, 1));
}
