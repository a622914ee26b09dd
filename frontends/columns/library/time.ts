/**
 * The calendar counts days from 1 March of the year 0, which puts the leap day last in its year. It works on readings:
 * what the clocks of a timestamp's zone show, in milliseconds since they showed 1970.
 */
export const TIME = `
i64 _floor_to(i64 x, i64 unit) { return x - (x % unit + unit) % unit; }
i64 _day_number(i64 reading) { return _floor_to(reading, 86400000) / 86400000 + 719468; }
i64 _year_start(i64 y) { return y * 365 + y / 4 - y / 100 + y / 400; }
// Months since January of the year 0.
i64 _months(i64 reading) {
  auto n = _day_number(reading);
  auto y = (n + 2) * 400 / 146097;
  if (_year_start(y) > n) { y -= 1; }
  return y * 12 + (5 * (n - _year_start(y)) + 2) / 153 + 2;
}
i64 _month_start(i64 months) {
  return (_year_start((months - 2) / 12) + (153 * ((months - 2) % 12) + 2) / 5 - 719468) * 86400000;
}
i64 _days_into_month(i64 reading) { return (reading - _month_start(_months(reading))) / 86400000; }
i64 _clock(i64 reading) { return reading - _floor_to(reading, 86400000); }
i64 year(timestamp t) { return _months(_reading(t)) / 12; }
i64 month(timestamp t) { return _months(_reading(t)) % 12 + 1; }
i64 day(timestamp t) { return _days_into_month(_reading(t)) + 1; }
i64 hour(timestamp t) { return _clock(_reading(t)) / 3600000; }
i64 minute(timestamp t) { return _clock(_reading(t)) / 60000 % 60; }
i64 second(timestamp t) { return _clock(_reading(t)) / 1000 % 60; }
date _date(i64 y, i64 m, i64 d) {
  if (y < 1 OR y > 9999 OR m < 1 OR m > 12 OR d < 1 OR d > 31) { return NULL; }
  auto t = _month_start(y * 12 + m - 1) + (d - 1) * 86400000;
  return t < _month_start(y * 12 + m) ? date(timestamp(t)) : NULL;
}
// Weeks start on Sundays, such as 4 January 1970.
timestamp _truncate(timestamp t, i64 unit) {
  auto reading = _reading(t);
  auto start = unit < 0 ? _month_start(_floor_to(_months(reading), -unit)) : _floor_to(reading - 259200000, unit) + 259200000;
  // An hour that the clocks show twice has two starts.
  return _cast_like(unit BETWEEN 1 AND 3600000 ? CAST(t AS i64) - (reading - start) : _instant(start, t), t);
}
date date_trunc(date d, string unit) { return date(_truncate(d, _unit(unit))); }
timestamp date_trunc(timestamp t, string unit) { return _truncate(t, _unit(unit)); }
date date_trunc(string unit, date d) { return date_trunc(d, unit); }
timestamp date_trunc(string unit, timestamp t) { return date_trunc(t, unit); }
// A day that the month lacks becomes its last.
i64 _add_months(i64 reading, i64 count) {
  auto months = _months(reading) + count;
  auto last = _month_start(months + 1) - 86400000;
  return least(_month_start(months) + _days_into_month(reading) * 86400000, last) + _clock(reading);
}
// Steps of a day or more follow the calendar, and shorter ones the time that passes.
auto _time_range(timestamp from, timestamp to, i64 step, string unit) {
  auto size = _unit(unit);
  auto scale = _ticks_per_millisecond(from);
  auto first = _reading(from);
  auto start = CAST(from AS i64);
  auto end = CAST(to AS i64);
  auto instants = size < 0
    ? array_transform(_range(0, _months(_reading(to)) - _months(first), _checked_product(step, -size)), n -> _instant(_add_months(first, n), from))
    : size < 86400000
    ? _range(start, end, _checked_product(step, size))
    : array_transform(_range(first, _reading(to) + sign(step) * 7200000, _checked_product(step, size)), reading -> _instant(reading, from));
  auto fraction = _ticks(from) - start * scale;
  auto room = _ticks(to) - end * scale - fraction;
  auto kept = array_filter(array_transform(instants, (t, i) -> i == 0 ? start : t), t -> sign(step) * (t == end ? room : end - t) >= 0);
  return array_transform(kept, t -> _from_ticks(t * scale + fraction, from));
}
auto generate_date_array(date from, date to, i64 step = 1, string unit = 'day') {
  _require(_unit(unit) NOT BETWEEN 1 AND 86399999, 'dates step by DAY, WEEK, MONTH, QUARTER or YEAR');
  return CAST(_time_range(from, to, step, unit) AS list<date>);
}
`;
