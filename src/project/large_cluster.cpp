#include "project/large_cluster.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace hiasim::HIASIM_LANES {

double LargeCluster::norm(const Model& model, const Year& year, const double* risk) {
  const Cluster& cluster = model.inputs.structure.clusters[0];
  double norm = 0;
  for (const int disease : cluster.diseases) {
    const MemberRates rates = MemberRates::of(year.diseases[disease]);
    double events = rates.events * risk[disease];
    for (const int cause : cluster.diseases)
      events *= std::max(model.inputs.strata[year.stratum].diseases[disease].risk_from[cause], 1.0);
    events = std::min(events, kHighestRate);
    norm += std::max(2 * events, rates.leaving(false) + rates.remission + events * rates.fatal_fraction);
  }
  return norm;
}

LargeCluster::LargeCluster(const Model& model, bool sampled)
    : model_(model),
      cluster_(model.inputs.structure.clusters[0]),
      tolerance_(sampled ? 1e-11 : 1e-15),
      blocks_((cluster_.size() + kBlock - 1) / kBlock),
      situations_(1),
      exit_(blocks_),
      share_(cluster_.members() * kKinds),
      sum_(blocks_),
      flows_(share_.size()) {
  std::vector<std::vector<int>> situation;  // by state within member
  situation.reserve(cluster_.members());
  for (int member = 0; member < cluster_.members(); ++member) situation.push_back(find_situations(member));
  std::map<Pattern, int> known;
  auto move = cluster_.moves.begin();
  for (int first = 0; first < cluster_.size(); first += kBlock) {
    for (const std::vector<int>& own : situation) {
      Pattern exits{};
      for (int s = first; s < std::min(first + kBlock, cluster_.size()); ++s)
        exits[s - first] = own[s] * kValues + kExit;
      exit_patterns_.push_back(pattern_number(exits, known));
    }
    std::map<std::pair<int, int>, Pattern> diagonals;  // by kind within member, and source
    for (; move != cluster_.moves.end() && move->to < first + kBlock; ++move) {
      const int kind = move->member * kKinds + static_cast<int>(move->kind);
      const Value value = move->kind == Move::Kind::kRemission ? kRemission : kEvents;
      diagonals[{kind, first + move->from - move->to}][move->to - first] =
          situation[move->member][move->from] * kValues + value;
    }
    for (const auto& [key, pattern] : diagonals)
      arrivals_.push_back({key.second, pattern_number(pattern, known), key.first});
    arrivals_until_.push_back(arrivals_.size());
  }
  values_.resize(situations_.size() * kValues);
  rates_.resize(patterns_.size());
  for (std::vector<Block>& term : terms_) term.assign(blocks_ + 2, {0.0, 0.0, 0.0, 0.0});
}

// Adds the member's situations, and returns the one that each state is.
std::vector<int> LargeCluster::find_situations(int member) {
  DiseaseSet matters = only(member);
  for (const Stratum& input : model_.inputs.strata) {
    for (int cause = 0; cause < cluster_.members(); ++cause) {
      if (input.diseases[cluster_.diseases[member]].risk_from[cluster_.diseases[cause]] != 1)
        matters |= only(cause);
    }
  }
  std::map<std::pair<DiseaseSet, DiseaseSet>, int> known;
  std::vector<int> by_state;
  by_state.reserve(cluster_.states.size());
  for (const DiseaseState& state : cluster_.states) {
    const DiseaseState seen{state.present & matters, state.cured & only(member)};
    const auto [place, is_new] = known.try_emplace({seen.present, seen.cured}, situations_.size());
    if (is_new) situations_.push_back({member, seen});
    by_state.push_back(place->second);
  }
  return by_state;
}

int LargeCluster::pattern_number(const Pattern& pattern, std::map<Pattern, int>& known) {
  const auto [place, is_new] = known.try_emplace(pattern, patterns_.size());
  if (is_new) patterns_.push_back(pattern);
  return place->second;
}

void LargeCluster::set_rates(const Year& year, const double* risk, int steps) {
  steps_ = steps;
  const int members = cluster_.members();
  for (int member = 0; member < members; ++member) {
    members_[member] = MemberRates::of(year.diseases[cluster_.diseases[member]]);
    for (const Move::Kind kind : {Move::Kind::kOnset, Move::Kind::kCuredOnset, Move::Kind::kRemission}) {
      const double share = kind == Move::Kind::kRemission ? 1 : members_[member].share(kind);
      share_[member * kKinds + static_cast<int>(kind)] = share / steps;
    }
  }
  for (std::size_t i = 1; i < situations_.size(); ++i) {
    const auto& [member, state] = situations_[i];
    const int disease = cluster_.diseases[member];
    const MemberRates& rates = members_[member];
    const Values& risk_from = model_.inputs.strata[year.stratum].diseases[disease].risk_from;
    double events = rates.events * risk[disease];
    for (int cause = 0; cause < members; ++cause) {
      if (holds(state.present, cause)) events *= risk_from[cluster_.diseases[cause]];
    }
    events = std::min(events, kHighestRate);
    const double leaving = rates.leaving(holds(state.cured, member)) + events * rates.fatal_fraction;
    values_[i * kValues + kEvents] = events;
    values_[i * kValues + kRemission] = rates.remission;
    values_[i * kValues + kExit] = (holds(state.present, member) ? leaving : events) / steps;
  }
  for (std::size_t p = 0; p < patterns_.size(); ++p) {
    for (int i = 0; i < kBlock; ++i) doubles(rates_[p].data())[i] = values_[patterns_[p][i]];
  }
  vectorised([&] {
    const int* pattern = exit_patterns_.data();
    for (Block& exit : exit_) {
      Block sum{0.0, 0.0, 0.0, 0.0};
      for (int member = 0; member < members; ++member, ++pattern) {
#pragma GCC unroll 4
        for (int p = 0; p < kPacks; ++p) sum[p] += rates_[*pattern][p];
      }
#pragma GCC unroll 4
      for (int p = 0; p < kPacks; ++p) exit[p] = sum[p];
    }
  });
}

// Sets `next` to Q `term`, adds it to `sum_` with `weight`, and sets `flows_` to the flows out of `term`.
inline LargeCluster::Sums LargeCluster::multiply(const double* term, double* next, double weight) {
  std::fill(flows_.begin(), flows_.end(), 0.0);
  const Arrival* arrival = arrivals_.data();
  const Block* rates = rates_.data();
  const double* shares = share_.data();
  Pack* flows = flows_.data();
  Pack people = 0.0;
  Pack absolute = 0.0;
  for (int b = 0, blocks = blocks_; b < blocks; ++b) {
    Block change;
#pragma GCC unroll 4
    for (int p = 0; p < kPacks; ++p)
      change[p] = -exit_[b][p] * Pack::load(term + b * kBlock + p * Pack::kLanes);
    for (const Arrival* end = arrivals_.data() + arrivals_until_[b]; arrival != end; ++arrival) {
      const double* source = term + arrival->source;
      const double share = shares[arrival->kind];
      Block flow;
#pragma GCC unroll 4
      for (int p = 0; p < kPacks; ++p) {
        flow[p] = rates[arrival->pattern][p] * Pack::load(source + p * Pack::kLanes);
        change[p] += flow[p] * share;
      }
      flows[arrival->kind] += (flow[0] + flow[1]) + (flow[2] + flow[3]);
    }
#pragma GCC unroll 4
    for (int p = 0; p < kPacks; ++p) {
      change[p].store(next + b * kBlock + p * Pack::kLanes);
      sum_[b][p] += change[p] * weight;
    }
    people += (change[0] + change[1]) + (change[2] + change[3]);
    absolute += (abs(change[0]) + abs(change[1])) + (abs(change[2]) + abs(change[3]));
  }
  return {people.sum(), absolute.sum()};
}

void LargeCluster::solve(double* people, double crowd, const StepTimes& times, Pack* curves) {
  const int count = curve_count(cluster_.members());
  double* sum = doubles(sum_[0].data());
  std::fill(std::copy_n(people, cluster_.size(), sum), sum + blocks_ * kBlock, 0.0);
  vectorised([&] {
    std::fill_n(curves, steps_ * times.groups() * count, 0.0);
    for (int step = 0; step < steps_; ++step, curves += times.groups() * count) {
      double* term = doubles(terms_[0][1].data());
      double* next = doubles(terms_[1][1].data());
      Pack total = 0.0;
      Pack absolute = 0.0;
      for (int s = 0; s < blocks_ * kBlock; s += Pack::kLanes) {
        const Pack own = Pack::load(sum + s);
        own.store(term + s);
        total += own;
        absolute += abs(own);
      }
      Sums sums{total.sum(), absolute.sum()};
      const double negligible = tolerance_ * std::max(crowd, sums.absolute);
      double weight = 1;  // 1 / k!
      for (int k = 0; k < SeriesPlan::kMostTerms && sums.absolute * weight > negligible; ++k) {
        const auto add_term = [&](int curve, double coefficient) {
          for (int group = 0; group < times.groups(); ++group)
            curves[group * count + curve] += times.powers_by_lane(group)[k] * coefficient;
        };
        add_term(0, sums.people);
        sums = multiply(term, next, weight /= k + 1);
        for (int member = 0; member < cluster_.members(); ++member) {
          const Pack& onsets = flows_[member * kKinds + static_cast<int>(Move::Kind::kOnset)];
          add_term(1 + member, onsets.sum() * members_[member].cases_per_event);
        }
        std::swap(term, next);
      }
    }
  });
  std::copy_n(sum, cluster_.size(), people);
}

}  // namespace hiasim::HIASIM_LANES
