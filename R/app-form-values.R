# From a policy to the values in the form, and back. Whatever the user did not touch is taken from the policy itself and
# not from the form, so nothing that the form cannot show is lost.

# What the form starts from: the `scenario`, the name of the policy that it `replaces` or `copies`, its `cost` if the
# form can show that, and the form's `values` and `rows`.
app_draft <- function(study, name = NULL, copy = FALSE) {
  scenarios <- study$result$scenarios
  taken <- names(scenarios)
  if (is.null(name)) {
    scenario <- hia_scenario(app_free_name("My policy", taken))
    rows <- list(app_first_row(study$model))
  } else {
    scenario <- scenarios[[check_choice(name, taken)]]
    rows <- app_change_rows(scenario$changes)
  }
  if (copy) {
    scenario$name <- app_free_name(paste("Copy of", name), taken)
  }
  cost <- app_plain_cost(study$valuation, name)
  list(
    scenario = scenario,
    replaces = if (!copy) name,
    copies = if (copy) name,
    cost = cost,
    values = app_form_values(scenario, cost, study$model),
    rows = rows
  )
}

app_free_name <- function(name, taken) {
  names <- make.unique(c(taken, name), sep = " ")
  utils::tail(names, 1)
}

# The first cost that is one number, and of this policy alone.
app_plain_cost <- function(valuation, name) {
  is_plain <- function(cost) {
    is_own <- !is.null(name) && identical(cost$scenario, name)
    is_number <- identical(names(cost$data), "cost")
    is_own && is_number && cost$per %in% app_policy_units
  }
  Find(is_plain, valuation$costs)
}

app_form_values <- function(scenario, cost, model) {
  groups <- names(model$groups)
  numbers <- list(
    success = if (is_number(scenario$success)) 100 * scenario$success,
    youngest = scenario$ages[1],
    oldest = scenario$ages[2],
    start = scenario$start,
    end = scenario$end,
    phase_in = scenario$phase_in,
    cost = cost$data$cost
  )
  others <- list(
    name = scenario$name,
    target = scenario$target,
    sex = scenario$sex %||% "both",
    groups = groups[groups %in% (scenario[["groups"]] %||% groups)],
    after = scenario$after %||% "usual",
    lag = toString(signif(scenario$lag, 4)),
    hold = if (scenario$hold) "held" else "once",
    one_year = scenario$one_year,
    per = cost$per %||% "treated"
  )
  c(lapply(numbers, app_digits), others)
}

# The names of the `values` that are no longer those of the draft.
app_touched <- function(draft, values) {
  names <- names(draft$values)
  is_same <- mapply(identical, values[names], draft$values)
  touched <- names[!is_same]
  has_ages <- "youngest" %in% touched || "oldest" %in% touched
  c(touched, if (has_ages) "ages")
}

app_form_scenario <- function(draft, values, rows, model) {
  arguments <- app_arguments(draft$scenario)
  touched <- app_touched(draft, values)
  known <- names(formals(hia_scenario))
  for (name in intersect(touched, known)) {
    arguments[[name]] <- app_blame(name, app_form_argument(name, values, model))
  }
  app_blame("name", hia_scenario(arguments$name))
  arguments$changes <- app_blame("changes", {
    changes <- app_row_changes(rows)
    hia_scenario(arguments$name, changes)$changes
  })
  do.call(hia_scenario, arguments)
}

# One argument of hia_scenario(). NULL stands for its default.
app_form_argument <- function(name, values, model) {
  value <- values[[name]]
  switch(name,
    name = trimws(value),
    success = app_required(value, name, 0, 100) / 100,
    ages = app_ages(
      youngest = app_typed(values$youngest, name),
      oldest = app_typed(values$oldest, name)
    ),
    sex = if (value != "both") value,
    groups = app_target_groups(value, model),
    start = ,
    end = ,
    phase_in = app_typed(value, name),
    after = if (value != "usual") value,
    lag = app_lag(value),
    hold = value == "held",
    value
  )
}

# Either may be NULL, for no limit.
app_ages <- function(youngest, oldest) {
  ages <- c(youngest %||% 0, oldest %||% Inf)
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

# One number, or several with a space or semicolon between them.
app_lag <- function(text) {
  numbers <- strsplit(text, ",? +|; *")[[1]]
  numbers |>
    lapply(app_typed, "lag") |>
    unlist()
}

# The valuation once the policy called `name` has the form's cost, and the other costs of the policy that it came from.
app_form_valuation <- function(valuation, draft, values, name) {
  shown <- draft$cost
  is_copy <- !is.null(draft$copies)
  valuation <- valuation |>
    app_without_cost(shown$name) |>
    app_reassign_costs(draft$replaces %||% draft$copies, c(draft$copies, name)) |>
    app_with_cost(if (is_copy) shown)
  amount <- app_typed(values$cost, "cost")
  if (is.null(amount)) {
    return(valuation)
  }
  label <- if (!is_copy && !is.null(shown)) app_own_name(shown)
  cost <- hia_cost(amount, values$per, scenario = name, name = label)
  app_with_cost(valuation, cost)
}
