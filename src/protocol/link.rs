//! The life of one connection: the handshake, reconnection and pings. What only a frame goes through is in `frame`.

use super::{Phase, Step, Transport, greetings::Greetings, liveness::Liveness};
use crate::model::limits::{Limits, after};
use std::collections::VecDeque;

pub(super) const NEVER: f64 = f64::INFINITY;
/// The first and the longest wait before a worker is greeted again.
const RETRY: (f64, f64) = (250.0, 2_000.0);
/// The most greetings in one attempt, however often the peer says hello.
const MAX_ATTEMPTS: u32 = 100;
/// How long a worker has to answer after an error, or to show one if it has no handshake to answer.
const ERROR_PATIENCE: f64 = 250.0;
/// The longest wait before a socket is dialled again, unless the first wait is longer.
const MAX_BACKOFF: f64 = 30_000.0;
/// An idle socket is pinged after this many times `unresponsiveTimeout` of silence.
const IDLE_FACTOR: f64 = 6.0;
/// An unresponsive socket has this many times `unresponsiveTimeout` more before it is dialled again.
const SILENT_FACTOR: f64 = 3.0;

/// One connection, from its plugin's activation to its deactivation.
pub struct Link {
    /// The plugin's limits, which its driver keeps current.
    pub limits: Limits,
    pub(super) transport: Transport,
    pub(super) phase: Phase,
    pub(super) is_2018: bool,
    /// It has made a 2018 request. Until then, `is_2018` is only what its profile says.
    has_spoken_2018: bool,
    /// A 2018 peer hears some events only while it has the focus.
    has_focus: bool,
    was_ready: bool,
    /// A client has connected, and is not known to have gone.
    pub(super) has_client: bool,
    /// The peer has said hello, as every client library but the oldest does. Such a client answers all requests.
    pub(super) says_hello: bool,
    /// The peer has made a request since it was greeted.
    pub(super) has_asked: bool,
    /// The peer has been pinged since it was greeted.
    pub(super) has_been_pinged: bool,
    pub(super) greetings: Greetings,
    /// A socket that has never connected is dialled once more.
    has_spare_dial: bool,
    /// The page that is being spoken to has yet to fire its load event.
    pub(super) awaits_load: bool,
    /// The subscriptions were made before the connection broke, perhaps by a client that is gone.
    pub(super) has_old_subscriptions: bool,
    /// How often the peer has been greeted in this attempt to connect.
    attempts: u32,
    backoff: f64,
    liveness: Liveness,
    /// When the attempt to connect fails.
    pub(super) deadline: f64,
    /// When to take the phase's next step: greet, redial or ping.
    pub(super) alarm: f64,
    pub(super) steps: VecDeque<Step>,
}

impl Link {
    /// A connection whose transport is being opened.
    pub fn new(transport: Transport, is_2018: bool, limits: Limits, now: f64) -> Self {
        let mut link = Self {
            limits,
            transport,
            phase: Phase::Opening,
            is_2018,
            has_spoken_2018: false,
            has_focus: false,
            was_ready: false,
            has_client: false,
            says_hello: false,
            has_asked: false,
            has_been_pinged: false,
            greetings: Greetings::default(),
            has_spare_dial: false,
            awaits_load: false,
            has_old_subscriptions: false,
            attempts: 0,
            backoff: 0.0,
            liveness: Liveness::Heard(now),
            deadline: NEVER,
            alarm: NEVER,
            steps: VecDeque::new(),
        };
        if transport != Transport::Custom {
            link.begin_attempt(now);
        }
        link
    }

    /// The next piece of work.
    pub fn poll(&mut self) -> Option<Step> {
        self.steps.pop_front()
    }

    /// When to call [`tick`](Self::tick). Infinite if there is no need.
    pub fn next_deadline(&self) -> f64 {
        self.deadline.min(self.alarm)
    }

    /// Where it stands, for a call. A host's own transport needs no handshake, unless its peer has asked for one.
    pub fn phase(&self) -> Phase {
        let awaits_answer = self.says_hello && self.phase == Phase::Greeting;
        if self.transport == Transport::Custom && !awaits_answer { Phase::Ready } else { self.phase }
    }

    /// Whether the peer may send each request several times in a row.
    pub fn may_repeat(&self) -> bool {
        self.transport == Transport::Frame && self.greetings.may_multiply()
    }

    /// Nobody waits for the first attempt, so a peer that is still starting up gets a second.
    pub fn allow_late_peer(&mut self) {
        self.has_spare_dial = true;
    }

    /// Whether the peer speaks the 2018 dialect.
    pub fn is_2018(&self) -> bool {
        self.is_2018
    }

    /// Whether it has connected before, so that this is a reconnection.
    pub fn was_ready(&self) -> bool {
        self.was_ready
    }

    /// Whether the peer can be relied on to answer a [`Step::Ping`].
    pub fn answers_pings(&self) -> bool {
        self.says_hello
    }

    /// Whether a ping has gone unanswered.
    pub fn is_unresponsive(&self) -> bool {
        self.liveness == Liveness::Silent
    }

    /// Whether one more request or stream may be opened, beside `open` others.
    pub fn has_room(&self, open: u32) -> bool {
        f64::from(open) < self.limits.max_pending_calls
    }

    /// Whether an event reaches a 2018 peer now, which cannot subscribe to say so itself.
    pub fn forwards(&self, needs_focus: bool) -> bool {
        self.is_2018 && self.phase == Phase::Ready && (self.has_focus || !needs_focus)
    }

    /// The focus has moved, to a 2018 peer or elsewhere. One that is not connected is told when it is.
    pub fn focus(&mut self, has_focus: bool) {
        if std::mem::replace(&mut self.has_focus, has_focus) != has_focus && self.forwards(false) {
            self.steps.push_back(if has_focus { Step::Focused } else { Step::Unfocused });
        }
    }

    /// The transport is up, or the host asks for a handshake.
    pub fn greet(&mut self, now: f64) {
        if self.is_2018 && self.transport == Transport::Worker && self.phase == Phase::Opening {
            self.alarm = now + ERROR_PATIENCE;
            return;
        }
        if self.is_2018 {
            return self.become_ready(now);
        }
        if self.deadline == NEVER {
            self.begin_attempt(now);
        }
        (self.phase, self.alarm, self.has_asked) = (Phase::Greeting, NEVER, false);
        if self.attempts >= MAX_ATTEMPTS {
            return;
        }
        self.steps.push_back(Step::Greet);
        self.greetings.count_sent();
        match self.transport {
            Transport::Worker => self.alarm = now + (RETRY.0 * f64::from(1 << self.attempts.min(8))).min(RETRY.1),
            Transport::Frame => self.await_page(now),
            Transport::Socket | Transport::Custom => {}
        }
        self.attempts += 1;
    }

    /// A client of the current dialect has started at the other end, perhaps where a 2018 one was expected.
    pub fn hello(&mut self, now: f64) {
        if self.has_spoken_2018 {
            return;
        }
        (self.is_2018, self.has_focus, self.says_hello) = (false, false, true);
        let is_new_client = self.has_client || self.phase == Phase::Lost;
        if is_new_client {
            self.reset(now);
        } else if std::mem::take(&mut self.has_old_subscriptions) {
            self.steps.push_back(Step::Unsubscribe);
        }
        if self.transport == Transport::Frame && !matches!(self.phase, Phase::Greeting | Phase::Checking) {
            self.let_page_load(is_new_client, now);
        } else {
            self.greet(now);
        }
    }

    /// The peer has answered a handshake.
    pub fn greeted(&mut self, now: f64) {
        self.greetings.count_answer();
        if matches!(self.phase, Phase::Greeting | Phase::Checking | Phase::Lost) {
            self.become_ready(now);
        }
    }

    /// The peer has refused a request because it has had no handshake.
    pub fn ungreeted(&mut self, now: f64) {
        let is_greeting_on_its_way = self.says_hello && matches!(self.phase, Phase::Opening | Phase::Greeting);
        if is_greeting_on_its_way {
            return;
        }
        if self.has_client && self.transport != Transport::Custom {
            self.reset(now);
        }
        self.greetings = Greetings::default();
        self.greet(now);
    }

    /// The peer has made a request in the 2018 dialect. One that has not shaken hands is taken to speak it.
    pub fn heard_2018(&mut self, now: f64) {
        self.is_2018 |= !self.was_ready;
        self.has_spoken_2018 = self.is_2018;
        if self.is_2018 && self.phase != Phase::Ready {
            self.awaits_load = self.phase == Phase::Opening;
            self.become_ready(now);
        }
    }

    /// The worker has thrown, or has failed to load. It may yet answer.
    pub fn faltered(&mut self, now: f64) {
        if matches!(self.phase, Phase::Opening | Phase::Greeting) {
            (self.deadline, self.alarm) = (self.deadline.min(now + ERROR_PATIENCE), NEVER);
        }
    }

    /// The transport is down, or the peer has refused the handshake. `is_final` is set if the peer meant it.
    pub fn dropped(&mut self, is_final: bool, now: f64) {
        if !matches!(self.phase, Phase::Waiting | Phase::Lost) {
            self.give_up(Step::Dropped, is_final, now);
        }
    }

    /// A message has come.
    pub fn heard(&mut self, now: f64) {
        self.liveness = Liveness::Heard(now);
    }

    /// A request has gone to a peer that answers pings. Returns whether that has changed the next deadline.
    pub fn watch(&mut self, now: f64) -> bool {
        let first_ping = after(now, self.limits.unresponsive_timeout / 2.0);
        let starts = self.phase == Phase::Ready && self.alarm > first_ping && self.liveness != Liveness::Silent;
        if starts {
            self.heard(now);
            self.alarm = first_ping;
        }
        starts
    }

    /// Takes the steps whose time has come. `is_busy` is set while someone waits for the peer to answer.
    pub fn tick(&mut self, is_busy: bool, now: f64) {
        // An alarm is late by as long as the host could not run, which is not held against the peer.
        if self.alarm <= now && self.alarm < self.deadline {
            self.deadline += now - self.alarm;
        }
        if self.deadline <= now {
            return self.give_up(Step::TimedOut, false, now);
        }
        if self.alarm > now {
            return;
        }
        self.alarm = NEVER;
        match self.phase {
            Phase::Opening if self.is_2018 => self.become_ready(now),
            Phase::Greeting | Phase::Checking if self.transport == Transport::Frame => self.page_is_silent(now),
            Phase::Opening | Phase::Greeting | Phase::Checking => self.greet(now),
            Phase::Waiting => {
                self.begin_attempt(now);
                self.steps.push_back(Step::Redial);
            }
            Phase::Ready => self.check_liveness(is_busy, now),
            Phase::Lost => {}
        }
    }

    /// A socket can die without a word, so it is pinged while idle too, and dialled again if it stays silent.
    /// Not while a call waits on it: a daemon that does its work on one thread is silent until it is done.
    fn check_liveness(&mut self, is_busy: bool, now: f64) {
        let timeout = self.limits.unresponsive_timeout;
        let is_socket = self.transport == Transport::Socket;
        if is_socket && self.liveness == Liveness::Silent && !is_busy {
            return self.give_up(Step::Silenced, false, now);
        }
        if !is_socket && !is_busy {
            return;
        }
        let quiet = if is_busy { timeout / 2.0 } else { timeout * IDLE_FACTOR };
        let (step, alarm) = self.liveness.check(quiet, timeout / 2.0, now);
        self.steps.extend(step);
        self.alarm = if is_socket && alarm == NEVER { after(now, timeout * SILENT_FACTOR) } else { alarm };
    }

    pub(super) fn begin_attempt(&mut self, now: f64) {
        (self.phase, self.attempts) = (Phase::Opening, 0);
        (self.deadline, self.alarm) = (after(now, self.limits.connect_timeout), NEVER);
    }

    pub(super) fn become_ready(&mut self, now: f64) {
        (self.phase, self.was_ready, self.has_client) = (Phase::Ready, true, true);
        (self.deadline, self.alarm, self.backoff) = (NEVER, NEVER, 0.0);
        (self.has_old_subscriptions, self.has_asked) = (false, false);
        if self.transport == Transport::Socket && self.says_hello {
            self.alarm = after(now, self.limits.unresponsive_timeout * IDLE_FACTOR);
        }
        self.steps.push_back(Step::Connected);
        self.steps.extend(self.has_focus.then_some(Step::Focused));
    }

    /// The client is gone, and all that it asked for with it.
    pub(super) fn reset(&mut self, now: f64) {
        (self.has_client, self.has_old_subscriptions) = (false, false);
        (self.liveness, self.awaits_load) = (Liveness::Heard(now), false);
        self.greetings = Greetings::default();
        self.steps.extend([Step::Reset, Step::Unsubscribe]);
    }

    pub(super) fn give_up(&mut self, why: Step, is_final: bool, now: f64) {
        self.steps.extend([why, Step::Reset]);
        (self.phase, self.liveness, self.awaits_load) = (Phase::Lost, Liveness::Heard(now), false);
        (self.deadline, self.alarm) = (NEVER, NEVER);
        (self.has_client, self.has_old_subscriptions) = (false, self.was_ready);
        let is_expected = self.was_ready || std::mem::take(&mut self.has_spare_dial);
        if self.transport == Transport::Socket && is_expected && !is_final {
            let first = self.limits.reconnect_delay;
            self.backoff = (self.backoff * 2.0).min(MAX_BACKOFF).max(first);
            (self.phase, self.alarm) = (Phase::Waiting, after(now, self.backoff));
        }
    }
}
