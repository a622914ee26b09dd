/** Each line is a formula, `==>`, and its value as JSON, or `!` and a part of its error. */
const table = (text: TemplateStringsArray) =>
  text.raw[0]
    .trim()
    .split('\n')
    .map((line) => line.split(' ==> ').map((part) => part.trim()));

export const RULES = {
  scalars: table`
1 + 2 * 3 - 7 / 2 + -7 % 4 ==> 1
(2.5 * 2, 0.1_f32 + 0.2, 1 / 4.0, pi) ==> {"_field_1":5,"_field_2":0.3,"_field_3":0.25,"pi":3.141592653589793}
[9223372036854775807, -9223372036854775808] ==> [9223372036854775807,-9223372036854775808]
18446744073709551615 > -1_i8 ==> true
[6 & 3, 6 | 3, 6 ^ 3, ~0, 1 << 4, -1 >> 60, 1 << 64] ==> [2,7,5,-1,16,15,0]
[1.0 / 0, 0.0 / 0] ==> ["Infinity","NaN"]
[NULL AND false, NULL AND true, NULL OR true, NULL || false, NOT NULL, !true, 1 = NULL] ==> [false,null,true,null,null,false,null]
[1 IN (1, NULL), 2 IN (1, NULL), 2 NOT IN (1, 3), 2 IN UNNEST([1, NULL]), 1 IN [1]] ==> [true,null,true,null,true]
[2 BETWEEN 1 AND 3, 2 NOT BETWEEN 1 AND 3, NULL IS NULL, 1 IS NOT NULL, (1, 'a') = (1, 'a')] ==> [true,false,true,true,true]
[CASE 2 WHEN 1 THEN 10 WHEN 2 THEN 20 END, CASE WHEN NULL THEN 1 END, true ? 1 : 1 / 0, NULL / 0] ==> [20,null,1,null]
[CAST(2.5 AS int), CAST(-2.5 AS i8), CAST('12' AS u8), SAFE_CAST(300 AS i8), CAST(true AS i64)] ==> [3,-3,12,null,1]
[CAST(1.5 AS string), CAST(false AS string), "it's", 'a\nb'] ==> ["1.5","false","it's","a\nb"]
struct(1 AS a, 'x' AS b).b ==> "x"
[[4, 5][OFFSET(1)], [4, 5][ORDINAL(1)], [4, 5][SAFE_OFFSET(2)], [4][SAFE_OFFSET(-1)]] ==> [5,4,null,null]
[coalesce(NULL, NULL, 3), IFNULL(1, 2), nullif(1, 1), nullif(1, 2), nullifzero(0), zeroifnull(NULL)] ==> [3,1,null,1,null,0]
[abs(-3), SQRT(16), pow(2, 10), exp(0), log(1), log2(8), log10(1000), floor(-1.5), ceil(1.2), round(2.5), round(1.256, 2)] ==> [3,4,1024,1,0,3,3,-2,2,3,1.26]
[sin(0), cos(0), tan(0), asin(0), acos(1), atan(0), atan2(0, 1), sinh(0), cosh(0), tanh(0), asinh(0), acosh(1), atanh(0)] ==> [0,1,0,0,0,0,0,0,1,0,0,0,0]
[least(3, 1, 2), greatest(3, 1), least(1, NULL), clamp(9, 0, 5), sign(-4)] ==> [1,3,null,5,-1]
127_i8 + 1 ==> !integer overflow in i8
9223372036854775807 * 2 ==> !integer overflow
0_u8 - 1 ==> !integer overflow
abs(-9223372036854775808) ==> !integer overflow
-9223372036854775808 / -1 ==> !integer overflow
1 % 0 ==> !division by zero
CAST(1e30 AS i64) ==> !does not fit i64
CAST('x' AS i64) ==> !'x' is not a valid i64
[1][OFFSET(1)] ==> !out of bounds
[1][ORDINAL(0)] ==> !out of bounds`,
  functions: table`
int fib(int n) { if (n <= 1) { return n; } return fib(n - 1) + fib(n - 2); } [fib(15), fib(NULL)] ==> [610,null]
int f(int x) { if (x < 0) { return -1; } elif (x == 0) { return 0; } else { return 1; } } [f(-5), f(0), f(5)] ==> [-1,0,1]
i64 f(i64 n) { auto s = 0; while (true) { if (n == 0) { return s; } s += n; n = n - 1; } } f(100) // a sum ==> 5050
bool odd(int n) { return n != 0 && even(n - 1); } bool even(int n) { return n == 0 || odd(n - 1); } even(31) ==> false
int f(int x) { return x IS NULL ? 7 : x; } f(NULL) ==> 7
auto twice(auto x, i64 by = 2) { return x * by; } auto y = 1.5; [twice(y), twice(by => 3, x => 2)] ==> [3,6]
int f(int n) { return f(n + 1); } f(0) ==> !limit on recursion
int f(int n) { while (true) { n = 1; } } f(0) ==> !limit on loop steps
generate_array(1, 1000000000000) ==> !limit on array size
repeat('abc', 9000000000000) ==> !limit on memory
int f(int n) { if (n > 0) { return 1; } } f(1) ==> !without a return`,
  strings: table`
[length('héllo'), length(''), length(NULL)] ==> [5,0,null]
[concat('a', 'b', 1), concat('a', NULL), lower('AbÉ'), upper('abc'), trim('  a b '), trim('xxaxx', 'x')] ==> ["ab1",null,"abé","ABC","a b","a"]
[starts_with('abc', 'ab'), ends_with('abc', 'abcd'), contains('abc', 'bc'), contains('', ''), 'a' < 'ab'] ==> [true,false,true,true,true]
[replace('aaa', 'aa', 'b'), replace('a', '', 'b'), repeat('ab', 2), repeat('ab', 0)] ==> ["ba","a","abab",""]
[lpad('é', 4, 'xy'), rpad('a', 3), lpad('abc', 2, 'x')] ==> ["xyxé","a  ","ab"]
array_transform(['h%o', 'h_llo', '%l', 'h\%', '%%', ''], p -> 'héllo' LIKE p) ==> [true,true,false,false,true,false]
like('5%', '5\%') ==> true
array_transform([(2, 3), (-3, 2), (1, 0), (1, -1), (9, 1), (-9, 2), (0, 1)], p -> substr('héllo', p._field_1, p._field_2)) ==> ["éll","ll","","","","hé","h"]
substr('hello', 3) ==> "llo"`,
  time: table`
[date('2024-02-29'), date('2023-02-29'), date('soon'), date(2024, 2, 29), date(2024, 2, 30), date(timestamp(-1))] ==> ["2024-02-29",null,null,"2024-02-29",null,"1969-12-31"]
[timestamp('2024-03-01 10:20:30.5+01:00'), timestamp(date('2024-03-01')), timestamp('25:00')] ==> ["2024-03-01T09:20:30.500Z","2024-03-01T00:00:00.000Z",null]
auto t = timestamp('1969-12-31 23:58:59'); [year(t), month(t), day(t), hour(t), minute(t), second(t)] ==> [1969,12,31,23,58,59]
array_transform(['year', 'quarter', 'month', 'week'], u -> date_trunc(DATE '2024-05-15', u)) ==> ["2024-01-01","2024-04-01","2024-05-01","2024-05-12"]
date_trunc(timestamp('2024-05-15 10:20:30'), HOUR) ==> "2024-05-15T10:00:00.000Z"
generate_date_array('2024-01-31', '2024-03-31', INTERVAL 1 MONTH) ==> ["2024-01-31","2024-02-29","2024-03-31"]
generate_date_array('2024-01-02', '2024-01-01') ==> []
generate_timestamp_array('2024-01-01 01:00:00', '2024-01-01', INTERVAL -1 HOUR) ==> ["2024-01-01T01:00:00.000Z","2024-01-01T00:00:00.000Z"]`,
  arrays: table`
[array_length([1, NULL]), array_length([]), array_length(NULL), array_first([1, 2]), array_last([1, 2])] ==> [2,0,null,1,2]
array_reverse(array_concat([1], [], [2.5, NULL])) ==> [null,2.5,1]
array_first([]) ==> !empty array
array_last([]) ==> !empty array
array_transform([(1, 3), (-3, -1), (-30, 1), (3, 30), (5, 9), (3, 1), (-1, -3)], p -> array_to_string(array_slice(['a', 'b', 'c', 'd', 'e'], p._field_1, p._field_2), '')) ==> ["bcd","cde","ab","de","","",""]
array_filter([3, NULL, 1, 5], (e, i) -> e > i) ==> [3,5]
array_transform([5, NULL], (e, i) -> ifnull(e, 0) + i) ==> [5,1]
[array_includes([1, NULL], 1), array_includes([1, NULL], 2), array_includes([1], NULL), array_includes([1, 4], e -> e > 3)] ==> [true,false,null,true]
[array_includes_any([1, 2], [2, 3]), array_includes_any([1], []), array_includes_all([1, 2], [2, 3]), array_includes_all([1], [])] ==> [true,false,false,true]
[array_is_distinct([1, NULL]), array_is_distinct([NULL, 1, NULL]), array_is_distinct([]), array_is_distinct(['a', 'b', 'a'])] ==> [true,false,true,false]
[array_min([2, NULL, 1]), array_max([2, NULL]), array_sum([127_i8, 127_i8]), array_avg([1, 2]), array_sum([NULL]), array_avg([])] ==> [1,2,254,1.5,null,null]
[array_min([1, 0.0 / 0, 0]), array_max([0.0 / 0, 1]), array_sum([0.0 / 0])] ==> ["NaN","NaN","NaN"]
[array_to_string(['a', NULL, 'b'], '-'), array_to_string(['a', NULL], '-', '?')] ==> ["a-b","a-?"]
array_zip([1, 2] AS n, ['a'] AS s, mode => 'PAD') ==> [{"n":1,"s":"a"},{"n":2,"s":null}]
array_zip([1, 2], [3], [4], [5], (a, b, c, d) -> a + b + c + d, mode => 'TRUNCATE') ==> [13]
array_zip([1, 2], [3]) ==> !unequal lengths
array_concat(generate_array(1, 3), generate_array(10, 0, -5), generate_array(1, 0), generate_array(4, 4, 9)) ==> [1,2,3,10,5,0,4]
generate_array(-9223372036854775807, 9223372036854775807, 9223372036854775807) ==> [-9223372036854775807,0,9223372036854775807]
generate_array(0, 1, 0.5) ==> [0,0.5,1]
generate_array(1, 2, 0) ==> !step must not be zero
generate_array(1, 2, 0.0 / 0) ==> !or NaN
flatten([struct([struct(1 AS v), NULL] AS b), struct([struct(3 AS v)] AS b)].b.v) ==> [1,null,3]
[[1]] ==> !cannot hold lists`,
  columns: table`
x * 2 + y ==> [7.5,null,null,12.5,2]
x >= 2 AND y > 2 ==> [false,false,null,true,false]
y > 0 ? 12 / (x - 1) : 0 ==> [6,null,0,4,0]
10 / (x - 4) ==> !division by zero in row 3
tags[OFFSET(0)] ==> !out of bounds in row 1
concat(upper(s), x) ==> ["B3",null,"B2",null,"A1"]
array_sum(array_transform(tags, e -> e * x)) ==> [9,null,null,20,7]
i64 f(i64 n) { return n < 2 ? 1 : n * f(n - 1); } f(x) ==> [6,null,2,24,1]
i64 f(i64 x) { return x + 1; } ==> [4,null,3,5,2]
x - avg(x) ==> [0.5,null,-0.5,1.5,-1.5]
[count(*), count(x), sum(x), avg(x), min(x), max(y), distinct_count(s), countif(x > 9)] ==> [5,4,10,2.5,1,4.5,2,0]
[count_where(x, y > 1), sum_where(x, y > 1), avg_where(x, y > 1), min_where(x, y > 1), max_where(x, x > 9)] ==> [2,7,3.5,3,null]
array_agg(x) ==> [3,null,2,4,1]
filter(12 / (x - 1), x > 1) + filter(x, x > 1) ==> [9,14,8]
filter(x, x > 1) + x ==> !different rows
order_by(x, s) ==> [4,null,1,3,2]
order_by(s, x, descending => true).take(2) ==> [null,"b"]
topk(table, x, 2).y ==> [4.5,1.5]
group_by(s, sum(x) AS total, count(*)) ==> [{"s":null,"total":4,"count":1},{"s":"a","total":1,"count":2},{"s":"b","total":5,"count":2}]`,
  mistakes: table`
auto f(auto a) { return sum(a); } f(x) ==> !'sum' takes a column or a list
sqr(2) ==> !did you mean 'sqrt'
tgas ==> !did you mean 'tags'
1 + 'a' ==> !'+' takes numbers, not (i64, string)
length(1) ==> !'length' cannot take (i64)
array_sum(['a']) ==> !'array_sum' cannot take (list<string>)
_get([1], 5) ==> !unknown function
(1 + ==> !expected a value, found the end
'abc ==> !never closed`,
};

export const DATA = {
  x: [3n, null, 2n, 4n, 1n],
  y: [1.5, 2, null, 4.5, 0],
  s: ['b', 'a', 'b', null, 'a'],
  tags: [[1n, 2n], [], null, [5n, null], [7n]],
};
