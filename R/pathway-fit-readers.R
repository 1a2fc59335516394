# Reads the fits of the packages survival and flexsurv. Each reader takes the fit and a function that refuses it, and
# returns
#   estimates, covariance  on the fit's own scale
#   rows, terms            as in pathway_read_fit()
#   is_counting            whether the times are Surv(start, stop, event)
#   observed, categories   each patient's times and factors, for the Kaplan-Meier curve alone; or NULL

pathway_fit_readers <- function() {
  list(survreg = pathway_read_survreg, coxph = pathway_read_coxph, flexsurvreg = pathway_read_flexsurv)
}

# survreg() has log(time) = linear predictor + scale * error. `location` and `spread` are the parameters that those two
# become, with their signs on the link scale.
pathway_survreg_forms <- list(
  exponential = list(family = "exponential", location = c(rate = -1)),
  weibull = list(family = "weibull", location = c(scale = 1), spread = c(shape = -1)),
  rayleigh = list(family = "weibull", location = c(scale = 1), spread = c(shape = -1)),
  lognormal = list(family = "lognormal", location = c(meanlog = 1), spread = c(sdlog = 1)),
  loggaussian = list(family = "lognormal", location = c(meanlog = 1), spread = c(sdlog = 1)),
  loglogistic = list(family = "loglogistic", location = c(scale = 1), spread = c(shape = -1))
)

pathway_read_survreg <- function(fit, refuse) {
  form <- if (is.character(fit$dist)) pathway_survreg_forms[[fit$dist]]
  if (is.null(form)) {
    refuse("must have the distribution ", quoted(names(pathway_survreg_forms), "or"), ".")
  }
  if (inherits(fit, "survreg.penal")) {
    refuse("is penalised. Fit it with splines::ns() and without a frailty.")
  }
  columns <- pathway_design_columns(fit$terms, fit$xlevels, fit$contrasts, refuse)
  estimates <- pathway_without_aliased(fit$coefficients)
  terms <- pathway_linear_terms(names(estimates), columns, form$location, refuse)
  strata <- pathway_fit_strata(fit$terms, names(fit$scale), refuse)
  rows <- cbind(pathway_neutral_rows(form$family), strata)
  for (stratum in seq_along(fit$scale)[!is.null(form$spread)]) {
    scale <- fit$scale[stratum]
    name <- trimws(paste("Log(scale)", names(scale)))
    estimates[name] <- log(scale)
    spread <- pathway_constant_term(length(estimates), form$spread, stratum)
    terms <- c(terms, list(spread))
  }
  # A scale that was fixed has no place in the fit's matrix.
  estimated <- seq_len(nrow(fit$var))
  covariance <- pathway_placed_covariance(fit$var, estimated, length(estimates))
  c(list(estimates = estimates, covariance = covariance, rows = rows, terms = terms), pathway_fit_data(fit))
}

# A coefficient that the data cannot tell from the others is NA, and has no part in the fit's predictions.
pathway_without_aliased <- function(estimates) replace(estimates, is.na(estimates), 0)

pathway_placed_covariance <- function(covariance, places, size) {
  whole <- matrix(0, size, size)
  whole[places, places] <- covariance
  whole
}

# A family's row with each parameter at 0 on its link scale.
pathway_neutral_rows <- function(family) {
  links <- pathway_families[[family]]$links
  data.frame(family = family, as.list(ifelse(links == "log", 1, 0)))
}

# `target` is a multiplier, named by the parameter.
pathway_constant_term <- function(estimate, target, stratum = NULL) {
  list(parameter = names(target), coefficient = unname(target), estimate = estimate, parts = list(), stratum = stratum)
}

pathway_linear_terms <- function(names, columns, target, refuse, estimates = seq_along(names)) {
  unknown <- setdiff(names, names(columns))
  if (length(unknown) > 0) {
    refuse("has the coefficient ", quoted(unknown), ", which cannot be traced to a covariate. Use plain columns.")
  }
  term <- function(name, estimate) {
    own <- pathway_constant_term(estimate, target)
    own$parts <- columns[[name]]
    c(own, list(name = name))
  }
  unname(Map(term, names, estimates))
}

# The times and factors of a fit from survival, as far as they can still be found.
pathway_fit_data <- function(fit, frame = pathway_fit_frame(fit)) {
  times <- fit[["y"]] %||% frame[[1]]
  names(frame) <- sub("^(survival::)?(strata|factor|as.factor)[(]([^,]*)[)]$", "\\3", names(frame))
  factors <- Filter(is.factor, frame)
  categories <- lapply(factors, sub, pattern = "^.*=", replacement = "")
  list(
    is_counting = identical(attr(times, "type"), "counting"),
    observed = pathway_observed_times(times, fit[["weights"]]),
    categories = categories
  )
}

pathway_fit_frame <- function(fit) {
  frame <- tryCatch(stats::model.frame(fit), error = function(e) NULL)
  if (NROW(frame) == length(fit$linear.predictors)) frame else data.frame()
}

# A data frame of start, stop, event and weight; NULL unless the times are censored on the right alone.
pathway_observed_times <- function(times, weights = NULL) {
  type <- attr(times, "type") %||% "none"
  if (!type %in% c("right", "counting")) {
    return(NULL)
  }
  times <- unname(unclass(times))
  last <- ncol(times)
  data.frame(
    start = if (last == 3) times[, 1] else -1,
    stop = times[, last - 1],
    event = times[, last] == 1,
    weight = unname(weights) %||% 1
  )
}

pathway_read_coxph <- function(fit, refuse) {
  specials <- attr(fit$terms, "specials")
  is_plain <- !inherits(fit, c("coxph.penal", "coxphms")) && is.null(specials$tt)
  if (!is_plain) {
    refuse("is penalised, multi-state or has tt(). Give a plain Cox model for each edge.")
  }
  columns <- pathway_design_columns(fit$terms, fit$xlevels, fit$contrasts, refuse)
  estimates <- pathway_without_aliased(fit$coefficients %||% numeric())
  slopes <- pathway_linear_terms(names(estimates), columns, c(hazard = 1), refuse)
  no_data <- function(e) {
    refuse(
      "gives no baseline hazard: ", conditionMessage(e), ". It needs its data, or model = TRUE, and no interaction ",
      "with strata()."
    )
  }
  curves <- tryCatch(suppressWarnings(survival::survfit(fit, se.fit = FALSE)), error = no_data)
  strata <- pathway_fit_strata(fit$terms, names(curves$strata), refuse)
  stratum <- rep(strata$stratum, curves$strata %||% length(curves$time))
  events <- as.vector(rowsum(curves$n.event, stratum))
  if (any(events == 0)) {
    refuse("has a stratum without events, and so without a hazard. Merge it with another.")
  }
  # The mean covariates of those with an event are where the baseline's error is independent of the coefficients'.
  frame <- pathway_fit_frame(fit)
  centres <- tryCatch(pathway_cox_centres(fit, frame, nrow(strata)), error = no_data)
  rows <- terms <- list()
  for (i in strata$stratum) {
    bands <- pathway_cox_bands(curves$time[stratum == i], curves$cumhaz[stratum == i])
    bands$rate <- bands$rate * exp(sum((centres[i, ] - fit$means) * estimates))
    rows[[i]] <- cbind(family = "piecewise", bands, strata[i, , drop = FALSE], row.names = NULL)
    level <- pathway_constant_term(length(estimates) + i, c(rate = 1), i)
    centre <- function(j) pathway_constant_term(j, c(rate = -centres[[i, j]]), i)
    centring <- lapply(seq_along(estimates), centre)
    terms <- c(terms, list(level), centring)
  }
  levels <- 0 * events
  names(levels) <- trimws(paste("baseline", names(curves$strata)))
  baselines <- length(estimates) + strata$stratum
  covariance <- pathway_placed_covariance(fit$var %||% 0, seq_along(estimates), max(baselines))
  diag(covariance)[baselines] <- pathway_cox_variances(fit, events)
  terms <- c(slopes, terms)
  read <- list(estimates = c(estimates, levels), covariance = covariance, rows = bind_rows(rows), terms = terms)
  c(read, pathway_fit_data(fit, frame))
}

# `events` are weighted, and weights that are not counts say nothing of precision.
pathway_cox_variances <- function(fit, events) {
  if (is.null(fit$naive.var)) 1 / events else sum(events) / (events * fit$nevent)
}

# A matrix [stratum, coefficient].
pathway_cox_centres <- function(fit, frame, strata) {
  if (length(fit$coefficients) == 0) {
    return(matrix(0, strata, 0))
  }
  design <- stats::model.matrix(fit)
  times <- unclass(fit[["y"]] %||% frame[[1]])
  weight <- times[, ncol(times)] * (fit[["weights"]] %||% 1)
  named <- grep("^(survival::)?strata[(]", names(frame))
  stratum <- if (strata == 1) rep(1, nrow(design)) else survival::strata(frame[named], shortlabel = TRUE)
  rowsum(design * weight, stratum) / as.vector(rowsum(weight, stratum))
}

# Bands of constant hazard that meet the cumulative hazard `total` at each event time, and a last one beyond the data.
pathway_cox_bands <- function(time, total, most = 1000) {
  end <- max(time)
  steps <- which(diff(c(0, total)) > 0 & time > 0)
  shares <- seq_len(most) / most
  ranks <- ceiling(shares * length(steps))
  kept <- unique(steps[ranks])
  knots <- c(0, time[kept])
  totals <- c(0, total[kept])
  late <- max(1, floor(0.8 * length(knots)))
  last_rate <- (max(totals) - totals[late]) / (end - knots[late])
  if (end > max(knots)) {
    knots <- c(knots, end)
    totals <- c(totals, max(totals))
  }
  rates <- diff(totals) / diff(knots)
  data.frame(time = knots, rate = c(rates, last_rate), follow_up = end)
}

pathway_read_flexsurv <- function(fit, refuse) {
  rows <- pathway_flexsurv_rows(fit, refuse)
  if (!is.null(fit$call$bhazard)) {
    inform("A fit with `bhazard` is of the excess hazard. Add the rest with pathway_background(as = \"addition\").")
  }
  estimates <- stats::setNames(fit$res.t[, "est"], rownames(fit$res.t))
  parameters <- fit$dlist$pars
  design <- pathway_flexsurv_design(fit, refuse)
  terms <- list()
  for (i in seq_along(parameters)) {
    target <- stats::setNames(1, tolower(parameters[i]))
    places <- fit$mx[[parameters[i]]]
    # Effects on any but the location parameter are named as in shape(age).
    wrapped <- paste0("^", parameters[i], "[(](.*)[)]$")
    names <- sub(wrapped, "\\1", names(estimates)[fit$covpars[places]])
    slopes <- pathway_linear_terms(names, design[[parameters[i]]], target, refuse, fit$covpars[places])
    terms <- c(terms, list(pathway_constant_term(i, target)), slopes)
  }
  frame <- fit$data$m
  data <- pathway_fit_data(list(y = frame[[1]], weights = frame[["(weights)"]]), frame)
  covariance <- if (length(fit$optpars) > 0) fit$cov else 0
  covariance <- pathway_placed_covariance(covariance, fit$optpars, length(estimates))
  c(list(estimates = estimates, covariance = covariance, rows = rows, terms = terms), data)
}

pathway_flexsurv_rows <- function(fit, refuse) {
  if (is.null(fit$aux$knots)) {
    family <- pathway_find_family(fit$dlist$name)
    parameters <- tolower(fit$dlist$pars)
    known <- !is.na(family) && identical(parameters, pathway_parameters(family))
    if (!known) {
      refuse("has the distribution ", quoted(fit$dlist$name), ". Fit one of those in ?pathway_model.")
    }
    return(pathway_neutral_rows(family))
  }
  is_usual <- all(c(fit$aux$timescale, fit$aux$spline) %in% c("log", "rp"))
  if (!is_usual) {
    refuse("is a spline in plain time or with another basis. Fit it with flexsurvspline()'s defaults.")
  }
  family <- pathway_find_family(paste("spline", fit$aux$scale))
  data.frame(pathway_neutral_rows(family), knot = unname(fit$aux$knots))
}

# By parameter, the columns of its design. The model frame has the variables of all, as they are to be predicted.
pathway_flexsurv_design <- function(fit, refuse) {
  frame <- fit$data$m
  if (is.null(frame)) {
    refuse("has lost its data, which hold the levels of its factors. Give it as it was fitted.")
  }
  whole <- attr(frame, "terms")
  factors <- Filter(function(x) is.factor(x) || is.character(x), frame)
  levels <- lapply(factors, function(x) levels(as.factor(x)))
  sapply(names(fit$mx)[lengths(fit$mx) > 0], simplify = FALSE, function(parameter) {
    own <- stats::delete.response(stats::terms(fit$all.formulae[[parameter]], data = frame[-1]))
    contrasts <- attr(fit$data$mml[[parameter]], "contrasts")
    pathway_design_columns(own, levels, contrasts, refuse, whole)
  })
}
