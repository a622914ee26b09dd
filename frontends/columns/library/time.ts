/** The calendar counts days from 1 March of the year 0, which puts the leap day last in its year. */
export const TIME = `
i64 _floor_to(i64 x, i64 unit) { return x - (x % unit + unit) % unit; }
i64 _day_number(timestamp t) { return _floor_to(CAST(t AS i64), 86400000) / 86400000 + 719468; }
i64 _year_start(i64 y) { return y * 365 + y / 4 - y / 100 + y / 400; }
// Months since January of the year 0.
i64 _months(timestamp t) {
  auto n = _day_number(t);
  auto y = (n + 2) * 400 / 146097;
  if (_year_start(y) > n) { y -= 1; }
  return y * 12 + (5 * (n - _year_start(y)) + 2) / 153 + 2;
}
// In milliseconds since 1970.
i64 _month_start(i64 months) {
  return (_year_start((months - 2) / 12) + (153 * ((months - 2) % 12) + 2) / 5 - 719468) * 86400000;
}
i64 year(timestamp t) { return _months(t) / 12; }
i64 month(timestamp t) { return _months(t) % 12 + 1; }
i64 day(timestamp t) { return (CAST(t AS i64) - _month_start(_months(t))) / 86400000 + 1; }
i64 _clock(timestamp t) { return CAST(t AS i64) - _floor_to(CAST(t AS i64), 86400000); }
i64 hour(timestamp t) { return _clock(t) / 3600000; }
i64 minute(timestamp t) { return _clock(t) / 60000 % 60; }
i64 second(timestamp t) { return _clock(t) / 1000 % 60; }
date _date(i64 y, i64 m, i64 d) {
  if (y < 1 || y > 9999 || m < 1 || m > 12 || d < 1 || d > 31) { return NULL; }
  auto t = _month_start(y * 12 + m - 1) + (d - 1) * 86400000;
  return t < _month_start(y * 12 + m) ? date(timestamp(t)) : NULL;
}


// Weeks start on Sundays, such as 4 January 1970.
timestamp _truncate(timestamp t, i64 unit) {
  if (unit < 0) { return timestamp(_month_start(_floor_to(_months(t), -unit))); }
  return timestamp(_floor_to(CAST(t AS i64) - 259200000, unit) + 259200000);
}
date date_trunc(date d, string unit) { return date(_truncate(d, _unit(unit))); }
timestamp date_trunc(timestamp t, string unit) { return _truncate(t, _unit(unit)); }
date date_trunc(string unit, date d) { return date_trunc(d, unit); }
timestamp date_trunc(string unit, timestamp t) { return date_trunc(t, unit); }
// A day that the month lacks becomes its last.
i64 _add_months(timestamp t, i64 count) {
  auto months = _months(t) + count;
  auto last = _month_start(months + 1) - 86400000;
  return least(_month_start(months) + (day(t) - 1) * 86400000, last) + _clock(t);
}
auto generate_timestamp_array(timestamp from, timestamp to, i64 step, string unit) {
  auto size = _unit(unit);
  auto end = CAST(to AS i64);
  if (size > 0) { return array_transform(_range(CAST(from AS i64), end, _checked_product(step, size)), t -> timestamp(t)); }
  auto times = array_transform(_range(0, _months(to) - _months(from), _checked_product(step, -size)), n -> _add_months(from, n));
  return array_transform(array_filter(times, t -> step > 0 ? t <= end : t >= end), t -> timestamp(t));
}
auto generate_date_array(date from, date to, i64 step = 1, string unit = 'day') {
  _require(_unit(unit) NOT BETWEEN 1 AND 86399999, 'dates step by DAY, WEEK, MONTH, QUARTER or YEAR');
  return CAST(generate_timestamp_array(from, to, step, unit) AS list<date>);
}
`;
