# The diseases of each cluster, in order. `links` are pairs of one-letter names, the cause first.
clusters_of <- function(diseases, links) {
  risks <- lapply(strsplit(links, ""), function(ends) list(from = ends[1], to = ends[2]))
  grid <- list(diseases = stats::setNames(as.list(diseases), diseases), relative_risks = risks)
  vapply(find_clusters(grid), function(members) paste(diseases[members], collapse = ""), "")
}

test_that("causes come before their effects, and the largest cluster first", {
  expect_identical(clusters_of(letters[1:6], c("cb", "fe", "ed")), c("fed", "cb", "a"))
})

test_that("a loop comes before what it causes, in one order however the diseases are listed", {
  for (diseases in list(c("a", "y", "z"), c("z", "a", "y"), c("z", "y", "a"))) {
    expect_identical(clusters_of(diseases, c("yz", "zy", "za")), "yza")
  }
})

test_that("a cluster holds 12 diseases at most", {
  expect_refused(clusters_of(letters[1:13], paste0("a", letters[2:13])), "link 13 diseases")
})
