# Installs what is missing, builds hiasim and starts the app, on this computer only. The build is kept in R's cache
# folder for hiasim, so the next start takes seconds.
#
#   Rscript tools/app.R [PORT]    a free port unless given; Ctrl-C stops the app

script <- gsub("~+~", " ", sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)), fixed = TRUE)
checkout <- dirname(dirname(normalizePath(script)))
source(file.path(checkout, "tools", "setup.R"))

port <- commandArgs(trailingOnly = TRUE)
if (length(port) > 1 || !all(port %in% 1024:65535)) {
  stop("Give one port from 1024 to 65535, or none: Rscript tools/app.R 8080", call. = FALSE)
}

install_missing(declared_packages(checkout, "Suggests")[c("shiny", "bslib", "readxl", "writexl")])
use_kept_build(checkout, file.path(tools::R_user_dir("hiasim", "cache"), "library"))

announce <- function(address) {
  cat("\nThe app is at ", address, "\nOpen that address in a browser. Ctrl-C stops the app.\n", sep = "")
  flush(stdout())
  has_screen <- .Platform$OS.type == "windows" || Sys.info()[["sysname"]] == "Darwin" || nzchar(Sys.getenv("DISPLAY"))
  if (has_screen) try(utils::browseURL(address), silent = TRUE)
}

shiny::runApp(
  hiasim::hia_app(),
  port = if (length(port) == 1) as.integer(port),
  host = "127.0.0.1",
  launch.browser = announce
)
