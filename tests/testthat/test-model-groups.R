test_that("a grouped model equals separate models where nothing is shared", {
  grouped <- separate_toy_model()
  expect_s3_class(grouped, "hia_model")
  for (i in 1:3) {
    alone <- separate_toy_model(i)
    expect_identical(hia_parameters(hia_group(grouped, toy_groups[i])), hia_parameters(alone))
    expect_equal(rows_of_group(summary(grouped), toy_groups[i]), summary(alone))
  }
  expect_output(print(grouped), "Groups: +poor, middle and rich")
})

test_that("the groups' order is the factor's, else that of appearance", {
  people <- toy_group_table("people")
  groups <- function(people) names(hia_model(hia_population(people))$groups)
  expect_equal(groups(people[18:1, ]), rev(toy_groups))
  ordered <- transform(people, group = factor(group, c("rich", "none", "poor", "middle")))
  expect_equal(groups(ordered), toy_groups[c(3, 1, 2)])
  with_total <- rbind(people, data.frame(group = "Total", toy_group_table("people", 1)))
  expect_message(expect_equal(groups(with_total), toy_groups), "dropped the total of all groups")
  expect_null(groups(transform(people[1:6, ], group = "all")))
})

test_that("a group that is missing or misspelt is named, with its table", {
  people <- hia_population(toy_group_table("people"))
  table <- toy_group_table("a")
  build <- function(table, population = people) hia_model(population, diseases = hia_disease("a", table))
  error <- expect_refused(build(table[table$group != "middle", ]), "disease \"a\" has no rows for group \"middle\"")
  expect_equal(error$group, "middle")
  expect_refused(build(transform(table, group = sub("rich", "Rich", group))), "unknown group \"Rich\"")
  expect_refused(build(table, toy_population()), "population has no groups")
  expect_warning(build(table[1:6, ], toy_population()), "for group \"poor\", but the population has no groups")
  expect_refused(build(table[-8, ]), "missing age 61 for sex male, group \"middle\"")
  lethal <- transform(table, excess_mortality = 5 * (group == "rich"))
  error <- expect_refused(build(lethal), "In group \"rich\": .*deaths")
  expect_equal(error$group, "rich")
})

test_that("shares are checked within each group", {
  shares <- toy_group_table("smoking")
  shares$prevalence[shares$group == "rich"] <- 0.5
  expect_refused(hia_categorical("smoking", shares), "group \"rich\".*adds up to 1.5")
})

test_that("groups must be alike in ages and sexes, and at most 500", {
  people <- toy_group_table("people")
  expect_refused(hia_model(hia_population(subset(people, group != "rich" | age < 62))), "60 to 61.*group \"rich\"")
  many <- hia_population(data.frame(group = 1:501, age = 95, sex = "male", size = 1, mortality = 0.3))
  expect_refused(hia_model(many), "501 groups, and the limit is 500")
})

test_that("counts that every group would get in full are warned of, and other news is given once", {
  migration <- hia_migration(toy_table(migrants = 10))
  expect_warning(separate_toy_model(trends = migration), "each group gets the full `migrants`")
  short <- hia_disease("a", data.frame(age = 60, prevalence = 0.1, incidence = 0.01, excess_mortality = 0))
  said <- capture_messages(hia_model(hia_population(toy_group_table("people")), diseases = short))
  expect_equal(sum(grepl("ends at age 60", said)), 1)
})

test_that("what takes one group at a time says so", {
  model <- separate_toy_model()
  expect_refused(hia_consistency(model), "hia_group\\(model, \"poor\"\\)")
  expect_refused(hia_reconcile(model, "incidence"), "one at a time")
  expect_refused(plot(model, "mortality"), "one at a time")
  expect_equal(plot(model)$data, plot(hia_group(model, "poor"))$data)
  expect_refused(hia_group(model, "poorest"), "`group` must be one of")
  expect_refused(hia_group(toy_model(), "poor"), "with population groups")
  grid <- list(ages = 60:62, sexes = "male")
  expect_refused(fill_table(model$inputs$diseases[[1]]$data, "incidence", grid), "column `group`")
})

test_that("a risk factor may still be called group", {
  factor <- hia_categorical("group", data.frame(level = c("x", "y"), prevalence = 0.5))
  risk <- hia_rr("group", "death", data.frame(level = "y", rr = 3))
  model <- hia_model(hia_population(toy_group_table("people")), factor, relative_risks = risk)
  mortality <- hia_parameters(model, "other_mortality")
  expect_equal(mortality$value[mortality$level == "y"], 1.5 * toy_group_table("people")$mortality)
})
