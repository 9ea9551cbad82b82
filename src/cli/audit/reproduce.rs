//! The shell lines of a report: `Reproduce` and `Shrink further`.

use std::collections::BTreeSet;
use std::env;
use std::ffi::OsString;
use std::path::Path;

use super::arguments::AuditArguments;
use super::target::AuditTarget;
use crate::cli::arguments::Conventions;
use crate::harness::trials::text::judge::tolerance::Epsilon;
use crate::harness::trials::text::protocol::Protocol;
use crate::process::build::Language;
use crate::process::command_line::as_operand;
use crate::text::Shell;

impl AuditArguments {
    /// The shell line that judges the target on this input alone.
    pub(super) fn command_for_input(
        &self,
        input: &Path,
        target: &AuditTarget,
        options: &[OsString],
    ) -> String {
        let mut words = vec!["audit".into()];
        words.extend(
            matches!(target, AuditTarget::Solver(_) | AuditTarget::Program(..))
                .then(|| target.name().into()),
        );
        words.extend(["--input".into(), as_operand(input).into()]);
        words.extend(self.judging_options());
        words.extend_from_slice(options);
        words.extend((!matches!(target, AuditTarget::Solver(_))).then(|| "--".into()));
        self.command(&[words, self.program_words()].concat())
    }

    /// The shell line that runs this whole audit again.
    pub(super) fn command_with_seed(&self, seed: u64) -> String {
        let mut words: Vec<_> = env::args_os().skip(1).collect();
        if self.seed.is_none() {
            words.splice(1..1, ["--seed".into(), seed.to_string().into()]);
        }
        self.command(&words)
    }

    /// Our own command with these arguments, and with the variables that the builds heeded.
    fn command(&self, arguments: &[OsString]) -> String {
        let commands = self.commands().unwrap_or_default();
        let languages = commands.iter().filter_map(|words| Language::of(words.first()?.as_ref()));
        let names: BTreeSet<_> = languages.flat_map(Language::variables).collect();
        let values = names.into_iter().filter_map(|name| Some((*name, env::var_os(name)?)));
        let variables = Vec::from_iter(values.filter(|(_, value)| !value.is_empty()));
        let program = env::args_os().next().unwrap_or_else(|| "gainsay".into());
        #[cfg(windows)]
        let shell = super::calling_shell::find().unwrap_or(Shell::USUAL);
        #[cfg(unix)]
        let shell = Shell::USUAL;
        shell.command(&variables, &program, arguments)
    }

    /// The options that bear on how one input is judged.
    fn judging_options(&self) -> Vec<OsString> {
        let Conventions { strict, protocol } = self.conventions;
        let oracle = [("--oracle", self.oracle.clone())];
        let validators = self.validators.iter().map(|line| ("--validator", Some(line.clone())));
        let others = [
            ("--repair", self.repair.clone()),
            ("--checker", self.checker.clone()),
            ("--tolerance", self.tolerance.as_ref().map(Epsilon::to_string)),
            ("--absolute-tolerance", self.absolute_tolerance.as_ref().map(Epsilon::to_string)),
            ("--relative-tolerance", self.relative_tolerance.as_ref().map(Epsilon::to_string)),
            ("--protocol", (protocol == Protocol::Icpc).then(|| "icpc".to_owned())),
            ("--timeout", self.timeout.map(|time| time.as_secs_f64().to_string())),
            ("--memory", self.memory.map(|memory| memory.to_string())),
            ("--files", self.files.as_ref().map(|(input, output)| format!("{input}:{output}"))),
        ];
        let conditions = self.conditions.iter().map(|line| ("--where", Some(line.clone())));
        let spec = self.spec.iter().flat_map(|path| ["--spec".into(), as_operand(path).into()]);
        let valued = oracle.into_iter().chain(conditions).chain(validators).chain(others);
        let valued = valued.filter_map(|(name, value)| Some([name.into(), value?.into()]));
        let switches = [
            ("--ignore-case", self.ignore_case),
            ("--sanitize", self.sanitize),
            ("--no-sanitize", self.no_sanitize),
            ("--strict", strict),
        ];
        let switches =
            switches.into_iter().filter(|(_, is_on)| *is_on).map(|(name, _)| name.into());
        spec.chain(valued.flatten()).chain(switches).collect()
    }
}
