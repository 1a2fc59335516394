// The mesh of a normal or lognormal factor.
//
// People lie along a line, at first by their normal score, and keep their place on it as their exposure
// changes. The line is made of pieces, within each of which exposure is a smooth function of the place. Each
// year the pieces are cut into cells wherever a risk, a policy or a reported class has a jump or a kink.
// Within a cell, the number of people in each disease state is a polynomial, whose Gauss-Legendre nodes are
// those of the mesh.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "numeric/panel.h"
#include "project/mesh.h"

namespace hiasim {

struct Piece {
  Panel panel;
  std::array<Exposure, Panel::kHighestOrder> exposures;  // by node

  template <class ExposureAt>
  static Piece of(const Panel& panel, ExposureAt exposure_at) {
    Piece piece{panel, {}};
    for (int i = 0; i < panel.order; ++i) piece.exposures[i] = exposure_at(panel.node(i));
    return piece;
  }

  Exposure at(double place) const;
};

struct Cell {
  Panel panel;
  std::size_t piece;
  int first_node;
};

// Where a move has left a jump or a heap in the distribution, and how far noise has blurred it since.
struct Scar {
  Exposure exposure;
  double variance = 0;
};

class PanelMesh final : public Mesh {
 public:
  PanelMesh(const Model& model, int stratum, int factor);

  std::vector<Point> points() const override;
  void cut(const Course& course, int t, const Change* pending) override;
  void move(const Course& course) override;
  void drift(const Course& course, int t, double correction) override;

 private:
  std::vector<double> bends(const Year& year) const;
  void split_pieces(const Change& change);
  void recut(std::vector<double> cuts);
  void lay_cells(std::vector<double> cuts);
  void publish(Transfer transfer);
  void diffuse(const Course& course, int t, double correction);

  template <class Update>
  void update_exposures(Update update) {
    for (Piece& piece : pieces_) {
      for (int i = 0; i < piece.panel.order; ++i) piece.exposures[i] = update(piece.exposures[i]);
    }
    for (Scar& scar : scars_) scar.exposure = update(scar.exposure);
    publish({});
  }

  const Model& model_;
  double panel_width_;  // in standard deviations
  std::vector<Piece> pieces_;
  std::vector<Cell> cells_;
  std::vector<Scar> scars_;
  std::vector<double> shares_;  // by node, if nobody died
};

}  // namespace hiasim
