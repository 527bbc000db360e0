//! Chooses the two columns that hold the ends of the edges.

use super::header::List;
use super::names;
use crate::data::Remarks;
use crate::error::Result;
use crate::io::words::is_one_of;

/// Two rows count up by chance too often.
const TELLING_ROWS: usize = 3;
const SEARCHED_COLUMNS: usize = 20;

/// `taken` are the columns that hold something else.
pub(super) fn choose(
    list: &List,
    taken: [Option<usize>; 2],
    remarks: &mut Remarks,
) -> Result<[usize; 2]> {
    if let Some([a, b]) = &list.body.document.options.ends {
        let ends = [list.required_column(a, "--ends")?, list.required_column(b, "--ends")?];
        return if ends[0] == ends[1] {
            Err(list.invalid("--ends names one column twice"))
        } else {
            Ok(ends)
        };
    }
    if let Some(ends) = names::ends(&list.names) {
        return Ok(ends);
    }
    let free = free_columns(list, taken);
    let are_free = |pair: &[usize; 2]| pair.iter().all(|column| free.contains(column));
    if let Some(ends) = names::paired_ends(&list.names).filter(are_free) {
        return Ok(ends);
    }
    let first_two = *free.first_chunk().ok_or_else(|| {
        list.invalid("two columns are needed for the ends of the edges; --ends names them")
    })?;
    let short = names::short_ends(&list.names).filter(are_free);
    let first_two_differ = || !list.body.share_values(&first_two[..1], first_two[1]..=first_two[1]);
    let rival = match short.or_else(|| names::possible_ends(&list.names).filter(are_free)) {
        // Were these a period of time or a position, two other columns would be left for the ends.
        Some(ends) if ends.iter().any(|end| first_two.contains(end)) => return Ok(ends),
        Some(ends)
            if short.is_some()
                && first_two_differ()
                && list.body.share_values(&ends[..1], ends[1]..=ends[1]) =>
        {
            return Ok(ends);
        }
        None => likelier_pair(list, &free),
        rival => rival,
    };
    if let Some(rival) = rival {
        let flag = |[a, b]: [usize; 2]| {
            let word = |column: usize| match list.names.get(column) {
                Some(name)
                    if name.starts_with(char::is_alphabetic)
                        && name.chars().all(|c| c.is_alphanumeric() || c == '_') =>
                {
                    name.to_string()
                }
                // Under a header of numbers, a number is first of all a name.
                Some(name) if name.parse::<u32>().is_ok() => name.to_string(),
                _ => (column + 1).to_string(),
            };
            format!("--ends {},{}", word(a), word(b))
        };
        let [a, b] = first_two.map(|column| list.describe(column));
        let [c, d] = rival.map(|column| list.describe(column));
        remarks.warn(format!(
            "the ends were read from {a} and {b} ({}); if they are in {c} and {d}, use {}",
            flag(first_two),
            flag(rival)
        ));
    }
    Ok(first_two)
}

/// The columns that could be ends, the likeliest first.
fn free_columns(list: &List, taken: [Option<usize>; 2]) -> Vec<usize> {
    let columns = usize::from(list.has_row_labels)..list.width();
    if !list.goes_by_name {
        return columns.collect();
    }
    let (names, body) = (&list.names, list.body);
    let is_free = |&column: &usize| !names[column].is_empty() && !taken.contains(&Some(column));
    let mut free: Vec<_> = columns.filter(is_free).collect();
    let is_index = |column: usize| {
        column < SEARCHED_COLUMNS
            && names::is_index(&names[column])
            && body.are_distinct(body.column(column))
    };
    // In `id,parent,cost` the ids are vertices, and recur in the next column.
    let is_vertex = |column: usize| {
        body.holds_names(column) && body.share_values(&[column], column + 1..column + 2)
    };
    let spare =
        free.iter().filter(|&&j| !is_one_of(&names[j], &names::ATTRIBUTES) && !is_index(j)).count();
    free.sort_by_cached_key(|&column| {
        is_one_of(&names[column], &names::ATTRIBUTES)
            || spare >= 2 && is_index(column) && !is_vertex(column)
    });
    free
}

/// Another pair of columns whose values look more like vertices than those of the first two.
fn likelier_pair(list: &List, free: &[usize]) -> Option<[usize; 2]> {
    let (body, options) = (list.body, &list.body.document.options);
    let is_asked_for = |column: usize| {
        let asked = [&options.color_attr, &options.weight_attr].into_iter().flatten();
        asked.filter_map(|name| list.column_named(name).ok().flatten()).any(|other| other == column)
    };
    let &[first, second, third, ..] = free else { return None };
    let are_alike = |a: usize, b: usize| body.share_values(&[a], b..=b);
    let is_index = options.row_labels.is_none()
        && body.rows.len() >= TELLING_ROWS
        && body.start_of_count(body.column(first)).is_some();
    let are_names = body.holds_names(second)
        && body.holds_names(third)
        && body.column(third).count() == body.rows.len();
    if is_index && !is_asked_for(third) && (are_names || are_alike(second, third)) {
        return Some([second, third]);
    }
    if !list.goes_by_name || are_alike(first, second) {
        return None;
    }
    let mut pairs = free.windows(2).take(SEARCHED_COLUMNS).skip(1).map(|pair| [pair[0], pair[1]]);
    let is_attribute = |column: usize| is_one_of(&list.names[column], &names::ATTRIBUTES);
    pairs.find(|&[a, b]| !is_attribute(a) && !is_attribute(b) && are_alike(a, b))
}
