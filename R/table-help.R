#' What a table may look like
#'
#' Every function that takes a table by age and sex takes it in the forms below, as a data frame, tibble or data.table.
#' It never changes your table. [hia_read()] reads one from a file, and says in which languages ages and sexes may be.
#'
#' @section Columns:
#' Case, spaces and punctuation in a name do not matter, and common synonyms are understood, such as `gender`,
#' `agegroup`, `population`, `mx` and `rr_mean`. A table without `age` or `sex` applies to all.
#'
#' Proportions run from 0 to 1. Rates are per person-year, and at most 50.
#'
#' @section Other columns:
#' What happens to a column that a table does not take depends on whether the rows mean the same without it.
#'
#' | Column | Result |
#' |---|---|
#' | A source or a note; the one year or country that a table describes | Passed over |
#' | Other numbers, such as the deaths behind a rate; another constant | Named in a message |
#' | Labels that differ between rows; a unit such as "per 1,000"; a value that belongs elsewhere | A warning |
#' | One that says whom or when a row is for, such as a `level` in a shift; a misspelling | An error |
#'
#' @section Groups:
#' Any table of the main model may have a column `group`, for deprivation fifths, regions or the like: see [hia_groups].
#'
#' @section Sex:
#' `M` and `F`, `male` and `female`, `men` and `women`, in any case, or `both` for a row that holds for each. Numeric
#' codes are refused, because 1 means men in some sources and women in others: see `sex_codes` in [hia_read()].
#'
#' @section Age:
#' Single years or bands; each table may have its own.
#'
#' | Written as | Means |
#' |---|---|
#' | `5-9`, `05-09`, `5 to 9`, `Y5-9`, `[5,10)`, `5 tot 10 jaar` | 5 to 9 |
#' | `<5`, `Under 5`, `Y_LT5` | 0 to 4 |
#' | `85+`, `85 plus`, `85 and over`, `Y_GE85` | 85 and older |
#' | columns `age_from` and `age_to` | both ends included; an empty `age_to` is open |
#'
#' If every `age_to` is the next band's `age_from`, it is taken as excluded, with a message. A last band that ends at
#' 110 or later is open. A gap or an overlap is an error. Rows that total others (all ages, both sexes, a wide band
#' beside its parts) are dropped with a message. The oldest age's values apply to everyone older.
#'
#' @section From bands to single years:
#' Counts keep each band's total. Rates, proportions and means keep each band's mean, weighted by the population. The
#' curve is a monotone cubic on a log or logit scale, so it stays in range, and a band of zero stays zero. Set
#' `interpolation = "step"` to use a band's value at each of its ages instead. Relative risks are steps by default, and
#' transitions, drifts and durations always.
#'
#' In an open band a rate continues its trend. A population's open band is spread over the ages up to 100, thinning out
#' as its mortality says. `plot()` shows the curves: see [hia_inputs].
#'
#' @section Uncertainty:
#' A table with one column of values may have `lower` and `upper` (95% limits) or `se`. In a table with several, name
#' them after the column, as in `incidence_lower`. They are kept for an uncertainty analysis and change no other result.
#'
#' A cell may also hold a value with its 95% limits as papers print them, such as `1.18 (1.10 to 1.26)` or
#' `1.18 (95% CI 1.10-1.26)`. A ratio of `1.00 (reference)` or `Ref` is 1.
#'
#' @name hia_tables
#' @examples
#' untidy <- data.frame(
#'   Gender = "Women", AgeGroup = c("Under 50", "50 to 69", "70+"), Mean = c(24, 28, 27), SD = 4
#' )
#' as.data.frame(hia_continuous("bmi", untidy, reference = 22))
NULL
