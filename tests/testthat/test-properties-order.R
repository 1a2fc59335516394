# How the same study is laid out changes nothing.

# A smooth curve through two equal bands is rightly flatter than one through a single band, so this holds for steps.
test_that("splitting a band into equal rows changes nothing", {
  split_band <- function(table) {
    chosen <- which(table$age_from == 80)
    if (length(chosen) == 0) return(table)
    older <- table[chosen, ]
    older$age_from <- 83
    table$age_to[chosen] <- 82
    if (!is.null(table$size)) {
      older$size <- older$size * 5 / 8
      table$size[chosen] <- table$size[chosen] - older$size
    }
    rbind(table, older)
  }
  for_random_studies(2, function(study, method) {
    policies <- list(random_policy(study, "p"))
    expected <- random_run(random_model(study, interpolation = "step"), policies, method)
    model <- random_model(edit_tables(study, split_band), interpolation = "step")
    expect_same_run(random_run(model, edit_tables(policies, split_band), method), expected, 1e-9, study$label)
  })
})

test_that("the order of rows, scenarios, changes, diseases and relative risks changes nothing", {
  shuffle <- function(table) table[sample.int(nrow(table)), ]
  for_random_studies(3, function(study, method) {
    policies <- list(random_policy(study, "p"), random_policy(study, "q"))
    expected <- random_run(random_model(study), policies, method)
    study$diseases <- study$diseases[one_of(list(4:1, c(2, 4, 1, 3), c(3, 2, 4, 1)))]
    study$risks <- sample(study$risks)
    policies[[1]]$changes <- rev(policies[[1]]$changes)
    model <- random_model(edit_tables(study, shuffle))
    expect_same_run(random_run(model, edit_tables(rev(policies), shuffle), method), expected, 1e-7, study$label)
  })
})

several_factors <- factor_mixes[lengths(factor_mixes) > 1]

test_that("the order of risk factors changes nothing in the exact engine", {
  mixes <- list(c("categorical", "compound"), c("categorical", "categorical"))
  for_random_studies(4, mixes = mixes, methods = "exact", function(study, method) {
    policies <- list(random_policy(study, "p"))
    expected <- random_run(random_model(study), policies, method)
    study$factors <- rev(study$factors)
    expect_same_run(random_run(random_model(study), policies, method), expected, 1e-7, study$label)
  })
})

# A factor's random numbers depend on its place in the list.
test_that("the order of risk factors changes the microsimulation by Monte Carlo error only", {
  for_random_studies(5, mixes = several_factors, methods = "microsim", function(study, method) {
    policies <- list(random_policy(study, "p"))
    expected <- random_run(random_model(study), policies, method, n = 300)
    study$factors <- rev(study$factors)
    found <- random_run(random_model(study), policies, method, n = 300)
    expect_same_run(found, expected, 0.01, study$label, by = "year")
    one <- hia_impact(found)
    other <- hia_impact(expected)
    expect_all_near(one$value, other$value, 5, sqrt(one$se^2 + other$se^2), study$label)
  })
})
