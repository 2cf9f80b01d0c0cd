//! What goes by the clock: deadlines, their pause while a person is asked, and the allowance of work.

mod allowance;
mod deadlines;
mod prompts;
