//! Which addresses a plugin may be loaded from.

use super::Transport;

/// Whether a URL with this scheme, such as `https:`, may be loaded by a page whose own scheme is `page`.
///
/// Anything unlisted is refused, as `javascript:` and `about:` would run a stranger's code as the host.
pub fn is_safe_scheme(transport: Transport, scheme: &str, page: &str) -> bool {
    match (scheme, transport) {
        ("http:" | "https:", _) | (_, Transport::Custom) => true,
        (_, Transport::Socket) => matches!(scheme, "ws:" | "wss:"),
        // Only the host's own origin can make one that it can load.
        ("blob:", _) => true,
        // Such a worker has an opaque origin.
        ("data:", _) => transport == Transport::Worker,
        ("javascript:" | "about:", _) => false,
        // A desktop shell serves the host and its plugins from a scheme of its own.
        _ => scheme == page,
    }
}
