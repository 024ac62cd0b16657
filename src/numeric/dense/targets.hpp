// The instruction sets for which Highway compiles the dense kernels. Include it before Highway.
#pragma once

// Arrays of vectors need a size known at compile time, and SSE4 adds nothing here to SSSE3.
#define HWY_DISABLED_TARGETS (HWY_SSE4 | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
