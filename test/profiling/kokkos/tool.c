// A Kokkos tool that prints each event. Kernels get its own ids, and memory is matched by address.
// Only Views with a name of one letter count, which leaves out Kokkos' own scratch memory.

#include <stdint.h>
#include <stdio.h>

struct Space { char name[64]; };
static uint64_t last = 1ULL << 60;
static const void* addresses[16];
static int count;

static int numberOf(const void* address) {
  for (int k = 0; k < count; k++) if (addresses[k] == address) return k;
  addresses[count] = address;
  return count++;
}

#define PATTERN(kind) \
  void kokkosp_begin_parallel_##kind(const char* name, uint32_t device, uint64_t* id) { \
    printf("begin " #kind " %s on %u\n", name, device >> 24); \
    *id = ++last; \
  } \
  void kokkosp_end_parallel_##kind(uint64_t id) { printf("end " #kind " %s\n", id == last ? "" : "with a wrong id"); }
PATTERN(for)
PATTERN(reduce)
PATTERN(scan)

void kokkosp_init_library(int sequence, uint64_t version, uint32_t devices, void* info) {
  printf("init %d %d\n", sequence, version >= 20171029);
}
void kokkosp_finalize_library(void) { puts("finalize"); }
void kokkosp_push_profile_region(const char* name) { printf("push %s\n", name); }
void kokkosp_pop_profile_region(void) { puts("pop"); }
void kokkosp_profile_event(const char* name) { printf("event %s\n", name); }
void kokkosp_allocate_data(struct Space space, const char* name, const void* address, uint64_t size) {
  if (name[1] == 0) printf("allocate %s %s #%d %d\n", space.name, name, numberOf(address), (int)size);
}
void kokkosp_deallocate_data(struct Space space, const char* name, const void* address, uint64_t size) {
  if (name[1] == 0) printf("free %s %s #%d %d\n", space.name, name, numberOf(address), (int)size);
}
void kokkosp_begin_deep_copy(struct Space to, const char* destination, const void* a, struct Space from,
                             const char* source, const void* b, uint64_t size) {
  printf("copy %s %s %s %s %d\n", to.name, destination, from.name, source, (int)size);
}
void kokkosp_end_deep_copy(void) { puts("copied"); }
