#include <math.h>
#include <stdint.h>

void trigonometry(const double *x, const double *y, double *out, int64_t n) {
  for (int64_t i = 0; i < n; i++)
    out[i] = x[i] + (cos(y[i] - sin(2 / x[i] * M_PI)) - sin(x[i] - cos(2 * y[i] / M_PI))) - y[i];
}

void wilson(const float *cs, const float *es, float *out, int64_t n) {
  const float z = 1.96f;
  for (int64_t i = 0; i < n; i++) {
    float c = cs[i], e = es[i];
    out[i] = log10f(e) * (c / e + z * z / (2 * e) - z / (2 * e) * sqrtf(4 * e * (1 - c / e) * c / e + z * z)) /
             (1 + z * z / e);
  }
}

int fib(int n) { return n <= 1 ? n : fib(n - 1) + fib(n - 2); }
