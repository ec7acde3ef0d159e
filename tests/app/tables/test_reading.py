"""Tables as people save them."""

import codecs
import datetime
import json
import sys
import zipfile

import pytest
from table_support import read, refusal, rows, table

from bidproof import InputError
from bidproof.tables.layout import Layout
from bidproof.tables.reading import read_table

CLEAN = "name,value,budget\nZoë,4.25,1200.5\nBo,0.1,3\n"
BIDS = [("Zoë", "17/4", "2401/2"), ("Bo", "1/10", "3")]


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(e) for e in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")),
        *(CLEAN.encode(e) for e in ("utf-32", "utf-32-le", "utf-32-be", "cp1252")),
        codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\n\n", "\n,,\n", "\n \n")),
        *(CLEAN.replace(",", gap) for gap in (";", "\t", "|", " , ")),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace("ë", "e\u0308"),
        "Bids, spring round\n\nBudget\n" + CLEAN,
        "sep=;\n" + CLEAN.replace(",", ";"),
        CLEAN + "name,value,budget\n# checked\nTotal,4.35,1203.5\n",
        " BIDDER ,Note,Bid (€),Budget_\nZoë,x,4.25,1200.5\nBo,,0.1,3",
        'budget,id,price,name,value\n"1,200.50",7,9,Zoë,17/4\n3,8,9,Bo,1e-1\n',
        "name;value;budget\nZoë;4,25 €;1.200,50 €\nBo;0,10 €;3 €\n",
        "name;value;budget\nZoë;4 1/4;CHF 1’200.50\nBo;.1;Fr. 3.-\n",
        "name\tvalue\tbudget\nZoë\t4¼\t1\u202f200,5\nBo\t0,1\t３\n",
        '[{"name": "Zoë", "value": 4.25, "budget": "1200.5"},{"name":"Bo","value":0.1,"budget":3}]',
        '{"name":"Zoë","value":4.25,"budget":1200.5}\n{"name":"Bo","value":0.1,"budget":3}\n',
        '{"names": ["Zoë", "Bo"], "values": [4.25, "1/10"], "budgets": [1200.5, 3]}',
        '[["name", "value", "budget"], ["Zoë", 4.25, 1200.5], ["Bo", 0.1, 3]]',
    ],
)
def test_each_form_reads_like_the_clean_file(content):
    assert read(content) == BIDS


@pytest.mark.parametrize(
    ("cell", "exact"),
    [
        ("0.1234567890123456789012345", "246913578024691357802469/2000000000000000000000000"),
        ("(sqrt(5)-1)/2", "(-1 + sqrt(5))/2"),
        ("1/3", "1/3"),
        ("1½", "3/2"),
        ("0,125", "1/8"),
        ("1234,567", "1234567/1000"),
        ("1,234,567", "1234567"),
        ("1.234.567", "1234567"),
        ("12,34,567", "1234567"),
        ("1 200", "1200"),
        ("$ 5", "5"),
        ("+007", "7"),
        ("1,5E+3", "1500"),
        ("1.125", "9/8"),
    ],
)
def test_numbers_are_read_exactly(cell, exact):
    assert read(f'value,budget\n"{cell}",1\n')[0][1] == exact


@pytest.mark.parametrize(
    ("cell", "problem"),
    [
        *((c, "is not a number") for c in ("abc", "2024-01-05", "1/2/2024", "5-3", "10²", "5%")),
        *((c, "is not a number") for c in ("nan", "inf", "1,2,3", "1.2.3", "12 34", "5k", "0x10")),
        *((c, "is negative") for c in ("-1", "−2,5", "(5)", "5-", "-$3", "1 - sqrt(5)")),
        ("1/0", "cannot be used: division by zero"),
        ("1e999999999", "cannot be used: its exponent is beyond 4,000"),
        ("1e-999999999", "cannot be used: its exponent is beyond 4,000"),
    ],
)
def test_a_bad_cell_is_named_by_row_column_and_content(cell, problem):
    message = refusal(f'Title\n\nname,Bid,budget\nA,1,1\nB,"{cell}",1\n')
    assert message == f"bids.csv: row 5, column 'Bid': {cell!r} {problem}"


@pytest.mark.parametrize(
    "content",
    ['value,budget\n"1,200",5', "value;budget\n1,200;5", "value;budget\n1.200;5"],
)
def test_an_ambiguous_number_needs_the_flag(content):
    assert "row 2, column 'value'" in refusal(content) and "--decimal" in refusal(content)
    assert {read(content, decimal=mark)[0][1] for mark in ("point", "comma")} == {"1200", "6/5"}


def test_other_cells_settle_an_ambiguous_one():
    assert read("value;budget\n1,200;2,5")[0][1] == "6/5"
    assert read("value;budget\n1,200;2.5")[0][1] == "1200"
    assert read("value;budget\n1.200;2,5")[0][1] == "1200"
    assert read("value;budget\n1.200;2,5\n0.5;1")[0][1] == "6/5"  # Its own column counts first.
    assert "ambiguous" in refusal("value;budget\n1.200;1\n0.5;1\n0,5;1")
    assert "--decimal comma" in table("value\tbudget\n1.200\t5").notes[0]
    assert "decimal mark ','" in refusal("value;budget\n1.5;5", decimal="comma")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "it is empty"),
        ("name,value,budget\n", "no bids"),
        ("A,4,1\nB,2,3\n", "there is no header, since row 1 looks like a bid: 'A', '4', '1'"),
        ("name,bid,price\nA,1,2\n", "'bid' (column 2) and 'price' (column 3) could each be"),
        ("value,value\n1,2\n", "could each be the value"),
        ("name,value,budget\nA,1,5,2\n", "row 2 has 4 cells"),
        ('name,value,budget\nA,1,2\n"B,1,2\nC,1,2\n', "row 3: a quotation mark is never closed"),
        ("name,value,budget\nA,,2\n", "row 2, column 'value': the cell is empty"),
        ("name,value,budget\nA,$1,€2\n", "is in EUR, but other amounts are in USD"),
        pytest.param("value\n" + "9" * 5000, "more than 4,000 digits", id="digits"),
        pytest.param("value\n" + "9" * 200_000, "row 2: a cell is longer than", id="cell"),
        pytest.param("[" * 100_000, "nested too deeply", id="nesting"),
        (b"name,value\n\x81\x8d,1\n", "line 2 is not UTF-8 or Windows-1252; pass --encoding"),
        (b"\xd0\xcf\x11\xe0 and so on", "save it as CSV or xlsx"),
        (b"PK\x03\x04 cut short", "no xlsx workbook"),
        ('[{"value": 1,}]', "line 1, column 1"),
        ('[{"value": 1}] // two', "it allows no comments"),
        ('[{"name": "表", "value": 1}]'.encode("cp932"), "read as Windows-1252; --encoding"),
        ('[{"value": 1, "value": 2}]', "'value' stands twice"),
        ('[{"value": true}]', "row 1, column 'value': 'true' is not a number"),
        ('[{"value": 1e999999999}]', "exponent"),
        ('{"values": [1, 2], "budgets": [1]}', "values has 2, budgets has 1"),
        ('[{"valuation": {"points": [[1, 2], [0.5, 1]]}}]', "point 2: the points are unsorted"),
        ('[{"valuation": {"steps": [[0, 1]]}}]', "v(0) must be 0"),
        ('[{"valuation": {"units": [0, -1]}}]', "is negative"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(content, words):
    assert words in refusal(content)


def test_the_size_limit(monkeypatch):
    for module in ("source", "workbook"):
        monkeypatch.setattr(f"bidproof.tables.{module}.MOST_BYTES", 2**20)
    assert "larger than the limit of 1 MB" in refusal("value\n" + "1\n" * 2**20)
    with zipfile.ZipFile("bids.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", " " * 2**21)
    with pytest.raises(InputError, match="unpacked, it is larger"):
        read_table("bids.xlsx", Layout())


def test_code_pages():
    content = "name,value\nŁukasz,1\n".encode("cp1250")
    assert "--encoding" in table(content).notes[0]
    assert read(content, encoding="cp1250")[0][0] == "Łukasz"
    assert "unknown encoding" in refusal(content, encoding="klingon")
    stray = "name,value\nZoë Müller,1\n".encode() + b"Ren\xe9,2\n"
    assert [row[0] for row in read(stray)] == ["Zoë Müller", "René"]


def test_a_refusal_names_the_encoding_that_may_be_its_cause():
    content = "Имя;Цена\nАнна;9\n".encode("cp1251")
    assert "read as Windows-1252; --encoding" in refusal(content, value_column="Цена")
    assert "read as Windows-1252; --encoding" in refusal(content)
    assert "--encoding cp1250" in refusal(content, value_column="Цена", encoding="cp1250")
    assert read(content, value_column="Цена", encoding="cp1251") == [("Анна", "9", None)]
    assert "Windows" not in refusal("name,value\nZoë,abc\n".encode("cp1252"))
    assert "marked as UTF-8" in refusal(CLEAN.encode("utf-8-sig"), encoding="cp1252")
    assert "zero byte when read as latin-1" in refusal(
        CLEAN.encode("utf-16-le"), encoding="latin-1"
    )


def test_missing_budgets_and_repeated_names():
    content = "name,value,budget\nA,1,5\nA,2,\nB,3,n/a\nC,4,unlimited\n"
    assert [row[2] for row in read(content)] == ["5", "5", None, None]
    carried, missing, repeated = table(content).notes
    assert "row 3" in carried and "no limit: row 4" in missing and "'A'" in repeated
    assert [row[2] for row in read(content, missing_budget="zero")] == ["5", "0", "0", None]
    assert [row[2] for row in read(content, missing_budget="unlimited")] == ["5", *[None] * 3]
    assert "row 3, column 'budget'" in refusal(content, missing_budget="refuse")
    assert "other rows differ" in refusal(content + "A,1,6\n")


def test_a_bidder_called_total_stays():
    assert len(read("name,value,budget\nShell,4,1\nBP,2,3\nTotal,3,9\n")) == 3
    for line in ("Total,3,4", "Total:,,9"):
        found = table(f"name,value,budget\nShell,4,1\nBP,2,3\n{line}\n")
        assert len(found.auctions[0]) == 2 and "Row 4" in found.notes[0]


def test_flags_choose_columns_and_groups():
    content = "lot,who,p,q,kg\nx,A,2,3,10\ny,B,4,5,20\nx,C,6,0.5,\n"
    flags = {"name_column": "2", "value_column": "P", "quantity_column": "q", "supply_column": "kg"}
    first, second = table(content, group_by="lot", **flags).auctions
    assert (first.group, first.supply, list(first.rows)) == ("x", 10, [2, 4])
    assert rows(first) == [("A", "2", "6"), ("C", "6", "3")]
    assert (second.supply, rows(second)) == (20, [("B", "4", "20")])
    assert list(first.budgets.floats) == [6, 3]
    assert "differs from the supply 10 in row 2; --group-by" in refusal(content, **flags)
    assert "did you mean lot?" in refusal(content, group_by="lott", **flags)


def test_json_carries_valuations_and_a_supply():
    bidders = [{"valuation": {"steps": [["1/2", 3]]}, "budget": 2}, {"value": 1.2, "budget": None}]
    [bids] = table(json.dumps({"supply": 4, "bidders": bidders}), "bids.json").auctions
    assert [v(0.5) for v in bids.values.exact] == [3, 0.6]
    assert (bids.supply, bids.exact_budgets) == (4, [2, None])


def workbook(**sheets):
    book = pytest.importorskip("openpyxl").Workbook()
    book.remove(book.active)
    for title, lines in sheets.items():
        sheet = book.create_sheet(title)
        for line in lines:
            sheet.append(line)
    book.save("book.xlsx")
    with open("book.xlsx", "rb") as file:
        return file.read()


def test_xlsx():
    header = ["name", "value", "budget"]
    bids = [["Spring"], [], header, ["Zoë", 4.25, "1.200,5"], ["Bo", 0.1, 3]]
    content = workbook(About=[["Read me"]], Bids=bids, Old=[header, ["A", 1.125, "2,5"]])
    assert read(content) == BIDS
    assert "--sheet" in table(content).notes[0]
    assert read(content, sheet="Old") == [("A", "9/8", "5/2")]
    assert "row 2, column 'budget': '=1+1'" in refusal(workbook(S=[header, ["A", 1, "=1+1"]]))
    dated = workbook(S=[header, ["A", datetime.date(2024, 1, 3), 1]])
    assert "is not a number" in refusal(dated)
    headerless = table(workbook(Empty=[], Bids=[["Anna", 9], ["Bo", 5]], More=[["Cy", 3]]))
    assert len(headerless.auctions[0]) == 2 and "and not 'More'" in headerless.notes[0]


def test_xlsx_without_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    assert "the extra `xlsx`" in refusal(b"PK\x03\x04")
