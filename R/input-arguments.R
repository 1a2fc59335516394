# Type checks for the arguments of exported functions. Each returns its argument, cleaned.

refuse_argument <- function(name, wanted, x) {
  abort("`", name, "` must be ", wanted, ", not ", described(x), ".")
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

# `maker` names the function that makes such an object, as in "hia_model()".
check_object <- function(x, class, maker, name = deparse1(substitute(x))) {
  if (!inherits(x, class)) refuse_argument(name, paste("made by", maker), x)
  if (!isTRUE(x$format <= object_format)) {
    abort("`", name, "` was saved by a later release of hiasim. Update the package to use it.")
  }
  x
}

# A list of such objects; one alone need not be wrapped in a list.
check_objects <- function(x, class, maker, name = deparse1(substitute(x))) {
  force(name)
  if (inherits(x, class)) x <- list(x)
  if (!is.null(x) && (!is.list(x) || is.object(x))) refuse_argument(name, paste("a list of objects from", maker), x)
  for (i in seq_along(x)) check_object(x[[i]], class, maker, paste0(name, "[[", i, "]]"))
  as.list(x)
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
