unpacked <- function(zip, frame = parent.frame()) {
  app_dynamo_folder(uploaded(zip), withr::local_tempdir(.local_envir = frame))
}

test_that("a folder is read with or without its top, from a Mac and from Windows", {
  workdir <- local_toy_workdir()
  name <- list.files(file.path(workdir, "Simulations"))
  expected <- read_dynamo(workdir, name)$model$parameters
  twin <- stats::setNames(list(raw(9)), paste0("__MACOSX/study/Simulations/", name, "/._configuration.xml"))
  zips <- list(
    zipped(workdir, top = ""),
    zipped(workdir, top = "Documents/my study/"),
    zipped(workdir, extra = c(twin, list(`study/.DS_Store` = raw(9)))),
    zipped(workdir, rename = function(paths) chartr("/", "\\", paths))
  )
  for (zip in zips) {
    folder <- unpacked(zip)
    expect_identical(folder$simulations, name)
    expect_identical(read_dynamo(folder$path, name)$model$parameters, expected)
  }
  expect_identical(app_zip_paths("Belgi\x89\\size.xml"), "Belgi\u00eb/size.xml")
})

test_that("entries that lead outside are refused before anything is unpacked", {
  workdir <- local_toy_workdir()
  for (name in c("../out.xml", "study/../../out.xml", "/out.xml", "C:\\out.xml", "study\\..\\..\\out.xml")) {
    folder <- withr::local_tempdir()
    zip <- zipped(workdir, extra = stats::setNames(list(raw(9)), name))
    expect_error(app_dynamo_folder(uploaded(zip), folder), "leads out of its folder", class = "hiasim_error")
    expect_length(list.files(folder, "xml$", recursive = TRUE), 0)
  }
})

test_that("a link in a zip file becomes a plain file, and a name in a configuration stays inside", {
  workdir <- local_toy_workdir()
  name <- list.files(file.path(workdir, "Simulations"))
  edit_xml(workdir, toy_simulation, ">Land<", ">../../../Land<")
  expect_error(read_dynamo(unpacked(zipped(workdir))$path, name), "plain name", class = "hiasim_error")
  skip_on_os("windows")
  skip_if(Sys.which("zip") == "")
  file.symlink(withr::local_tempfile(lines = "outside"), file.path(workdir, "link.xml"))
  zip <- withr::local_tempfile(fileext = ".zip")
  withr::with_dir(workdir, utils::zip(zip, ".", "-qry"))
  link <- file.path(unpacked(zip)$path, "link.xml")
  expect_identical(Sys.readlink(link), "")
  expect_false("outside" %in% readLines(link, warn = FALSE))
})

test_that("what is too large when unpacked is refused, whatever it is called", {
  zip <- zipped(local_toy_workdir(), extra = list(study.xml = raw(51e6)))
  for (name in c("study.zip", "study.xlsx", "study.csv")) {
    expect_error(app_receive(uploaded(zip, name), withr::local_tempdir()), "limit is 50 MB", class = "hiasim_error")
  }
})

test_that("an entry is cut off at the size that it declares, and refused if it is shorter", {
  zip <- withr::local_tempfile(fileext = ".zip")
  write_zip(list(a.xml = raw(1000)), zip)
  target <- withr::local_tempfile()
  app_unzip_entry(zip, list(Name = "a.xml", path = "a.xml", Length = 10), target)
  expect_identical(file.size(target), 10)
  entry <- list(Name = "a.xml", path = "a.xml", Length = 2000)
  expect_error(app_unzip_entry(zip, entry, target), "cannot be unpacked", class = "hiasim_error")
})

test_that("other files get a message that says what to upload", {
  workdir <- local_toy_workdir()
  saved <- withr::local_tempfile(fileext = ".csv")
  for (compress in list(TRUE, FALSE, "xz")) {
    saveRDS(1, saved, compress = compress)
    expect_error(app_receive(uploaded(saved), withr::local_tempdir()), "R data file", class = "hiasim_error")
  }
  expect_error(unpacked(withr::local_tempfile(lines = "a")), "not a zip file", class = "hiasim_error")
  expect_error(unpacked(zipped(file.path(workdir, "Reference_Data"))), "no DYNAMO-HIA", class = "hiasim_error")
  two <- zipped(workdir, extra = list(`old/Simulations/a/configuration.xml` = raw(9)))
  expect_error(unpacked(two), "\"study\" and \"old\"", class = "hiasim_error")
})

test_that("an upload's name cannot choose its place", {
  folder <- withr::local_tempdir()
  file <- app_receive(uploaded(withr::local_tempfile(lines = "a"), "../../a b.csv"), folder)
  expect_identical(dirname(dirname(file)), folder)
})

test_that("one of several simulations is chosen, and the files go with the session", {
  workdir <- local_toy_workdir()
  first <- list.files(file.path(workdir, "Simulations"), full.names = TRUE)
  dir.create(file.path(workdir, "Simulations", "second"))
  file.copy(file.path(first, "configuration.xml"), file.path(workdir, "Simulations", "second"))
  folders <- function() list.files(tempdir(), "^hiasim-app-")
  before <- folders()
  app <- local_session()
  app$set("start", zip = uploaded(zipped(workdir)))
  expect_false(app$output("is_open"))
  expect_match(app$text("start-simulations"), "second")
  app$set("start", simulation = "second", open_simulation = 1)
  expect_identical(app$output("title"), "second")
  expect_length(setdiff(folders(), before), 1)
  app$session$close()
  expect_identical(folders(), before)
})
