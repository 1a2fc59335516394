# From a policy to the values in the form, and back. Whatever the user did not touch is taken from the policy itself and
# not from the form, so nothing that the form cannot show is lost.

# What the form starts from: the `scenario`, the name of the policy that it `replaces` or `copies`, its `cost` if the
# form can show that, and the form's `values` and `rows`.
app_draft <- function(study, name = NULL, copy = FALSE) {
  scenarios <- study$result$scenarios
  scenario <- if (is.null(name)) hia_scenario("My policy") else scenarios[[check_choice(name, names(scenarios))]]
  if (is.null(name) || copy) {
    wanted <- if (copy) paste("Copy of", name) else scenario$name
    free <- make.unique(c(names(scenarios), wanted), sep = " ")
    scenario$name <- free[length(free)]
  }
  cost <- Find(function(cost) app_is_plain_cost(cost, name), study$valuation$costs)
  list(
    scenario = scenario,
    replaces = if (!copy) name,
    copies = if (copy) name,
    cost = cost,
    values = app_form_values(scenario, cost, study$model),
    rows = if (is.null(name)) app_first_row(study$model) else app_change_rows(scenario$changes)
  )
}

app_is_plain_cost <- function(cost, name) {
  is_own <- !is.null(name) && identical(cost$scenario, name)
  is_own && cost$per %in% app_policy_units && identical(names(cost$data), "cost")
}

app_form_values <- function(scenario, cost, model) {
  ages <- scenario$ages %||% c(NA, NA)
  list(
    name = scenario$name,
    success = if (is_number(scenario$success)) 100 * scenario$success else NA,
    youngest = ages[1],
    oldest = if (is.finite(ages[2])) ages[2] else NA,
    target = scenario$target,
    sex = scenario$sex %||% "both",
    groups = intersect(names(model$groups), scenario[["groups"]] %||% names(model$groups)),
    start = scenario$start %||% NA,
    end = scenario$end %||% NA,
    after = scenario$after %||% "usual",
    phase_in = scenario$phase_in,
    lag = toString(signif(scenario$lag, 4)),
    hold = if (scenario$hold) "held" else "once",
    one_year = scenario$one_year,
    cost = cost$data$cost %||% NA,
    per = cost$per %||% "treated"
  )
}

# The names of the `values` that are no longer those of the draft. The page holds numbers to 15 digits.
app_touched <- function(draft, values) {
  is_same <- function(name) identical(as.character(values[[name]]), as.character(draft$values[[name]]))
  Filter(Negate(is_same), names(draft$values))
}

app_form_scenario <- function(draft, values, rows, model) {
  touched <- app_touched(draft, values)
  if (any(c("youngest", "oldest") %in% touched)) {
    touched <- c(touched, "ages")
  }
  arguments <- app_arguments(draft$scenario)
  for (name in intersect(touched, names(formals(hia_scenario)))) {
    arguments[name] <- list(app_blame(name, app_form_argument(name, values, model)))
  }
  app_blame("name", hia_scenario(arguments$name))
  arguments$changes <- app_blame("changes", hia_scenario(arguments$name, app_row_changes(rows))$changes)
  do.call(hia_scenario, arguments)
}

# One argument of hia_scenario().
app_form_argument <- function(name, values, model) {
  value <- values[[name]]
  switch(name,
    name = trimws(value),
    success = check_number(value, 0, 100, name = name) / 100,
    ages = app_ages(values$youngest, values$oldest),
    sex = if (value != "both") value,
    groups = app_target_groups(value, model),
    start = ,
    end = app_filled(value),
    after = if (value != "usual") value,
    lag = app_lag(value),
    hold = value == "held",
    value
  )
}

app_ages <- function(youngest, oldest) {
  ages <- c(app_filled(youngest) %||% 0, app_filled(oldest) %||% Inf)
  if (ages[1] < 0 || ages[1] > ages[2]) {
    abort("The youngest age must be 0 or more, and not above the oldest.")
  }
  if (ages[1] > 0 || ages[2] < Inf) ages
}

app_target_groups <- function(groups, model) {
  if (length(groups) == 0) {
    abort("The policy reaches no group. Tick at least one.")
  }
  if (!setequal(groups, names(model$groups))) groups
}

app_lag <- function(text) {
  lag <- number_or_na(strsplit(trimws(text), "[,;]? +|[,;]")[[1]])
  # "0,5" may be half a year.
  if (anyNA(lag) || grepl("^ *[0-9]+,[0-9]+ *$", text)) {
    refuse_argument("lag", "a whole number of years, or shares such as 0.5, 0.3, 0.2", text)
  }
  if (length(lag) == 0) 0 else lag
}

# The valuation once the policy called `name` has the form's cost, and the other costs of the policy that it came from.
app_form_valuation <- function(valuation, draft, values, name) {
  origin <- c(draft$replaces, draft$copies)
  is_touched <- any(c("cost", "per") %in% app_touched(draft, values))
  if (!is.null(origin)) {
    shown <- names(valuation$costs) %in% draft$cost$name
    kept <- if (!is.null(draft$copies)) valuation$costs[shown]
    if (any(shown)) valuation <- app_revalue(valuation, costs = valuation$costs[!shown])
    valuation <- app_reassign_costs(valuation, origin, c(draft$copies, name))
    if (length(kept) > 0) valuation <- app_revalue(valuation, costs = c(valuation$costs, kept))
  }
  if (!is_number(values$cost)) {
    return(valuation)
  }
  keeps_name <- !is_touched && identical(name, draft$replaces)
  cost <- if (keeps_name) draft$cost else hia_cost(values$cost, values$per, scenario = name)
  app_revalue(valuation, costs = c(valuation$costs, list(cost)))
}
