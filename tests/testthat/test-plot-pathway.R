# Patients fall ill at 0.2 a year and die at 0.1 in either state, so every plotted number has a closed form.
plotted_model <- constant_pathway(c("well", "well", "ill"), c("ill", "dead", "dead"), c(0.2, 0.1, 0.1))
plotted_n <- 20000
plotted_run <- pathway_run(plotted_model, pathway_cohort(plotted_n), list(drug = halving(to = "ill")), 40, seed = 1)

# What the first layer with this geom draws.
drawn_by <- function(plot, geom, which = 1) {
  layers <- which(vapply(plot$layers, function(layer) inherits(layer$geom, geom), NA))
  ggplot2::layer_data(plot, layers[which])
}

test_that("occupancy is stacked by state, in a panel for each scenario", {
  areas <- subset(drawn_by(plot(plotted_run, by = "age"), "GeomArea"), x == 55)
  areas <- areas[order(areas$PANEL, areas$group), ]
  expect_shares(areas$ymax, exp(-c(1.5, 0.5, 0, 1, 0.5, 0)), plotted_n)
})

test_that("life years and prevalence are lines over the years", {
  lived <- subset(drawn_by(plot(plotted_run, "life_years"), "GeomLine"), group == 1)
  expect_equal(lived$x, 0:39)
  expect_shares(lived$y, 10 * -diff(exp(-0.1 * 0:40)), plotted_n)
  well <- subset(drawn_by(plot(plotted_run, "prevalence"), "GeomLine"), PANEL == 1 & x == 3)
  expect_shares(well$y * plotted_n * exp(-0.3), exp(-c(0.6, 0.3)), plotted_n * exp(-0.3))
})

test_that("bars show visits and deaths by scenario", {
  visits <- drawn_by(plot(plotted_run, "visits"), "GeomCol")
  expect_shares(sort(visits$xmax), c(1 / 2, 2 / 3, 1, 1), plotted_n)
  expect_shares(drawn_by(plot(plotted_run, "deaths"), "GeomCol")$xmax, rep(1 - exp(-4), 2), plotted_n)
})

test_that("lengths of stay are quantiles on a log scale", {
  plot <- plot(plotted_run, "stays")
  in_well <- function(layer) layer[layer$x < 1.5, ][order(layer$x[layer$x < 1.5]), ]
  expect_all_near(10^in_well(drawn_by(plot, "GeomPoint"))$y, stats::qexp(0.5, c(0.3, 0.2)), 0.04)
  expect_all_near(10^in_well(drawn_by(plot, "GeomLinerange", 1))$ymax, stats::qexp(0.95, c(0.3, 0.2)), 0.04)
  expect_all_near(10^in_well(drawn_by(plot, "GeomLinerange", 2))$ymin, stats::qexp(0.25, c(0.3, 0.2)), 0.05)
})

test_that("the reduction's interval holds the treatment's effect", {
  skip_if_not_installed("survival")
  point <- drawn_by(plot(plotted_run, "reductions", event = "ill", level = 0.999), "GeomPointrange")
  expect_true(0.45 < point$xmin && point$xmin < 0.5 && 0.5 < point$xmax && point$xmax < 0.55)
  expect_refused(plot(plotted_run, "reductions", evnt = "ill"), "Unknown argument: evnt")
})

test_that("survival has the fitted curve, each scenario's, and the data's", {
  skip_if_not_installed("survival")
  plot <- plot(plotted_run, "survival", to = "ill", observed = survival::Surv(c(1, 2, 3, 4), c(1, 0, 1, 0)))
  fitted <- drawn_by(plot, "GeomLine", 1)
  expect_equal(fitted$y, exp(-0.2 * fitted$x))
  simulated <- drawn_by(plot, "GeomLine", 2)
  expect_all_near(simulated$y, exp(-c(0.2, 0.1)[simulated$group] * simulated$x), 0.02, scale = 1)
  expect_equal(unique(drawn_by(plot, "GeomStep")$y), c(1, 3 / 4, 3 / 8))
  expect_equal(nlevels(drawn_by(plot(plotted_run, "survival"), "GeomLine")$PANEL), 3)
  expect_refused(plot(plotted_run, "survival", observed = survival::Surv(1)), "for one edge")
  ill_only <- pathway_run(plotted_model, pathway_cohort(1, "ill"), seed = 1)
  expect_refused(plot(ill_only, "survival", from = "well"), "No patient was")
})

test_that("graphs name the states, and a treatment's its hazard ratios", {
  labels <- function(plot) unlist(lapply(ggplot2::ggplot_build(plot)$data, `[[`, "label"), use.names = FALSE)
  expect_setequal(labels(plot(plotted_run, "graph")), c("well", "ill", "dead"))
  expect_setequal(labels(plot(halving(to = "ill"))), c("well", "ill", "0.5"))
  expect_refused(plot(plotted_model, from = "well"), "from")
})

test_that("a fit's plot sets each constraint beside its fitted value", {
  edge <- data.frame(from = "well", to = "dead")
  constraints <- data.frame(edge, type = "hazard", age = c(50, 70), value = c(0.1, 0.12))
  plot <- plot(pathway_fit(cbind(edge, family = "exponential"), constraints, seed = 1), "fit")
  expect_equal(drawn_by(plot, "GeomPoint", 1)[c("x", "y")], data.frame(x = c(50, 70), y = c(0.1, 0.12)))
  expect_all_near(drawn_by(plot, "GeomPoint", 2)$y, 0.11, 0.01)
})
