//! Users' text in XML.

/// An attribute would turn a bare tab or line break into a space. XML has no way to write the other control
/// characters, so those are spelled out.
pub fn escape(name: &str) -> String {
    let mut escaped = String::new();
    for character in quick_xml::escape::escape(name).chars() {
        match character {
            '\t' | '\n' | '\r' => escaped += &format!("&#{};", u32::from(character)),
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => escaped.extend(character.escape_unicode()),
            _ => escaped.push(character),
        }
    }
    escaped
}
