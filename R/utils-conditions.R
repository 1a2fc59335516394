# Errors, warnings and messages. Their parts are pasted and never interpolated, because they hold users' names.

# `where` is a list of what is known of the fault's place, for programs to read: any of `table`, `column`, `age`,
# `sex`, `argument` and its `choices`. They become fields of the condition.
abort <- function(..., where = NULL, class = NULL) {
  stop(new_condition(paste0(...), c(class, "hiasim_error", "error"), where))
}

warn <- function(..., where = NULL, class = NULL) {
  warning(new_condition(paste0(...), c(class, "hiasim_warning", "warning"), where))
}

new_condition <- function(message, class, where) {
  structure(c(list(message = message, call = users_call()), where), class = c(class, "condition"))
}

# The call by which the user entered the package. Base functions such as lapply() may lie between the package's own.
users_call <- function() {
  parents <- sys.parents()
  frame <- sys.nframe()
  entry <- frame
  while (frame > 0) {
    home <- environmentName(topenv(sys.frame(frame)))
    if (!home %in% c("hiasim", "base")) break
    if (home == "hiasim" && isNamespace(environment(sys.function(frame)))) entry <- frame
    frame <- if (parents[frame] < frame) parents[frame] else 0
  }
  call <- sys.call(entry)
  generic <- sys.frame(entry)$.Generic
  if (!is.null(generic)) call[[1]] <- as.name(generic)
  # do.call() puts the function itself there, and whole tables after it.
  if (!is.function(call[[1]])) call
}

inform <- function(...) {
  message(structure(list(message = paste0(..., "\n")), class = c("hiasim_message", "message", "condition")))
}

# The object that `code` makes. What the package warned of or noted meanwhile is added to its field `warned`, for a
# report to repeat: a character vector, named by each condition's class. The conditions still reach the user.
keeping_warnings <- function(code) {
  heard <- new.env()
  note <- function(condition) {
    text <- trimws(conditionMessage(condition))
    heard$said <- c(heard$said, stats::setNames(text, class(condition)[1]))
  }
  object <- withCallingHandlers(code, hiasim_warning = note, hiasim_message = note)
  with_warned(object, heard$said)
}

with_warned <- function(object, said) {
  said <- c(object[["warned"]], said)
  object$warned <- if (length(said) > 0) said[!duplicated(said)]
  object
}

# "a", "b" and "c"; a long list is cut short.
quoted <- function(x, last = "and", most = 12) {
  listed(encodeString(as.character(x), quote = "\""), last, most)
}

listed <- function(x, last = "and", most = 12) {
  count <- length(x)
  if (count > most) {
    x <- c(x[1:most], paste(count - most, "more"))
    count <- most + 1
  }
  if (count == 0) {
    "none"
  } else if (count == 1) {
    as.character(x)
  } else {
    paste(toString(x[-count]), last, x[count])
  }
}

# What was given, for the second half of an error message.
described <- function(x) {
  if (is.null(x)) {
    "NULL"
  } else if (!is.atomic(x) || length(x) != 1) {
    paste0("an object of class ", class(x)[1], " and length ", length(x))
  } else if (is.character(x)) {
    quoted(x)
  } else {
    format(x)
  }
}

`%||%` <- function(x, y) if (is.null(x)) y else x
