# The table in this output, as a matrix of text with its header.
shown_table <- function(page, id) {
  cells <- "$(arguments[0]).find('tr').get().map(row => [...row.cells].map(cell => cell.textContent))"
  rows <- javascript(page, cells, paste0("#", id))
  do.call(rbind, lapply(rows, unlist))
}

# Every control in view has a name, every figure a text, and the page is no wider than the screen.
expect_usable <- function(page, name) {
  settle(page)
  unnamed <- paste(
    "$('input, select, button, img').get().filter(e => e.getClientRects().length > 0 &&",
    "!(e.labels?.length || e.ariaLabel || e.alt || (e.matches('button') && e.textContent))).map(e => e.outerHTML)"
  )
  testthat::expect_identical(javascript(page, unnamed), list(), label = name)
  testthat::expect_lte(javascript(page, "document.documentElement.scrollWidth"), 1366, label = name)
  failed <- "$('.shiny-output-error:not(.shiny-output-error-validation):visible').text()"
  testthat::expect_identical(javascript(page, failed), "", label = name)
  screenshot(page, name)
}

test_that("someone with only a browser gets from a DYNAMO-HIA folder to a report on their own policy", {
  skip_without_browser()
  example <- hia_example("smoking")
  workdir <- suppressMessages(write_dynamo(example$model, example$scenarios[1], withr::local_tempdir(), "country"))
  study <- read_dynamo(workdir, "country")
  years <- study$settings$years
  name <- paste(awkward_names, collapse = " ")
  quit <- list(smoking = list(move = data.frame(from = "current", to = "former", share = 0.2)))
  impact_of <- function(...) hia_impact(hia_run(study$model, hia_scenario(name, quit, hold = TRUE, ...), years))

  app <- local_app()
  driver <- local_driver()
  page <- local_visitor(driver)
  visit(page, app)
  expect_usable(page, "1-start")

  upload(page, "Zipped folder (.zip)", zipped(workdir, extra = list(`../out.xml` = raw(9))))
  expect_match(text_of(page, "#start-zip_feedback .app-error"), "leads out of its folder")
  upload(page, "Zipped folder (.zip)", zipped(workdir))
  expect_match(text_of(page, "#inputs-facts", "people"), "lung_cancer")
  expect_usable(page, "2-inputs")
  press(page, "Consistency of diseases")
  expect_match(text_of(page, "#inputs-check_table", "Verdict"), "Consistent")
  expect_usable(page, "2-consistency")

  press(page, "Next: policies")
  press(page, "New policy")
  fill_in(page, "Name of the policy", name)
  fill_in(page, "Share (%)", "20")
  fill_in(page, "Lower 95% limit", "10")
  fill_in(page, "Upper 95% limit", "30")
  select_option(page, "Exposure is changed", "every year")
  fill_in(page, "Amount", "200")
  fill_in(page, "Success rate (%)", "150")
  press(page, "Save and run")
  expect_match(text_of(page, "#policies-form-success_feedback .app-error"), "from 0 to 100")
  wait_until(page, "$(document.activeElement).is(arguments[0] + '[aria-invalid]')", labelled(page, "Success rate (%)"))
  fill_in(page, "Success rate (%)", "50")
  expect_match(text_of(page, "#policies-form-words", "50%"), "a share of 20%")
  expect_usable(page, "3-form")
  press(page, "Save and run")
  expect_match(text_of(page, ".app-policy", name), format_count(impact_of(success = 0.5)$value[1]), fixed = TRUE)
  expect_usable(page, "3-policies")

  # The sliders, by keyboard.
  press(page, "Next: results")
  send_keys(page, "Success rate", strrep(keyboard[["left"]], 10))
  send_keys(page, "Youngest age", strrep(keyboard[["right"]], 30))
  click(page, ".app-radios label", "Female")
  impact <- impact_of(success = 0.4, ages = c(30, Inf), sex = "female")
  text_of(page, ".app-tile", format_count(impact$value[1]))
  expect_usable(page, "4-gains")
  gains <- shown_table(page, "results-views-gains_table")
  expect_identical(gains[, 3], c(name, format_count(impact$value)))
  expect_identical(javascript(page, "$('main b').length"), 0L)

  press(page, "Pyramid")
  press(page, "Play")
  wait_until(page, "/January 20(2[7-9]|[34].)/.test($('#results-views-pyramid img').attr('alt'))")
  press(page, "Pause")
  expect_usable(page, "4-pyramid")
  for (view in c("Life expectancy", "Diseases", "Costs")) {
    click(page, "#results-views-view a", view)
    expect_usable(page, paste0("4-", view))
  }
  expect_match(text_of(page, "#results-views-costs-table", name), "QALYs gained")

  # A second visitor starts with nothing, and what they open changes nothing for the first.
  other <- local_visitor(driver)
  visit(other, app)
  click(other, "#step a", "Results")
  text_of(other, ".app-empty", "No study is open")
  press(other, "Open a study")
  press(other, "Open the example")
  press(other, "Next: policies")
  expect_no_match(text_of(other, "#policies-cards", "quit support"), name, fixed = TRUE)
  leave(other)

  press(page, "Next: uncertainty")
  fill_in(page, "Draws", "20")
  javascript(page, "void $(document).on('shiny:value', e => { window.seen += e.value?.html })")
  press(page, "Run the analysis")
  text_of(page, "#uncertainty-table", "20 draws")
  expect_match(javascript(page, "window.seen"), "2 of 20 draws")
  expect_usable(page, "5-uncertainty")

  press(page, "Next: download")
  expect_usable(page, "6-download")
  report_file <- download(page, "Report", "report.html")
  report <- xml2::read_html(report_file)
  expect_match(xml2::xml_text(report), name, fixed = TRUE)
  expect_length(xml2::xml_find_all(report, "//b[. = 'x']"), 0)
  tables <- readxl::read_xlsx(download(page, "Tables (.xlsx)", "tables.xlsx"), "impact")
  expect_equal(tables$value[tables$scenario == name], impact$value)
  expect_identical(read_hia(download(page, "Workbook", "study.xlsx"))$scenarios[[2]]$success, 0.4)
  script <- download(page, "Script", "study.R")

  urls <- requested_urls(page)
  expect_gt(length(urls), 5)
  elsewhere <- urls[!startsWith(sub("^ws", "http", urls), app$url) & !grepl("^(data|chrome|about)[:-]", urls)]
  expect_identical(elsewhere, character())
  expect_identical(Filter(function(entry) entry$level == "SEVERE", browser_log(page, "browser")), list())

  # The visitors' files go when they do, and the script does not need them.
  kept <- function() list.files(app$folder, "^hiasim-app-|[.](xml|zip|xlsx)$", recursive = TRUE, include.dirs = TRUE)
  expect_gt(length(kept()), 0)
  leave(page)
  wait_for(function() length(kept()) == 0, "the files to go", seconds = 60)
  expect_no_match(app$said(), "Error|Warning")
  saved <- withr::local_tempfile()
  code <- "source(commandArgs(TRUE)[1]); saveRDS(list(impact, summary(uncertainty)), commandArgs(TRUE)[2])"
  libraries <- paste(.libPaths(), collapse = .Platform$path.sep)
  processx::run(rscript(), c("-e", code, script, saved), env = c("current", R_LIBS = libraries, LC_ALL = "C"))
  again <- readRDS(saved)
  expect_equal(again[[1]]$value[again[[1]]$scenario == name], impact$value)
  expect_equal(again[[2]]$estimate[again[[2]]$scenario == name][1], impact$value[1])
})
