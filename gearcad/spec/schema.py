"""The JSON Schema of the design file, made from the tables that validate it."""

from collections.abc import Callable
from typing import Any, TypeAlias

from pydantic.json_schema import GenerateJsonSchema, models_json_schema

from gearcad.spec.design_file import checked_name
from gearcad.spec.features import KeywayTable, read_keyway
from gearcad.spec.kinds import KINDS, file_model
from gearcad.spec.rating_material import HARDNESS, read_hardness
from gearcad.spec.table import Table
from gearcad.spec.values import NumberRule, WordRule, read_flag

Schema: TypeAlias = dict[str, Any]

QUANTITY = {"type": "string", "pattern": "^\\s*[-+\u2212]?[.,]?[0-9\u00bc-\u00be\u2150-\u215e]"}
"""A number with a unit. Whether the unit fits, and the range, are left to gearcad."""


def design_schema() -> Schema:
    """The JSON Schema of a design file of any kind."""
    models = [file_model(kind) for kind in KINDS]
    references, shared = models_json_schema(
        [(model, "validation") for model in models],
        ref_template="#/definitions/{model}",
        schema_generator=_Generator,
    )
    for model in models:
        shared["$defs"][model.__name__]["properties"]["$schema"] = {"type": "string"}
    shared["$defs"].pop("Hardness", None)  # what the key is read as, not what is written
    return {
        # Draft 7 is the newest that the common TOML and JSON editors all read.
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "gearcad design file",
        "anyOf": [references[model, "validation"] for model in models],
        "definitions": shared["$defs"],
    }


class _Generator(GenerateJsonSchema):
    """Describes what a user may write, where pydantic would describe what that is turned into."""

    def function_plain_schema(self, schema: Any) -> Schema:
        rule = schema["function"]["function"]
        if isinstance(rule, NumberRule):
            return _number(rule)
        if isinstance(rule, WordRule):
            return {"enum": list(rule.words)}
        if rule is read_flag:
            return {"type": "boolean"}
        if rule is read_hardness:
            return _either(_number(HARDNESS), {"type": "string"})
        if rule is read_keyway:
            size = self.generate_inner(KeywayTable.__pydantic_core_schema__)
            return _either({"type": "boolean"}, {"enum": ["inch"]}, size)
        return _described(rule) | ({"type": "string"} if rule is checked_name else {})

    def function_before_schema(self, schema: Any) -> Schema:
        """A validator that runs first lets one value stand for a list, or a name for a table."""
        inner = self.generate_inner(schema["schema"])
        function = schema["function"]["function"]
        if isinstance(getattr(function, "__self__", None), type) or not _takes_one(function):
            return inner
        if "items" in inner:
            return _either(inner["items"], inner)
        return _either(inner, {"type": "string"}) if "$ref" in inner else inner

    def function_wrap_schema(self, schema: Any) -> Schema:
        """A value that both gears share may be written once or twice."""
        inner = self.generate_inner(schema["schema"])
        return _either(inner, {"type": "array", "items": inner, "minItems": 2, "maxItems": 2})

    def tuple_schema(self, schema: Any) -> Schema:
        listed = super().tuple_schema(schema)
        if items := listed.pop("prefixItems", None):
            listed["items"] = items[0] if items.count(items[0]) == len(items) else items
        return listed

    def nullable_schema(self, schema: Any) -> Schema:
        """TOML has no null: a key is just left out."""
        return self.generate_inner(schema["schema"])

    def default_schema(self, schema: Any) -> Schema:
        default = schema.get("default")
        if default is None or isinstance(default, Table):
            return self.generate_inner(schema["schema"])
        return super().default_schema(schema)

    def model_schema(self, schema: Any) -> Schema:
        """Without the class's name and docstring, which are written for programmers."""
        table = super().model_schema(schema)
        return {key: table[key] for key in table if key not in ("title", "description")}

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def _number(rule: NumberRule) -> Schema:
    kind = "integer" if rule.whole else "number"
    forms: list[Schema] = [{"type": kind, "minimum": rule.low, "maximum": rule.high}]
    if rule.unit:
        forms.append(QUANTITY)
    if rule.words:
        forms.append({"enum": list(rule.words)})
    return (_either(*forms) if forms[1:] else forms[0]) | {"description": rule.allowed}


def _either(*forms: Schema) -> Schema:
    described = {"description": forms[0]["description"]} if "description" in forms[0] else {}
    return {"anyOf": list(forms), **described}


def _takes_one(rule: Callable[[object], object]) -> bool:
    """Whether a validator accepts a lone value in place of a list."""
    try:
        rule(0)
    except ValueError:
        return False
    return True


def _described(rule: Any) -> Schema:
    """A key's own validator has no schema, but it says what it allows when it refuses a value."""
    try:
        rule(object())
    except ValueError as error:
        return {"description": str(error).removeprefix("must be ")}
    return {}
