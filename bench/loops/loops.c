// The twins of the functions in loops.mlir. No pointer is `restrict`, since no buffer there is either.
#include <stdint.h>

void add(long n, float *a, float *b, float *c) {
  for (long i = 0; i < n; i++) a[i] = b[i] + c[i];
}

void axpy(long n, float *a, float *b, float *c) {
  for (long i = 0; i < n; i++) a[i] += c[0] * b[i];
}

void two_statements(long n, float *a, float *b, float *c, float *d) {
  for (long i = 0; i < n; i++) {
    a[i] = b[i] * c[i];
    d[i] += a[i] - b[i];
  }
}

void smooth(long n, float *a, float *b) {
  for (long i = 0; i < n; i++) a[i] = (b[i] + b[i + 1] + b[i + 2]) * 0.25f;
}

void horner(long n, float *a, float *b) {
  for (long i = 0; i < n; i++) a[i] = ((b[i] * 0.5f + 3) * b[i] + 0.5f) * b[i] / (b[i] * b[i] + 3);
}

void norms(long n, double *u, double *v) {
  for (long i = 0; i < n; i++) u[i] = __builtin_sqrt(v[i] * v[i] + u[i] * u[i]);
}

void widen(long n, double *u, float *a) {
  for (long i = 0; i < n; i++) u[i] += a[i];
}

void average_bytes(long n, uint8_t *s, uint8_t *t) {
  for (long i = 0; i < n; i++) s[i] = (s[i] + t[i] + 1) >> 1;
}

void read_ahead(long n, float *a, float *b) {
  for (long i = 0; i < n; i++) a[i] = a[i + 1] + b[i];
}

void distance_four(long n, float *a, float *b) {
  for (long i = 0; i < n; i++) a[i + 4] = a[i] + b[i];
}

void prefix_sum(long n, float *a, float *b) {
  float sum = 0;
  for (long i = 0; i < n; i++) a[i] = sum += b[i];
}

void backwards(long n, float *a, float *b) {
  for (long i = n - 1; i >= 0; i--) a[i + 1] = a[i] + b[i];
}

void mirror(long n, float *a, float *b, float *c) {
  for (long i = 0; i < n; i++) a[i] = b[n - i] * c[i];
}

void every_other(long n, float *a, float *b, float *c) {
  for (long i = 0; i < n; i++) a[i] = b[2 * i] + c[i];
}

void complex_product(long n, float *a, float *b, float *c) {
  for (long i = 0; i < n; i++) {
    float re = b[2 * i] * c[2 * i] - b[2 * i + 1] * c[2 * i + 1];
    float im = b[2 * i] * c[2 * i + 1] + b[2 * i + 1] * c[2 * i];
    a[2 * i] = re;
    a[2 * i + 1] = im;
  }
}

void grey(long n, float *a, float *b) {
  for (long i = 0; i < n; i++) a[i] = b[3 * i] + b[3 * i + 1] + b[3 * i + 2];
}

void spread(long n, float *a, float *b, float *c) {
  for (long i = 0; i < n; i++) a[3 * i] = b[i] * c[i];
}

void gather(long n, float *a, float *b, float *c, int32_t *p) {
  for (long i = 0; i < n; i++) a[i] = b[p[i]] * c[i];
}

void scatter(long n, float *a, float *b, float *c, int32_t *p) {
  for (long i = 0; i < n; i++) a[p[i]] = b[i] / c[i];
}

void ramp(long n, float *a, float *b) {
  for (long i = 0; i < n; i++) a[i] = b[i] * (float)(int32_t)i;
}

void second_counter(long n, int32_t *x, int32_t *y) {
  int32_t k = 7;
  for (long i = 0; i < n; i++) {
    x[i] = y[i] ^ k;
    k += 3;
  }
}

void differences(long n, float *a, float *b) {
  float last = 0;
  for (long i = 0; i < n; i++) {
    float now = b[i];
    a[i] = now - last;
    last = now;
  }
}

void update_if(long n, float *a, float *b, float *c) {
  for (long i = 0; i < n; i++)
    if (b[i] > 0) a[i] += b[i] * c[i];
}

void update_mostly(long n, float *a, float *b) {
  for (long i = 0; i < n; i++)
    if (b[i] * b[i] < 100) a[i] += b[i];
}

void either(long n, float *a, float *b, float *c, float *d) {
  for (long i = 0; i < n; i++) {
    if (b[i] < 0) a[i] = c[i] * b[i];
    else a[i] = d[i] + b[i];
  }
}

void dot(long n, float *a, float *b, float *c) {
  _Pragma("clang fp reassociate(on)")
  float sum = 0;
  for (long i = 0; i < n; i++) sum += b[i] * c[i];
  a[0] = sum;
}

void dot_in_order(long n, float *a, float *b, float *c) {
  float sum = 0;
  for (long i = 0; i < n; i++) sum += b[i] * c[i];
  a[0] = sum;
}

void sum_if(long n, float *a, float *b) {
  _Pragma("clang fp reassociate(on)")
  float sum = 0;
  for (long i = 0; i < n; i++)
    if (b[i] > 0) sum += b[i];
  a[0] = sum;
}

void largest(long n, int32_t *x, int32_t *y) {
  int32_t most = 0;
  for (long i = 0; i < n; i++) most = y[i] > most ? y[i] : most;
  x[0] = most;
}

void count_bytes(long n, int32_t *x, uint8_t *s, uint8_t *t) {
  int32_t count = 0;
  for (long i = 0; i < n; i++) count += s[i] > t[i];
  x[0] = count;
}

void sparse_dot(long n, float *a, float *b, float *c, int32_t *p) {
  _Pragma("clang fp reassociate(on)")
  float sum = 0;
  for (long i = 0; i < n; i++) sum += b[p[i]] * c[i];
  a[0] = sum;
}

void sum_in_memory(long n, int32_t *x, int32_t *y) {
  for (long i = 0; i < n; i++) x[0] += y[i] >> 3;
}

void short_rows(long n, float *a, float *b, float *c) {
  for (long row = 0; row < n / 27; row++)
    for (long i = 0; i < 27; i++) a[27 * row + i] = b[27 * row + i] * c[i];
}
