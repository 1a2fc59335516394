#include <cstdint>
#include <string>
#include <vector>

#include "glue.h"

// A uniform number for each name, which depends on the seed, the draw and the name's bytes alone.
// [[Rcpp::export(rng = false)]]
std::vector<double> keyed_uniforms(double seed, int draw, const std::vector<std::string>& names) {
  // The simulations label their streams from 0 upwards, and share the seed.
  const hiasim::Stream root = hiasim::glue::stream(seed).child(UINT64_MAX / 2);
  std::vector<double> uniforms;
  uniforms.reserve(names.size());
  for (const std::string& name : names) {
    hiasim::Stream stream = root;
    for (const char byte : name) stream = stream.child(static_cast<unsigned char>(byte));
    uniforms.push_back(stream.child(UINT64_MAX / 2).uniform(static_cast<std::uint64_t>(draw)));
  }
  return uniforms;
}
