# The writer reads its own sheets back and compares, so that a feature which is added to hiasim cannot be dropped from a
# workbook unnoticed.

# The fields of a model that are written, or that are worked out again from those.
workbook_model_fields <- c(
  "format", "inputs", "start_year", "initial", "grid", "clusters", "parameters", "groups", "warned"
)

workbook_input_fields <- c(
  "population", "risk_factors", "diseases", "relative_risks", "trends", "calibrate", "birthdays", "correlation"
)

# `parts` are from study_parts().
check_nothing_lost <- function(model, parts, sheets) {
  if (!is.null(model[["group"]])) {
    abort("A workbook cannot hold one `group` of a model, whose rates depend on the others. Write the whole model.")
  }
  unknown <- c(setdiff(names(model), workbook_model_fields), setdiff(names(model$inputs), workbook_input_fields))
  lost <- sprintf("`%s` of the model", unknown)
  made <- tryCatch(
    without_remarks(make_parts(open_book(sheets))),
    hiasim_error = function(error) abort("The workbook could not be read again, and was not written. ", error$message)
  )
  for (part in intersect(names(parts), names(made))) {
    again <- made_objects(made[[part]])
    for (i in seq_along(parts[[part]])) {
      lost <- c(lost, lost_fields(parts[[part]][[i]], again[i][[1]], part))
    }
  }
  if (length(lost) > 0) {
    abort("A workbook cannot hold ", listed(lost), ". Leave that out, or save the study with saveRDS().")
  }
}

lost_fields <- function(x, again, part) {
  fields <- differing_fields(x, again)
  if (!identical(class(x), class(again))) {
    fields <- class(x)[1]
  }
  name <- unlist(unclass(x)[c("name", "from", "to", "on")])
  owner <- paste(c("the", gsub("_", " ", part), if (!is.null(name)) paste0("(", quoted(name), ")")), collapse = " ")
  sprintf("`%s` of %s", fields, owner)
}

# The names of the elements that differ, the innermost where they are lists too.
differing_fields <- function(x, y) {
  found <- character()
  for (name in union(names(x), names(y))) {
    pair <- list(x[[name]], y[[name]])
    if (all(vapply(pair, is.list, NA))) {
      found <- c(found, differing_fields(as_fields(pair[[1]]), as_fields(pair[[2]])))
    } else if (!same_values(pair[[1]], pair[[2]])) {
      found <- c(found, name)
    }
  }
  unique(found)
}

# A table's columns, with the attributes that say how it is read.
as_fields <- function(x) {
  if (is.data.frame(x)) c(x, attributes(x)[c("interpolation", "dated")]) else x
}

# Shares that are rescaled once more may move in their last digit.
same_values <- function(x, y) {
  if (length(x) != length(y)) {
    return(FALSE)
  }
  if (is.numeric(x) && is.numeric(y)) {
    near <- x == y | abs(x - y) <= 1e-14 * abs(x)
    return(all(near %in% TRUE | (is.na(x) & is.na(y))))
  }
  length(x) == 0 || identical(as.vector(x), as.vector(y))
}
