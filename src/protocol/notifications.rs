//! The events that reach a 2018 plugin, which cannot subscribe.

/// One such event.
#[derive(Clone, Copy, Debug)]
pub struct Notification {
    /// Who emits it.
    pub plugin: &'static str,
    /// Its name.
    pub event: &'static str,
    /// Whether only the plugin that has the focus gets it.
    pub needs_focus: bool,
    /// A method of `plugin` whose result is sent as this event each time that the 2018 plugin gets the focus.
    pub after_focus: Option<&'static str>,
}

/// Those that the 2018 API promises, besides `focus` and `unfocus`.
pub const NOTIFICATIONS_2018: [Notification; 3] = [
    Notification { plugin: "compiler", event: "compilationFinished", needs_focus: true, after_focus: None },
    Notification {
        plugin: "compiler",
        event: "compilationData",
        needs_focus: true,
        after_focus: Some("getCompilationResult"),
    },
    Notification { plugin: "txlistener", event: "newTransaction", needs_focus: false, after_focus: None },
];
