//! The spelling of keys, such as `ctrl+k ctrl+s`.

use crate::fields::quoted;

/// The system that the user's keyboard belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Platform {
    /// macOS and iOS.
    Mac,
    /// Windows.
    Windows,
    /// Any other.
    Linux,
}

impl Platform {
    /// Every platform.
    pub const ALL: [Platform; 3] = [Platform::Mac, Platform::Windows, Platform::Linux];

    /// The field of a key binding that replaces `key` on it.
    pub fn field(self) -> &'static str {
        match self {
            Platform::Mac => "mac",
            Platform::Windows => "win",
            Platform::Linux => "linux",
        }
    }
}

/// In the order in which they are written.
const MODIFIERS: [&str; 4] = ["ctrl", "shift", "alt", "meta"];
const PUNCTUATION: &str = "`-=[]\\;',./";
const NAMED: &str = "left up right down pageup pagedown end home tab enter escape space backspace delete insert \
    pausebreak capslock numpad_multiply numpad_add numpad_separator numpad_subtract numpad_decimal numpad_divide";

/// One press of a key with its modifiers, or a chord of two, in its one spelling.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Keys(String);

impl Keys {
    /// Reads keys in any case, and with their modifiers in any order.
    pub fn parse(text: &str) -> Result<Keys, String> {
        let lower = text.to_ascii_lowercase();
        let joined = lower.split('+').map(str::trim).collect::<Vec<_>>().join("+");
        let strokes = joined.split_whitespace().map(read_stroke).collect::<Result<Vec<_>, _>>()?;
        match strokes.len() {
            1 | 2 => Ok(Keys(strokes.join(" "))),
            _ => Err("must be one key, like ctrl+k, or a chord of two, like ctrl+k ctrl+s".into()),
        }
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub fn first_stroke(&self) -> &str {
        self.0.split(' ').next().unwrap_or_default()
    }

    pub fn is_chord(&self) -> bool {
        self.0.contains(' ')
    }

    /// Whether it begins with a key that the user presses to write or to move about.
    pub fn is_typing(&self) -> bool {
        let stroke = self.first_stroke();
        let key = stroke.strip_prefix("shift+").unwrap_or(stroke);
        !key.contains('+') && !is_function_key(key)
    }
}

fn read_stroke(stroke: &str) -> Result<String, String> {
    let mut parts: Vec<&str> = stroke.split('+').collect();
    let key = parts.pop().unwrap_or_default();
    if !is_key(key) {
        return Err(format!("has {}, which does not end in the name of a key", quoted(stroke)));
    }
    for part in &mut parts {
        if matches!(*part, "cmd" | "win") {
            *part = "meta";
        } else if !MODIFIERS.contains(part) {
            return Err(format!("has {}, which is none of ctrl, shift, alt, cmd, win and meta", quoted(part)));
        }
    }
    let held = MODIFIERS.into_iter().filter(|modifier| parts.contains(modifier));
    Ok(held.chain([key]).collect::<Vec<_>>().join("+"))
}

fn is_key(key: &str) -> bool {
    match key.as_bytes() {
        [byte] => byte.is_ascii_alphanumeric() || PUNCTUATION.contains(key),
        [b'n', b'u', b'm', b'p', b'a', b'd', digit] => digit.is_ascii_digit(),
        _ => is_function_key(key) || NAMED.split(' ').any(|name| name == key),
    }
}

fn is_function_key(key: &str) -> bool {
    matches!(key.as_bytes(), [b'f', b'1'..=b'9'] | [b'f', b'1', b'0'..=b'9'])
}

#[cfg(test)]
mod tests {
    use super::Keys;

    #[test]
    fn keys_have_one_spelling() {
        for (text, spelling) in [
            ("Shift+Ctrl+P", "ctrl+shift+p"),
            ("cmd + K  cmd + /", "meta+k meta+/"),
            ("F12", "f12"),
            ("alt+numpad0", "alt+numpad0"),
        ] {
            assert_eq!(Keys::parse(text).unwrap().as_str(), spelling);
        }
        for text in ["", "ctrl", "ctrl++", "control+a", "ctrl+é", "f20", "a b c"] {
            assert!(Keys::parse(text).is_err(), "{text}");
        }
    }

    #[test]
    fn a_key_without_ctrl_alt_or_meta_is_typing_unless_it_is_a_function_key() {
        let is_typing = |text| Keys::parse(text).unwrap().is_typing();
        assert!(["a", "shift+a", "f", "enter", "g ctrl+g"].into_iter().all(is_typing));
        assert!(!["ctrl+a", "shift+alt+a", "f1", "shift+f1", "ctrl+k g"].into_iter().any(is_typing));
    }
}
