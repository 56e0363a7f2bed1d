// The benchmark's MPI calls from C. It is a library, so that both sides take turns in the same ranks.

#include <mpi.h>
#include <stdlib.h>
#include <sys/mman.h>

static double *data, *result;
static int count, axes, peers[3][2];
static MPI_Datatype outgoing[3][2], incoming[3][2];

// With huge pages, as large Views have.
static double *allocate(size_t length) {
  size_t huge = 2 << 20, bytes = (length * sizeof(double) + huge - 1) / huge * huge;
  double *memory = aligned_alloc(huge, bytes);
  madvise(memory, bytes, MADV_HUGEPAGE);
  return memory;
}

// Element k of rank r starts as k % 1000 + r.
static void fill(int length) {
  int rank;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  free(data);
  free(result);
  data = allocate(count = length);
  result = allocate(length);
  for (int k = 0; k < length; k++) result[k] = 0, data[k] = k % 1000 + rank;
}

void prepare_all_reduce(int length) { fill(length); }

void all_reduce(int times) {
  while (times--) MPI_Allreduce(data, result, count, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
}

// A periodic box with a halo of 1 and no corners.
void prepare_halo(int rank, const int *shape, const int *grid) {
  int length = 1, periodic[] = {1, 1, 1};
  for (int axis = 0; axis < rank; axis++) length *= shape[axis];
  fill(length);
  MPI_Comm box;
  MPI_Cart_create(MPI_COMM_WORLD, axes = rank, grid, periodic, 0, &box);
  for (int axis = 0; axis < axes; axis++) {
    MPI_Cart_shift(box, axis, 1, &peers[axis][0], &peers[axis][1]);
    int extents[3], starts[3];
    for (int k = 0; k < axes; k++) extents[k] = k == axis ? 1 : shape[k] - 2, starts[k] = 1;
    for (int high = 0; high < 2; high++) {
      starts[axis] = high ? shape[axis] - 2 : 1;
      MPI_Type_create_subarray(axes, shape, extents, starts, MPI_ORDER_C, MPI_DOUBLE, &outgoing[axis][high]);
      starts[axis] = high ? shape[axis] - 1 : 0;
      MPI_Type_create_subarray(axes, shape, extents, starts, MPI_ORDER_C, MPI_DOUBLE, &incoming[axis][high]);
      MPI_Type_commit(&outgoing[axis][high]);
      MPI_Type_commit(&incoming[axis][high]);
    }
  }
  MPI_Comm_free(&box);
}

// On this memory, or else on its own.
void halo(double *box, int times) {
  if (!box) box = data;
  MPI_Request requests[12];
  MPI_Status statuses[12];
  while (times--) {
    int posted = 0;
    for (int side = 0; side < 2 * axes; side++)
      MPI_Irecv(box, 1, incoming[side / 2][side % 2], peers[side / 2][side % 2], side ^ 1, MPI_COMM_WORLD, &requests[posted++]);
    for (int side = 0; side < 2 * axes; side++)
      MPI_Isend(box, 1, outgoing[side / 2][side % 2], peers[side / 2][side % 2], side, MPI_COMM_WORLD, &requests[posted++]);
    MPI_Waitall(posted, requests, statuses);
  }
}

void end_halo(void) {
  for (int side = 0; side < 2 * axes; side++) {
    MPI_Type_free(&outgoing[side / 2][side % 2]);
    MPI_Type_free(&incoming[side / 2][side % 2]);
  }
}

// Whether these are the elements that the last call has left.
int agrees(const double *other, int reduced) {
  for (int k = 0; k < count; k++)
    if (other[k] != (reduced ? result : data)[k]) return 0;
  return 1;
}
