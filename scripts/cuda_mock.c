// Stands in for the CUDA driver and cuBLAS in check_cuda.sh. It computes nothing: it counts the
// operations that a GPU would be given, and reads back zeros. With MOCK_OLD_DRIVER set it refuses
// every kernel, as a driver older than the build does. Functions that are not here just succeed.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SUCCESS = 0, INVALID_VALUE = 1, UNSUPPORTED_PTX_VERSION = 222 };

static long operations, index_adds;
static char index_add_kernel, other_kernel, context;

__attribute__((destructor)) static void report(void) {
  fprintf(stderr, "mock: %ld operations, %ld index_add\n", operations, index_adds);
}

static int count(void) { return operations++, SUCCESS; }

int cuLaunchKernel(void *kernel) { return index_adds += kernel == &index_add_kernel, count(); }
int cuMemcpyDtoHAsync_v2(void *to, uint64_t from, size_t bytes) { return memset(to, 0, bytes), count(); }
int cuMemcpyHtoDAsync_v2(void) { return count(); }
int cuMemcpyDtoDAsync_v2(void) { return count(); }
int cuMemsetD8Async(void) { return count(); }
int cublasSgemmStridedBatched(void) { return count(); }
int cublasGemmStridedBatchedEx(void) { return count(); }

// A device with no memory pools refuses an empty allocation.
int cuMemAllocAsync(uint64_t *address, size_t bytes) { return *address = 1 << 20, bytes ? SUCCESS : INVALID_VALUE; }
int cuDeviceGet(int *device) { return *device = 0, SUCCESS; }
int cuDeviceGetAttribute(int *value) { return *value = 1, SUCCESS; }
int cuDevicePrimaryCtxRetain(void **made) { return *made = &context, SUCCESS; }
int cuCtxGetCurrent(void **current) { return *current = &context, SUCCESS; }
int cuModuleLoadData(void) { return getenv("MOCK_OLD_DRIVER") ? UNSUPPORTED_PTX_VERSION : SUCCESS; }
int cuGetErrorString(int error, const char **text) { return *text = "refused by the mock", SUCCESS; }

int cuModuleGetFunction(void **kernel, void *module, const char *name) {
  *kernel = strncmp(name, "ia_", 3) ? &other_kernel : &index_add_kernel;
  return SUCCESS;
}
