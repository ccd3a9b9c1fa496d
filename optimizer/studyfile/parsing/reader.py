"""Reads a parsed study file, with its catalogue and its load table, into the schema's tables."""

from pathlib import Path

from ...models.errors import InputError
from ..schema.document import StudyTable
from ..tables import case_table, catalogue
from ..tables.table_source import TableSource, errors_of
from .file_limits import as_json
from .key_paths import child_key
from .schema_check import checked, link_same_as
from .text import Document


def read_table(document: Document) -> StudyTable:
    """Checks a study's keys and values. It reads no file, so the rows of its tables must be in place.

    Raises
    ------
    InputError
        For the first key that is unknown, missing or wrong.
    """
    # In the copy no table stands in two places, so only `same_as` can tie two ranges.
    document, rows = as_json(document), None
    if key := child_key(document, case_table.KEY):
        rows = case_table.CaseRows(document, key)
        document = rows.document
    if key := child_key(document, catalogue.KEY):
        document = catalogue.with_catalogue(document, key)
    link_same_as(document)
    try:
        table, reading = checked(document)
    except InputError as error:
        raise (rows.blamed(error) if rows else error) from None
    return table.model_copy(update={case_table.KEY: rows.table(document, reading)}) if rows else table


def with_rows(document: Document, folder: Path) -> Document:
    """The study with the rows of the files that it names in place, so that it no longer needs them.

    Parameters
    ----------
    document
        A parsed study file, or a dict of that shape.
    folder
        The folder to which the files' names are relative.

    Raises
    ------
    InputError
        If a file cannot be read, or its columns cannot be matched to keys.
    """
    readers = {catalogue.KEY: catalogue.catalogue_in_place, case_table.KEY: case_table.case_table_in_place}
    for name, in_place in readers.items():
        if all(isinstance(key, str) for key in document) and (key := child_key(document, name)):
            document = as_json(document)
            with errors_of(name):
                is_file = TableSource.of(document[key]).file is not None
            document |= {key: in_place(document, key, folder)} if is_file else {}
    return document
