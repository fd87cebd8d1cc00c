"""Undo and redo."""

from dataclasses import dataclass, field, replace
from itertools import groupby

from pvdash.clients import Details
from pvdash.company import Company
from pvdash.project.model import Project
from pvdash.project.sliders import Origins

LONGEST = 100  # steps back


@dataclass(frozen=True)
class Work:
    """All that a visitor can change, and so undo."""

    project: Project
    client: Details = field(default_factory=Details)
    company: Company = field(default_factory=Company)
    origins: Origins = field(default_factory=dict)


@dataclass(frozen=True)
class History:
    """The work on one home or client. The step nearest to the present is the last of `past`, the first of `future`."""

    present: Work
    past: tuple[Work, ...] = ()
    future: tuple[Work, ...] = ()

    @property
    def first(self) -> Work:
        return self.past[0] if self.past else self.present

    def then(self, work: Work) -> "History":
        return self if work == self.present else History(work, (*self.past, self.present)[-LONGEST:])

    def undone(self) -> "History":
        return History(self.past[-1], self.past[:-1], (self.present, *self.future)) if self.past else self

    def redone(self) -> "History":
        return History(self.future[0], (*self.past, self.present), self.future[1:]) if self.future else self

    def with_company(self, company: Company) -> "History":
        """Put a company in every step, so that no undo takes back what another tab did to it."""

        def steps(works: tuple[Work, ...]) -> list[Work]:
            """Steps that changed only the company fall away."""
            return [work for work, _same in groupby(replace(work, company=company) for work in works)]

        *past, present = steps((*self.past, self.present))
        return History(present, tuple(past), tuple(steps((self.present, *self.future))[1:]))
