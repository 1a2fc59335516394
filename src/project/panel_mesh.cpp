#include "project/panel_mesh.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace hiasim {
namespace {

constexpr double kSliver = 1e-9;  // of a piece: cuts that are closer than this are one

// Adds the values at which a factor's risks bend.
void add_knots(const RelativeRisks& risks, int factor, std::vector<double>& values) {
  for (const ContinuousRisk& risk : risks.continuous) {
    if (risk.factor != factor) continue;
    const std::vector<double> slopes = risk.log_ratio.slopes();
    const std::vector<double>& knots = risk.log_ratio.knots->places();
    for (std::size_t i = 0; i < knots.size(); ++i) {
      if (std::abs(slopes[i + 1] - slopes[i]) > 1e-9 * std::abs(slopes[i])) values.push_back(knots[i]);
    }
  }
}

// By false position, with the Illinois rule. The gaps at the two ends differ in sign.
template <class Gap>
double root_between(Gap gap, Interval ends, Interval gaps) {
  const double small = 1e-13 * std::abs(gaps.upper - gaps.lower);
  for (int step = 0; step < 50; ++step) {
    const double place = ends.upper - gaps.upper * (ends.upper - ends.lower) / (gaps.upper - gaps.lower);
    const double found = gap(place);
    const bool crossed = (found < 0) != (gaps.upper < 0);
    ends = {crossed ? ends.upper : ends.lower, place};
    gaps = {crossed ? gaps.upper : gaps.lower / 2, found};
    if (std::abs(found) <= small) break;
  }
  return ends.upper;
}

// Adds to the sorted `edges` of a piece the places where a value passes one of the `levels`. Between the
// edges that there are, the value must only rise or only fall.
template <class ValueOf>
void add_crossings(const Piece& piece, ValueOf value_of, const std::vector<double>& levels,
                   std::vector<double>& edges) {
  const double inset = kSliver * piece.panel.width();
  const auto value_at = [&](double place) { return value_of(piece.at(place)); };
  for (std::size_t i = 0, count = edges.size(); !levels.empty() && i + 1 < count; ++i) {
    const Interval ends{edges[i] + inset, edges[i + 1] - inset};
    if (ends.lower >= ends.upper) continue;
    const Interval values{value_at(ends.lower), value_at(ends.upper)};
    for (const double level : levels) {
      const Interval gaps{values.lower - level, values.upper - level};
      if (gaps.lower * gaps.upper >= 0) continue;
      edges.push_back(root_between([&](double place) { return value_at(place) - level; }, ends, gaps));
    }
  }
  std::sort(edges.begin(), edges.end());
}

// The ends of a piece, and where a change of one track jumps at a threshold or meets its floor or cap.
std::vector<double> edges_under(const Change* change, Track track, const Piece& piece) {
  std::vector<double> edges{piece.panel.lower, piece.panel.upper};
  if (change == nullptr || !change->alters_values()) return edges;
  const auto reference = [](const Exposure& exposure) { return exposure.reference; };
  add_crossings(piece, reference, {change->above, change->below}, edges);
  const auto unbounded = [&](const Exposure& exposure) {
    return change->unbounded(exposure.*track, exposure.rank);
  };
  add_crossings(piece, unbounded, {change->floor, change->cap}, edges);
  return edges;
}

// A narrow cell needs fewer nodes for the same accuracy.
int order_for(double width, const Panel& piece) {
  constexpr std::array<double, 4> kWidest{0.01, 0.08, 0.25, 0.5};
  const auto steps =
      std::lower_bound(kWidest.begin(), kWidest.end(), width / piece.width()) - kWidest.begin();
  return std::min(2 + static_cast<int>(steps), piece.order);
}

// Each node's polynomial is projected on those of the cells that it overlaps, which keeps its moments.
void add_overlap(const Cell& from, const Cell& to, Transfer& transfer) {
  const Panel both{std::max(from.panel.lower, to.panel.lower), std::min(from.panel.upper, to.panel.upper),
                   std::max(from.panel.order, to.panel.order)};
  if (both.width() <= 0) return;
  if (from.panel == to.panel) {
    for (int j = 0; j < both.order; ++j) transfer[from.first_node + j].push_back({to.first_node + j, 1});
    return;
  }
  std::array<Panel::ByNode, Panel::kHighestOrder> shares{};
  for (int i = 0; i < both.order; ++i) {
    const Panel::ByNode densities = from.panel.densities_at(both.node(i));
    const Panel::ByNode parts = to.panel.parts_at(both.node(i));
    for (int j = 0; j < from.panel.order; ++j) {
      for (int k = 0; k < to.panel.order; ++k) shares[j][k] += both.weight(i) * densities[j] * parts[k];
    }
  }
  for (int j = 0; j < from.panel.order; ++j) {
    for (int k = 0; k < to.panel.order; ++k)
      transfer[from.first_node + j].push_back({to.first_node + k, shares[j][k]});
  }
}

}  // namespace

// From the first node's values, so that a constant, such as a cap, keeps every digit.
Exposure Piece::at(double place) const {
  const Panel::ByNode parts = panel.parts_at(place);
  Exposure result = exposures[0];
  for (int i = 1; i < panel.order; ++i) {
    for (const Track track : kTracks) result.*track += parts[i] * (exposures[i].*track - exposures[0].*track);
  }
  result.rank = normal_probability(std::clamp(place, -Shape::kWidestScore, Shape::kWidestScore));
  return result;
}

// The first and the last piece hold those who are on the widest score.
PanelMesh::PanelMesh(const Model& model, int stratum, int factor)
    : Mesh(factor),
      model_(model),
      panel_width_(model.inputs.structure.all_factors.continuous.size() > 1 ? 2 : 1) {
  constexpr double kWidest = Shape::kWidestScore;
  const Shape& shape = model.inputs.strata[stratum].exposure[factor].shape;
  const auto exposure_at = [&](double place) {
    const double score = std::clamp(place, -kWidest, kWidest);
    return Exposure::of(shape.value(score), normal_probability(score));
  };
  pieces_.push_back(Piece::of({-kWidest - 1, -kWidest, 1}, exposure_at));
  for (int i = 0; i < static_cast<int>(2 * kWidest / panel_width_); ++i) {
    const double lower = i * panel_width_ - kWidest;
    pieces_.push_back(Piece::of({lower, lower + panel_width_, Panel::kHighestOrder}, exposure_at));
  }
  pieces_.push_back(Piece::of({kWidest, kWidest + 1, 1}, exposure_at));
  Year plain;
  plain.stratum = stratum;
  plain.felt.resize(1);
  lay_cells(bends(plain));
  publish({});
  for (const Point& point : PanelMesh::points()) shares_.push_back(point.weight);
}

// Each cell has exactly its probability.
std::vector<Point> PanelMesh::points() const {
  std::vector<Point> points;
  for (const Cell& cell : cells_) {
    const Panel& panel = cell.panel;
    const double lower = &cell == &cells_.front() ? 0 : normal_probability(panel.lower);
    const double upper = &cell == &cells_.back() ? 1 : normal_probability(panel.upper);
    const auto weight = [&](int i) { return panel.weight(i) * normal_density(panel.node(i)); };
    double total = 0;
    for (int i = 0; i < panel.order; ++i) total += weight(i);
    for (int i = 0; i < panel.order; ++i) {
      const double score = std::clamp(panel.node(i), -Shape::kWidestScore, Shape::kWidestScore);
      points.push_back({node(cell.first_node + i).actual, (upper - lower) * weight(i) / total, score});
    }
  }
  return points;
}

// The places at which anything that the year reads has a jump or a kink.
std::vector<double> PanelMesh::bends(const Year& year) const {
  const Factor& kind = model_.inputs.structure.factors[factor()];
  const Stratum& input = model_.inputs.strata[year.stratum];
  std::vector<double> knots;
  add_knots(input.death, factor(), knots);
  add_knots(input.disability_odds, factor(), knots);
  for (const DiseaseInput& disease : input.diseases) add_knots(disease.risks, factor(), knots);
  std::sort(knots.begin(), knots.end());
  knots.erase(std::unique(knots.begin(), knots.end()), knots.end());

  std::vector<double> cuts;
  const auto add_cuts = [&](const View& view, const std::vector<double>& levels) {
    const auto value_of = [&](const Exposure& exposure) { return year.read(view, kind, factor(), exposure); };
    for (const Piece& piece : pieces_) {
      std::vector<double> edges = edges_under(view.change(factor()), view.track, piece);
      add_crossings(piece, value_of, levels, edges);
      cuts.insert(cuts.end(), edges.begin() + 1, edges.end() - 1);
    }
  };
  add_cuts(year.shown, kind.cutoffs);
  for (const View& view : year.felt) add_cuts(view, knots);
  return cuts;
}

void PanelMesh::cut(const Course& course, int t, const Change* pending) {
  std::vector<double> cuts = bends(course.year(t));
  if (pending != nullptr) split_pieces(*pending);
  if (const Change* kept = course.kept_after(factor(), t)) split_pieces(*kept);
  recut(std::move(cuts));
}

// A change that people keep leaves their exposure smooth only between its edges.
void PanelMesh::split_pieces(const Change& change) {
  const auto scar_at = [&](const Piece& piece, double place) { scars_.push_back({piece.at(place)}); };
  for (const Piece& piece : std::exchange(pieces_, {})) {
    const std::vector<double> edges = edges_under(&change, &Exposure::actual, piece);
    for (std::size_t i = 0; i + 1 < edges.size(); ++i) {
      if (edges[i + 1] == edges[i]) continue;
      const Panel part{edges[i], edges[i + 1], piece.panel.order};
      const auto exposure_at = [&](double place) { return piece.at(place); };
      pieces_.push_back(edges.size() == 2 ? piece : Piece::of(part, exposure_at));
    }
  }
  // An edge of the change may also be one that the pieces had already.
  const auto regime = [&](const Piece& piece) {
    const Exposure inner = piece.at(piece.panel.lower + piece.panel.width() / 2);
    if (!change.chooses(inner.reference)) return 0;
    const double value = change.unbounded(inner.actual, inner.rank);
    return 1 + static_cast<int>(value > change.floor) + static_cast<int>(value > change.cap);
  };
  for (std::size_t i = 0; i + 1 < pieces_.size(); ++i) {
    if (regime(pieces_[i]) == regime(pieces_[i + 1])) continue;
    scar_at(pieces_[i], pieces_[i].panel.upper - 1e-6 * pieces_[i].panel.width());
    scar_at(pieces_[i + 1], pieces_[i + 1].panel.lower + 1e-6 * pieces_[i + 1].panel.width());
  }
}

void PanelMesh::recut(std::vector<double> cuts) {
  // A cut that has moved by rounding alone stays, which spares the transfer.
  for (double& cut : cuts) {
    for (const Cell& cell : cells_) {
      if (std::abs(cut - cell.panel.lower) < kSliver * cell.panel.width()) cut = cell.panel.lower;
    }
  }
  const std::vector<Cell> before = cells_;
  lay_cells(std::move(cuts));
  const auto same = [](const Cell& a, const Cell& b) { return a.panel == b.panel; };
  if (std::equal(before.begin(), before.end(), cells_.begin(), cells_.end(), same)) return publish({});
  Transfer transfer(nodes().size());
  for (const Cell& from : before) {
    for (const Cell& to : cells_) add_overlap(from, to, transfer);
  }
  publish(std::move(transfer));
}

void PanelMesh::lay_cells(std::vector<double> cuts) {
  std::sort(cuts.begin(), cuts.end());
  cells_.clear();
  int nodes = 0;
  for (std::size_t p = 0; p < pieces_.size(); ++p) {
    const Panel& whole = pieces_[p].panel;
    const double sliver = kSliver * whole.width();
    double lower = whole.lower;
    const auto add_up_to = [&](double upper) {
      cells_.push_back({{lower, upper, order_for(upper - lower, whole)}, p, nodes});
      nodes += cells_.back().panel.order;
      lower = upper;
    };
    for (const double cut : cuts) {
      if (cut > lower + sliver && cut < whole.upper - sliver) add_up_to(cut);
    }
    add_up_to(whole.upper);
  }
}

void PanelMesh::publish(Transfer transfer) {
  std::vector<Exposure> nodes;
  for (const Cell& cell : cells_) {
    for (int i = 0; i < cell.panel.order; ++i) nodes.push_back(pieces_[cell.piece].at(cell.panel.node(i)));
  }
  if (!transfer.empty()) {
    const std::vector<double> before = std::exchange(shares_, std::vector<double>(nodes.size()));
    for (std::size_t from = 0; from < before.size(); ++from) {
      for (const NodeShare& to : transfer[from]) shares_[to.node] += before[from] * to.share;
    }
  }
  set_nodes(std::move(nodes), std::move(transfer));
}

void PanelMesh::move(const Course& course) {
  update_exposures([&](const Exposure& now) { return moved(course, now); });
}

void PanelMesh::drift(const Course& course, int t, double correction) {
  if (course.drift_rule(factor(), t).sd > 0) return diffuse(course, t, correction);
  update_exposures([&](const Exposure& now) { return course.drift(factor(), t, now, 0, correction); });
}

std::unique_ptr<Mesh> panel_mesh(const Model& model, int stratum, int factor) {
  return std::make_unique<PanelMesh>(model, stratum, factor);
}

}  // namespace hiasim
