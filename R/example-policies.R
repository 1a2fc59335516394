# The smoking model, with one policy that lasts and one that fades.
example_tobacco <- function() {
  quit <- data.frame(from = "current", to = "former", share = 0.15)
  fewer_smokers <- list(smoking = list(move = quit))
  list(
    model = example_smoking()$model,
    scenarios = list(
      hia_scenario("lasting tax", fewer_smokers, hold = TRUE),
      hia_scenario("one-off campaign", fewer_smokers)
    )
  )
}
