# Errors, warnings and messages. Their parts are pasted and never interpolated, because they hold users' names.

abort <- function(..., class = NULL) {
  stop(errorCondition(paste0(...), class = c(class, "hiasim_error")))
}

warn <- function(...) {
  warning(warningCondition(paste0(...), class = "hiasim_warning"))
}

inform <- function(...) {
  message(structure(list(message = paste0(..., "\n")), class = c("hiasim_message", "message", "condition")))
}

# "a", "b" and "c"; a long list is cut short.
quoted <- function(x, last = "and", most = 12) {
  listed(encodeString(as.character(x), quote = "\""), last, most)
}

listed <- function(x, last = "and", most = 12) {
  if (length(x) == 0) return("none")
  if (length(x) > most) x <- c(x[seq_len(most)], paste(length(x) - most, "more"))
  if (length(x) == 1) return(as.character(x))
  paste(toString(x[-length(x)]), last, x[length(x)])
}

# What was given, for the second half of an error message.
described <- function(x) {
  if (is.null(x)) return("NULL")
  if (is.atomic(x) && length(x) == 1) return(if (is.character(x)) quoted(x) else format(x))
  paste0("an object of class ", class(x)[1], " and length ", length(x))
}

`%||%` <- function(x, y) if (is.null(x)) y else x
