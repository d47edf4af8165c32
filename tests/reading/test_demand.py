"""Lines that are no demand, in six languages and every form; and the user's own filters."""

import breakqty as bq
import pytest
from exports import advised, brief, doubts, every_form, source

HEADERS = {
    "en": "Order No | Customer | Item | Order Date | Quantity",
    "de": "Auftragsnummer | Kunde | Artikel | Datum | Menge",
    "fr": "N° de commande | Client | Article | Date | Quantité",
    "nl": "Ordernummer | Klant | Artikel | Datum | Aantal",
    "es": "Nº pedido | Cliente | Artículo | Fecha | Cantidad",
    "pt": "Pedido | Cliente | Produto | Data | Quantidade",
}


@pytest.fixture
def read(tmp_path):
    def read(column, values, quantities=(5, 7, 90, 80), language="en", form="csv", **options):
        lines = [
            f"{day} | x | a | @{day} | {size} | {value}"
            for day, (size, value) in enumerate(zip(quantities, values.split(","), strict=True), 1)
        ]
        text = "\n".join([f"{HEADERS[language]} | {column}", *lines])
        orders = bq.read_orders(source(text, form, tmp_path), **options)
        assert orders.account["lines"].sum() == len(lines)
        return orders

    return read


@every_form
@pytest.mark.parametrize(
    ("language", "column", "values"),
    [
        ("en", "Order Status", "Open,Partially shipped,Cancelled by customer,Draft"),
        ("de", "Auftragsstatus", "Offen,Geliefert,Storniert,Angebot"),
        ("fr", "État", "Livrée,Bon de commande,Annulée,Devis envoyé"),
        ("nl", "Status", "Verzonden,Gefactureerd,Geannuleerd,Offerte verzonden"),
        ("es", "Estado", "Entregado,Pedido de venta,Anulado,Presupuesto"),
        ("pt", "Situação", "Faturado,Entregue,Cancelado,Orçamento"),
        ("en", "Line Type", "Item,Service kit,Charge (Item),Freight"),
        ("de", "Positionsart", "Artikel,Artikel,Dienstleistung,Fracht"),
        ("pt", "Tipo", "Produto,Produto,Serviço,Frete"),
        ("en", "Sales Line Status", "Open,Open,Cancelled (no stock),Draft"),
        ("en", "In/Out", "OUT,OUT,IN,IN"),
        ("nl", "Geannuleerd", "Nee,Nee,Ja,Ja"),
        ("de", "Absagegrund", ",,Z1,Zu teuer"),
        ("fr", "Type de mouvement", "Vente,Sortie,Achat,Inventaire"),
    ],
)
def test_what_a_column_says_plainly_is_left_out(read, form, language, column, values):
    orders = read(column, values, language=language, form=form)
    assert (brief(orders), doubts(orders.warnings)) == ("a1:5 a2:7", [])
    assert f"whose {column!r} is" in repr(orders)


@every_form
@pytest.mark.parametrize(
    ("language", "column", "values", "quantities"),
    [
        ("en", "Transaction Type", "Sales Receipt,Invoice,Invoice,Credit Memo", (5, 7, 90, 90)),
        ("de", "Belegart", "Rechnung,Rechnung,Rechnung,Gutschrift", (5, 7, 90, -90)),
        ("fr", "Type", "Facture,Facture,Facture,Avoir", (5, 7, 90, 90)),
        ("es", "Tipo de documento", "Factura,Factura,Factura,Nota de crédito", (5, 7, 90, 90)),
        ("en", "Amount", "10,14,180,-180", (5, 7, 90, 90)),
        ("en", "Type", "Purchase,Purchase,Purchase,Return", (5, 7, 90, 90)),
        ("en", "Status", "Open,Open,Open,Cancelled", (5, 7, 90, -90)),
        ("en", "Status", "Open,Open,Cancelled,Cancelled", (5, 7, 7, -7)),
        ("de", "Bewegungsart", "601,601,101,261", (-5, -7, 90, -80)),
        ("nl", "Mutatiesoort", "Verkoop,Verkoop,Verkoop,Retour", (-5, -7, -90, 90)),
        ("en", "Qty In", ",,90,80", (5, 7, 0, "")),
    ],
)
def test_credits_and_ledgers(read, form, language, column, values, quantities):
    orders = read(column, values, quantities, language, form)
    assert (brief(orders), doubts(orders.warnings)) == ("a1:5 a2:7", [])


@pytest.mark.parametrize(
    ("column", "values"),
    [
        ("State", "NY,CA,OR,IN"),
        ("Estado", "SP,RJ,RJ,MG"),
        ("Type", "CASH,TRANSFER,Credit,DEBIT"),
        ("Type", "Bolts,Nuts,Service kit,Nuts"),
        ("Type", "Service,Service,Service,Service"),
        ("Invoice Type", "Cash Sale,Cash Sale,Credit Sale,Credit Sale"),
        ("Tipo de operação", "Venda,Venda,Venda de produção,Venda para consumo"),
        ("Type", "Order,Order,Order in progress,Order"),
        ("Strecke", "Tour 1,Tour 1,Tour 2,Tour 2"),
        ("Payment Type", "Credit,Credit,Invoice,Invoice"),
        ("Financial Status", "paid,pending,authorized,paid"),
        ("Status", "C,C,C,C"),
        ("Cancel Date", "@9,,@9,@9"),
        ("Cancelled", "0,2,1,0"),
        ("Amount", "-10,-14,-180,-160"),
        ("Description", "Carriage clock,Carriage clock,Carriage clock,Carriage clock"),
    ],
)
def test_a_column_that_only_looks_telling_changes_nothing(read, column, values):
    orders = read(column, values)
    assert (brief(orders), orders.warnings) == ("a1:5 a2:7 a3:90 a4:80", [])


@every_form
@pytest.mark.parametrize(
    ("column", "values"),
    [
        ("Status", "Open,Open,On hold,On hold"),
        ("Status", "Shipped,Shipped,Partially cancelled,Partially cancelled"),
        ("Status", "10,10,90,90"),
        ("Buyer Portal Status", "x,y,Cancelled (no stock),Cancelled (no stock)"),
        ("Status", "Open,Open,Shipped then lost,Shipped then lost"),
        ("Product Type", "Tape,Labels,Shipping,Shipping"),
        ("Belegart", "Auftrag,Auftrag,ZK01,ZK01"),
        ("Streckengeschäft", ",,X,X"),
        ("Order Type", "Standard,Standard,Drop Ship,Drop Ship"),
    ],
)
def test_the_planners_call_is_planned_with_a_warning_that_its_advice_settles(
    read, form, column, values
):
    orders = read(column, values, form=form)
    [warning] = orders.warnings
    assert orders.table.height == 4
    kept = read(column, values, form=form, **advised(warning, "only"))
    assert (kept.table.height, kept.warnings) == (4, [])
    left = read(column, values, form=form, **advised(warning, "exclude"))
    assert (brief(left), left.warnings) == ("a1:5 a2:7", [])


@every_form
@pytest.mark.parametrize(
    "lines",
    [
        "Item | Date | Qty \n a | @1 | 5 \n FREIGHT | @2 | 1 \n P&P | @2 | 1",
        "Artikel | Bezeichnung | Datum | Menge \n a | Fracht-Box | @1 | 5 \n 9 | Versandkosten | "
        "@2 | 1",
        "Article | Libellé | Date | Qté \n a | Port USB | @1 | 5 \n Z1 | Frais de port | @2 | 1",
        "Artículo | Descripción | Fecha | Cantidad \n a | Poste | @1 | 5 \n 9 | Gastos de envío | "
        "@2 | 1",
    ],
)
def test_a_code_that_looks_like_postage(tmp_path, form, lines):
    export = source(lines, form, tmp_path)
    [warning] = bq.read_orders(export).warnings
    orders = bq.read_orders(export, **advised(warning, "exclude"))
    assert (brief(orders), orders.warnings) == ("a1:5", [])


def test_only_replaces_our_choice_and_exclude_adds_to_it(read):
    values = "Open,Shipped,Cancelled,Draft"
    assert brief(read("Status", values, only={"status": ["OPEN", "draft"]})) == "a1:5 a4:80"
    assert brief(read("Status", values, exclude={"Status": "Open"})) == "a2:7"
    assert brief(read("Status", values, exclude={"Order No": [1]})) == "a2:7"
    assert "no line has 'Opne'" in repr(read("Status", values, exclude={"Status": "Opne"}))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"only": {"Colour": ["red"]}}, "only names 'Colour', but it has no column.*'Status'"),
        ({"only": {"Status": []}}, "lists no value"),
        ({"only": {"Status": ["x"]}}, "no orders.*no line has 'x'"),
        ({"exclude": "Status"}, "needs a column and a value"),
        ({"skip_unreadable": "no"}, "True or False"),
        ({}, "no orders.*a quote or a draft.*only="),
    ],
)
def test_a_filter_that_cannot_work_says_why(read, options, message):
    with pytest.raises(bq.InputError, match=message):
        read("Status", "Draft,Draft,Draft,Draft", **options)


def test_a_line_that_is_no_demand_need_not_be_readable(read):
    orders = read("Status", "Open,Open,Cancelled,Quote", (5, 7, "", "t.b.d."))
    assert orders.unreadable.is_empty()


def test_advice_holds_nothing_that_a_shell_would_run(read):
    [warning] = read("Status", 'Open,Open,$(del x),"`x`%PATH%').warnings
    assert not set(warning[warning.index("exclude=") :]) & set("$`%")
