"""Sites from one sheet of an Excel workbook."""

from pathlib import Path

from instances.account import Account
from instances.errors import InputError, listing, naming
from instances.options import Options
from instances.readers.columns.header import NO_HEADER, find_header, table_below
from instances.readers.columns.numerals import RECALCULATE
from instances.readers.columns.sites import table_sites
from instances.readers.formats.choice import first_part, named_part
from instances.readers.raw.files import read_bytes
from instances.readers.raw.workbook import Workbook
from instances.sites import SiteList


def read_xlsx(path: Path, options: Options, account: Account) -> SiteList:
    """From the sheet that the user names, or else the first that has positions."""
    book = Workbook(read_bytes(path))
    names = [named_part("sheet", options.sheet, book.sheets)] if options.sheet else book.sheets
    headers = {name: header for name in names if (header := find_header(book.rows(name), options))}
    if not headers:
        raise InputError(f"{NO_HEADER}. That is so in {listing(names)}")
    ranks = {name: (name in book.hidden, h.doubt > 3, h.doubt > 5) for name, h in headers.items()}
    sheet = first_part("sheet", sorted(headers, key=ranks.__getitem__), account)
    account.format += f", sheet {sheet!r}"
    others = (
        f" (for {listing(name for name in headers if name != sheet)}, use --sheet)"
        if len(headers) > 1
        else ""
    )
    with naming(f"sheet {sheet!r}{others}"):
        table = table_below(headers[sheet], book.rows(sheet), "row")
        doubts = book.formula_doubts(sheet, headers[sheet].number)
        doubted = [(column, doubts[column.position]) for column in table.columns if column.position in doubts]
        try:
            listed = table_sites(table, options, account)
        except InputError as error:
            if not doubted or "formula" in str(error):
                raise
            raise InputError(f"{error} (in {doubted[0][0]}, {doubted[0][1]})") from None
    for column, doubt in doubted:
        if column.name not in account.unused or column.heading.startswith("="):
            account.warn(f"{column} may be wrong, since {doubt}; {RECALCULATE}")
    return listed
