// Minus the logarithm of a distribution's tail, with its slope: a cumulative hazard and a hazard. They stay
// accurate where the tail itself would round to 0 or 1.
#pragma once

#include <cstdint>

#include "numeric/root.h"

namespace hiasim::pathway {

enum class Side : std::uint8_t { kLower, kUpper };

Tangent extreme_value_tail(double z);
Tangent logistic_tail(double z);
Tangent normal_tail(double z);

// Of a gamma distribution with rate 1, as a function of the logarithm of its argument.
Tangent gamma_tail(double shape, double log_x, Side side);

}  // namespace hiasim::pathway
