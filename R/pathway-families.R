# The families of hazards. src/pathway/family.cpp has their formulas, under the same names and with the parameters in
# the same order.

# links    the parameters, each with the scale on which covariates act. Those on the log scale are positive.
# aliases  other names, as plain_name() writes them; flexsurv's are among them
# rows     "one", or else the family has a row for each of its "bands" or "knots"
# level    whether it is a `rate` that may be 0
pathway_family <- function(links, aliases = NULL, rows = "one", level = FALSE) {
  list(links = links, aliases = aliases, rows = rows, level = level)
}

pathway_families <- list(
  exponential = pathway_family(c(rate = "log"), "exp", level = TRUE),
  weibull = pathway_family(c(shape = "log", scale = "log"), "weibullquiet"),
  weibull_ph = pathway_family(c(shape = "log", scale = "log")),
  gompertz = pathway_family(c(shape = "identity", rate = "log"), level = TRUE),
  lognormal = pathway_family(c(meanlog = "identity", sdlog = "log"), "lnorm"),
  loglogistic = pathway_family(c(shape = "log", scale = "log"), "llogis"),
  gamma = pathway_family(c(shape = "log", rate = "log")),
  gengamma = pathway_family(
    c(mu = "identity", sigma = "log", q = "identity"), c("generalisedgamma", "generalizedgamma")
  ),
  spline = pathway_family(c(gamma = "identity"), c("splinehazard", "survspline", "roystonparmar"), rows = "knots"),
  spline_odds = pathway_family(c(gamma = "identity"), rows = "knots"),
  spline_normal = pathway_family(c(gamma = "identity"), rows = "knots"),
  piecewise = pathway_family(c(rate = "log"), "piecewiseconstant", rows = "bands", level = TRUE)
)

pathway_most_knots <- 12

# The kinds of the parameters' columns, which must suit every family that uses them.
pathway_parameter_kinds <- local({
  links <- unlist(lapply(unname(pathway_families), `[[`, "links"))
  signed <- names(links)[links == "identity"]
  kinds <- ifelse(names(links) %in% signed, "real", "nonnegative")
  names(kinds) <- names(links)
  c(kinds[!duplicated(names(kinds))], cure = "proportion")
})

# One of the fields `rows` and `level`, for each of the `families`.
pathway_family_field <- function(families, field) {
  unlist(lapply(pathway_families, `[[`, field)[families], use.names = FALSE)
}

# For each of the `families`, the link of a parameter that it has, or else NA.
pathway_link_of <- function(families, parameter) {
  links <- vapply(pathway_families, function(family) family$links[parameter], "")
  unname(links[families])
}

pathway_parameters <- function(family) names(pathway_families[[family]]$links)

# The family that each of `names` stands for, or NA.
pathway_find_family <- function(names) {
  aliases <- lapply(pathway_families, `[[`, "aliases")
  own <- names(pathway_families)
  spellings <- c(plain_name(own), unlist(aliases))
  families <- c(own, rep(own, lengths(aliases)))
  families[match(plain_name(names), spellings)]
}

# The kernels number the clocks, roles and links in this order.
pathway_clocks <- c("age", "state", "model", "entry")
pathway_roles <- c(NA, "addition", "floor")
pathway_links <- c("identity", "log", "logit")

pathway_units_per_year <- c(years = 1, months = 12, weeks = 365.25 / 7, days = 365.25)
