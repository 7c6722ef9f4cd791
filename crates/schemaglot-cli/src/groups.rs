//! Printing the groups of `validate --summary`.

use std::io;

use schemaglot::value::text::{Escaped, count};
use schemaglot::{Tally, Value};

use crate::output::Printer;
use crate::settings;

pub(crate) fn print(tally: &Tally, documents: u64, printer: &Printer) -> io::Result<()> {
    let groups = tally.groups();
    let width = groups.first().map_or(0, |largest| largest.count().to_string().len());
    for group in groups {
        let example = group.example().to_diagnostic(group.file()).spelled(settings::flag);
        let (code, message) = (example.code(), example.message());
        let (place, number) = (group.place(), group.count());
        let share = number as f64 / documents as f64;
        printer.write(&if printer.is_for_people() {
            let place = if place.is_empty() { "the root" } else { &place };
            let (place, file, line) = (Escaped(place), Escaped(group.file()), group.line());
            let percent = 100.0 * share;
            format!("{number:width$} {percent:5.1}%  {code} at {place}, first in {file}:{line}: {message}\n")
        } else {
            let members = [
                ("code", Value::from(code)),
                ("pointer", place.into()),
                ("count", number.into()),
                ("share", share.into()),
                ("file", group.file().into()),
                ("line", group.line().into()),
                ("message", message.into()),
            ];
            format!("{}\n", Value::object(members))
        })?;
    }
    match tally.ungrouped() {
        0 => Ok(()),
        more => {
            printer.prose(&format!("note: there were too many groups for {}", count(more, "error")))
        }
    }
}
