"""A predispatch laid out as the EOR's is said to be: a ZIP of ZIPs, each with one country's workbook."""

import io
import zipfile

import xlsxwriter

PRICE_HEADER = ["Periodo", "Nodo", "Precio Exante ($/MWh)"]
CONTRACT_HEADER = ["PERIODO", "Código Contrato", "Tipo", "Energía Declarada (MWh)", "Energía Requerida (MWh)"]


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files:
            archive.writestr(name, content)
    return packed.getvalue()


def workbook(sheets):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            sheet.write(1, 2, "ENTE OPERADOR REGIONAL")
            sheet.write_row(3, 2, ["Fecha", "ver nombre del archivo"])
            for number, row in enumerate(rows, start=7):
                sheet.write_row(number, 2, row)
    return content.getvalue()


def eor_zip(stamp, countries):
    """`countries` holds each one's rows of prices and of contracts."""
    inner = []
    for number, (prices, contracts) in enumerate(countries, start=1):
        sheets = {
            "TOP": [["Periodo", "Nodo", "Precio", "MW"], [0, 9, 999, 5]],
            "PEXANTE": [PRICE_HEADER, *prices],
            "TCP": [CONTRACT_HEADER, *contracts],
        }
        inner.append((f"OSO00{number}.zip", zipped([(f"OSO00{number}.xlsx", workbook(sheets))])))
    return f"PUB004-PRE-{stamp}.zip", zipped(inner)
