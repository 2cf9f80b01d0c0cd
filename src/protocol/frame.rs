//! A frame's connection follows its client. The load event says little: it also fires when a page goes back in its
//! history, and for a sign-in page on the way. So a client that may still be there is asked, not greeted again.

use super::{Link, Phase, Step, Transport, greetings::Greetings, link::NEVER};

/// How long a page that has said hello may go on loading before it is greeted. Its later scripts may add methods.
const LOAD_PATIENCE: f64 = 500.0;
/// How long a page has to answer its greeting, before it is suspected of being one that never does.
const ANSWER_PATIENCE: f64 = 500.0;
/// How long a page that has shown no sign of a client is left before it is greeted again.
const SILENCE_PATIENCE: f64 = 2_500.0;
/// How long a client has, after a load event, to show that it is still there before its calls are failed.
const CHECK_PATIENCE: f64 = 2_000.0;
/// The same for a client that says no hello, as its successor would wait all that time for a greeting.
const SHORT_CHECK_PATIENCE: f64 = 250.0;

impl Link {
    /// The frame has fired its load event.
    pub fn loaded(&mut self, now: f64) {
        let is_awaited = std::mem::take(&mut self.awaits_load);
        match self.phase {
            // The page spoke before this event, and is connected already.
            Phase::Ready if is_awaited => {}
            _ if self.is_2018 => self.greet(now),
            Phase::Ready | Phase::Checking => self.check(now),
            // Its client has the greeting, and another would say hello.
            Phase::Greeting if self.says_hello => {}
            Phase::Greeting => {
                self.greetings = Greetings::default();
                self.greet(now);
            }
            Phase::Opening | Phase::Waiting | Phase::Lost => self.greet(now),
        }
    }

    /// The frame has been moved, which always loads its page afresh.
    pub fn moved(&mut self, now: f64) {
        if self.has_client {
            self.reset(now);
        }
        if self.phase != Phase::Opening {
            self.begin_attempt(now);
        }
    }

    /// The frame has been taken out of the page. One that has not connected yet may still be put back in time.
    pub fn detached(&mut self, now: f64) {
        if self.has_client {
            self.give_up(Step::Dropped, true, now);
        }
    }

    /// The peer has sent a well-formed request, event or subscription, so it is alive whether or not it ever answers
    /// its greeting. Returns whether that has changed anything.
    pub fn heard_request(&mut self, now: f64) -> bool {
        if self.transport != Transport::Frame || self.has_asked {
            return false;
        }
        match self.phase {
            Phase::Greeting => self.alarm = self.alarm.min(now + ANSWER_PATIENCE).min((now + self.deadline) / 2.0),
            Phase::Lost => self.become_ready(now),
            _ => return false,
        }
        self.has_asked = self.phase == Phase::Greeting;
        true
    }

    /// The peer has answered a ping, as only a client that has been greeted does.
    pub fn answered_ping(&mut self, now: f64) {
        let never_answers = self.phase == Phase::Greeting && !self.says_hello;
        if self.transport == Transport::Frame && (never_answers || self.phase == Phase::Checking) {
            self.become_ready(now);
        }
    }

    /// A client has said hello, and its page may still be loading.
    pub(super) fn let_page_load(&mut self, is_new_client: bool, now: f64) {
        self.awaits_load = !is_new_client;
        if is_new_client {
            self.begin_attempt(now);
        }
        self.alarm = self.alarm.min(now + LOAD_PATIENCE);
    }

    /// The page has been greeted. One that has said hello is sure to answer, however slowly.
    pub(super) fn await_page(&mut self, now: f64) {
        self.has_been_pinged = false;
        self.alarm = if self.says_hello { NEVER } else { now + ANSWER_PATIENCE };
    }

    fn check(&mut self, now: f64) {
        if self.phase == Phase::Ready {
            self.begin_attempt(now);
        }
        let patience = if self.says_hello { CHECK_PATIENCE } else { SHORT_CHECK_PATIENCE };
        (self.phase, self.alarm) = (Phase::Checking, now + patience);
        self.steps.push_back(Step::Ping);
    }

    /// Neither a greeting nor a ping has been answered in time.
    pub(super) fn page_is_silent(&mut self, now: f64) {
        if self.phase == Phase::Checking {
            self.lose_sight_of_client();
            self.greet(now);
        } else if self.has_asked {
            self.become_ready(now);
        } else if !std::mem::replace(&mut self.has_been_pinged, true) {
            self.alarm = now + SILENCE_PATIENCE;
            self.steps.push_back(Step::Ping);
        } else {
            self.greet(now);
        }
    }

    /// The client may be gone, so its calls fail. It may also be busy, so its subscriptions stay.
    fn lose_sight_of_client(&mut self) {
        (self.has_client, self.has_old_subscriptions) = (false, true);
        if !self.says_hello {
            self.greetings = Greetings::default();
        }
        self.steps.push_back(Step::Reset);
    }
}
