# An export with ids and names in which every age group has the same rates.
gbd_sample <- function(sizes = c("<5 years" = 500, "5-14" = 1000, "15-49" = 3000, "50-69" = 2000, "70+ years" = 800),
                       age_ids = c(1, 23:26)) {
  rates <- data.frame(
    cause_id = rep(c(294, 587), c(2, 4)), cause_name = rep(c("All causes", "Diabetes"), c(2, 4)),
    measure_id = c(1, 3, 1, 3, 5, 6), per_head = c(0.01, 0.12, 0.002, 0.01, 0.2, 0.008),
    measure_name = c(rep(c("Deaths", "YLDs (Years Lived with Disability)"), 2), "Prevalence", "Incidence")
  )
  rows <- Reduce(merge, list(
    rates, data.frame(age_id = age_ids, age_name = names(sizes), size = unname(sizes)),
    data.frame(sex_id = 1:3, sex_name = c("Male", "Female", "Both")),
    data.frame(metric_id = 1:3, metric_name = c("Number", "Percent", "Rate"))
  ))
  val <- rows$per_head * cbind(rows$size * rows$sex_id, 7, 1e5)[cbind(seq_len(nrow(rows)), rows$metric_id)]
  cbind(
    rows[!names(rows) %in% c("per_head", "size")], location_id = 9, location_name = "Here", year = 2021, val,
    upper = 1.1 * val, lower = 0.9 * val
  )
}

read_sample <- function(rows, ...) {
  file <- withr::local_tempfile(fileext = ".csv")
  utils::write.csv(rows, file, row.names = FALSE)
  read_gbd(file, ...)
}

test_that("each quantity is derived as the help page says", {
  gbd <- read_sample(gbd_sample(), "here", 2021, c(dm = "diabetes"))
  expect_equal(gbd$population$data$size, c(500, 1000, 3000, 2000, 800) * rep(1:2, each = 5))
  expect_equal(unlist(gbd$population$data[3, c("mortality", "disability")]), c(mortality = 0.01, disability = 0.12))
  expected <- c(
    prevalence = 0.2, incidence = 0.01, excess_mortality = 0.01, disability_weight = 0.05, incidence_upper = 0.011
  )
  expect_equal(unlist(gbd$diseases$dm$data[7, names(expected)]), expected)
})

test_that("a youngest age group that cannot be read is not lost silently", {
  rows <- gbd_sample(c(toddlers = 500, "5-69" = 1000, "70+ years" = 800), 901:903)
  expect_warning(read_sample(rows), "toddlers.*left out", class = "hiasim_warning")
})

test_that("names alone, ids alone and translated labels give the same result", {
  rows <- gbd_sample()
  expected <- read_sample(rows, causes = c(d = 587))
  named <- rows[!endsWith(names(rows), "_id")]
  expect_equal(
    read_sample(stats::setNames(named, sub("_name", "", names(named))), causes = c(d = "Diabetes")), expected
  )
  expect_equal(read_sample(rows[!endsWith(names(rows), "_name")], 9, causes = c(d = 587)), expected)
  labels <- endsWith(names(rows), "_name")
  rows[labels] <- lapply(rows[labels], function(x) paste("texto", match(x, x)))
  expect_equal(read_sample(rows, causes = c(d = 587)), expected)
  expect_refusal(read_sample(rows[!endsWith(names(rows), "_id")]), "translated labels and no ids")
})

test_that("the finest partition is used, and infants' groups are pooled", {
  sizes <- c(
    "All ages" = 1, "Age-standardized" = 1, "<5 years" = 1, "10 to 54" = 1, "70+ years" = 800, "15-49 years" = 3000,
    "<28 days" = 8, "1-5 months" = 42, "6-11 months" = 50, "12-23 months" = 99, "2-4 years" = 301, "5-14 years" = 1000,
    "50-69 years" = 2000, "80+ years" = 1
  )
  men <- read_sample(gbd_sample(sizes, 1000 + seq_along(sizes)))$population$data[1:7, ]
  expect_equal(men$age, c(0, 1, 2, 5, 15, 50, 70))
  expect_equal(men$size, c(100, 99, 301, 1000, 3000, 2000, 800))
})

test_that("omitted rows are zero in the young and in one sex, but not in between", {
  rows <- gbd_sample()
  cause <- rows$cause_id == 587
  expect_equal(
    read_sample(rows[!(cause & rows$measure_id == 1 & rows$age_id == 1), ])$diseases[[1]]$data$excess_mortality[1:2],
    c(0, 0.01)
  )
  expect_message(women <- read_sample(rows[!(cause & rows$sex_id == 1), ]), "does not occur")
  expect_equal(women$diseases[[1]]$data$prevalence, rep(c(0, 0.2), each = 5))
  expect_refusal(read_sample(rows[!(cause & rows$age_id == 24), ]), "at age 15-49")
  expect_refusal(read_sample(rows[!(rows$measure_id == 6 & rows$sex_id == 1), ]), "Incidence .* for sex male")
  rows$age_id[cause & rows$age_id == 1] <- 5
  expect_refusal(read_sample(rows), "same age groups")
})

test_that("an export that cannot serve is refused with what to download", {
  rows <- gbd_sample()
  expect_refusal(read_sample(rows[rows$sex_id == 3, ]), "both sexes.*Male and Female")
  expect_refusal(read_sample(gbd_sample(c("All ages" = 1), 22)), "all ages.*five-year age groups")
  expect_refusal(read_sample(rows[rows$measure_id != 6, ]), "lacks the measure Incidence")
  expect_refusal(read_sample(rows[rows$metric_id != 1, ]), "lacks the metric Number")
  expect_refusal(read_sample(rows[rows$age_id != 24, ]), "gap, at age 15")
  expect_refusal(read_sample(cbind(rows, year_start = 1990)), "change export")
  expect_refusal(read_sample(cbind(rows, rei_id = 1)), "by risk factor")
  expect_refusal(read_sample(rbind(rows, replace(rows, "year", 2019))), "Set `year` to \"2019\" or \"2021\"")
  expect_refusal(read_sample(rows, "There"), "no location \"There\"")
  expect_refusal(read_sample(rows, causes = "Gout"), "no disease \"Gout\"")
})

test_that("real exports that cannot serve are refused", {
  read <- function(name, ...) read_gbd(shared_path("inputs", name), ...)
  expect_refusal(read("gbd2017_england_change.csv"), "change export")
  expect_refusal(read("gbd2021_countries_ids.csv"), "both sexes.*all ages")
  expect_refusal(read("gbd2023_portuguese_ids.csv"), "both sexes.*all ages")
  expect_refusal(read("gbd2019_canada_names_overlapping.csv"), "All causes")
  expect_warning(
    canada <- suppressMessages(read("gbd2019_canada_names_overlapping.csv", population = flat_population())),
    "count twice"
  )
  expect_equal(unique(canada$diseases[[1]]$data$age), c(0, 1, seq(5, 95, 5)))
})

test_that("a short script goes from real files to the life years gained by one BMI unit less", {
  folder <- shared_path("inputs")
  suppressMessages({
    causes <- c(ihd = "Ischemic heart disease", stroke = "Ischemic stroke", diabetes = "Diabetes mellitus")
    gbd <- read_gbd(file.path(folder, "gbd2016_scotland_names.csv"), "Scotland", 2016, causes)
    bmi <- hia_continuous("bmi", hia_read(file.path(folder, "bmi_mean_sd_hse2014.txt")), reference = 22)
    risks <- hia_read(file.path(folder, "rr_bmi_primetime.csv"))
    rr <- lapply(names(causes), function(d) hia_rr("bmi", d, risks[risks$disease == d, ], per = 5))
    model <- hia_model(gbd$population, list(bmi), gbd$diseases, rr, start_year = 2016)
    lighter <- hia_scenario("lighter", changes = list(bmi = list(shift = -1)))
    impact <- hia_impact(hia_run(model, list(lighter), years = 10, n = 100, seed = 1))
  })
  expect_true(all(impact$value[impact$measure %in% c("life_years_gained", "cases_averted")] > 0))

  file <- utils::read.csv(file.path(folder, "gbd2016_scotland_names.csv"))
  grid <- model$grid
  expect_numbers <- function(per_head, cause, measure) {
    rows <- file[file$cause == cause & file$measure == measure & file$metric == "Number", ]
    by_band <- rowsum(grid$size * per_head, pmin(grid$ages %/% 5, 19))
    at <- cbind(
      match(rows$age, c("Under 5", paste(1:18 * 5, "to", 1:18 * 5 + 4), "95 plus")),
      match(rows$sex, c("Male", "Female"))
    )
    expect_lt(max(abs(by_band[at] / rows$val - 1)), 1e-6)
  }
  expect_numbers(grid$mortality, "All causes", "Deaths")
  for (d in names(causes)) {
    disease <- grid$diseases[[d]]
    expect_numbers(disease$prevalence, causes[[d]], "Prevalence")
    expect_numbers(disease$prevalence * disease$excess_mortality, causes[[d]], "Deaths")
    expect_numbers((1 - disease$prevalence) * disease$incidence, causes[[d]], "Incidence")
  }
})

test_that("a column that the reader has no use for is not dropped in silence", {
  rows <- gbd_sample()
  everyone <- cbind(rows, population_group_name = "All Population", source = seq_len(nrow(rows)))
  expect_equal(expect_silent(read_sample(everyone)), read_sample(rows))
  by_group <- rbind(cbind(rows, population_group_name = "Urban"), cbind(rows, population_group_name = "Rural"))
  expect_refusal(read_sample(by_group), "more than one \"population_group_name\"")
  mixed <- cbind(rows, scenario = ifelse(rows$cause_id == 294, "Reference", "Better"))
  expect_warning(read_sample(mixed), "\"scenario\"", class = "hiasim_warning")
})

test_that("an export as the tool wrote it is read quickly, to the same table", {
  file <- withr::local_tempfile(fileext = ".csv")
  rows <- transform(gbd_sample(), cause_name = paste0(cause_name, ", \"all\" kinds "))
  data.table::fwrite(rows, file)
  expect_equal(gbd_untouched_file(file), hia_read(file))
  data.table::fwrite(rows, file, sep = ";", dec = ",")
  expect_null(gbd_untouched_file(file))
})

test_that("several locations become groups", {
  here <- gbd_sample()
  there <- transform(here, location_id = 10, location_name = "There", val = 2 * val, upper = 2 * upper)
  gbd <- read_sample(rbind(here, there), c(far = "There", "Here"))
  expect_equal(levels(gbd$population$data$group), c("far", "Here"))
  expect_equal(for_group(gbd, "far"), read_sample(there))
  expect_equal(for_group(gbd, "Here"), read_sample(here))
  expect_refusal(read_sample(rbind(here, there), c("Here", 9)), "`location` has \"Here\" twice")
  expect_refusal(read_sample(rbind(here, transform(there, year = 2019)), 9:10), "more than one year")
})

test_that("bad arguments and broken exports are refused", {
  rows <- gbd_sample()
  population <- flat_population()
  without <- function(drop) read_sample(rows[!drop, ])
  expect_refusal(read_sample(rows, population = population, births = 1), "give `births` to hia_population")
  expect_refusal(read_sample(rows, year = 2019:2020), "`year` must be one")
  expect_refusal(read_sample(rows, causes = TRUE), "`causes` must be")
  expect_refusal(read_sample(rows[!startsWith(names(rows), "sex")]), "no column `sex`")
  expect_refusal(read_sample(rows[names(rows) != "val"]), "no column `val`")
  expect_refusal(read_sample(transform(rows, val = -val)), "negative or given twice")
  expect_refusal(without(rows$metric_id == 1 & rows$age_id == 24), "lacks a Number or a Rate")
  only_totals <- transform(rows, age_id = ifelse(cause_id == 294, 22, age_id))
  expect_refusal(read_sample(only_totals), "no age groups for this selection")
  gout <- transform(rows[rows$cause_id == 587 & rows$measure_id == 5, ], cause_id = 1, cause_name = "Gout")
  expect_refusal(read_sample(rbind(rows, gout)), "lacks the Incidence of \"Gout\"")
  zip <- withr::local_tempfile(fileext = ".zip", lines = "no zip")
  expect_refusal(read_gbd(zip), "not a zip file")
  expect_refusal(read_gbd(character()), "`file` must be")
})
