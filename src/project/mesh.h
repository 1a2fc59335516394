// A continuous factor in the exact engine: the nodes at which a cohort is followed, in place of its persons.
//
// Factors change independently of each other and of disease, so one mesh serves all of a cohort's groups.
// Each of its steps shares the people of every node out over new nodes, as a discrete factor's transitions
// do. The shares come from polynomial interpolation, so some are negative.
#pragma once

#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

#include "estimate/sample.h"
#include "project/course.h"

namespace hiasim {

class Histories;

struct NodeShare {
  int node;
  double share;
};

using Transfer = std::vector<std::vector<NodeShare>>;  // by the node that people come from

class Mesh {
 public:
  explicit Mesh(int factor) : factor_(factor) {}
  Mesh(const Mesh&) = delete;
  Mesh& operator=(const Mesh&) = delete;
  virtual ~Mesh() = default;

  const Exposure& node(int index) const { return nodes_[index]; }

  // Before any step: the nodes, with the input's distribution.
  virtual std::vector<Point> points() const = 0;

  // The steps. First the mesh is cut wherever year t has a jump or a kink, or the one-off move that is
  // `pending`.
  virtual void cut(const Course& course, int t, const Change* pending) = 0;
  virtual void move(const Course& course) = 0;
  virtual void drift(const Course& course, int t, double correction) = 0;

  // Whether the last step changed anything, and where it took someone.
  bool changed() const { return changed_; }
  void branches(const Exposure& before, std::vector<Branch>& branches) const;

  // The mean of next year's value, without a correction.
  double expected_later(const Course& course, int t, const Exposure& now) const;

 protected:
  int factor() const { return factor_; }
  const std::vector<Exposure>& nodes() const { return nodes_; }
  Exposure moved(const Course& course, const Exposure& now) const;

  // Ends a step. Without a transfer, everyone keeps their node.
  void set_nodes(std::vector<Exposure> nodes, Transfer transfer = {});

 private:
  int factor_;
  std::vector<Exposure> nodes_;
  Transfer transfer_;
  bool changed_ = false;
};

std::unique_ptr<Mesh> panel_mesh(const Model& model, int stratum, int factor);
std::unique_ptr<Mesh> rank_mesh(const Model& model, int stratum, int factor);

// For a cohort that enters in this stratum. It is the same in every scenario.
std::unique_ptr<Mesh> entry_mesh(const Model& model, int stratum, int factor);

// The points of each factor's entry mesh; none for a discrete factor.
std::vector<std::vector<Point>> entry_points(const Model& model, int stratum);

// Takes the starters from the entry meshes to those that are cut for the course's first year.
void cut_entry_meshes(const Model& model, const Course& course, Histories& histories);

}  // namespace hiasim
