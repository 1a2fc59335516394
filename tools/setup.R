# Takes a machine with only R and a compiler to an installed hiasim. The other scripts source this file.

# The packages named in `fields` of DESCRIPTION, as their lowest versions by name.
declared_packages <- function(checkout, fields) {
  entries <- read.dcf(file.path(checkout, "DESCRIPTION"), fields)
  entries <- trimws(unlist(strsplit(entries[!is.na(entries)], ",")))
  versions <- ifelse(grepl(">=", entries), gsub(".*>=|[ )]", "", entries), "0.0")
  stats::setNames(versions, sub("[ (].*", "", entries))
}

missing_packages <- function(needs) {
  is_there <- function(name) nzchar(system.file(package = name)) && utils::packageVersion(name) >= needs[[name]]
  Filter(Negate(is_there), names(needs))
}

# Debian's packages come built, but only fit Debian's own R.
can_use_apt <- function() {
  Sys.info()[["effective_user"]] == "root" && nzchar(Sys.which("apt-get")) && R.home() == "/usr/lib/R"
}

install_from_debian <- function(packages) {
  system2("apt-get", c("update", "-qq"))
  offered <- suppressWarnings(system2("apt-cache", c("pkgnames", "r-cran-"), stdout = TRUE))
  packages <- intersect(paste0("r-cran-", tolower(packages)), offered)
  arguments <- c("install", "-y", "-qq", "--no-install-recommends", packages)
  if (length(packages) > 0) system2("apt-get", arguments, env = "DEBIAN_FRONTEND=noninteractive")
}

# Child processes find the library too.
use_library <- function(path) {
  dir.create(path, showWarnings = FALSE, recursive = TRUE)
  .libPaths(c(path, .libPaths()))
  Sys.setenv(R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep))
}

install_from_cran <- function(packages) {
  if (file.access(.libPaths()[1], 2) != 0) {
    use_library(path.expand(strsplit(Sys.getenv("R_LIBS_USER"), .Platform$path.sep)[[1]][1]))
  }
  if (any(getOption("repos") == "@CRAN@")) utils::chooseCRANmirror(ind = 1, local.only = TRUE)
  if (can_use_apt()) {
    # Debian has most of what they depend on, which is slow to build and would replace packages that work.
    beneath <- unlist(tools::package_dependencies(packages, utils::available.packages(), recursive = TRUE))
    install_from_debian(setdiff(beneath, rownames(utils::installed.packages())))
  }
  utils::install.packages(packages, lib = .libPaths()[1], Ncpus = 2)
}

install_missing <- function(needs) {
  if (length(missing_packages(needs)) == 0) return(invisible())
  message("Installing ", toString(missing_packages(needs)))
  if (can_use_apt()) install_from_debian(missing_packages(needs))
  if (length(missing_packages(needs)) > 0) install_from_cran(missing_packages(needs))
  if (length(missing_packages(needs)) > 0) {
    stop(
      "Could not install ", toString(missing_packages(needs)), "; the messages above say why. ",
      "On Linux, xml2 needs the libxml2 headers (libxml2-dev or libxml2-devel).",
      call. = FALSE
    )
  }
}

# make does not know which headers an object depends on, so objects left in the checkout are never reused.
clean_copy <- function(checkout) {
  copy <- file.path(tempfile("source"), "hiasim")
  dir.create(copy, recursive = TRUE)
  parts <- file.path(checkout, c("DESCRIPTION", "NAMESPACE", "LICENSE", "R", "src", "inst", "man", "tests"))
  file.copy(parts[file.exists(parts)], copy, recursive = TRUE, copy.mode = FALSE)
  unlink(list.files(file.path(copy, "src"), "[.](o|so|dll)$", recursive = TRUE, full.names = TRUE))
  copy
}

# Installs the checkout and what `fields` of DESCRIPTION name. The default library ends with this R process, so a
# hiasim that the user has installed stays as it is. Returns the copy that was built.
install_hiasim <- function(checkout, fields = c("Imports", "LinkingTo"), library = tempfile("library")) {
  install_missing(declared_packages(checkout, fields))
  copy <- clean_copy(checkout)
  use_library(library)
  if (!nzchar(Sys.getenv("MAKEFLAGS"))) Sys.setenv(MAKEFLAGS = "-j2")
  message("Building hiasim, which takes a few minutes")
  log <- tempfile("install", fileext = ".log")
  arguments <- c("CMD", "INSTALL", "-l", shQuote(library), shQuote(copy))
  if (system2(file.path(R.home("bin"), "R"), arguments, stdout = log, stderr = log) != 0) {
    writeLines(readLines(log), stderr())
    stop("hiasim did not build; the messages above say why.", call. = FALSE)
  }
  invisible(copy)
}

# Uses the hiasim in `library`, and builds it there first if the checkout, R or Rcpp has changed since.
use_kept_build <- function(checkout, library) {
  install_missing(declared_packages(checkout, c("Imports", "LinkingTo")))
  sources <- list.files(file.path(checkout, c("R", "src", "inst")), recursive = TRUE, full.names = TRUE)
  sums <- tools::md5sum(c(file.path(checkout, c("DESCRIPTION", "NAMESPACE")), sources))
  stamp <- c(R.version.string, R.version$platform, format(utils::packageVersion("Rcpp")), unname(sums))
  record <- file.path(library, "hiasim", "built-from")
  if (file.exists(record) && identical(readLines(record), stamp)) {
    return(use_library(library))
  }
  # A build that was interrupted leaves its lock behind.
  unlink(file.path(library, "00LOCK-hiasim"), recursive = TRUE)
  install_hiasim(checkout, library = library)
  writeLines(stamp, record)
}
