//! Python's dictionaries, as in networkx's `a b {'color': 'red'}` and the header of a `.npy` file.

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
    let end = first_outside(text, |byte| byte == stop)?;
    Some((text[..end].trim(), text.get(end + 1..).unwrap_or_default().trim_start()))
}

/// The length of the item that `text` starts with, which stands in a list.
pub(super) fn length_of_value(text: &str) -> Option<usize> {
    first_outside(text, |byte| byte.is_ascii_whitespace() || b",;)]}".contains(&byte))
}

/// The place of the first stop outside quotes and brackets, or the end. `None` if those do not pair.
fn first_outside(text: &str, is_stop: impl Fn(u8) -> bool) -> Option<usize> {
    let (mut depth, mut quote, mut escaped) = (0_usize, None, false);
    for (index, byte) in text.bytes().enumerate() {
        match (quote, byte) {
            _ if escaped => escaped = false,
            (Some(_), b'\\') => escaped = true,
            (Some(open), _) => quote = quote.filter(|_| byte != open),
            (None, _) if depth == 0 && is_stop(byte) => return Some(index),
            (None, b'\'' | b'"') => quote = Some(byte),
            (None, b'(' | b'[' | b'{') => depth += 1,
            (None, b')' | b']' | b'}') => depth = depth.checked_sub(1)?,
            _ => {}
        }
    }
    (depth == 0 && quote.is_none()).then_some(text.len())
}

/// Escapes in strings stay as they are: Python spells each string in only one way.
pub(super) fn plain(value: &str) -> &str {
    let is_scalar =
        |name: &str| ["int", "uint", "float", "str_"].iter().any(|kind| name.starts_with(kind));
    let call = value.strip_prefix("np.").filter(|call| is_scalar(call));
    let wrapped = call.and_then(|call| call.split_once('(')?.1.strip_suffix(')'));
    let value = wrapped.unwrap_or(value);
    let unquoted = ['\'', '"'].into_iter().find_map(|q| value.strip_prefix(q)?.strip_suffix(q));
    unquoted.unwrap_or(if ["None", "nan", "<NA>"].contains(&value) { "" } else { value })
}
