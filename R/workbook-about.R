# The first sheet of a study's workbook, which explains the others. Only its format is read.

about_guide <- c(
  "This workbook" = paste(
    "A health impact assessment for the R package hiasim: a model, the policies to compare, and what their costs and",
    "health are worth. Open it in the app, or with read_hia()."
  ),
  "Lists and tables" = paste(
    "Settings and the lists after it say what the study is made of. Each table has a sheet of its own, and the cell",
    "where it belongs holds that sheet's name. An empty cell stands for the default. Several values in one cell have",
    "semicolons between them."
  ),
  "Units" = paste(
    "Proportions run from 0 to 1, and rates are per person-year. Ages are single years, or bands such as 5-9 and 85+.",
    "A table without age or sex holds for all. Any table may have a column group, if the population has one. The 95%",
    "limits of a value go in lower and upper, or its standard error in se; beside several values, in incidence_lower",
    "and so on."
  ),
  "To add a scenario" = "Copy a row of Scenarios and give it a new name. Add a row to Changes for each thing it does.",
  "To add a disease" = paste(
    "Copy a disease's sheet and fill it in. Add a row to Diseases with the new sheet's name under table. Do the same",
    "in Relative risks for each risk that leads to it."
  ),
  "Your own notes" = paste(
    "Write them above a table, in a column headed notes, or on a sheet whose name begins with Notes. You may reorder",
    "sheets and columns, and sort a table's rows."
  )
)

list_meanings <- c(
  risk_factors = "A row for each risk factor.",
  diseases = "A row for each disease or short event.",
  relative_risks = "A row for each link from a risk factor or disease to what it makes more likely.",
  trends = "A row for each change over time that happens without a policy.",
  scenarios = "A row for each policy: whom it reaches, and when. The reference, without a policy, needs no row.",
  changes = "A row for each thing that a scenario changes.",
  costs = "A row for each cost.",
  utilities = "A row for each quality of life that weighs the years lived."
)

about_sheet <- function(columns, tables) {
  sections <- lapply(names(list_sheets), function(part) {
    own <- columns[columns$part == part, ]
    about_section(list_sheets[[part]], list_meanings[[part]], own$column, own$meaning)
  })
  settings <- about_section("Settings", "The model, the population, the valuation and the run, each explained.")
  labels <- vapply(tables, attr, "", "label")
  index <- about_section("Tables", "A sheet for each, as the workbook was written.", names(tables), paste0(labels, "."))
  rows <- do.call(rbind, c(list(settings), sections, list(index)))
  topics <- c("format", names(about_guide), rows$topic)
  meanings <- c(list(workbook_format), about_guide, rows$meaning)
  sheet <- new_sheet("About", list(topic = topics, meaning = meanings))
  sheet$headings <- which(rows$is_heading) + length(about_guide) + 2
  sheet
}

# An empty row, a heading, and its rows.
about_section <- function(title, summary, topics = NULL, meanings = NULL) {
  rows <- data.frame(topic = c("", title, topics), meaning = c("", summary, meanings))
  rows$is_heading <- seq_len(nrow(rows)) == 2
  rows
}
