# The births of `start_year` and the years after it, as a matrix of `years` rows by the grid's sexes. Those of row k
# are aged 0 on 1 January of start_year + k. The table's last year carries on.
newborns <- function(grid, start_year, years) {
  births <- grid$births
  if (is.null(births)) return(matrix(0, years, length(grid$sexes)))
  if (births$year[1] > start_year) {
    abort(
      "The births table starts in ", births$year[1], ", after the starting year ", start_year, ". Add the births from ",
      start_year, " on, or set `start_year`."
    )
  }
  if (grid$ages[1] > 0 && any(births$births > 0)) {
    abort("The population has births but starts at age ", grid$ages[1], ". Add the ages from 0, or drop `births`.")
  }
  share <- c(male = grid$sex_ratio, female = 1) / (1 + grid$sex_ratio)
  outer(births$births[findInterval(start_year + seq_len(years) - 1, births$year)], unname(share[grid$sexes]))
}
