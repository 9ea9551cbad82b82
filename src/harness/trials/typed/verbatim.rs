//! Keeps the exact text of a given dataset, such as `010.5` or a blank line, until it is edited.

use std::borrow::Cow;
use std::sync::Arc;

use crate::harness::problem::Problem;
use crate::harness::problem::file::{Located, header, print, valid_located};
use crate::text::{Layout, ReadError, Tokens};

#[derive(Clone, PartialEq)]
pub(crate) struct Dataset<I> {
    pub instance: I,
    /// `None` if it is printed by the problem's own `write`.
    pub(super) spelling: Option<Arc<Verbatim>>,
}

#[derive(PartialEq)]
pub(super) struct Verbatim {
    /// For a file's first dataset: the number of datasets in the file, and what precedes them.
    head: Option<(usize, String)>,
    /// From its first token to the next dataset's.
    text: String,
}

impl<I> From<I> for Dataset<I> {
    fn from(instance: I) -> Self {
        Self { instance, spelling: None }
    }
}

/// A file as the subject gets it.
pub(crate) struct TypedInput<I> {
    pub instances: Vec<I>,
    /// Its text, if any of it is spelled as a user wrote it.
    pub spelled: Option<String>,
}

impl<I> TypedInput<I> {
    pub(super) fn text<P: Problem<Instance = I>>(&self) -> Cow<'_, str> {
        self.spelled.as_deref().map_or_else(|| print::<P>(&self.instances).into(), Cow::from)
    }
}

impl<I> From<Vec<I>> for TypedInput<I> {
    fn from(instances: Vec<I>) -> Self {
        Self { instances, spelled: None }
    }
}

/// Reads and validates a decoded file.
pub(super) fn read<P: Problem>(text: &[u8]) -> Result<Vec<Dataset<P::Instance>>, ReadError> {
    let located = valid_located::<P>(Tokens::of(text, Layout::Lenient));
    let located: Vec<_> = located.collect::<Result<_, _>>()?;
    let starts: Vec<_> = located.iter().map(|dataset| dataset.offset as usize).collect();
    let between = |start: usize, end: Option<&usize>| {
        let bytes = text.get(start..end.copied().unwrap_or(text.len())).unwrap_or_default();
        // Our reader takes these marks of an encoding for spaces, and a program would not.
        String::from_utf8_lossy(bytes).replace(['\u{A0}', '\u{FEFF}', '\x1A'], " ")
    };
    let spell = |(index, located): (usize, Located<P::Instance>)| {
        let head = (index == 0).then(|| (starts.len(), between(0, starts.first())));
        let spelling = Verbatim { head, text: between(starts[index], starts.get(index + 1)) };
        let mut usual = String::new();
        P::write(&located.instance, &mut usual);
        let has_usual_head = spelling.head.iter().all(|(count, head)| *head == header::<P>(*count));
        let is_usual = has_usual_head && spelling.text == usual;
        Dataset { instance: located.instance, spelling: (!is_usual).then(|| Arc::new(spelling)) }
    };
    Ok(located.into_iter().enumerate().map(spell).collect())
}

/// The text of `instances`, which are those of `file` or renamed ones.
pub(super) fn write<P: Problem>(
    file: &[Dataset<P::Instance>],
    instances: &[P::Instance],
) -> Option<String> {
    file.iter().find(|dataset| dataset.spelling.is_some())?;
    let head = file[0].spelling.as_ref().and_then(|spelling| spelling.head.as_ref());
    let mut text = match head {
        Some((count, head)) if *count == file.len() => head.clone(),
        _ => header::<P>(file.len()),
    };
    // Only a file's last dataset can lack white space at its end, and shrinking keeps it last.
    for (dataset, instance) in file.iter().zip(instances) {
        match &dataset.spelling {
            Some(spelling) if dataset.instance == *instance => text += &spelling.text,
            _ => P::write(instance, &mut text),
        }
    }
    Some(text)
}
