//! Spots a program that may redirect its input or output to files.
//!
//! Many do so only if the file exists, which on a judge it does not. In the user's folder such a
//! program would read an old input and overwrite an output.

/// Whether the code calls `freopen`, or has a string that ends like a contest's file name.
pub(super) fn are_used_by(code: &[u8]) -> bool {
    let code = String::from_utf8_lossy(code).to_lowercase();
    let is_contest_file = |text: &str| match text.rsplit_once('.') {
        Some((_, "in" | "inp" | "out")) => true,
        Some((stem, "txt")) => {
            let name = stem.rsplit(['/', '\\']).next().unwrap_or(stem);
            let name = name.trim_end_matches(|c: char| !c.is_alphabetic());
            matches!(name, "in" | "inp" | "input" | "out" | "output" | "test" | "sample")
        }
        _ => false,
    };
    code.contains("freopen") || code.split(['"', '\'']).any(is_contest_file)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_contests_files_are_told_from_data_and_from_standard_streams() {
        for code in
            ["freopen(name, r, stdin)", "open('./Input1.txt')", r#"fopen(TASK ".INP", "r")"#]
        {
            assert!(are_used_by(code.as_bytes()), "{code}");
        }
        for code in ["open('primes.txt')", r#"new Scanner(System.in); System.out.print("in")"#] {
            assert!(!are_used_by(code.as_bytes()), "{code}");
        }
    }
}
