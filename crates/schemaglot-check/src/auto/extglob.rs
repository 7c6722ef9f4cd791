//! The groups in parentheses that editors allow in a catalog's patterns, as plain globs.

/// A glob, and another whose paths it does not take.
pub(super) fn translate(pattern: &str) -> Result<(String, Option<String>), String> {
    let (mut taken, mut refused) = (String::new(), None::<String>);
    let mut rest = pattern;
    while let Some((before, inside, after)) = first_group(rest) {
        let choices = inside.replace('|', ",");
        let (before, sign) = before
            .split_at(before.len() - usize::from(before.ends_with(['@', '?', '!', '*', '+'])));
        let group = match sign {
            _ if inside.contains('(') => return Err("groups in parentheses cannot nest".to_owned()),
            "" | "@" => format!("{{{choices}}}"),
            "?" => format!("{{{choices},}}"),
            "!" if refused.is_none() => {
                // As in `picomatch`, a name that only starts so is refused too, unless the group is last.
                let more = if after.is_empty() { "" } else { "*" };
                refused = Some(format!("{taken}{before}{{{choices}}}{more}"));
                (taken, rest) = (format!("{taken}{before}*"), after);
                continue;
            }
            _ => return Err(format!("`{sign}(...)` is not understood here")),
        };
        [Some(&mut taken), refused.as_mut()]
            .into_iter()
            .flatten()
            .for_each(|glob| glob.extend([before, &group]));
        rest = after;
    }
    Ok((taken + rest, refused.map(|glob| glob + rest)))
}

/// The text before the first pair of parentheses, in it, and after it.
fn first_group(text: &str) -> Option<(&str, &str, &str)> {
    let (open, _) = text.match_indices('(').find(|&(at, _)| !text[..at].ends_with('\\'))?;
    let (inside, after) = text[open + 1..].split_once(')')?;
    Some((&text[..open], inside, after))
}
