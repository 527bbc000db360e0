//! The Python dictionary that ends each line of networkx's edge lists: `a b {'color': 'red'}`.

pub(super) fn opens(text: &str) -> bool {
    text.starts_with("{'") || text.starts_with("{}")
}

/// The names and values, or `None` if `text` is not one whole dictionary.
///
/// `None` in Python is an empty value, and NumPy's `np.float64(2.5)` is `2.5`.
pub(super) fn parse(text: &str) -> Option<Vec<(&str, &str)>> {
    let mut rest = text.strip_prefix('{')?.strip_suffix('}')?.trim();
    let mut items = Vec::new();
    while !rest.is_empty() {
        let (name, after_name) = until(rest, b':')?;
        let (value, after_value) = until(after_name, b',')?;
        if value.is_empty() {
            return None;
        }
        items.push((plain(name), plain(value)));
        rest = after_value;
    }
    Some(items)
}

/// Splits at the first `stop` outside quotes and brackets, or else at the end.
fn until(text: &str, stop: u8) -> Option<(&str, &str)> {
    let (mut depth, mut quote, mut escaped) = (0_usize, None, false);
    for (index, byte) in text.bytes().enumerate() {
        match (quote, byte) {
            _ if escaped => escaped = false,
            (Some(_), b'\\') => escaped = true,
            (Some(open), _) => quote = quote.filter(|_| byte != open),
            (None, b'\'' | b'"') => quote = Some(byte),
            (None, b'(' | b'[' | b'{') => depth += 1,
            (None, b')' | b']' | b'}') => depth = depth.checked_sub(1)?,
            (None, _) if byte == stop && depth == 0 => {
                return Some((text[..index].trim(), text[index + 1..].trim_start()));
            }
            _ => {}
        }
    }
    (depth == 0 && quote.is_none()).then_some((text.trim(), ""))
}

/// Escapes in strings stay as they are: Python spells each string in only one way.
fn plain(value: &str) -> &str {
    let wrapped =
        value.strip_prefix("np.").and_then(|call| call.split_once('(')?.1.strip_suffix(')'));
    let value = wrapped.unwrap_or(value);
    let unquoted = ['\'', '"'].into_iter().find_map(|q| value.strip_prefix(q)?.strip_suffix(q));
    unquoted.unwrap_or(if value == "None" { "" } else { value })
}
