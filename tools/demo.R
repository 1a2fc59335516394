# Installs what is missing, builds hiasim in a temporary library, runs the tobacco example and saves a table and a plot.
#
#   Rscript tools/demo.R [FOLDER]    FOLDER is hiasim-demo unless given

script <- gsub("~+~", " ", sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)), fixed = TRUE)
checkout <- dirname(dirname(normalizePath(script)))
source(file.path(checkout, "tools", "setup.R"))

folder <- c(commandArgs(trailingOnly = TRUE), "hiasim-demo")[1]
dir.create(folder, showWarnings = FALSE, recursive = TRUE)
if (!dir.exists(folder) || file.access(folder, 2) != 0) {
  stop("Cannot write in ", folder, ". Name another folder: Rscript tools/demo.R FOLDER", call. = FALSE)
}

install_hiasim(checkout)
library(hiasim)

example <- hia_example("tobacco")
result <- hia_run(example$model, example$scenarios, years = 25, seed = 1)
print(summary(result))

files <- file.path(folder, c("impact.csv", "impact.png"))
utils::write.csv(hia_impact(result), files[1], row.names = FALSE)
figure <- plot(result) + ggplot2::labs(caption = "US population and smoking; illustrative diseases, risks and policies")
ggplot2::ggsave(files[2], figure, width = 9, height = 5.6, dpi = 100)
cat("\nSaved", files[1], "and", files[2], fill = TRUE)
