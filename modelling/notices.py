"""What an assessment has to tell its reader, as facts. Whoever shows them chooses the words."""

from dataclasses import dataclass, field

Fact = str | int | float | list[int]


@dataclass(frozen=True)
class Notice:
    code: str
    facts: dict[str, Fact] = field(default_factory=dict)


class NoAdvice(Exception):
    """The inputs cannot support an assessment, for the reason in `notice`."""

    def __init__(self, code: str, **facts: Fact) -> None:
        super().__init__(f"{code} {facts}")
        self.notice = Notice(code, facts)


def notice(code: str, **facts: Fact) -> Notice:
    return Notice(code, facts)
