"""Networks from DataFrames and matrices."""

import datetime
import inspect
import re

import numpy
import pandas
import polars
import pytest
import scipy.sparse
from support import FIXTURES, refusal, run

import seqclear

NAN = float("nan")
TABLES = {what: FIXTURES / f"tables/{what}.csv" for what in ("banks", "debts", "swaps")}
MATRIX = [[0, 2, 0], [0, 0, 0.1], [3, 0, 0]]
DEBTS = {("a", "b", 2), ("b", "c", 0.1), ("c", "a", 3)}


def banks(**columns):
    return pandas.DataFrame({"bank": list("abc"), "assets": [1, 2, 3], **columns})


def debts(**columns):
    parties = {"debtor": list("abc"), "creditor": list("bca")}
    return pandas.DataFrame({**parties, "amount": [2, 0.1, 3], **columns})


def owed(network):
    return {(debtor, creditor, float(amount)) for debtor, creditor, amount in network.debts}


def test_files_and_their_frames_give_the_commands_network():
    imported = run("import", *(f"--{what}={path}" for what, path in TABLES.items()))
    network = seqclear.from_tables(**TABLES)
    assert (network.to_text(), network.import_summary) == (imported.stdout, imported.stderr)
    frames = {what: pandas.read_csv(path) for what, path in TABLES.items()}
    assert seqclear.from_tables(**frames) == network
    assert seqclear.from_tables(frames["banks"], TABLES["debts"], frames["swaps"]) == network
    assert seqclear.from_tables(**{k: it.convert_dtypes() for k, it in frames.items()}) == network


@pytest.mark.parametrize(
    "folder", sorted(FIXTURES.glob("tables/pitfalls/*")), ids=lambda it: it.name
)
def test_a_pitfall_ends_as_it_does_for_the_command(folder):
    paths = {what: next(folder.glob(f"{what}.*")) for what in ("banks", "debts")}
    flags = [f"--{what}={path}" for what, path in paths.items()]
    imported = run("import", *flags)
    if imported.returncode == 0:
        assert seqclear.from_tables(**paths).to_text() == imported.stdout
        return
    with pytest.raises(seqclear.Error) as raised:
        seqclear.from_tables(**paths)
    assert str(raised.value) == refusal("import", *flags)


def test_every_flag_of_import_is_a_keyword_argument():
    flags = re.findall(r"^ +(?:-\w, )?--([a-z-]+)", run("import", "-h").stdout, re.MULTILINE)
    keywords = {it.replace("-", "_") for it in flags} - {"output", "to", "force", "help", "verbose"}
    assert set(inspect.signature(seqclear.from_tables).parameters) == keywords


def test_an_index_counts_as_a_column():
    by_bank = banks().set_index("bank")
    summed = debts().groupby(["debtor", "creditor"])["amount"].sum()
    assert owed(seqclear.from_tables(by_bank, summed)) == DEBTS
    assert owed(seqclear.from_tables(by_bank.rename_axis(None)["assets"], debts()[::-1])) == DEBTS
    renamed = debts().rename(columns={"amount": "Betrag"})
    assert owed(seqclear.from_tables(banks(), renamed, column={"amount": "Betrag"})) == DEBTS


def test_numbered_banks_go_by_their_column_and_not_by_the_index():
    numbered = debts(debtor=[2, 0, 1], creditor=[0, 1, 2])
    network = seqclear.from_tables(banks(bank=[2, 0, 1]), numbered)
    assert [(name, assets) for name, assets, _ in network.banks] == [("2", 1), ("0", 2), ("1", 3)]
    assert owed(network) == {("2", "0", 2), ("0", "1", 0.1), ("1", "2", 3)}


def test_a_frame_may_be_a_matrix():
    labelled = pandas.DataFrame(MATRIX, index=list("abc"), columns=list("abc"))
    assert owed(seqclear.from_tables(banks(), labelled.iloc[::-1], rows="owe")) == DEBTS
    assert owed(seqclear.from_tables(banks(), labelled.T, rows="lend")) == DEBTS
    assert owed(seqclear.from_tables(banks(), pandas.DataFrame(MATRIX), rows="owe")) == DEBTS
    with pytest.raises(seqclear.Error, match="a matrix needs --rows"):
        seqclear.from_tables(banks(), labelled)


def test_a_float_has_a_decimal_point_whatever_the_text_beside_it_has():
    network = seqclear.from_tables(banks(), debts(amount=[1.234, "1.234", "2,5"]))
    assert [float(debt.amount) for debt in network.debts] == [1.234, 1234, 2.5]


@pytest.mark.parametrize("missing", [NAN, None, pandas.NA])
@pytest.mark.parametrize("row", range(3))
@pytest.mark.parametrize(
    "column", ["bank", "assets", "liabilities", "debtor", "creditor", "amount"]
)
def test_a_missing_value_is_an_error_that_names_its_row(column, row, missing):
    tables = {"banks": banks(liabilities=[0, 1, 1]), "debts": debts()}
    what = "banks" if column in tables["banks"] else "debts"
    tables[what] = tables[what].astype(object).set_axis([10, 11, 12])
    tables[what].loc[10 + row, column] = missing
    place = rf'{what}, cell \w{row + 2} \(index {10 + row}, column "{column}"\): .* NaN'
    with pytest.raises(seqclear.Error, match=place):
        seqclear.from_tables(**tables)


def test_a_missing_value_is_never_skipped_or_read_as_zero():
    empty = pandas.DataFrame([[NAN] * 3], columns=list(debts()))
    for rows in [empty, debts()], [debts(), empty]:
        with pytest.raises(seqclear.Error, match="NaN"):
            seqclear.from_tables(banks(), pandas.concat(rows))
    pivot = debts().pivot(index="debtor", columns="creditor", values="amount")
    with pytest.raises(seqclear.Error, match=r'\(index "a", column "c"\): .* NaN'):
        seqclear.from_tables(banks(), pivot, rows="owe")
    assert owed(seqclear.from_tables(banks(), pivot.fillna(0), rows="owe")) == DEBTS


def test_a_column_that_is_not_read_may_have_gaps():
    network = seqclear.from_tables(banks(region=[None, "West", NAN]), debts())
    assert owed(network) == DEBTS
    assert '"region"' in network.import_summary


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
@pytest.mark.parametrize("kind", [list, numpy.array, numpy.matrix, numpy.float32])
def test_a_matrix_goes_in_the_direction_given(kind):
    settings = {"assets": numpy.array([1, 2, 3]), "names": list("abc")}
    network = seqclear.from_matrix(kind(MATRIX), rows="owe", **settings)
    assert network == seqclear.from_tables(banks(), debts())
    lent = seqclear.from_matrix(kind(MATRIX), rows="lend", swaps=[("a", "b", "c")], **settings)
    assert owed(lent) == {(creditor, debtor, amount) for debtor, creditor, amount in DEBTS}
    assert lent.swaps == (("a", "b", "c", 1),)


@pytest.mark.parametrize(
    ("matrix", "settings", "message"),
    [
        (numpy.array([[0, 1], [NAN, 0]]), {}, r"matrix\[1\]\[0\]: .* NaN"),
        (numpy.ma.masked_equal([[0, 1], [2, 0]], 2), {}, r"matrix\[1\]\[0\]: expected an int"),
        ([[0, -1], [0, 0]], {}, r"matrix\[0\]\[1\]: an amount cannot be negative"),
        ([[0, 1, 2], [0, 0, 0]], {}, r"matrix\[0\] has 3 entries, but the matrix has 2 rows"),
        (numpy.zeros(2), {}, r"matrix\[0\]: expected a list or an array"),
        (numpy.zeros((2, 2)), {"assets": [1, NAN]}, "row 1, assets: .* NaN"),
        (numpy.zeros((2, 2)), {"liabilities": [1]}, "liabilities has 1 entries"),
        (numpy.zeros((2, 2)), {"rows": "owes"}, 'rows is "owe" or "lend"'),
        (pandas.DataFrame(numpy.zeros((2, 2))), {}, "from_tables"),
    ],
)
def test_a_bad_matrix_is_refused(matrix, settings, message):
    with pytest.raises(seqclear.Error, match=message):
        seqclear.from_matrix(matrix, **{"rows": "owe", "assets": [1, 1], **settings})


def test_a_matrix_may_be_a_frame_that_names_its_banks():
    frame = pandas.DataFrame(MATRIX, index=list("abc"), columns=list("abc"))
    settings = {"rows": "owe", "assets": banks().set_index("bank")["assets"]}
    for matrix in frame, frame.astype("float32"), frame.astype({"c": "float32"}):
        assert seqclear.from_matrix(matrix, **settings) == seqclear.from_tables(banks(), debts())
    large = frame.assign(b=[2**60 + 1, 0, 0])
    assert seqclear.from_matrix(large, **settings).debts[0].amount == 2**60 + 1
    for matrix, names in (frame[::-1], None), (frame, list("cba")):
        with pytest.raises(seqclear.Error, match="from_tables matches other labels"):
            seqclear.from_matrix(matrix, names=names, **settings)
    with pytest.raises(seqclear.Error, match="assets: the index of this Series"):
        seqclear.from_matrix(frame.iloc[::-1, ::-1], **settings)


def test_the_diagonal_is_dropped_with_a_warning(caplog):
    assert seqclear.from_matrix([[5, 1], [0, 0]], rows="owe", assets=[0, 0]).debts == (
        ("0", "1", 1),
    )
    assert "no bank owes itself: matrix[0][0]" in caplog.text


def test_the_labels_of_a_series_are_never_ignored():
    table = banks().sort_values("assets", ascending=False)
    by_name = table.set_index("bank")["assets"]
    for names, assets in (table["bank"], table["assets"]), (by_name.index, by_name):
        network = seqclear.from_matrix(MATRIX, rows="owe", names=names, assets=assets)
        assert network.banks[0] == ("c", 3, 0)
    for assets in by_name, table["assets"], {1, 2, 3}:
        with pytest.raises(seqclear.Error, match="assets: "):
            seqclear.from_matrix(MATRIX, rows="owe", names=list("abc"), assets=assets)


def test_the_labels_of_a_row_are_never_ignored():
    turned = debts()[["creditor", "debtor", "amount"]]
    for rows in turned.itertuples(index=False), (row for _, row in turned.iterrows()):
        assert owed(seqclear.Network(list("abc"), rows)) == DEBTS
    with pytest.raises(seqclear.Error, match="unknown field `Index`"):
        seqclear.Network(list("abc"), turned.itertuples())


def test_headers_that_could_be_names_or_places_are_refused():
    numbered, matrix = banks(bank=[2, 0, 1]), pandas.DataFrame(MATRIX)
    with pytest.raises(seqclear.Error, match='layout="bare"'):
        seqclear.from_tables(numbered, matrix, rows="owe")
    assert ("2", "0", 2) in owed(seqclear.from_tables(numbered, matrix, rows="owe", layout="bare"))


def test_swaps_among_the_debts_are_refused():
    with pytest.raises(seqclear.Error, match=r"index 1, .* seems to be a swap"):
        seqclear.from_tables(banks(), debts(reference=[None, "a", None]))


def test_a_doubt_of_the_summary_is_a_warning(caplog):
    pivot = debts().pivot(index="debtor", columns="creditor", values="amount").fillna(0)
    seqclear.from_tables(banks(), pivot, rows="owe")
    assert not caplog.records
    seqclear.from_tables(banks(), debts(creditor=list("bba")))
    assert [it.split(": ")[1] for it in caplog.messages] == ["dropped debts of a bank to itself"]


@pytest.mark.parametrize("kind", ["float32", "Float32", "category", "Sparse[float32]"])
def test_a_short_float_keeps_its_shortest_decimal(kind):
    table = debts().astype({"amount": "float32"}).astype({"amount": kind})
    assert owed(seqclear.from_tables(banks(), table)) == DEBTS


def test_frames_that_pandas_leaves_behind():
    twice, no_swaps = banks(liabilities=1).set_index("bank", drop=False), pandas.DataFrame()
    network = seqclear.from_tables(twice, debts(), no_swaps, column={"liabilities": None})
    assert network == seqclear.from_tables(banks(), debts())
    zeros = [["0.0", -0.0], [0e0, "0E-8"]]
    assert not seqclear.from_matrix(zeros, rows="owe", assets=[0, 0]).debts


@pytest.mark.parametrize("kind", [polars.Float64, polars.Float32, polars.Decimal(9, 2), str])
def test_polars_frames_are_read_as_those_of_pandas(kind):
    sheets, loans = (polars.DataFrame(it.to_dict("list")) for it in (banks(), debts()))
    loans = loans.cast({"amount": kind})
    assert seqclear.from_tables(sheets, loans) == seqclear.from_tables(banks(), debts())
    pivot = loans.pivot("creditor", index="debtor")
    with pytest.raises(seqclear.Error, match=r'cell C2 \(column "c"\): .* NaN'):
        seqclear.from_tables(sheets, pivot, rows="owe")
    filled = pivot.with_columns(polars.exclude("debtor").fill_null(polars.lit(0).cast(kind)))
    assert owed(seqclear.from_tables(sheets, filled, rows="owe")) == DEBTS


def test_a_pivot_may_have_two_levels_of_columns():
    def pivot(table, values, columns="creditor"):
        return table.pivot(index="debtor", columns=columns, values=values).fillna(0)

    plain = pivot(debts(), ["amount"])
    for table in plain, plain.swaplevel(axis=1), plain.reset_index():
        assert owed(seqclear.from_tables(banks(), table, rows="owe")) == DEBTS
    with pytest.raises(seqclear.Error, match="means --rows owe"):
        seqclear.from_tables(banks(), plain, rows="lend")
    thousands = plain.rename(columns={"amount": "amount (EUR k)"}) * 1000
    millions = banks().rename(columns={"assets": "assets (EUR m)"})
    assert owed(seqclear.from_tables(millions, thousands, rows="owe")) == DEBTS
    years = pivot(debts(year=[2023, 2024, 2024]), "amount", ["year", "creditor"])
    for table in years, pivot(debts(rate=1), ["amount", "rate"]):
        with pytest.raises(seqclear.Error, match="differ in several levels"):
            seqclear.from_tables(banks(), table, rows="owe")
    summed = debts().groupby(["debtor", "creditor"]).agg({"amount": ["sum", "count"]})
    assert owed(seqclear.from_tables(banks(), summed)) == DEBTS


def test_the_levels_of_a_bank_table_make_its_headers():
    panel = pandas.concat([banks(year=2023, assets=9), banks(year=2024)])
    wide = panel.pivot(index="bank", columns="year", values=["assets"])
    with pytest.raises(seqclear.Error, match="--year 2024 or 2023"):
        seqclear.from_tables(wide, debts())
    assert seqclear.from_tables(wide, debts(), year=2024) == seqclear.from_tables(banks(), debts())


def test_one_date_is_picked_or_all_are_added():
    days = [datetime.datetime(2024, 6, 30), datetime.datetime(2024, 12, 31)]
    both = pandas.concat([debts(date=days[0], amount=1), debts(date=days[1])])
    for table in both, polars.DataFrame(both.to_dict("list")):
        with pytest.raises(seqclear.Error, match='--where "date=2024-12-31"'):
            seqclear.from_tables(banks(), table)
        for day in days[1], days[1].date(), "2024-12-31":
            assert owed(seqclear.from_tables(banks(), table, where={"date": day})) == DEBTS
        assert ("a", "b", 3) in owed(seqclear.from_tables(banks(), table, sum_over="date"))


@pytest.mark.parametrize(
    "kind", ["csr_matrix", "csc_array", "coo_array", "dok_array", "lil_matrix"]
)
def test_a_matrix_may_be_sparse(kind):
    make, settings = getattr(scipy.sparse, kind), {"rows": "owe", "names": list("abc")}
    matrix = make(numpy.float32(MATRIX))
    assert owed(seqclear.from_matrix(matrix, assets=[1, 2, 3], **settings)) == DEBTS
    with pytest.raises(seqclear.Error, match="expected a square"):
        seqclear.from_matrix(make((3, 2)), assets=[1, 2, 3], **settings)


def test_a_sparse_matrix_is_never_filled_in():
    size = 20_000
    matrix = scipy.sparse.coo_array(([0.1, 0.2], ([7, 7], [9, 9])), shape=(size, size))
    assert owed(seqclear.from_matrix(matrix, rows="lend", assets=[0] * size)) == {("9", "7", 0.3)}
    assert matrix.nnz == 2
