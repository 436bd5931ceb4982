"""What every result can do: become a dict, a text, a DataFrame, a page or a pickle."""

import html
import json
import math
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

from seqclear import _native
from seqclear._amounts import cell, fraction, fraction_or_infinity
from seqclear._call import call
from seqclear._log import Log
from seqclear._network import Network
from seqclear.results._columns import IMPACT
from seqclear.results._record import Record, shown

if TYPE_CHECKING:
    import pandas
    from typing_extensions import Self

_LONG_REPORT = 1 << 20

Rows = Iterable[Iterable[Any]]
Redo = tuple[str, dict[str, Any], Network]
"""The command, keywords and network of a quick analysis, which would give the same result again."""


class Result(Record):
    """What an analysis found. `print` shows the command's report.

    A limit is no exception. The result is then not `complete`, and what it leaves unproven is None.
    """

    schema: int
    complete: bool
    stop_reason: str | None

    # The columns of the DataFrame, with the types that pandas cannot infer where values are None.
    _columns: ClassVar[Mapping[str, str | None]]
    # The forms besides JSON. Each is written when it is first asked for.
    _has: ClassVar[tuple[str, ...]] = ("text",)
    _forms: dict[str, str]
    _reply: _native.Reply | None
    _banks: tuple[str, ...]
    _redo: Redo | None

    @classmethod
    def _of(
        cls, printed: str, reply: _native.Reply, banks: tuple[str, ...], redo: Redo | None
    ) -> "Self":
        # With a hook in Python, Ctrl-C and other threads get their turn during a long report.
        hook = (lambda it: it) if len(printed) > _LONG_REPORT else None
        result = cls(json.loads(printed, object_hook=hook))
        result._reply, result._banks, result._redo, result._forms = reply, banks, redo, {}
        return result

    def _form(self, form: str) -> str:
        if form not in self._forms:
            reply = self._reply or _run_again(self._redo)
            with Log():
                self._forms[form] = reply.render(form)
        return self._forms[form]

    def _summary(self) -> dict[str, Any]:
        raise NotImplementedError

    def _headings(self) -> Mapping[str, str | None]:
        return self._columns

    def _rows(self) -> Rows:
        raise NotImplementedError

    def to_frame(self, *, exact: bool = False) -> "pandas.DataFrame":
        """The result as a pandas table. Numbers are floats, or with `exact` Fractions."""
        import pandas

        columns = self._headings()
        rows = [[cell(value, exact) for value in row] for row in self._rows()]
        frame = pandas.DataFrame(rows, columns=list(columns), dtype=object)
        kinds = {
            column: kind
            for column, kind in columns.items()
            if kind is not None and not (exact and kind == "float64")
        }
        return frame.astype(kinds)

    def __str__(self) -> str:
        return self._form("text").rstrip("\n")

    def __repr__(self) -> str:
        status = {"complete": self.complete}
        stop = {} if self.complete else {"stop_reason": self.stop_reason}
        fields = {**self._summary(), **status, **stop}
        return f"<{type(self).__name__} {' '.join(f'{k}={shown(v)}' for k, v in fields.items())}>"

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(str(self))}</pre>"

    def __reduce__(self) -> tuple[Any, ...]:
        # What the search left behind cannot travel, so the forms are written now. But a page can
        # take ten times as long as a quick search, and few of a thousand results are looked at.
        waits = self.complete and "page" in self._has and "page" not in self._forms
        redo = self._redo if waits else None
        forms = {it: self._form(it) for it in self._has if it != "page" or redo is None}
        state = {"_reply": None, "_banks": self._banks, "_redo": redo, "_forms": forms}
        return type(self), (self._data,), state

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        # The first format has a command line in place of the command and its keywords.
        if state["_redo"] is not None and len(state["_redo"]) == 2:
            words, network = state["_redo"]
            self._redo = words[0], _keywords_of(words[1 : words.index("--")]), network


def _keywords_of(flags: list[str]) -> dict[str, Any]:
    """Each flag is `--switch` or `--name=value`, and only `--shock` is repeated."""
    keywords: dict[str, Any] = {}
    for flag in flags:
        name, has_value, value = flag.removeprefix("--").partition("=")
        if name == "shock":
            keywords.setdefault(name, []).append(value)
        else:
            keywords[name.replace("-", "_")] = value if has_value else True
    return keywords


def _run_again(redo: Redo | None) -> _native.Reply:
    assert redo is not None, "a pickle has each form, or the means to make it"
    command, keywords, network = redo
    return call(command, {**keywords, "file": network._as_file()})[1]


class Terms(Record):
    """How many banks have each of these terms, and what each outside reference pays."""

    senior_liabilities: int
    capital_floor: int
    own_default_costs: int
    recoveries: dict[str, Fraction]


class Settings(Record):
    """The model, the default costs and the scenario under which a network was analysed."""

    model: str
    freeze_after: int | None
    precision: Fraction | None
    expected_swaps: Fraction | None
    alpha: Fraction
    beta: Fraction
    unit: str | None
    scenario: str | None
    terms: Terms | None


class PerBank(Result):
    """A result whose table has a row for each bank."""

    def to_frame(self, *, exact: bool = False) -> "pandas.DataFrame":
        """A row for each bank, by its name. Numbers are floats, or with `exact` Fractions."""
        return super().to_frame(exact=exact).set_axis(list(self._banks)).rename_axis("bank")

    def _rates(self, defaults: Mapping[str, Any] | None) -> list[Any]:
        """Each bank's rate in a state, which may not exist."""
        return [None if defaults is None else defaults.get(it, Fraction(1)) for it in self._banks]


class RatesAndEquity(PerBank):
    """A result whose table is that of `--csv`: each bank's final rate and equity."""

    _has: ClassVar[tuple[str, ...]] = ("text", "table")
    _columns: ClassVar[Mapping[str, str | None]] = {
        "basis": None,
        "surely_defaults": "boolean",
        "possibly_defaults": "boolean",
        "lowest_rate": "float64",
        "highest_rate": "float64",
        "rate_is": None,
        "lowest_equity": "float64",
        "highest_equity": "float64",
        "equity_is": None,
    }

    @cached_property
    def _table(self) -> Any:
        return json.loads(self._form("table"))

    def _headings(self) -> Mapping[str, str | None]:
        # The weights of a gadget are no money.
        return {**self._columns, **IMPACT} if self._table.get("impacts") else self._columns

    def _rows(self) -> Rows:
        def cells(span: tuple[str, str, bool] | None) -> list[Any]:
            if span is None:
                return [math.inf, math.inf, "exact"]
            return [fraction(span[0]), fraction(span[1]), "exact" if span[2] else "bound"]

        table = self._table
        rows = [
            [table["basis"], surely, possibly, *cells(rate), *cells(equity)]
            for surely, possibly, rate, equity in table["rows"]
        ]
        rows = rows or [[table["basis"], *[None] * 8] for _ in self._banks]
        for row, impact in zip(rows, table.get("impacts") or (), strict=False):
            row += [fraction_or_infinity(impact[key]) for key in ("equity_before", "shock")]
            row += [impact["fails_alone"], self._data.get("unit")]
        return rows


class WithPage(Result):
    """A result that has a page for a browser, which Jupyter shows."""

    _has: ClassVar[tuple[str, ...]] = ("text", "page")

    def to_html(self) -> str:
        """The page that `--html` writes."""
        return self._form("page")

    def _repr_html_(self) -> str:
        # In a frame, the page's styles and script stay apart from the notebook's.
        return (
            f'<iframe title="seqclear report" sandbox="allow-scripts" '
            f'style="width: 100%; height: 720px; border: 0; resize: vertical" '
            f'srcdoc="{html.escape(self.to_html())}"></iframe>'
        )
