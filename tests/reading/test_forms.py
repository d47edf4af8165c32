"""The same orders, saved in every form, read as the same orders."""

import csv
import datetime as dt
import gzip
import io
import subprocess
import sys

import breakqty as bq
import openpyxl
import pandas as pd
import polars as pl
import pytest
import xlsb

HEADER = ["Item", "Date", "Quantity"]
ROWS = [
    ("00123", dt.date(2025, 1, 31), 1200.0),
    ("00123", dt.date(2025, 3, 4), 2.5),
    ('Größe; 12" é, x', dt.date(2025, 2, 14), 12345.75),
    ('Größe; 12" é, x', dt.date(2025, 8, 1), 7.0),
    ("x-7", dt.date(2025, 12, 24), 3.0),
]


def text(separator=",", header=HEADER, date=str, number="{:.10g}".format, rows=ROWS):
    out = io.StringIO()
    cells = [[item, date(day), number(size)] for item, day, size in rows]
    csv.writer(out, delimiter=separator, lineterminator="\n").writerows([header, *cells])
    return out.getvalue()


def assert_same(source, **options):
    orders = bq.read_orders(source, **options)
    assert orders.table.rows() == ROWS
    assert orders.unreadable.is_empty()
    return orders


@pytest.fixture
def saved(tmp_path):
    def save(content, name="orders.csv"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return save


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]
)
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("separator", ",;\t|")
def test_encodings_line_ends_and_separators(saved, encoding, end, separator):
    assert_same(saved(text(separator).replace("\n", end).encode(encoding), "orders.txt"))


@pytest.mark.parametrize(
    ("encoding", "name"), [("cp1251", "Шуруп оцинкованный"), ("cp1250", "Śruba łącząca żółta")]
)
def test_other_code_pages_are_guessed_or_named(saved, encoding, name):
    path = saved(f"item;date;qty\n{name};2025-01-31;1\n".encode(encoding))
    assert bq.read_orders(path, encoding=encoding).table["item"][0] == name
    guessed = bq.read_orders(path)
    assert guessed.table["item"][0] == name
    assert f"taken as {encoding}" in repr(guessed)


@pytest.mark.parametrize(
    "content",
    [
        "sep=~\n" + text("~"),
        "Sales export, 2025\nby item and date\n\n" + text(";"),
        text().replace("\n", "\n\n"),
        "".join(f",{line},,\n" for line in text().splitlines()),
        text(rows=ROWS[:2]) + "\nPage 2\n" + text(rows=ROWS[2:]),
        text() + "Total,,13558.25\n,,13558.25\nx-7 Summe,,3\nSubtotal,2025-12-24,3\n",
        text("\t").replace("00123", '="00123"'),
        text("|").replace("|", " | "),
        text(header=["Item", "Date", "Quantity", "Remark"]).replace(",3\n", ',3,"two\nlines"\n'),
        text(header=["Item", "Date", "Quantity", "Remark"])
        .replace(",1200\n", ',1200,3" pipe\n')
        .replace(",7\n", ',7,4" pipe\n'),
        text(header=["Item", "Date", "Quantity", "Remark"]).replace(",1200\n", ',1200,"open\n'),
        text().rstrip("\n"),
        gzip.compress(text().encode()),
    ],
    ids=range(13),
)
def test_layouts(saved, content):
    assert_same(saved(content))


@pytest.mark.parametrize(
    "header",
    [
        "SKU;ORDER_DATE;qty",
        "Artikel-Nr.;Auftragsdatum;Menge",
        "Code article;Date de commande;Quantité commandée",
        "Artikelnummer;Besteldatum;Aantal",
        "Código de artículo;Fecha de pedido;Cantidad",
        "Cód. Produto;Data do pedido;Qtde",
        "MATNR;AUDAT;KWMENG",
        "ItemId;InvoiceDate;Order Qty (pcs)",
        "Part #;Requested ship date;Line quantity",
    ],
)
def test_column_names(saved, header):
    orders = assert_same(saved(text(";", header.split(";"))))
    assert f"item = {header.split(';')[0]!r}" in repr(orders)


@pytest.mark.parametrize(
    "number",
    [
        lambda x: f"{x:g}".replace("12345.8", "12345.75").replace(".", ","),
        "{:,.2f}".format,
        lambda x: f"{x:,.2f}".translate(str.maketrans(",.", ".,")),
        lambda x: f"{x:,.2f}".translate(str.maketrans(",.", "\u202f,")),
        lambda x: f"{x:,.2f}".replace(",", "'"),
        "{:+.6E}".format,
        " {:012.3f} ".format,
    ],
)
def test_numbers(saved, number):
    assert_same(saved(text(";", number=number)))


@pytest.mark.parametrize("minus", ["-{}", "{}-", "({})", "\u2212{}"])
def test_negative_numbers(saved, minus):
    assert_same(
        saved(text(";") + f"x;2025-06-01;1,000.5\nx;2025-06-02;{minus.format('1,000.5')}\n")
    )


def named(months, form):
    return lambda day: form.format(d=day.day, m=months.split()[day.month - 1], y=day.year)


@pytest.mark.parametrize(
    "date",
    [
        *(
            f"{{:{form}}}".format
            for form in [
                "%d/%m/%Y",
                "%m/%d/%Y",
                "%d.%m.%y",
                "%m-%d-%y",
                "%d-%b-%y 12.00.00.000000 AM",
            ]
        ),
        *(f"{{:{form}}}".format for form in ["%Y%m%d", "%d%m%Y", "%Y/%m/%d", "%d-%b-%y", "%d%b%Y"]),
        *(f"{{:{form}}}".format for form in ["%B %d, %Y", "%A, %d %B %Y", "%m/%d/%Y 11:59 PM"]),
        "{:%Y-%m-%dT23:30:00.123+01:00}".format,
        lambda day: (day - dt.date(1899, 12, 30)).days,
        lambda day: (day - dt.date(1899, 12, 30)).days + 0.75,
        named("Jan. Feb. März 4 5 6 7 Aug. 9 10 11 Dez.", "{d}. {m} {y}"),
        named("janv. févr. mars 4 5 6 7 août 9 10 11 déc.", "{d} {m} {y}"),
        named("jan feb mrt 4 5 6 7 aug 9 10 11 dec", "{d}-{m}-{y}"),
        named("enero febrero marzo 4 5 6 7 agosto 9 10 11 diciembre", "{d} de {m} de {y}"),
        named("jan fev mar 4 5 6 7 ago 9 10 11 dez", "{d}/{m}/{y}"),
    ],
)
def test_dates(saved, date):
    assert_same(saved(text(";", date=date)))


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.active.append(["Nothing but a remark"])
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(list(row))
    book.save(path)
    return path


@pytest.mark.parametrize("kind", ["xlsx", "xlsm", "xls", "ods"])
def test_workbooks(tmp_path, kind):
    rows = [[], [None, "Orders 2025"], *([None, *row] for row in [HEADER, *ROWS])]
    path = workbook(tmp_path / "orders.xlsx", Data=[*rows, [None, "Total", None, 13558.25]])
    if kind != "xlsx":
        if sys.platform != "linux":
            pytest.skip("Debian's LibreOffice converts the workbook")
        profile = f"-env:UserInstallation={(tmp_path.parent / 'office').as_uri()}"
        subprocess.run(["soffice", profile, "--convert-to", kind, path], cwd=tmp_path, check=True)
    assert "[Data]" in repr(assert_same(path.with_suffix(f".{kind}")))


def test_xlsb(tmp_path):
    rows = [(item, (day - dt.date(1899, 12, 30)).days, size) for item, day, size in ROWS]
    xlsb.write(tmp_path / "orders.xlsb", [HEADER, *rows])
    assert_same(tmp_path / "orders.xlsb")


def test_true_numbers_beside_numbers_stored_as_text(tmp_path):
    cells = ["1.200", 2.5, "12.345,75", 7, "3"]
    rows = [
        (item, day if i % 2 else f"{day:%d.%m.%Y}", cells[i])
        for i, (item, day, _) in enumerate(ROWS)
    ]
    assert_same(workbook(tmp_path / "mixed.xlsx", Data=[HEADER, *rows]))
    path = workbook(tmp_path / "true.xlsx", Data=[HEADER, ("a", ROWS[0][1], 1.234)])
    assert bq.read_orders(path).table["quantity"][0] == 1.234


def test_the_sheet_is_asked_for_when_several_fit(tmp_path):
    path = workbook(tmp_path / "orders.xlsx", Old=[HEADER, ROWS[0]], New=[HEADER, *ROWS])
    with pytest.raises(bq.InputError, match=r"'Old', 'New' all fit.*sheet="):
        bq.read_orders(path)
    with pytest.raises(bq.InputError, match="no sheet 'Newer'"):
        bq.read_orders(path, sheet="Newer")
    assert_same(path, sheet="new")


def test_line_numbers_in_a_workbook_are_its_row_numbers(tmp_path):
    path = workbook(tmp_path / "o.xlsx", Data=[[], [], HEADER, *ROWS, ["a", "soon", 1]])
    assert bq.read_orders(path).unreadable.rows() == [("o.xlsx [Data]", 9, "'soon' is not a date")]


def test_frames_and_parquet(tmp_path):
    frame = pl.DataFrame(ROWS, HEADER, orient="row")
    frame.write_parquet(tmp_path / "orders.parquet")
    zoned = pl.col("Date").cast(pl.Datetime).dt.replace_time_zone("Asia/Tokyo")
    typed = frame.with_columns(
        zoned, pl.col("Item").cast(pl.Categorical), pl.col("Quantity").cast(pl.Decimal(9, 2))
    )
    table = pd.DataFrame(ROWS, columns=HEADER)
    stamped = table.assign(Date=pd.to_datetime(table["Date"]).dt.tz_localize("Asia/Tokyo"))
    others = [
        table,
        stamped,
        stamped.set_index("Date"),
        table.astype({"Item": "category", "Quantity": "Float64"}),
    ]
    for source in [tmp_path / "orders.parquet", frame, frame.lazy(), typed, *others]:
        assert_same(source)


def test_several_files_or_a_folder(saved, tmp_path):
    first = saved(text(rows=ROWS[:3]), "a.csv")
    second = workbook(tmp_path / "b.xlsx", Data=[["Artikel", "Datum", "Menge"], *ROWS[3:]])
    saved("an owner file", "~$b.xlsx")
    for source in ([first, str(second)], tmp_path, [tmp_path, first], tmp_path / "*.*"):
        assert_same(source)


@pytest.mark.parametrize("other", ["plain", "a line break in a cell", "a workbook"])
def test_only_one_of_two_files_has_an_unreadable_line(saved, tmp_path, other):
    rows = [("x-7", dt.date(2025, 1, 1) + dt.timedelta(day), 3.0) for day in range(200)]
    flawed = saved(text(rows=[*rows[:100], ("x-7", "soon", 3.0)]), "a.csv")
    if other == "a workbook":
        sound = workbook(tmp_path / "b.xlsx", Data=[HEADER, *rows[100:]])
    else:
        code = "x-8" if other == "plain" else "x\n8"
        sound = saved(text(rows=[(code, *rest) for _, *rest in rows[100:]]), "b.csv")
    orders = bq.read_orders([flawed, sound])
    assert orders.unreadable.rows() == [("a.csv", 102, "'soon' is not a date")]
    assert orders.table.height == len(rows)


def test_wildcards_are_expanded_and_brackets_are_plain(saved, tmp_path):
    saved(text(rows=ROWS[:3]), "Auf [1].csv")
    saved(text(rows=ROWS[3:]), "Auf [1] b.csv")
    saved("not an export", "Auf 1.csv")
    assert_same(tmp_path / "Auf [1]*.csv")
    with pytest.raises(bq.InputError, match=r"no file matches .*Best\*.csv"):
        bq.read_orders(tmp_path / "Best*.csv")
