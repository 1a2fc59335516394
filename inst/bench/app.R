# The app on the smoking example, as someone in a browser meets it. It needs Chromium, and the browser test's helper,
# which is found from the working directory or from HIASIM_CHECKOUT.

bench_app <- function() {
  helper <- file.path(Sys.getenv("HIASIM_CHECKOUT", "."), "tests", "testthat", "helper-browser.R")
  if (!file.exists(helper) || Sys.which("chromedriver") == "") {
    message("app: skipped, without Chromium or outside a checkout")
    return(timing(character(), numeric(), character(), numeric()))
  }
  browser <- new.env()
  sys.source(helper, browser)
  page <- browser$local_visitor(browser$local_driver())
  frame <- environment()
  seconds <- function(code) system.time(code)[["elapsed"]]
  figure <- function() browser$javascript(page, "$('#results-views-gains img').attr('src')")

  first <- seconds({
    browser$visit(page, browser$local_app(frame = frame))
    browser$press(page, "Open the example")
    browser$text_of(page, "#inputs-facts", "people")
    browser$click(page, "#step a", "Results")
    browser$wait_for(figure, "the first figure")
  })
  slide <- function() {
    before <- figure()
    browser$send_keys(page, "Success rate", browser$keyboard[["left"]])
    browser$wait_for(function() figure() != before, "the new figure")
  }
  slider <- median_seconds(slide, repeats = 5)
  browser$click(page, "#step a", "Download")
  report <- seconds(browser$download(page, "Report", "report.html"))
  work <- c("from starting R to the first figure of results", "a slider, to the new figure", "downloading the report")
  timing(paste("hia_app(),", work), c(first, slider, report))
}
