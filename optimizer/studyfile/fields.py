"""What the schema's tables are made of."""

from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, WithJsonSchema, model_validator

from ..models.errors import InputError
from . import units
from .text import plain_key, suggestion
from .values import FRACTION, NOT_NEGATIVE, POSITIVE, Bounds, Flag, Height, Number, Text

Size = Annotated[Any, Number(units.LENGTH, POSITIVE)]
Coordinate = Annotated[Any, Number(units.LENGTH)]
Stress = Annotated[Any, Number(units.STRESS, POSITIVE)]
Force = Annotated[Any, Number(units.FORCE)]
LineLoad = Annotated[Any, Number(units.LINE_LOAD)]
Moment = Annotated[Any, Number(units.MOMENT)]
Plain = Annotated[Any, Number()]
Ratio = Annotated[Any, Number(bounds=POSITIVE)]
Fraction = Annotated[Any, Number(bounds=FRACTION)]
Strain = Annotated[Any, Number(bounds=Bounds(lambda value: 0 < value < 1, 'lie between 0 and 1, such as "0.8 %"'))]
Index = Annotated[Any, Number(bounds=NOT_NEGATIVE)]
Name = Annotated[Any, Text()]
Level = Annotated[Any, Height()]
Switch = Annotated[bool, Flag()]
Unparsed = Annotated[Any, WithJsonSchema({"type": ["string", "number"]})]
"""A value whose dimension depends on other keys."""


def listed(given: Any) -> Any:
    return given if isinstance(given, list) else [given]


def by_shape(given: Any) -> str:
    return "<list>" if isinstance(given, list) else "<one>"


class Table(BaseModel):
    """Takes its keys in any case and spelling, and refuses unknown ones with a suggestion."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            raise InputError("", "must be a table with keys such as " + ", ".join(list(cls.model_fields)[:3]))
        known = {plain_key(name).replace("_", ""): name for name in cls.model_fields}
        table = {}
        for key, value in given.items():
            name = known.get(plain_key(key).replace("_", ""))
            if name is None:
                raise InputError(key[:60], "unknown key; " + suggestion(key, cls.model_fields))
            if name in table:
                raise InputError(name, "is given twice; remove one")
            table[name] = value
        return table

    def given(self, defaults: bool = False) -> dict[str, Any]:
        values = (
            (name, getattr(self, name)) for name in type(self).model_fields if defaults or name in self.model_fields_set
        )
        return {name: value for name, value in values if value is not None}
