"""Validation of what a module claims: budgets, overrides, bands and headline."""

import itertools
from collections.abc import Collection
from dataclasses import replace

from parity_audit._core.errors import did_you_mean
from parity_audit._core.words import budget_text
from parity_audit._registry.fields import Fields
from parity_audit._registry.model import (
    Bands,
    Budget,
    Headline,
    Loosened,
    Metric,
    Module,
    Origin,
    Override,
)

USUAL_QUANTITIES = ("estimate", "se", "t", "p", "ci_lo", "ci_hi", "n", "stars")
_USUAL_METRICS = ("rel_est", "rel_se", "abs_est", "abs_se", "z_est")


def quantity_named(word: str) -> str:
    return "estimate" if word.lower() == "est" else word.lower()


def metric_named(word: str) -> Metric | None:
    if word == "z_est":
        return Metric("z", "estimate")
    kind, _, quantity = word.partition("_")
    if kind not in ("abs", "rel") or not quantity:
        return None
    return Metric("abs" if kind == "abs" else "rel", quantity_named(quantity))


def parse_module(
    name: str, fields: Fields, references: Collection[str], adopted: Fields | None
) -> Module:
    """`adopted` is the module's entry in a `budgets_from` dict."""
    module = parse_claims(name, fields, references, adopted)
    if fields.has("headline"):
        module = replace(module, headline=_headline(fields.table("headline"), module))
    finish_claims(fields)
    return module


def parse_claims(
    name: str, fields: Fields, references: Collection[str], adopted: Fields | None = None
) -> Module:
    """The keys that a module and a pipeline share."""
    return Module(
        name,
        fields.place,
        about=fields.text("about"),
        budgets=_budgets(fields, adopted),
        overrides=tuple(_override(each, references) for each in fields.tables("override")),
        bands=tuple(map(_bands, fields.tables("bands"))),
        exact=tuple(dict.fromkeys(map(quantity_named, fields.texts("exact")))),
        zero=fields.number("zero"),
        repro=_repro(fields),
    )


def finish_claims(fields: Fields) -> None:
    fields.finish(also_known=_USUAL_METRICS)


def _budgets(fields: Fields, adopted: Fields | None = None) -> tuple[Budget, ...]:
    budgets: dict[Metric, Budget] = {}
    if adopted is not None:
        budgets = {each.metric: each for each in _budgets(adopted)}
        finish_claims(adopted)
    seen: set[Metric] = set()
    for key in fields:
        metric = metric_named(key)
        if metric is None:
            continue
        if metric in seen and fields.has(key):
            fields.complain(key, f"sets {metric} a second time", "Keep one of them.")
            continue
        seen.add(metric)
        budget = _budget(fields, key, metric, budgets.get(metric))
        if budget:
            budgets[metric] = budget
    return tuple(budgets.values())


def _budget(fields: Fields, key: str, metric: Metric, adopted: Budget | None) -> Budget | None:
    """A number, or a table with a value and notes. An adopted budget has its value elsewhere."""
    is_table = isinstance(fields.raw(key), dict)
    holder, value_key = (fields.table(key), "value") if is_table else (fields, key)
    value = holder.number(value_key)
    origin: Origin | None = Origin(holder.document, holder.path_to(value_key))
    if adopted:
        if value is not None:
            cause = f"is also set, to {budget_text(adopted.value)}, at {adopted.place}"
            fields.complain(key, cause, "Keep the value there, and only grade and reason here.")
        value, origin = adopted.value, adopted.origin
    if not is_table:
        return None if value is None else Budget(metric, value, origin)
    if not adopted:
        holder.require("value", "1e-6")
    budget = Budget(
        metric,
        value or 0.0,
        origin,
        grade=holder.choice("grade", "ABC"),
        reason=holder.text("reason"),
        frozen=bool(holder.flag("frozen")),
        loosened=_loosened(holder),
    )
    holder.finish()
    return budget


def _loosened(budget: Fields) -> Loosened | None:
    if not budget.has("loosened"):
        return None
    note = budget.table("loosened")
    note.require("from", "0.005")
    note.require("reason", '"why the old value no longer holds"')
    loosened = Loosened(note.number("from") or 0.0, note.text("reason") or "")
    note.finish()
    return loosened


def _repro(fields: Fields) -> Budget | None:
    if not fields.has("repro"):
        return None
    budget = _budget(fields, "repro", Metric("scaled", "estimate"), None)
    if budget and not budget.reason:
        advice = 'Write it like repro = { value = 1e-7, reason = "why re-runs vary" }.'
        fields.complain("repro", "needs a reason", advice)
    return budget


def _rows(fields: Fields) -> tuple[str, ...]:
    if fields.raw("rows") == []:
        fields.complain("rows", "is empty, so it matches nothing", "Name some rows.")
    return fields.texts("rows")


def _override(fields: Fields, references: Collection[str]) -> Override:
    override = Override(
        side=fields.text("side"),
        rows=_rows(fields),
        budgets=_budgets(fields),
        ignore=fields.text("ignore"),
        place=fields.place,
    )
    if override.side and override.side not in references:
        advice = did_you_mean(override.side, references) or "Name a side other than the subject."
        fields.complain("side", f'is "{override.side}", which is no reference side', advice)
    if "side" not in fields and "rows" not in fields:
        fields.complain(None, 'needs "side", "rows" or both', "Say which cells it takes.")
    has_budget = any(map(metric_named, fields))
    if has_budget == ("ignore" in fields):
        advice = 'Give it budgets such as rel_se, or else ignore = "the reason".'
        fields.complain(None, 'needs either a budget or "ignore"', advice)
    finish_claims(fields)
    return override


def _bands(fields: Fields) -> Bands:
    fields.require("cuts", "[0.05, 0.1]")
    quantity = quantity_named(fields.text("quantity") or "estimate")
    cuts, labels = fields.numbers("cuts"), fields.texts("labels")
    if fields.raw("cuts") == [] or any(a >= b for a, b in itertools.pairwise(cuts)):
        fields.complain("cuts", "must be one or more numbers in rising order")
    elif cuts and "labels" in fields and len(labels) != len(cuts) + 1:
        cause = f"must name {len(cuts) + 1} bands, one more than the cuts, and names {len(labels)}"
        fields.complain("labels", cause)
    bands = Bands(_rows(fields), quantity, cuts, labels or _interval_labels(cuts), fields.place)
    fields.finish()
    return bands


def _interval_labels(cuts: tuple[float, ...]) -> tuple[str, ...]:
    texts = [budget_text(cut) for cut in cuts]
    if not texts:
        return ()
    between = (f"{low} to {high}" for low, high in itertools.pairwise(texts))
    return (f"below {texts[0]}", *between, f"{texts[-1]} and above")


def _headline(fields: Fields, module: Module) -> Headline:
    word = fields.text("metric")
    headline = Headline(_rows(fields), metric_named(word.lower()) if word else None, fields.place)
    budgeted = [str(budget.metric) for budget, _ in module.all_budgets()]
    if word and str(headline.metric) not in budgeted:
        advice = did_you_mean(word, budgeted) or "Give the module that budget."
        fields.complain("metric", f'is "{word}", for which the module has no budget', advice)
    fields.finish()
    return headline
