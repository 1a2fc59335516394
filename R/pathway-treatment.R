#' A treatment for a pathway scenario
#'
#' On each entry into a state, a patient takes up the treatment with the given probability, whatever happened before.
#' While it lasts, it multiplies the hazards out of that state. The ratios of several treatments multiply.
#'
#' A patient who is already in the state at `start` is offered it then. Uptake goes by the age at which it is offered.
#'
#' @section Covariates:
#' Any other column of `uptake` or `effects` is a category, matched with the patients' column of that name. An empty
#' cell holds for everyone. Patients of a category that is not listed get no treatment, or no effect.
#'
#' @section Effects that wane:
#' With `waning = c(2, 5)` the effect is whole for two years. The hazard ratio then returns to 1 in a straight line,
#' taken in 60 steps, and is 1 from five years on. For any other course, give `effects` a column `time`. The treatment
#' itself, and its cost, go on until `duration` or `end`.
#'
#' @section The main model's words:
#' `success` may stand for `uptake`, and `ratio` for `hazard_ratio`. Unlike a policy's `success`, uptake is drawn anew
#' at each visit, and only those who take a treatment are counted as being on it. `start` and `end` count years from the
#' start of the run, and are not calendar years.
#'
#' @param name A string. Treatments with one name share their random numbers, so that a higher uptake in another
#'   scenario adds patients to those treated.
#' @param uptake,success A data frame with `uptake` (or `success`), a proportion, and optionally `state`, `age` and
#'   `sex`; or one number. Give one of the two arguments. Without `state`, it holds in every state that has effects.
#'   States and sexes that are not listed get no treatment. `age` is a band such as `"60-69"`, or the age at which it
#'   starts; the oldest band applies to everyone older.
#' @param effects A data frame with `from`, `to`, `hazard_ratio` (or `ratio`; 0.8 lowers the hazard by a fifth) and
#'   optionally `sex` and `time`: the years on `clock` from which a row holds, starting at 0. Other edges keep their
#'   hazard. In both tables, `lower` and `upper`, or `se`, are kept with the inputs.
#' @param duration A number: it stops after this many years of one visit.
#' @param start,end Numbers: it is given only between these times, in years from the start of the run.
#' @param waning `NULL`, or two numbers: the years on `clock` at which the effect starts to wane, and is gone. With one
#'   number it ends at once.
#' @param clock A string: what `waning` and `time` count from. `"treatment"` is the start of the treatment in each
#'   visit, and `"model"` the start of the run.
#' @param x,object A `pathway_treatment`.
#' @param row.names,optional,... Not used.
#' @return A `pathway_treatment`, for the scenarios of [pathway_run()]. `as.data.frame()` and `summary()` give each
#'   effect beside the uptake in its state, and `plot()` draws the hazard ratios on their edges.
#' @examples
#' pathway_treatment(
#'   "statin",
#'   uptake = data.frame(state = "ill", age = c("0-74", "75+"), uptake = c(0.8, 0.5)),
#'   effects = data.frame(from = "ill", to = "dead", hazard_ratio = 0.78, lower = 0.72, upper = 0.85),
#'   duration = 5
#' )
#' @export
pathway_treatment <- function(name, uptake, effects, duration = Inf, start = 0, end = Inf, waning = NULL,
                              clock = "treatment", success = NULL) {
  if (!is.null(success) && !missing(uptake)) {
    if (!missing(effects)) {
      abort("Give `uptake` or `success`, which mean the same, but not both.")
    }
    # In pathway_treatment("drug", table, success = 1), the table has taken the place of `uptake`.
    effects <- uptake
  }
  if (!is.null(success)) uptake <- success
  check_required()
  name <- check_string(name)
  duration <- check_number(duration, min = 0, finite = FALSE)
  start <- check_number(start, 0, 200)
  if (!identical(end, Inf)) end <- check_number(end, 0, 200)
  if (end <= start || duration == 0) {
    abort(
      "The treatment ", quoted(name), " would never be given. Make `duration` above 0, and `end` later than `start`."
    )
  }
  effects <- pathway_check_effects(effects)
  if (is.numeric(uptake)) {
    uptake <- data.frame(uptake = check_number(uptake, 0, 1, name = if (is.null(success)) "uptake" else "success"))
  }
  inputs <- list(
    name = name, uptake = pathway_check_uptake(uptake), effects = effects, duration = duration, start = start, end = end
  )
  inputs$waning <- pathway_check_waning(waning)
  if (check_choice(clock, c("treatment", "model")) == "model") inputs$clock <- clock
  pathway_build_treatment(inputs)
}

# A treatment from its checked `inputs`, whose value columns may have been replaced by random draws.
pathway_build_treatment <- function(inputs) {
  fields <- inputs
  fields$effects <- pathway_with_covariates(inputs$effects, c("from", "to", "sex", "time", "hazard_ratio"))
  fields$uptake <- pathway_with_covariates(inputs$uptake, c("state", "sex", "age", "uptake"))
  if (is.null(fields$uptake[["state"]])) {
    states <- data.frame(state = unique(fields$effects$from))
    fields$uptake <- merge(states, fields$uptake)
  }
  new_object(c(fields, list(inputs = inputs)), "pathway_treatment")
}

pathway_check_waning <- function(waning) {
  if (is.null(waning)) {
    return(NULL)
  }
  is_years <- is.numeric(waning) && all(waning >= 0, waning <= 200)
  fits <- is_years && length(waning) %in% 1:2 && !is.unsorted(waning)
  if (!isTRUE(fits)) {
    refuse_argument("waning", "the years at which it starts and ends, as in c(2, 5)", waning)
  }
  as.numeric(range(waning))
}

pathway_check_effects <- function(data) {
  data <- pathway_renamed(data, "effects", c(ratio = "hazard_ratio"))
  table <- pathway_table(
    data, "effects", c("from", "to"), c(hazard_ratio = "ratio"),
    required = "hazard_ratio", other = "time", acts = TRUE, covariates = TRUE
  )
  starts <- pathway_numbers(table, "time", 0)
  if (!is.null(table[["time"]])) table$time <- starts
  pathway_check_bands(table, cbind(starts, NA), pathway_edge_words(table))
  if (all(table$hazard_ratio > 20)) {
    warn("Every `hazard_ratio` in `effects` is above 20. If they are percentages, divide them by 100.")
  }
  table
}

pathway_check_uptake <- function(data) {
  data <- pathway_renamed(data, "uptake", c(success = "uptake"))
  table <- pathway_table(
    data, "uptake", NULL, c(uptake = "proportion"),
    required = "uptake", other = "state", by = c("age", "sex"), acts = TRUE, covariates = TRUE
  )
  series <- rep("every state", nrow(table))
  if (!is.null(table[["state"]])) {
    table$state <- pathway_names(table$state, "state", attr(table, "label"))
    series <- paste("state", encodeString(table$state, quote = "\""))
  }
  bands <- pathway_ages(table)
  all_ages <- is.na(bands[, 1])
  bands[all_ages, 1] <- 0
  bands[all_ages, 2] <- Inf
  pathway_check_bands(table, bands, series)
  table$age <- bands[, 1]
  table
}

# A named list of lists, with the reference first.
pathway_check_scenarios <- function(scenarios, model) {
  scenarios <- scenarios %||% list()
  given <- names(scenarios) %||% character(length(scenarios))
  misnamed <- is.na(given) | given == "" | duplicated(given)
  if (!is.list(scenarios) || is.object(scenarios) || any(misnamed)) {
    abort(
      "`scenarios` must be a list with a different name for each element, as in ",
      "list(statins = list(statin), both = list(statin, aspirin)).",
      where = list(argument = "scenarios")
    )
  }
  scenarios <- Map(pathway_check_scenario, scenarios, given, MoreArgs = list(model = model))
  reference <- scenarios[["reference"]] %||% list()
  c(list(reference = reference), scenarios[given != "reference"])
}

pathway_check_scenario <- function(scenario, name, model) {
  classes <- c("pathway_treatment", "pathway_prevention")
  argument <- paste0("scenarios[[", quoted(name), "]]")
  scenario <- check_objects(scenario, classes, "pathway_treatment() or pathway_prevention()", argument)
  treatments <- pathway_treatments(scenario)
  preventions <- length(scenario) - length(treatments)
  allowed <- if (name == "reference") 0 else 1
  if (preventions > allowed) {
    abort(
      "The scenario ", quoted(name), " has too many preventions. The reference takes none and the others one: ",
      "combine policies in one hia_scenario()."
    )
  }
  names <- vapply(treatments, `[[`, "", "name")
  twice <- names[duplicated(names)]
  if (length(twice) > 0) {
    abort("The scenario ", quoted(name), " has ", quoted(twice), " twice. Remove or rename one.")
  }
  for (treatment in treatments) pathway_check_treatment(treatment, model)
  scenario
}

pathway_check_treatment <- function(treatment, model) {
  name <- quoted(treatment$name)
  own <- function(table) structure(table, label = paste(attr(table, "label"), "of", name))
  effects <- own(treatment$inputs$effects)
  for (column in c("from", "to")) pathway_check_states(effects, column, model$states)
  pathway_check_states(own(treatment$inputs$uptake), "state", model$states)
  edges <- pathway_edge_words(effects)
  own_edges <- pathway_edge_words(model$hazards)[pathway_is_own(model$hazards)]
  bad <- !edges %in% own_edges
  advice <- "The model has no such edge, apart from any background mortality: correct it."
  pathway_refuse_rows(effects, bad, paste("has an effect", edges[bad][1]), advice)
  taken_in <- unique(treatment$uptake$state)
  acts_in <- unique(effects$from)
  if (any(acts_in %in% taken_in)) {
    return(invisible())
  }
  abort(
    "The treatment ", name, " is taken in ", quoted(taken_in), " but acts out of ", quoted(acts_in),
    ". It acts only in a state with uptake: add that state."
  )
}

#' @rdname pathway_treatment
#' @export
as.data.frame.pathway_treatment <- function(x, row.names = NULL, optional = FALSE, ...) { # nolint: object_name_linter.
  x <- open_object(x)
  tables <- lapply(pathway_sexes, function(sex) {
    without_sex <- function(table) pathway_for_sex(table, sex)[names(table) != "sex"]
    both <- merge(
      without_sex(x$effects), without_sex(x$uptake),
      by.x = "from", by.y = "state", sort = FALSE, suffixes = c("", "\n")
    )
    both <- pathway_join_categories(both)
    data.frame(sex = rep(sex, nrow(both)), both, row.names = NULL, check.names = FALSE)
  })
  do.call(rbind, tables)
}

# Where both tables go by a category, keeps the pairs of rows that some patient can have.
pathway_join_categories <- function(both) {
  for (second in grep("\n$", names(both), value = TRUE)) {
    first <- sub("\n$", "", second)
    agree <- both[[first]] == both[[second]]
    both[[first]] <- ifelse(is.na(both[[first]]), both[[second]], both[[first]])
    both <- both[!agree %in% FALSE, names(both) != second]
  }
  both
}

#' @rdname pathway_treatment
#' @export
summary.pathway_treatment <- function(object, ...) {
  object <- open_object(object)
  as.data.frame(object)
}

#' @rdname pathway_treatment
#' @export
print.pathway_treatment <- function(x, ...) {
  x <- open_object(x)
  span <- function(values) {
    ends <- format(range(values), digits = 3)
    paste(unique(ends), collapse = " to ")
  }
  edges <- unique(x$effects[c("from", "to")])
  origin <- if (is.null(x$clock)) "treatment" else "the run"
  details <- c(
    paste("uptake", span(x$uptake$uptake), "in", listed(unique(x$uptake$state))),
    paste("hazard ratio", span(x$effects$hazard_ratio), "on", nrow(edges), "edge(s)"),
    if (!is.null(x$waning)) paste("waning at", span(x$waning), "years of", origin),
    if (x$duration < Inf) paste("for at most", x$duration, "years of a visit"),
    if (x$start > 0) paste("from year", x$start),
    if (x$end < Inf) paste("until year", x$end)
  )
  title <- paste("The treatment", quoted(x$name))
  writeLines(c(title, paste0("  ", details)))
  invisible(x)
}
