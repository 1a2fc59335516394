# What no real population has. Each fault brings the later ones with it, so only the first is reported.

check_population <- function(population) {
  grid <- population_grid(population)
  rates <- mortality_table(population)
  young <- row_spans(rates)$from < 80
  if (is_made_up(rates, grid)) return(note_high_rate(rates, "mortality", young))
  if (!is.null(population[["mortality"]])) note_last_size(population$data)
  if (any(rates$mortality[young] > 1)) return(note_high_rate(rates, "mortality", young, say = warn))
  if (looks_like_probabilities(rates)) return(warn_of_probabilities(rates))
  older <- population[["older"]]
  if (!ends_early(rates) || identical(older, "gompertz")) return(check_life_expectancy(rates, grid))
  if (is.null(older)) warn_of_last_rate(rates, grid)
}

# A few ages, or much the same mortality at all of them, as in a worked example.
is_made_up <- function(rates, grid) {
  spans <- row_spans(rates)
  last <- max(spans$from, spans$to[is.finite(spans$to)])
  last - min(spans$from) < 14 || max(grid$mortality) <= 2 * min(grid$mortality)
}

# The last row of the sex whose rows end first.
earliest_end <- function(table) {
  rows <- rows_by_sex(table)
  last <- which(!duplicated(rows$sex, fromLast = TRUE))
  first <- last[which.min(rows$to[last])]
  list(from = rows$from[first], to = rows$to[first])
}

# A last single age of 85 or more usually stands for all older ages too. A last band says that it does not.
ends_early <- function(table) {
  end <- earliest_end(table)
  end$to < if (end$to > end$from) open_band_end else 85
}

warn_of_last_rate <- function(rates, grid) {
  last <- earliest_end(rates)$to
  label <- attr(rates, "label")
  years_left <- 1 / min(grid$mortality[grid$ages == max(last, grid$ages[1]), ])
  warn(
    label, " ends at age ", last, ", without an open band such as \"", last + 1, "+\". Its last death rate is used at ",
    "all older ages, which means a life expectancy of ", signif(years_left, 2), " years there. Add the older ages, ",
    "if need be as in hia_population(size =, mortality =). Or set `older = \"gompertz\"` to let mortality go on ",
    "rising, or `older = \"constant\"` to keep it as it is.",
    where = list(table = label, column = "age", age = last)
  )
}

# Sizes by single year may be a cohort of chosen ages. Bands that just stop have more likely lost their last.
note_last_size <- function(sizes) {
  end <- earliest_end(sizes)
  if (end$to == end$from || !ends_early(sizes)) return(invisible())
  label <- attr(sizes, "label")
  warn(
    label, " ends at age ", end$to, ", without an open band, so nobody is older at the start. Add the band \"",
    end$to + 1, "+\", with a `size` of 0 if that is meant.",
    where = list(table = label, column = "age", age = end$to)
  )
}

# A life table's probabilities end with exactly 1. Over five years, those of the old are also above the highest death
# rates that countries have: about 0.25 at age 80, and 7% more for each year of age.
looks_like_probabilities <- function(rates) {
  spans <- row_spans(rates)
  value <- rates$mortality
  if (any(value > 1)) return(FALSE)
  oldest <- spans$from == max(spans$from)
  banded <- is.finite(spans$to) & spans$to - spans$from >= 4 & spans$from >= 70
  middle <- (spans$from + spans$to) / 2
  too_high <- banded & value > 0.25 * exp(0.07 * (middle - 82))
  jumps_to_one <- all(value[oldest] == 1) && all(value[!oldest] < 1) && max(spans$from) < 105
  jumps_to_one || any(too_high)
}

warn_of_probabilities <- function(rates) {
  label <- attr(rates, "label")
  warn(
    label, ": `mortality` looks like probabilities of dying, not deaths per person-year. If it is a life table's qx, ",
    "use its mx, or -log(1 - qx) divided by the band's width. hia_read(file, what = \"mortality\") converts them.",
    where = list(table = label, column = "mortality")
  )
}

check_life_expectancy <- function(rates, grid) {
  widths <- c(rep(1, length(grid$ages) - 1), Inf)
  years_left <- apply(grid$mortality, 2, function(rate) sum(years_lived(rate, widths)))
  lifespan <- grid$ages[1] + years_left
  longest <- max(100, grid$ages[1] + 25)
  odd <- which(lifespan < 30 | lifespan > longest)[1]
  if (is.na(odd)) return(invisible())
  label <- attr(rates, "label")
  warn(
    label, " gives sex ", grid$sexes[odd], " a life expectancy of ", signif(years_left[odd], 3), " years at age ",
    grid$ages[1], ", which no real population has. Check that `mortality` is deaths from all causes per person-year, ",
    "and not per 100 or per 1,000.",
    where = list(table = label, column = "mortality", sex = grid$sexes[odd])
  )
}
