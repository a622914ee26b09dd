export const ORDERING = `
bool _plain_precedes(auto? a, auto? b) { return b IS NOT NULL && (a IS NULL OR a < b); }
bool _float_precedes(auto? a, auto? b) { return b IS NOT NULL && (a IS NULL OR a < b OR (is_nan(a) && !is_nan(b))); }
auto _gather(list a, list positions) { return array_transform(positions, i -> _get(a, i)); }
auto _take(list a, i64 count) {
  _require(count >= 0, 'the number of rows must be 0 or more');
  return _slice(a, 0, least(count, _length(a)));
}
// The positions of the keys in order, by a stable merge sort.
auto _sort(list keys, bool descending) {
  auto size = _length(keys);
  auto from = array_transform(keys, (key, i) -> i);
  auto to = _new_list(size, 0);
  for (auto width = 1; width < size; width *= 2) {
    for (auto start = 0; start < size; start += 2 * width) {
      auto middle = least(start + width, size);
      auto end = least(middle + width, size);
      auto left = start;
      auto right = middle;
      for (auto i = start; i < end; i += 1) {
        auto takes_right = left == middle;
        if (left < middle && right < end) {
          auto a = _get(keys, _get(from, left));
          auto b = _get(keys, _get(from, right));
          takes_right = _precedes(descending ? a : b, descending ? b : a);
        }
        if (takes_right) { _set(to, i, _get(from, right)); right += 1; }
        else { _set(to, i, _get(from, left)); left += 1; }
      }
    }
    auto sorted = to;
    to = from;
    from = sorted;
  }
  return from;
}
bool _ends_run(list keys, list order, i64 i) {
  return i + 1 == _length(order) OR _precedes(_get(keys, _get(order, i)), _get(keys, _get(order, i + 1)));
}
i64 _count_distinct(list keys) {
  auto order = _sort(keys, false);
  auto count = 0;
  for (auto i = 0; i < _length(order); i += 1) { count += _ends_run(keys, order, i) ? 1 : 0; }
  return count;
}
// For each distinct key, the rows that have it.
auto _groups(list rows, list keys) {
  auto order = _sort(keys, false);
  auto members = _gather(rows, order);
  auto groups = _new_list(_length(keys), struct(members));
  auto count = 0;
  auto start = 0;
  for (auto i = 0; i < _length(order); i += 1) {
    if (_ends_run(keys, order, i)) {
      _set(groups, count, struct(_slice(members, start, i + 1 - start) AS members));
      count += 1;
      start = i + 1;
    }
  }
  return _slice(groups, 0, count);
}
`;
