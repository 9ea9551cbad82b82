//! Writes command lines that a shell splits back into exactly the words given.

use std::ffi::OsStr;

use super::escape;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(all(windows, feature = "cli")), allow(dead_code, reason = "each system has some"))]
pub(crate) enum Shell {
    Posix,
    Cmd,
    /// `powershell`, which comes with Windows.
    PowerShell5,
    /// `pwsh`.
    PowerShell7,
}

/// PowerShell takes these for its own even between double quotes.
const LIVE_IN_POWERSHELL: [char; 7] = ['$', '`', '%', '"', '“', '”', '„'];

/// A file's name or a command in a message, quoted as is usual on this system.
pub(crate) fn shell_line<W: AsRef<OsStr>>(words: impl IntoIterator<Item = W>) -> String {
    Shell::USUAL.words(words)
}

impl Shell {
    pub(crate) const USUAL: Self = if cfg!(windows) { Self::Cmd } else { Self::Posix };

    fn words<W: AsRef<OsStr>>(self, words: impl IntoIterator<Item = W>) -> String {
        let quote = match self {
            Self::Posix => posix_word,
            Self::Cmd | Self::PowerShell5 => windows_word,
            Self::PowerShell7 => powershell_word,
        };
        Vec::from_iter(words.into_iter().map(|word| quote(word.as_ref()))).join(" ")
    }

    /// The line that runs `program` with these environment variables and arguments.
    #[cfg_attr(
        not(any(feature = "cli", test)),
        expect(dead_code, reason = "only it has such lines")
    )]
    pub(crate) fn command(
        self,
        variables: &[(&str, impl AsRef<OsStr>)],
        program: &OsStr,
        arguments: &[impl AsRef<OsStr>],
    ) -> String {
        let mut line = String::from_iter(variables.iter().map(|(name, value)| match self {
            Self::Posix => format!("{name}={} ", posix_word(value.as_ref())),
            Self::Cmd => format!("set {name}={}&& ", cmd_text(value.as_ref())),
            Self::PowerShell5 | Self::PowerShell7 => {
                format!("$env:{name}={}; ", powershell_text(value.as_ref()))
            }
        }));
        line += &match (self, powershell_word(program)) {
            (Self::Posix | Self::Cmd, _) => self.words([program]),
            (_, quoted) if quoted.starts_with('\'') => format!("& {quoted}"),
            (_, word) => word,
        };
        // Version 5 garbles a quote, an empty word and a last backslash, except after `--%`.
        let is_delicate = |word: &OsStr| {
            let text = word.to_string_lossy();
            text.is_empty() || text.ends_with('\\') || text.contains(LIVE_IN_POWERSHELL)
        };
        if self == Self::PowerShell5 && arguments.iter().map(AsRef::as_ref).any(is_delicate) {
            line += " --%";
        }
        format!("{line} {}", self.words(arguments))
    }
}

fn posix_word(word: &OsStr) -> String {
    let bytes = word.as_encoded_bytes();
    let shown = escape(bytes);
    match shlex::try_quote(&shown) {
        Ok(quoted) if shown.as_bytes() == bytes => quoted.into_owned(),
        // Plain quotes would pass control characters to the terminal; `$'...'` spells them out.
        _ => format!("$'{}'", bytes.escape_ascii()),
    }
}

/// By the rules with which a Windows program splits its own command line.
fn windows_word(word: &OsStr) -> String {
    let text = printable(word);
    // PowerShell cuts `-a.b` and `-a:b` in two.
    let marks = if text.starts_with('-') { "-_" } else { r"-_./:\~+" };
    if !text.is_empty() && text.chars().all(|it| it.is_alphanumeric() || marks.contains(it)) {
        return text;
    }
    let (mut quoted, mut backslashes) = (String::from('"'), 0);
    for character in text.chars() {
        match character {
            '"' => quoted += &format!(r#"{}"""#, r"\".repeat(backslashes)),
            // The quotes keep `%PATH%` from being read as a variable.
            '%' => quoted += &format!(r#"{}"%""#, r"\".repeat(backslashes)),
            _ => quoted.push(character),
        }
        backslashes = if character == '\\' { backslashes + 1 } else { 0 };
    }
    quoted + &r"\".repeat(backslashes) + "\""
}

/// The value after `set NAME=`, which keeps any quotes. A caret also breaks a variable's name.
fn cmd_text(value: &OsStr) -> String {
    let marks = ["^", "\"", "&", "|", "<", ">", "%"];
    marks.iter().fold(printable(value), |text, mark| text.replace(mark, &format!("^{mark}")))
}

fn powershell_word(word: &OsStr) -> String {
    Some(windows_word(word))
        .filter(|it| !it.starts_with('"'))
        .unwrap_or_else(|| powershell_text(word))
}

fn powershell_text(value: &OsStr) -> String {
    let quotes = ["'", "‘", "’", "‚", "‛"];
    let text = quotes.iter().fold(printable(value), |text, it| text.replace(it, &it.repeat(2)));
    format!("'{text}'")
}

/// Neither of Windows' shells can spell out a control character, so a line with one is only safe
/// to show. A combining mark stays, since the names of folders have them.
fn printable(word: &OsStr) -> String {
    let shown = |character: char| match format!("a{character}").escape_debug().count() {
        2 => character.to_string(),
        _ => escape(character.to_string().as_bytes()),
    };
    word.to_string_lossy().chars().map(shown).collect()
}

#[cfg(test)]
mod tests {
    use super::Shell::*;

    #[test]
    fn words_stay_words() {
        assert_eq!(Posix.words(["./a", "$(x) y", "a\n'"]), r"./a '$(x) y' $'a\n\''");
        for (word, quoted) in [
            (r"C:\ไฟล\a.exe", r"C:\ไฟล\a.exe"),
            ("e\u{301} \x1b", "\"e\u{301} \\u{1b}\""),
            ("N <= 8 & 'x'", r#""N <= 8 & 'x'""#),
            ("-O1.5", r#""-O1.5""#),
            ("", r#""""#),
            (r"my dir\", r#""my dir\\""#),
            (r#"say \"hi""#, r#""say \\""hi""""#),
            ("%PATH%", r#"""%"PATH"%"""#),
        ] {
            assert_eq!(Cmd.words([word]), quoted);
        }
    }

    #[test]
    fn each_shell_sets_a_variable_and_starts_a_program_in_its_own_way() {
        let line = |shell: super::Shell, program: &str, argument: &str| {
            shell.command(&[("CC", r#"cc -I"a's""#)], program.as_ref(), &[argument])
        };
        assert_eq!(line(Posix, "a b", "$x"), r#"CC="cc -I\"a's\"" 'a b' '$x'"#);
        assert_eq!(line(Cmd, "a b", "$x"), r#"set CC=cc -I^"a's^"&& "a b" "$x""#);
        assert_eq!(line(PowerShell5, "a b", "$x"), r#"$env:CC='cc -I"a''s"'; & 'a b' --% "$x""#);
        assert_eq!(line(PowerShell5, "a", "x y"), r#"$env:CC='cc -I"a''s"'; a "x y""#);
        assert_eq!(line(PowerShell7, "a b", "$x"), r#"$env:CC='cc -I"a''s"'; & 'a b' '$x'"#);
    }
}
