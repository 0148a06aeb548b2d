"""The ways in which a source file is broken, one at a time."""

from __future__ import annotations

import ast
import zlib
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from types import CodeType
from typing import NamedTuple

FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)


class Mutant(NamedTuple):
    file: str  # inside the package
    line: int
    text: str  # of that line
    function: str  # around it, if any
    change: str
    key: str  # the same for as long as the function around it is
    lines: range | None  # one of which a test must run to meet it; None if it acts on import
    name: str | None  # of the constant that it changes
    place: tuple[int, int]  # the node in the walk of the tree, and its replacement

    def __str__(self) -> str:
        return f"{self.file}:{self.line}: {self.change} in: {self.text}"

    def compile(self, package: Path) -> CodeType:
        path = package / self.file
        tree = ast.parse(path.read_text(encoding="utf-8"))
        node = list(walk(tree))[self.place[0]][0]
        _, new = list(replacements(node))[self.place[1]]
        node.__class__ = type(new)  # in place, wherever it hangs in the tree
        node.__dict__.update(new.__dict__)
        return compile(ast.fix_missing_locations(tree), str(path), "exec")


def replacements(node: ast.AST) -> Iterator[tuple[str, ast.AST]]:
    if isinstance(node, ast.Constant):
        yield from other_constants(node.value)
    elif is_effect(node):
        yield "dropped", ast.Pass()
    elif isinstance(node, (ast.If, ast.IfExp)):
        for fixed in False, True:
            changed = type(node)(ast.Constant(fixed), node.body, node.orelse)
            yield f"always {fixed}", changed
    elif isinstance(node, ast.BoolOp):
        for i, value in enumerate(node.values):
            rest = node.values[:i] + node.values[i + 1 :]
            shorter = ast.BoolOp(node.op, rest) if len(rest) > 1 else rest[0]
            yield f"without `{ast.unparse(value)}`", shorter


def other_constants(value: object) -> Iterator[tuple[str, ast.AST]]:
    if isinstance(value, bool):
        yield f"{value} to {not value}", ast.Constant(not value)
    elif isinstance(value, (int, float)):
        step = max(value // 10, 1) if isinstance(value, int) else value / 10 or 0.1
        for changed in (value + step, value - step) if value else (step,):
            yield f"{value:g} to {changed:g}", ast.Constant(changed)
    elif isinstance(value, bytes):
        for i, byte in enumerate(value):
            yield f"byte {i}", ast.Constant(value[:i] + bytes([byte ^ 1]) + value[i + 1 :])


def is_effect(node: ast.AST) -> bool:
    """Whether this statement calls something, raises, or stores more than a local name."""
    if isinstance(node, ast.Expr):
        return isinstance(node.value, (ast.Call, ast.Await))
    if isinstance(node, ast.Assign):
        return isinstance(node.targets[0], (ast.Attribute, ast.Subscript))
    return isinstance(node, (ast.AugAssign, ast.Raise))


def walk(node: ast.AST, function=None, statement=None) -> Iterator[tuple]:
    """Each node that runs, with the outermost function whose body holds it, and its statement."""
    if "TYPE_CHECKING" in {getattr(part, "id", "") for part in head(node)}:
        return
    statement = node if isinstance(node, ast.stmt) else statement
    yield node, function, statement
    for child in ast.iter_child_nodes(node):
        inside = isinstance(node, FUNCTIONS) and child in node.body
        yield from walk(child, function or (node if inside else None), statement)


def head(node: ast.AST) -> list[ast.AST]:
    return [node.test] if isinstance(node, ast.If) else getattr(node, "targets", [])


def mutants(package: Path, file: str) -> Iterator[Mutant]:
    source = (package / file).read_text(encoding="utf-8")
    lines, seen = source.splitlines(), Counter()
    for index, (node, function, statement) in enumerate(walk(ast.parse(source))):
        for number, (change, _) in enumerate(replacements(node)):
            text = lines[node.lineno - 1].strip()
            around = function or statement
            digest = zlib.crc32("\n".join(lines[around.lineno - 1 : around.end_lineno]).encode())
            key = f"{file} {digest:08x} {text} {change}"
            seen[key] += 1
            last = getattr(statement, "test", statement).end_lineno
            runs = range(statement.lineno, last + 1) if function else None
            target = getattr(statement, "targets", [getattr(statement, "target", None)])[0]
            name = None if function else getattr(target, "id", None)
            key = f"{key} #{seen[key]}"
            inside, place = function.name if function else "", (index, number)
            yield Mutant(file, node.lineno, text, inside, change, key, runs, name, place)
