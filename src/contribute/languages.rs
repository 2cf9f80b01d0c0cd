//! Which language a file is in, and which plugins serve a language.

use crate::points::{LANGUAGE_SERVERS, LANGUAGES};
use crate::{Entry, Registry, Source};

impl Registry {
    /// The language of a file. The host's languages go first, then a whole name, then the longest extension.
    pub fn language_of(&self, path: &str) -> Option<&str> {
        let name = path.rsplit(['/', '\\']).next().unwrap_or_default().to_ascii_lowercase();
        let fit = |language: &Entry| {
            if language.texts("filenames").any(|filename| filename.eq_ignore_ascii_case(&name)) {
                return Some(usize::MAX);
            }
            let extensions = language.texts("extensions");
            extensions.filter(|extension| name.ends_with(&extension.to_ascii_lowercase())).map(str::len).max()
        };
        let mut best: Option<((Source, usize), &Entry)> = None;
        for plugin in self.plugins.values() {
            for language in plugin.points.get(LANGUAGES).into_iter().flat_map(|entries| &entries.list) {
                let Some(rank) = fit(language).map(|fit| (plugin.source, fit)) else { continue };
                if best.is_none_or(|(best_rank, _)| rank > best_rank) {
                    best = Some((rank, language));
                }
            }
        }
        best?.1.text("id")
    }

    /// The plugins that serve a language, the host's first.
    pub fn servers_for(&self, language: &str) -> Vec<&str> {
        let mut servers = Vec::new();
        for source in [Source::Host, Source::Plugin] {
            for (name, plugin) in self.plugins.iter().filter(|(_, plugin)| plugin.source == source) {
                let declared = plugin.points.get(LANGUAGE_SERVERS).into_iter().flat_map(|entries| &entries.list);
                if declared.flat_map(|server| server.texts("languages")).any(|served| served == language) {
                    servers.push(name.as_str());
                }
            }
        }
        servers
    }
}
