#include "numeric/optimise.h"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace hiasim {
namespace {

Eigen::VectorXd residuals_at(const SumOfSquares& problem, const std::vector<double>& x) {
  const std::vector<double> residuals = problem.residuals(x);
  return Eigen::Map<const Eigen::VectorXd>(residuals.data(), static_cast<Eigen::Index>(residuals.size()));
}

// A parameter that presses against its bound gets a zero column, so that the others move freely.
Eigen::MatrixXd jacobian(const SumOfSquares& problem, std::vector<double> x, const Eigen::VectorXd& at_x) {
  constexpr double kStep = 1e-6;
  Eigen::MatrixXd slopes(at_x.size(), x.size());
  for (int i = 0; i < slopes.cols(); ++i) {
    const double here = std::exchange(x[i], x[i] + kStep);
    slopes.col(i) = (residuals_at(problem, x) - at_x) / kStep;
    x[i] = here;
    const bool held =
        slopes.col(i).dot(at_x) > 0 ? here <= problem.bounds[i].lower : here >= problem.bounds[i].upper;
    if (held || !slopes.col(i).allFinite()) slopes.col(i).setZero();
  }
  return slopes;
}

double inside(double x, Interval bounds) { return std::clamp(x, bounds.lower, bounds.upper); }

}  // namespace

double SumOfSquares::value(const std::vector<double>& x) const {
  double sum = 0;
  for (const double residual : residuals(x)) sum += residual * residual;
  return std::isnan(sum) ? std::numeric_limits<double>::infinity() : sum;
}

std::vector<double> anneal(const SumOfSquares& problem, std::vector<double> x, int sweeps,
                           const Stream& stream) {
  constexpr double kFirstTemperature = 0.2;
  constexpr double kLastTemperature = 0.002;
  std::vector<double> steps(x.size(), 1);
  std::vector<double> best = x;
  double current = problem.value(x);
  double lowest = current;
  std::uint64_t draw = 0;
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    const double cooled = static_cast<double>(sweep) / sweeps;
    const double temperature = kFirstTemperature * std::pow(kLastTemperature / kFirstTemperature, cooled);
    for (std::size_t i = 0; i < x.size(); ++i) {
      const double before = x[i];
      x[i] = inside(before + steps[i] * (2 * stream.uniform(draw++) - 1), problem.bounds[i]);
      const double proposed = problem.value(x);
      const bool accepted = proposed <= current * std::pow(stream.uniform(draw++), -temperature);
      // Each step settles at the length that has half of its moves accepted.
      steps[i] = std::min(accepted ? steps[i] * 1.3 : steps[i] / 1.3, 1.0);
      if (accepted) {
        current = proposed;
      } else {
        x[i] = before;
      }
      if (current < lowest) {
        lowest = current;
        best = x;
      }
    }
  }
  return best;
}

std::vector<double> polish(const SumOfSquares& problem, std::vector<double> x) {
  Eigen::VectorXd residuals = residuals_at(problem, x);
  double damping = 1e-3;
  for (int iteration = 0; iteration < 200; ++iteration) {
    const Eigen::MatrixXd slopes = jacobian(problem, x, residuals);
    const Eigen::MatrixXd curvature = slopes.transpose().lazyProduct(slopes);
    const Eigen::VectorXd gradient = slopes.transpose().lazyProduct(residuals);
    const double before = residuals.squaredNorm();
    if (!(gradient.squaredNorm() > 0)) break;
    for (; damping < 1e6; damping *= 4) {
      Eigen::MatrixXd damped = curvature;
      damped.diagonal().array() += damping * curvature.diagonal().maxCoeff();
      const Eigen::VectorXd step = damped.ldlt().solve(gradient);
      std::vector<double> trial = x;
      for (int i = 0; i < step.size(); ++i) trial[i] = inside(x[i] - step[i], problem.bounds[i]);
      Eigen::VectorXd at_trial = residuals_at(problem, trial);
      if (at_trial.squaredNorm() < before) {
        x = std::move(trial);
        residuals = std::move(at_trial);
        break;
      }
    }
    if (residuals.squaredNorm() > before * (1 - 1e-9)) break;
    damping = std::max(damping / 8, 1e-14);
  }
  return x;
}

}  // namespace hiasim
