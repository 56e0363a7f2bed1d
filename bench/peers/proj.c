// Times PROJ's C API. Usage: proj SOURCE TARGET forward|inverse INPUT OUTPUT
// INPUT holds all x and then all y, as doubles. The program writes their images to OUTPUT and
// prints 0. Then, for each count on standard input, it prints the seconds of so many runs.

#include <proj.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + 1e-9 * time.tv_nsec;
}

// PROJ works in place. Restoring the input is not timed.
static double run(PJ *operation, PJ_DIRECTION way, const double *input, double *work, size_t n) {
  memcpy(work, input, 2 * n * sizeof(double));
  double start = now();
  proj_trans_generic(operation, way, work, sizeof(double), n, work + n, sizeof(double), n,
                     NULL, 0, 0, NULL, 0, 0);
  return now() - start;
}

int main(int count, char **args) {
  if (count != 6) return 2;
  PJ *found = proj_create_crs_to_crs(NULL, args[1], args[2], NULL);
  PJ *operation = found ? proj_normalize_for_visualization(NULL, found) : NULL;
  PJ_DIRECTION way = strcmp(args[3], "forward") ? PJ_INV : PJ_FWD;
  FILE *in = fopen(args[4], "rb"), *out = fopen(args[5], "wb");
  if (!operation || !in || !out) return 1;

  fseek(in, 0, SEEK_END);
  size_t n = ftell(in) / (2 * sizeof(double));
  rewind(in);
  double *input = malloc(2 * n * sizeof(double)), *work = malloc(2 * n * sizeof(double));
  if (!input || !work || fread(input, sizeof(double), 2 * n, in) != 2 * n) return 1;
  run(operation, way, input, work, n);
  if (fwrite(work, sizeof(double), 2 * n, out) != 2 * n || fclose(out)) return 1;

  setvbuf(stdout, NULL, _IOLBF, 0);
  puts("0");
  for (int repeats; scanf("%d", &repeats) == 1;) {
    double seconds = 0;
    while (repeats-- > 0) seconds += run(operation, way, input, work, n);
    printf("%.9f\n", seconds);
  }
  return 0;
}
