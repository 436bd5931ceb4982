"""Networks from networkx."""

import logging
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal

from seqclear import _document
from seqclear._amounts import number_digits
from seqclear._native import Error
from seqclear._network import Network, wrap
from seqclear._rows import TERMS

if TYPE_CHECKING:
    import networkx

_FIELDS = "name unit default_costs model freeze_after precision expected_swaps expect"


def from_networkx(
    graph: "networkx.DiGraph[Any]",
    *,
    source: Literal["owes", "lends"] | None = None,
    amount: str = "amount",
    reference: str | None = None,
    assets: str = "assets",
    liabilities: str | None = None,
) -> Network:
    """A network with a bank for each node of a directed graph, and a contract for each edge.

    `source` says what an edge's source does to its target. Only a graph of `Network.to_networkx`
    can do without it. The other arguments name attributes. Every edge needs an `amount`, and one
    that has a `reference` is a swap. Every node needs `assets`. Without `liabilities`, a node has
    its `external_liabilities`, or none. It may have `senior_liabilities`, `capital_floor`, `alpha`
    and `beta`, and the graph may have `references`, a `unit` and the other arguments of `Network`.
    """
    if not hasattr(graph, "is_directed"):
        raise Error(f"expected a networkx graph, but found {type(graph).__name__}")
    if not graph.is_directed():
        raise Error("an undirected graph does not say who owes; give a DiGraph or a MultiDiGraph")
    direction = source or graph.graph.get("source")
    if direction not in ("owes", "lends"):
        raise Error(
            'a graph does not say who owes; give source="owes" if an edge (u, v) means that u '
            'owes v, or source="lends" if v owes u'
        )

    if reference is not None and not any(reference in it for _, _, it in graph.edges(data=True)):
        raise Error(f"no edge has the attribute {reference!r}, which reference= names")

    rows: dict[str, list[tuple[str, Any]]] = {key: [] for key in _document.ROWS}
    rows["references"] += _document.numbered("references", graph.graph.get("references", ()))
    # An attribute that an argument names must not count twice.
    terms = [key for key in TERMS if key not in (assets, liabilities)]
    for node, data in graph.nodes(data=True):
        place = f"node {node!r}"
        held = _attribute(data, assets, "assets", place)
        bank = {"name": _name(node, place), "assets": held}
        bank["external_liabilities"] = _owed(data, liabilities, place)
        rows["banks"].append((place, bank | {key: data[key] for key in terms if key in data}))
    for start, end, data in graph.edges(data=True):
        place = f"edge ({start!r}, {end!r})"
        banks = [_name(it, place) for it in ((start, end) if direction == "owes" else (end, start))]
        if (third := _reference(data, reference, graph, place)) is not None:
            banks.append(_name(third, f"{place}, its reference"))
        row = (*banks, _attribute(data, amount, "amount", place))
        rows["debts" if len(banks) == 2 else "swaps"].append((place, row))
    for share in "alpha", "beta":
        # Elsewhere these are an opacity, or a stock's risk.
        if "source" not in graph.graph and any(share in it for _, it in graph.nodes(data=True)):
            message = "the nodes' %r is read as a share that a bank in default still pays out"
            logging.getLogger("seqclear").warning(message, share)
    lines = {key: _document.lines(key, it) for key, it in rows.items()}
    return wrap(_document.read(lines, {key: graph.graph.get(key) for key in _FIELDS.split()}))


def _name(node: object, place: str) -> str:
    # pandas turns a column of whole numbers into floats if it has a gap, and the gap into NaN.
    name = number_digits(node) or str(node)
    if name in ("nan", "<NA>") and not isinstance(node, str):
        raise Error(f"{place}: expected a bank, but found NaN")
    return name


def _reference(
    data: Mapping[str, Any], key: str | None, graph: "networkx.DiGraph[Any]", place: str
) -> Any:
    if key is not None or "reference" in data:
        return data.get(key or "reference")
    for similar in (it for it in data if str(it).lower().startswith("ref") and data[it] in graph):
        advice = f"give reference={similar!r} if it is a swap, or else rename that"
        raise Error(f"{place} has no 'reference', but its {similar!r} names a bank; {advice}")
    return None


def _attribute(data: Mapping[str, Any], key: str, argument: str, place: str) -> Any:
    if key not in data:
        found = ", ".join(map(repr, data)) or "none"
        advice = f"it has {found}; set it, or name another with {argument}="
        raise Error(f"{place} has no attribute {key!r}: {advice}")
    return data[key]


def _owed(data: Mapping[str, Any], key: str | None, place: str) -> Any:
    if key is not None:
        return _attribute(data, key, "liabilities", place)
    if "external_liabilities" in data:
        return data["external_liabilities"]
    for similar in (it for it in data if "liab" in str(it).lower() and it not in TERMS):
        advice = f"give liabilities={similar!r} if those are its external ones"
        raise Error(f"{place} has no 'external_liabilities', but {similar!r}; {advice}")
    return 0
