# Real input files and reference results cannot ship with the package. HIASIM_SHARED names the folder that holds them.
shared_path <- function(...) {
  root <- Sys.getenv("HIASIM_SHARED")
  path <- file.path(root, ...)
  testthat::skip_if(root == "" || !all(file.exists(path)), "the reference folder (HIASIM_SHARED) is absent")
  path
}
