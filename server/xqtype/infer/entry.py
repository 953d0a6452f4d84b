"""The questions that the workspace asks about one declaration."""

from collections.abc import Mapping

from xqtype.core.declarations import (
    ContextItemDeclaration,
    Declaration,
    FunctionDeclaration,
    QueryBody,
    Symbol,
    VariableDeclaration,
)
from xqtype.core.nodes import Call, FunctionReference, Global
from xqtype.core.walk import descendants
from xqtype.infer.assumptions import assumed_parameters, under_schema
from xqtype.infer.facts import Inference, Requirement
from xqtype.infer.program import Program, Request, Summary, System
from xqtype.infer.recording import Recorder
from xqtype.infer.recursion import Arguments, Solver
from xqtype.infer.rules.table import RULES
from xqtype.infer.systems import STRATEGIES
from xqtype.infer.walk import Subject, Task, Walk
from xqtype.types.budget import Budget
from xqtype.types.common import ANYTHING, ITEM
from xqtype.types.matching import matching
from xqtype.types.model import NONE, Type
from xqtype.types.printing import show_name
from xqtype.types.subtyping import counterexample, is_subtype

STEP_BUDGET = 20_000
"""How many expressions a declaration may type a second time, for case analysis and calls."""

_UNIT_OF_COST = 256


def infer_declaration(
    declaration: Declaration,
    program: Program,
    system: System,
    parameters: tuple[Type, ...] | None = None,
) -> Inference:
    """Type a declaration, and record what is found inside it.

    A function's `parameters` have the types that checking assumes, unless they are given.
    """
    recorder = Recorder()
    walk = Walk(_task(program, system, _symbol(declaration)), program.context, recorder)
    match declaration:
        case FunctionDeclaration():
            given = parameters or assumed_parameters(declaration, program)
            result = _function(walk, declaration, given)
        case VariableDeclaration():
            result = _variable(walk, declaration)
        case ContextItemDeclaration():
            result = _context_item(walk, declaration)
        case QueryBody():
            result = _query(walk, declaration)
    inference = recorder.finish(result, walk.task.budget.widened)
    _type_skipped(walk, recorder, inference)
    return inference


def summarise(
    declaration: FunctionDeclaration | VariableDeclaration, program: Program, request: Request
) -> Summary:
    """The type of a variable or a call, for the code that uses it."""
    task = _task(program, request.system, request.symbol, request)
    if isinstance(declaration, FunctionDeclaration):
        result = task.solver.result(task, declaration, request.arguments)
    else:
        result = _variable(Walk(task, program.context), declaration)
    if task.may_exceed_w3c:
        result = _within_w3c(result, declaration, program, request)
    # Rounded, so that a small edit leaves the summary equal and its users alone.
    cost = (task.steps + task.budget.spent) // _UNIT_OF_COST
    rounded = _UNIT_OF_COST << cost.bit_length() if cost else 0
    return Summary(result, task.budget.widened, rounded, task.failure if result is NONE else None)


def context_item_type(declaration: ContextItemDeclaration | None, program: Program) -> Type:
    """The initial focus. It asks for no summary, since any variable may depend on it."""
    described = program.context.context_type or (program.grammar and program.grammar.document)
    if declaration is None:
        return described or ITEM
    declared = declaration.declared.type if declaration.declared else ITEM
    if declaration.external or declaration.value is None:
        fitting = matching(described, declared) if described else NONE
        return declared if fitting is NONE else fitting
    if any(_needs_summary(each, program) for each in descendants(declaration.value)):
        return declared
    found = _context_item(Walk(_task(program, System.W3C, None), program.context), declaration)
    return declared if found is NONE else found


def walk_under(program: Program, types: Mapping[Subject, Type], system: System) -> Walk:
    """A walk with these very types in force, which assumes nothing of its own about them."""
    return Walk(_task(program, system, None), program.context, bound=dict(types))


def _needs_summary(expr: object, program: Program) -> bool:
    match expr:
        case Call(_, name, _, arguments):
            return program.signature((name, len(arguments))) is not None
    return isinstance(expr, Global | FunctionReference)


def _symbol(declaration: Declaration) -> Symbol | None:
    match declaration:
        case FunctionDeclaration(signature=signature):
            return signature.symbol
        case VariableDeclaration(name=name):
            return name, None
    return None


def _task(
    program: Program, system: System, origin: Symbol | None, request: Request | None = None
) -> Task:
    solver = Solver(_body_type, is_general=request is not None and request.arguments is None)
    depth = request.depth if request else 0
    return Task(program, STRATEGIES[system], RULES, solver, Budget(STEP_BUDGET), origin, depth)


def _body_type(task: Task, function: FunctionDeclaration, arguments: Arguments) -> Type:
    given = arguments or tuple(each.type for each in function.signature.parameters)
    return _function(Walk(task, task.program.context), function, given)


def _function(walk: Walk, function: FunctionDeclaration, arguments: tuple[Type, ...]) -> Type:
    for parameter, argument in zip(function.parameters, arguments, strict=True):
        walk.bind(parameter, argument)
    for default in function.defaults:
        walk.type_at(ITEM, default)
    if function.body is None:
        return function.signature.returns or ANYTHING
    found = walk.type_of(function.body)
    if function.returns is None:
        return found
    subject = f"the result of `{show_name(function.signature.name, walk.context.prefixes)}`"
    return walk.as_declared(function.body, found, function.returns, subject, converts=True)


def _variable(walk: Walk, variable: VariableDeclaration) -> Type:
    stated = variable.assumption or variable.declared
    if variable.value is None:
        return under_schema(stated.type, walk.task.program) if stated else ANYTHING
    found = walk.type_at(walk.task.program.context_item(), variable.value)
    subject = f"the value of `${show_name(variable.name, walk.context.prefixes)}`"
    found = walk.as_declared(variable.value, found, variable.declared, subject, converts=False)
    if variable.external:
        return under_schema(stated.type, walk.task.program) if stated else ANYTHING
    return found


def _query(walk: Walk, query: QueryBody) -> Type:
    program = walk.task.program
    result = walk.type_at(program.context_item(), query.body)
    if not walk.task.may_exceed_w3c:
        return result
    w3c = _query(Walk(_task(program, System.W3C, None), program.context), query)
    return w3c if counterexample(result, w3c) else result


def _context_item(walk: Walk, declaration: ContextItemDeclaration) -> Type:
    declared = declaration.declared.type if declaration.declared else ITEM
    if declaration.value is None:
        return declared
    source = declaration.declared.span if declaration.declared else None
    wanted = Requirement("the context item", declared, source=source)
    found = walk.type_at(ITEM, declaration.value)
    return walk.require(declaration.value, found, wanted, declared)


def _within_w3c(
    result: Type,
    declaration: FunctionDeclaration | VariableDeclaration,
    program: Program,
    request: Request,
) -> Type:
    """Widening can overshoot. The W3C type is sound too, so never say less than it does."""
    declared = (
        declaration.signature.returns if isinstance(declaration, FunctionDeclaration) else None
    )
    w3c = declared or program.summary(Request(request.symbol, System.W3C)).type
    return result if is_subtype(result, w3c) else w3c


def _type_skipped(walk: Walk, recorder: Recorder, inference: Inference) -> None:
    """Code that nothing reaches has no faults, but hover and completion still work in it."""
    for expr, focus in recorder.skipped.items():
        if expr not in inference.types:
            walk.recorder = Recorder()
            walk.type_at(focus, expr)
            found = walk.recorder.finish(NONE, widened=False)
            _type_skipped(walk, walk.recorder, found)
            inference.types.update(found.types)
            inference.focus.update(found.focus)
