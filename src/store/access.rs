//! Who may read and write which part of the shared state.

#[cfg(target_arch = "wasm32")]
use wasm_bindgen::prelude::wasm_bindgen;

/// What the first step of a path leads to.
#[cfg_attr(target_arch = "wasm32", wasm_bindgen)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Section {
    /// `ui` and `data`: there for every plugin to read.
    Common,
    /// `widgets`: each entry has an owner, and a `public` part.
    Widgets,
    /// `queries`: each entry has an owner.
    Queries,
    /// Anything else that the host keeps in the same state.
    Host,
}

impl Section {
    /// The section of this name.
    pub fn named(name: &str) -> Self {
        match name {
            "ui" | "data" => Self::Common,
            "widgets" => Self::Widgets,
            "queries" => Self::Queries,
            _ => Self::Host,
        }
    }
}

/// A path, as one plugin stands to it.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    /// The number of steps: 0 is the whole state, 1 a section, 2 an entry.
    pub depth: u32,
    /// The section that the path is in. It means nothing at depth 0.
    pub section: Section,
    /// The second step names an entry that belongs to the plugin.
    pub own: bool,
    /// The third step is `public`.
    pub public: bool,
    /// The plugin holds the grant for this section and this kind of access.
    pub granted: bool,
}

/// How much of the value at a place a plugin sees.
#[cfg_attr(target_arch = "wasm32", wasm_bindgen)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sight {
    /// None of it.
    Nothing,
    /// Some of its keys: ask again for each.
    Part,
    /// All of it.
    Whole,
}

impl Place {
    /// What the plugin may read here.
    pub fn sight(self) -> Sight {
        match (self.section, self.depth) {
            (_, 0) => Sight::Part,
            (Section::Common, _) => Sight::Whole,
            _ if self.granted || self.is_owned() => Sight::Whole,
            (Section::Widgets, 1 | 2) | (Section::Queries, 1) => Sight::Part,
            (Section::Widgets, _) if self.public => Sight::Whole,
            _ => Sight::Nothing,
        }
    }

    /// Whether the plugin may write here.
    pub fn may_write(self) -> bool {
        self.depth > 0 && (self.granted || self.is_owned())
    }

    fn is_owned(self) -> bool {
        self.own && self.depth >= 2 && matches!(self.section, Section::Widgets | Section::Queries)
    }
}

#[cfg(test)]
mod tests {
    use super::{Section::*, Sight::*, *};

    fn stranger(section: Section, depth: u32) -> Place {
        Place { depth, section, own: false, public: false, granted: false }
    }

    #[test]
    fn a_section_that_is_not_one_of_the_four_is_the_hosts() {
        let sections = ["ui", "data", "widgets", "queries", "auth", "UI", ""].map(Section::named);
        assert_eq!(sections, [Common, Common, Widgets, Queries, Host, Host, Host]);
    }

    #[test]
    fn without_a_grant_a_plugin_reads_what_is_common_or_public_and_writes_nothing() {
        for (section, by_depth) in [
            (Common, [Part, Whole, Whole, Whole]),
            (Widgets, [Part, Part, Part, Nothing]),
            (Queries, [Part, Part, Nothing, Nothing]),
            (Host, [Part, Nothing, Nothing, Nothing]),
        ] {
            for (depth, sight) in (0..).zip(by_depth) {
                let place = stranger(section, depth);
                assert_eq!((place.sight(), place.may_write()), (sight, false), "{place:?}");
            }
        }
    }

    #[test]
    fn only_widgets_have_a_public_part_and_it_is_read_only() {
        for (section, sight) in [(Widgets, Whole), (Queries, Nothing), (Host, Nothing)] {
            let place = Place { public: true, ..stranger(section, 3) };
            assert_eq!((place.sight(), place.may_write()), (sight, false), "{place:?}");
        }
    }

    #[test]
    fn owning_counts_only_for_entries_of_widgets_and_queries() {
        for (section, depth, sight, writes) in [
            (Widgets, 2, Whole, true),
            (Queries, 3, Whole, true),
            (Widgets, 1, Part, false),
            (Common, 2, Whole, false),
            (Host, 2, Nothing, false),
        ] {
            let place = Place { own: true, ..stranger(section, depth) };
            assert_eq!((place.sight(), place.may_write()), (sight, writes), "{place:?}");
        }
    }

    #[test]
    fn a_grant_opens_its_section_but_never_the_whole_state() {
        for section in [Common, Widgets, Queries, Host] {
            let place = Place { granted: true, ..stranger(section, 1) };
            assert_eq!((place.sight(), place.may_write()), (Whole, true));
            let root = Place { depth: 0, ..place };
            assert_eq!((root.sight(), root.may_write()), (Part, false));
        }
    }
}
