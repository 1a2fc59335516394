library(testthat)
library(hiasim)

test_check("hiasim")
