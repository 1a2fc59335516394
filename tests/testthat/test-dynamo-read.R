test_that("tables, units and settings are read as the format defines them", {
  read <- expect_silent(read_dynamo(local_toy_workdir(), "toy"))
  grid <- read$model$grid
  expect_equal(grid$size, cbind(1000 + 0:95, 1500 + 0:95), ignore_attr = TRUE)
  expect_equal(grid$disability[51, ], c(0.15, 0.15), ignore_attr = TRUE)
  expect_equal(grid$births$births[grid$births$year == 2023], 2003)
  expect_equal(grid$sex_ratio, 1.5)
  expect_equal(
    vapply(grid$diseases$Gout[c("prevalence", "incidence", "excess_mortality", "fatal_fraction")], `[`, 0, 1, 2),
    c(prevalence = 0.06, incidence = 0.004, excess_mortality = 0.02, fatal_fraction = 0.1)
  )
  expect_equal(grid$risk_factors$Wine$levels, c("none", "mod\u00e9r\u00e9 \u20ac", "much"))
  expect_equal(grid$risk_factors$Wine$prevalence[1, 1, ], c(0.5, 0.3, 0.2), ignore_attr = TRUE)
  expect_equal(grid$relative_risks[[1]]$rr[1, 1, ], c(1, 2.5, 3.5), ignore_attr = TRUE)
  expect_equal(read$settings, list(
    simulation = "toy", population = "Land", start_year = 2020, years = 3, n = 20, seed = 7, ages = c(0, 95),
    newborns = TRUE, reference_name = "as usual"
  ))
  scenario <- read$scenarios[[1]]
  expect_equal(scenario[c("success", "ages", "sex")], list(success = 0.6, ages = c(20, 64), sex = "female"))
  expect_named(scenario$changes$Wine, "prevalence")
})

test_that("transitions run from row to column", {
  workdir <- local_toy_workdir()
  edit_xml(workdir, toy_simulation, ">zero<", ">stop<", gsub)
  moves <- read_dynamo(workdir, "toy")$model$grid$risk_factors$Wine$transitions[30, 1, , ]
  expect_equal(moves, rbind(c(1, 0, 0), c(0.1, 0.9, 0), c(0.1, 0, 0.9)), ignore_attr = TRUE)
})

test_that("a compound factor counts durations from 0, and its other levels take `begin`", {
  workdir <- local_toy_workdir()
  edit_xml(workdir, in_factor("configuration"), "_categorical", "_compound", gsub)
  edit_xml(workdir, in_factor("configuration"), "</classes>", "</classes><durationclass>5</durationclass>")
  durations <- xml_rows("prevalence", percent = 100 * (duration == 3), classes = list(duration = 1:20))
  put_xml(workdir, in_factor("DurationDistributions/any name"), "riskfactorprevalences_duration", durations)
  risks <- xml_rows("relativerisk", value = 0, begin = cat / 2, alfa = 0.1, end = 1.2, classes = list(cat = c(2, 5, 7)))
  put_xml(workdir, in_disease("Relative_Risks_From_Risk_Factor/rr"), "relrisksfromriskfactor_compound", risks)
  grid <- read_dynamo(workdir, "toy")$model$grid
  expect_equal(grid$risk_factors$Wine$durations[40, 2, 1:3], c(0, 0, 1), ignore_attr = TRUE)
  risk <- lapply(grid$relative_risks[[1]][c("rr", "end", "alpha")], function(x) unname(x[40, 2, ]))
  expect_equal(risk, list(rr = c(1, 2.5, 3.5), end = c(1, 1.2, 3.5), alpha = c(0, 0.1, 0)))
})

test_that("a continuous factor follows its skewness, with a warning if the type disagrees", {
  workdir <- local_toy_workdir()
  make_toy_continuous(workdir, "log normal", 0.5)
  edit_xml(workdir, toy_simulation, ">zero<", ">stop<")
  read <- expect_silent(read_dynamo(workdir, "toy"))
  expect_equal(read$scenarios[[1]]$changes$Wine[c("drift", "trend")], list(drift = "net", trend = -0.1))
  edit_xml(workdir, in_factor("Prevalences/now"), "log normal", "Normal")
  expect_warning(read <- read_dynamo(workdir, "toy"), "now.xml.*is Normal, but <skewness>", class = "hiasim_warning")
  expect_equal(range(read$model$grid$risk_factors$Wine$skewness), c(0.5, 0.5))
  make_toy_continuous(workdir)
  edit_xml(workdir, in_factor("Prevalences/less"), "Normal", "Log normal")
  expect_warning(read_dynamo(workdir, "toy"), "less.xml.*every <skewness> is zero", class = "hiasim_warning")
})

test_that("without a simulation the directory is listed", {
  workdir <- local_toy_workdir()
  expect_equal(read_dynamo(workdir), data.frame(
    kind = c("simulation", "population", "risk_factor", "disease"), name = c("toy", "Land", "Wine", "Gout")
  ))
  expect_error(read_dynamo(workdir, "tax"), "no \"tax\"; it holds \"toy\"", class = "hiasim_error")
  expect_error(read_dynamo(dirname(workdir)), "not a DYNAMO-HIA working directory", class = "hiasim_error")
})

test_that("`...` goes to hia_model()", {
  workdir <- local_toy_workdir()
  read <- read_dynamo(workdir, "toy", start_year = 2022)
  expect_equal(c(read$model$start_year, read$settings$start_year), c(2022, 2022))
  expect_error(read_dynamo(workdir, "toy", years = 2), "Unknown argument: years", class = "hiasim_error")
})

test_that("a wrong file gets an error that names it and the cause", {
  workdir <- local_toy_workdir()
  refused <- function(file, pattern, replacement, message, edit = sub) {
    path <- file.path(workdir, paste0(file, ".xml"))
    before <- readBin(path, "raw", file.size(path))
    on.exit(writeBin(before, path))
    edit_xml(workdir, file, pattern, replacement, edit)
    expect_error(read_dynamo(workdir, "toy"), paste0(basename(file), ".xml.*", message), class = "hiasim_error")
  }
  prevalence <- in_disease("Prevalences/p")
  refused(prevalence, "<age>50<.*", "", "truncated")
  refused(prevalence, "<prevalence><age>40<.*?</prevalence>", "", "missing for age 40, sex 0 .* and 1 more", gsub)
  refused(prevalence, "<age>41<", "<age>40<", "more than one row is for age 40")
  refused(prevalence, "<sex>1<", "<sex>2<", "<sex> 2, which must be 0 or 1")
  refused(prevalence, "<percent>5<", "<percent>5,5<", "\"5,5\" in the row with age 0.*point for decimals")
  refused(prevalence, "<percent>5<", "<percent>NaN<", "\"NaN\"")
  refused(prevalence, "<percent>5</percent>", "", "each row needs")
  refused(prevalence, "<percent>5<", "<percent>105<", "105 at age 0.*percentage")
  refused(in_disease("Incidences/i"), ">0.004<", ">-0.004<", "0 or more")
  refused(in_disease("Excess_Mortalities/e"), "RATE", "Odds", "\"Rate\" or \"Median Survival\"")
  refused(in_factor("Prevalences/now"), "<percent>(\\d)0<", "<percent>0.\\1<", "multiply these fractions by 100", gsub)
  refused(in_factor("Prevalences/now"), "<cat>7<", "<cat>3<", "<cat> 3, which must be 2, 5 or 7")
  refused(in_factor("configuration"), "much", "none", "two classes share")
  refused(toy_simulation, "<timeStep>1", "<timeStep>5", "steps of one year")
  refused(toy_simulation, "<successRate>60", "<successRate>160", "scenario 1.*from 0 to 100")
  refused(toy_simulation, "<isRRto>Gout", "<isRRto>Flu", "RR 1.*\"Flu\"")
  refused(toy_simulation, "<startingYear>2020</startingYear>", "", "<startingYear> is missing")
  file.remove(file.path(workdir, paste0(prevalence, ".xml")))
  expect_error(read_dynamo(workdir, "toy"), "Gout/Prevalences\" has no \"p.xml\"", class = "hiasim_error")
})

test_that("doubtful files are read as they stand, with a warning", {
  doubted <- function(file, pattern, replacement, message) {
    workdir <- local_toy_workdir()
    edit_xml(workdir, file, pattern, replacement, gsub)
    message <- paste0(basename(file), ".xml.*", message)
    expect_warning(read <- read_dynamo(workdir, "toy"), message, class = "hiasim_warning")
    read$model$grid
  }
  grid <- doubted(in_disease("Disability/w"), ">20</percent", ">0.2</percent", "look like fractions")
  expect_equal(max(grid$diseases$Gout$disability_weight), 0.002)
  risks <- in_disease("Relative_Risks_From_Risk_Factor/rr")
  grid <- doubted(risks, "fromriskfactor", "fordeath", "root element is <relrisksfordeath_categorical>")
  expect_equal(max(grid$relative_risks[[1]]$rr), 3.5)
  grid <- doubted(risks, "(<sex>0</sex><cat>.</cat><value>)[^<]*", "\\10", "zero for everyone")
  expect_equal(grid$relative_risks[[1]]$rr[1, , 3], c(1, 3.5), ignore_attr = TRUE)
  doubted(toy_simulation, "targetSex", "targetsex", "<targetsex> is unknown")
  doubted(in_population("newborns"), "<startingYear>2020", "<startingYear>2019", "first <year> is 2020")
  cured <- "</unittype><parametertype>Cured Fraction</parametertype>"
  doubted(in_disease("Excess_Mortalities/e"), "</unittype>", cured, "<acutelyfatal> is not zero")
})
