# Checks that the manual's indexes are whole.
#
# * The reference in _pkgdown.yml lists every export and every help page, and nothing else.
# * _pkgdown.yml and the README list every vignette, and no page names one that is gone.
# * NEWS.md starts with the present version.

lines_of <- function(...) {
  files <- Sys.glob(c(...))
  unlist(lapply(files, readLines, encoding = "UTF-8"))
}

# The first group of each match.
captured <- function(pattern, lines) {
  found <- regmatches(lines, gregexpr(pattern, lines, perl = TRUE))
  unique(sub(pattern, "\\1", unlist(found), perl = TRUE))
}

site_contents <- function(section) {
  lines <- lines_of("_pkgdown.yml")
  starts <- grepl("^\\w", lines)
  sections <- lines[starts][cumsum(starts)]
  captured("^ +- ([\\w.-]+)$", lines[sections == paste0(section, ":")])
}

aliases_of <- function(page) captured("^\\\\alias\\{(.*)\\}$", lines_of(page))

unlisted <- function(names, index, where) sprintf("%s does not list %s", where, setdiff(names, index))

unknown <- function(index, names, where) sprintf("%s names %s, which does not exist", where, setdiff(index, names))

reference <- site_contents("reference")
exports <- captured("^export\\((.*)\\)$", lines_of("NAMESPACE"))
pages <- Sys.glob("man/*.Rd")
aliases <- lapply(pages, aliases_of)
is_listed <- vapply(aliases, function(names) any(names %in% reference), NA)

vignettes <- sub("[.]Rmd$", "", dir("vignettes", "[.]Rmd$"))
articles <- site_contents("articles")
in_readme <- captured("\\(vignettes/([\\w-]+)[.]Rmd\\)", lines_of("README.md"))
mentioned <- captured("vignette\\(\"([a-z-]+)\"\\)", lines_of("R/*.R", "vignettes/*.Rmd", "*.md"))

heading <- paste("# hiasim", read.dcf("DESCRIPTION", "Version"))

faults <- c(
  unlisted(c(exports, pages[!is_listed]), reference, "_pkgdown.yml"),
  unknown(reference, c(exports, unlist(aliases)), "_pkgdown.yml"),
  unlisted(vignettes, articles, "_pkgdown.yml"),
  unlisted(vignettes, in_readme, "README.md"),
  unknown(c(articles, in_readme, mentioned), vignettes, "The manual"),
  if (lines_of("NEWS.md")[1] != heading) paste("NEWS.md does not start with", heading)
)
writeLines(c(faults, paste(length(faults), "faults in the manual's indexes")))
quit(status = as.integer(length(faults) > 0))
