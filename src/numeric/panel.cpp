#include "numeric/panel.h"

#include <vector>

#include "numeric/quadrature.h"

namespace hiasim {
namespace {

struct Rule {
  Panel::ByNode nodes{};
  Panel::ByNode weights{};
  Panel::ByNode scales{};  // that make each Lagrange polynomial 1 at its own node
};

std::array<Rule, Panel::kHighestOrder + 1> make_rules() {
  std::array<Rule, Panel::kHighestOrder + 1> rules;
  for (int order = 1; order <= Panel::kHighestOrder; ++order) {
    const Quadrature gauss = gauss_legendre(order);
    Rule& rule = rules[order];
    for (int i = 0; i < order; ++i) {
      rule.nodes[i] = gauss.nodes[i];
      rule.weights[i] = gauss.weights[i];
      rule.scales[i] = 1;
      for (int j = 0; j < order; ++j) rule.scales[i] /= j == i ? 1 : gauss.nodes[i] - gauss.nodes[j];
    }
  }
  return rules;
}

const Rule& rule_of(int order) {
  static const auto rules = make_rules();
  return rules[order];
}

}  // namespace

double Panel::node(int i) const { return lower + rule_of(order).nodes[i] * width(); }

double Panel::weight(int i) const { return rule_of(order).weights[i] * width(); }

Panel::ByNode Panel::parts_at(double x) const {
  const Rule& rule = rule_of(order);
  const double place = (x - lower) / width();
  ByNode parts = rule.scales;
  double before = 1;
  double after = 1;
  for (int i = 0, j = order - 1; i < order; ++i, --j) {
    parts[i] *= before;
    parts[j] *= after;
    before *= place - rule.nodes[i];
    after *= place - rule.nodes[j];
  }
  return parts;
}

Panel::ByNode Panel::densities_at(double x) const {
  ByNode densities = parts_at(x);
  for (int i = 0; i < order; ++i) densities[i] /= weight(i);
  return densities;
}

}  // namespace hiasim
