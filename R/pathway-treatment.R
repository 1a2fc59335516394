#' A treatment for a pathway scenario
#'
#' On each entry into a state, a patient takes up the treatment with the given probability, whatever happened before.
#' While it lasts, it multiplies the hazards out of that state. The ratios of several treatments multiply.
#'
#' A patient who is already in the state at `start` is offered it then. Uptake goes by the age at which it is offered.
#'
#' @param name A string. Treatments with one name share their random numbers, so that a higher uptake in another
#'   scenario adds patients to those treated.
#' @param uptake A data frame with `uptake`, a proportion, and optionally `state`, `age` and `sex`; or one number.
#'   Without `state`, it holds in every state that has effects. States and sexes that are not listed get no treatment.
#'   `age` is a band such as `"60-69"`, or the age at which it starts; the oldest band applies to everyone older.
#' @param effects A data frame with `from`, `to`, `hazard_ratio` (0.8 lowers the hazard by a fifth) and optionally
#'   `sex`. Other edges keep their hazard. In both tables, `lower` and `upper`, or `se`, are kept with the inputs.
#' @param duration A number: it stops after this many years of one visit.
#' @param start,end Numbers: it is given only between these times, in years from the start of the run.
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
pathway_treatment <- function(name, uptake, effects, duration = Inf, start = 0, end = Inf) {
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
  if (is.numeric(uptake)) uptake <- data.frame(uptake = check_number(uptake, 0, 1))
  pathway_build_treatment(list(
    name = name, uptake = pathway_check_uptake(uptake), effects = effects, duration = duration, start = start, end = end
  ))
}

# A treatment from its checked `inputs`, whose value columns may have been replaced by random draws.
pathway_build_treatment <- function(inputs) {
  fields <- inputs
  fields$effects <- inputs$effects[c("from", "to", "sex", "hazard_ratio")]
  fields$uptake <- inputs$uptake[intersect(c("state", "sex", "age", "uptake"), names(inputs$uptake))]
  if (is.null(fields$uptake[["state"]])) {
    fields$uptake <- merge(data.frame(state = unique(fields$effects$from)), fields$uptake)
  }
  new_object(c(fields, list(inputs = inputs)), "pathway_treatment")
}

pathway_check_effects <- function(data) {
  table <- pathway_table(data, "effects", c("from", "to"), c(hazard_ratio = "ratio"), required = "hazard_ratio")
  pathway_check_bands(table, cbind(rep(0, nrow(table)), NA), pathway_edge_words(table))
  if (all(table$hazard_ratio > 20)) {
    warn("Every `hazard_ratio` in `effects` is above 20. If they are percentages, divide them by 100.")
  }
  table
}

pathway_check_uptake <- function(data) {
  table <- pathway_table(
    data, "uptake", NULL, c(uptake = "proportion"),
    required = "uptake", other = "state", by = c("age", "sex")
  )
  series <- rep("every state", nrow(table))
  if (!is.null(table[["state"]])) {
    table$state <- pathway_names(table$state, "state", attr(table, "label"))
    series <- paste("state", encodeString(table$state, quote = "\""))
  }
  bands <- pathway_ages(table)
  all_ages <- is.na(bands[, 1])
  bands[all_ages, ] <- rep(c(0, Inf), each = sum(all_ages))
  pathway_check_bands(table, bands, series)
  table$age <- bands[, 1]
  table
}

# A named list of lists, with the reference first.
pathway_check_scenarios <- function(scenarios, model) {
  scenarios <- scenarios %||% list()
  given <- names(scenarios) %||% character(length(scenarios))
  if (!is.list(scenarios) || is.object(scenarios) || any(is.na(given), given == "", duplicated(given))) {
    abort(
      "`scenarios` must be a list with a different name for each element, as in ",
      "list(statins = list(statin), both = list(statin, aspirin))."
    )
  }
  scenarios <- Map(pathway_check_scenario, scenarios, given, list(model)[length(scenarios) > 0])
  c(list(reference = scenarios[["reference"]] %||% list()), scenarios[given != "reference"])
}

pathway_check_scenario <- function(scenario, name, model) {
  scenario <- check_objects(
    scenario, c("pathway_treatment", "pathway_prevention"), "pathway_treatment() or pathway_prevention()",
    paste0("scenarios[[", quoted(name), "]]")
  )
  treatments <- pathway_treatments(scenario)
  if (length(scenario) - length(treatments) > (name != "reference")) {
    abort(
      "The scenario ", quoted(name), " has too many preventions. The reference takes none and the others one: ",
      "combine policies in one hia_scenario()."
    )
  }
  names <- vapply(treatments, `[[`, "", "name")
  if (anyDuplicated(names)) {
    abort("The scenario ", quoted(name), " has ", quoted(names[duplicated(names)]), " twice. Remove or rename one.")
  }
  for (treatment in treatments) pathway_check_treatment(treatment, model)
  scenario
}

pathway_check_treatment <- function(treatment, model) {
  own <- function(table) structure(table, label = paste(attr(table, "label"), "of", quoted(treatment$name)))
  effects <- own(treatment$inputs$effects)
  for (column in c("from", "to")) pathway_check_states(effects, column, model$states)
  pathway_check_states(own(treatment$inputs$uptake), "state", model$states)
  words <- pathway_edge_words(effects)
  bad <- !words %in% pathway_edge_words(model$hazards)
  pathway_refuse_rows(effects, bad, paste("has an effect", words[bad][1]), "The model has no such edge: correct it.")
  if (!any(effects$from %in% treatment$uptake$state)) {
    abort(
      "The treatment ", quoted(treatment$name), " is taken in ", quoted(unique(treatment$uptake$state)),
      " but acts out of ", quoted(unique(effects$from)), ". It acts only in a state with uptake: add that state."
    )
  }
}

#' @rdname pathway_treatment
#' @export
as.data.frame.pathway_treatment <- function(x, row.names = NULL, optional = FALSE, ...) { # nolint: object_name_linter.
  tables <- lapply(pathway_sexes, function(sex) {
    without_sex <- function(table) pathway_for_sex(table, sex)[names(table) != "sex"]
    both <- merge(without_sex(x$effects), without_sex(x$uptake), by.x = "from", by.y = "state", sort = FALSE)
    data.frame(sex = rep(sex, nrow(both)), both)
  })
  do.call(rbind, tables)
}

#' @rdname pathway_treatment
#' @export
summary.pathway_treatment <- function(object, ...) as.data.frame(object)

#' @rdname pathway_treatment
#' @export
print.pathway_treatment <- function(x, ...) {
  span <- function(values) paste(unique(format(range(values), digits = 3)), collapse = " to ")
  cat(
    "The treatment ", quoted(x$name), "\n  uptake ", span(x$uptake$uptake), " in ", listed(unique(x$uptake$state)),
    "\n  hazard ratio ", span(x$effects$hazard_ratio), " on ", nrow(unique(x$effects[c("from", "to")])), " edge(s)\n",
    if (x$duration < Inf) c("  for at most ", x$duration, " years of a visit\n"),
    if (x$start > 0) c("  from year ", x$start, "\n"), if (x$end < Inf) c("  until year ", x$end, "\n"),
    sep = ""
  )
  invisible(x)
}
