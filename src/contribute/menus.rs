//! What is shown now: commands, menus, views and status items.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use crate::order::sorted;
use crate::points::{COMMANDS, MENUS, PALETTE, STATUS_BAR_ITEMS, VIEWS};
use crate::{Context, Entry, Object, Registry};

impl Registry {
    /// Every command, with whether it is `enabled`.
    pub fn commands(&self) -> Vec<Object> {
        self.entries(COMMANDS).map(|command| with_state(command, self.context(None))).collect()
    }

    /// The commands in a menu whose conditions hold, in order, each with its `group` and any `caller`.
    pub fn menu(&self, menu: &str, local: Option<&Object>) -> Vec<Object> {
        let context = self.context(local);
        let in_menu = self.entries(MENUS).filter(|item| item.text("menu") == Some(menu));
        if menu == PALETTE {
            return self.palette(in_menu, context);
        }
        let items = in_menu
            .filter(|item| item.applies(context))
            .filter_map(|item| Some((item, self.command(item.text("command")?)?)));
        let items = sorted(items, |(one, one_command), (other, other_command)| {
            compare_places(one, other).then_with(|| one_command.text("title").cmp(&other_command.text("title")))
        });
        let describe = |(item, command): (&Entry, &Entry)| {
            let mut fields = with_state(command, context);
            fields.insert("group".into(), item.text("group").unwrap_or_default().into());
            if let Some(caller) = self.caller_for(item) {
                fields.insert("caller".into(), caller.into());
            }
            fields
        };
        items.into_iter().map(describe).collect()
    }

    /// Every enabled command, but for those that are in `items` and have no condition there that holds.
    fn palette<'a>(&self, items: impl Iterator<Item = &'a Entry>, context: Context) -> Vec<Object> {
        let mut is_shown = BTreeMap::new();
        for item in items {
            *is_shown.entry(item.text("command")).or_insert(false) |= item.applies(context);
        }
        let describe = |command| {
            let mut fields = with_state(command, context);
            fields.insert("group".into(), "".into());
            fields
        };
        self.entries(COMMANDS)
            .filter(|command| command.applies(context) && is_shown.get(&command.text("command")) != Some(&false))
            .map(describe)
            .collect()
    }

    /// The views of a location whose conditions hold.
    pub fn views(&self, location: &str) -> Vec<Object> {
        let is_shown = |view: &&Entry| view.text("location") == Some(location) && view.applies(self.context(None));
        self.entries(VIEWS).filter(is_shown).map(|view| view.fields.clone()).collect()
    }

    /// The status items whose conditions hold, the highest priority first.
    pub fn status_bar_items(&self) -> Vec<Object> {
        let priority = |item: &Entry| item.number("priority").unwrap_or_default();
        let shown = self.entries(STATUS_BAR_ITEMS).filter(|item| item.applies(self.context(None)));
        let items = sorted(shown, |one, other| priority(other).total_cmp(&priority(one)));
        items.into_iter().map(|item| self.with_caller(item)).collect()
    }
}

fn with_state(command: &Entry, context: Context) -> Object {
    let mut fields = command.fields.clone();
    fields.insert("enabled".into(), command.applies(context).into());
    fields
}

/// `navigation` is the first group, and items without a group are the last.
fn compare_places(one: &Entry, other: &Entry) -> Ordering {
    fn group(item: &Entry) -> (bool, bool, &str) {
        let name = item.text("group").unwrap_or_default();
        (name != "navigation", name.is_empty(), name)
    }
    let order = |item: &Entry| item.number("order").unwrap_or_default();
    group(one).cmp(&group(other)).then(order(one).total_cmp(&order(other)))
}
