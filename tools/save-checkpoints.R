# Saves unfinished checkpoints of release 1, with the draws that it ends with, for test-uncertainty-checkpoint.R.
#
#   Rscript tools/save-checkpoints.R LIBRARY     where LIBRARY holds hiasim 0.1.0

library(hiasim, lib.loc = commandArgs(trailingOnly = TRUE))
source("tests/testthat/helper-uncertainty.R")
source("tests/testthat/helper-checkpoint.R")

analyses <- checkpointed_analyses()
for (name in names(analyses)) {
  folder <- file.path("tests/testthat/checkpoints", name)
  do.call(hia_uncertainty, c(analyses[[name]], draws = 2, seed = 7, checkpoint = folder))
  finished <- do.call(hia_uncertainty, c(analyses[[name]], draws = 4, seed = 7))
  saveRDS(list(arguments = analyses[[name]], draws = as.data.frame(finished)), file.path(folder, "finished.rds"))
}
