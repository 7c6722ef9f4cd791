//! Diagnostics as rustc shows them.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use schemaglot_value::Location;
use schemaglot_value::text::Escaped;

use crate::{Diagnostic, Severity};

/// Wider than any excerpt, which has been cut already.
const WIDTH: usize = 1024;

impl Diagnostic {
    /// The message, an excerpt with a caret, and any help and notes, as plain text.
    pub fn render(&self) -> String {
        self.render_with(Renderer::plain())
    }

    /// Like [`render`](Self::render), with ANSI colours.
    pub fn render_in_color(&self) -> String {
        self.render_with(Renderer::styled())
    }

    fn render_with(&self, renderer: Renderer) -> String {
        let level = if self.severity() == Severity::Error { Level::ERROR } else { Level::WARNING };
        let mut main = Group::with_title(level.primary_title(self.message()).id(self.code()));
        match (self.file(), self.location()) {
            (Some(file), Some(location))
                if location.excerpt().is_empty() && self.pointer().is_some() =>
            {
                let label = self.pointer_label().map(|label| Level::NOTE.message(label));
                main = main.element(origin(file, location)).elements(label);
            }
            (Some(file), Some(location)) => main = show(main, file, location, self.pointer_label()),
            (file, _) => {
                main = main
                    .elements(file.map(|file| Origin::path(Escaped(file).to_string())))
                    .elements(self.pointer_label().map(|label| Level::NOTE.message(label)));
            }
        }
        let remark =
            self.remark().map(|words| Level::NOTE.message(format!("the schema says: {words}")));
        let mut groups =
            vec![main.elements(remark).elements(self.help().map(|help| Level::HELP.message(help)))];
        for (text, span) in self.notes() {
            let note = Group::with_title(Level::NOTE.secondary_title(text));
            groups.push(show(note, span.source().name(), &span.location(), None));
        }
        let text = renderer.term_width(WIDTH).render(&groups);
        let has_excerpt = self.location().is_some();
        text.lines()
            .filter(|line| !is_only(":::", line) && (has_excerpt || !is_only("|", line)))
            .collect::<Vec<_>>()
            .join("\n")
    }
}

/// Whether a line has just `mark`, apart from colour codes. The renderer heads an excerpt that has
/// no path of its own with `:::`, and draws a margin even where there is no excerpt.
fn is_only(mark: &str, line: &str) -> bool {
    let mut parts = line.split('\x1B');
    let text =
        parts.next().into_iter().chain(parts.filter_map(|part| Some(part.split_once('m')?.1)));
    text.collect::<String>().trim() == mark
}

fn origin<'a>(file: &str, location: &Location) -> Origin<'a> {
    let (line, column) = (location.line() as usize, location.column() as usize);
    Origin::path(Escaped(file).to_string()).line(line).char_column(column)
}

fn show<'a>(group: Group<'a>, file: &str, location: &Location, label: Option<String>) -> Group<'a> {
    // The origin is given apart from the excerpt, whose columns are not those of a line that was cut.
    let (origin, line) = (origin(file, location), location.line() as usize);
    let caret = AnnotationKind::Primary.span(location.highlight()).label(label);
    group
        .element(origin)
        .element(Snippet::source(location.excerpt().to_owned()).line_start(line).annotation(caret))
}
