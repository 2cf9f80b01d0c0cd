//! The life of one connection: the handshake, reloads, reconnection and pings.

use super::{Phase, Step, Transport, pulse::Pulse};
use crate::kernel::{Limits, limits::after};
use std::collections::VecDeque;

const NEVER: f64 = f64::INFINITY;
/// How long a page that has said hello may go on loading before it is greeted. Its later scripts may add methods.
const LOAD_PATIENCE: f64 = 500.0;
/// The first and the longest wait before a greeting is repeated, for a peer that starts to listen late.
const RETRY: (f64, f64) = (250.0, 2_000.0);
/// The most greetings in one attempt, however often the peer says hello.
const MAX_GREETINGS: u32 = 100;
/// How long a worker has to answer after an error, or to show one if it has no handshake to answer.
const ERROR_PATIENCE: f64 = 250.0;
/// The longest wait before a socket is dialled again, unless the first wait is longer.
const MAX_BACKOFF: f64 = 30_000.0;

/// One connection, from its plugin's activation to its deactivation.
pub struct Link {
    /// The plugin's limits, which its driver keeps current.
    pub limits: Limits,
    transport: Transport,
    phase: Phase,
    is_2018: bool,
    /// It has made a 2018 request. Until then, `is_2018` is only what its profile says.
    has_spoken_2018: bool,
    /// A 2018 peer hears some events only while it has the focus.
    has_focus: bool,
    was_ready: bool,
    /// The page that is being spoken to has yet to fire its load event.
    awaits_load: bool,
    /// The subscriptions were made before the socket dropped, perhaps by a client that is gone.
    has_old_subscriptions: bool,
    greetings: u32,
    backoff: f64,
    pulse: Pulse,
    /// When the attempt to connect fails.
    deadline: f64,
    /// When to take the phase's next step: greet, redial or ping.
    alarm: f64,
    steps: VecDeque<Step>,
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
            awaits_load: false,
            has_old_subscriptions: false,
            greetings: 0,
            backoff: 0.0,
            pulse: Pulse::Heard(now),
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

    /// Where it stands, for a call. A host's own transport takes calls with or without a handshake.
    pub fn phase(&self) -> Phase {
        if self.transport == Transport::Custom { Phase::Ready } else { self.phase }
    }

    /// Whether the peer speaks the 2018 dialect.
    pub fn is_2018(&self) -> bool {
        self.is_2018
    }

    /// Whether it has connected before, so that this is a reconnection.
    pub fn was_ready(&self) -> bool {
        self.was_ready
    }

    /// Whether a ping has gone unanswered.
    pub fn is_unresponsive(&self) -> bool {
        self.pulse == Pulse::Silent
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
            return self.become_ready();
        }
        if self.deadline == NEVER {
            self.begin_attempt(now);
        }
        (self.phase, self.alarm) = (Phase::Greeting, NEVER);
        if self.greetings < MAX_GREETINGS {
            self.steps.push_back(Step::Greet);
            if !matches!(self.transport, Transport::Socket | Transport::Custom) {
                self.alarm = now + (RETRY.0 * f64::from(1 << self.greetings.min(8))).min(RETRY.1);
            }
            self.greetings += 1;
        }
    }

    /// The frame has fired its load event.
    pub fn loaded(&mut self, now: f64) {
        // A page that spoke before this event is only asked whether it is still there, if it can be asked.
        let is_new_page = !std::mem::take(&mut self.awaits_load) && self.phase != Phase::Opening;
        if !is_new_page && self.is_2018 && self.phase == Phase::Ready {
            return;
        }
        // A 2018 page has no hello, so requests in flight may be the new page's.
        if is_new_page && !self.is_2018 {
            self.reset(now);
        }
        self.greet(now);
    }

    /// A client of the current dialect has started at the other end, perhaps where a 2018 one was expected.
    pub fn hello(&mut self, now: f64) {
        if self.has_spoken_2018 {
            return;
        }
        (self.is_2018, self.has_focus) = (false, false);
        let is_new_client = matches!(self.phase, Phase::Ready | Phase::Lost);
        if is_new_client {
            self.reset(now);
        } else if std::mem::take(&mut self.has_old_subscriptions) {
            self.steps.push_back(Step::Unsubscribe);
        }
        match self.transport {
            Transport::Frame if self.phase != Phase::Greeting => {
                if is_new_client {
                    self.begin_attempt(now);
                }
                self.alarm = self.alarm.min(now + LOAD_PATIENCE);
            }
            _ => self.greet(now),
        }
    }

    /// The peer has answered a handshake.
    pub fn greeted(&mut self) {
        if matches!(self.phase, Phase::Greeting | Phase::Lost) {
            self.become_ready();
        }
    }

    /// The peer has made a request in the 2018 dialect. One that has not shaken hands is taken to speak it.
    pub fn heard_2018(&mut self) {
        self.is_2018 |= !self.was_ready;
        self.has_spoken_2018 = self.is_2018;
        if self.is_2018 && self.phase != Phase::Ready {
            self.awaits_load = self.phase == Phase::Opening;
            self.become_ready();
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
        self.pulse = Pulse::Heard(now);
    }

    /// A request has gone to a peer that answers pings. Returns whether that has changed the next deadline.
    pub fn watch(&mut self, now: f64) -> bool {
        let starts = self.phase == Phase::Ready && self.alarm == NEVER && self.pulse != Pulse::Silent;
        if starts {
            self.heard(now);
            self.alarm = after(now, self.limits.unresponsive_timeout / 2.0);
        }
        starts
    }

    /// Takes the steps whose time has come. `is_busy` is set while requests to the peer are unanswered.
    pub fn tick(&mut self, is_busy: bool, now: f64) {
        if self.deadline <= now {
            return self.give_up(Step::TimedOut, false, now);
        }
        if self.alarm > now {
            return;
        }
        self.alarm = NEVER;
        match self.phase {
            Phase::Opening if self.is_2018 => self.become_ready(),
            Phase::Opening => {
                self.awaits_load = true;
                self.greet(now);
            }
            Phase::Greeting => self.greet(now),
            Phase::Waiting => {
                self.begin_attempt(now);
                self.steps.push_back(Step::Redial);
            }
            Phase::Ready if is_busy => {
                let (step, alarm) = self.pulse.check(self.limits.unresponsive_timeout, now);
                self.steps.extend(step);
                self.alarm = alarm;
            }
            Phase::Ready | Phase::Lost => {}
        }
    }

    fn begin_attempt(&mut self, now: f64) {
        (self.phase, self.greetings) = (Phase::Opening, 0);
        (self.deadline, self.alarm) = (after(now, self.limits.connect_timeout), NEVER);
    }

    fn become_ready(&mut self) {
        (self.phase, self.was_ready, self.has_old_subscriptions) = (Phase::Ready, true, false);
        (self.deadline, self.alarm, self.backoff) = (NEVER, NEVER, 0.0);
        self.steps.push_back(Step::Connected);
        self.steps.extend(self.has_focus.then_some(Step::Focused));
    }

    fn reset(&mut self, now: f64) {
        (self.pulse, self.awaits_load) = (Pulse::Heard(now), false);
        self.steps.extend([Step::Reset, Step::Unsubscribe]);
    }

    fn give_up(&mut self, why: Step, is_final: bool, now: f64) {
        self.steps.extend([why, Step::Reset]);
        (self.phase, self.pulse, self.awaits_load) = (Phase::Lost, Pulse::Heard(now), false);
        (self.deadline, self.alarm) = (NEVER, NEVER);
        if self.transport == Transport::Socket && self.was_ready && !is_final {
            let first = self.limits.reconnect_delay;
            self.backoff = (self.backoff * 2.0).min(MAX_BACKOFF).max(first);
            (self.phase, self.alarm, self.has_old_subscriptions) = (Phase::Waiting, after(now, self.backoff), true);
        }
    }
}
