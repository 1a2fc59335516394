test_that("the app opens a model, a study or a result, and listens on this computer only", {
  study <- awkward_study()
  expected <- shown_gain(study$model, study$scenarios)
  expect_match(local_session(study)$text("results-headlines"), paste("Life years gained", expected), fixed = TRUE)
  result <- hia_run(study$model, study$scenarios, years = 5)
  expect_match(local_session(result)$text("results-headlines"), expected, fixed = TRUE)
  expect_match(local_session(study$model)$text("policies-cards"), "no policy yet")
  expect_false(local_session()$output("is_open"))
  expect_s3_class(hia_app(), "shiny.appobj")
  expect_identical(hia_app()$options$host, "127.0.0.1")
})

test_that("what the app cannot take is refused", {
  skip_without_shiny()
  model <- awkward_study()$model
  expect_error(hia_app("study.rds"), "`x` must be", class = "hiasim_error")
  expect_error(hia_app(list(model = model, policies = list())), "\"policies\"", class = "hiasim_error")
  expect_error(hia_app(list(model = model, settings = list(yaers = 3))), "\"yaers\"", class = "hiasim_error")
  expect_error(hia_app(list(model = model, valuation = 3)), "`valuation`", class = "hiasim_error")
})

test_that("a study that cannot be opened leaves the work as it was, and one that can is undone", {
  skip_if_not_installed("readxl")
  app <- local_session(awkward_study())
  before <- app$text("policies-cards")
  app$set("start", workbook = uploaded(withr::local_tempfile(lines = "age,size", fileext = ".xlsx"), "mine.xlsx"))
  expect_match(app$text("start-workbook_feedback"), "Error:.*mine.xlsx")
  expect_identical(app$text("policies-cards"), before)
  app$set("start", example = "tobacco", open_example = 1)
  expect_match(app$text("policies-cards"), "lasting tax")
  expect_identical(app$text("start-workbook_feedback"), "")
  app$set("start", back = 1)
  expect_identical(app$text("policies-cards"), before)
})

test_that("a button of a study that has gone does not end the session", {
  app <- local_session(awkward_study())
  expect_silent(app$set("policies", edit = "gone"))
  expect_false(app$session$isClosed())
  expect_false(app$output("policies-is_editing"))
})

test_that("the downloaded workbook opens as the same study, sliders, costs and settings included", {
  skip_if_not_installed("readxl")
  study <- awkward_study()
  study$valuation <- hia_valuation(hia_cost(100, "treated", scenario = awkward_names[2]))
  app <- local_session(study)
  app$set("results", success = list(of = awkward_names[2], value = "40"))
  other <- local_session()
  other$set("start", workbook = uploaded(app$output("files-workbook")))
  for (id in c("results-views-gains_table", "results-views-costs-table", "policies-cards")) {
    expect_identical(other$text(id), app$text(id))
  }
})

test_that("the tables and the report hold the page's numbers, and names as text", {
  study <- awkward_study()
  app <- local_session(study)
  tables <- utils::read.csv(app$output("files-csv"))
  impact <- hia_impact(hia_run(study$model, study$scenarios, years = 5))
  expect_equal(tables$value[tables$table == "impact"], impact$value)
  app$set("files", title = "<i>Mine</i>")
  report <- xml2::read_html(app$output("files-report"))
  expect_match(xml2::xml_text(xml2::xml_find_first(report, "//h1")), "<i>Mine</i>", fixed = TRUE)
  expect_length(xml2::xml_find_all(report, "//b[. = 'x']"), 0)
})

test_that("a file that cannot be made says why on the page", {
  example <- hia_example("deprivation")
  app <- local_session(list(model = hia_group(example$model, "Q1"), settings = list(years = 1)))
  expect_error(app$output("files-script"), "The file was not made")
  app$session$flushReact()
  expect_match(app$text("files-script_feedback"), "one group of a model")
})

test_that("the inputs show what is inconsistent, and a gap can be closed", {
  study <- awkward_study()
  disease <- hia_disease("gout", data.frame(prevalence = 0.01, incidence = 0.02, excess_mortality = 0.01))
  app <- local_session(hia_model(study$model$inputs$population, diseases = list(disease)))
  expect_match(app$text("inputs-warnings"), "Warning: Prevalence does not agree with the rates for \"gout\"")
  expect_match(app$text("inputs-check_table"), "Inconsistent")
  app$set("inputs", disease = "gout", adjust = "prevalence", reconcile = 1)
  expect_no_match(app$text("inputs-check_table"), "Inconsistent")
  expect_match(app$text("inputs-notes"), "The prevalence of \"gout\" was derived")
})

test_that("every input's table is shown and drawn", {
  study <- rich_study()
  app <- local_session(study[c("model", "scenarios")])
  for (i in seq_along(app_input_tables(study$model))) {
    app$set("inputs", table = as.character(i))
    expect_match(app$output("inputs-input_table")$html, "<th scope=\"row\">")
  }
  expect_match(app$output("inputs-input_figure")$alt, "^Figure")
})
