"""Networks, and their files."""

import json
import os
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias

from seqclear import _document, _native
from seqclear._amounts import Amount, cell, fraction_or_infinity
from seqclear._keywords import ByBank, Contents, Name, Path
from seqclear._log import Log
from seqclear._rows import TERMS, Bank, Debt, Reference, Swap
from seqclear._unused import refuse_if_unused

if TYPE_CHECKING:
    import networkx

Row: TypeAlias = Iterable[Any] | Mapping[str, Any]

_NO_FILE = "<network>"


class _Contents(NamedTuple):
    banks: tuple[Bank, ...]
    debts: tuple[Debt, ...]
    swaps: tuple[Swap, ...]
    references: tuple[Reference, ...]


class Network:
    """Banks, with their debts and swaps. It never changes: `replace` gives a changed copy.

    The arguments are the fields of a network file. A bank is a name or `(name, assets,
    external_liabilities)`, a debt is `(debtor, creditor, amount)`, and a swap is `(debtor,
    creditor, reference, amount)`. Assets default to 0 and amounts to 1. Each may also be a dict
    with those keys, and `banks` may be a dict of assets. A `Bank` or a dict may also have
    `senior_liabilities`, `capital_floor`, `alpha` and `beta`. `references` is a dict of recoveries,
    or a list like that of the banks.

    >>> Network(banks={"u": 0.1, "v": 0}, debts=[("u", "v", "1/3")])
    <Network: 2 banks, 1 debt, 0 swaps>
    """

    _file: _native.NetworkFile
    _origin: str = _NO_FILE
    _import_summary: str | None = None

    def __init__(
        self,
        banks: ByBank | Iterable[Name | Row],
        debts: Iterable[Row] = (),
        swaps: Iterable[Row] = (),
        *,
        references: ByBank | Iterable[Name | Row] = (),
        name: str | None = None,
        unit: str | None = None,
        default_costs: Mapping[str, Amount] | None = None,
        model: str | None = None,
        freeze_after: int | None = None,
        precision: Amount | None = None,
        expected_swaps: Amount | None = None,
        expect: Mapping[str, Any] | None = None,
    ) -> None:
        fields = {
            "name": name,
            "unit": unit,
            "default_costs": default_costs,
            "model": model,
            "freeze_after": freeze_after,
            "precision": precision,
            "expected_swaps": expected_swaps,
            "expect": expect,
        }
        given = {"banks": banks, "debts": debts, "swaps": swaps, "references": references}
        rows = {key: _document.lines(key, _document.numbered(key, it)) for key, it in given.items()}
        self._file = _document.read(rows, fields)

    @property
    def name(self) -> str | None:
        """The title, for reports."""
        return self._file.title()

    @property
    def unit(self) -> str | None:
        """The unit of all amounts, such as "EUR m"."""
        return self._file.unit()

    @property
    def import_summary(self) -> str | None:
        """For a network of `from_tables`: its totals, and all that was assumed or left out."""
        return self._import_summary

    @property
    def banks(self) -> tuple[Bank, ...]:
        """The banks, in the order in which they were given."""
        return self._contents.banks

    @property
    def debts(self) -> tuple[Debt, ...]:
        """The debts. Those between the same banks are added up."""
        return self._contents.debts

    @property
    def swaps(self) -> tuple[Swap, ...]:
        """The swaps. Those between the same banks are added up."""
        return self._contents.swaps

    @property
    def references(self) -> tuple[Reference, ...]:
        """The firms and states that swaps may refer to, and that are no banks."""
        return self._contents.references

    @cached_property
    def _contents(self) -> _Contents:
        file = json.loads(self.to_text("json"), parse_int=str, parse_float=str)

        def rows(key: str) -> list[dict[str, Any]]:
            return [
                {at: it if at in _document.NAMES else fraction_or_infinity(it) for at, it in row}
                for row in map(dict.items, file.get(key, ()))
            ]

        banks = rows("banks")
        # Tuples of one length make a table.
        has_terms = any(term in bank for bank in banks for term in TERMS)
        terms: dict[str, Any] = {"alpha": None} if has_terms else {}
        return _Contents(
            tuple(Bank(**terms | it) for it in banks),
            tuple(Debt(**it) for it in rows("debts")),
            tuple(Swap(**it) for it in rows("swaps")),
            tuple(Reference(**it) for it in rows("references")),
        )

    @cached_property
    def _names(self) -> tuple[str, ...]:
        return tuple(self._file.names())

    def _as_file(self) -> Contents:
        return Contents(self._origin, self._file)

    def replace(self, **fields: Any) -> "Network":
        """A copy with other values for some arguments, such as `expect` or `swaps`."""
        copy = Network(**{**self.to_dict(), **fields})
        refuse_if_unused("network")
        return copy

    def to_dict(self) -> dict[str, Any]:
        """The contents of its JSON file. `Network(**network.to_dict())` equals the network."""
        file: dict[str, Any] = json.loads(self.to_text("json"))
        return file

    def to_text(self, format: Literal["ron", "json"] = "ron") -> str:
        """The text of its file, which `loads` reads."""
        if format not in ("ron", "json"):
            raise _native.Error(f'a network file is "ron" or "json", but found {format!r}')
        return self._file.to_text(format == "json")

    def save(self, path: Path, *, force: bool = False) -> None:
        """Writes a .ron or .json file, whole or not at all.

        Without `force`, it replaces only a network.
        """
        if path == "-":
            raise _native.Error("save needs a file; print `to_text()` for standard output")
        self._file.save(path, force)

    def to_networkx(self, *, exact: bool = True) -> "networkx.MultiDiGraph[str]":
        """A graph with an edge from the debtor to the creditor of each contract.

        Nodes have the fields of their `Bank`. Edges have an `amount`, and those of swaps a
        `reference`. Amounts are Fractions, or without `exact` floats. The graph itself has the
        other fields, such as `references`. `from_networkx` gives the network back.
        """
        import networkx

        fields = self.to_dict()
        graph: networkx.MultiDiGraph[str] = networkx.MultiDiGraph(source="owes")
        graph.graph.update(
            {key: fields[key] for key in fields.keys() - {"banks", "debts", "swaps"}}
        )
        for bank in self.banks:
            _, *sheet = bank._asdict().items()
            graph.add_node(
                bank.name, **{key: cell(it, exact) for key, it in sheet if it is not None}
            )
        for debtor, creditor, amount in self.debts:
            graph.add_edge(debtor, creditor, amount=cell(amount, exact))
        for debtor, creditor, reference, amount in self.swaps:
            graph.add_edge(debtor, creditor, amount=cell(amount, exact), reference=reference)
        return graph

    def __eq__(self, other: object) -> bool:
        return self._file == other._file if isinstance(other, Network) else NotImplemented

    def __hash__(self) -> int:
        return hash((self.name, self._file.sizes()))

    def __repr__(self) -> str:
        sizes = zip(self._file.sizes(), ("bank", "debt", "swap", "outside reference"), strict=True)
        parts = [
            f"{size:,} {noun}{'' if size == 1 else 's'}"
            for size, noun in sizes
            if size or noun != "outside reference"
        ]
        parts += [] if self.unit is None else [f"in {self.unit!r}"]
        return f"<Network{'' if self.name is None else f' {self.name!r}'}: {', '.join(parts)}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return restore, (self.to_text("json"), self._origin, self._import_summary)


def wrap(
    file: _native.NetworkFile | None, origin: str = _NO_FILE, summary: str | None = None
) -> Network:
    """`origin` is what messages and the report of `check` call the network."""
    assert file is not None, "the command makes a network"
    network = Network.__new__(Network)
    network._file, network._origin, network._import_summary = file, origin, summary
    return network


def restore(text: str, origin: str, summary: str | None) -> Network:
    """Stored pickles call this, so its place and its arguments have to stay."""
    return wrap(_native.NetworkFile.parse(text, "<pickle>"), origin, summary)


def load(path: Path, *, encoding: str | None = None) -> Network:
    """Reads a RON or JSON file. Without `encoding`, it is UTF-8 or has a byte-order mark."""
    with Log():
        return wrap(_native.NetworkFile.load(path, encoding), os.fspath(path))


def loads(text: str) -> Network:
    """Reads the text of a RON or JSON file."""
    return wrap(_native.NetworkFile.parse(text, "<text>"))


def loaded(network: Network | Path, encoding: str | None = None) -> Network:
    if isinstance(network, Network):
        return network
    if not isinstance(network, str | os.PathLike):
        raise TypeError(f"expected a Network or a path, but found {type(network).__name__}")
    return load(network, encoding=encoding)
