# What the exact engine can do with a continuous factor. It follows people along one line of values, so it refuses a
# run in which a person's future depends on two numbers that can vary apart.

# `policies` are from kernel_policy().
check_exact_factors <- function(model, policies) {
  factors <- model$grid$risk_factors
  for (index in which(vapply(factors, is_continuous, NA))) {
    factor <- factors[[index]]
    name <- quoted(names(factors)[index])
    if (isTRUE(factor$tracking < 1)) {
      refuse_exact(name, ": with a `tracking` below 1, people change rank at random.")
    }
    can_be_random <- !is_surveyed(factor) && any(model$parameters$drift_sd[, index] > 0)
    for (scenario in names(policies)) {
      policy <- policy_on_factor(policies[[scenario]], index, factor)
      subject <- paste(name, "in scenario", quoted(scenario))
      check_exact_distributions(policy, factor, subject)
      if (can_be_random) check_exact_tracks(policy, factor, subject)
    }
  }
}

refuse_exact <- function(subject, reason, remedy = NULL) {
  abort(
    "The exact engine cannot follow ", subject, reason, " Use method = \"microsim\"", remedy, ".",
    where = list(argument = "method")
  )
}

# The policy with the `changes` of one factor, by year, and for the reference and each of its rules whether it `drifts`.
policy_on_factor <- function(policy, index, factor) {
  rules <- unlist(policy$dynamics[[index]], recursive = FALSE)
  policy$changes <- lapply(policy$changes, `[[`, index)
  policy$changes_drift <- length(rules) > 0
  policy$drifts <- c(!identical(factor$drift, "zero"), vapply(rules, `[[`, "", "rule") != "zero")
  policy
}

check_exact_distributions <- function(policy, factor, subject) {
  for (change in policy$changes) {
    if (!is.null(change$distribution) && is_surveyed(change$distribution) != is_surveyed(factor)) {
      refuse_exact(
        subject, ", which exchanges survey records for a mean and spread, or the other way round.",
        ", or give both distributions in the same form"
      )
    }
  }
}

# Under a random drift, a person's value with the policy must tell what it would have been without it, if that is read.
check_exact_tracks <- function(policy, factor, subject) {
  if (!any(policy$drifts) || !needs_both_tracks(policy) || keeps_distance(policy, factor)) {
    return(invisible())
  }
  refuse_exact(
    subject,
    paste(
      ". Its drift is random, and the scenario needs each person's value both with and without the change, which then",
      "vary apart."
    ),
    ", or drift = \"zero\", or a held change that leaves the drift alone and is not kept after its end"
  )
}

# The kinds of change that the policy makes to the factor's values.
value_changes <- function(policy) {
  kinds <- unlist(lapply(policy$changes, names))
  setdiff(kinds, c("drift", "trend"))
}

needs_both_tracks <- function(policy) {
  kinds <- value_changes(policy)
  lags <- length(policy$delays) > 1
  ends <- function(stage) any(stage$back < 1e6)
  returns <- any(vapply(policy$stages, ends, NA))
  chooses <- policy$hold && any(c("above", "below") %in% kinds)
  if (policy$changes_drift && (lags || returns || chooses)) {
    return(TRUE)
  }
  length(kinds) > 0 && changes_for_good(policy) && (lags || returns)
}

# A held change is only laid over people's values, unless they keep it after the end.
changes_for_good <- function(policy) {
  keeps <- function(stage) any(stage$keeps & stage$stop < 1e6)
  !policy$hold || any(vapply(policy$stages, keeps, NA))
}

# Whether the two values stay the same distance apart in everyone: a normal factor, with the same noise, only shifted.
keeps_distance <- function(policy, factor) {
  if (any(factor$skewness > 0) || !all(policy$drifts)) {
    return(FALSE)
  }
  same_spread <- function(change) {
    target <- change$distribution
    is.null(target) || (!target$lognormal && all(target$sd == factor$sd))
  }
  only_shifts <- all(value_changes(policy) %in% c("shift", "distribution"))
  !changes_for_good(policy) || (only_shifts && all(vapply(policy$changes, same_spread, NA)))
}

# The most nodes that the core's meshes are likely to have together, where a policy has one threshold.
mesh_nodes <- function(factors) {
  smooth <- if (length(factors) > 1) 60 else 150
  nodes <- function(factor) {
    if (is_surveyed(factor)) 2 * dim(factor$record_values)[3] + 256 else smooth
  }
  prod(vapply(factors, nodes, 0))
}
