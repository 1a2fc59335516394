#include "project/sweep.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <utility>
#include <vector>

#include "project/bundle_year.h"
#include "project/engines.h"
#include "project/joint_steps.h"
#include "project/newborn.h"

namespace hiasim::HIASIM_LANES {
namespace {

constexpr int kNobody = -1;  // as the last age of an empty lane or bundle

// A cohort keeps one lane of one bundle for as long as it is followed.
struct Seat {
  const std::vector<Cohort>* alike = nullptr;
  int last_age = kNobody;
};

// Those of all cohorts who have one combination of exposures.
struct Group {
  struct Source {
    const Group* group;  // a year younger
    double share;
  };
  struct Entrant {
    std::size_t seat;
    double weight;
    std::vector<double> states;
  };

  std::vector<Source> sources;
  std::vector<Entrant> entrants;
  std::vector<int> last_age;  // by bundle: of any cohort that has people in it
  Pack* bundles = nullptr;
};

using GroupsOfAge = std::map<std::size_t, Group>;  // by combination

class Sweeper {
 public:
  Sweeper(const Run& run, const Sweep& sweep)
      : run_(run),
        model_(run.structure()),
        sweep_(sweep),
        year_(run, !sweep.projection.gains_only),
        columns_(Columns(model_, run.detail).kept(sweep.projection.gains_only)),
        cells_(sweep.projection.cells()),
        slots_(sweep.output.by_level != nullptr ? slot_count(model_, run.detail) : 0),
        histories_(model_),
        exposure_(model_.factors.size()) {}

  void project() {
    std::vector<std::vector<const std::vector<Cohort>*>> entering;  // by age from the first
    for (const std::vector<Cohort>& alike : sweep_.alike) {
      if (alike[0].sex != sweep_.sex) continue;
      const std::size_t t = alike[0].age - model_.first_age;
      entering.resize(std::max(entering.size(), t + alike[0].years));
      entering[t].push_back(&alike);
    }
    const int ages = static_cast<int>(entering.size());
    sweep_.reference.follow({sweep_.sex, model_.first_age, 0, ages, 0, 0});
    for (int t = 0; t < ages && !sweep_.task.stopped(); ++t) {
      age_ = model_.first_age + t;
      younger_ = std::exchange(groups_, {});
      for (const auto& [combination, group] : younger_) branch(combination, group, t - 1);
      for (const std::vector<Cohort>* alike : entering[t]) admit(*alike);
      younger_width_ = year_.width();
      year_.set_year(sweep_.reference.year(t));
      live();
      write();
    }
  }

 private:
  std::size_t bundle_count() const { return packs_for(static_cast<int>(seats_.size())); }

  void set_exposure(std::size_t combination) {
    for (std::size_t f = 0; f < exposure_.size(); ++f) {
      const std::size_t state = combination / model_.all_factors.stride[f] % model_.factors[f].states();
      exposure_[f] = static_cast<double>(state);
    }
  }

  void branch(std::size_t combination, const Group& from, int t) {
    if (*std::max_element(from.last_age.begin(), from.last_age.end()) < age_) return;
    set_exposure(combination);
    std::vector<std::pair<std::size_t, double>> shares{{0, 1}};  // by combination of the factors so far
    for (int f = 0; f < model_.factor_count(); ++f) {
      sweep_.reference.transitions(f, t, Exposure::of(exposure_[f]), branches_);
      for (const auto& [so_far, share] : std::exchange(shares, {})) {
        for (const Branch& branch : branches_) {
          const std::size_t step = model_.all_factors.stride[f] * static_cast<int>(branch.exposure.actual);
          shares.emplace_back(so_far + step, share * branch.probability);
        }
      }
    }
    for (const auto& [to, share] : shares) groups_[to].sources.push_back({&from, share});
  }

  // The engine is linear, so the gain is the moved together with minus the unmoved.
  void admit(const std::vector<Cohort>& alike) {
    Cohort entry = alike[0];
    entry.years = 1;
    sweep_.scenario.follow(entry);
    const bool gains_only = sweep_.projection.gains_only;
    if (gains_only && !sweep_.scenario.moves_at(0)) return;
    const auto is_free = [&](const Seat& seat) { return seat.last_age < age_; };
    const std::size_t seat = std::find_if(seats_.begin(), seats_.end(), is_free) - seats_.begin();
    seats_.resize(std::max(seats_.size(), seat + 1));
    seats_[seat] = {&alike, age_ + alike[0].years - 1};
    const InitialPopulation population =
        initial_population(run_.model, model_.stratum(age_, sweep_.sex), Subsample{0, 1, 0, Stream(0)});
    histories_.clear();
    for (std::size_t member = 0; member < population.size(); ++member) histories_.add(population, member, 0);
    if (gains_only) seat_histories(seat, -1);
    if (sweep_.scenario.moves_at(0)) histories_.move(sweep_.scenario);
    histories_.drop_weightless();
    give_newborn_diseases(run_.model, population, sweep_.scenario, histories_);
    seat_histories(seat, 1);
  }

  // Those who are alike in all become one entrant.
  void seat_histories(std::size_t seat, double sign) {
    for (std::size_t h = 0; h < histories_.size(); ++h) {
      for (std::size_t f = 0; f < exposure_.size(); ++f) exposure_[f] = histories_.exposure(h)[f].actual;
      std::vector<Group::Entrant>& entrants =
          groups_[model_.all_factors.combination(exposure_.data())].entrants;
      const double* states = histories_.diseases(h);
      auto same = std::find_if(entrants.begin(), entrants.end(), [&](const Group::Entrant& other) {
        return other.seat == seat && std::equal(other.states.begin(), other.states.end(), states);
      });
      if (same == entrants.end()) same = entrants.insert(same, {seat, 0, {states, states + model_.states()}});
      same->weight += sign * histories_[h].weight;
    }
  }

  void live() {
    const std::size_t bundles = bundle_count();
    std::swap(store_, younger_store_);
    store_.resize(std::max(store_.size(), groups_.size() * bundles * year_.width()));
    sums_.assign(bundles * (1 + slots_) * columns_, 0.0);
    Pack* free = store_.data();
    for (auto& [combination, group] : groups_) {
      set_exposure(combination);
      year_.set_exposure(exposure_);
      group.last_age.resize(bundles);
      group.bundles = std::exchange(free, free + bundles * year_.width());
      for (std::size_t b = 0; b < bundles; ++b) {
        group.last_age[b] = fill_bundle(group, b);
        if (group.last_age[b] != kNobody) count(year_.live(group.bundles + b * year_.width()), b);
      }
    }
  }

  // With those who come from a year younger, and those who enter. Returns their last age.
  int fill_bundle(const Group& group, std::size_t b) {
    const Pack staying = Pack::by_lane([&](int lane) {
      const std::size_t seat = b * Pack::kLanes + lane;
      return seat < seats_.size() && seats_[seat].last_age >= age_ && seats_[seat].alike->front().age < age_
                 ? 1
                 : 0;
    });
    const std::size_t width = year_.width();
    Pack* to = group.bundles + b * width;
    int last_age = kNobody;
    vectorised([&] {
      for (const Group::Source& source : group.sources) {
        const Group& from = *source.group;
        if (b >= from.last_age.size() || from.last_age[b] < age_) continue;
        add_multiple(from.bundles + b * younger_width_, staying * source.share, younger_width_,
                     last_age != kNobody, to);
        last_age = std::max(last_age, from.last_age[b]);
      }
    });
    if (last_age != kNobody) std::fill(to + younger_width_, to + width, 0.0);
    for (const Group::Entrant& entrant : group.entrants) {
      if (entrant.seat / Pack::kLanes != b) continue;
      if (last_age == kNobody) std::fill_n(to, width, 0.0);
      year_.add(entrant.states.data(), entrant.weight, static_cast<int>(entrant.seat % Pack::kLanes), to);
      last_age = std::max(last_age, seats_[entrant.seat].last_age);
    }
    return last_age;
  }

  // The total comes before the slots, and has the first factor's exposure.
  void count(const Pack* row, std::size_t b) {
    const auto add = [&](std::size_t place, std::size_t f) {
      Pack* sums = &sums_[(b * (1 + slots_) + place) * columns_];
      add_multiple(row, 1.0, columns_, true, sums);
      if (f < exposure_.size())
        sums[Columns::kExposureSum] += row[Columns::kAlive] * model_.factors[f].reported(exposure_[f]);
    };
    vectorised([&] {
      add(0, 0);
      if (slots_ > 0 && exposure_.empty()) add(1, 0);
      for (std::size_t f = 0; slots_ > 0 && f < exposure_.size(); ++f)
        add(1 + model_.factors[f].first_level + model_.factors[f].level(exposure_[f]), f);
    });
  }

  void write() const {
    for (std::size_t seat = 0; seat < seats_.size(); ++seat) {
      const double* sums =
          doubles(&sums_[seat / Pack::kLanes * (1 + slots_) * columns_]) + seat % Pack::kLanes;
      for (const Cohort& cohort : *seats_[seat].alike) {
        if (age_ - cohort.age < cohort.years) write_cell(sums, cohort.first_cell + age_ - cohort.age);
      }
    }
  }

  void write_cell(const double* sums, std::size_t cell) const {
    const double least = sweep_.projection.gains_only ? -HUGE_VAL : 0;
    for (std::size_t k = 0; k < columns_; ++k) {
      const auto at = [&](std::size_t place) {
        return std::max(sums[(place * columns_ + k) * Pack::kLanes], least);
      };
      sweep_.output.total[k * cells_ + cell] = at(0);
      for (std::size_t slot = 0; slot < slots_; ++slot)
        sweep_.output.by_level[(k * slots_ + slot) * cells_ + cell] = at(1 + slot);
    }
  }

  const Run& run_;
  const Structure& model_;
  const Sweep& sweep_;
  BundleYear year_;
  std::size_t columns_;  // that are wanted
  std::size_t cells_;
  std::size_t slots_;
  int age_ = 0;
  std::vector<Seat> seats_;
  GroupsOfAge groups_;
  GroupsOfAge younger_;
  std::vector<Pack> store_;  // of the groups' bundles
  std::vector<Pack> younger_store_;
  std::size_t younger_width_ = 0;
  std::vector<Pack> sums_;  // of this age: by column within place within bundle
  Histories histories_;
  std::vector<Branch> branches_;
  std::vector<double> exposure_;  // by factor
};

}  // namespace

void sweep_ages(const Run& run, const Sweep& sweep) { Sweeper(run, sweep).project(); }

}  // namespace hiasim::HIASIM_LANES
