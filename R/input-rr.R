#' Describe a relative risk
#'
#' @section Curves:
#' For a continuous risk factor, one `rr` with `per` is a straight line on the log scale, through 1 at the factor's
#' `reference`. With a column `exposure`, the rows are the points of a curve, which may be J-shaped, flatten or have a
#' threshold. It is log-linear between its points and flat beyond them. Each age and sex may have points of its own.
#' Only the ratios between its points affect results, so the exposure at which it is 1 need not be the `reference`.
#'
#' `lower` and `upper` are the limits at each point. An uncertainty analysis draws one quantile for the whole curve.
#' `plot(model, "risks")` draws each curve over the distribution of the exposure.
#'
#' @param from A string: the name of a risk factor or of a disease.
#' @param to A string: the name of a disease, `"death"` for mortality from all causes, or `"disability"`, for which
#'   the values are odds ratios. A relative risk from a disease can only be on another disease.
#' @param data A data frame (see [hia_tables]) with the columns `age`, `sex`, `rr` and, for a risk factor with levels,
#'   `level`; for a curve, `exposure`. The reference level may be left out, and the table may start at an adult age;
#'   the relative risk is 1 there. For a risk in one sex only, give the other sex rows with the age `"0+"` and an `rr`
#'   of 1.
#'
#'   For a [hia_compound()] risk factor, give `begin`, `end` and `alpha` instead of `rr`: after `d` years in the
#'   duration level, the relative risk is `end + (begin - end) * exp(-alpha * d)`. Other levels use `begin` alone.
#' @param per A number: for a continuous risk factor, the increase for which `rr` holds, such as 5 units of BMI.
#' @param mediation A number from 0 to 1: the share of the excess risk that runs through other risk factors or diseases
#'   in the model. The relative risk used is `1 + (rr - 1) * (1 - mediation)`, before `per` is applied, so give
#'   `rr` for the increase for which the share was estimated. In a curve it is applied to each point.
#' @param interpolation A string: `"step"` to use a band's relative risk at each of its ages, or `"smooth"`.
#' @param range `NULL`, or two numbers: the exposures to a continuous risk factor outside which the risk stops changing.
#'   `c(21, Inf)` makes a threshold at 21.
#' @return An object of class `hia_rr`, with the methods in [hia_inputs].
#' @examples
#' hia_rr("smoking", "copd", data.frame(level = c("current", "former"), rr = c(10, 4)))
#' hia_rr("bmi", "ihd", data.frame(age = c("0-59", "60+"), rr = c(1.5, 1.3), se = 0.04), per = 5)
#' hia_rr("pm", "death", data.frame(rr = 1.08), per = 10, range = c(5, 50))
#' hia_rr("pm", "ihd", data.frame(exposure = c(2.4, 10, 35), rr = c(1, 1.2, 1.45)))
#' @export
hia_rr <- function(from, to, data, per = 1, mediation = 0, interpolation = "step", range = NULL) {
  check_required()
  from <- enc2utf8(check_string(from))
  to <- enc2utf8(check_string(to))
  label <- rr_label(from, to)
  if (from == to) {
    abort(label, " leads from a thing to itself. Correct `from` or `to`.")
  }
  if (from %in% outcome_names) {
    refuse_argument("from", "the name of a risk factor or disease", from)
  }
  per <- check_number(per)
  if (per == 0) {
    refuse_argument("per", "a number other than 0", per)
  }
  mediation <- check_number(mediation, 0, 1)
  range <- check_risk_range(range)
  table <- check_risks(data, label, interpolation, stated = list(per = per, mediation = mediation))
  if (is_curve_table(table)) {
    each_group(table, check_curve, per, range)
  }
  note_late_start(table)
  fields <- list(from = from, to = to, data = table, per = per, mediation = mediation)
  fields$range <- range
  new_input(fields, "hia_rr")
}

rr_label <- function(from, to) paste("The relative risk from", quoted(from), "to", quoted(to))

decay_columns <- c("begin", "end", "alpha")

check_risks <- function(data, label, interpolation, stated) {
  columns <- c(
    level = "label", exposure = "number", rr = "ratio", begin = "ratio", end = "ratio", alpha = "nonnegative"
  )
  data <- without_exposure_remark(data, label)
  is_curve <- has_column(data, "exposure", label)
  table <- check_table(
    data, label, NULL, columns,
    interpolation = interpolation, sparse = is_curve, blank = names(columns), stated = stated
  )
  complete_risks(table)
}

# A column `exposure` that only names the risk factor, or describes each level, makes no curve.
without_exposure_remark <- function(data, label) {
  if (!has_column(data, "exposure", label)) {
    return(data)
  }
  at <- locate_column("exposure", names(data), label)
  exposures <- unique(data[[at]])
  names_factor <- length(exposures) == 1 && !grepl("^[-0-9. ]+$", exposures)
  if (names_factor || has_column(data, "level", label)) {
    data <- list2DF(as.list(data)[-at])
  }
  data
}

# Whether a user's table has the column, under any of its names.
has_column <- function(data, column, label) {
  given <- if (is.data.frame(data)) names(data) else character()
  at <- locate_column(column, given, label)
  !is.na(at)
}

note_late_start <- function(table) {
  rows <- rows_by_sex(table)
  youngest <- vapply(split(rows$from, as.integer(rows$sex)), min, 0)
  late <- unique(youngest[youngest > 0])
  if (length(late)) {
    inform(attr(table, "label"), " starts at age ", listed(late), ". It is 1 below that age.")
  }
}

# Leaves either `rr`, or `begin`, `end` and `alpha`, with a number in every row.
complete_risks <- function(table) {
  given <- decay_columns %in% names(table)
  has_rr <- "rr" %in% names(table)
  if (has_rr && !any(given)) {
    return(check_values(table, "rr", blank = FALSE))
  }
  if (!all(given)) {
    table_abort(table, " needs the column `rr`, or all of `begin`, `end` and `alpha`. Add or rename a column.")
  }
  if (has_rr) {
    table <- move_rr_to_begin(table)
  }
  constant <- is.na(table$end) & table$alpha %in% c(NA, 0)
  table$end[constant] <- table$begin[constant]
  table$alpha[constant] <- 0
  for (column in decay_columns) {
    table <- check_values(table, column, blank = FALSE)
  }
  table
}

# In the rows without a `begin`, together with its uncertainty.
move_rr_to_begin <- function(table) {
  moved <- is.na(table$begin)
  sources <- c("rr", uncertainty_columns(table, "rr"))
  for (source in sources) {
    target <- sub("^rr", "begin", source)
    table[[target]] <- ifelse(moved, table[[source]], table[[target]] %||% NA_real_)
  }
  table[sources] <- NULL
  kinds <- attr(table, "kinds")
  attr(table, "kinds") <- kinds[names(kinds) != "rr"]
  table
}

one_sex_advice <- paste(
  "If the risk holds in one sex only, add rows for the other with the age \"0+\"", "and a relative risk of 1."
)

# `source` is the filled risk factor, or NULL for a disease.
rr_grid <- function(risk, source, grid) {
  risk <- unclass(risk)
  check_rr_form(risk, source$kind %||% "disease")
  table <- risk$data
  unmediated <- function(rr) if (risk$mediation == 0) rr else 1 + (rr - 1) * (1 - risk$mediation)
  filled <- list(from = risk$from, to = risk$to, rr = NULL, end = NULL, alpha = NULL)
  if (!is.null(source$levels)) {
    filled[c("rr", "end", "alpha")] <- fill_level_risks(table, source, grid, unmediated)
  } else if (is_curve_table(table)) {
    filled$rr <- fill_curve(table, grid, unmediated, advice = one_sex_advice)
    filled$exposure <- curve_points(table)
  } else {
    rr <- fill_table(table, "rr", grid, absent = 1, below = 1, advice = one_sex_advice)
    filled$rr <- unmediated(rr)^(1 / risk$per)
  }
  filled$range <- risk$range
  filled
}

# rr, end and alpha, each [age, sex, level].
fill_level_risks <- function(table, source, grid, unmediated) {
  keys <- list(level = source$levels)
  decays <- "begin" %in% names(table)
  first <- if (decays) "begin" else "rr"
  raised <- .subset2(table, first) != 1
  rows <- reused(attr(table, "label"), level_rows, without_values(table), raised, keys, grid[c("ages", "sexes")])
  fill <- function(column, none) fill_table(table, column, grid, keys, absent = none, below = none, rows = rows)
  rr <- unmediated(fill(first, 1))
  end <- rr
  alpha <- 0 * rr
  if (decays) {
    level <- match(source$duration_level, source$levels)
    end[, , level] <- unmediated(fill("end", 1))[, , level]
    alpha[, , level] <- fill("alpha", 0)[, , level]
  }
  list(rr, end, alpha)
}

level_rows <- function(table, raised, keys, grid) {
  rows <- grid_rows(table, grid, keys, one_sex_advice)
  check_rr_levels(table, raised, keys$level, grid$sexes)
  rows
}

check_rr_form <- function(risk, kind) {
  table <- risk$data
  what <- if (kind == "disease") "a disease" else kind
  refuse <- function(found, advice) table_abort(table, found, ", but ", quoted(risk$from), " is ", what, ". ", advice)
  needs_levels <- kind %in% c("categorical", "compound")
  has_levels <- "level" %in% names(table)
  if (needs_levels && !has_levels) {
    refuse(" has no column `level`", "Give a relative risk for each level.")
  }
  if (has_levels && !needs_levels) {
    refuse(" has a column `level`", "Give one relative risk for each age and sex.")
  }
  if (kind != "compound" && "begin" %in% names(table)) {
    refuse(" has `begin`, `end` and `alpha`", "Give `rr`, or make the risk factor with hia_compound().")
  }
  if (kind == "continuous") {
    zero <- which(table$rr == 0)
    if (length(zero)) {
      refuse(paste0(" is 0", table_place(table, zero)), "Give 1 for no effect.")
    }
  } else if (length(continuous_parts(risk))) {
    refuse(paste(" has a", continuous_parts(risk)[1]), "That is for continuous risk factors: leave it out.")
  }
}

# What a risk has that only one from a continuous factor can use.
continuous_parts <- function(risk) {
  c(
    if (risk$per != 1) "`per`",
    if (!is.null(risk$range)) "`range`",
    if (is_curve_table(risk$data)) "column `exposure`"
  )
}

# Only one level, the reference, may be left out. If a level that is given has no risk, that one may be the reference.
# `raised` says which rows have a risk.
check_rr_levels <- function(table, raised, levels, sexes) {
  sex <- row_spans(table)$sex
  level <- match_key(table, "level", levels)
  doubtful <- NULL
  for (s in sexes) {
    own <- sex == s | sex == "both"
    missing <- setdiff(seq_along(levels), level[own])
    if (length(missing) == 0 || !any(raised[own])) next
    if (length(missing) > 1 || missing %in% level[raised]) {
      table_abort(
        table, " has no rows for level ", quoted(levels[missing]), ", sex ", s, ". Only the reference level may be ",
        "left out: add the others.",
        column = "level"
      )
    }
    if (!all(level[own] %in% level[raised])) {
      doubtful <- levels[missing]
    }
  }
  if (is.null(doubtful)) {
    return(invisible())
  }
  warn(
    attr(table, "label"), " has no rows for level ", quoted(doubtful), ", although another level looks like the ",
    "reference. It is taken as 1; add its rows."
  )
}
