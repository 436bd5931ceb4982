"""Networks, and their files."""

import json
import os
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias

from seqclear import _document, _native
from seqclear._amounts import Amount, cell, fraction, fraction_or_infinity
from seqclear._keywords import ByBank, Contents, Name, Path
from seqclear._log import Log
from seqclear._unused import refuse_if_unused

if TYPE_CHECKING:
    import networkx

Row: TypeAlias = Iterable[Any] | Mapping[str, Any]

_NO_FILE = "<network>"


class Bank(NamedTuple):
    """A bank, with what it holds and owes outside the network. Assets may be `math.inf`."""

    name: str
    assets: Fraction | float = Fraction(0)
    external_liabilities: Fraction = Fraction(0)


class Debt(NamedTuple):
    """The debtor owes the creditor this amount."""

    debtor: str
    creditor: str
    amount: Fraction = Fraction(1)


class Swap(NamedTuple):
    """The debtor owes the creditor `amount * (1 - the reference's recovery rate)`."""

    debtor: str
    creditor: str
    reference: str
    amount: Fraction = Fraction(1)


class Network:
    """Banks, with their debts and swaps. It never changes: `replace` gives a changed copy.

    The arguments are the fields of a network file. A bank is a name or `(name, assets,
    external_liabilities)`, a debt is `(debtor, creditor, amount)`, and a swap is `(debtor,
    creditor, reference, amount)`. Assets default to 0 and amounts to 1. Each may also be a dict
    with those keys, and `banks` may be a dict of assets:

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
        name: str | None = None,
        default_costs: Mapping[str, Amount] | None = None,
        model: str | None = None,
        freeze_after: int | None = None,
        precision: Amount | None = None,
        expected_swaps: Amount | None = None,
        expect: Mapping[str, Any] | None = None,
    ) -> None:
        fields = {
            "name": name,
            "default_costs": default_costs,
            "model": model,
            "freeze_after": freeze_after,
            "precision": precision,
            "expected_swaps": expected_swaps,
            "expect": expect,
        }
        given = {"banks": banks, "debts": debts, "swaps": swaps}
        rows = {key: _document.numbered(key, it) for key, it in given.items()}
        self._file = _document.read(rows, fields)

    @property
    def name(self) -> str | None:
        """The title, for reports."""
        return self._file.title()

    @property
    def import_summary(self) -> str | None:
        """For a network of `from_tables`: its totals, and all that was assumed or left out."""
        return self._import_summary

    @property
    def banks(self) -> tuple[Bank, ...]:
        """The banks, in the order in which they were given."""
        return self._contents[0]

    @property
    def debts(self) -> tuple[Debt, ...]:
        """The debts. Those between the same banks are added up."""
        return self._contents[1]

    @property
    def swaps(self) -> tuple[Swap, ...]:
        """The swaps. Those between the same banks are added up."""
        return self._contents[2]

    @cached_property
    def _contents(self) -> tuple[tuple[Bank, ...], tuple[Debt, ...], tuple[Swap, ...]]:
        file = json.loads(self.to_text("json"), parse_int=str, parse_float=str)
        banks = (
            Bank(
                it["name"],
                fraction_or_infinity(it.get("assets", "0")),
                fraction(it.get("external_liabilities", "0")),
            )
            for it in file["banks"]
        )
        debts, swaps = (
            [{**it, "amount": fraction(it["amount"])} for it in file.get(key, ())]
            for key in ("debts", "swaps")
        )
        return tuple(banks), tuple(Debt(**it) for it in debts), tuple(Swap(**it) for it in swaps)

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

        Nodes have `assets` and `external_liabilities`. Edges have an `amount`, and those of swaps
        a `reference`. Amounts are Fractions, or without `exact` floats. `from_networkx` gives the
        network back.
        """
        import networkx

        fields = self.to_dict()
        graph: networkx.MultiDiGraph[str] = networkx.MultiDiGraph(source="owes")
        graph.graph.update({key: fields[key] for key in fields if key not in _document.ROWS})
        for name, assets, owed in self.banks:
            graph.add_node(name, assets=cell(assets, exact), external_liabilities=cell(owed, exact))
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
        sizes = zip(self._file.sizes(), ("bank", "debt", "swap"), strict=True)
        counts = ", ".join(f"{size:,} {noun}{'' if size == 1 else 's'}" for size, noun in sizes)
        return f"<Network{'' if self.name is None else f' {self.name!r}'}: {counts}>"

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


class _Picture(str):
    def _repr_svg_(self) -> str:
        return str(self)


def draw(network: Network | Path, *, hide_ends: bool = False, dot: bool = False) -> str:
    """The network as SVG, which Jupyter shows, or with `dot` for Graphviz.

    `hide_ends` hides infinite sources and pure sinks.
    """
    picture = loaded(network)._file.draw(dot, hide_ends)
    return picture if dot else _Picture(picture)
