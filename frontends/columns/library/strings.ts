/** Positions and lengths that users see count characters; those in here count bytes of UTF-8. */
export const STRINGS = String.raw`
bool _continues(string s, i64 at) { return (_byte(s, at) & 0xC0) == 0x80; }
// The byte that lies count characters after the byte at.
i64 _skip(string s, i64 at, i64 count) {
  while (count > 0 && at < _length(s)) {
    at += 1;
    if (at == _length(s) OR !_continues(s, at)) { count -= 1; }
  }
  return at;
}
i64 _copy(string to, i64 at, string from) {
  for (auto i = 0; i < _length(from); i += 1) { _put(to, at + i, _byte(from, i)); }
  return at + _length(from);
}
i64 _compare(string a, string b) {
  for (auto i = 0; i < least(_length(a), _length(b)); i += 1) {
    if (_byte(a, i) != _byte(b, i)) { return _byte(a, i) - _byte(b, i); }
  }
  return _length(a) - _length(b);
}
bool _holds_at(string s, i64 at, string part) {
  return at >= 0 && at + _length(part) <= _length(s) && _slice(s, at, _length(part)) == part;
}
string _concat(string a, string b) {
  auto joined = _new_string(_length(a) + _length(b));
  _copy(joined, _copy(joined, 0, a), b);
  return joined;
}
i64 length(string text) {
  auto count = 0;
  for (auto i = 0; i < _length(text); i += 1) { count += _continues(text, i) ? 0 : 1; }
  return count;
}
// NULL unless the text is ASCII.
string _shift_letters(string text, i64 first, i64 by) {
  auto result = _new_string(_length(text));
  for (auto i = 0; i < _length(text); i += 1) {
    auto c = _byte(text, i);
    if (c > 127) { return NULL; }
    _put(result, i, c >= first && c < first + 26 ? c + by : c);
  }
  return result;
}
string lower(string text) { return ifnull(_shift_letters(text, 65, 32), _unicode_lower(text)); }
string upper(string text) { return ifnull(_shift_letters(text, 97, -32), _unicode_upper(text)); }
bool starts_with(string text, string prefix) { return _holds_at(text, 0, prefix); }
bool ends_with(string text, string suffix) { return _holds_at(text, _length(text) - _length(suffix), suffix); }
bool contains(string text, string part) {
  for (auto i = 0; i + _length(part) <= _length(text); i += 1) { if (_holds_at(text, i, part)) { return true; } }
  return false;
}
string trim(string text) {
  auto blanks = ' \t\n\r\x0b\x0c\u0085\u00a0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u2028\u2029\u202f\u205f\u3000';
  return _trim(text, c -> !(_byte(c, 0) BETWEEN 33 AND 127) && contains(blanks, c));
}
string trim(string text, string characters) { return _trim(text, c -> contains(characters, c)); }
string _trim(string text, lambda drops) {
  auto first = -1;
  auto end = 0;
  auto at = 0;
  while (at < _length(text)) {
    auto next = _skip(text, at, 1);
    if (!drops(_slice(text, at, next - at))) {
      if (first < 0) { first = at; }
      end = next;
    }
    at = next;
  }
  return first < 0 ? '' : _slice(text, first, end - first);
}
string replace(string text, string from, string to) {
  if (_length(from) == 0) { return text; }
  auto size = _length(text);
  auto at = 0;
  while (at < _length(text)) {
    if (_holds_at(text, at, from)) { size += _length(to) - _length(from); at += _length(from); } else { at += 1; }
  }
  auto result = _new_string(size);
  auto end = 0;
  at = 0;
  while (at < _length(text)) {
    if (_holds_at(text, at, from)) { end = _copy(result, end, to); at += _length(from); }
    else { _put(result, end, _byte(text, at)); end += 1; at += 1; }
  }
  return result;
}
string substr(string text, i64 position, i64 count = 0x7fffffffffffffff) {
  auto start = _skip(text, 0, position < 0 ? length(text) + position : position - 1);
  return _slice(text, start, _skip(text, start, count) - start);
}
string substring(string text, i64 position, i64 count = 0x7fffffffffffffff) { return substr(text, position, count); }
string repeat(string text, i64 count) {
  _require(count >= 0, 'repeat needs a count of 0 or more');
  return _repeat(text, count);
}
string _repeat(string text, i64 count) {
  auto result = _new_string(_length(text) * least(count, 0xffffffff));
  auto end = 0;
  while (end < _length(result)) { end = _copy(result, end, text); }
  return result;
}
string _padding(i64 size, i64 used, string pattern) {
  _require(size >= 0, 'the padded length must be 0 or more');
  _require(_length(pattern) > 0, 'the padding must not be empty');
  auto missing = greatest(size - used, 0);
  return substr(repeat(pattern, least(missing, 0xffffffff) / greatest(length(pattern), 1) + 1), 1, missing);
}
string lpad(string text, i64 size, string pattern = ' ') { return _concat(_padding(size, length(text), pattern), substr(text, 1, size)); }
string rpad(string text, i64 size, string pattern = ' ') { return _concat(substr(text, 1, size), _padding(size, length(text), pattern)); }
// On a mismatch, only the latest % takes another character, which keeps the work quadratic at worst.
bool like(string text, string pattern) {
  auto at = 0;
  auto p = 0;
  auto retry_at = 0;
  auto retry_p = -1;
  while (at < _length(text)) {
    auto c = p < _length(pattern) ? _byte(pattern, p) : -1;
    auto escape = c == 92 && p + 1 < _length(pattern) ? 1 : 0;
    if (c == 37) { p += 1; retry_p = p; retry_at = at; }
    elif (c == 95) { p += 1; at = _skip(text, at, 1); }
    elif (c >= 0 && _byte(pattern, p + escape) == _byte(text, at)) { p += 1 + escape; at += 1; }
    elif (retry_p < 0) { return false; }
    else { retry_at = _skip(text, retry_at, 1); at = retry_at; p = retry_p; }
  }
  while (p < _length(pattern) && _byte(pattern, p) == 37) { p += 1; }
  return p == _length(pattern);
}
`;
