// The exact engine: for discrete risk factors, the joint distribution of exposure and all disease states.
#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <unordered_map>
#include <utility>
#include <vector>

#include "project/engine.h"
#include "project/joint_year.h"

namespace hiasim {
namespace {

// Everyone with the same exposure now, whatever their history, is one group with one joint vector.
class Groups {
 public:
  Groups(const Structure& model, std::size_t packs) : model_(&model), packs_(packs) {}

  std::size_t size() const { return size_; }
  const Exposure* exposure(std::size_t g) const { return exposures_.data() + g * model_->factors.size(); }
  Pack* joint(std::size_t g) { return &joints_[g * packs_]; }

  void clear() {
    size_ = 0;
    places_.clear();
    exposures_.clear();
    joints_.clear();
  }

  // The joint vector of this exposure, empty if it is new.
  Pack* joint_of(const Exposure* exposure) {
    const std::size_t factors = model_->factors.size();
    const auto is_at = [&](std::size_t g) {
      return std::equal(exposure, exposure + factors, this->exposure(g));
    };
    for (std::size_t g = 0; g < std::min(size_, kSearched); ++g) {
      if (is_at(g)) return joint(g);
    }
    if (size_ < kSearched) return add(exposure);
    std::uint64_t key = 0;
    for (std::size_t f = 0; f < factors; ++f) key = key * 0x9E3779B97F4A7C15U + packed(exposure[f]);
    for (;; ++key) {
      const auto [place, is_new] = places_.try_emplace(key, size_);
      if (is_new) return add(exposure);
      if (is_at(place->second)) return joint(place->second);
    }
  }

 private:
  // The first groups are found by a search, which spares most models the map and its allocations.
  static constexpr std::size_t kSearched = 4;

  Pack* add(const Exposure* exposure) {
    exposures_.insert(exposures_.end(), exposure, exposure + model_->factors.size());
    joints_.resize(joints_.size() + packs_, 0.0);
    return joint(size_++);
  }

  // Exposures that differ seldom get the same number.
  static std::uint64_t packed(const Exposure& exposure) {
    std::uint64_t number = (exposure.band + 1) * 256U + (exposure.duration + 1);
    for (const Track track : kTracks) number = number * 1024 + static_cast<int>(exposure.*track);
    return number;
  }

  const Structure* model_;
  std::size_t packs_;
  std::size_t size_ = 0;
  std::unordered_map<std::uint64_t, std::size_t> places_;
  std::vector<Exposure> exposures_;
  std::vector<Pack> joints_;
};

class Exact final : public Engine {
 public:
  explicit Exact(const Run& run)
      : model_(run.model.inputs.structure), year_(run), groups_(model_, year_.packs()), next_(groups_) {}

  void project(Histories& histories, const Course& course, Shared& shared, const Task& task,
               Tally& tally) override {
    groups_.clear();
    for (std::size_t h = 0; h < histories.size(); ++h) {
      year_.add_product(histories.diseases(h), histories[h].weight, groups_.joint_of(histories.exposure(h)));
    }
    for (int t = 0; t < course.years() && !task.stopped(); ++t) {
      for (int f = 0; f < model_.factor_count(); ++f) {
        if (t > 0 && course.moves_at(t))
          regroup(f, [&](const Exposure& now) { course.move(f, now, branches_); });
        if (course.picks_at(f, t))
          regroup(f, [&](const Exposure& now) { course.pick(f, t, now, branches_); });
      }
      const Year& year = shared.calibration.year(course, t, [this](const Year& tried, Tally& trial) {
        next_ = groups_;
        live(next_, tried, 0, trial);
      });
      live(groups_, year, t, tally);
      if (t + 1 == course.years()) break;
      for (int f = 0; f < model_.factor_count(); ++f)
        regroup(f, [&](const Exposure& now) { course.transitions(f, t, now, branches_); });
    }
  }

 private:
  void live(Groups& groups, const Year& year, int t, Tally& tally) {
    for (std::size_t g = 0; g < groups.size(); ++g)
      tally.count(t, groups.exposure(g), year, year_.live(groups.joint(g), year, groups.exposure(g)));
  }

  // Shares every group out over the branches of one factor.
  template <class FindBranches>
  void regroup(int factor, FindBranches find_branches) {
    const std::size_t packs = year_.packs();
    next_.clear();
    vectorised([&] {
      for (std::size_t g = 0; g < groups_.size(); ++g) {
        exposure_.assign(groups_.exposure(g), groups_.exposure(g + 1));
        find_branches(exposure_[factor]);
        for (const Branch& branch : branches_) {
          if (branch.probability <= 0) continue;
          exposure_[factor] = branch.exposure;
          Pack* to = next_.joint_of(exposure_.data());
          const Pack* from = groups_.joint(g);
          const Pack probability = branch.probability;
          for (std::size_t i = 0; i < packs; ++i) to[i] += from[i] * probability;
        }
      }
    });
    std::swap(groups_, next_);
  }

  const Structure& model_;
  JointYear year_;
  Groups groups_;
  Groups next_;
  std::vector<Branch> branches_;
  std::vector<Exposure> exposure_;
};

}  // namespace

std::unique_ptr<Engine> exact_engine(const Run& run) { return std::make_unique<Exact>(run); }

}  // namespace hiasim
