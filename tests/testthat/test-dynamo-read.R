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
  edit_xml(workdir, in_factor("configuration"), "<durationclass>5", "<durationclass>1")
  expect_refused(read_dynamo(workdir, "toy"), "<durationclass> must be a flexdex: 2, 5 or 7")
})

test_that("a continuous factor follows its skewness, with a warning if the type disagrees", {
  workdir <- local_toy_workdir()
  make_toy_continuous(workdir, "log normal", 0.5)
  edit_xml(workdir, toy_simulation, ">zero<", ">stop<")
  expect_warning(read <- read_dynamo(workdir, "toy"), "stop.xml.*net drift of its own", class = "hiasim_warning")
  expect_equal(read$scenarios[[1]]$changes$Wine[c("drift", "trend")], list(drift = "net", trend = -0.1))
  edit_xml(workdir, toy_simulation, ">stop<", ">zero<")
  expect_silent(read_dynamo(workdir, "toy"))
  edit_xml(workdir, in_factor("Prevalences/now"), "log normal", "Normal")
  expect_warning(read <- read_dynamo(workdir, "toy"), "now.xml.*is Normal, but <skewness>", class = "hiasim_warning")
  expect_equal(range(read$model$grid$risk_factors$Wine$skewness), c(0.5, 0.5))
  make_toy_continuous(workdir)
  edit_xml(workdir, in_factor("Prevalences/less"), "Normal", "Log normal")
  expect_warning(read_dynamo(workdir, "toy"), "less.xml.*every <skewness> is zero", class = "hiasim_warning")
  edit_xml(workdir, in_factor("Prevalences/now"), "(<mean>|<standarddeviation>)[0-9]+", "\\10", gsub)
  expect_refused(read_dynamo(workdir, "toy"), "now.xml.*nothing but zeros")
})

test_that("without a simulation the directory is listed", {
  workdir <- local_toy_workdir()
  expect_equal(read_dynamo(workdir), data.frame(
    kind = c("simulation", "population", "risk_factor", "disease"), name = c("toy", "Land", "Wine", "Gout")
  ))
  expect_error(read_dynamo(workdir, "tax"), "no \"tax\"; it holds \"toy\"", class = "hiasim_error")
  expect_error(read_dynamo(dirname(workdir)), "not a DYNAMO-HIA working directory", class = "hiasim_error")
  expect_refused(read_dynamo(file.path(workdir, "absent")), "does not exist")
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
  refused(prevalence, "<prevalence>.*</prevalence>", "", "no row holds")
  refused(in_factor("configuration"), "<flexdex>7", "<flexdex>2", "two classes share the <flexdex> 2")
  refused(in_factor("configuration"), "_categorical", "_ordinal", "root element is <riskfactor_ordinal>", gsub)
  refused(in_factor("configuration"), "<class>.*</class>", "", "there is no <class>")
  refused(toy_simulation, "simulation>", "study>", "not <simulation>", gsub)
  refused(toy_simulation, "(<riskfactor>.*</riskfactor>)", "\\1\\1", "2 risk factors")
  refused(toy_simulation, "<riskfactor>.*</riskfactor>", "", "a scenario needs a <riskfactor>")
  refused(toy_simulation, "(<timeStep>1</timeStep>)", "\\1\\1", "stands 2 times")
  refused(toy_simulation, "<hasnewborns>true</hasnewborns>", "", "<hasnewborns> is missing")
  refused(toy_simulation, "<randomSeed>7", "<randomSeed>7.5", "a whole number")
  refused(toy_simulation, "Wine</isRRfrom><isRRto>Gout", "Gout</isRRfrom><isRRto>death", "only the risk factor")
  refused(in_population("size"), "<number>[0-9]+", "<number>0", "zero in every row", gsub)
  refused(toy_simulation, "<timeStep>1", "<timeStep>5", "steps of one year")
  refused(toy_simulation, "<successRate>60", "<successRate>160", "scenario 1.*from 0 to 100")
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
  grid <- doubted(in_population("newborns"), "<startingYear>2020", "<startingYear>2019", "first <year> is 2020")
  expect_equal(grid$births$births[grid$births$year == 2020], 2001)
  grid <- doubted(toy_simulation, "<isRRto>Gout", "<isRRto>Flu", "RR 1.*\"Flu\".*no effect")
  expect_length(grid$relative_risks, 0)
  grid <- doubted(toy_simulation, ">true<", ">nee<", "\"nee\". It was read as true")
  expect_length(grid$births$year, 10)
  cured <- "</unittype><parametertype>Cured Fraction</parametertype>"
  doubted(in_disease("Excess_Mortalities/e"), "</unittype>", cured, "<acutelyfatal> is not zero")
})

test_that("`hasnewborns` has the original's spellings", {
  workdir <- local_toy_workdir()
  spellings <- c(False = FALSE, f = FALSE, NO = FALSE, n = FALSE, "0" = FALSE, Yes = TRUE, y = TRUE, "1" = TRUE)
  for (text in names(spellings)) {
    edit_xml(workdir, toy_simulation, "<hasnewborns>[^<]*", paste0("<hasnewborns>", text))
    read <- expect_silent(read_dynamo(workdir, "toy"))
    expect_identical(!is.null(read$model$grid$births), spellings[[text]], label = text)
  }
})

test_that("the name of a scenario's file says whether it is the reference's", {
  workdir <- local_toy_workdir()
  for (file in paste0("Transitions/", c("net", "own", "none"))) {
    put_xml(workdir, in_factor(file), "transitionmatrix_netto", "")
  }
  changes <- function(reference, transitions, prevalence) {
    files <- xml_fields(transfilename = transitions, prevfilename = prevalence)
    pattern <- "(</targetSex>).*(</scenario>.*Wine</uniquename><transfilename>)[^<]*"
    edit_xml(workdir, toy_simulation, pattern, paste0("\\1", files, "\\2", reference))
    change <- expect_silent(read_dynamo(workdir, "toy"))$scenarios[[1]]$changes$Wine
    toString(vapply(change, function(x) if (is.character(x)) x else "table", ""))
  }
  expect_identical(changes("net", "NET", "less"), "table")
  expect_identical(changes("net", "None", "less"), "table")
  expect_identical(changes("net", "own", "less"), "table, keep_prevalence")
  expect_identical(changes("stop", "net", "less"), "table, keep_prevalence")
  expect_identical(changes("stop", "own", "NONE"), "net")
  expect_identical(changes("net", "own", "none"), "")
  expect_identical(changes("none", "zero", "Now"), "zero")
  expect_identical(read_dynamo(workdir, "toy")$model$grid$risk_factors$Wine$transitions, "net")
})

test_that("a relative risk has no effect unless both of its ends are selected", {
  workdir <- local_toy_workdir()
  expected <- read_dynamo(workdir, "toy")$model$grid
  dir.create(file.path(workdir, "Reference_Data/Diseases/Flu"))
  dir.create(file.path(workdir, "Reference_Data/Risk_Factors/Beer"))
  ends <- xml_fields(
    isRRfrom = c("Wine", "Flu", "Beer", "Beer", "Wine"), isRRto = c("Flu", "Gout", "Gout", "Death", "Gout")
  )
  extra <- paste0("<RR>", ends, "<isRRFile>rr</isRRFile></RR>", collapse = "")
  edit_xml(workdir, toy_simulation, "</RRs>", paste0(extra, "</RRs>"))
  expect_identical(expect_silent(read_dynamo(workdir, "toy"))$model$grid, expected)
})
