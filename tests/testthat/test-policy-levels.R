test_that("a ratio on net transitions multiplies the estimated ones, of the right factor", {
  model <- toy_model(transitions = "net")
  inputs <- model$inputs
  second <- hia_model(inputs$population, c(list(drinking), inputs$risk_factors), inputs$diseases, inputs$relative_risks)
  net <- hia_parameters(second, "net_transition")
  net$from <- net$level
  net <- net[net$risk_factor == "smoking" & net$from != net$to, ]
  net$probability <- net$value * ifelse(net$from == "current" & net$to == "former", 3, 1)
  table <- net[c("age", "sex", "from", "to", "probability")]
  tripled <- data.frame(from = "current", to = "former", ratio = 3)
  expect_same_gains(
    second, list(changes = list(smoking = list(transitions = table))),
    list(changes = list(smoking = list(transition_ratio = tripled)))
  )
})

test_that("a ratio that cannot have its effect is warned of", {
  run <- function(...) {
    change <- list(smoking = list(transition_ratio = data.frame(...)))
    survival_under(plain_smokers(smoking_moves()), change, years = 1, by = c("year", "level"))
  }
  expect_warning(run(from = "never", to = "former", ratio = 2), "nobody makes that move", class = "hiasim_warning")
  expect_warning(alive <- run(from = "current", to = "former", ratio = 10), "past 1", class = "hiasim_warning")
  survivors <- plain_shares * exp(-plain_rates)
  expect_equal(alive[6], sum(survivors * c(0.04, 0.1, 0)))
})

test_that("named moves follow those of a new prevalence, and do not depend on the order of levels", {
  change <- list(smoking = c(quitting(0.5)$smoking, fewer_smokers$smoking))
  expect_equal(survival_under(plain_smokers(), change, by = c("year", "level"))[1:3], c(0.55, 0.4, 0.05))
  shares <- data.frame(level = smoking_levels, prevalence = plain_shares)
  reordered <- hia_categorical("smoking", shares[c(3, 1, 2), ], "zero")
  model <- plain_model(reordered, plain_smokers()$inputs$relative_risks[[1]])
  expect_equal(survival_under(model, quitting()), survival_under(plain_smokers(), quitting()))
})

test_that("those in a level that the input leaves empty move as a tiny share would", {
  gain <- function(former, hold) {
    shares <- data.frame(level = smoking_levels, prevalence = c(0.6, former, 0.4 - former))
    factor <- hia_categorical("smoking", shares, smoking_moves())
    model <- plain_model(factor, plain_smokers()$inputs$relative_risks[[1]])
    target <- data.frame(level = smoking_levels, prevalence = c(0.7, 0.2, 0.1))
    survival_under(model, list(smoking = list(prevalence = target)), start = 2028, hold = hold)
  }
  for (hold in c(FALSE, TRUE)) expect_equal(gain(0, hold), gain(1e-9, hold), tolerance = 1e-7)
})
