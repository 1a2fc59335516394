# Saved objects, and how those of an earlier release are opened.

# Every object carries this number, so that a later release can tell which migrations it needs.
object_format <- 2L

new_object <- function(fields, class) {
  structure(c(list(format = object_format), fields), class = class)
}

# Returns `x` in the present format, so its value must be kept. `maker` names the function that makes such an object,
# as in "hia_model()". An object with population groups is refused unless the caller can take them.
check_object <- function(x, class, maker, name = deparse1(substitute(x)), groups = FALSE) {
  if (!inherits(x, class)) refuse_argument(name, paste("made by", maker), x)
  opened <- open_object(x, name)
  if (is_grouped(opened) && !groups) only_member(opened, name) else opened
}

# A list of such objects; one alone need not be wrapped in a list.
check_objects <- function(x, class, maker, name = deparse1(substitute(x))) {
  force(name)
  if (inherits(x, class)) x <- list(x)
  if (!is.null(x) && (!is.list(x) || is.object(x))) refuse_argument(name, paste("a list of objects from", maker), x)
  x <- as.list(x)
  for (i in seq_along(x)) x[[i]] <- check_object(x[[i]], class, maker, paste0(name, "[[", i, "]]"))
  x
}

# As check_object(), for a method, which knows the class already.
open_object <- function(x, name = deparse1(substitute(x))) {
  format <- saved_format(x)
  if (!isTRUE(format <= object_format)) {
    abort("`", name, "` was saved by a later release of hiasim. Update the package to use it.")
  }
  if (format == object_format) x else migrate(x)
}

# Objects whose elements are all tables or columns keep the number in an attribute.
saved_format <- function(x) {
  has_fields <- is.object(x) && is.list(x) && !is.data.frame(x)
  attr(x, "format") %||% if (has_fields) x[["format"]]
}

# Brings every object within `x` to the present format, the innermost first.
migrate <- function(x) {
  if (is.list(x) && !is.data.frame(x)) {
    nested <- vapply(x, is.list, NA)
    x[nested] <- lapply(unclass(x)[nested], migrate)
  }
  if (!isTRUE(saved_format(x) < object_format)) {
    return(x)
  }
  x <- from_format_1(x)
  if (is.null(attr(x, "format"))) {
    x$format <- object_format
  } else {
    attr(x, "format") <- object_format
  }
  x
}

# A class whose fields have changed has a method, beside its constructor.
from_format_1 <- function(x) UseMethod("from_format_1")

#' @export
from_format_1.default <- function(x) x
