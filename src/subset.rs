//! Finding a minimal subset with few tests.

/// A subset of `items` that still passes the monotone `test`, and that fails it without any one member.
///
/// All of `items` must pass. Halves are dropped whole where they can be, so k members of n cost O(k log n) tests.
pub(crate) fn minimal_subset<T: Copy, E>(
    items: &[T],
    mut test: impl FnMut(&[T]) -> Result<bool, E>,
) -> Result<Vec<T>, E> {
    let mut needed = Vec::new();
    // The ranges tile the undecided prefix of `items`, so later items are dropped first.
    let mut ranges = Vec::from_iter((!items.is_empty()).then_some(0..items.len()));
    while let Some(range) = ranges.pop() {
        let without: Vec<T> = items[..range.start].iter().chain(needed.iter().rev()).copied().collect();
        if test(&without)? {
            continue;
        }
        if range.len() == 1 {
            needed.push(items[range.start]);
        } else {
            let middle = range.start + range.len() / 2;
            ranges.extend([range.start..middle, middle..range.end]);
        }
    }
    needed.reverse();
    Ok(needed)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keeps_exactly_the_needed_members_in_order() {
        let items: Vec<u32> = (0..100).collect();
        let has_all = |subset: &[u32]| Ok::<_, ()>([3, 40, 99].iter().all(|item| subset.contains(item)));
        assert_eq!(minimal_subset(&items, has_all), Ok(vec![3, 40, 99]));
    }
}
