// usage: timer NAME TYPES C-LIBRARY TERRACE-LIBRARY...
// Prints the least time of one call of NAME in each library, in nanoseconds. TYPES has a letter for each buffer:
// f for float, d for double, i for int32_t and b for bytes. Fails if a library gives other results than the first.
#include <dlfcn.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { ITERATIONS = 1003, LENGTH = 3 * ITERATIONS + 8, BUFFERS = 4, LIBRARIES = 16, CALLS = 8, ROUNDS = 300 };

// The odd size keeps the buffers from sharing their place within a page, which would stall loads behind stores.
typedef struct {
  _Alignas(64) char bytes[7 * 4096 + 1088];
} Buffer;
static Buffer buffers[BUFFERS], initial[BUFFERS], expected[BUFFERS];

// Sums of these floats are exact in any order. The integers are indices into any buffer.
static void fill(Buffer *buffer, char type) {
  for (int i = 0; i < LENGTH; i++) {
    int odd = rand() % 16 * 2 - 15;
    if (type == 'f') ((float *)buffer->bytes)[i] = odd / 4.0f;
    if (type == 'd') ((double *)buffer->bytes)[i] = odd / 4.0;
    if (type == 'i') ((int32_t *)buffer->bytes)[i] = rand() % ITERATIONS;
    if (type == 'b') buffer->bytes[i] = rand();
  }
}

// Terrace takes a buffer as two pointers, an offset, a size and a stride. A callee ignores the arguments beyond its own.
#define POINTER(i) buffers[i].bytes
#define MEMREF(i) POINTER(i), POINTER(i), 0L, (long)LENGTH, 1L
#define MEMREF_TYPES void *, void *, long, long, long
typedef void (*InC)(long, void *, void *, void *, void *);
typedef void (*InTerrace)(long, MEMREF_TYPES, MEMREF_TYPES, MEMREF_TYPES, MEMREF_TYPES);

static void call(void *function, int isC) {
  if (isC) ((InC)function)(ITERATIONS, POINTER(0), POINTER(1), POINTER(2), POINTER(3));
  else ((InTerrace)function)(ITERATIONS, MEMREF(0), MEMREF(1), MEMREF(2), MEMREF(3));
}

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * 1e9 + time.tv_nsec;
}

int main(int argc, char **argv) {
  const char *name = argv[1], *types = argv[2];
  int count = argc - 3;
  if (count < 1 || count > LIBRARIES || strlen(types) > BUFFERS) return fputs("bad arguments\n", stderr), 1;
  for (int i = 0; types[i]; i++) fill(&initial[i], types[i]);

  void *functions[LIBRARIES];
  double least[LIBRARIES];
  for (int i = 0; i < count; i++) {
    void *library = dlopen(argv[3 + i], RTLD_NOW);
    functions[i] = library ? dlsym(library, name) : NULL;
    if (!functions[i]) return fprintf(stderr, "%s\n", dlerror()), 1;
    least[i] = 1e18;
    memcpy(buffers, initial, sizeof buffers);
    call(functions[i], i == 0);
    if (i == 0) memcpy(expected, buffers, sizeof buffers);
    if (memcmp(expected, buffers, sizeof buffers)) return fprintf(stderr, "%s differs in %s\n", name, argv[3 + i]), 1;
  }

  // The libraries take turns, so that a busy spell costs them all alike. Each round has new data, of which a branch
  // predictor would otherwise learn every outcome.
  for (int round = 0; round < ROUNDS; round++) {
    for (int i = 0; types[i]; i++) fill(&initial[i], types[i]);
    for (int i = 0; i < count; i++) {
      memcpy(buffers, initial, sizeof buffers);
      call(functions[i], i == 0);
      double start = now();
      for (int repeat = 0; repeat < CALLS; repeat++) call(functions[i], i == 0);
      double took = (now() - start) / CALLS;
      if (took < least[i]) least[i] = took;
    }
  }
  for (int i = 0; i < count; i++) printf("%.1f\n", least[i]);
}
