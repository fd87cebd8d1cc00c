"""One client of an installer, as their browser keeps it. docs/formats.md has the format."""

import datetime as dt
from collections.abc import Mapping
from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from pvcore import InputError, Scenario
from pvcore.io import links, stamps
from pvcore.io.comparison import checked_options
from pvcore.io.scenario_file import from_values, stored_values
from pvcore.messages import Message
from pvdash.report.letterhead import LONGEST_NAME, LONGEST_TEXT

LONGEST_NOTE = 1000


class Details(BaseModel):
    """What is known of a client besides their home. None of it ever reaches a link."""

    model_config = ConfigDict(frozen=True)

    name: str = Field(default="", max_length=LONGEST_NAME)
    address: str = Field(default="", max_length=LONGEST_TEXT)
    note: str = Field(default="", max_length=LONGEST_NOTE)  # for the installer alone


class Client(Details):
    format: Literal["client-1"]
    changed: dt.datetime
    town: str = ""  # for the list, which does not open the home
    home: dict[str, Any]  # the settings that differ from a link's baseline, readings included
    offers: list[tuple[str, dict[str, Any]]] = []  # each name, with the settings that differ from `home`
    proposed: str | None = None
    confirmed: list[str] = []
    saved: dict[str, Any] = {}  # the stamp

    @classmethod
    def of(cls, details: Details, home: Scenario, offers: Mapping[str, Scenario], **more: Any) -> Self:
        return cls(
            format="client-1",
            changed=dt.datetime.now(dt.UTC).replace(microsecond=0),
            town=home.site.town or "",
            home=_changes(links.baseline(), home),
            offers=[(name, _changes(home, offer)) for name, offer in offers.items()],
            **details.model_dump() | more,
        )

    @property
    def details(self) -> Details:
        return Details(name=self.name, address=self.address, note=self.note)

    @property
    def stamp(self) -> stamps.Stamp | None:
        return stamps.stamp_in({stamps.KEY: self.saved})

    def scenarios(self) -> tuple[Scenario, dict[str, Scenario]]:
        home = from_values(self.home, links.baseline())
        return home, checked_options({name: from_values(changes, home) for name, changes in self.offers})


def _changes(base: Scenario, scenario: Scenario) -> dict[str, Any]:
    different = scenario.differences(base)
    return {key: value for key, value in stored_values(scenario).items() if key in different}


def loads(text: str) -> Client:
    """Read a client, and check all of it. Raises InputError."""
    try:
        client = Client.model_validate_json(text.encode(errors="replace"))
        client.scenarios()
    except (ValidationError, InputError):
        raise InputError(
            Message(
                "This client cannot be opened: the record is damaged, or from a newer pvcore. Nothing was changed. "
                "Open a saved file of clients, or update pvcore."
            )
        ) from None
    return client
