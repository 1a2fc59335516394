#' A report for decision makers
#'
#' Writes a result, or an uncertainty analysis, as one HTML file. The file works offline, and a browser prints it or
#' saves it as a PDF. Writing it needs no other package or program.
#'
#' | Section | Holds |
#' |---|---|
#' | Summary | A few sentences on what each policy gains and costs, which does best, and how sure that is |
#' | The policies | Each in plain words, and what it does to the risk factors |
#' | Effects on health | [hia_impact()], in all and by year, and life expectancy |
#' | Who gains | The gains by [group][hia_groups], and [hia_inequality()] |
#' | Costs | [hia_economics()], in all and by item |
#' | Without a policy | The reference's population, deaths and diseases |
#' | Inputs | The causal diagram, every table's range, [hia_check()] and [hia_consistency()] |
#' | Warnings and assumptions | What estimation, the run and the draws warned of, and what the model takes for granted |
#' | Method | The method with its sources, and then the version and the seed |
#'
#' A section that does not apply is left out. Every figure has a text alternative that gives its numbers.
#'
#' @section Rounding:
#' A number keeps at most two significant digits in the summary, and three in a table. With an interval, its last digit
#' is no finer than the first digit of a quarter of the interval's width. So 1,234,567 with limits of 912,000 and
#' 1,630,000 becomes 1.2 million (900,000 to 1.6 million). [hia_export()] writes the unrounded numbers.
#'
#' @section How sure it is:
#' Only an uncertainty analysis gives intervals that reflect the inputs. The report on a single run says that it has
#' none, and marks a Monte Carlo interval as such. Where an interval includes zero, the summary claims neither a gain
#' nor a loss.
#'
#' @param x An object from [hia_run()], [hia_uncertainty()], [popmod_run()] or [pathway_run()].
#' @param file A string: a path that ends in `.html`. A file of that name is replaced once the new one is complete.
#' @param valuation `NULL`, or an object from [hia_valuation()] to add costs. An uncertainty analysis has its own.
#' @param horizon A string: `"run"` or `"lifetime"`, as in [hia_impact()]. `NULL` is `"run"`, or an uncertainty
#'   analysis's own.
#' @param level A number between 0 and 1: the coverage of the intervals.
#' @param title A string, or `NULL` for "Health impact assessment".
#' @param notes `NULL`, or a character vector of paragraphs to put under the title, such as who asked for the report and
#'   where its data come from. They are plain text.
#' @return `file`, invisibly.
#' @examples
#' example <- hia_example("smoking")
#' result <- hia_run(example$model, example$scenarios, years = 10)
#' file <- hia_report(
#'   result, tempfile(fileext = ".html"),
#'   title = "Two tobacco policies", notes = "The disease figures are illustrative."
#' )
#' if (interactive()) browseURL(file)
#' @export
hia_report <- function(x, file, valuation = NULL, horizon = NULL, level = 0.95, title = NULL, notes = NULL) {
  check_required()
  check_string(file)
  if (!tolower(tools::file_ext(file)) %in% c("html", "htm")) {
    refuse_argument("file", "a path that ends in .html", file)
  }
  title <- check_string(title %||% "Health impact assessment", "title")
  if (!is.null(notes) && (!is.character(notes) || anyNA(notes))) {
    refuse_argument("notes", "a character vector", notes)
  }
  # The report is in English, and so are its numbers.
  before <- options(OutDec = ".", scipen = 10)
  on.exit(options(before))
  # Notes that come up on the way are for the report's reader.
  body <- suppressMessages(keeping_warnings(report_body(x, valuation, horizon, level)), classes = "hiasim_message")
  page <- report_page(report_sections(body), title, notes)
  write_atomically(file, function(draft) writeBin(charToRaw(enc2utf8(page)), draft))
  invisible(file)
}

# The sections whose making can give a warning.
report_body <- function(x, valuation, horizon, level) {
  study <- report_study(x, valuation, horizon, level)
  account <- report_account(study$result, study)
  sections <- list(
    "The policies" = policies_section(account),
    "Effects on health" = health_section(study, account),
    "Who gains" = groups_section(study),
    "Costs" = costs_section(study),
    "Without a policy" = reference_section(study, account),
    "Inputs" = inputs_section(study, account)
  )
  list(study = study, account = account, sections = sections)
}

# Markup by heading, without the sections that have nothing to say.
report_sections <- function(body) {
  study <- body$study
  said <- study_warnings(study, body[["warned"]])
  closing <- list(
    "Warnings and assumptions" = assumptions_section(study, body$account, said),
    "Method" = method_section(study, body$account),
    "About this report" = origin_section(study, body$account)
  )
  sections <- c(list(Summary = summary_section(study, length(said$warnings))), body$sections, closing)
  Filter(nzchar, lapply(sections, markup))
}

report_page <- function(sections, title, notes) {
  headings <- names(sections)
  ids <- chartr(" ", "-", tolower(headings))
  section <- function(heading, id, content) tag("section", id = id, tag("h2", heading), content)
  link <- function(heading, id) tag("a", href = paste0("#", id), heading)
  parts <- Map(section, headings, ids, sections)
  contents <- tag("nav", `aria-label` = "Contents", html_list(Map(link, headings, ids)[-1]))
  header <- tag("header", tag("h1", title), lapply(notes, html_paragraph))
  body <- tag("body", header, tag("main", parts[1], contents, parts[-1]))
  paste0("<!DOCTYPE html>\n", tag("html", lang = "en-GB", page_head(title), body))
}

page_head <- function(title) {
  style <- readLines(system.file("report", "report.css", package = "hiasim", mustWork = TRUE))
  # The browser itself then refuses to run or fetch anything.
  policy <- "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
  tag(
    "head",
    tag("meta", charset = "utf-8"),
    tag("meta", name = "viewport", content = "width=device-width, initial-scale=1"),
    tag("meta", `http-equiv` = "Content-Security-Policy", content = policy),
    tag("title", title),
    tag("style", as_markup(paste0("\n", style)))
  )
}
