test_that("the three files have the original's layout and the result's numbers", {
  workdir <- local_toy_workdir()
  before <- tools::md5sum(list.files(workdir, recursive = TRUE, full.names = TRUE))
  files <- run_toy(workdir)
  expect_identical(tools::md5sum(list.files(workdir, recursive = TRUE, full.names = TRUE)), before)
  batch <- files$batchoutput
  expect_named(batch, c(
    "year", "scenario", "gender", "riskClass", "age", "total number", "Gout", "with disability", "with disease",
    "mortality", "incidence of Gout"
  ))
  expect_identical(nrow(batch), 4L * 2L * 2L * 3L * 106L)
  women <- batch[batch$year == 2020 & batch$gender == 1 & batch$age == 40, ]
  expect_equal(women[["total number"]], 1540 * c(0.5, 0.3, 0.2, 0.62, 0.24, 0.14))
  expect_equal(sum(women$Gout[1:3]), 1540 * 0.06)
  newborns <- batch[batch$year == 2022 & batch$scenario == 0 & batch$age == 0, ]
  expect_equal(as.vector(tapply(newborns[["total number"]], newborns$gender, sum)), 2001 * c(0.6, 0.4))
  expect_true(all(batch[batch$year == 2023, c("mortality", "incidence of Gout")] == 0))
  expect_identical(unique(files$sullivan$year), 2020:2022)
  expect_identical(unique(files$cohortLE$scenario), c("as usual", "less"))
  read <- read_dynamo(workdir, "toy")
  cohort <- hia_expectancy(hia_run(read$model, read$scenarios, years = 3), "cohort")
  expected <- with(cohort, value[measure == "with_disease" & scenario == "less" & sex == "female" & age == 40])
  written <- subset(files$cohortLE, scenario == "less" & gender == "females" & age == 40)
  expect_equal(written[["life expectany with Gout"]], expected)
})

test_that("`...` overrides the configuration", {
  workdir <- local_toy_workdir()
  out <- withr::local_tempdir()
  result <- run_dynamo(workdir, "toy", out, method = "microsim")
  expect_equal(result[c("years", "n", "seed")], list(years = 3, n = 20, seed = 7))
  result <- run_dynamo(workdir, "toy", out, method = "microsim", years = 1, n = 5, seed = 2)
  expect_equal(result[c("years", "n", "seed")], list(years = 1, n = 5, seed = 2))
  expect_error(run_dynamo(workdir, "toy", out, yeras = 2), "Unknown argument: yeras", class = "hiasim_error")
})

test_that("an age range without newborns leaves only those cohorts", {
  workdir <- local_toy_workdir()
  edit_xml(workdir, toy_simulation, "<minAge>0</minAge><maxAge>95", "<minAge>30</minAge><maxAge>60")
  edit_xml(workdir, toy_simulation, ">true<", ">false<")
  file.remove(file.path(workdir, in_population("newborns.xml")))
  expect_warning(files <- run_toy(workdir), "<maxAge> of 60", class = "hiasim_warning")
  expect_identical(with(files$batchoutput, range(age[year == 2022 & `total number` > 0])), c(32L, 62L))
  expect_identical(range(files$cohortLE$age), c(30L, 60L))
  expect_identical(with(files$sullivan, range(age[year == 2021])), c(31L, 61L))
  expect_false(anyNA(files, recursive = TRUE))
})

test_that("a scenario with the reference's files changes nothing", {
  workdir <- local_toy_workdir()
  edit_xml(workdir, toy_simulation, "<prevfilename>less", "<prevfilename>now")
  edit_xml(workdir, toy_simulation, ">zero<", ">stop<", gsub)
  for (method in c("exact", "microsim")) {
    batch <- run_toy(workdir, method = method)$batchoutput
    expect_equal(batch[batch$scenario == 1, -2], batch[batch$scenario == 0, -2], ignore_attr = TRUE, tolerance = 1e-14)
  }
})

test_that("a simulation needs no diseases, scenarios or risk factor", {
  workdir <- local_toy_workdir()
  edit_xml(workdir, toy_simulation, "<(scenario|disease|RR)>.*</\\1>", "", gsub)
  files <- run_toy(workdir)
  expect_identical(unique(files$batchoutput$scenario), 0L)
  expect_identical(names(files$cohortLE)[ncol(files$cohortLE)], "expectancy with all diseases")
  edit_xml(workdir, toy_simulation, "<riskfactors>.*</riskfactors>", "")
  expect_equal(run_toy(workdir)$cohortLE, files$cohortLE)
})

test_that("a continuous factor is written by cut-off class with its mean", {
  workdir <- local_toy_workdir()
  make_toy_continuous(workdir, cutoffs = c(10, 100))
  cell <- function(batch) batch[batch$year == 2020 & batch$scenario == 0 & batch$gender == 0 & batch$age == 50, ]
  batch <- cell(run_toy(workdir, n = 200, years = 1)$batchoutput)
  expect_identical(batch$riskClass, 0:2)
  expect_equal(batch$mean_riskFactor[1:2], 10 + c(-2, 2) * sqrt(2 / pi), tolerance = 0.002)
  expect_equal(batch$mean_riskFactor[3], -99999)
  make_toy_continuous(workdir, cutoffs = NULL)
  batch <- cell(run_toy(workdir, years = 1)$batchoutput)
  expect_equal(unlist(batch[c("riskClass", "mean_riskFactor", "total number")]), c(0, 10, 1050), ignore_attr = TRUE)
})

test_that("several names or a batch file give a folder each", {
  workdir <- local_toy_workdir()
  dir.create(file.path(workdir, "Simulations/toy 2"))
  file.copy(file.path(workdir, "Simulations/toy/configuration.xml"), file.path(workdir, "Simulations/toy 2"))
  out <- withr::local_tempdir()
  batch <- file.path(workdir, "batch.txt")
  writeBin(charToRaw("\ufeffTOY \r\n\r\ntoy 2"), batch)
  expect_named(run_dynamo(workdir, batch, out, years = 1), c("toy", "toy 2"))
  expect_setequal(
    list.files(out, recursive = TRUE, all.files = TRUE),
    outer(c("toy", "toy 2"), c("batchoutput.csv", "cohortLE.csv", "sullivan.csv"), file.path)
  )
  expect_named(run_dynamo(workdir, c("toy 2", "toy"), out, years = 1), c("toy 2", "toy"))
  expect_named(run_dynamo(workdir, "batch.txt", out, years = 1), c("toy", "toy 2"))
})

test_that("names stay text in the files", {
  workdir <- local_toy_workdir()
  edit_xml(workdir, toy_simulation, "<uniquename>less", "<uniquename>=1+1, \"../{x}\"")
  edit_xml(workdir, in_factor("configuration"), "much", "@much")
  files <- run_toy(workdir, years = 1)
  expect_identical(unique(files$cohortLE$scenario)[2], "'=1+1, \"../{x}\"")
  expect_identical(unique(files$batchoutput$riskClass)[3], "'@much")
})

test_that("batchoutput.csv holds what hia_counts() gives, with a cured disease in two parts", {
  workdir <- local_toy_workdir()
  edit_xml(workdir, in_disease("Excess_Mortalities/e"), ">10(</acutelyfatal><curedfraction)>0", ">0\\1>40", gsub)
  read <- read_dynamo(workdir, "toy")
  counts <- hia_counts(hia_run(read$model, read$scenarios, years = 3), c("year", "sex", "age", "level"))
  batch <- run_toy(workdir)$batchoutput
  rows <- match(
    with(counts, paste(year, 1 * (scenario == "less"), 1 * (sex == "female"), level, age)),
    do.call(paste, batch[1:5])
  )
  columns <- list(
    alive = "total number", deaths = "mortality", any_disease = "with disease", disabled = "with disability",
    prevalent = c("Gout_cured", "Gout_notcured"), new_cases = c("incidence of Gout_cured", "incidence of Gout_notcured")
  )
  for (measure in names(columns)) {
    at <- counts$measure == measure
    expect_equal(unname(rowSums(batch[columns[[measure]]]))[rows[at]], counts$value[at])
  }
  expect_equal(batch[["incidence of Gout_cured"]] * 1.5, batch[["incidence of Gout_notcured"]])
})

test_that("a period table stays open until its oldest age is 95", {
  workdir <- local_toy_workdir()
  closed <- run_toy(workdir)
  edit_xml(workdir, toy_simulation, "<maxAge>95", "<maxAge>93")
  expect_warning(files <- run_toy(workdir), "Up to 2021, sullivan.csv", class = "hiasim_warning")
  expect_equal(files$cohortLE, subset(closed$cohortLE, age <= 93), ignore_attr = TRUE)
  for (now in 2020:2022) {
    cells <- subset(files$batchoutput, year == now & scenario == 1 & gender == 1 & `total number` > 0)
    counts <- rowsum(cells[c("total number", "mortality", "Gout")], cells$age)
    below <- seq_len(nrow(counts) - 1)
    dying <- (counts$mortality / counts$`total number`)[below]
    alive <- cumprod(c(1, 1 - dying))
    lived <- (alive[below] + alive[-1]) / 2
    with_gout <- (counts$Gout[below] + counts$Gout[-1]) / (counts$`total number`[below] + counts$`total number`[-1])
    to_come <- function(years) rev(cumsum(rev(c(years, 0)))) / alive
    table <- subset(files$sullivan, year == now & scenario == "less" & gender == "females")
    if (now < 2022) {
      expect_all_near(table[["total life expectancy"]], to_come(lived), 1e-9, 1)
      expect_all_near(table[["life expectany with Gout"]], to_come(lived * with_gout), 1e-9, 1)
    } else {
      expect_gt(table[["total life expectancy"]][96], 5)
    }
  }
})

test_that("classes and scenarios may share a name", {
  workdir <- local_toy_workdir()
  edit_xml(workdir, toy_simulation, "(<scenario>.*</scenario>)", "\\1\\1\\1")
  edit_xml(workdir, toy_simulation, "<uniquename>less(.*?)>60<", "<uniquename>reference\\1>10<")
  edit_xml(workdir, toy_simulation, "<refScenarioName>.*</refScenarioName>", "")
  edit_xml(workdir, in_factor("configuration"), "much", "none")
  files <- expect_silent(run_toy(workdir))
  expect_identical(unique(files$batchoutput$riskClass)[c(1, 3)], c("none", "none_2"))
  at_40 <- subset(files$cohortLE, age == 40 & gender == "females")
  expect_identical(at_40$scenario, c("Reference Scenario", "reference", "less", "less"))
  gains <- at_40[["total life expectancy"]] - at_40[["total life expectancy"]][1]
  expect_equal(gains / gains[4], c(0, 1 / 6, 1, 1))
  scenarios <- read_dynamo(workdir, "toy")$scenarios
  expect_identical(vapply(scenarios, `[[`, "", "name"), c("reference_1", "less", "less_3"))
})

test_that("without `out_dir` a batch writes in each Results folder, and goes on past failures", {
  workdir <- local_toy_workdir()
  simulations <- file.path(workdir, "Simulations")
  for (name in c("broken", "old")) {
    dir.create(file.path(simulations, name, "results"), recursive = TRUE)
    file.copy(file.path(simulations, "toy/configuration.xml"), file.path(simulations, name))
  }
  edit_xml(workdir, "Simulations/broken/configuration", "<incfilename>i", "<incfilename>lost")
  batch <- file.path(workdir, "batch.txt")
  writeLines(c("absent", "toy", "broken", "old"), batch)
  error <- expect_refused(run_dynamo(batch, years = 1), "2 of 4 .*\"absent\": .*\"broken\": .*lost.xml")
  expect_named(error$results, c("toy", "old"))
  written <- list.files(simulations, "csv$", recursive = TRUE)
  expect_identical(c(table(dirname(written))), c("old/results" = 3L, "toy/Results" = 3L))
  expect_s3_class(run_dynamo(workdir, "toy", years = 2), "hia_result")
  expect_equal(max(utils::read.csv(file.path(simulations, "toy/Results/batchoutput.csv"))$year), 2022)
  writeLines(" ", batch)
  expect_refused(run_dynamo(batch), "lists no simulations")
  expect_refused(run_dynamo(workdir), "`simulation` must be the names")
})
