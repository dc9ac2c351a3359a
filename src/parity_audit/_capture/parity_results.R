# Saves results for parity-audit, with every digit and the versions that made them.
# It needs base R only, and defines one function:
#
#   source("parity_results.R")
#   write_results("results/ols_R.json", lm(y ~ x, data))
#
# path      The file to write or replace. Missing folders are made.
# results   A fitted model with coef() and vcov(); a coefficient matrix; a data frame with names
#           in a `term` or `statistic` column or as row names; a named vector of estimates; or a
#           named list of estimates or of lists of quantities. The quantities are estimate, se,
#           t, p, ci_lo, ci_hi and n. The headers of summary() and broom are translated; any
#           other is kept as it is.
# module, side  Names to record in the file.
# n         The sample size of every row that does not state one. It replaces a model's own.
# extra     A named list of notes. They are never compared.
# packages  Packages whose versions to record, beside those that are loaded.
# vcov      For a model: a covariance matrix, or a function that makes one from the model.
# df        For a model: the degrees of freedom of its p-values and 95% Wald intervals. By
#           default df.residual() where summary() shows t tests, and otherwise Inf.
#
# NA means "not reported". NaN and Inf are kept, so that a failed computation shows in the audit.

write_results <- local({
  refuse <- function(...) stop(..., call. = FALSE)

  # JSON ----

  as_utf8 <- function(text) {
    # In the C locale enc2utf8() would mangle bytes that are UTF-8 already.
    if (Encoding(text) == "unknown" && validUTF8(text)) text else enc2utf8(text)
  }

  json_text <- function(text) {
    codes <- utf8ToInt(as_utf8(text))
    if (anyNA(codes)) refuse("some text is not valid UTF-8. Convert it with iconv().")
    characters <- intToUtf8(codes, multiple = TRUE)
    quoted <- codes %in% c(34L, 92L)
    characters[quoted] <- paste0("\\", characters[quoted])
    characters[codes < 32L] <- sprintf("\\u%04x", codes[codes < 32L])
    paste0('"', paste(characters, collapse = ""), '"')
  }

  json_cell <- function(value, place) {
    if (!is.atomic(value) || length(value) != 1L || is.complex(value) || is.raw(value)) {
      refuse(place, " is not a single real number, logical or string.")
    }
    if (is.na(value)) return(if (is.double(value) && is.nan(value)) '"NaN"' else "null")
    if (is.logical(value)) return(if (value) "true" else "false")
    if (inherits(value, "integer64")) return(as.character(value))
    if (!is.numeric(value)) return(json_text(as.character(value)))
    if (is.infinite(value)) return(if (value > 0) '"Inf"' else '"-Inf"')
    digits <- chartr(",", ".", sprintf("%.17g", as.double(value)))
    if (digits == "-0") "-0.0" else digits
  }

  json_members <- function(keys, values) paste0(vapply(keys, json_text, ""), ": ", values)

  json_object <- function(keys, values) {
    paste0("{", if (length(keys)) paste(json_members(keys, values), collapse = ", "), "}")
  }

  json_notes <- function(value) {
    if (is.null(value)) return("null")
    keys <- names(value)
    if (!is.list(value) && length(value) == 1L && is.null(keys)) {
      return(json_cell(value, "a value in `extra`"))
    }
    items <- vapply(seq_along(value), function(i) json_notes(value[[i]]), "")
    if (is.null(keys)) return(paste0("[", paste(items, collapse = ", "), "]"))
    if (anyDuplicated(keys)) refuse("the names in `extra` repeat. Give each note its own.")
    json_object(keys, items)
  }

  # Rows: a named list that holds, for each row, a named list of its values ----

  spellings <- list(
    estimate = c("estimate", "est", "coef", "coefficient", "coefficients", "params", "dy/dx",
                 "value"),
    se = c("se", "stderr", "stderror", "stderrors", "standarderror", "bse", "secoef"),
    t = c("t", "z", "tvalue", "tvalues", "zvalue", "tstat", "statistic"),
    p = c("p", "pvalue", "pvalues", "p>t", "p>z", "pr>t", "pr>z"),
    ci_lo = c("cilo", "conflow", "confintlow", "0025"),
    ci_hi = c("cihi", "confhigh", "confintupp", "continthi", "0975"),
    n = c("n", "nobs")
  )

  quantities_of <- function(headers) {
    words <- gsub("[][[:space:]._|()-]", "", tolower(headers))
    known <- rep(names(spellings), lengths(spellings))[match(words, unlist(spellings))]
    # A Cox table with both kinds of standard error bases its tests on the robust one.
    if ("robustse" %in% words) {
      known[words == "secoef"] <- NA
      known[words == "robustse"] <- "se"
    }
    ifelse(is.na(known), headers, known)
  }

  frame_rows <- function(frame) {
    is_text <- vapply(frame, function(column) is.character(column) || is.factor(column), NA)
    wanted <- c("term", "statistic", "name", "parameter", "variable")
    found <- match(wanted, ifelse(is_text, tolower(names(frame)), NA))
    position <- found[!is.na(found)][1]
    columns <- as.list(frame)
    if (any(vapply(columns, NCOL, 1) > 1)) {
      refuse("a column holds a matrix. Give each quantity a column of its own.")
    }
    labels <- if (is.character(attr(frame, "row.names"))) rownames(frame)
    if (!is.na(position)) {
      labels <- as.character(columns[[position]])
      columns <- columns[-position]
    }
    rows <- lapply(seq_len(nrow(frame)), function(i) lapply(columns, `[[`, i))
    stats::setNames(rows, labels)
  }

  matrix_rows <- function(table) {
    rows <- lapply(seq_len(nrow(table)), function(i) {
      stats::setNames(as.list(unclass(table)[i, ]), colnames(table))
    })
    stats::setNames(rows, rownames(table))
  }

  list_rows <- function(values) {
    lapply(values, function(value) {
      is_row <- is.list(value) || (length(value) > 1L && !is.null(names(value)))
      if (is_row) as.list(value) else list(estimate = value)
    })
  }

  or_null <- function(value) tryCatch(value, error = function(error) NULL)

  standard_errors <- function(fit, estimate, vcov) {
    if (is.null(vcov)) vcov <- or_null(stats::vcov(fit))
    if (is.function(vcov)) vcov <- vcov(fit)
    if (length(dim(vcov)) != 2L || nrow(vcov) != ncol(vcov)) {
      refuse("the model has no covariance matrix. Give `vcov`, or coef(summary(fit)) as results.")
    }
    variances <- diag(as.matrix(vcov), names = FALSE)
    labels <- rownames(vcov)
    if (is.null(labels) && length(variances) == length(estimate)) labels <- names(estimate)
    if (!all(names(estimate)[!is.na(estimate)] %in% labels)) {
      refuse("`vcov` does not cover the model's coefficients.")
    }
    sqrt(variances[match(names(estimate), labels)])
  }

  default_df <- function(fit) {
    headers <- colnames(or_null(stats::coef(summary(fit))))
    if (!any(c("Pr(>|t|)", "t-value") %in% headers)) return(Inf)
    df <- or_null(stats::df.residual(fit))
    if (is.null(df)) refuse("the model has t tests, but no df.residual(). Give `df`.")
    df
  }

  model_rows <- function(fit, vcov, df, n) {
    estimate <- or_null(stats::coef(fit))
    if (!is.numeric(estimate) || is.null(names(estimate))) {
      refuse("coef() gives no named vector for a ", class(fit)[1], ". Give a data frame instead.")
    }
    se <- standard_errors(fit, estimate, vcov)
    if (is.null(df)) df <- default_df(fit)
    # nobs() counts a Cox model's events, not its observations.
    if (is.null(n)) n <- if (inherits(fit, "coxph")) fit$n else or_null(stats::nobs(fit))
    t <- estimate / se
    reach <- stats::qt(0.975, df) * se
    p <- 2 * stats::pt(-abs(t), df)
    matrix_rows(cbind(estimate, se, t, p, ci_lo = estimate - reach, ci_hi = estimate + reach, n))
  }

  rows_of <- function(results, vcov, df, n) {
    is_model <- isS4(results) || (is.list(results) && is.object(results) && !is.data.frame(results))
    if (is_model) return(model_rows(results, vcov, df, n))
    if (!is.null(vcov) || !is.null(df)) refuse("`vcov` and `df` apply only to a fitted model.")
    if (is.data.frame(results)) return(frame_rows(results))
    if (is.matrix(results)) matrix_rows(results) else list_rows(results)
  }

  all_named <- function(values) {
    labels <- names(values)
    !is.null(labels) && !anyNA(labels) && all(nzchar(trimws(labels)))
  }

  check_rows <- function(rows) {
    is_reported <- function(value) !identical(or_null(json_notes(value)), "null")
    if (is.null(Find(function(row) any(vapply(row, is_reported, NA)), rows))) {
      refuse("there are no results to write. Give at least one row with a value.")
    }
    if (!all_named(rows)) refuse("a row has no name. Use names, row names or a `term` column.")
    repeated <- anyDuplicated(names(rows))
    if (repeated) refuse('several rows are named "', names(rows)[repeated], '". Rename them.')
  }

  json_row <- function(name, row, n) {
    if (!all_named(row)) refuse('a value in row "', name, '" has no name, such as `estimate`.')
    keys <- quantities_of(names(row))
    repeated <- anyDuplicated(keys)
    if (repeated) refuse('row "', name, '" gives `', keys[repeated], "` twice. Drop or rename one.")
    cells <- vapply(seq_along(row), function(i) {
      if (keys[i] == "extra" || is.null(row[[i]])) return(json_notes(row[[i]]))
      json_cell(row[[i]], paste0("`", names(row)[i], '` of row "', name, '"'))
    }, "")
    names(cells) <- keys
    if (!is.null(n) && cells["n"] %in% c(NA, "null")) cells["n"] <- json_cell(n, "`n`")
    json_object(c("statistic", names(cells)), c(json_text(name), cells))
  }

  # The file ----

  provenance <- function(packages) {
    version_of <- function(name) {
      description <- suppressWarnings(utils::packageDescription(name))
      if (!is.list(description)) refuse('no version found for the package "', name, '".')
      if (isNamespaceLoaded(name)) unname(getNamespaceVersion(name)) else description$Version
    }
    is_base <- function(name) identical(utils::packageDescription(name)$Priority, "base")
    names <- sort(union(Filter(Negate(is_base), loadedNamespaces()), packages), method = "radix")
    list(
      r_version = as.character(getRversion()),
      platform = R.version$platform,
      packages = stats::setNames(lapply(names, version_of), names)
    )
  }

  document <- function(rows, module, side, n, extra, packages) {
    lines <- vapply(seq_along(rows), function(i) json_row(names(rows)[i], rows[[i]], n), "")
    members <- c(
      module = if (!is.null(module)) json_cell(module, "`module`"),
      side = if (!is.null(side)) json_cell(side, "`side`"),
      rows = paste0("[\n", paste0("    ", lines, collapse = ",\n"), "\n  ]"),
      extra = if (!is.null(extra)) json_notes(extra),
      provenance = json_notes(provenance(packages))
    )
    paste0("{\n", paste0("  ", json_members(names(members), members), collapse = ",\n"), "\n}\n")
  }

  write_atomically <- function(path, text) {
    bytes <- charToRaw(text)
    # Through a link, replace the file that it points to.
    path <- normalizePath(path, mustWork = FALSE)
    if (file.exists(path) && !bitwAnd(file.mode(path), strtoi("222", 8L))) {
      refuse("the file is read-only. Make it writable and run the script again.")
    }
    dir.create(dirname(path), recursive = TRUE, showWarnings = FALSE)
    temporary <- tempfile(".parity-", dirname(path))
    on.exit(unlink(temporary))
    # R reports a full disk or a failed rename with only a warning.
    tryCatch({
      writeBin(bytes, temporary)
      if (file.exists(path)) Sys.chmod(temporary, file.mode(path), use_umask = FALSE)
      file.rename(temporary, path)
    }, warning = function(warning) refuse("cannot write the file: ", conditionMessage(warning)))
  }

  function(path, results, module = NULL, side = NULL, n = NULL, extra = NULL,
           packages = character(), vcov = NULL, df = NULL) {
    if (!is.character(path) || length(path) != 1L) refuse("`path`, a file name, comes first.")
    force(results)
    tryCatch({
      if (!is.null(n) && !(is.numeric(n) && length(n) == 1L && is.finite(n) && n >= 0)) {
        refuse("`n` is not a number of observations.")
      }
      rows <- rows_of(results, vcov, df, n)
      check_rows(rows)
      write_atomically(path, document(rows, module, side, n, extra, packages))
    }, error = function(error) refuse(path, ": ", conditionMessage(error)))
    invisible(path)
  }
})
