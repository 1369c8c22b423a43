"""Writes down the workspace's public API as Rust code that uses every part of it.

Usage: generate.py FOLDER_OF_RUSTDOC_JSON OUTPUT_FOLDER CRATE...

`make record-release` runs this on a release. The output then compiles only for as long as
later versions keep every path, signature, field, variant and trait implementation of that
release. The JSON is that of Rust 1.95; a form that is not known here stops the script.
"""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

Json = dict[str, Any]
# The path at which an item is defined. It may pass through private modules.
Origin = tuple[str, ...]

# Of the traits that the compiler implements by itself, these are the ones that callers rely on.
COMPILER_TRAITS = {"Send", "Sync"}
UNSTABLE_TRAITS = {"StructuralPartialEq", "TrivialClone"}


class Api:
    """The public items of some crates, and how a user of those crates names them."""

    def __init__(self, crates: dict[str, Json]) -> None:
        self.crates = crates
        self.definitions = {
            tuple(summary["path"]): (name, crate["index"][key])
            for name, crate in crates.items()
            for key, summary in crate["paths"].items()
            if summary["crate_id"] == 0 and key in crate["index"]
        }
        self.exports = {
            name: sorted(set(self.walk(name, crate["index"][str(crate["root"])], name)))
            for name, crate in crates.items()
        }
        # Each item is checked in full under its shortest path in the crate that defines it.
        own = [
            (path, origin)
            for name, exports in self.exports.items()
            for path, origin in exports
            if origin[0] == name
        ]
        self.names = {origin: path for path, origin in sorted(own, key=lambda e: -len(e[0]))}

    def walk(self, crate: str, module: Json, prefix: str) -> Iterator[tuple[str, Origin]]:
        """Yields the public path and the origin of everything in a module, at any depth."""
        for key in module["inner"]["module"]["items"]:
            item = self.crates[crate]["index"][str(key)]
            use = item["inner"].get("use")
            origin = tuple(self.crates[crate]["paths"][str(use["id"] if use else key)]["path"])
            path = f"{prefix}::{(use or item)['name']}"
            home, target = self.definitions.get(origin, (crate, {"inner": {}}))
            if use and use["is_glob"]:
                yield from self.walk(home, target, prefix)
            elif "module" in target["inner"]:
                yield from self.walk(home, target, path)
            else:
                yield path, origin


def tagged(value: Json | str) -> tuple[str, Any]:
    """Splits one of rustdoc's enums into its variant's name and content."""
    return (value, None) if isinstance(value, str) else next(iter(value.items()))


def angled(parts: list[str]) -> str:
    """`<a, b>`, or nothing if there are no parts."""
    return f"<{', '.join(parts)}>" if parts else ""


class Printer:
    """Prints one crate's types as Rust, with full public paths."""

    def __init__(self, api: Api, crate: str, this: str = "Self", elided: str = "'_") -> None:
        self.api, self.crate = api, crate
        # What stands for `Self`, and for a lifetime that the source leaves out.
        self.this, self.elided = this, elided

    def path(self, path: Json) -> str:
        """A type or trait with its generic arguments."""
        origin = tuple(self.api.crates[self.crate]["paths"][str(path["id"])]["path"])
        if origin[0] in self.api.crates:
            name = self.api.names[origin]
        elif origin[0] in ("core", "alloc", "std"):
            name = f"std::{origin[1]}::{origin[-1]}"
        elif origin[0] == "serde_core":
            name = f"serde::{origin[-1]}"
        else:
            name = f"{origin[0]}::{origin[-1]}"
        return name + self.arguments(path["args"])

    def lifetime(self, name: str | None) -> str:
        """A lifetime, which may have been left out."""
        return self.elided if name is None or name == "'_" else name

    def arguments(self, arguments: Json | None) -> str:
        """`<A, Item = B>` or `(A) -> B`."""
        if arguments is None:
            return ""
        kind, inner = tagged(arguments)
        if kind == "parenthesized":
            own = Printer(self.api, self.crate, self.this)
            output = f" -> {own.type(inner['output'])}" if inner["output"] else ""
            return f"({', '.join(map(own.type, inner['inputs']))}){output}"
        parts = [
            self.lifetime(part["lifetime"]) if "lifetime" in part else self.type(part["type"])
            for part in inner["args"]
        ]
        for constraint in inner["constraints"]:
            value = self.type(constraint["binding"]["equality"]["type"])
            parts.append(f"{constraint['name']} = {value}")
        return angled(parts)

    def bounds(self, bounds: list[Json]) -> str:
        """`A + B + 'c`."""
        parts = []
        for kind, inner in map(tagged, bounds):
            if kind == "trait_bound":
                parts.append("?" * (inner["modifier"] == "maybe") + self.path(inner["trait"]))
            else:
                parts.append(inner if kind == "outlives" else f"use{angled(inner)}")
        return " + ".join(parts)

    def type(self, value: Json) -> str:
        """Any type."""
        match tagged(value):
            case "primitive", name:
                return str(name)
            case "generic", name:
                return self.this if name == "Self" else str(name)
            case "resolved_path", path:
                return self.path(path)
            case "tuple", parts:
                return f"({', '.join(map(self.type, parts))}{',' * (len(parts) == 1)})"
            case "slice", element:
                return f"[{self.type(element)}]"
            case "array", array:
                return f"[{self.type(array['type'])}; {array['len']}]"
            case "impl_trait", bounds:
                return f"impl {self.bounds(bounds)}"
            case "dyn_trait", dynamic:
                parts = [self.path(bound["trait"]) for bound in dynamic["traits"]]
                parts += [self.lifetime(dynamic["lifetime"])] if dynamic["lifetime"] else []
                return f"(dyn {' + '.join(parts)})"
            case "borrowed_ref", reference:
                lifetime = f"{self.lifetime(reference['lifetime'])} ".replace("'_ ", "")
                return (
                    f"&{lifetime}{'mut ' * reference['is_mutable']}{self.type(reference['type'])}"
                )
        raise NotImplementedError(value)

    def generics(self, *lists: Json) -> tuple[list[str], str]:
        """The parameters of some generic items together, and their `where` clause."""
        lifetimes, types, conditions = [], [], []
        for generics in lists:
            for parameter in generics["params"]:
                name, (kind, inner) = parameter["name"], tagged(parameter["kind"])
                if kind == "lifetime":
                    lifetimes.append(name)
                elif not inner["is_synthetic"]:
                    types.append(f"{name}: {self.bounds(inner['bounds'])}".removesuffix(": "))
            for predicate in generics["where_predicates"]:
                bound = predicate["bound_predicate"]
                conditions.append(f"{self.type(bound['type'])}: {self.bounds(bound['bounds'])}")
        return lifetimes + types, f" where {', '.join(conditions)}" if conditions else ""


def witness(code: str) -> str:
    """Some items in a scope of their own, so that their names need not differ."""
    return f"const _: () = {{ {code} }};"


class Checks:
    """Writes the code that uses one crate's items."""

    def __init__(self, api: Api, crate: str) -> None:
        self.api, self.crate, self.print = api, crate, Printer(api, crate)

    def item(self, key: int) -> Json:
        """The item with this id."""
        item: Json = self.api.crates[self.crate]["index"][str(key)]
        return item

    def call(self, callee: str, function: Json, this: str = "", *outer: Json) -> str:
        """A function of the same signature, which passes its arguments on to `callee`."""
        printer, inputs = Printer(self.api, self.crate, this), function["sig"]["inputs"]
        parameters, conditions = printer.generics(*outer, function["generics"])
        types, returned = [printer.type(kind) for _, kind in inputs], printer
        receiver = inputs[0][1].get("borrowed_ref") if inputs and inputs[0][0] == "self" else None
        if receiver and not receiver["lifetime"]:
            # A method's result borrows from `self`. A free function has to spell that out.
            returned, parameters = Printer(self.api, self.crate, this, "'s"), ["'s", *parameters]
            types[0] = returned.type(inputs[0][1])
        output = function["sig"]["output"]
        declared = ", ".join(f"a{n}: {kind}" for n, kind in enumerate(types))
        passed = ", ".join(f"a{n}" for n in range(len(types)))
        return witness(
            f"{'const ' * function['header']['is_const']}fn f{angled(parameters)}({declared})"
            f"{f' -> {returned.type(output)}' if output else ''}{conditions} "
            f"{{ {callee}({passed}) }}"
        )

    def fields(self, shape: Json | str) -> tuple[dict[str, str], bool]:
        """The public fields of a struct or variant, and whether it has private ones too."""
        _, inner = tagged(shape)
        keys = inner["fields"] if isinstance(inner, dict) else inner or []
        hidden = inner["has_stripped_fields"] if isinstance(inner, dict) else None in keys
        fields = [self.item(key) for key in keys if key is not None]
        return {f["name"]: self.print.type(f["inner"]["struct_field"]) for f in fields}, hidden

    def pattern(self, name: str, item: Json) -> tuple[str, str]:
        """A pattern for a struct or variant, and statements that check its fields' types.

        The pattern has `..` only if the release allowed for more fields.
        """
        shape = tagged(item["inner"])[1]["kind"]
        fields, hidden = self.fields(shape)
        rest = [".."] * (hidden or "non_exhaustive" in item["attrs"])
        typed = "".join(f"let _: &{kind} = a{n}; " for n, kind in enumerate(fields.values()))
        if shape in ("plain", "unit"):
            return name, typed
        if tagged(shape)[0] == "tuple" and not rest:
            return f"{name}({', '.join(f'a{n}' for n in range(len(fields)))})", typed
        bound = [f"{field}: a{n}" for n, field in enumerate(fields)]
        return f"{name} {{ {', '.join(bound + rest)} }}", typed

    def data(self, path: str, item: Json) -> Iterator[str]:
        """A struct or enum: its fields, variants, methods, constants and traits."""
        kind, inner = tagged(item["inner"])
        parameters, conditions = self.print.generics(inner["generics"])
        this = path + angled([parameter.split(":")[0] for parameter in parameters])
        if kind == "struct":
            arms = [self.pattern(path, item)]
        else:
            variants = map(self.item, inner["variants"])
            arms = [self.pattern(f"{path}::{variant['name']}", variant) for variant in variants]
            arms += [("_", "")] * ("non_exhaustive" in item["attrs"])
        body = " ".join(f"{pattern} => {{ {typed}}}" for pattern, typed in arms)
        head = f"fn f{angled(parameters)}(a: &{this}){conditions}"
        yield witness(f"{head} {{ match a {{ {body} }} }}")

        traits: dict[str, list[str]] = {}
        for block in (self.item(key)["inner"]["impl"] for key in inner["impls"]):
            if block["blanket_impl"] or block["is_negative"]:
                continue
            this = self.print.type(block["for"])
            if block["trait"] is None:
                yield from self.members(f"<{this}>", block["items"], this, block["generics"])
                continue
            name = block["trait"]["path"].split("::")[-1]
            if name in COMPILER_TRAITS if block["is_synthetic"] else name not in UNSTABLE_TRAITS:
                parameters, conditions = self.print.generics(block["generics"])
                head = f"fn f{angled(parameters)}(a: {this}) -> impl @{conditions}"
                traits.setdefault(head, []).append(self.print.path(block["trait"]))
        for head, names in traits.items():
            yield witness(f"{head.replace('@', ' + '.join(names))} {{ a }}")

    def members(self, owner: str, keys: list[int], this: str, generics: Json) -> Iterator[str]:
        """The functions and constants of an `impl` block or a trait."""
        for member in map(self.item, keys):
            (kind, inner), path = tagged(member["inner"]), f"{owner}::{member['name']}"
            if kind == "function":
                yield self.call(path, inner, this, generics)
            else:
                yield f"const _: {Printer(self.api, self.crate, this).type(inner['type'])} = {path};"

    def trait(self, path: str, trait: Json) -> Iterator[str]:
        """A trait can still be called, and implemented with only the methods that it required."""
        bound = {"trait_bound": {"modifier": "none", "trait": trait["path"]}}
        parameter = {"name": "T", "kind": {"type": {"is_synthetic": False, "bounds": [bound]}}}
        generics = {"params": [parameter], "where_predicates": []}
        yield from self.members(f"<T as {path}>", trait["items"], "T", generics)
        if trait["is_dyn_compatible"]:
            yield witness(f"fn f(a: &dyn {path}) {{}}")
        methods = []
        for member in map(self.item, trait["items"]):
            function = member["inner"]["function"]
            if not function["has_body"]:
                signature = function["sig"]
                inputs = ", ".join(f"{n}: {self.print.type(t)}" for n, t in signature["inputs"])
                output = self.print.type(signature["output"] or {"tuple": []})
                methods.append(f"fn {member['name']}({inputs}) -> {output} {{ unreachable!() }}")
        yield f"impl {path} for crate::UserType {{ {' '.join(methods)} }}"

    def lines(self) -> Iterator[str]:
        """Every check of the crate, one a line."""
        for path, origin in self.api.exports[self.crate]:
            if self.api.names.get(origin) != path:
                yield f"use {path} as _;"
                continue
            item = self.api.definitions[origin][1]
            match tagged(item["inner"]):
                case "struct" | "enum", _:
                    yield from self.data(path, item)
                case "function", function:
                    yield self.call(path, function)
                case "constant", constant:
                    yield f"const _: {self.print.type(constant['type'])} = {path};"
                case "trait", trait:
                    yield from self.trait(path, trait | {"path": {"id": item["id"], "args": None}})
                case "type_alias", alias:
                    generics = angled(self.print.generics(alias["generics"])[0])
                    meaning = self.print.type(alias["type"])
                    yield witness(
                        f"fn f{generics}(a: Box<{path}{generics}>) -> Box<{meaning}> {{ a }}"
                    )
                case _:
                    raise NotImplementedError(path)


def main(source: Path, output: Path, names: list[str]) -> None:
    """Writes one file for each crate."""
    api = Api({name: json.loads((source / f"{name}.json").read_text()) for name in names})
    for name in names:
        header = "// Written by `make record-release`. If a line fails, mend the API, not the line."
        (output / f"{name}.rs").write_text("\n".join([header, *Checks(api, name).lines(), ""]))


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3:])
