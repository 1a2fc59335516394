layer_of <- function(plot, geom) {
  geoms <- vapply(plot$layers, function(layer) class(layer$geom)[1], "")
  ggplot2::layer_data(plot, match(geom, geoms))
}

rising <- data.frame(exposure = c(0, 10, 20), rr = c(1, 1.5, 1.6), lower = c(1, 1.2, 1.3), upper = c(1, 1.8, 2))

test_that("a curve is drawn through its points and limits, once for each band that differs", {
  bands <- rbind(data.frame(age = "0-59", rising), data.frame(age = "60+", rising[1], sqrt(rising[-1])))
  plot <- plot(hia_rr("pm", "ihd", bands))
  lines <- layer_of(plot, "GeomLine")
  expect_equal(lines$y[lines$x == 10], c(1.5, sqrt(1.5)))
  expect_equal(range(lines$y), c(1, 1.6))
  limits <- layer_of(plot, "GeomRibbon")
  expect_equal(limits$ymax[limits$x == 20], c(2, sqrt(2)))
  expect_identical(levels(plot$data$ages), c("age 0-59", "age 60+"))
  grouped <- plot(hia_rr("pm", "ihd", data.frame(group = rep(c("a", "b"), each = 3), rising)))
  expect_identical(levels(grouped$data$panel), c("a", "b"))
})

test_that("a model's risks are drawn over the distribution of the exposure", {
  drawn <- function(distribution) {
    pm <- hia_continuous("pm", distribution, 0)
    plot(hia_model(toy_population(), list(pm), relative_risks = hia_rr("pm", "death", rising)), "risks")
  }
  bars_of <- function(plot) {
    bars <- layer_of(plot, "GeomRect")
    list(middle = (bars$xmin + bars$xmax) / 2, share = prop.table(bars$ymax - bars$ymin))
  }
  skewed <- bars_of(drawn(data.frame(mean = 12, sd = 3, skewness = 1)))
  expect_equal(sum(skewed$middle * skewed$share), 12, tolerance = 0.005)
  expect_equal(sum((skewed$middle - 12)^2 * skewed$share), 9, tolerance = 0.06)
  surveyed <- drawn(data.frame(value = c(0, 15), weight = c(0.7, 0.3)))
  expect_equal(bars_of(surveyed)$share[c(1, 40)], c(0.7, 0.3))
  expect_equal(max(layer_of(surveyed, "GeomLine")$y), sqrt(1.5 * 1.6))
  expect_refused(plot(toy_model(), "risks"), "No continuous risk factor")
})

test_that("records are drawn as their mean and quantiles", {
  walking <- hia_continuous("walking", data.frame(value = c(0, 5, 20), weight = c(0.6, 0.2, 0.2)), 0)
  lines <- subset(plot(walking)$data, age == 40 & sex == "male")
  expect_identical(lines$value, c(20, 5, 0, 0, 5))
  expect_identical(summary(walking)$max, c(20, 0.6))
})
