#include "estimate/structure.h"

namespace hiasim {

// States count in mixed radix, the first member fastest: absent, present and, where it exists, cured.
Cluster make_cluster(const std::vector<int>& diseases, const std::vector<Process>& processes) {
  Cluster cluster{diseases, {DiseaseState{}}, {}, {}};
  std::vector<int> stride;
  for (int member = 0; member < cluster.members(); ++member) {
    stride.push_back(cluster.size());
    cluster.forms.push_back(processes[diseases[member]].cured_fraction ? 3 : 2);
    for (int i = 0; i < (cluster.forms[member] - 1) * stride[member]; ++i) {
      DiseaseState state = cluster.states[i % stride[member]];
      state.present |= only(member);
      if (i >= stride[member]) state.cured |= only(member);
      cluster.states.push_back(state);
    }
  }
  for (int member = 0; member < cluster.members(); ++member) {
    const Process& process = processes[diseases[member]];
    for (int without = 0; without < cluster.size(); ++without) {
      if (holds(cluster.states[without].present, member)) continue;
      for (int form = 1; form < cluster.forms[member]; ++form) {
        const int with = without + form * stride[member];
        cluster.moves.push_back(
            {without, with, member, form == 1 ? Move::Kind::kOnset : Move::Kind::kCuredOnset});
        if (process.remission) cluster.moves.push_back({with, without, member, Move::Kind::kRemission});
      }
    }
  }
  std::stable_sort(cluster.moves.begin(), cluster.moves.end(),
                   [](const Move& a, const Move& b) { return a.to < b.to; });
  return cluster;
}

}  // namespace hiasim
