//! `gainsay completions`.

use crate::{Desk, has};

#[test]
fn every_shell_gets_the_commands_and_their_options() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = Desk::new().run(&format!("gainsay completions {shell}"));
        script.expect(0, "explain").expect(0, "shrink-time");
    }
    Desk::new().run("gainsay completions cmd").expect(2, "possible values: bash");
}

#[test]
fn bash_completes_a_command_an_option_and_its_value() {
    let script = r#"eval "$(gainsay completions bash)"; COMP_WORDS=(gainsay "$@"); COMP_CWORD=$#
        _gainsay gainsay "${COMP_WORDS[$#]}" "${COMP_WORDS[$# - 1]}"; echo "${COMPREPLY[@]}""#;
    if has("bash") {
        let desk = Desk::new();
        desk.write("complete.sh", script).write("brute.py", "");
        for (typed, offered) in [
            ("au", "audit"),
            ("audit --ora", "--oracle"),
            ("audit --oracle br", "brute.py"),
            ("gen --size m", "medium max"),
        ] {
            assert_eq!(desk.run(&format!("bash complete.sh {typed}")).out.trim(), offered);
        }
    }
}
