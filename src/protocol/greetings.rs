//! Counts one client's handshakes, as old clients send every later message once for each that they have had.

#[derive(Clone, Copy, Default)]
pub(super) struct Greetings {
    sent: u32,
    answered: u32,
}

impl Greetings {
    pub(super) fn count_sent(&mut self) {
        self.sent = self.sent.saturating_add(1);
    }

    pub(super) fn count_answer(&mut self) {
        self.answered = self.answered.saturating_add(1);
    }

    /// Whether the client may have had more than one. One that answers has had as many as it has answered.
    pub(super) fn may_multiply(&self) -> bool {
        self.answered > 1 || (self.answered == 0 && self.sent > 1)
    }
}
