// The exact engine: the joint distribution of exposure and all disease states.
#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <numeric>
#include <optional>
#include <unordered_map>
#include <utility>
#include <vector>

#include "project/engines.h"
#include "project/history_year.h"
#include "project/joint_steps.h"
#include "project/joint_year.h"
#include "project/mesh.h"

namespace hiasim::HIASIM_LANES {
namespace {

// Everyone with the same exposure now, whatever their history, is one group with one joint vector.
class Groups {
 public:
  explicit Groups(const Structure& model) : model_(&model) {}

  std::size_t size() const { return size_; }
  const Exposure* exposure(std::size_t g) const { return exposures_.data() + g * model_->factors.size(); }
  Pack* joint(std::size_t g) { return &joints_[g * packs_]; }

  // For joint vectors of this many packs.
  void clear(std::size_t packs) {
    packs_ = packs;
    size_ = 0;
    if (!places_.empty()) places_.clear();
    exposures_.clear();
  }

  // Adds a share of the people in `from` to those with this exposure.
  void add(const Exposure* exposure, const Pack* from, const Pack& share) {
    const std::size_t before = size_;
    Pack* to = joint_of(exposure);
    add_multiple(from, share, packs_, size_ == before, to);
  }

  // Lengthens every joint vector with zeros.
  void widen(std::size_t packs) {
    if (packs == packs_) return;
    joints_.resize(std::max(joints_.size(), size_ * packs));
    for (std::size_t g = size_; g-- > 0;) {
      Pack* to = &joints_[g * packs];
      if (g > 0) std::copy_backward(joint(g), joint(g) + packs_, to + packs_);
      std::fill(to + packs_, to + packs, 0.0);
    }
    packs_ = packs;
  }

 private:
  // The first groups are found by a search, which spares most models the map and its allocations.
  static constexpr std::size_t kSearched = 4;

  // The joint vector of this exposure, not yet set if it is new.
  Pack* joint_of(const Exposure* exposure) {
    const std::size_t factors = model_->factors.size();
    const auto is_at = [&](std::size_t g) {
      return std::equal(exposure, exposure + factors, this->exposure(g));
    };
    for (std::size_t g = 0; g < std::min(size_, kSearched); ++g) {
      if (is_at(g)) return joint(g);
    }
    if (size_ < kSearched) return append(exposure);
    std::uint64_t key = 0;
    for (std::size_t f = 0; f < factors; ++f) key = key * 0x9E3779B97F4A7C15U + packed(exposure[f]);
    for (;; ++key) {
      const auto [place, is_new] = places_.try_emplace(key, size_);
      if (is_new) return append(exposure);
      if (is_at(place->second)) return joint(place->second);
    }
  }

  Pack* append(const Exposure* exposure) {
    for (int f = 0; f < model_->factor_count(); ++f) exposures_.push_back(exposure[f]);
    if (joints_.size() < (size_ + 1) * packs_) joints_.resize((size_ + 1) * packs_);
    return joint(size_++);
  }

  // Exposures that differ seldom get the same number.
  static std::uint64_t packed(const Exposure& exposure) {
    if (exposure.node >= 0) return exposure.node;
    std::uint64_t number =
        static_cast<std::uint64_t>(exposure.band.to * 0xFFFF) * 256U + (exposure.duration + 1);
    for (const Track track : kTracks) number = number * 1024 + static_cast<int>(exposure.*track);
    return number;
  }

  const Structure* model_;
  std::size_t packs_ = 0;
  std::size_t size_ = 0;
  std::unordered_map<std::uint64_t, std::size_t> places_;
  std::vector<Exposure> exposures_;
  std::vector<Pack> joints_;
};

class Exact final : public Engine {
 public:
  Exact(const Run& run, SharedTables& tables)
      : run_(run),
        model_(run.structure()),
        year_(run, tables),
        trials_(run, tables),
        groups_(model_),
        next_(model_),
        pooled_(model_),
        states_(model_.states()),
        meshes_(model_.factors.size()) {}

  void project(Histories& histories, const Course& course, Shared& shared, const Task& task,
               Tally& tally) override {
    for (const int f : model_.all_factors.continuous) start_mesh(f, course, histories);
    start(histories);
    for (int t = 0; t < course.years() && !task.stopped(); ++t) {
      for (const int f : model_.all_factors.continuous) prepare_mesh(f, course, t);
      for (const int f : model_.all_factors.discrete) {
        if (t > 0 && course.moves_at(t))
          regroup(f, [&](const Exposure& now) { course.move(f, now, branches_); });
        if (course.picks_at(f, t))
          regroup(f, [&](const Exposure& now) { course.pick(f, t, now, false, branches_); });
      }
      const Year& year = shared.calibration.year(
          course, t, [this](const Year& tried, Tally& trial) { try_year(tried, trial); });
      set_year(year);
      for (std::size_t g = 0; g < groups_.size(); ++g) {
        const Pack* row = year_.live(groups_.joint(g), groups_.exposure(g));
        vectorised([&] { tally.count(t, groups_.exposure(g), year, row); });
      }
      if (t + 1 == course.years()) break;
      for (const int f : model_.all_factors.continuous) drift(f, course, t, shared.corrections.of(t, f));
      for (const int f : model_.all_factors.discrete)
        regroup(f, [&](const Exposure& now) { course.transitions(f, t, now, branches_); });
    }
  }

 private:
  void start(const Histories& histories) {
    year_.start(histories);
    groups_.clear(year_.packs());
    product_.resize(year_.packs());
    vectorised([&] {
      for (std::size_t h = 0; h < histories.size(); ++h) {
        year_.set_product(histories.diseases(h), histories[h].weight, product_.data());
        groups_.add(histories.exposure(h), product_.data(), 1.0);
      }
    });
  }

  // The histories have been through these steps already.
  void start_mesh(int factor, const Course& course, Histories& histories) {
    Mesh& mesh = *(meshes_[factor] = entry_mesh(run_.model, course.year(0).stratum, factor));
    const Change* one_off = course.one_off(factor, 0);
    mesh.cut(course, 0, one_off);
    if (one_off != nullptr) mesh.move(course);
    for (std::size_t h = 0; h < histories.size(); ++h) {
      Exposure& exposure = histories.exposure(h)[factor];
      exposure = mesh.node(exposure.node);
    }
  }

  void prepare_mesh(int factor, const Course& course, int t) {
    Mesh& mesh = *meshes_[factor];
    const Change* one_off = course.one_off(factor, t);
    if (t > 0 && one_off != nullptr) {
      mesh.cut(course, t, one_off);
      follow_mesh(factor);
      mesh.move(course);
      follow_mesh(factor);
    }
    if (t == 0 && one_off == nullptr) return;
    mesh.cut(course, t, nullptr);
    follow_mesh(factor);
  }

  void drift(int factor, const Course& course, int t, std::optional<double>& correction) {
    if (!correction) correction = missing_from_mean(factor, course, t);
    meshes_[factor]->drift(course, t, *correction);
    follow_mesh(factor);
  }

  // What the survivors' values lack of the input's mean a year later.
  double missing_from_mean(int factor, const Course& course, int t) {
    const Shape& next = course.input(factor, t + 1).shape;
    if (next.records) return 0;
    double alive = 0;
    double missing = 0;
    for (std::size_t g = 0; g < groups_.size(); ++g) {
      const double* joint = doubles(groups_.joint(g));
      const double people = std::accumulate(joint, joint + year_.packs() * Pack::kLanes, 0.0);
      alive += people;
      missing +=
          people * (next.mean() - meshes_[factor]->expected_later(course, t, groups_.exposure(g)[factor]));
    }
    return alive > 0 ? missing / alive : 0;
  }

  void follow_mesh(int factor) {
    const Mesh& mesh = *meshes_[factor];
    if (mesh.changed()) regroup(factor, [&](const Exposure& now) { mesh.branches(now, branches_); });
  }

  void set_year(const Year& year) {
    year_.set_year(year);
    groups_.widen(year_.packs());
  }

  // Within one year, clusters that are taken as independent give nearly the same rates, for far less work.
  void try_year(const Year& year, Tally& trial) {
    pooled_.clear();
    for (std::size_t g = 0; g < groups_.size(); ++g) {
      const double alive = year_.margins(groups_.joint(g), year.stratum, states_.data());
      pooled_.add(groups_.exposure(g), alive, states_.data());
    }
    trials_.try_year(pooled_, year, trial);
  }

  // Shares every group out over the branches of one factor.
  template <class FindBranches>
  void regroup(int factor, FindBranches find_branches) {
    next_.clear(year_.packs());
    vectorised([&] {
      for (std::size_t g = 0; g < groups_.size(); ++g) {
        exposure_.assign(groups_.exposure(g), groups_.exposure(g + 1));
        find_branches(exposure_[factor]);
        for (const Branch& branch : branches_) {
          if (branch.probability == 0) continue;
          exposure_[factor] = branch.exposure;
          next_.add(exposure_.data(), groups_.joint(g), branch.probability);
        }
      }
    });
    std::swap(groups_, next_);
  }

  const Run& run_;
  const Structure& model_;
  JointYear year_;
  HistoryYear trials_;
  Groups groups_;
  Groups next_;
  Histories pooled_;
  std::vector<double> states_;
  std::vector<std::unique_ptr<Mesh>> meshes_;  // by factor; null for a discrete one
  std::vector<Pack> product_;
  std::vector<Branch> branches_;
  std::vector<Exposure> exposure_;
};

}  // namespace

std::unique_ptr<Engine> exact_engine(const Run& run, SharedTables& tables) {
  return std::make_unique<Exact>(run, tables);
}

}  // namespace hiasim::HIASIM_LANES
