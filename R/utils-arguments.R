# Type checks for the arguments of exported functions. Each returns its argument, cleaned.

refuse_argument <- function(name, wanted, x) {
  abort("`", name, "` must be ", wanted, ", not ", described(x), ".", where = list(argument = name))
}

# Refuses a call that leaves out an argument without a default. Every exported function starts with it.
check_required <- function(except = NULL, frame = parent.frame()) {
  caller <- sys.function(sys.parent())
  arguments <- formals(caller)
  has_default <- nzchar(arguments) | names(arguments) %in% c("...", except)
  for (name in names(arguments)[!has_default]) {
    is_missing <- call("missing", as.name(name))
    if (eval(is_missing, frame)) {
      abort("`", name, "` is missing. It has no default: see the help page.", where = list(argument = name))
    }
  }
}

is_number <- function(x) is.numeric(x) && length(x) == 1 && !is.na(x)

check_number <- function(x, min = -Inf, max = Inf, whole = FALSE, finite = TRUE, name = deparse1(substitute(x))) {
  in_range <- is_number(x) && x >= min && x <= max
  fits <- in_range && (!whole || x == round(x)) && (!finite || is.finite(x))
  if (!fits) {
    kind <- if (whole) "a whole number" else "a number"
    refuse_argument(name, paste0(kind, range_words(min, max)), x)
  }
  as.numeric(x)
}

range_words <- function(min, max) {
  low <- format(min, scientific = FALSE)
  high <- format(max, scientific = FALSE)
  if (min > -Inf && max < Inf) {
    paste(" from", low, "to", high)
  } else if (min > -Inf) {
    paste(" of at least", low)
  } else if (max < Inf) {
    paste(" of at most", high)
  }
}

check_string <- function(x, name = deparse1(substitute(x))) {
  fits <- is.character(x) && length(x) == 1 && !is.na(x) && nzchar(x)
  if (!fits) refuse_argument(name, "one non-empty string", x)
  unname(x)
}

check_flag <- function(x, name = deparse1(substitute(x))) {
  if (!isTRUE(x) && !isFALSE(x)) refuse_argument(name, "TRUE or FALSE", x)
  isTRUE(x)
}

check_choice <- function(x, choices, several = FALSE, name = deparse1(substitute(x))) {
  if (several && is.null(x)) {
    return(character())
  }
  well_formed <- is.character(x) && (several || length(x) == 1)
  if (well_formed && all(x %in% choices)) {
    return(unique(x))
  }
  wanted <- paste(if (several) "any of" else "one of", quoted(choices, "or"))
  found <- if (well_formed) setdiff(x, choices)[1] else x
  refuse_argument(name, wanted, found)
}

# Methods must take `...`, where a misspelt argument would otherwise vanish.
check_no_dots <- function(...) {
  if (...length() > 0) {
    given <- ...names() %||% character(...length())
    given[given %in% c(NA, "")] <- "one without a name"
    abort("Unknown argument: ", listed(given), ".")
  }
}

check_installed <- function(package, purpose) {
  if (!requireNamespace(package, quietly = TRUE)) {
    abort("The package ", package, " is needed ", purpose, ". Run install.packages(\"", package, "\").")
  }
}

check_names <- function(x, what, wanted) {
  given <- names(x)
  named <- length(given) == length(x) && !any(given %in% c(NA, ""))
  if (!is.list(x) || is.object(x) || !named) {
    abort(what, " must be a list that names ", wanted, ".")
  }
  twice <- anyDuplicated(given)
  if (twice > 0) {
    abort(what, " names ", quoted(given[twice]), " twice. Keep one.")
  }
}

interval_ends <- function(level) {
  if (!is_number(level) || level <= 0 || level >= 1) {
    refuse_argument("level", "a number between 0 and 1, such as 0.95", level)
  }
  (1 + c(-level, level)) / 2
}
