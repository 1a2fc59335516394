# Writes the example population in the layouts of two statistics offices' downloads. Run it from the package's root.

people <- read.csv("inst/extdata/population.csv")
source_line <- "Source: made up to show the layout of a download."

# In thousands, with a decimal comma, the years above the sexes, and each region named once.
starts <- seq(0, 85, 5)
band <- findInterval(people$age, starts)
sizes <- tapply(people$size, list(band, people$sex), sum)[, c("male", "female")]
ages <- c(paste(starts[-18], "to", starts[-1] - 1, "years"), "85 years and over")

region_lines <- function(name, share) {
  by_year <- lapply(c(0.994, 1), function(growth) {
    thousands <- round(sizes * share * growth / 1000, 1)
    cbind(rowSums(thousands), thousands)
  })
  values <- do.call(cbind, by_year)
  values <- rbind(colSums(values), values)
  text <- formatC(values, format = "f", digits = 1, big.mark = " ", decimal.mark = ",")
  cells <- cbind(c(name, character(18)), c("Total", ages), text)
  apply(cells, 1, paste, collapse = ";")
}

writeLines(c(
  "Population on 1 January by region, age and sex (thousands)", "Illustrative figures", "",
  ";;2024;;;2025;;", "Region;Age;Total;Men;Women;Total;Men;Women",
  region_lines("Illustria", 1), region_lines("Capital district", 0.18 * (1.25 - starts / 170)), "", source_line
), "inst/extdata/office_population.csv")

# Probabilities of dying per mille, with a block for each sex.
life_table_lines <- function(sex, title) {
  rate <- people$mortality[people$sex == sex]
  alive <- exp(-cumsum(c(0, rate[-96])))
  lived <- alive * c(1 - exp(-rate[-96]), 1) / rate
  expectancy <- rev(cumsum(rev(lived))) / alive
  starts <- c(0, 1, seq(5, 95, 5))
  survivors <- alive[starts + 1]
  dying <- 1 - c(survivors[-1], 0) / survivors
  ages <- c("Under 1", paste0(starts[2:20], "-", starts[3:21] - 1), "95+")
  rows <- sprintf("%s,%.2f,%.0f,%.2f", ages, 1000 * dying, 1e5 * survivors, expectancy[starts + 1])
  c(title, "Age,Probability of dying (per mille),Survivors,Life expectancy", rows, "")
}

writeLines(c(
  "Abridged life table for Illustria 2022-2024", "Illustrative figures", "",
  life_table_lines("male", "Males"), life_table_lines("female", "Females"), source_line
), "inst/extdata/office_life_table.csv")
