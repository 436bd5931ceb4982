"""Pictures."""

from typing import TYPE_CHECKING

from seqclear._call import call
from seqclear._keywords import Path, Search, check_known, plain
from seqclear._network import Network, loaded

if TYPE_CHECKING:
    from typing_extensions import Unpack


class _Picture(str):
    def _repr_svg_(self) -> str:
        return str(self)


def draw(
    network: Network | Path,
    *,
    hide_ends: bool = False,
    dot: bool = False,
    **shared: "Unpack[Search]",
) -> str:
    """The network as SVG, which Jupyter shows, or with `dot` for Graphviz.

    `hide_ends` hides infinite sources and pure sinks. It also takes the keywords of `explore`. With
    a scenario, such as `shock` or `losses`, it shows each bank's fate as `outcomes` finds it.
    """
    check_known("draw", shared, Search)
    progress, file = (
        shared.pop("progress", None),
        loaded(network, shared.get("encoding"))._as_file(),
    )
    # A switch that is off asks for no scenario.
    flags = {key: it for key, it in plain(shared).items() if it is not False}
    flags |= {"file": file, "hide_ends": bool(hide_ends), "dot": bool(dot)}
    picture, _ = call("draw", flags, progress)
    return picture if dot else _Picture(picture)
