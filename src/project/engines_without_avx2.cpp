// Where the engines are built for AVX2, they are built once more as other processors get them.
#define HIASIM_IN_HALVES
#include "numeric/lanes.h"

#ifdef HIASIM_MAY_HAVE_AVX2
// NOLINTBEGIN(bugprone-suspicious-include)
#include "project/bundle_sums.cpp"
#include "project/bundle_year.cpp"
#include "project/cluster_solver.cpp"
#include "project/exact.cpp"
#include "project/history_year.cpp"
#include "project/joint_year.cpp"
#include "project/large_cluster.cpp"
#include "project/microsimulation.cpp"
#include "project/sweep.cpp"
#include "project/table_store.cpp"
#include "project/year_solver.cpp"
#include "project/year_table.cpp"
// NOLINTEND(bugprone-suspicious-include)

hiasim::Engines hiasim::engines_without_avx2(const Run& run) { return engines_of(run); }
#endif
