// What every glue file needs to hand work from R to the core.
#pragma once

#include <Rcpp/Lightest>
#include <cstdint>

#include "numeric/parallel.h"
#include "numeric/random.h"

namespace hiasim::glue {

// `progress` is the R function from progress_reporter(). Ctrl-C leaves the monitor as a C++ exception.
inline Workers workers(int threads, const Rcpp::Function& progress) {
  return {threads, [progress](double done) {
            Rcpp::checkUserInterrupt();
            progress(done);
          }};
}

// `seed` is the whole number from resolve_seed().
inline Stream stream(double seed) {
  return Stream(static_cast<std::uint64_t>(static_cast<std::int64_t>(seed)));
}

}  // namespace hiasim::glue
