//! A rate limit.

/// An allowance that is spent in bursts and comes back steadily.
#[derive(Default)]
pub(crate) struct Bucket {
    spent: f64,
    filled_at: f64,
}

impl Bucket {
    /// Spends `cost` if that much is left of `capacity`, which comes back at `rate` a second.
    pub(crate) fn spend(&mut self, cost: f64, capacity: f64, rate: f64, now: f64) -> bool {
        self.refill(rate, now);
        let fits = self.spent + cost <= capacity;
        if fits {
            self.spent += cost;
        }
        fits
    }

    /// Whether all that was spent has come back.
    pub(crate) fn is_full(&mut self, rate: f64, now: f64) -> bool {
        self.refill(rate, now);
        self.spent == 0.0
    }

    fn refill(&mut self, rate: f64, now: f64) {
        let elapsed = (now - self.filled_at).max(0.0);
        self.spent = (self.spent - elapsed * rate / 1_000.0).max(0.0);
        self.filled_at = now;
    }
}
