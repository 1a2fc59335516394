#include "estimate/copula.h"

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <utility>

#include "numeric/normal.h"
#include "numeric/quadrature.h"

namespace hiasim {
namespace {

Eigen::LLT<Eigen::MatrixXd> decompose(const Structure& model, const std::vector<int>& factors) {
  const auto count = static_cast<Eigen::Index>(factors.size());
  Eigen::MatrixXd matrix(count, count);
  for (Eigen::Index i = 0; i < count; ++i) {
    for (Eigen::Index j = 0; j < count; ++j) {
      matrix(i, j) = model.correlation[factors[i] + model.factors.size() * factors[j]];
    }
  }
  return matrix.llt();
}

Rows to_rows(const Eigen::MatrixXd& matrix) {
  Rows rows(matrix.rows());
  for (Eigen::Index i = 0; i < matrix.size(); ++i) rows[i % matrix.rows()].push_back(matrix(i));
  return rows;
}

// One factor in the copula. A cell is a level, a surveyed value, or a point on a smooth distribution.
struct Margin {
  int factor;
  std::vector<std::size_t> cell;  // by point
  std::vector<double> shares;     // by cell
  std::vector<double> scores;     // by cell if smooth; otherwise the cells' limits
  bool smooth;
};

Margin margin(const Structure& model, const ExposureGrid& grid, int f) {
  const Factor& factor = model.factors[f];
  const std::vector<Point>& points = grid.points[f];
  Margin result{f,
                {},
                std::vector<double>(factor.continuous ? points.size() : factor.levels),
                {},
                points[0].score.has_value()};
  for (std::size_t i = 0; i < points.size(); ++i) {
    result.cell.push_back(factor.continuous ? i : factor.level(points[i].value));
    result.shares[result.cell.back()] += points[i].weight;
    if (result.smooth) result.scores.push_back(points[i].score.value_or(0));
  }
  if (!result.smooth) result.scores = score_limits(result.shares);
  return result;
}

// The probability of each combination of cells, the last margin fastest. It integrates over one score at a
// time, given those before it (Genz 1992, doi:10.1080/10618600.1992.10477010).
class Integral {
 public:
  Integral(const std::vector<Margin>& margins, Rows cholesky)
      : margins_(margins), cholesky_(std::move(cholesky)), normals_(margins.size()) {
    constexpr double kMostNodes = 2000;  // over all but the last margin
    double cells = 1;
    double banded = 0;
    for (std::size_t m = 0; m + 1 < margins.size(); ++m) {
      cells *= static_cast<double>(margins[m].shares.size());
      banded += margins[m].smooth ? 0 : 1;
    }
    const double each = std::pow(kMostNodes / cells, 1 / std::max(banded, 1.0));
    rule_ = gauss_legendre(std::clamp(static_cast<int>(each), 2, 48));
    joint_.resize(static_cast<std::size_t>(cells) * margins.back().shares.size());
  }

  std::vector<double> solve() {
    add(0, 0, 1);
    return joint_;
  }

 private:
  // NOLINTBEGIN(misc-no-recursion): as deep as there are factors
  void add(std::size_t m, std::size_t earlier_cells, double weight) {
    const Margin& margin = margins_[m];
    const double mean = std::inner_product(normals_.data(), normals_.data() + m, cholesky_[m].data(), 0.0);
    std::vector<double> standard = margin.scores;
    for (double& score : standard) score = (score - mean) / cholesky_[m][m];
    const std::size_t first = earlier_cells * margin.shares.size();
    if (margin.smooth) {
      const std::vector<double> shares = shares_given(margin, standard);
      for (std::size_t c = 0; c < shares.size(); ++c) go_on(m, first + c, {standard[c], weight * shares[c]});
      return;
    }
    for (std::size_t c = 0; c < margin.shares.size(); ++c) {
      const NormalBand band({standard[c], standard[c + 1]});
      if (m + 1 == margins_.size()) {
        joint_[first + c] += weight * band.probability();
      } else if (band.probability() > 1e-18) {
        for (const Point& node : nodes(band)) go_on(m, first + c, {node.value, weight * node.weight});
      }
    }
  }

  void go_on(std::size_t m, std::size_t cells, const Point& normal) {
    normals_[m] = normal.value;
    if (m + 1 < margins_.size()) return add(m + 1, cells, normal.weight);
    joint_[cells] += normal.weight;
  }
  // NOLINTEND(misc-no-recursion)

  // A smooth margin's shares, times the ratio of the conditional density to the marginal one.
  static std::vector<double> shares_given(const Margin& margin, const std::vector<double>& standard) {
    std::vector<double> shares(standard.size());
    for (std::size_t c = 0; c < shares.size(); ++c) {
      shares[c] = (margin.scores[c] * margin.scores[c] - standard[c] * standard[c]) / 2;
    }
    const double largest = *std::max_element(shares.begin(), shares.end());
    for (std::size_t c = 0; c < shares.size(); ++c)
      shares[c] = margin.shares[c] * std::exp(shares[c] - largest);
    const double total = std::accumulate(shares.begin(), shares.end(), 0.0);
    for (double& share : shares) share /= total;
    return shares;
  }

  // Gauss-Legendre nodes over the band's probability, stretched to its exact mean and variance. A cubic
  // crowds them towards the ends, where the quantile is steep.
  std::vector<Point> nodes(const NormalBand& band) const {
    std::vector<Point> points;
    double mean = 0;
    for (std::size_t i = 0; i < rule_.nodes.size(); ++i) {
      const double t = rule_.nodes[i];
      points.push_back({band.quantile(t * t * (3 - 2 * t)), rule_.weights[i] * 6 * t * (1 - t)});
      mean += points[i].weight * points[i].value;
    }
    double variance = 0;
    for (const Point& point : points) variance += point.weight * std::pow(point.value - mean, 2);
    const Moments exact = band.moments();
    for (Point& point : points) {
      if (variance > 1e-6) point.value = exact.mean + (point.value - mean) * exact.sd / std::sqrt(variance);
      point.weight *= band.probability();
    }
    return points;
  }

  const std::vector<Margin>& margins_;
  Rows cholesky_;
  Quadrature rule_;
  std::vector<double> normals_;
  std::vector<double> joint_;
};

// Iterative proportional fitting takes the integration's error out of the margins.
void restore_margins(const std::vector<Margin>& margins, std::vector<double>& joint) {
  double error = 1;
  for (int round = 0; round < 200 && error > 1e-13; ++round) {
    error = 0;
    std::size_t stride = joint.size();
    for (const Margin& margin : margins) {
      const std::size_t cells = margin.shares.size();
      stride /= cells;
      std::vector<double> found(cells);
      for (std::size_t i = 0; i < joint.size(); ++i) found[i / stride % cells] += joint[i];
      for (std::size_t c = 0; c < cells; ++c) error = std::max(error, std::abs(found[c] - margin.shares[c]));
      for (std::size_t i = 0; i < joint.size(); ++i) {
        const std::size_t c = i / stride % cells;
        if (found[c] > 0) joint[i] = joint[i] / found[c] * margin.shares[c];
      }
    }
  }
}

}  // namespace

std::vector<int> correlated_factors(const Structure& model) {
  std::vector<int> factors;
  for (int f = 0; !model.correlation.empty() && f < model.factor_count(); ++f) {
    const double* row = &model.correlation[f * model.factors.size()];
    if (std::count(row, row + model.factors.size(), 0.0) + 1 < model.factor_count()) factors.push_back(f);
  }
  return factors;
}

Rows cholesky_rows(const Structure& model, const std::vector<int>& factors) {
  return to_rows(decompose(model, factors).matrixL());
}

Rows inverse_correlation(const Structure& model, const std::vector<int>& factors) {
  const auto count = static_cast<Eigen::Index>(factors.size());
  return to_rows(decompose(model, factors).solve(Eigen::MatrixXd::Identity(count, count)));
}

std::vector<double> score_limits(const std::vector<double>& shares) {
  std::vector<double> above(shares.size() + 1);
  std::partial_sum(shares.rbegin(), shares.rend(), above.rbegin() + 1);
  std::vector<double> limits;
  double below = 0;
  for (std::size_t i = 0; i <= shares.size(); ++i) {
    const double tail = std::min(below, above[i]);
    const double score = tail > 0 ? normal_quantile(tail) : -kFarthestScore;
    limits.push_back(below <= above[i] ? score : -score);
    if (i < shares.size()) below += shares[i];
  }
  return limits;
}

NormalBand::NormalBand(const Interval& limits)
    : limits_(limits),
      side_(limits.lower + limits.upper > 0 ? -1 : 1),
      below_(normal_probability(std::min(side_ * limits.lower, side_ * limits.upper))),
      probability_(normal_probability(std::max(side_ * limits.lower, side_ * limits.upper)) - below_) {}

double NormalBand::quantile(double p) const {
  const double rank = below_ + probability_ * (side_ > 0 ? p : 1 - p);
  const double score = side_ * normal_quantile(std::clamp(rank, 1e-300, 1 - 1e-16));
  return std::min(std::max(score, limits_.lower), limits_.upper);
}

Moments NormalBand::moments() const {
  const double at_lower = normal_density(limits_.lower) / probability_;
  const double at_upper = normal_density(limits_.upper) / probability_;
  const double mean = at_lower - at_upper;
  const double square = 1 + limits_.lower * at_lower - limits_.upper * at_upper;
  return {mean, std::sqrt(std::max(square - mean * mean, 0.0))};
}

void correlate(const Structure& model, ExposureGrid& grid) {
  std::vector<int> factors = correlated_factors(model);
  factors.erase(
      std::remove_if(factors.begin(), factors.end(), [&](int f) { return grid.points[f].size() == 1; }),
      factors.end());
  if (factors.size() < 2) return;
  std::vector<Margin> margins;
  margins.reserve(factors.size());
  for (const int f : factors) margins.push_back(margin(model, grid, f));
  // Smooth margins need no nodes, and neither does the last.
  std::stable_sort(margins.begin(), margins.end(), [](const Margin& a, const Margin& b) {
    return std::pair(!a.smooth, a.shares.size()) < std::pair(!b.smooth, b.shares.size());
  });
  for (std::size_t m = 0; m < margins.size(); ++m) factors[m] = margins[m].factor;
  std::vector<double> joint = Integral(margins, cholesky_rows(model, factors)).solve();
  restore_margins(margins, joint);

  for (std::size_t member = 0; member < grid.size(); ++member) {
    if (grid.weight[member] == 0) continue;
    std::size_t cells = 0;
    for (const Margin& margin : margins) {
      const std::size_t cell = margin.cell[grid.place(member, margin.factor)];
      cells = cells * margin.shares.size() + cell;
      grid.weight[member] /= margin.shares[cell];
    }
    grid.weight[member] *= joint[cells];
  }
}

}  // namespace hiasim
