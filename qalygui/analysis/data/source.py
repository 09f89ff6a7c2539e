"""Where a table's figures came from. A source is a record: prose is made from it, and never read back."""

from __future__ import annotations

from typing import Literal, NamedTuple

OmissionKind = Literal["left out", "suppressed", "doubtful", "assumed"]
SEXES = ("male", "female")


class Omission(NamedTuple):
    """Something not used, doubted or assumed. It stays with the table, and shows beside its results."""

    kind: OmissionKind
    what: str
    """A whole sentence: ``The row “Unknown age” (12 deaths) was left out.``"""
    where: str = ""
    """Its cells in the file."""
    deaths: float | None = None
    """How many deaths it concerns, where that is known."""


class Source(NamedTuple):
    citation: str = ""
    area: str = ""
    period: str = ""
    note: str = ""
    """Free text, for people alone."""
    modified: bool = False
    cause: str = ""
    """Of deaths."""
    lender: str = ""
    """The country that the table was borrowed from; blank for a country's own."""
    file: str = ""
    sheet: str = ""
    cells: str = ""
    valuation: str = ""
    """Of norms: ``VAS`` where health states were valued on a visual analogue scale, and not by choices."""
    derived: bool = False
    """Whether qalygui worked the figures out from the publisher's, which are not these."""
    left_out: tuple[Omission, ...] = ()
    layout: str = ""
    """How the file was read, as the importer wrote it, to apply to a newer file."""
    by_sex: tuple[Source, Source] | None = None
    """The male and the female source, where they differ. ``of_sexes`` makes one; ``parts`` reads it."""

    @classmethod
    def of_sexes(cls, male: Source, female: Source) -> Source:
        """The source of a table whose sexes may come from different places."""
        if male == female:
            return male
        return cls(
            area=male.area if male.area == female.area else "",
            period=male.period if male.period == female.period else "",
            modified=male.modified or female.modified,
            by_sex=(male._replace(modified=False), female._replace(modified=False)),
        )

    def of_sex(self, sex: str) -> Source:
        return self.by_sex[SEXES.index(sex)]._replace(modified=self.modified) if self.by_sex else self

    def parts(self) -> dict[str, Source]:
        """Each sex's source where they differ; else this one, under a blank key."""
        return {sex: self.of_sex(sex) for sex in SEXES} if self.by_sex else {"": self}

    def with_parts(self, parts: dict[str, Source]) -> Source:
        """The reverse of ``parts``."""
        return parts[""] if "" in parts else self.of_sexes(parts["male"], parts["female"])

    def lent_by(self, lender: str) -> Source:
        """As the borrower records it. What the lender had itself borrowed keeps its first lender."""
        return self.with_parts(
            {sex: p._replace(lender=p.lender or lender) for sex, p in self.parts().items()}
        )

    def noting(self, text: str) -> Source:
        return self.with_parts(
            {s: p._replace(note=f"{p.note} {text}".strip()) for s, p in self.parts().items()}
        )

    @property
    def is_recorded(self) -> bool:
        return any(part.citation or part.lender for part in self.parts().values())

    def coverage(self) -> str:
        return ", ".join(part for part in (self.area, self.period) if part)

    def describe(self) -> str:
        """In a line, without a full stop."""
        if self.by_sex:
            text = "; ".join(f"{sex}s: {p.describe()}" for sex, p in zip(SEXES, self.by_sex, strict=True))
            return f"{text}, edited" if self.modified else text
        text = self.citation.rstrip(". ") or "No source recorded"
        text = f"Derived from {text}" if self.derived else text
        text += f" ({self.coverage()})" if self.coverage() else ""
        return f"{text}, edited" if self.modified and self.citation else text

    def details(self) -> str:
        """All that ``describe`` leaves out, in sentences."""
        if self.by_sex:
            return " ".join(f"{s.title()}s: {p.details()}" for s, p in self.parts().items() if p.details())
        sentences = [
            f"Borrowed from {self.lender.removesuffix('.')}." if self.lender else "",
            f"Cause: {self.cause}." if self.cause else "",
            f"Read from cells: {self.cells}." if self.cells else "",
            self.note,
            *(omission.what for omission in self.left_out),
        ]
        return " ".join(filter(None, sentences))

    def in_full(self) -> str:
        return f"{self.describe()}. {self.details()}".strip()
