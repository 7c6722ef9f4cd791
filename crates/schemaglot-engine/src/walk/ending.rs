//! Watching a growing text for the end of the key or the value that it starts with. It checks nothing.

/// A tag is mostly among an object's first members. Each search for it starts anew, so there are only these.
const MEMBERS_WITH_NEWS: u8 = 8;

#[derive(Default)]
pub(super) struct Ending {
    /// How much of the text it has seen.
    seen: usize,
    depth: usize,
    is_in_string: bool,
    is_reached: bool,
    /// How many more times the end of a member is news too.
    members_left: u8,
}

impl Ending {
    pub(super) fn with_news_of_members() -> Self {
        Self { members_left: MEMBERS_WITH_NEWS, ..Self::default() }
    }

    pub(super) fn is_reached(&self) -> bool {
        self.is_reached
    }

    /// Looks at what has been added to the text, and tells whether it is worth reading again.
    pub(super) fn has_news(&mut self, text: &[u8]) -> bool {
        let mut has_member_ended = false;
        while !self.is_reached && self.seen < text.len() {
            let byte = text[self.seen];
            self.seen += 1;
            match (byte, self.is_in_string) {
                (b'\\', true) => self.seen += 1,
                (b'"', _) => self.is_in_string = !self.is_in_string,
                (_, true) => continue,
                (b'[' | b'{', _) => self.depth += 1,
                (b']' | b'}', _) => self.depth = self.depth.saturating_sub(1),
                (b',', _) => has_member_ended |= self.depth == 1 && self.members_left > 0,
                (b'+' | b'-' | b'.' | 0x80.., _) => continue,
                _ if byte.is_ascii_alphanumeric() => continue,
                _ => {}
            }
            self.is_reached = self.depth == 0 && !self.is_in_string;
        }
        self.members_left -= u8::from(has_member_ended);
        self.is_reached || has_member_ended
    }
}
