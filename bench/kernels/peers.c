// The peers that one call of OpenBLAS does not cover.
#include <cblas.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static void product(int rows, int columns, int depth, const float *a, const float *b, float *c) {
  cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, rows, columns, depth, 1, a, depth, b, columns, 0, c, columns);
}

void matmul_bytes(int size, const int8_t *restrict a, const int8_t *restrict b, int32_t *restrict c) {
  memset(c, 0, sizeof *c * size * size);
  for (int row = 0; row < size; row++)
    for (int step = 0; step < size; step++)
      for (int column = 0; column < size; column++) c[row * size + column] += a[row * size + step] * b[step * size + column];
}

void batch_matmul(int batches, int size, const float *a, const float *b, float *c) {
  for (int at = 0; at < batches * size * size; at += size * size) product(size, size, size, a + at, b + at, c + at);
}

void dense_layer(int size, const float *a, const float *b, const float *restrict bias, float *restrict c) {
  product(size, size, size, a, b, c);
  for (float *row = c; row < c + size * size; row += size)
    for (int column = 0; column < size; column++) row[column] = fmaxf(row[column] + bias[column], 0);
}

// A 3x3 convolution as one product, after gathering each pixel's window into a row.
void convolve(int side, int channels, const float *image, const float *filter, float *out) {
  static float *windows;
  int run = 3 * channels;
  if (!windows) windows = malloc(sizeof(float) * side * side * 3 * run);
  float *next = windows;
  for (int pixel = 0; pixel < side * side; pixel++)
    for (int line = 0; line < 3; line++, next += run)
      memcpy(next, image + ((pixel / side + line) * (side + 2) + pixel % side) * channels, sizeof(float) * run);
  product(side * side, channels, 3 * run, windows, filter, out);
}

void softmax_rows(int rows, int length, const float *restrict in, float *restrict out) {
  for (; rows > 0; rows--, in += length, out += length) {
    float peak = in[0], sum = 0;
    for (int i = 1; i < length; i++) peak = fmaxf(peak, in[i]);
    for (int i = 0; i < length; i++) {
      out[i] = expf(in[i] - peak);
      sum += out[i];
    }
    for (int i = 0; i < length; i++) out[i] *= 1 / sum;
  }
}

void damped(int count, const float *restrict x, float *restrict y) {
  for (int i = 0; i < count; i++) y[i] = cosf(x[i]) * expf(-x[i]);
}
