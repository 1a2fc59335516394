#' @rdname write_hia
#' @export
read_hia <- function(file) {
  check_required()
  check_file(file)
  check_installed("readxl", "to read a workbook")
  book <- open_book(read_sheets(file))
  study <- keeping_warnings(make_study(book))
  # These include the model's own, with their places.
  study$model$warned <- study[["warned"]]
  study[c("model", "scenarios", "valuation", "settings")]
}

make_study <- function(book) {
  made <- make_parts(book)
  model <- make_model(book, made)
  for (scenario in made$scenarios) {
    check_made_scenario(scenario, model)
  }
  list(
    model = model,
    scenarios = made_objects(made$scenarios),
    valuation = made$valuation[[1]]$object,
    settings = made$settings[[1]]$object
  )
}

# Everything but the model, as a list from make_entry() for each part.
make_parts <- function(book) {
  entries <- book$entries
  check_entry_names(c(entries$risk_factors, entries$diseases))
  check_entry_names(entries$scenarios)
  check_entry_names(entries$costs)
  parts <- c("population", "risk_factors", "diseases", "relative_risks", "trends", "costs", "utilities", "settings")
  made <- lapply(entries[parts], lapply, make_entry, book)
  made$scenarios <- make_scenarios(book)
  check_references(made)
  check_stray_tables(book)
  items <- lapply(made[c("costs", "utilities")], made_objects)
  valuation <- entries$valuation[[1]]
  is_valued <- sum(lengths(items), length(filled_cells(valuation))) > 0
  made$valuation <- list(if (is_valued) make_entry(valuation, book, items))
  made
}

made_objects <- function(made) lapply(made, `[[`, "object")

# The `object` that an `entry` describes, and the `values` of its cells. `others` are further arguments.
make_entry <- function(entry, book, others = list(), locate = function(condition) NULL) {
  values <- entry_values(entry, book)
  maker <- entry_maker(entry, values)
  values$kind <- NULL
  object <- with_places(
    do.call(maker, c(values, others)),
    function(condition) locate(condition) %||% entry_fault(condition, entry, values)
  )
  list(object = object, entry = entry, values = values)
}

entry_maker <- function(entry, values) {
  makers <- workbook_makers()[[entry$part]]
  kind <- values[["kind"]] %||% names(makers)[1]
  if (!kind %in% names(makers)) {
    place_abort(entry$cells$kind, "the kind ", quoted(kind), " is unknown. Use ", quoted(names(makers), "or"), ".")
  }
  arguments <- formals(makers[[kind]])
  for (name in setdiff(names(values), c("kind", names(arguments)))) {
    cell <- entry$cells[[name]]
    place_abort(cell, "`", cell$column, "` does not go with the kind ", quoted(kind), ". Empty the cell.")
  }
  makers[[kind]]
}

check_entry_names <- function(entries) {
  cells <- cells_of_form(list(entries), "text")
  names <- vapply(cells, cell_string, "")
  twice <- anyDuplicated(names)
  if (twice > 0) {
    name <- names[twice]
    first <- cells[[match(name, names)]]
    place_abort(cells[[twice]], "the name ", quoted(name), " is also in ", place_words(first), ". Change one.")
  }
}

# What may be named in each column that refers to a risk factor, disease or scenario.
check_references <- function(made) {
  names_of <- function(part) {
    objects <- made_objects(made[[part]])
    vapply(objects, `[[`, "", "name")
  }
  factors <- names_of("risk_factors")
  diseases <- names_of("diseases")
  scenarios <- names_of("scenarios")
  for (risk in made$relative_risks) {
    check_reference(risk, "from", c(factors, diseases, "group"))
    check_reference(risk, "to", c(diseases, outcome_names))
  }
  for (trend in made$trends) {
    check_reference(trend, "disease", diseases)
    check_reference(trend, "risk_factor", factors)
  }
  for (cost in made$costs) {
    check_reference(cost, "scenario", c(scenarios, "reference"))
  }
}

check_reference <- function(input, argument, allowed) {
  unknown <- setdiff(input$values[[argument]], allowed)
  if (length(unknown) > 0) {
    place_abort(
      input$entry$cells[[argument]], "the workbook has no ", quoted(unknown[1]), " that can stand here. Add it, or ",
      "use ", quoted(allowed, "or"), "."
    )
  }
}

make_model <- function(book, made) {
  lists <- made[c("risk_factors", "diseases", "relative_risks", "trends")]
  inputs <- lapply(lists, made_objects)
  inputs$population <- made$population[[1]]$object
  all_made <- c(made$population, unlist(lists, recursive = FALSE))
  locate <- function(condition) made_fault(condition, all_made)
  model <- make_entry(book$entries$model[[1]], book, inputs, locate)
  model$object
}

without_remarks <- function(code) suppressMessages(suppressWarnings(code, "hiasim_warning"), "hiasim_message")
