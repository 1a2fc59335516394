# Decides which uncertain values share a random number.

# Sets, for each drawn row of the `columns`:
#   quantity   its name, which the scenarios that state one effect have in common
#   input      the same, or the name of its group in `together`
#   apart      what `independent` sets it apart by, as in ": former"
#   stream     the name of its random number
link_inputs <- function(columns, parts, together = NULL, independent = NULL) {
  links <- same_effects(columns, join = !"scenario" %in% independent)
  groups <- together_groups(together, links)
  links$input <- ifelse(is.na(groups), links$quantity, groups)
  links$stream <- ifelse(is.na(groups), links$stream, groups)
  lapply(columns, function(column) {
    link <- links[match(column$input, links$name), ]
    column[c("quantity", "input", "stream")] <- link[c("quantity", "input", "stream")]
    column$apart <- character(length(column$rows))
    set_apart(column, parts, independent)
  })
}

# Gives rows that differ in the `keys` their own streams.
set_apart <- function(column, parts, keys, rows = TRUE) {
  table <- parts[[column$path]]
  for (key in intersect(keys, names(table))) {
    value <- table[[key]][column$rows][rows]
    column$stream[rows] <- enc2utf8(paste0(column$stream[rows], "\n", value))
    column$apart[rows] <- paste0(column$apart[rows], ": ", value)
  }
  column
}

# For each input's `name`, the `quantity` that it states and that quantity's `stream`.
same_effects <- function(columns, join) {
  name <- unique(by_drawn_row(columns, "input"))
  links <- data.frame(name = name, quantity = name, stream = name)
  stated <- if (join) scenario_inputs(columns)
  for (members in effect_sets(stated)) {
    first <- stated[[members[1]]]
    holders <- unlist(lapply(stated[members], function(input) input$key$holder))
    joined <- links$name %in% members
    links$quantity[joined] <- input_names(first$key, first$detail, holders)
    links$stream[joined] <- members[1]
  }
  links
}

# By name, the inputs that belong to scenarios: their `key`, `detail`, `scenarios`, and the `numbers` of their rows.
# They are sorted, so that the order of the scenarios changes no draw.
scenario_inputs <- function(columns) {
  inputs <- list()
  for (column in columns) {
    key <- column$key
    if (is.null(key$role)) next
    parameters <- signif(column$parameters, 10)
    numbers <- paste(key$role, column$detail, column$family, parameters[, 1], parameters[, 2], sep = "\n")
    for (name in unique(column$input)) {
      own <- column$input == name
      inputs[[name]] <- list(
        key = key, detail = column$detail[own][1], numbers = union(inputs[[name]]$numbers, numbers[own]),
        scenarios = union(inputs[[name]]$scenarios, key$scenarios)
      )
    }
  }
  names <- as.character(names(inputs))
  inputs[order(names, method = "radix")]
}

# The sets of names that state one effect. Two inputs of one scenario are two things, whatever their numbers.
effect_sets <- function(inputs) {
  set <- seq_along(inputs)
  numbers <- lapply(inputs, `[[`, "numbers")
  scenarios <- lapply(inputs, `[[`, "scenarios")
  input_of_row <- rep(set, lengths(numbers))
  row_numbers <- in_order(unlist(numbers))
  stating <- split(input_of_row, row_numbers)
  for (alike in unique(stating)) {
    for (other in alike[-1]) {
      joined <- set %in% set[c(alike[1], other)]
      stated_in <- unlist(scenarios[joined])
      if (!anyDuplicated(stated_in)) {
        set[joined] <- min(set[joined])
      }
    }
  }
  names <- names(inputs) %||% character()
  sets <- split(names, set)
  sets[lengths(sets) > 1]
}

# For each of the `links`, the name of its group in `together`, or NA. Naming one statement of an effect names all.
together_groups <- function(together, links) {
  if (is.character(together)) {
    together <- list(together)
  }
  if (length(together) == 0) {
    return(rep(NA_character_, nrow(links)))
  }
  if (!is.list(together)) {
    refuse_argument("together", "a list of character vectors", together)
  }
  known <- union(links$quantity, links$name)
  together <- lapply(together, check_choice, known, several = TRUE, name = "together")
  members <- unlist(together, use.names = FALSE)
  twice <- members[duplicated(members)]
  if (length(twice) > 0) {
    abort("`together` names ", quoted(twice[1]), " twice. Merge its groups.")
  }
  labels <- group_labels(together)
  of_member <- rep(labels, lengths(together))
  stated <- links$quantity[match(members, links$name)]
  named_quantities <- ifelse(is.na(stated), members, stated)
  by_name <- of_member[match(links$name, members)]
  by_quantity <- of_member[match(links$quantity, named_quantities)]
  groups <- ifelse(is.na(by_name), by_quantity, by_name)
  alone <- unique(links$quantity[is.na(groups)])
  if (anyDuplicated(c(labels, alone))) {
    abort("`together` must give each group a name of its own.")
  }
  groups
}

group_labels <- function(together) {
  labels <- names(together) %||% character(length(together))
  unnamed <- labels == ""
  labels[unnamed] <- vapply(together[unnamed], paste, "", collapse = " & ")
  enc2utf8(labels)
}
