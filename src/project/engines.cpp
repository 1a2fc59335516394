#include "project/engines.h"

namespace hiasim {

Engines engines_for(const Run& run) {
#ifdef HIASIM_MAY_HAVE_AVX2
  if (!use_avx2()) return engines_without_avx2(run);
#endif
  return engines_of(run);
}

}  // namespace hiasim
