# Drives the app in Chromium, through chromedriver's WebDriver protocol. Nothing waits for a fixed time.

# .ci/run sets HIASIM_BROWSER, so that there a missing browser fails.
skip_without_browser <- function() {
  packages <- c("shiny", "bslib", "curl", "httpuv", "jsonlite", "processx", "readxl", "writexl")
  has_package <- vapply(packages, requireNamespace, NA, quietly = TRUE)
  programs <- Sys.which(c("chromium", "chromedriver"))
  missing <- c(packages[!has_package], names(programs)[programs == ""])
  if (Sys.getenv("HIASIM_BROWSER") != "required") {
    testthat::skip_on_cran()
    testthat::skip_if(length(missing) > 0, paste("the browser test needs", toString(missing)))
  } else if (length(missing) > 0) {
    stop("The browser test needs ", toString(missing), ".")
  }
}

# The first value of `probe()` that is neither NULL, FALSE nor an error.
wait_for <- function(probe, what, seconds = 120) {
  deadline <- Sys.time() + seconds
  repeat {
    value <- tryCatch(probe(), error = identity)
    failed <- inherits(value, "error")
    if (!failed && !is.null(value) && !isFALSE(value)) return(value)
    if (Sys.time() > deadline) stop("Gave up waiting for ", what, if (failed) paste0(": ", conditionMessage(value)))
    Sys.sleep(0.05)
  }
}

# Starts a program that ends with the test, and waits for the port that it names in a line that matches `pattern`.
local_server <- function(command, arguments, pattern, frame) {
  folder <- withr::local_tempdir(.local_envir = frame)
  log <- withr::local_tempfile(.local_envir = frame)
  variables <- c("current", TMPDIR = folder, R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep))
  process <- processx::process$new(command, arguments, stdout = log, stderr = "2>&1", env = variables)
  withr::defer(process$kill_tree(), frame)
  said <- function() readLines(log, warn = FALSE)
  wait_for(function() any(grepl(pattern, said())) || !process$is_alive(), command)
  if (!process$is_alive()) stop(command, " ended: ", paste(said(), collapse = "\n"))
  port <- sub(paste0(".*", pattern, ".*"), "\\1", grep(pattern, said(), value = TRUE)[1])
  list(url = paste0("http://127.0.0.1:", port), folder = folder, said = said, process = process)
}

rscript <- function() file.path(R.home("bin"), "Rscript")

local_app <- function(x = "NULL", frame = parent.frame()) {
  code <- paste0("shiny::runApp(hiasim::hia_app(", x, "))")
  app <- local_server(rscript(), c("-e", code), "Listening on http://127.0.0.1:([0-9]+)", frame)
  wait_for(function() curl::curl_fetch_memory(app$url, curl::new_handle(noproxy = "*")), "the app")
  app
}

local_driver <- function(frame = parent.frame()) {
  port <- paste0("--port=", httpuv::randomPort())
  driver <- local_server("chromedriver", port, "(?:Starting ChromeDriver.* on port) ([0-9]+)", frame)
  wait_for(function() webdriver(driver, "/status", method = "GET")$ready, "chromedriver")
  driver
}

webdriver <- function(to, path, body = stats::setNames(list(), character()), method = "POST") {
  handle <- curl::new_handle(customrequest = method, noproxy = "*", timeout = 180)
  if (method == "POST") {
    curl::handle_setopt(handle, postfields = jsonlite::toJSON(body, auto_unbox = TRUE))
    curl::handle_setheaders(handle, `Content-Type` = "application/json")
  }
  response <- curl::curl_fetch_memory(paste0(to$url, path), handle)
  text <- rawToChar(response$content)
  Encoding(text) <- "UTF-8"
  value <- jsonlite::fromJSON(text, simplifyVector = FALSE)$value
  if (response$status_code != 200) stop(value$message, call. = FALSE)
  value
}

# A browser of its own, with a laptop's screen. It can look up no host name.
local_visitor <- function(driver, frame = parent.frame()) {
  downloads <- withr::local_tempdir(.local_envir = frame)
  flags <- c(
    "--headless=new", "--no-sandbox", "--disable-gpu", "--disable-dev-shm-usage", "--no-proxy-server",
    "--disable-component-update", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
  )
  options <- list(binary = Sys.which("chromium")[[1]], args = flags)
  options$prefs <- list(
    download.default_directory = downloads,
    profile.default_content_setting_values.automatic_downloads = 1
  )
  wanted <- list(`goog:chromeOptions` = options, `goog:loggingPrefs` = list(browser = "ALL", performance = "ALL"))
  session <- webdriver(driver, "/session", list(capabilities = list(alwaysMatch = wanted)))
  page <- list(url = paste0(driver$url, "/session/", session$sessionId), downloads = downloads)
  withr::defer(try(leave(page), silent = TRUE), frame)
  screen <- list(width = 1366, height = 768, deviceScaleFactor = 1, mobile = FALSE)
  webdriver(page, "/goog/cdp/execute", list(cmd = "Emulation.setDeviceMetricsOverride", params = screen))
  page
}

visit <- function(page, app) {
  webdriver(page, "/url", list(url = app$url))
  wait_until(page, "Shiny.shinyapp.$values.is_open !== undefined")
}

leave <- function(page) webdriver(page, "", method = "DELETE")

javascript <- function(page, expression, ...) {
  webdriver(page, "/execute/sync", list(script = paste("return", expression), args = list(...)))
}

wait_until <- function(page, condition, ...) wait_for(function() javascript(page, condition, ...), condition)

# The first element in view that matches `css` and has `text`, as a path in the protocol.
element <- function(page, css, text = "") {
  find <- "$(arguments[0]).get().find(e => e.getClientRects().length > 0 && e.textContent.includes(arguments[1]))"
  found <- javascript(page, find, css, text)
  if (is.null(found)) stop("Nothing in view is ", css, " with \"", text, "\".")
  paste0("/element/", found[[1]])
}

# Tries again while the element is absent, or is replaced meanwhile.
on_element <- function(page, css, text, act) {
  wait_for(function() list(act(element(page, css, text))), css)[[1]]
}

click <- function(page, css, text = "") {
  on_element(page, css, text, function(path) webdriver(page, paste0(path, "/click")))
}

press <- function(page, label) click(page, "button, a", label)

select_option <- function(page, label, option) {
  options <- paste(labelled(page, label), "option")
  click_option <- function() {
    found <- javascript(page, "$(arguments[0]).get().find(e => e.textContent.includes(arguments[1]))", options, option)
    list(webdriver(page, paste0("/element/", found[[1]], "/click")))
  }
  wait_for(click_option, option)
}

# The selector of the last control in view with this label.
labelled <- function(page, label) {
  find <- "$('label[for]:visible').get().findLast(e => e.textContent.trim() === arguments[0])?.htmlFor"
  paste0("#", wait_for(function() javascript(page, find, label), label))
}

keyboard <- c(left = "\ue012", right = "\ue014", tab = "\ue004", enter = "\ue007", all = "\ue009a\ue000")

send_keys <- function(page, label, text) {
  on_element(page, labelled(page, label), "", function(path) webdriver(page, paste0(path, "/value"), list(text = text)))
}

fill_in <- function(page, label, text) send_keys(page, label, paste0(keyboard[["all"]], text, keyboard[["tab"]]))

upload <- function(page, label, file) send_keys(page, label, normalizePath(file))

# The text of the first element in view that matches `css`, once it has `text`.
text_of <- function(page, css, text = "") {
  on_element(page, css, text, function(path) webdriver(page, paste0(path, "/text"), method = "GET"))
}

# Until the server rests and every figure in view is drawn.
settle <- function(page) {
  wait_until(page, paste(
    "!$('html').hasClass('shiny-busy') && $('.recalculating:visible').length === 0 &&",
    "$('.shiny-plot-output:visible').get().every(e => e.querySelector('img') || e.textContent)"
  ))
}

download <- function(page, label, name) {
  file <- file.path(page$downloads, name)
  unlink(file)
  click(page, "a.shiny-download-link[href*='download']", label)
  wait_for(function() isTRUE(file.size(file) > 0), name)
  file
}

# Saves the page if HIASIM_SCREENSHOTS names a folder.
screenshot <- function(page, name) {
  folder <- Sys.getenv("HIASIM_SCREENSHOTS")
  if (folder == "") return(invisible())
  settle(page)
  image <- webdriver(page, "/screenshot", method = "GET")
  writeBin(jsonlite::base64_dec(image), file.path(folder, paste0(name, ".png")))
}

browser_log <- function(page, type) webdriver(page, "/se/log", list(type = type))

requested_urls <- function(page) {
  events <- lapply(browser_log(page, "performance"), function(entry) jsonlite::fromJSON(entry$message)$message)
  asked <- Filter(function(event) event$method %in% c("Network.requestWillBeSent", "Network.webSocketCreated"), events)
  vapply(asked, function(event) c(event$params[["request"]]$url, event$params[["url"]]), "")
}
