sample_file <- function(name) system.file("extdata", name, package = "hiasim")

# Answers each question with the first option that `is_wanted`.
answered <- function(file, what, is_wanted) {
  answers <- character()
  repeat {
    read <- app_read_office(file, what, answers)
    if (length(read$questions) == length(answers)) return(read)
    question <- read$questions[[length(answers) + 1]]
    answers <- c(answers, match(TRUE, is_wanted(question), nomatch = 1))
  }
}

test_that("the readers' questions are answered in the page, up to a policy's result", {
  app <- local_session()
  app$set("start-sources", start_year = 2025, births = "", build = 1)
  expect_match(app$text("start-sources-build_feedback"), "The population is missing")
  people <- sample_file("office_population.csv")
  life_table <- sample_file("office_life_table.csv")
  app$set("start-sources-size", file = uploaded(people))
  app$set("start-sources-mortality", file = uploaded(life_table))
  expect_match(app$text("start-sources-size-questions"), "^Which")
  app$set("start-sources", build = 2)
  expect_match(app$text("start-sources-build_feedback"), "Answer the question")

  wanted <- function(question) names(question$options) %in% c("2025", "Illustria")
  questions <- answered(people, "size", wanted)$questions
  for (i in seq_along(questions)) {
    app$set("start-sources-size", answer = list(of = i, value = as.character(which(wanted(questions[[i]])))))
  }
  expect_match(app$text("start-sources-size-said"), "persons in 2025")
  app$set("start-sources", build = 3)
  expect_match(app$text("inputs-notes"), "office_population.csv")
  app$set("policies", new = 1)
  app$set("policies-form", `change_1-value_1` = 0.9, save = 1)

  population <- suppressMessages(hia_population(
    size = hia_read(people, what = "size", where = list(year = 2025, Region = "Illustria")),
    mortality = hia_read(life_table, what = "mortality")
  ))
  expected <- shown_gain(hia_model(population), hia_scenario("a", list(death = list(mortality = 0.9))), years = 25)
  expect_match(app$text("results-headlines"), expected, fixed = TRUE)
})

test_that("a GBD export gives the model of read_gbd(), with the causes and births chosen", {
  export <- sample_file("gbd_format.csv")
  contents <- app_gbd_contents(uploaded(export), withr::local_tempdir())
  expect_true("Diabetes mellitus" %in% contents$causes && !"All causes" %in% contents$causes)
  gbd <- list(file = export, location = contents$locations[1], year = contents$years[1], causes = "Diabetes mellitus")
  model <- app_downloads_model(NULL, NULL, gbd, 2030, births = 500)
  read <- read_gbd(export, causes = "Diabetes mellitus", births = data.frame(year = 2030, births = 500))
  expect_identical(model$inputs$population, read$population)
  expect_identical(model$grid$diseases, hia_model(read$population, diseases = read$diseases)$grid$diseases)

  app <- local_session()
  app$set("start-sources", gbd = uploaded(export))
  app$set("start-sources", location = "", year = gbd$year, causes = gbd$causes, start_year = 2030, build = 1)
  expect_match(app$text("start-sources-causes_feedback"), "Choose a place")
  app$set("start-sources", location = gbd$location, build = 2)
  expect_match(app$text("inputs-facts"), "in 2030.*Diabetes mellitus")
})

test_that("what the numbers are, their unit and the codes for sex are asked too", {
  ages <- rep(seq(0, 90, 5), 2)
  rates <- round(0.2 * exp(0.075 * ages), 1)
  file <- withr::local_tempfile(lines = c("age,sex,value", paste(ages, rep(1:2, each = 19), rates, sep = ",")))
  wanted <- c("Death rates", "Per 1,000", "1 is male, 2 is female")
  read <- answered(file, "mortality", function(question) names(question$options) %in% wanted)
  expect_setequal(vapply(read$questions, `[[`, "", "argument"), c("measure", "unit", "sex_codes"))
  expect_equal(read$value$mortality, rates / 1000)
})

test_that("every office's download can be read by answering questions", {
  cases <- utils::read.csv(shared_path("offices", "expected.csv"))
  skip_if_not_installed("readxl")
  for (case in split(cases, seq_len(nrow(cases)))) {
    where <- if (case$where != "") eval(str2lang(case$where))
    # A place may be asked for by its name where the case has its code.
    values <- c(unlist(where), if (404 %in% where) "Kenya", "1 is male, 2 is female, 0 is both")
    is_wanted <- function(question) names(question$options) %in% values
    read <- answered(shared_path("offices", case$file), case$what, is_wanted)
    cell <- read$value[read$value$age == case$age & read$value$sex == case$sex, case$what]
    expect_equal(cell, case$value, tolerance = case$tolerance, label = case$file)
  }
})
