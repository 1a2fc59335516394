# The kinds of change that a policy can make, in the order in which they are applied. A kind has:
#   of       what it applies to: "categorical", "compound", "continuous", "disease" or "death"
#   check    function(value, label): what the user gave, checked
#   fill     function(value, subject, years): its values on the model's grid, as a list by year; see change_subject()
#   apply    function(step, values, subject): adds one year's values to that year's step; see policy_steps()
#   words    function(value, name): a clause that follows "It", for a subject called `name`
#   unit     what its values are, for the axis of a plot
#   none     the value that changes nothing; NULL for a kind that replaces a table of the model's
#   moves    whether it changes exposure itself, and not the way in which that develops
#   chooses  whether it only says whom the others apply to

# Made when first needed, because the kinds refer to functions of files that R reads later.
change_kinds <- local({
  kinds <- NULL
  function() {
    kinds <<- kinds %||% c(level_kinds(), value_kinds_of_change(), rate_kinds())
    kinds
  }
})

level_kinds <- function() {
  of <- c("categorical", "compound")
  list(
    prevalence = replacing_kind(
      of, "prevalence", "Proportion", moves = TRUE,
      check = function(value, label) check_prevalence(value, label, policy = TRUE),
      fill = fill_new_prevalence,
      apply = with_new_prevalence,
      words = function(value, name) paste("changes the prevalence of", name, "to", shares_words(value))
    ),
    move = flow_kind(of, c(share = "proportion"), 0, "Share who move", apply = with_named_moves, words = move_words),
    transitions = replacing_kind(
      of, "transitions", "Yearly probability",
      check = check_new_transitions,
      fill = function(value, subject) fill_transitions(value, subject$own$levels, subject$grid),
      apply = with_transitions,
      words = function(value, name) paste("gives", name, rule_words(value, "transitions"))
    ),
    transition_ratio = flow_kind(
      of, c(ratio = "ratio"), 1, "Ratio",
      apply = with_transition_ratios, words = transition_ratio_words
    )
  )
}

value_kinds_of_change <- function() {
  of <- "continuous"
  moving <- function(column, none, template, unit = "Value") {
    number_kind(of, names(column), column, none, template, unit, moves = TRUE)
  }
  choosing <- function(side, none) {
    template <- paste("does so only in those whose %s would be", side, "%s without the policy")
    number_kind(of, side, stats::setNames("real", side), none, template, "Value", chooses = TRUE)
  }
  list(
    distribution = replacing_kind(
      of, "distribution", "Value", moves = TRUE,
      check = function(value, label) check_continuous(value, label, policy = TRUE),
      fill = fill_new_distribution,
      words = function(value, name) paste("gives", name, "a new distribution", distribution_words(value))
    ),
    scale = moving(c(scale = "ratio"), 1, "multiplies %s by %s", "Ratio"),
    shift = moving(c(shift = "real"), 0, "shifts %s by %s"),
    floor = moving(c(floor = "real"), -Inf, "raises %s to at least %s"),
    cap = moving(c(cap = "real"), Inf, "lowers %s to at most %s"),
    above = choosing("above", Inf),
    below = choosing("below", -Inf),
    drift = replacing_kind(
      of, "drift", "Change in a year",
      check = function(value, label) check_drift(value, label, policy = TRUE),
      fill = function(value, subject) fill_drift(value, subject$grid),
      words = function(value, name) paste("gives", name, rule_words(value, "drift"))
    ),
    trend = replacing_kind(
      of, "trend", "Change in a year",
      check = check_new_trend,
      fill = function(value, subject) if (is.data.frame(value)) fill_table(value, "trend", subject$grid) else value,
      words = function(value, name) paste("sets the yearly trend in", name, "to", amount_words(value))
    )
  )
}

rate_kinds <- function() {
  multiplier <- function(rate, what, of = "disease") {
    number_kind(of, rate, c(ratio = "ratio"), 1, paste("multiplies", what, "%s by %s"), "Ratio")
  }
  list(
    incidence = multiplier("incidence", "the incidence of"),
    fatality = multiplier("fatality", "the death rate due to"),
    acute_fatality = multiplier("acute_fatality", "the acutely fatal fraction of"),
    remission = multiplier("remission", "the remission of"),
    added_remission = number_kind(
      "disease", "added_remission", c(rate = "rate"), 0, "raises the remission of %s by %s a year", "Rate"
    ),
    mortality = multiplier("mortality", "the all-cause rate of", of = "death")
  )
}

# A number, or a table with one `column`, whose values become the step's `field`.
number_kind <- function(of, field, column, none, template, unit, moves = FALSE, chooses = FALSE) {
  list(
    of = of,
    unit = unit,
    none = none,
    moves = moves,
    chooses = chooses,
    check = function(value, label) number_or_table(with_ratio_as(value, column), label, column, year_column),
    fill = function(value, subject, years) fill_by_series(value, subject$grid, years, none),
    apply = setting(field),
    words = function(value, name) sprintf(template, name, amount_words(value))
  )
}

# Any multiplier's `column` may be called "ratio".
with_ratio_as <- function(value, column) {
  if (is.data.frame(value) && column == "ratio" && !names(column) %in% tolower(names(value))) {
    names(value)[names(value) == "ratio"] <- names(column)
  }
  value
}

# A table with a value for some pairs of levels.
flow_kind <- function(of, column, none, unit, apply, words) {
  list(
    of = of, unit = unit, none = none, moves = names(column) == "share", chooses = FALSE, apply = apply, words = words,
    check = function(value, label) check_flows(value, label, column),
    fill = function(value, subject, years) {
      levels <- subject$own$levels
      fill_by_series(value, subject$grid, years, none, list(from = levels, to = levels))
    }
  )
}

# What stands in for a table or rule of the model's. Here `fill` is a function(value, subject), for one year.
replacing_kind <- function(of, field, unit, check, fill, words, apply = setting(field), moves = FALSE) {
  list(
    of = of, unit = unit, moves = moves, chooses = FALSE, check = check, apply = apply, words = words,
    fill = function(value, subject, years) fill_each_year(value, years, fill, subject)
  )
}

setting <- function(field) {
  function(step, values, subject) {
    step[[field]] <- values
    step
  }
}

check_new_transitions <- function(value, label) {
  if (is.data.frame(value)) {
    return(check_transitions(value, label, policy = TRUE))
  }
  rules <- c("net", "keep_prevalence", "zero")
  if (!is.character(value) || !isTRUE(value %in% rules)) {
    refuse_argument("transitions", paste(toString(dQuote(rules, FALSE)), "or a data frame"), value)
  }
  value
}

check_new_trend <- function(value, label) {
  if (!is.data.frame(value)) {
    return(check_number(value, name = "trend"))
  }
  number_or_table(value, label, c(trend = "real"), year_column)
}

# A policy's table is interpolated as the model's own was.
read_as_model <- function(table, own) {
  attr(table, "interpolation") <- attr(own, "interpolation") %||% attr(table, "interpolation")
  table
}

fill_new_prevalence <- function(table, subject) {
  table <- read_as_model(table, subject$input$prevalence)
  fill_prevalence(table, subject$own$levels, subject$grid)
}

# Where the table says nothing of skewness, it stays the model's.
fill_new_distribution <- function(table, subject) {
  table <- read_as_model(table, subject$input$distribution)
  check_surveyed_ages(table, subject$input$distribution, subject$grid)
  filled <- fill_continuous(table, subject$grid)
  if ("mean" %in% names(table) && !"skewness" %in% names(table)) {
    filled$skewness <- subject$own$skewness %||% filled$skewness
  }
  filled
}

# The names of the kinds that have `property`.
kinds_with <- function(property) {
  has <- vapply(change_kinds(), `[[`, NA, property)
  names(which(has))
}

check_change <- function(change, name, scenario) {
  kinds <- change_kinds()
  place <- paste(quoted(name), "in scenario", quoted(scenario))
  known <- quoted(names(kinds), "or", most = Inf)
  check_names(change, paste("The change of", place), paste("any of", known))
  change <- Filter(Negate(is.null), change)
  given <- names(change)
  unknown <- setdiff(given, names(kinds))
  if (length(unknown) > 0) {
    abort("The change of ", place, " has ", quoted(unknown), ". Use ", known, ".")
  }
  choosing <- intersect(given, kinds_with("chooses"))
  moving <- intersect(given, kinds_with("moves"))
  if (length(choosing) > 0 && length(moving) == 0) {
    abort("The change of ", place, " has `", choosing[1], "`, but no change such as `shift` to apply it to.")
  }
  for (what in given) {
    label <- paste("The", what, "of", place)
    change[[what]] <- kinds[[what]]$check(change[[what]], label)
  }
  change
}

# Refuses a change that its subject cannot have.
check_change_fits <- function(change, subject) {
  refuse <- function(...) abort("Scenario ", quoted(subject$scenario), " changes ", quoted(subject$name), ...)
  grid <- subject$grid
  if (is.null(subject$kind)) {
    names <- c(names(grid$risk_factors), names(grid$diseases), "death")
    refuse(", which the model does not have. Use ", quoted(names, "or"), ".")
  }
  applies <- function(kind) subject$kind %in% kind$of
  possible <- names(Filter(applies, change_kinds()))
  wrong <- setdiff(names(change), possible)
  if (length(wrong) > 0) {
    refuse(" by ", quoted(wrong), ", which it cannot have. Use ", quoted(possible, "or"), ".")
  }
  own <- subject$own
  has_trend <- is.data.frame(change$trend) || isTRUE(change$trend != 0)
  if (has_trend && !identical(change$drift %||% own$drift, "net")) {
    refuse(" by a `trend`, which is added to the net drift. Give drift = \"net\" too.")
  }
  if (subject$kind == "disease") check_disease_change(change, own, refuse)
}

check_disease_change <- function(change, own, refuse) {
  lasting <- intersect(names(change), c("fatality", "remission", "added_remission"))
  if (is_event(own) && length(lasting) > 0) {
    refuse(" by ", quoted(lasting), ", but a short event does not last. Use \"incidence\" or \"acute_fatality\".")
  }
  if (!is.null(change$remission) && all(own$remission == 0)) {
    refuse(" by multiplying its remission, but it has none. Use `added_remission`.")
  }
  if (!is.null(change$acute_fatality) && all(own$fatal_fraction == 0)) {
    refuse(" by multiplying its acutely fatal fraction, but it has none. Use `fatality`.")
  }
}

# Refuses limits that leave no room between them.
check_step <- function(step, subject) {
  refuse <- function(...) abort("Scenario ", quoted(subject$scenario), " gives ", quoted(subject$name), ...)
  if (any(step$floor > step$cap)) {
    refuse(" a `floor` that is above its `cap`. Swap them.")
  }
  bounded <- is.finite(step$above) & is.finite(step$below)
  if (any(bounded & step$above >= step$below)) {
    refuse(" an `above` that is not less than its `below`, so that nobody lies between them. Swap them.")
  }
  step
}
