# Saves one graph in each way that users of R do:  Rscript from_r.R FOLDER
# A file is called NAMES-FORM-WRITER-LABELS, as test_r_and_pandas.py expects.
setwd(commandArgs(trailingOnly = TRUE)[1])
pre <- c(1, 1, 2, 3, 4, 5, 6, 2, 3)
post <- c(2, 3, 3, 4, 1, 6, 1, 5, 1)
weight <- c(3, 1, 2, 7, 1, 4, 2, 1, 5)
all_names <- list(
  plain = c("ADAL", "ADAR", "AVAL", "AVAR", "RIML", "RIMR"),
  awkward = c("PN-1", "PN-2", "KC a", "3rd", "MBON 01", "5-HT"),
  ids = c(11, 12, 13, 25, 140, 1600)
)
writers <- list(
  csv = write.csv, csv2 = write.csv2, table = write.table,
  tabs = function(...) write.table(..., sep = "\t", quote = FALSE)
)
for (kind in names(all_names)) {
  nodes <- all_names[[kind]]
  synapses <- data.frame(pre = factor(nodes[rep(pre, weight)], nodes), post = factor(nodes[rep(post, weight)], nodes))
  counts <- table(synapses)
  bare <- matrix(counts, 6)
  named <- matrix(counts, 6, dimnames = list(nodes, nodes))
  forms <- list(
    edges = data.frame(from = nodes[pre], to = nodes[post], weight = weight),
    fractions = data.frame(from = nodes[pre], to = nodes[post], weight = weight / 4),
    pairs = cbind(nodes[pre], nodes[post]),
    synapses = synapses,
    long = as.data.frame(counts),
    unnamed_long = as.data.frame(table(synapses$pre, synapses$post)),
    counts = counts,
    matrix = named,
    logical = named > 0,
    rewritten = data.frame(named),
    bare = bare,
    bare_frame = data.frame(bare)
  )
  for (form in names(forms)) for (writer in names(writers)) {
    if (startsWith(form, "bare") && kind != "plain") next
    save <- function(labels, ...) {
      writers[[writer]](forms[[form]], paste0(paste(kind, form, writer, labels, sep = "-"), ".txt"), ...)
    }
    save("both")
    save("columns", row.names = FALSE)
    if (writer %in% c("table", "tabs")) {
      save("corner", col.names = NA)
      save("rows", col.names = FALSE)
      save("none", row.names = FALSE, col.names = FALSE)
    }
  }
}
