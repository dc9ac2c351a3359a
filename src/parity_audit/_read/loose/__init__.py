"""Numbers in text that is in no table: titles, footers, fit statistics, captions and prose.

A reader hands such text to `Source.keep_text`. `conventions` blanks out clocks, versions and
paths, `tokens` finds the numbers that are left, `labels` says what each is called, and `rows`
makes a row of each.
"""
