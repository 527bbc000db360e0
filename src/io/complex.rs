//! Complex numbers as NumPy, Julia, Octave and Mathematica write them.

/// The real and the imaginary part of `1+2j`, `-2.5im` or Octave's `(1,2)`, as texts.
pub(super) fn parts(text: &str) -> Option<[&str; 2]> {
    let inner = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    if let Some((real, imaginary)) = inner.and_then(|inner| inner.split_once(',')) {
        return Some([real, imaginary]);
    }
    let text = inner.unwrap_or(text);
    let body = ["im", "j", "i", "J", "I"]
        .iter()
        .find_map(|unit| text.strip_suffix(unit))?
        .trim_end_matches('*');
    let bytes = body.as_bytes();
    // What is not finite is still a number, to be refused as one.
    let ends_number = |text: &[u8]| {
        let ends_in = |word: &str| {
            text.last_chunk::<3>().is_some_and(|x| x.eq_ignore_ascii_case(word.as_bytes()))
        };
        matches!(text.last(), Some(b'0'..=b'9' | b'.')) || ends_in("nan") || ends_in("inf")
    };
    let follows_number = |at: usize| ends_number(&bytes[..at]);
    let sign =
        (1..bytes.len()).rev().find(|&at| matches!(bytes[at], b'+' | b'-') && follows_number(at));
    let (real, imaginary) = sign.map_or(("0", body), |at| body.split_at(at));
    // Old versions of NumPy write `1+-2j`.
    let imaginary = imaginary.strip_prefix('+').unwrap_or(imaginary);
    ends_number(imaginary.as_bytes()).then_some([real, imaginary])
}

/// Closes the gaps inside numbers such as `1 + 2im` and drops the brackets of `(1+2j)`, so that each
/// is one field. The spaces move behind the number, which keeps every other offset.
pub(super) fn close_up(text: &mut String) {
    let has_unit = |pair: &[u8]| {
        matches!(pair, [b'0'..=b'9' | b'.', b'j' | b'i' | b'J'] | [b' ' | b'*', b'I'])
    };
    if !text.as_bytes().windows(2).any(has_unit) {
        return;
    }
    // NumPy pads a real part on its right. Elsewhere `1 -2j` is two entries.
    let (is_padded, mut closed, mut copied, mut at) = (text.contains("[["), String::new(), 0, 0);
    let bytes = text.as_bytes();
    while at < bytes.len() {
        let starts_field = at == 0 || b" \t\n,;[{(\"".contains(&bytes[at - 1]);
        let Some(end) = starts_field.then(|| end_of_complex(bytes, at, is_padded)).flatten() else {
            at += 1;
            continue;
        };
        let is_bracketed = at > copied && bytes[at - 1] == b'(' && bytes.get(end) == Some(&b')');
        let (start, end) = if is_bracketed { (at - 1, end + 1) } else { (at, end) };
        let number = text[start..end].replace([' ', '(', ')'], "");
        closed += &text[copied..start];
        closed += &format!("{number:<0$}", end - start);
        (copied, at) = (end, end);
    }
    *text = closed + &text[copied..];
}

/// Where a number with a real and an imaginary part ends, if one starts at `start`.
fn end_of_complex(bytes: &[u8], start: usize, is_padded: bool) -> Option<usize> {
    let past = |at: usize, set: &[u8]| {
        at + bytes[at..].iter().take_while(|byte| set.contains(byte)).count()
    };
    let number = |at: usize| {
        let digits = past(at, b"+-");
        let end = Some(past(digits, b"0123456789.")).filter(|&end| end > digits)?;
        Some(if past(end, b"eE") == end + 1 {
            past(past(end + 1, b"+-"), b"0123456789")
        } else {
            end
        })
    };
    let real_end = number(start)?;
    let sign =
        Some(past(real_end, b" ")).filter(|&at| matches!(bytes.get(at), Some(b'+' | b'-')))?;
    let digits = past(sign + 1, b" ");
    (sign == real_end || digits > sign + 1 || is_padded).then_some(())?;
    let end = number(digits)?;
    let unit = [&b"im"[..], b"j", b"i", b"J", b" I", b"*I"]
        .into_iter()
        .find(|unit| bytes[end..].starts_with(unit))?;
    Some(end + unit.len()).filter(|&end| !bytes.get(end).is_some_and(u8::is_ascii_alphanumeric))
}
