"""Which assertion of a file's old version each one of its new version used to be."""

from collections.abc import Callable, Hashable, Iterator

from parity_audit._assertions.source.site import Site


def _tolerance_texts(site: Site) -> tuple[str, ...]:
    return tuple(each.text for each in site.arguments.values())


# From the surest likeness to the weakest. Each is tried on those that are still unpaired.
_LIKENESSES: tuple[Callable[[Site], Hashable], ...] = (
    lambda site: (site.owner, site.fingerprint, _tolerance_texts(site), site.notes),
    lambda site: (site.owner, site.fingerprint, _tolerance_texts(site)),
    lambda site: (site.owner, site.fingerprint),
    lambda site: (site.owner, frozenset(site.sides)),
    lambda site: (site.fingerprint, _tolerance_texts(site)),
    lambda site: site.fingerprint,
    lambda site: (site.owner, site.sides[:1]),
    lambda site: (site.owner, site.sides[1:]),
    lambda site: (site.owner, site.form.name, _tolerance_texts(site)),
)


def pair_sites(olds: list[Site], news: list[Site]) -> Iterator[tuple[Site | None, Site]]:
    """With None for an assertion that is new."""
    for likeness in _LIKENESSES:
        waiting: dict[Hashable, list[Site]] = {}
        for old in olds:
            waiting.setdefault(likeness(old), []).append(old)
        unpaired = []
        for new in news:
            candidates = waiting.get(likeness(new))
            if candidates:
                yield candidates.pop(0), new
            else:
                unpaired.append(new)
        olds = sorted((old for each in waiting.values() for old in each), key=lambda old: old.line)
        news = unpaired
    yield from _rewritten(olds, news)


def _rewritten(olds: list[Site], news: list[Site]) -> Iterator[tuple[Site | None, Site]]:
    """Both sides changed. If a test lost as many assertions as it gained, they go in order."""
    for owner in dict.fromkeys(new.owner for new in news):
        lost = [old for old in olds if old.owner == owner]
        gained = [new for new in news if new.owner == owner]
        if len(lost) == len(gained):
            yield from zip(lost, gained, strict=True)
        else:
            yield from ((None, new) for new in gained)
