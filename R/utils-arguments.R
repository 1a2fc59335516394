# Type checks for the arguments of exported functions. Each returns its argument, cleaned.

refuse_argument <- function(name, wanted, x) {
  abort("`", name, "` must be ", wanted, ", not ", described(x), ".", where = list(argument = name))
}

# Refuses a call that leaves out an argument without a default. Every exported function starts with it.
check_required <- function(except = NULL, frame = parent.frame()) {
  arguments <- formals(sys.function(sys.parent()))
  required <- names(arguments)[!nzchar(arguments)]
  for (name in setdiff(required, c("...", except))) {
    if (eval(call("missing", as.name(name)), frame)) {
      abort("`", name, "` is missing. It has no default: see the help page.", where = list(argument = name))
    }
  }
}

is_number <- function(x) is.numeric(x) && length(x) == 1 && !is.na(x)

check_number <- function(x, min = -Inf, max = Inf, whole = FALSE, finite = TRUE, name = deparse1(substitute(x))) {
  fits <- is_number(x) && all(x >= min, x <= max, !whole || x == round(x), !finite || is.finite(x))
  if (!fits) refuse_argument(name, paste0(if (whole) "a whole number" else "a number", range_words(min, max)), x)
  as.numeric(x)
}

range_words <- function(min, max) {
  ends <- vapply(c(min, max), format, "", scientific = FALSE)
  if (is.finite(min) && is.finite(max)) return(paste(" from", ends[1], "to", ends[2]))
  if (is.finite(min)) return(paste(" of at least", ends[1]))
  if (is.finite(max)) paste(" of at most", ends[2]) else ""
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
  if (several && is.null(x)) return(character())
  wanted <- paste(if (several) "any of" else "one of", quoted(choices, "or"))
  if (!is.character(x) || (!several && length(x) != 1)) refuse_argument(name, wanted, x)
  if (!all(x %in% choices)) refuse_argument(name, wanted, setdiff(x, choices)[1])
  unique(x)
}

# Methods must take `...`, where a misspelt argument would otherwise vanish.
check_no_dots <- function(...) {
  if (...length() == 0) return(invisible())
  given <- ...names() %||% character(...length())
  abort("Unknown argument: ", listed(ifelse(is.na(given) | given == "", "one without a name", given)), ".")
}

check_installed <- function(package, purpose) {
  if (!requireNamespace(package, quietly = TRUE)) {
    abort("The package ", package, " is needed ", purpose, ". Run install.packages(\"", package, "\").")
  }
}

check_names <- function(x, what, wanted) {
  named <- length(x) == 0 || (!is.null(names(x)) && all(nzchar(names(x)) & !is.na(names(x))))
  if (!is.list(x) || is.object(x) || !named) abort(what, " must be a list that names ", wanted, ".")
  if (anyDuplicated(names(x))) abort(what, " names ", quoted(names(x)[duplicated(names(x))][1]), " twice. Keep one.")
}

interval_ends <- function(level) {
  if (!is_number(level) || level <= 0 || level >= 1) {
    refuse_argument("level", "a number between 0 and 1, such as 0.95", level)
  }
  (1 + c(-level, level)) / 2
}
