#include "project/mesh.h"

#include <algorithm>
#include <cmath>

#include "project/histories.h"

namespace hiasim {

void Mesh::branches(const Exposure& before, std::vector<Branch>& branches) const {
  branches.clear();
  if (transfer_.empty()) return branches.push_back({1, nodes_[before.node]});
  for (const NodeShare& to : transfer_[before.node]) branches.push_back({to.share, nodes_[to.node]});
}

// By the three-point Gauss-Hermite rule.
double Mesh::expected_later(const Course& course, int t, const Exposure& now) const {
  const auto later = [&](double noise) { return course.drift(factor_, t, now, noise, 0).actual; };
  if (course.drift_rule(factor_, t).sd == 0) return later(0);
  return (later(-std::sqrt(3.0)) + 4 * later(0) + later(std::sqrt(3.0))) / 6;
}

Exposure Mesh::moved(const Course& course, const Exposure& now) const {
  std::vector<Branch> branches;
  course.move(factor_, now, branches);
  return branches.back().exposure;
}

void Mesh::set_nodes(std::vector<Exposure> nodes, Transfer transfer) {
  for (std::size_t i = 0; i < nodes.size(); ++i) nodes[i].node = static_cast<int>(i);
  const auto same = [](const Exposure& a, const Exposure& b) { return a == b && a.rank == b.rank; };
  changed_ = !transfer.empty() || !std::equal(nodes.begin(), nodes.end(), nodes_.begin(), nodes_.end(), same);
  nodes_ = std::move(nodes);
  transfer_ = std::move(transfer);
}

std::unique_ptr<Mesh> entry_mesh(const Model& model, int stratum, int factor) {
  const bool surveyed = model.inputs.strata[stratum].exposure[factor].shape.records != nullptr;
  return surveyed ? rank_mesh(model, stratum, factor) : panel_mesh(model, stratum, factor);
}

std::vector<std::vector<Point>> entry_points(const Model& model, int stratum) {
  const Structure& structure = model.inputs.structure;
  std::vector<std::vector<Point>> points(structure.factors.size());
  for (const int f : structure.all_factors.continuous) points[f] = entry_mesh(model, stratum, f)->points();
  return points;
}

void cut_entry_meshes(const Model& model, const Course& course, Histories& histories) {
  for (const int f : model.inputs.structure.all_factors.continuous) {
    const std::unique_ptr<Mesh> mesh = entry_mesh(model, course.year(0).stratum, f);
    mesh->cut(course, 0, course.one_off(f, 0));
    histories.share_out(f, [&](const Exposure& now, std::vector<Branch>& to) { mesh->branches(now, to); });
    histories.drop_weightless();
  }
}

}  // namespace hiasim
