# Writes inst/extdata/gbd_format.csv: the illustrative example data in the layout of an export of the GBD Results tool.
# It holds no GBD figures. Run it from the checkout, after tools/example-data.R: Rscript tools/gbd-example.R

example_table <- function(name) utils::read.csv(file.path("inst", "extdata", paste0(name, ".csv")))

people <- example_table("population")
starts <- seq(0, 90, 10)
band <- cut(
  people$age, c(starts, Inf), c(paste0(starts[-10], "-", starts[-1] - 1, " years"), "90+ years"), right = FALSE
)
groups <- list(age = band, sex = ifelse(people$sex == "male", "Male", "Female"))

export_rows <- function(cause, measure, per_head) {
  sums <- stats::aggregate(data.frame(size = people$size, number = people$size * per_head), groups, sum)
  data.frame(
    measure, location = "Illustria", sums[c("sex", "age")], cause, metric = rep(c("Number", "Rate"), each = nrow(sums)),
    year = 2025, val = signif(c(sums$number, 1e5 * sums$number / sums$size), 6), row.names = NULL
  )
}

disease_rows <- function(cause, disease) {
  rbind(
    export_rows(cause, "Deaths", disease$prevalence * disease$excess_mortality),
    export_rows(cause, "YLDs", disease$prevalence * disease$disability_weight),
    export_rows(cause, "Prevalence", disease$prevalence),
    export_rows(cause, "Incidence", (1 - disease$prevalence) * disease$incidence)
  )
}

utils::write.csv(rbind(
  export_rows("All causes", "Deaths", people$mortality),
  export_rows("All causes", "YLDs", people$disability),
  disease_rows("Diabetes mellitus", example_table("diabetes"))
), file.path("inst", "extdata", "gbd_format.csv"), row.names = FALSE, quote = FALSE)
