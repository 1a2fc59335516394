#' Describe a relative risk
#'
#' @param from A string: the name of a risk factor or of a disease.
#' @param to A string: the name of a disease, `"death"` for mortality from all causes, or `"disability"`, for which
#'   the values are odds ratios. A relative risk from a disease can only be on another disease.
#' @param data A data frame (see [hia_tables]) with the columns `age`, `sex`, `rr` and, for a risk factor with levels,
#'   `level`. The reference level may be left out, and the table may start at an adult age; the relative risk is 1
#'   there. For a risk in one sex only, give the other sex rows with the age `"0+"` and an `rr` of 1.
#'
#'   For a [hia_compound()] risk factor, give `begin`, `end` and `alpha` instead of `rr`: after `d` years in the
#'   duration level, the relative risk is `end + (begin - end) * exp(-alpha * d)`. Other levels use `begin` alone.
#' @param per A number: for a continuous risk factor, the increase for which `rr` holds, such as 5 units of BMI.
#' @param mediation A number from 0 to 1: the share of the excess risk that runs through other risk factors or diseases
#'   in the model. The relative risk used is `1 + (rr - 1) * (1 - mediation)`, before `per` is applied, so give
#'   `rr` for the increase for which the share was estimated.
#' @param interpolation A string: `"step"` to use a band's relative risk at each of its ages, or `"smooth"`.
#' @return An object of class `hia_rr`, with the methods in [hia_inputs].
#' @examples
#' hia_rr("smoking", "copd", data.frame(level = c("current", "former"), rr = c(10, 4)))
#' hia_rr("bmi", "ihd", data.frame(age = c("0-59", "60+"), rr = c(1.5, 1.3), se = 0.04), per = 5)
#' @export
hia_rr <- function(from, to, data, per = 1, mediation = 0, interpolation = "step") {
  check_required()
  from <- enc2utf8(check_string(from))
  to <- enc2utf8(check_string(to))
  if (from == to) abort(rr_label(from, to), " leads from a thing to itself. Correct `from` or `to`.")
  if (from %in% outcome_names) refuse_argument("from", "the name of a risk factor or disease", from)
  if (check_number(per) == 0) refuse_argument("per", "a number other than 0", per)
  columns <- c(level = "label", rr = "ratio", begin = "ratio", end = "ratio", alpha = "nonnegative")
  table <- check_table(data, rr_label(from, to), NULL, columns, interpolation = interpolation, blank = names(columns))
  table <- complete_risks(table)
  rows <- rows_by_sex(table)
  youngest <- tapply(rows$from, rows$sex, min)
  if (any(youngest > 0)) {
    inform(attr(table, "label"), " starts at age ", listed(unique(youngest[youngest > 0])), ". It is 1 below that age.")
  }
  new_input(
    list(from = from, to = to, data = table, per = as.numeric(per), mediation = check_number(mediation, 0, 1)), "hia_rr"
  )
}

rr_label <- function(from, to) paste("The relative risk from", quoted(from), "to", quoted(to))

# Leaves either `rr`, or `begin`, `end` and `alpha`, with a number in every row.
complete_risks <- function(table) {
  curve <- c("begin", "end", "alpha")
  given <- curve %in% names(table)
  if (!all(given) && (any(given) || is.null(table[["rr"]]))) {
    table_abort(table, " needs the column `rr`, or all of `begin`, `end` and `alpha`. Add or rename a column.")
  }
  if (!any(given)) return(check_values(table, "rr", blank = FALSE))
  if (!is.null(table[["rr"]])) {
    from_rr <- is.na(table$begin)
    for (part in c("", paste0("_", names(uncertainty_columns(table, "rr")), recycle0 = TRUE))) {
      own <- table[[paste0("begin", part)]] %||% NA_real_
      table[[paste0("begin", part)]] <- ifelse(from_rr, table[[paste0("rr", part)]], own)
    }
    table[c("rr", uncertainty_columns(table, "rr"))] <- NULL
    attr(table, "kinds") <- attr(table, "kinds")[names(attr(table, "kinds")) != "rr"]
  }
  constant <- is.na(table$end) & (is.na(table$alpha) | table$alpha == 0)
  table$end[constant] <- table$begin[constant]
  table$alpha[constant] <- 0
  for (column in curve) table <- check_values(table, column, blank = FALSE)
  table
}

# `source` is the filled risk factor, or NULL for a disease.
rr_grid <- function(risk, source, grid) {
  table <- risk$data
  check_rr_form(risk, source$kind %||% "disease")
  keys <- if (!is.null(source$levels)) list(level = source$levels) else list()
  advice <- "If the risk holds in one sex only, add rows for the other with the age \"0+\" and a relative risk of 1."
  fill <- function(column, none) fill_table(table, column, grid, keys, absent = none, below = none, advice = advice)
  unmediated <- function(rr) if (risk$mediation == 0) rr else 1 + (rr - 1) * (1 - risk$mediation)
  has_curve <- "begin" %in% names(table)
  rr <- unmediated(fill(if (has_curve) "begin" else "rr", 1))
  filled <- list(from = risk$from, to = risk$to, rr = rr, end = NULL, alpha = NULL)
  if (risk$per != 1) filled$rr <- rr^(1 / risk$per)
  if (length(keys) == 0) return(filled)
  check_rr_levels(table, source$levels, grid$sexes)
  filled[c("end", "alpha")] <- list(rr, 0 * rr)
  if (has_curve) {
    level <- match(source$duration_level, source$levels)
    filled$end[, , level] <- unmediated(fill("end", 1))[, , level]
    filled$alpha[, , level] <- fill("alpha", 0)[, , level]
  }
  filled
}

check_rr_form <- function(risk, kind) {
  table <- risk$data
  refuse <- function(found, advice) {
    table_abort(table, found, ", but ", quoted(risk$from), " is ", sub("disease", "a disease", kind), ". ", advice)
  }
  has_levels <- kind %in% c("categorical", "compound")
  if (has_levels != "level" %in% names(table)) {
    if (has_levels) refuse(" has no column `level`", "Give a relative risk for each level.")
    refuse(" has a column `level`", "Give one relative risk for each age and sex.")
  }
  if (kind != "compound" && "begin" %in% names(table)) {
    refuse(" has `begin`, `end` and `alpha`", "Give `rr`, or make the risk factor with hia_compound().")
  }
  if (kind != "continuous" && risk$per != 1) {
    refuse(" has a `per`", "That is for continuous risk factors: leave it out.")
  }
  zero <- which(.subset2(table, "rr") == 0)
  if (kind == "continuous" && length(zero)) refuse(paste0(" is 0", table_place(table, zero)), "Give 1 for no effect.")
}

# Only one level, the reference, may be left out. If a level that is given has no risk, that one may be the reference.
check_rr_levels <- function(table, levels, sexes) {
  sex <- row_spans(table)$sex
  raised <- (.subset2(table, "rr") %||% table$begin) != 1
  level <- match_key(table, "level", levels)
  doubtful <- NULL
  for (s in sexes) {
    own <- sex == s | sex == "both"
    missing <- which(tabulate(level[own], length(levels)) == 0)
    if (length(missing) == 0 || !any(raised[own])) next
    if (length(missing) > 1 || missing %in% level[raised]) {
      table_abort(
        table, " has no rows for level ", quoted(levels[missing]), ", sex ", s, ". Only the reference level may be ",
        "left out: add the others."
      )
    }
    if (!all(level[own] %in% level[raised])) doubtful <- levels[missing]
  }
  if (is.null(doubtful)) return(invisible())
  warn(
    attr(table, "label"), " has no rows for level ", quoted(doubtful), ", although another level looks like the ",
    "reference. It is taken as 1; add its rows."
  )
}
