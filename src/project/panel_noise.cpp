// A year in which the drift has noise. People change places, so the line is laid anew, by next year's value,
// and each node's people are spread over it. The tracks of exposure must be the same distance apart in
// everyone, which check_exact_factors() sees to.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "project/panel_mesh.h"

namespace hiasim {
namespace {

constexpr double kWidestNoise = 5.5;  // in standard deviations; beyond it lie 4e-8 of people
constexpr double kWidestPanel = 3;    // likewise: over which a normal density is nearly a polynomial

// Next year's value of one person, as a function of their normal draw.
struct Prospect {
  double centre;
  double size;    // the slope at the centre
  double growth;  // of the slope's logarithm; 0 for a normal factor

  double at(double noise) const {
    return centre + size * (growth > 0 ? std::expm1(growth * noise) / growth : noise);
  }

  double noise_of(double value) const {
    const double linear = (value - centre) / size;
    const double noise = growth > 0 ? std::log1p(std::max(growth * linear, -1.0)) / growth : linear;
    return std::clamp(noise, -kWidestNoise, kWidestNoise);
  }
};

class Prospects {
 public:
  Prospects(const Course& course, int factor, int t, double correction)
      : course_(course), factor_(factor), t_(t), correction_(correction) {}

  const Drift& rule() const { return course_.drift_rule(factor_, t_); }

  Prospect of(const Exposure& now) const {
    const auto later = [&](double noise) {
      return course_.drift(factor_, t_, now, noise, correction_).actual;
    };
    const double centre = later(0);
    const double sd = rule().sd;
    if (!rule().now.lognormal) return {centre, sd, 0};
    return {centre, std::max((later(1 / sd) - centre) / std::expm1(1.0), 1e-100) * sd, sd};
  }

 private:
  const Course& course_;
  int factor_;
  int t_;
  double correction_;
};

// The scale on which next year's values are about normal.
struct Scale {
  std::optional<double> origin;  // of a logarithmic one

  double of(double value) const { return origin ? std::log(value - *origin) : value; }
  double value(double scaled) const { return origin ? *origin + std::exp(scaled) : scaled; }
};

// The mean and spread of next year's values on a scale. Two draws of -1 and 1 stand for the noise.
Moments moments_on(const Scale& scale, const std::vector<Prospect>& prospects,
                   const std::vector<double>& shares) {
  const auto mean_of = [&](auto term) {
    double sum = 0;
    double total = 0;
    for (std::size_t i = 0; i < prospects.size(); ++i) {
      sum += std::abs(shares[i]) * (term(scale.of(prospects[i].at(-1))) + term(scale.of(prospects[i].at(1))));
      total += 2 * std::abs(shares[i]);
    }
    return sum / total;
  };
  const double mean = mean_of([](double x) { return x; });
  return {mean, std::sqrt(mean_of([&](double x) { return (x - mean) * (x - mean); }))};
}

// The edges of panels that are about `width` standard deviations wide, and hold all but a millionth of
// people. A policy can put people far outside a lognormal distribution, so its origin keeps clear of
// everyone.
std::vector<double> even_edges(const Drift& rule, const std::vector<Prospect>& prospects,
                               const std::vector<double>& shares, double width) {
  constexpr double kReach = 5;
  constexpr double kMostPanels = 16;
  const Moments plain = moments_on({}, prospects, shares);
  Interval needed{plain.mean - kReach * plain.sd, plain.mean + kReach * plain.sd};
  Interval possible{HUGE_VAL, -HUGE_VAL};
  for (const Prospect& own : prospects) {
    needed = {std::min(needed.lower, own.centre), std::max(needed.upper, own.centre)};
    possible = {std::min(possible.lower, own.at(-kReach)), std::max(possible.upper, own.at(kReach))};
  }
  Scale scale;
  if (rule.now.lognormal) scale.origin = std::min(rule.next_offset, possible.lower - plain.sd / 10);
  const Moments moments = moments_on(scale, prospects, shares);
  needed.upper = std::max(needed.upper, scale.value(moments.mean + kReach * moments.sd));
  const double lower = scale.of(std::max(needed.lower, possible.lower));
  const double upper = scale.of(std::min(needed.upper, possible.upper));
  const double wanted = std::round((upper - lower) / (width * moments.sd));
  const int count = static_cast<int>(std::fmax(std::fmin(wanted, kMostPanels), 1));
  std::vector<double> edges;
  for (int i = 0; i <= count; ++i) edges.push_back(scale.value(lower + (upper - lower) * i / count));
  return edges;
}

// Blurs the scars, and gives each narrow panels of its own until the even ones are narrow enough.
void add_scar_edges(const Prospects& prospects, std::vector<Scar>& scars, std::vector<double>& edges) {
  const std::vector<double> even = edges;
  for (const Scar& scar : std::exchange(scars, {})) {
    const Prospect own = prospects.of(scar.exposure);
    const double sd = std::sqrt(scar.variance + own.size * own.size);
    const auto above = std::upper_bound(even.begin() + 1, even.end() - 1, own.centre);
    const auto is_same = [&](const Scar& other) {
      return std::abs(other.exposure.actual - own.centre) < sd / 2;
    };
    if (*above - *(above - 1) < kWidestPanel * sd || std::any_of(scars.begin(), scars.end(), is_same))
      continue;
    scars.push_back({Exposure::of(own.centre), sd * sd});
    for (const double noise : {-5.0, -2.5, 0.0, 2.5, 5.0}) edges.push_back(own.centre + noise * sd);
  }
  std::sort(edges.begin(), edges.end());
  const auto same = [](double a, double b) { return b - a <= 1e-12 * std::abs(a); };
  edges.erase(std::unique(edges.begin(), edges.end(), same), edges.end());
  // Everyone may have one value, with a noise that is lost in rounding.
  if (edges.size() == 1) edges.push_back(edges[0] + 1e-12 * std::abs(edges[0]) + 1e-100);
}

// Finds the share of each node of one cell that goes to each node of the new cells.
class Spreader {
 public:
  Spreader(const Prospects& prospects, const std::vector<Cell>& targets)
      : prospects_(prospects),
        targets_(targets),
        shares_(targets.back().first_node + targets.back().panel.order),
        landing_(shares_.size()) {}

  void spread(const Piece& piece, const Cell& cell, Transfer& transfer) {
    std::fill(shares_.begin(), shares_.end(), Panel::ByNode{});
    std::vector<Panel> parts{{cell.panel.lower, cell.panel.upper, std::max(cell.panel.order, 3)}};
    while (!parts.empty()) {
      const Panel part = parts.back();
      parts.pop_back();
      if (part.width() > 1e-4 * cell.panel.width() && is_too_wide(piece, part)) {
        const double middle = part.lower + part.width() / 2;
        parts.insert(parts.end(), {{part.lower, middle, part.order}, {middle, part.upper, part.order}});
        continue;
      }
      for (int i = 0; i < part.order; ++i)
        add_person(prospects_.of(piece.at(part.node(i))), cell.panel.densities_at(part.node(i)),
                   part.weight(i));
    }
    for (std::size_t to = 0; to < shares_.size(); ++to) {
      for (int j = 0; j < cell.panel.order; ++j) {
        if (shares_[to][j] != 0)
          transfer[cell.first_node + j].push_back({static_cast<int>(to), shares_[to][j]});
      }
    }
  }

 private:
  // The first and the last cell also take what lies beyond them.
  std::size_t target_of(double value) const {
    const auto is_below = [](double x, const Cell& cell) { return x < cell.panel.lower; };
    return std::upper_bound(targets_.begin() + 1, targets_.end(), value, is_below) - targets_.begin() - 1;
  }

  // Near the edge of a new cell, where people land changes within the width of the noise.
  bool is_too_wide(const Piece& piece, const Panel& part) const {
    Prospect low = prospects_.of(piece.at(part.lower + 1e-6 * part.width()));
    Prospect high = prospects_.of(piece.at(part.upper - 1e-6 * part.width()));
    if (low.centre > high.centre) std::swap(low, high);
    return high.centre - low.centre > kWidestPanel * high.size &&
           target_of(low.at(-kWidestNoise)) != target_of(high.at(kWidestNoise));
  }

  void add_person(const Prospect& own, const Panel::ByNode& densities, double weight) {
    const std::size_t first = target_of(own.at(-kWidestNoise));
    const std::size_t last = target_of(own.at(kWidestNoise));
    double total = 0;
    double lower = -kWidestNoise;
    for (std::size_t c = first; c <= last; ++c) {
      const double upper = c == last ? kWidestNoise : own.noise_of(targets_[c].panel.upper);
      total += land(own, {lower, upper}, targets_[c]);
      lower = upper;
    }
    for (int to = targets_[first].first_node; to < targets_[last].first_node + targets_[last].panel.order;
         ++to) {
      const double share = std::exchange(landing_[to], 0) * weight / total;
      for (int j = 0; j < Panel::kHighestOrder; ++j) shares_[to][j] += share * densities[j];
    }
  }

  // Adds to `landing_` those whose draw is within `noise`, and returns their probability.
  double land(const Prospect& own, const Interval& noise, const Cell& cell) {
    const int count = static_cast<int>(std::ceil((noise.upper - noise.lower) / kWidestPanel));
    double total = 0;
    for (int k = 0; k < count; ++k) {
      const double width = (noise.upper - noise.lower) / count;
      const Panel draws{noise.lower + k * width, noise.lower + (k + 1) * width, Panel::kHighestOrder};
      for (int i = 0; i < draws.order; ++i) {
        const double draw = draws.node(i);
        const double probability = draws.weight(i) * normal_density(draw);
        const Panel::ByNode parts =
            cell.panel.parts_at(std::clamp(own.at(draw), cell.panel.lower, cell.panel.upper));
        for (int j = 0; j < cell.panel.order; ++j) landing_[cell.first_node + j] += probability * parts[j];
        total += probability;
      }
    }
    return total;
  }

  const Prospects& prospects_;
  const std::vector<Cell>& targets_;
  std::vector<Panel::ByNode> shares_;  // by the node of the cell within new node
  std::vector<double> landing_;        // by new node, of one person
};

}  // namespace

void PanelMesh::diffuse(const Course& course, int t, double correction) {
  const Prospects prospects(course, factor(), t, correction);
  std::vector<Prospect> by_node;
  for (const Exposure& node : nodes()) by_node.push_back(prospects.of(node));
  std::vector<double> edges = even_edges(prospects.rule(), by_node, shares_, 1.25 * panel_width_);
  add_scar_edges(prospects, scars_, edges);

  // This year's cuts are kept, since people on either side of one have fared differently.
  const std::vector<Piece> pieces = std::exchange(pieces_, {});
  const std::vector<Cell> cells = cells_;
  std::vector<double> cuts;
  for (const Cell& cell : cells) {
    const Piece& piece = pieces[cell.piece];
    if (cell.panel.lower > piece.panel.lower) cuts.push_back(prospects.of(piece.at(cell.panel.lower)).centre);
  }
  const Exposure anyone = course.drift(factor(), t, nodes()[nodes().size() / 2], 0, correction);
  const auto exposure_at = [&](double value) {
    Exposure exposure = anyone;
    for (const Track track : kTracks) exposure.*track = value + (anyone.*track - anyone.actual);
    return exposure;
  };
  for (std::size_t i = 0; i + 1 < edges.size(); ++i)
    pieces_.push_back(Piece::of({edges[i], edges[i + 1], Panel::kHighestOrder}, exposure_at));
  lay_cells(std::move(cuts));

  Transfer transfer(nodes().size());
  Spreader spreader(prospects, cells_);
  for (const Cell& cell : cells) spreader.spread(pieces[cell.piece], cell, transfer);
  publish(std::move(transfer));
}

}  // namespace hiasim
