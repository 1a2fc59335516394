# The draws of an analysis and the groups of a model go through the same steps, mostly with the same inputs. Within
# reusing(), a step that is marked with reused() is done again only when its arguments have changed.

reuse <- new.env()

# Evaluates `code`. What it keeps is dropped when the outermost such call ends.
reusing <- function(code) {
  if (is.null(reuse$kept)) {
    reuse$kept <- list()
    on.exit(reuse$kept <- NULL)
  }
  code
}

# `f(...)`, which must depend on its arguments alone. Each `slot`, a character vector, keeps its last value only, so
# memory stays flat. A value that came with a warning or message is not kept, so that those are given every time.
reused <- function(slot, f, ...) {
  if (is.null(reuse$kept)) {
    return(f(...))
  }
  slot <- paste(slot, collapse = " ")
  call <- list(f, ...)
  last <- reuse$kept[[slot]]
  if (identical(last$call, call)) {
    return(last$value)
  }
  quiet <- TRUE
  value <- withCallingHandlers(f(...), condition = function(condition) quiet <<- FALSE)
  if (quiet) {
    reuse$kept[[slot]] <- list(call = call, value = value)
  }
  value
}
